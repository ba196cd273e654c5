//! The public calls of a selector.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::Parts;
use super::operands::at_root;
use crate::emit::public_calls::argument;
use crate::emit::signature::Signature;
use crate::emit::{Emitter, local};

/// One kind of input.
struct Input {
    /// What the names of its calls end in, before any `_in`.
    suffix: &'static str,
    generics: TokenStream,
    name: Ident,
    ty: TokenStream,
}

impl Parts<'_> {
    /// Every call: for the graph, or else for slices and for users' trees.
    pub(super) fn calls(&self) -> TokenStream {
        let Emitter { runtime, private, token, .. } = self.emitter;
        let Signature { input: borrow, generics, .. } = &self.signature;
        if let Some(graph) = &self.graph {
            let (generics, name, ty) = (generics.clone(), argument("root"), graph.node.clone());
            return self.calls_on(&Input { suffix: "", generics, name, ty });
        }
        let ty = &token.ty;
        let of_slices = self.calls_on(&Input {
            suffix: "",
            generics: generics.clone(),
            name: argument("tokens"),
            ty: quote!(&#borrow [#ty]),
        });
        let of_trees = self.calls_on(&Input {
            suffix: "_tree",
            generics: quote!('__rte_nodes, #generics __RteNode: #runtime::Tree<'__rte_nodes, Token = #ty>,),
            name: argument("tree"),
            ty: quote!(&#borrow #runtime::Postorder<'__rte_nodes, __RteNode>),
        });
        quote!(#of_slices #private::with_alloc! { #of_trees })
    }

    /// Labels `input` in the local `space`. It leaves the locals `job`, `input` and `labelled`.
    fn labelling(&self, input: &Ident) -> TokenStream {
        let support = &self.support;
        let [job, view, space, labelled, production, fit] =
            ["job", "input", "space", "labelled", "production", "fit"].map(local);
        let (types, arguments) = (&self.signature.types, &self.shared.arguments);
        quote! {
            let (#job, #view) = #support::job::<Self, _, _>(#input, |#production, #fit, #view| {
                __rte_price::<#types>(#production, #fit, #view, #arguments)
            });
            let #labelled = #support::choose(&#job, &mut #space.selection);
        }
    }

    fn calls_on(&self, Input { suffix, generics, name: input, ty }: &Input) -> TokenStream {
        let Self { emitter: Emitter { runtime, private, .. }, name, support, error, .. } = self;
        let [select, select_in, cost, cost_in, cover] =
            ["select%", "select%_in", "cost%", "cost%_in", "cover%"]
                .map(|call| Ident::new(&call.replace('%', suffix), Span::call_site()));
        let workspace = argument("workspace");
        let [job, view, space, labelled, values, reducer, root] =
            ["job", "input", "space", "labelled", "values", "reducer", "root"].map(local);
        // The graph comes before the input, and the other parameters after it and the workspace.
        let graphs = usize::from(self.graph.is_some());
        let [(graph, parameters), (shared_graph, shared)] =
            [&self.context, &self.shared].map(|it| it.split_parameters(graphs));
        let (graph_name, names) = self.context.names.split_at(graphs);
        let shared_names = &self.shared.names[graphs..];
        let result = quote!(::core::result::Result);
        let goal = &self.signature.values[0];
        let total =
            quote!(#result<::core::option::Option<::core::primitive::u64>, #runtime::Error>);
        let lent = quote!(#workspace: &mut #runtime::Workspace<Self, __RteStorage>);
        let stack = match self.has_generic_values {
            true => quote!(#private::Blank::BLANK),
            false => quote!(#space.values),
        };
        let labelling = match &self.graph {
            Some(graph) => self.labelling_graph(graph, input),
            None => self.labelling(input),
        };
        let derive = self.derive(0, &at_root());
        let (types, state) = (&self.signature.types, local("state"));
        let node = (!suffix.is_empty()).then(|| quote!(__RteNode,));
        quote! {
            impl #name {
                /// Runs the actions of a cheapest cover, operands first and from left to right, and
                /// returns the goal's value.
                ///
                /// # Errors
                ///
                /// Before any action runs, unless the input has a cover; or if an action fails.
                #[inline]
                pub fn #select<#generics>(#graph #input: #ty, #parameters) -> #result<#goal, #error> {
                    Self::#select_in::<#types #node _>(#(#graph_name,)* #input, &mut #runtime::Workspace::new(), #(#names),*)
                }

                /// Selects with all its memory in `workspace`.
                ///
                /// # Errors
                ///
                /// As without a workspace, or if a fixed one is too small.
                pub fn #select_in<#generics __RteStorage: #runtime::Storage>(#graph #input: #ty, #lent, #parameters) -> #result<#goal, #error> {
                    let #space = #private::space(#workspace);
                    #labelling
                    let #values = &mut #stack;
                    // `?` would copy the labels in pieces, which stalls the processor.
                    let #reducer = &mut match #labelled {
                        #result::Ok(#labelled) => #support::Reducer::<Self, __RteStorage, _, _, _>::new(#job, #labelled, #view, #values)?,
                        #result::Err(#labelled) => match #result::<::core::convert::Infallible, _>::Err(#labelled)? {},
                    };
                    let #root = #reducer.root();
                    let #state = #reducer.state(#root);
                    #derive
                }

                /// The cost of a cheapest cover, or `None` if there is no cover.
                ///
                /// # Errors
                ///
                /// If the input is malformed, or the cost does not fit a `u64`.
                #[inline]
                pub fn #cost<#generics>(#shared_graph #input: #ty, #shared) -> #total {
                    Self::#cost_in::<#types #node _>(#(#graph_name,)* #input, &mut #runtime::Workspace::new(), #(#shared_names),*)
                }

                /// Prices with all its memory in `workspace`.
                ///
                /// # Errors
                ///
                /// As without a workspace, or if a fixed one is too small.
                #[inline]
                pub fn #cost_in<#generics __RteStorage: #runtime::Storage>(#shared_graph #input: #ty, #lent, #shared) -> #total {
                    let #space = #private::space(#workspace);
                    #labelling
                    #support::cost(&#job, #labelled)
                }

                /// The rules of a cheapest cover, in the order in which their actions would run.
                ///
                /// # Errors
                ///
                /// Unless the input has a cover.
                #[inline]
                pub fn #cover<#generics>(#shared_graph #input: #ty, #shared) -> #result<#runtime::Cover<Self>, #runtime::Error> {
                    let mut #workspace = #runtime::Workspace::<Self>::new();
                    let #space = #private::space(&mut #workspace);
                    #labelling
                    #support::cover(&#job, #labelled)
                }
            }
        }
    }
}
