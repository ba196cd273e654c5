//! A grammar on the general engine: its tables, and calls that hand them to the runtime.

use proc_macro2::TokenStream;
use quote::quote;
use rte_format::grammar::Tables;

use super::actions::action_name;
use super::{Bodies, Parts};
use crate::emit::dispatch::dispatch;
use crate::emit::local;
use crate::emit::tables::bytes;
use crate::front::resolve::RuleId;

impl Parts<'_> {
    pub(super) fn general_tables(&self, tables: &Tables<Vec<u8>>) -> TokenStream {
        let private = &self.emitter.private;
        let [nodes, lists, definitions] = [&tables.nodes, &tables.lists, &tables.definitions]
            .map(|table| self.emitter.table(table));
        let lookahead = bytes(&tables.lookahead);
        quote! {
            static __RTE_TABLES: #private::format::grammar::Tables<&[::core::primitive::u8]> =
                #private::format::grammar::Tables {
                    nodes: #nodes, lists: #lists, lookahead: #lookahead, definitions: #definitions,
                };
        }
    }

    pub(super) fn general_bodies(&self) -> Bodies {
        let Self { support, tokens, error, context, .. } = self;
        let ty = &self.emitter.token.ty;
        let grammar = quote!(&#support::general::GeneralParser {
            tables: &__RTE_TABLES,
            vocabulary: &__RTE_VOCABULARY,
            code: <Self as #support::descent::Lexicon<#ty>>::code,
        });
        let [rule, captures, parsed, value] = ["rule", "captures", "parsed", "value"].map(local);
        let rules = 0..self.item.rules.len();
        let types = &self.signature.types;
        let action = |rule: usize| {
            let name = action_name(RuleId::new(rule));
            (rule, quote!(#name::<#types>))
        };
        let actions: Vec<_> = rules.map(action).collect();
        let result = quote!(::core::result::Result);
        let fault = quote!(#result::Err(#support::inconsistent::<#error>()));
        let act = dispatch(&rule, &actions, &[&[&captures], &context[..]].concat(), &fault, 0);
        let goal = self.variant(0);
        let arguments = &self.signature.arguments;
        Bodies {
            is_match: quote!(#support::general::is_match(#grammar, #tokens)),
            parse: quote! {
                let #parsed: #result<__RteValues<#arguments>, #error> =
                    #support::general::parse::<_, _, #error>(#grammar, #tokens, |#rule, #captures| { #act });
                match #parsed? {
                    #goal(#value) => #result::Ok(#value),
                    #[allow(unreachable_patterns)]
                    _ => #fault,
                }
            },
        }
    }
}
