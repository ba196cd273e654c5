//! A selector's tables, as a constant of the type in `rte-format`.

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::tables::bytes;
use crate::emit::{Emitter, number};
use crate::items::selector::{Sparse, Tables};

/// The fields of these names, each set to the table of that name in `$owner`.
macro_rules! table_fields {
    ($emitter:ident, $owner:expr => $($field:ident)*) => {
        TokenStream::from_iter([$({
            let table = $emitter.table(&$owner.$field);
            quote!($field: #table,)
        }),*])
    };
}

impl Emitter<'_> {
    pub(super) fn selector_tables(&self, tables: &Tables) -> TokenStream {
        let private = &self.private;
        let plain = table_fields!(self, tables => first_productions parts lists rules operand_counts cost_indices shared);
        let [nonterminals, plain_items, shared_count, first_state] = [
            tables.nonterminals,
            tables.plain_items,
            tables.shared_count,
            tables.questions.first_state,
        ]
        .map(number);
        let [state_flags, production_flags, costs] =
            [&tables.state_flags, &tables.production_flags, &tables.costs].map(|it| bytes(it));
        let decisions = self.sparse(&tables.decisions);
        let questions = table_fields!(self, tables.questions => productions offsets records);
        let dynamic = tables.dynamic.as_ref().map_or(quote!(None), |dynamic| {
            let fields = table_fields!(self, dynamic => items searches by_code chains vectors anchors sorted lists operands walk);
            quote!(Some(#private::format::selector::Dynamic { #fields }))
        });
        quote!(#private::format::selector::Tables {
            nonterminals: #nonterminals,
            plain_items: #plain_items,
            state_flags: #state_flags,
            decisions: #decisions,
            production_flags: #production_flags,
            costs: #costs,
            shared_count: #shared_count,
            #plain
            questions: #private::format::selector::Questions { first_state: #first_state, #questions },
            dynamic: ::core::option::Option::#dynamic,
        })
    }

    fn sparse(&self, sparse: &Sparse) -> TokenStream {
        let private = &self.private;
        let fields = table_fields!(self, sparse => rows cells);
        quote!(#private::format::selector::Sparse { #fields })
    }
}
