//! A selector's tables.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::emit::tables::bytes;
use crate::emit::{Emitter, number};
use crate::items::selector::{DynamicTiles, Tiles};

/// The fields of these names, each set to the table of that name in `$owner`.
macro_rules! table_fields {
    ($emitter:ident, $owner:ident: $($field:ident)*) => {
        [$({
            let table = $emitter.table(&$owner.$field);
            quote!($field: #table,)
        }),*]
    };
}

impl Emitter<'_> {
    pub(super) fn tiles(&self, tiles: &Tiles) -> TokenStream {
        let private = &self.private;
        let tables = table_fields!(self, tiles: states rows decisions firsts goals wide_goals rules prices records);
        let (nonterminals, kinds, places) =
            (number(tiles.nonterminals), bytes(&tiles.kinds), bytes(&tiles.places));
        let costs = tiles.costs.iter().copied().map(Literal::u64_unsuffixed);
        let some = |dynamic: &DynamicTiles| {
            let tables = table_fields!(self, dynamic: productions by_code chains vectors sorted lists operands walk);
            quote!(Some(#private::DynamicTiles { #(#tables)* }))
        };
        let dynamic = tiles.dynamic.as_ref().map_or(quote!(None), some);
        quote!(#private::Tiles {
            nonterminals: #nonterminals,
            #(#tables)*
            kinds: #kinds,
            places: #places,
            costs: &[#(#costs),*],
            dynamic: ::core::option::Option::#dynamic,
        })
    }
}
