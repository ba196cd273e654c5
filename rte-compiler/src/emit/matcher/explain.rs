//! A matcher's `explain` calls. They are inline and their tables are a constant, so nothing of
//! either is compiled to machine code in a program that does not call them.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Parts;
use super::calls::InputKind;
use crate::automata::derivatives::Terms;
use crate::emit::{Emitter, number};
use crate::front::syntax::ast::Notation;

impl Parts<'_> {
    /// Without `terms` they are stubs.
    pub(super) fn explain_calls(&self, terms: Option<&Terms>) -> TokenStream {
        let (runtime, private, name) = (&self.emitter.runtime, &self.emitter.private, self.name);
        let terms = self.emitter.terms(terms.unwrap_or(&Terms::default()));
        let comparing = self.item.comparing_rules().into_iter().map(|(rule, has_guard)| {
            let rule = number(rule);
            quote!((#rule, #has_guard))
        });
        let context = self.context();
        let calls = self.input_kinds().map(|kind| {
            let InputKind { name: input, ty, generics, faults: [not_one, _], .. } = &kind;
            let [explain, is_match] = ["explain", "is_match"].map(|stem| kind.call(stem));
            let (parameters, names) = (&context.parameters, &context.names);
            quote! {
                /// Why no rule fits the root of the one tree, or `None` if one does.
                ///
                /// # Errors
                ///
                #[doc = #not_one]
                #[inline]
                pub fn #explain<#generics>(#input: #ty, #parameters) -> ::core::result::Result<::core::option::Option<#runtime::Explanation>, #runtime::Error> {
                    #private::explain::<Self, _>(#input, Self::#is_match(#input, #(#names),*))
                }
            }
        });
        let is_top_down = matches!(
            self.emitter.resolved.alphabet.notation,
            Notation::Prefix | Notation::PrefixBar
        );
        let explainer = is_top_down.then(|| {
            quote! {
                /// As `explain`, for one token at a time.
                #[inline]
                #[must_use]
                pub fn explainer() -> #runtime::Explainer<Self>
                where
                    for<'__rte_guardless> Self: #private::Streams,
                {
                    #private::explainer()
                }
            }
        });
        quote! {
            #private::with_alloc! {
                impl #private::Explains for #name {
                    const TERMS: &'static #private::Terms<'static> = &#terms;
                    const COMPARING: &'static [(::core::primitive::usize, ::core::primitive::bool)] = &[#(#comparing),*];
                }

                impl #name { #(#calls)* #explainer }
            }
        }
    }
}

impl Emitter<'_> {
    fn terms(&self, terms: &Terms) -> TokenStream {
        let private = &self.private;
        let (names, is_exact) = (Literal::byte_string(&terms.names), terms.is_exact);
        let [nodes, first_rule_name] = [terms.nodes, terms.first_rule_name].map(number);
        let [terms, lists, symbols] =
            [&terms.terms, &terms.lists, &terms.symbols].map(|table| self.inline_table(table));
        quote!(#private::Terms {
            terms: #terms,
            lists: #lists,
            symbols: #symbols,
            nodes: #nodes,
            names: #names,
            first_rule_name: #first_rule_name,
            is_exact: #is_exact,
        })
    }
}
