//! Calling one of many generated functions by its number.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::local;

/// Calls the one of `functions` that belongs to the local `rule`. A `match` would give each
/// call its own place in a debug frame.
pub(super) fn dispatch(
    functions: &[(usize, impl ToTokens)],
    first: &Ident,
    context: &[&Ident],
    otherwise: &TokenStream,
) -> TokenStream {
    if functions.is_empty() {
        return quote!(let _ = (#first, #(#context,)*); #otherwise);
    }
    let (rule, function, blanks) =
        (local("rule"), local("function"), context.iter().map(|_| quote!(_)));
    let (option, table, mut entries) = (quote!(::core::option::Option), local("table"), Vec::new());
    for (index, name) in functions {
        entries.resize(*index, quote!(#option::None));
        entries.push(quote!(#option::Some(#name)));
    }
    quote! {
        let #table: &[#option<fn(_, #(#blanks),*) -> _>] = &[#(#entries),*];
        let #option::Some(&#option::Some(#function)) = #table.get(#rule) else { #otherwise };
        #function(#first, #(#context),*)
    }
}
