//! A matcher's `explain` calls. They are inline and their tables are a constant, so nothing of
//! either is compiled to machine code in a program that does not call them.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::automata::derivatives::Terms;
use crate::emit::{Emitter, number};
use crate::front::syntax::ast::Notation;

impl Emitter<'_> {
    /// Without `terms` they are stubs.
    pub(super) fn explain_calls(&self, name: &Ident, terms: Option<&Terms>) -> TokenStream {
        let (runtime, private, ty, generics) =
            (&self.runtime, &self.private, &self.token.ty, &self.token.generics);
        let [tokens, tree] = ["tokens", "tree"].map(|name| Ident::new(name, Span::mixed_site()));
        let answer = quote!(::core::result::Result<::core::option::Option<#runtime::Explanation>, #runtime::Error>);
        let terms = self.terms(terms.unwrap_or(&Terms::default()));
        let is_top_down =
            matches!(self.resolved.alphabet.notation, Notation::Prefix | Notation::PrefixBar);
        let explainer = is_top_down.then(|| {
            quote! {
                /// As `explain`, for one token at a time.
                #[inline]
                #[must_use]
                pub fn explainer() -> #runtime::Explainer<Self>
                where
                    for<'guardless> Self: #private::Streams,
                {
                    #private::explainer()
                }
            }
        });
        quote! {
            #private::with_alloc! {
                impl #private::Explains for #name {
                    const TERMS: &'static #private::Terms<'static> = &#terms;
                }

                impl #name {
                    /// Why no rule fits the one tree in `tokens`, or `None` if one does.
                    ///
                    /// # Errors
                    ///
                    /// Unless `tokens` are exactly one tree.
                    #[inline]
                    pub fn explain<#generics>(#tokens: &[#ty]) -> #answer {
                        #private::explain::<Self, _>(#tokens)
                    }

                    /// As `explain`, on a tree of your own.
                    ///
                    /// # Errors
                    ///
                    /// If a node is not in the alphabet, or has the wrong number of children.
                    #[inline]
                    pub fn explain_tree<'n, #generics __RteNode: #runtime::Tree<'n, Token = #ty>>(
                        #tree: &#runtime::Postorder<'n, __RteNode>,
                    ) -> #answer {
                        #private::explain::<Self, _>(#tree)
                    }

                    #explainer
                }
            }
        }
    }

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
