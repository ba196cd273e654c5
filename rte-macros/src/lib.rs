//! The procedural macro behind `rte_runtime::rte!`. Depend on `rte-runtime`, not on this crate.

use proc_macro::TokenStream;

#[doc(hidden)]
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    rte_compiler::expand(input.into()).into()
}
