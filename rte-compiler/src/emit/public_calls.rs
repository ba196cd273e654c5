//! Lets the parameters of public calls have plain names, such as `tokens`, in the documentation.
//!
//! Hygiene does not keep a parameter apart from a `static` or a `const` of the same name. But a
//! parameter may shadow a function, so the calls stand where a function hides each such item. That
//! would hide it from the user's guards and actions too, which therefore stand elsewhere.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

const ARGUMENTS: [&str; 7] =
    ["node", "on_rewrite", "output", "root", "tokens", "tree", "workspace"];

/// A parameter of a call that stands inside [`public_calls`].
pub fn argument(name: &str) -> Ident {
    debug_assert!(ARGUMENTS.contains(&name), "`{name}` is not among the names that are hidden");
    Ident::new(name, Span::mixed_site())
}

/// `items` in a scope of their own, in which any [`argument`] can be declared.
pub fn public_calls(items: TokenStream) -> TokenStream {
    let names = ARGUMENTS.map(argument);
    quote!(const _: () = { #(fn #names() {})* #items };)
}
