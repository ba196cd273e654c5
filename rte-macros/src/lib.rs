//! The procedural macro behind `rte_runtime::rte!`. Depend on `rte-runtime`, not on this crate.

mod manual;

use proc_macro::{Literal, TokenStream, TokenTree};

#[doc(hidden)]
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    rte_compiler::expand(input.into()).into()
}

/// The text of the page of the manual with this name, for `#[doc = …]`.
#[doc(hidden)]
#[proc_macro]
pub fn manual_page(name: TokenStream) -> TokenStream {
    let name = name.to_string().replace('_', "-");
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    // A user's `cargo doc` is not to fail where a vendoring tool has dropped the pages.
    let page = manual::page(folder.as_ref(), &name)
        .unwrap_or_else(|error| format!("The page `docs/{name}.md` cannot be read: {error}."));
    TokenTree::from(Literal::string(&page)).into()
}
