//! A matcher on graphs: `__rte_at`, which follows its decision tree, and the public calls.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::Parts;
use crate::emit::context::Context;
use crate::emit::fixed::{Target, Writer, node};
use crate::emit::public_calls::{argument, public_calls};
use crate::emit::rule::{RuleCode, RuleTarget};
use crate::emit::signature::Signature;
use crate::emit::tables::bytes;
use crate::emit::token_type::unwrapped;
use crate::emit::{local, number};
use crate::front::resolve::Count;
use crate::items::fixed::{Checks, Firing, PlaceId, Plan};
use crate::items::matcher::{Candidates, GraphMatcher};

/// The `#[graph]` parameter.
pub(super) struct GraphInput<'a> {
    name: &'a Ident,
    pub is_mutable: bool,
    /// The type of its nodes.
    pub node: TokenStream,
}

/// The `&`, its lifetime and any `mut` of a reference type, and the type behind them.
pub fn split_reference(ty: &TokenStream) -> (Vec<TokenTree>, TokenStream) {
    let mut trees: Vec<TokenTree> = unwrapped(ty.clone()).into_iter().collect();
    let is = |at: usize, text: &str| trees.get(at).is_some_and(|tree| tree.to_string() == text);
    let after_lifetime = if is(1, "'") { 3 } else { 1 };
    let start =
        if is(0, "&") { after_lifetime + usize::from(is(after_lifetime, "mut")) } else { 0 };
    let pointee = trees.drain(start..).collect();
    (trees, pointee)
}

/// `ty` with `lifetime` for each `'_`.
fn with_lifetime(ty: TokenStream, lifetime: &TokenStream) -> TokenStream {
    let mut trees = ty.into_iter().peekable();
    let mut named = TokenStream::new();
    while let Some(tree) = trees.next() {
        match tree {
            TokenTree::Punct(quote)
                if quote.as_char() == '\''
                    && trees.next_if(|name| name.to_string() == "_").is_some() =>
            {
                named.extend(lifetime.clone())
            }
            TokenTree::Group(group) => {
                let mut rebuilt =
                    Group::new(group.delimiter(), with_lifetime(group.stream(), lifetime));
                rebuilt.set_span(group.span());
                named.extend([TokenTree::Group(rebuilt)]);
            }
            other => named.extend([other]),
        }
    }
    named
}

impl Signature {
    /// The graph's type stands in the node's type too, so it cannot leave a lifetime out. That
    /// lifetime, or else the graph's own borrow, is also the one that a value may leave out.
    ///
    /// Returns the graph's type.
    pub fn name_graph_lifetimes(&mut self) -> TokenStream {
        let borrow = &self.input;
        let (reference, written) = split_reference(&self.context[0]);
        let pointee = with_lifetime(written.clone(), borrow);
        let is_plain = reference.len() == 1 && pointee.to_string() == written.to_string();
        let borrow = is_plain.then_some(borrow);
        self.context[0] = quote!(#(#reference)* #borrow #pointee);
        pointee
    }
}

impl Parts<'_> {
    pub(super) fn graph(&self) -> GraphInput<'_> {
        let (runtime, first) = (&self.emitter.runtime, &self.written.parameters[0]);
        let (_, ty) = split_reference(&self.signature.context[0]);
        let is_mutable = first.graph.as_ref().is_some_and(|graph| graph.is_mutable);
        GraphInput {
            name: &first.name.ident,
            is_mutable,
            node: quote!(<#ty as #runtime::Graph>::Node),
        }
    }

