//! A matcher's type and its calls.

mod captures;
mod explain;

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::automata::tables::Table;
use crate::emit::{Emitter, attributes, local, number, plain_derives};
use crate::front::resolve::{Count, Matcher, Rule};
use crate::front::syntax::ast;
use crate::items::matcher::CompiledMatcher;

/// Bindings of repeating captures that a match holds inline.
const INLINE_REPEATS: usize = 4;

impl Emitter<'_> {
    /// Without `compiled` it is a stub.
    pub(super) fn matcher(
        &self,
        written: &ast::Matcher,
        item: &Matcher,
        compiled: Option<&CompiledMatcher>,
    ) -> TokenStream {
        let (name, mut names) = (&written.header.name.ident, HashSet::new());
        if self.module.is_redefinition(&written.header.name) {
            return quote!();
        }
        let rules: Vec<(&ast::Rule, &Rule)> = written
            .rules
            .iter()
            .zip(&item.rules)
            .filter(|(_, rule)| names.insert(&rule.name))
            .collect();
        let (captures_type, has_captures) =
            self.has_captures(item).then(|| self.captures(written, &rules)).unzip();
        let parts = [
            self.compiled(name, compiled.map(|compiled| &compiled.engine)),
            self.reads(name, compiled.map(|compiled| &compiled.codes)),
            self.matcher_traits(
                written,
                item,
                &rules,
                compiled.map_or(&Table::default(), |compiled| &compiled.walk),
            ),
            self.guards(name, if compiled.is_some() { &rules } else { &[] }),
            self.slice_calls(name),
            self.tree_calls(name),
            self.explain_calls(name, compiled.map(|compiled| &compiled.terms)),
        ];
        let (declaration, scope) = (
            declaration(written, &rules),
            self.scope(&written.header.common, quote!(#(#parts)* #has_captures)),
        );
        quote!(#declaration #captures_type #scope)
    }

    fn matcher_traits(
        &self,
        written: &ast::Matcher,
        item: &Matcher,
        rules: &[(&ast::Rule, &Rule)],
        walk: &Table,
    ) -> TokenStream {
        let (runtime, private, name, index) =
            (&self.runtime, &self.private, &written.header.name.ident, local("index"));
        let arms = rules.iter().enumerate().map(|(at, (rule, _))| {
            let (at, variant) = (number(at), &rule.name.ident);
            let value = if written.is_unit { quote!(Self) } else { quote!(Self::#variant) };
            quote!(#at => #value,)
        });
        let storage_if = |is_needed: bool| {
            if is_needed { quote!(__RteStorage) } else { quote!(#runtime::Fixed<0>) }
        };
        let has_captures = self.has_captures(item);
        let repeats =
            item.rules.iter().flat_map(|rule| &rule.fields).any(|field| field.count == Count::Many);
        let (walks, spare) =
            (storage_if(!walk.bytes.is_empty()), storage_if(repeats && has_captures));
        let inline = item.rules.iter().map(|rule| rule.fields.len()).max().unwrap_or(0);
        let inline = number(inline + if repeats { INLINE_REPEATS } else { 0 });
        let kept = if has_captures { quote!(#private::Kept<'w, #inline>) } else { quote!(()) };
        let (count, overlapping, guarded, walk) =
            (number(rules.len()), item.overlapping, item.is_guarded(), self.table(walk));
        let streams = (!guarded).then(|| quote!(impl #private::Streams for #name {}));
        quote! {
            impl #private::Matcher for #name {
                const RULES: &'static #private::Rules<'static> =
                    &#private::Rules { count: #count, overlapping: #overlapping, guarded: #guarded, walk: #walk };
                type Walk<__RteStorage: #runtime::Storage> = #walks;
                type Spare<__RteStorage: #runtime::Storage> = #spare;
                type Kept<'w> = #kept;

                #[inline(always)]
                fn rule(#index: ::core::primitive::usize) -> ::core::option::Option<Self> {
                    #[allow(unreachable_code)]
                    ::core::option::Option::Some(match #index { #(#arms)* _ => return ::core::option::Option::None })
                }
            }
            impl #private::HasWorkspace for #name {
                type Space<__RteStorage: #runtime::Storage> = #private::MatcherSpace<Self, __RteStorage>;
            }
            #streams
        }
    }

    /// Each guard is a function of its own, so that no debug frame grows with the rules.
    fn guards(&self, name: &Ident, rules: &[(&ast::Rule, &Rule)]) -> TokenStream {
        let (private, ty, generics) = (&self.private, &self.token.ty, &self.token.generics);
        let (index, bound) = (local("index"), local("bound"));
        let (mut functions, mut arms) = (Vec::new(), Vec::new());
        for (at, (written, rule)) in rules.iter().enumerate() {
            let Some(guard) = &written.guard else { continue };
            let bindings = self.bindings(&rule.fields, guard, &bound, &quote!(return false));
            let (function, at, condition) =
                (format_ident!("__rte_guard_{at}"), number(at), &guard.tokens);
            let allows = &written.common.rust_allows;
            functions.push(quote! {
                #[inline]
                #allows
                fn #function<#generics>(#bound: &#private::Bound<'_, #ty>) -> ::core::primitive::bool {
                    #bindings
                    match () { () if #condition => true, () => false }
                }
            });
            arms.push(quote!(#at => #function(#bound),));
        }
        let dispatch = (!arms.is_empty()).then(|| quote! {
            #[inline]
            fn guard(#index: ::core::primitive::usize, #bound: &#private::Bound<'_, #ty>) -> ::core::primitive::bool {
                match #index { #(#arms)* _ => true }
            }
        });
        quote!(#(#functions)* impl<#generics> #private::Guards<#ty> for #name { #dispatch })
    }

    fn slice_calls(&self, name: &Ident) -> TokenStream {
        let (runtime, private, ty, generics) =
            (&self.runtime, &self.private, &self.token.ty, &self.token.generics);
        let (tokens, workspace) = (
            Ident::new("tokens", proc_macro2::Span::mixed_site()),
            Ident::new("workspace", proc_macro2::Span::mixed_site()),
        );
        let result = quote!(::core::result::Result);
        quote! {
            impl #name {
                /// Whether some rule fits the one tree in `tokens`.
                ///
                /// # Errors
                ///
                /// Unless `tokens` are exactly one tree.
                #[inline]
                pub fn is_match<#generics>(#tokens: &[#ty]) -> #result<::core::primitive::bool, #runtime::Error> {
                    #private::is_match::<Self, _>(#tokens)
                }

                /// The first rule that fits the root of the one tree in `tokens`.
                ///
                /// # Errors
                ///
                /// Unless `tokens` are exactly one tree.
                #[inline]
                pub fn classify<#generics>(#tokens: &[#ty]) -> #result<::core::option::Option<Self>, #runtime::Error> {
                    #private::classify::<Self, _>(#tokens)
                }

                /// The number of nodes that some rule fits, in any number of trees in a row.
                ///
                /// # Errors
                ///
                /// If `tokens` are not whole trees.
                #[inline]
                pub fn count<#generics>(#tokens: &[#ty]) -> #result<::core::primitive::usize, #runtime::Error> {
                    #private::count::<Self, _>(#tokens)
                }

                /// The matches in any number of trees in a row, children before parents. It ends
                /// after the first error.
                #[inline]
                pub fn find_iter<'t, #generics>(#tokens: &'t [#ty]) -> impl ::core::iter::FusedIterator<
                    Item = #result<#runtime::Match<'static, Self, &'t [#ty]>, #runtime::Error>,
                > {
                    #private::find_iter::<Self, _>(#tokens)
                }

                /// As `find_iter`, with all its memory in `workspace`.
                #[inline]
                pub fn find_iter_in<'t, 'w, #generics __RteStorage: #runtime::Storage>(
                    #tokens: &'t [#ty],
                    #workspace: &'w mut #runtime::Workspace<Self, __RteStorage>,
                ) -> impl ::core::iter::FusedIterator<Item = #result<#runtime::Match<'w, Self, &'t [#ty]>, #runtime::Error>> {
                    #private::find_iter_in::<Self, _, _>(#tokens, #private::space(#workspace))
                }

                /// A matcher for one token at a time, on a stack of this many entries.
                #[inline]
                #[must_use]
                pub const fn runner<const __RTE_DEPTH: ::core::primitive::usize>() -> #runtime::Runner<Self, __RTE_DEPTH>
                where
                    for<'guardless> Self: #private::Streams,
                {
                    #private::runner()
                }
            }
        }
    }

    fn tree_calls(&self, name: &Ident) -> TokenStream {
        let (runtime, private, ty, generics) =
            (&self.runtime, &self.private, &self.token.ty, &self.token.generics);
        let (tree, result) =
            (Ident::new("tree", proc_macro2::Span::mixed_site()), quote!(::core::result::Result));
        let generics = quote!('n, #generics __RteNode: #runtime::Tree<'n, Token = #ty>);
        let listed = quote!(#runtime::Postorder<'n, __RteNode>);
        quote! {
            #private::with_alloc! {
                impl #name {
                    /// As `is_match`, on a tree of your own.
                    ///
                    /// # Errors
                    ///
                    /// If a node is not in the alphabet, or has the wrong number of children.
                    #[inline]
                    pub fn is_match_tree<#generics>(#tree: &#listed) -> #result<::core::primitive::bool, #runtime::Error> {
                        #private::is_match::<Self, _>(#tree)
                    }

                    /// As `classify`, on a tree of your own.
                    ///
                    /// # Errors
                    ///
                    /// If a node is not in the alphabet, or has the wrong number of children.
                    #[inline]
                    pub fn classify_tree<#generics>(#tree: &#listed) -> #result<::core::option::Option<Self>, #runtime::Error> {
                        #private::classify::<Self, _>(#tree)
                    }

                    /// As `count`, on a tree of your own.
                    ///
                    /// # Errors
                    ///
                    /// If a node is not in the alphabet, or has the wrong number of children.
                    #[inline]
                    pub fn count_tree<#generics>(#tree: &#listed) -> #result<::core::primitive::usize, #runtime::Error> {
                        #private::count::<Self, _>(#tree)
                    }

                    /// As `find_iter`, on a tree of your own. Matches and captures are your nodes.
                    #[inline]
                    pub fn find_iter_tree<'t, #generics>(#tree: &'t #listed) -> impl ::core::iter::FusedIterator<
                        Item = #result<#runtime::Match<'static, Self, &'t #listed>, #runtime::Error>,
                    > {
                        #private::find_iter::<Self, _>(#tree)
                    }
                }
            }
        }
    }
}

fn declaration(written: &ast::Matcher, rules: &[(&ast::Rule, &Rule)]) -> TokenStream {
    let ast::Header { name, visibility, common, .. } = &written.header;
    let (attributes_of_item, derives, name) =
        (attributes(common, "A matcher of trees."), plain_derives(), &name.ident);
    let variants = rules.iter().map(|(rule, _)| {
        let (attributes, name) = (attributes(&rule.common, "A rule."), &rule.name.ident);
        quote!(#attributes #name,)
    });
    let body =
        if written.is_unit { quote!(struct #name;) } else { quote!(enum #name { #(#variants)* }) };
    quote!(#attributes_of_item #derives #[allow(dead_code)] #visibility #body)
}
