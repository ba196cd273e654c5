//! What a selector with a `#[graph]` parameter needs besides: the type of its nodes, and a place in
//! the workspace for them.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;

use super::Parts;
use crate::emit::signature::Signature;
use crate::emit::{Emitter, local};
use crate::front::syntax::ast::{self, Parameter};

pub struct GraphInput<'a> {
    pub name: &'a Ident,
    pub is_mutable: bool,
    /// The type of its nodes.
    pub node: TokenStream,
    /// That type has no lifetime and no generic parameter, so a workspace can hold nodes.
    is_static: bool,
}

fn has_reference(ty: TokenStream) -> bool {
    ty.into_iter().any(|tree| match tree {
        TokenTree::Group(group) => has_reference(group.stream()),
        TokenTree::Punct(punct) => matches!(punct.as_char(), '&' | '\''),
        _ => false,
    })
}

impl<'a> GraphInput<'a> {
    pub fn new(
        emitter: &Emitter<'_>,
        parameters: &'a [Parameter],
        signature: &mut Signature,
    ) -> Option<Self> {
        let (name, written) = ast::graph_parameter(parameters)?;
        let ty = signature.name_graph_lifetimes();
        let runtime = &emitter.runtime;
        Some(Self {
            name: &name.ident,
            is_mutable: written.is_mutable,
            node: quote!(<#ty as #runtime::Graph>::Node),
            is_static: !has_reference(ty.clone()) && !super::is_generic(&ty, signature),
        })
    }
}

impl Parts<'_> {
    /// The type of the workspace's memory, and its definition. That hides the graph's type, which may
    /// be more private than the selector.
    pub(super) fn graph_space(&self, graph: &GraphInput<'_>) -> (TokenStream, TokenStream) {
        let Self { emitter: Emitter { runtime, private, .. }, name, support, .. } = self;
        let node = if graph.is_static { graph.node.clone() } else { quote!(()) };
        let items = quote! {
            #[doc(hidden)]
            #[allow(missing_debug_implementations, unnameable_types, unreachable_pub)]
            pub struct __RteSpace<__RteStorage: #runtime::Storage>(#support::GraphSpace<#name, #node, __RteStorage>);

            impl<__RteStorage: #runtime::Storage> #private::Blank for __RteSpace<__RteStorage> {
                const BLANK: Self = Self(#private::Blank::BLANK);
            }
        };
        (quote!(__RteSpace<__RteStorage>), items)
    }

    /// Labels the graph below `root`, given the workspace's memory in the local `space`.
    pub(super) fn labelling_graph(&self, graph: &GraphInput<'_>, root: &Ident) -> TokenStream {
        let Self { support, emitter: Emitter { private, .. }, .. } = self;
        let [job, input, space, listing, labelled, production, fit] =
            ["job", "input", "space", "listing", "labelled", "production", "fit"].map(local);
        let (types, arguments) = (&self.signature.types, &self.shared.arguments);
        let GraphInput { name, node, .. } = graph;
        let memory =
            if graph.is_static { quote!(#space.0.listing) } else { quote!(#private::Blank::BLANK) };
        quote! {
            let (#listing, #space) = (&mut #memory, &mut #space.0.space);
            let #input = ();
            let #job = #support::graph_job::<Self, #node, _>(|#production, #fit| {
                __rte_price::<#types>(#production, #fit, #input, #arguments)
            });
            let #labelled = #support::choose_in_graph(&#job, &mut #space.selection, #listing, &*#name, #root);
        }
    }
}