    pub(super) fn on_graphs(&self, compiled: Option<&GraphMatcher>) -> TokenStream {
        let (emitter, name) = (self.emitter, self.name);
        let (runtime, private) = (&emitter.runtime, &emitter.private);
        let reading = compiled.map(|compiled| compiled.reading.clone()).unwrap_or_default();
        let children = bytes(&reading.children);
        let [levels, walk] = [&reading.levels, &reading.walk].map(|table| emitter.table(table));
        let parts = [
            emitter.compiled(name, compiled.map(|compiled| &compiled.engine)),
            emitter.reads(name, compiled.map(|compiled| &compiled.codes)),
            self.has_candidates(name, &Candidates::default(), false),
            self.matcher_trait(&quote!(Self)).unwrap_or_default(),
            self.decision_tree(compiled),
            public_calls(match &self.rewriting {
                Some(rewriting) => {
                    self.rewriting_graphs(rewriting, compiled.is_some_and(has_subpatterns))
                }
                None => self.graph_calls(compiled.is_some_and(has_subpatterns)),
            }),
        ];
        quote! {
            #[allow(unused_imports)]
            use #private::check as __rte;
            #(#parts)*

            impl #private::ReadsGraphs for #name {
                const READING: &'static #private::format::graph::Reading<&'static [::core::primitive::u8]> =
                    &#private::format::graph::Reading { children: #children, levels: #levels, walk: #walk };
            }

            impl #runtime::HasWorkspace for #name {
                type Space<__RteStorage: #runtime::Storage> = #private::States<Self, __RteStorage>;
            }
        }
    }

    /// What `at` gives.
    fn found_type(&self) -> TokenStream {
        let (runtime, name, node) = (&self.emitter.runtime, self.name, self.graph().node);
        self.signature
            .values
            .first()
            .cloned()
            .unwrap_or(quote!(#runtime::Match<'static, #name, #runtime::InGraph<#node>>))
    }

    /// Only a matcher with subpatterns passes its states from function to function.
    fn graph_targets(&self, has_subpatterns: bool) -> (Target, RuleTarget<'_>) {
        let (runtime, private, name) = (&self.emitter.runtime, &self.emitter.private, self.name);
        let GraphInput { name: graph, is_mutable, node } = self.graph();
        let Context { names, parameters, .. } = self.context();
        let names: Vec<Ident> = names.into_iter().cloned().collect();
        let (generics, types) = (&self.signature.generics, &self.signature.types);
        let states = local("states");
        let when_subpatterns = |tokens: TokenStream| has_subpatterns.then_some(tokens);
        let storage = when_subpatterns(quote!(__RteStorage: #runtime::Storage,));
        let storage_name = when_subpatterns(quote!(__RteStorage,));
        let lent = when_subpatterns(quote!(#states: &mut #private::States<#name, __RteStorage>,));
        let input = quote!(&*#graph);
        let target = Target {
            generics: quote!(#generics #storage),
            types: quote!(#types #storage_name),
            parameters: quote!(#lent #parameters),
            arguments: has_subpatterns
                .then(|| states.clone())
                .into_iter()
                .chain(names.clone())
                .collect(),
            input: input.clone(),
            input_type: split_reference(&self.signature.context[0]).1,
            node: node.clone(),
            error: self.error.clone(),
            is_labelled: false,
            shares_code: false,
            holds: Box::new(
                move |node, subpattern| quote!(#states.holds(#input, #node, #subpattern)?),
            ),
        };
        let rules = RuleTarget {
            generics: generics.clone(),
            types: types.clone(),
            parameters,
            arguments: names,
            bindings: quote!(__rte::Bindings<'_, #node>),
            capture: node,
            error: self.error.clone(),
            graph: Some((graph, is_mutable)),
        };
        (target, rules)
    }

    fn decision_tree(&self, compiled: Option<&GraphMatcher>) -> TokenStream {
        let (target, rule_target) = self.graph_targets(compiled.is_some_and(has_subpatterns));
        let (no_checks, no_plan) = (Checks::default(), Plan::InTurn(Vec::new()));
        let plan = compiled.map_or(&no_plan, |compiled| &compiled.plan);
        let codes = self.rule_codes(std::slice::from_ref(plan));
        let mut writer = Writer::new(
            self.emitter,
            compiled.map_or(&no_checks, |compiled| &compiled.checks),
            &target,
        );
        let fire = |firing: &Firing| {
            self.fire_in_graph(firing, &codes[firing.rule.index()], &target, &rule_target)
        };
        writer.function(&format_ident!("__rte_at"), plan, &self.found_type(), &fire);
        let checks = writer.finish();
        let rules = codes
            .iter()
            .filter(|code| compiled.is_some() && code.has_code())
            .map(|code| self.emitter.rule_function(code, &rule_target));
        quote!(#checks #(#rules)*)
    }

    fn fire_in_graph(
        &self,
        firing: &Firing,
        code: &RuleCode<'_>,
        target: &Target,
        rule_target: &RuleTarget<'_>,
    ) -> TokenStream {
        let [states, bindings, excerpt] = ["states", "bindings", "excerpt"].map(local);
        let (name, input, root, rule) =
            (self.name, &target.input, node(PlaceId::ROOT), number(firing.rule.index()));
        let ok = quote!(::core::result::Result::Ok);
        let slots = self.filled_slots(firing, &bindings);
        let repeating = self
            .reported(code.rule)
            .filter(|field| field.count == Count::Many)
            .map(|field| number(field.captures[0].index()));
        let found = match firing.bindings {
            Some(_) => quote!(#ok(__rte::in_graph::<#name, _>(#rule, #root, #slots))),
            None => {
                quote!(__rte::walked_in_graph::<#name, _>(#rule, #root, #slots, #bindings, &[#(#repeating),*]))
            }
        };
        let fired = match code.has_code().then(|| code.call(firing, rule_target, input, &bindings))
        {
            Some(call) if self.item.has_arms => call,
            Some(call) => {
                quote!(if #call?.is_some() { #found } else { #ok(::core::option::Option::None) })
            }
            None => found,
        };
        if firing.bindings.is_some() {
            return fired;
        }
        quote!(match #states.excerpt(#input, #root, #rule)? {
            ::core::option::Option::Some(#excerpt) => #excerpt.fire(|#bindings| #fired),
            ::core::option::Option::None => #ok(::core::option::Option::None),
        })
    }

    /// The graph's parameter and the user's others, between which a call takes its node.
    pub(super) fn parameters_around_node(&self) -> (TokenStream, TokenStream) {
        let declared = |written| Context::new(written, &self.signature, false).parameters;
        let first = declared(&self.written.parameters[..1]);
        let all = declared(&self.written.parameters).into_iter();
        (first.clone(), all.skip(first.into_iter().count()).collect())
    }

    fn graph_calls(&self, has_subpatterns: bool) -> TokenStream {
        let (runtime, private, name, error) =
            (&self.emitter.runtime, &self.emitter.private, self.name, &self.error);
        let GraphInput { name: graph, node: node_type, .. } = self.graph();
        let (generics, types) = (&self.signature.generics, &self.signature.types);
        let (first, rest) = self.parameters_around_node();
        let names = self.context().names;
        let later = &names[1..];
        let [node, root, workspace] = ["node", "root", "workspace"].map(argument);
        let [value, lent] = ["value", "lent"].map(local);
        let found = self.found_type();
        let result = |value: &TokenStream| quote!(::core::result::Result<#value, #error>);
        let at_result = result(&quote!(::core::option::Option<#found>));
        let at = match has_subpatterns {
            true => {
                quote!(__rte_at::<#types __RteStorage>(#private::space(#workspace), #(#names,)* #node))
            }
            false => quote!({ let _ = #workspace; __rte_at::<#types>(#(#names,)* #node) }),
        };
        let (item, with_node) = match self.item.has_arms {
            true => (
                result(&quote!((#node_type, #found))),
                quote!(.map(|#value| #value.map(|#value| (#node, #value)))),
            ),
            false => (result(&found), quote!()),
        };
        let about = match self.item.has_arms {
            true => "Runs the first arm that fits `node`, and gives its value.",
            false => "The match at `node`, with its captures.",
        };
        let verdicts = (!self.item.has_arms).then(|| quote! {
            /// Whether some rule fits `node`.
            ///
            /// # Errors
            ///
            /// As for `at`.
            #[inline]
            pub fn is_match<#generics>(#first #node: #node_type, #rest) -> ::core::result::Result<::core::primitive::bool, #error> {
                Self::at::<#types>(#graph, #node, #(#later),*).map(|#value| #value.is_some())
            }

            /// The first rule that fits `node`.
            ///
            /// # Errors
            ///
            /// As for `at`.
            #[inline]
            pub fn classify<#generics>(#first #node: #node_type, #rest) -> ::core::result::Result<::core::option::Option<Self>, #error> {
                Self::at::<#types>(#graph, #node, #(#later),*).map(|#value| #value.map(|#value| #value.rule()))
            }
        });
        let reborrowed =
            if self.graph().is_mutable { quote!(&mut **#lent) } else { quote!(*#lent) };
        quote! {
            impl #name {
                #[doc = #about]
                ///
                /// # Errors
                ///
                /// If a node that the rules look at is not in the alphabet or lacks a child, or if a
                /// recursive pattern follows a cycle.
                #[inline]
                pub fn at<#generics>(#first #node: #node_type, #rest) -> #at_result {
                    Self::at_in::<#types _>(#graph, #node, &mut #runtime::Workspace::new(), #(#later),*)
                }

                /// As `at`. What recursive patterns find out about each node stays in `workspace`
                /// for the next call.
                ///
                /// # Errors
                ///
                /// As for `at`, or if a fixed workspace is too small.
                #[inline]
                pub fn at_in<#generics __RteStorage: #runtime::Storage>(#first #node: #node_type, #workspace: &mut #runtime::Workspace<Self, __RteStorage>, #rest) -> #at_result {
                    #at
                }

                /// As `at`, for `root` and each node that it reaches, children before parents. A node
                /// with an index is visited once. It ends after the first error.
                #[inline]
                pub fn find_below<#generics>(#first #root: #node_type, #rest) -> impl ::core::iter::FusedIterator<Item = #item> {
                    let mut #workspace = #runtime::Workspace::<Self>::new();
                    #private::space(&mut #workspace).start_traversal();
                    __rte::find_below::<Self, _, _, _, _>(#graph, #root, move |#lent, #node| {
                        Self::at_in::<#types _>(#reborrowed, #node, &mut #workspace, #(#later),*) #with_node
                    })
                }

                #verdicts
            }
        }
    }
}

fn has_subpatterns(compiled: &GraphMatcher) -> bool {
    !compiled.checks.subpatterns.is_empty()
}
