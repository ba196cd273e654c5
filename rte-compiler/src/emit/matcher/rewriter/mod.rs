//! A rewriter's calls.
//!
//! Its tables and checks are those of a matcher with arms. That matcher has one more parameter, the
//! runtime's `Parts`, to which its actions add their right sides.

mod result;

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::Parts;
use crate::emit::context::Context;
use crate::emit::local;
use crate::emit::public_calls::argument;
use crate::front::resolve::rewriter::{Rewriter, bar_token};
use crate::front::syntax::ast::Code;
use result::ResultWriter;

/// What a rewriter adds to the [`Parts`] of a matcher.
pub struct Rewriting<'a> {
    rewriter: &'a Rewriter,
    /// For each rule, the code that builds its right side.
    pub actions: Vec<Code>,
    /// The parameter that the actions add to, and its type.
    pub parts: (Ident, TokenStream),
    /// The generics of the public calls, and the types among them. The checks have one more.
    generics: TokenStream,
    types: TokenStream,
}

impl<'a> Parts<'a> {
    pub(super) fn add_rewriting(&mut self, rewriter: &'a Rewriter) {
        let (emitter, reads_graph) = (self.emitter, self.item.reads_graph);
        let (runtime, private, ty) = (&emitter.runtime, &emitter.private, &emitter.token.ty);
        let written = self.written.rules.iter().filter_map(|rule| rule.action.as_ref());
        let actions = written.zip(&rewriter.results).enumerate().map(|(rule, (names, result))| {
            let tokens = ResultWriter { emitter, rule, reads_graph }.action(result);
            Code { tokens, ..names.clone() }
        });
        let node = if reads_graph { self.graph().node } else { quote!(#private::rewrite::Index) };
        let parts = quote!(&mut #private::rewrite::Parts<#ty, #node, __RteMemory>);
        self.rewriting = Some(Rewriting {
            rewriter,
            actions: actions.collect(),
            parts: (result::parts(), parts),
            generics: self.signature.generics.clone(),
            types: self.signature.types.clone(),
        });
        self.signature.generics.extend(quote!(__RteMemory: #runtime::Storage,));
        self.signature.types.extend(quote!(__RteMemory,));
    }

    fn rewriter_trait(&self, rewriting: &Rewriting<'_>) -> TokenStream {
        let (private, name, limit) = (&self.emitter.private, self.name, rewriting.rewriter.limit);
        let patterns = self.item.rules.iter().map(|rule| &rule.name);
        quote! {
            impl #private::rewrite::Rewriter for #name {
                const PATTERNS: &'static [&'static ::core::primitive::str] = &[#(#patterns),*];
                const LIMIT: ::core::primitive::u32 = #limit;
            }
        }
    }

    pub(super) fn rewriting_slices(&self, rewriting: &Rewriting<'_>) -> TokenStream {
        let (emitter, name) = (self.emitter, self.name);
        let (runtime, private, ty) = (&emitter.runtime, &emitter.private, &emitter.token.ty);
        let Rewriting { generics, types, parts: (parts, _), .. } = rewriting;
        let Context { names, parameters, .. } =
            Context::new(&self.written.parameters, &self.signature, false);
        let [tokens, output, workspace, on_rewrite] =
            ["tokens", "output", "workspace", "on_rewrite"].map(argument);
        let [candidate, focus] = ["candidate", "focus"].map(local);
        let fire = quote!(move |#candidate, #focus, #parts| __rte_fire::<#types _>(#candidate, #focus, #(#names,)* #parts));
        let bar = bar_token(emitter.entries()).filter(|_| emitter.token.is_known);
        let bar = bar.map_or(
            quote!(|| ::core::option::Option::None),
            |bar| quote!(|| ::core::option::Option::Some(#bar)),
        );
        let result =
            |value: TokenStream| quote!(::core::result::Result<#value, #runtime::RewriteError>);
        let rewritten = result(quote!(#private::rewrite::Tokens<#ty>));
        let len = result(quote!(::core::primitive::usize));
        let step = quote!(#runtime::Rewrite<::core::ops::Range<::core::primitive::usize>>);
        let clone = quote!(where #ty: ::core::clone::Clone);
        let rewriter_trait = self.rewriter_trait(rewriting);
        quote! {
            #rewriter_trait

            impl #runtime::HasWorkspace for #name {
                type Space<__RteStorage: #runtime::Storage> = #private::rewrite::RewriterSpace<Self, __RteStorage>;
            }

            impl #name {
                /// As `rewrite`, with its memory in `workspace`. It appends the tokens to a `Vec`,
                /// or writes them at the start of a slice or an array, and gives their number.
                ///
                /// # Errors
                ///
                /// As for `rewrite`, or if `output` or a fixed workspace is too small.
                #[inline]
                pub fn rewrite_in<#generics __RteOutput: #runtime::Output<#ty> + ?::core::marker::Sized, __RteStorage: #runtime::Storage>(
                    #tokens: &[#ty],
                    #output: &mut __RteOutput,
                    #workspace: &mut #runtime::Workspace<Self, __RteStorage>,
                    #parameters
                ) -> #len {
                    #private::rewrite::rewrite_in::<Self, _, __RteStorage>(#tokens, #output, #private::space(#workspace), #bar, |_| {}, #fire)
                }
            }

            #private::with_alloc! {
                impl #name {
                    /// Rewrites any number of trees in a row, until no rule fits any node.
                    ///
                    /// # Errors
                    ///
                    /// If `tokens` are not whole trees, if a rule builds a token that does not fit
                    /// its place, or if the rules pass their limit.
                    #[inline]
                    pub fn rewrite<#generics>(#tokens: &[#ty], #parameters) -> #rewritten #clone {
                        Self::rewrite_traced::<#types>(#tokens, |_| {}, #(#names),*)
                    }

                    /// As `rewrite`. It tells `on_rewrite` of each rule that fires, in order.
                    ///
                    /// # Errors
                    ///
                    /// As for `rewrite`.
                    #[inline]
                    pub fn rewrite_traced<#generics>(#tokens: &[#ty], #on_rewrite: impl ::core::ops::FnMut(#step), #parameters) -> #rewritten #clone {
                        #private::rewrite::rewrite::<Self, _>(#tokens, #bar, #on_rewrite, #fire)
                    }
                }
            }
        }
    }

    pub(super) fn rewriting_graphs(
        &self,
        rewriting: &Rewriting<'_>,
        has_subpatterns: bool,
    ) -> TokenStream {
        let (emitter, name) = (self.emitter, self.name);
        let (runtime, private, ty) = (&emitter.runtime, &emitter.private, &emitter.token.ty);
        let Rewriting { generics, types, parts: (parts, _), .. } = rewriting;
        let (first, rest) = self.parameters_around_node();
        let names = Context::new(&self.written.parameters, &self.signature, false).names;
        let (graph, later, node_type) = (names[0], &names[1..], self.graph().node);
        let [node, root, workspace, on_rewrite] =
            ["node", "root", "workspace", "on_rewrite"].map(argument);
        let at = match has_subpatterns {
            true => {
                quote!(__rte_at::<#types _, _>(#private::space(#workspace), #(#names,)* #parts, #node))
            }
            false => {
                quote!({ let _ = &#workspace; __rte_at::<#types _>(#(#names,)* #parts, #node) })
            }
        };
        let fire = quote!(move |#graph, #node, #parts| #at);
        // A graph that is passed by `&` has its error already.
        let call = |arguments: TokenStream| match self.graph().is_mutable {
            true => {
                // With this span, rustc reports a missing `Build` at the parameter.
                let inferred = quote_spanned!(graph.span()=> _);
                quote!(#private::rewrite::graph::rewrite::<Self, #inferred>(#graph, #arguments, #fire))
            }
            false => {
                quote!({ let _ = (#workspace, #arguments); ::core::result::Result::<_, #runtime::RewriteError>::Ok(::core::option::Option::None) })
            }
        };
        let rewrite_below = call(quote!(#root, true, #on_rewrite));
        let rewrite_one = call(quote!(#node, false, |_: #runtime::Rewrite<#node_type>| {}));
        let result =
            |value: TokenStream| quote!(::core::result::Result<#value, #runtime::RewriteError>);
        let new_root = result(node_type.clone());
        let new_node = result(quote!(::core::option::Option<#node_type>));
        let clone = quote!(where #ty: ::core::clone::Clone);
        let rewriter_trait = self.rewriter_trait(rewriting);
        quote! {
            #rewriter_trait

            impl #name {
                /// Rewrites all that `root` reaches until no rule fits, and gives the new root. It only
                /// adds nodes to the graph. A node with an index is rewritten once.
                ///
                /// # Errors
                ///
                /// If a node is not in the alphabet, lacks a child or lies on a cycle, if a rule builds
                /// a token that does not fit its place, or if the rules pass their limit.
                #[inline]
                pub fn rewrite<#generics>(#first #root: #node_type, #rest) -> #new_root #clone {
                    Self::rewrite_traced::<#types>(#graph, #root, |_| {}, #(#later),*)
                }

                /// As `rewrite`. It tells `on_rewrite` of each rule that fires, in order.
                ///
                /// # Errors
                ///
                /// As for `rewrite`.
                #[inline]
                pub fn rewrite_traced<#generics>(#first #root: #node_type, #on_rewrite: impl ::core::ops::FnMut(#runtime::Rewrite<#node_type>), #rest) -> #new_root #clone {
                    let #workspace = &mut #runtime::Workspace::<Self>::new();
                    ::core::result::Result::Ok(::core::option::Option::unwrap_or(#rewrite_below?, #root))
                }

                /// Rewrites `node`, whose operands are taken to be done, and gives the node that
                /// replaces it. It gives `None` if no rule fits.
                ///
                /// # Errors
                ///
                /// As for `rewrite`, of the nodes that the rules look at.
                #[inline]
                pub fn at<#generics>(#first #node: #node_type, #rest) -> #new_node #clone {
                    Self::at_in::<#types _>(#graph, #node, &mut #runtime::Workspace::new(), #(#later),*)
                }

                /// As `at`. What recursive patterns find out about each node stays in `workspace`
                /// for the next call.
                ///
                /// # Errors
                ///
                /// As for `at`, or if a fixed workspace is too small.
                #[inline]
                pub fn at_in<#generics __RteStorage: #runtime::Storage>(#first #node: #node_type, #workspace: &mut #runtime::Workspace<Self, __RteStorage>, #rest) -> #new_node #clone {
                    #rewrite_one
                }
            }
        }
    }
}
