//! Calling one of many generated functions by its number.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::local;

/// An expression that calls the one of `functions` which has the number `chosen`, or is `otherwise`.
/// They are in ascending order.
///
/// A `match` lets the optimiser inline them, but gives each call its own room in a debug frame. So more
/// than `most_direct` are called through a table.
pub(super) fn dispatch(
    chosen: &Ident,
    functions: &[(usize, impl ToTokens)],
    arguments: &[&Ident],
    otherwise: &TokenStream,
    most_direct: usize,
) -> TokenStream {
    let passed = quote!((#(#arguments),*));
    if functions.is_empty() {
        return quote!({ let _ = (#chosen, #(#arguments,)*); #otherwise });
    }
    if functions.len() <= most_direct {
        let arms = functions.iter().map(|(index, name)| quote!(#index => #name #passed,));
        return quote!(match #chosen { #(#arms)* _ => #otherwise });
    }
    let (option, mut entries) = (quote!(::core::option::Option), Vec::new());
    for (index, name) in functions {
        entries.resize(*index, quote!(#option::None));
        entries.push(quote!(#option::Some(#name)));
    }
    let [table, function] = ["table", "function"].map(local);
    let blanks = arguments.iter().map(|_| quote!(_));
    quote!({
        let #table: &[#option<fn(#(#blanks),*) -> _>] = &[#(#entries),*];
        match #table.get(#chosen) {
            #option::Some(#option::Some(#function)) => #function #passed,
            _ => #otherwise,
        }
    })
}
