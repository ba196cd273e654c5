//! Calls that compare the places of a `?x`.
//!
//! If the type has no `==`, rustc blames the call. It points at the `?x` only if the function's name
//! and every argument are single tokens that stand there, so this gives them all names first.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::Emitter;

impl Emitter<'_> {
    /// A call of `function` in the runtime's module `check`, which rustc locates at `variable`.
    pub(super) fn comparing(
        &self,
        variable: Span,
        function: &str,
        arguments: &[TokenStream],
    ) -> TokenStream {
        let span = Span::mixed_site().located_at(variable);
        let (private, function) = (&self.private, Ident::new(function, Span::call_site()));
        let alias = Ident::new("__rte_compare", span);
        let names: Vec<Ident> = (0..arguments.len())
            .map(|at| Ident::new(&format!("__rte_compared{at}"), span))
            .collect();
        let call = quote_spanned!(span=> #alias(#(#names),*));
        quote!({ use #private::check::#function as #alias; #(let #names = #arguments;)* #call })
    }
}
