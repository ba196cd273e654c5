//! The tables of a grammar's two engines.

use proc_macro2::TokenStream;
use quote::quote;

use super::Parts;
use crate::emit::tables::bytes;
use crate::emit::{local, number};
use crate::items::grammar::{General, Move, Next, Op, Predictive, SPECIALISED_MOVES, Terminals};

impl Parts<'_> {
    pub(super) fn predictive_tables(
        &self,
        predictive: &Predictive,
        terminals: &Terminals,
    ) -> TokenStream {
        let (private, name) = (&self.emitter.private, &self.written.header.name.ident);
        let (module, vocabulary) = (quote!(#private::predictive), self.vocabulary(terminals));
        let [choices, expected] =
            [&predictive.choices, &predictive.expected].map(|table| self.emitter.table(table));
        let moves = predictive.moves.iter().map(|made @ Move { before, after, reads, calls, next }| {
            let (before, after, growth) = (self.ops(before), self.ops(after), number(made.growth()));
            let calls = calls.iter().copied().map(number);
            let next = match next {
                Next::State(state) => {
                    let state = number(*state);
                    quote!(State(#state))
                }
                Next::Return => quote!(Return),
                Next::Accept => quote!(Accept),
                Next::Refuse => quote!(Refuse),
            };
            quote!(__RteMove { before: #before, after: #after, reads: #reads, growth: #growth, calls: &[#(#calls),*], next: __RteNext::#next })
        });
        let [index, parser, other] = ["index", "parser", "other"].map(local);
        let (constants, refused) =
            ((0..predictive.moves.len()).map(number), quote!(#module::Outcome::Refused));
        let make = if predictive.moves.len() > SPECIALISED_MOVES {
            quote!(__RTE_MOVES.get(#index).map_or(#refused, |#other| #parser.make(#other)))
        } else {
            quote!(match #index { #(#constants => #parser.make(const { &__RTE_MOVES[#constants] }),)* _ => #refused })
        };
        quote! {
            use #private::{Op as __RteOp, predictive::{Move as __RteMove, Next as __RteNext}};
            const __RTE_MOVES: &[__RteMove<'static>] = &[#(#moves),*];
            const __RTE_TABLES: &#module::Tables<'static> =
                &#module::Tables { vocabulary: #vocabulary, choices: #choices, expected: #expected };
            impl #module::Grammar for #name {
                #[inline(always)]
                fn tables(&self) -> &#module::Tables<'_> { __RTE_TABLES }

                #[inline(always)]
                fn make(self, #index: ::core::primitive::usize, #parser: &mut impl #module::Parser) -> #module::Outcome {
                    #make
                }
            }
        }
    }

    pub(super) fn general_tables(&self, general: &General, terminals: &Terminals) -> TokenStream {
        let (private, vocabulary) = (&self.emitter.private, self.vocabulary(terminals));
        let [nodes, follow, definitions] = [&general.nodes, &general.follow, &general.definitions]
            .map(|table| self.emitter.table(table));
        let (first, ops) = (bytes(&general.first), self.ops(&general.ops));
        quote! {
            #[allow(unused_imports)]
            use #private::Op as __RteOp;
            static __RTE_TABLES: #private::general::Tables<'static> = #private::general::Tables {
                vocabulary: #vocabulary, nodes: #nodes, follow: #follow, first: #first, definitions: #definitions, ops: #ops,
            };
        }
    }

    fn vocabulary(
        &self,
        Terminals { names, unknown_code, end_code, .. }: &Terminals,
    ) -> TokenStream {
        let (private, unknown, end) =
            (&self.emitter.private, number(*unknown_code), number(*end_code));
        quote!(#private::Vocabulary { unknown: #unknown, end: #end, names: &[#(#names),*] })
    }

    fn ops(&self, ops: &[Op]) -> TokenStream {
        let with = |name: TokenStream, capture: crate::front::resolve::CaptureId| {
            let capture = number(capture.index());
            quote!(#name(#capture))
        };
        let ops = ops.iter().map(|op| match *op {
            Op::Mark => quote!(Mark),
            Op::MarkUnder => quote!(MarkUnder),
            Op::Open => quote!(Open),
            Op::Discard => quote!(Discard),
            Op::Keep(capture) => with(quote!(Keep), capture),
            Op::Close(capture) => with(quote!(Close), capture),
            Op::Label(capture) => with(quote!(Label), capture),
            Op::Reduce { rule, operands } => {
                let (rule, count) = (
                    number(rule),
                    operands.map(number).map_or(quote!(None), |count| quote!(Some(#count))),
                );
                quote!(Reduce { rule: #rule, operands: ::core::option::Option::#count })
            }
        });
        quote!(&[#(__RteOp::#ops),*])
    }
}
