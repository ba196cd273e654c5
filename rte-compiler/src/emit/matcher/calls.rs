//! The public calls of a matcher on slices and on listed trees.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::Parts;
use crate::emit::local;
use crate::emit::public_calls::argument;

/// One kind of input, as the calls take it.
pub(super) struct InputKind {
    /// What the names of its calls end in.
    suffix: &'static str,
    pub name: Ident,
    pub ty: TokenStream,
    /// All the generic parameters of a call.
    pub generics: TokenStream,
    /// The type of a matched node.
    node: TokenStream,
    /// What is wrong with input that is not one tree, and with input that is not whole trees.
    pub faults: [&'static str; 2],
}

impl InputKind {
    pub fn call(&self, stem: &str) -> Ident {
        Ident::new(&format!("{stem}{}", self.suffix), Span::call_site())
    }
}

impl Parts<'_> {
    /// Slices, and users' trees. The second needs `alloc`.
    pub(super) fn input_kinds(&self) -> [InputKind; 2] {
        let (runtime, ty) = (&self.emitter.runtime, &self.emitter.token.ty);
        let (borrow, generics) = (&self.signature.input, &self.signature.generics);
        let slices = InputKind {
            suffix: "",
            name: argument("tokens"),
            ty: quote!(&#borrow [#ty]),
            generics: generics.clone(),
            node: quote!(#runtime::Subtree<#borrow, #ty>),
            faults: ["Unless `tokens` are exactly one tree.", "If `tokens` are not whole trees."],
        };
        let trees = InputKind {
            suffix: "_tree",
            name: argument("tree"),
            ty: quote!(&#borrow #runtime::Postorder<'__rte_nodes, __RteNode>),
            generics: quote!('__rte_nodes, #generics __RteNode: #runtime::Tree<'__rte_nodes, Token = #ty>,),
            node: quote!(__RteNode),
            faults: ["If a node is not in the alphabet, or has the wrong number of children."; 2],
        };
        [slices, trees]
    }

    pub(super) fn slice_calls(&self) -> TokenStream {
        let (private, name) = (&self.emitter.private, self.name);
        let [slices, trees] = self.input_kinds();
        let [on_slices, on_trees] = [&slices, &trees].map(|kind| {
            let verdicts = (!self.item.has_arms).then(|| self.verdict_calls(kind));
            let finding = self.finding_calls(kind);
            quote!(#verdicts #finding)
        });
        let lending = self.lending_calls(&slices);
        let runner = (!self.item.has_arms).then(|| self.runner_call());
        quote! {
            impl #name { #on_slices #lending #runner }
            #private::with_alloc! { impl #name { #on_trees } }
        }
    }

    /// The code of the candidates, with the parameters bound.
    fn bound_fire(&self) -> TokenStream {
        let [candidate, focus] = ["candidate", "focus"].map(local);
        let (types, names) = (&self.signature.types, self.context().names);
        quote!(#[inline(always)] move |#candidate, #focus| __rte_fire::<#types>(#candidate, #focus, #(#names),*))
    }

    fn verdict_calls(&self, kind: &InputKind) -> TokenStream {
        let (runtime, private) = (&self.emitter.runtime, &self.emitter.private);
        let InputKind { name: input, ty, generics, faults: [not_one, not_whole], .. } = kind;
        let [is_match, classify, count] =
            ["is_match", "classify", "count"].map(|stem| kind.call(stem));
        let (parameters, fire) = (self.context().parameters, self.bound_fire());
        let result = quote!(::core::result::Result);
        quote! {
            /// Whether some rule fits the root of the one tree.
            ///
            /// # Errors
            ///
            #[doc = #not_one]
            #[inline]
            pub fn #is_match<#generics>(#input: #ty, #parameters) -> #result<::core::primitive::bool, #runtime::Error> {
                #private::calls::is_match::<Self, _>(#input, #fire)
            }

            /// The first rule that fits the root of the one tree.
            ///
            /// # Errors
            ///
            #[doc = #not_one]
            #[inline]
            pub fn #classify<#generics>(#input: #ty, #parameters) -> #result<::core::option::Option<Self>, #runtime::Error> {
                #private::calls::classify::<Self, _>(#input, #fire)
            }

            /// The number of nodes that some rule fits, in any number of trees in a row.
            ///
            /// # Errors
            ///
            #[doc = #not_whole]
            #[inline]
            pub fn #count<#generics>(#input: #ty, #parameters) -> #result<::core::primitive::usize, #runtime::Error> {
                #private::calls::count::<Self, _>(#input, #fire)
            }
        }
    }

    /// What a call makes of a rule that fires. `lent` is the borrow of a workspace.
    fn report(&self, kind: &InputKind, lent: &TokenStream) -> Report {
        let (runtime, private) = (&self.emitter.runtime, &self.emitter.private);
        let InputKind { ty, node, .. } = kind;
        let Some(value) = self.signature.values.first() else {
            let found = quote!(#runtime::Match<#lent, Self, #ty>);
            return Report {
                kind: quote!(#private::calls::Named),
                at_root: found.clone(),
                item: found,
                only_value: quote!(),
            };
        };
        let found = local("found");
        let only_value = quote!(.map(|#found| #found.map(|(_, #found)| #found)));
        Report {
            kind: quote!(#private::calls::Arms),
            at_root: value.clone(),
            item: quote!((#node, #value)),
            only_value,
        }
    }

    fn finding_calls(&self, kind: &InputKind) -> TokenStream {
        let (private, error) = (&self.emitter.private, &self.error);
        let InputKind { name: input, ty, generics, faults: [not_one, _], .. } = kind;
        let [at, find_iter] = ["at", "find_iter"].map(|stem| kind.call(stem));
        let Report { kind: report, at_root, item, only_value } =
            self.report(kind, &quote!('static));
        let (parameters, fire) = (self.context().parameters, self.bound_fire());
        let [about_root, about_all] = match self.item.has_arms {
            true => [
                "Runs the first arm that fits the root of the one tree, and gives its value.",
                "Runs the first arm that fits each node, as the iterator advances, and gives the node and the value.",
            ],
            false => [
                "The match at the root of the one tree, with its captures.",
                "The matches at all nodes, with their captures.",
            ],
        };
        quote! {
            #[doc = #about_root]
            ///
            /// # Errors
            ///
            #[doc = #not_one]
            #[inline]
            pub fn #at<#generics>(#input: #ty, #parameters) -> ::core::result::Result<::core::option::Option<#at_root>, #error> {
                #private::calls::at::<Self, #report, _, _, #error>(#input, #fire) #only_value
            }

            #[doc = #about_all]
            ///
            /// It takes any number of trees in a row, children before parents, and ends after the
            /// first error.
            #[inline]
            pub fn #find_iter<#generics>(#input: #ty, #parameters) -> impl ::core::iter::FusedIterator<Item = ::core::result::Result<#item, #error>> {
                #private::calls::find_iter::<Self, #report, _, _, #error>(#input, #fire)
            }
        }
    }

    fn lending_calls(&self, slices: &InputKind) -> TokenStream {
        let (runtime, private, error) = (&self.emitter.runtime, &self.emitter.private, &self.error);
        let InputKind { name: tokens, ty, generics, .. } = slices;
        let Report { kind: report, at_root, item, only_value } =
            self.report(slices, &quote!('__rte_lent));
        let (parameters, fire) = (self.context().parameters, self.bound_fire());
        let workspace = argument("workspace");
        let signature = quote! {
            <'__rte_lent, #generics __RteStorage: #runtime::Storage>(#tokens: #ty, #workspace: &'__rte_lent mut #runtime::Workspace<Self, __RteStorage>, #parameters)
        };
        quote! {
            /// As `at`, with all its memory in `workspace`.
            ///
            /// # Errors
            ///
            /// As for `at`, or if a fixed workspace is too small.
            #[inline]
            pub fn at_in #signature -> ::core::result::Result<::core::option::Option<#at_root>, #error> {
                #private::calls::at_in::<Self, #report, _, _, #error>(#tokens, #private::space(#workspace), #fire) #only_value
            }

            /// As `find_iter`, with all its memory in `workspace`.
            #[inline]
            pub fn find_iter_in #signature -> impl ::core::iter::FusedIterator<Item = ::core::result::Result<#item, #error>> {
                #private::calls::find_iter_in::<Self, #report, _, _, #error>(#tokens, #private::space(#workspace), #fire)
            }
        }
    }

    fn runner_call(&self) -> TokenStream {
        let (runtime, private) = (&self.emitter.runtime, &self.emitter.private);
        quote! {
            /// A matcher for one token at a time, on a stack of this many entries.
            #[inline]
            #[must_use]
            pub const fn runner<const __RTE_DEPTH: ::core::primitive::usize>() -> #runtime::Runner<Self, __RTE_DEPTH>
            where
                for<'__rte_guardless> Self: #private::Streams,
            {
                #private::runner()
            }
        }
    }
}

struct Report {
    /// The runtime's type that makes the items.
    kind: TokenStream,
    /// What `at` gives, and what `find_iter` does.
    at_root: TokenStream,
    item: TokenStream,
    /// Turns the second into the first.
    only_value: TokenStream,
}
