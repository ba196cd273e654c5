//! A matcher's type, and the traits and functions behind its calls.

mod calls;
mod candidates;
mod captures;
mod explain;
mod graph;
mod rewriter;

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::context::Context;
use super::rule::RuleCode;
use super::signature::Signature;
use super::{Emitter, attributes, local, number, plain_derives};
use crate::front::resolve::{CaptureKind, Count, Field, Matcher, Rule};
use crate::front::syntax::ast;
use crate::items::fixed::{Firing, Plan};
use crate::items::matcher::CompiledMatcher;

/// What the parts of one matcher's expansion share.
struct Parts<'a> {
    emitter: &'a Emitter<'a>,
    written: &'a ast::Matcher,
    item: &'a Matcher,
    name: &'a Ident,
    signature: Signature,
    /// The error of the calls that run actions.
    error: TokenStream,
    /// The most captures of one rule that do not repeat.
    slots: usize,
    rewriting: Option<rewriter::Rewriting<'a>>,
}

impl Emitter<'_> {
    /// Without `compiled` it is a stub.
    pub(super) fn matcher(
        &self,
        written: &ast::Matcher,
        item: &Matcher,
        compiled: Option<&CompiledMatcher>,
    ) -> TokenStream {
        if self.module.is_redefinition(&written.header.name) {
            return quote!();
        }
        let mut names = HashSet::new();
        let named = written.rules.iter().zip(&item.rules).filter(|_| !item.has_arms);
        let rules: Vec<(&ast::Rule, &Rule)> =
            named.filter(|(_, rule)| names.insert(&rule.name)).collect();
        let parts = Parts::new(self, written, item);
        let (captures_type, has_captures) =
            parts.has_captures().then(|| parts.captures(&rules)).unzip();
        let inside = match compiled {
            Some(CompiledMatcher::Slices(compiled)) => parts.on_slices(Some(compiled)),
            Some(CompiledMatcher::Graphs(compiled)) => parts.on_graphs(Some(compiled)),
            None if item.reads_graph => parts.on_graphs(None),
            None => parts.on_slices(None),
        };
        let declaration = declaration(written, &rules);
        let scope = self.scope(&written.header.common, quote!(#inside #has_captures));
        quote!(#declaration #captures_type #scope)
    }
}

impl<'a> Parts<'a> {
    fn new(emitter: &'a Emitter<'a>, written: &'a ast::Matcher, item: &'a Matcher) -> Self {
        let signature = emitter.signature_of(
            &written.header.generics,
            &written.parameters,
            &written.output,
            written.error.as_ref(),
        );
        let runtime = &emitter.runtime;
        let error = signature.error.clone().unwrap_or(quote!(#runtime::Error));
        let mut this = Self {
            emitter,
            written,
            item,
            name: &written.header.name.ident,
            signature,
            error,
            slots: 0,
            rewriting: None,
        };
        this.slots = item.rules.iter().map(|rule| this.slotted(rule).count()).max().unwrap_or(0);
        if item.reads_graph {
            this.signature.name_graph_lifetimes();
        }
        if let Some(rewriter) = &item.rewriter {
            this.add_rewriting(rewriter);
        }
        this
    }

    /// What the checks pass on to the rules.
    fn context(&self) -> Context<'_> {
        let mut context = Context::new(&self.written.parameters, &self.signature, false);
        if let Some((name, ty)) = self.rewriting.as_ref().map(|rewriting| &rewriting.parts) {
            context.names.push(name);
            context.parameters.extend(quote!(#name: #ty,));
        }
        context
    }

    /// The captures of `rule` that a match reports.
    fn reported<'r>(&self, rule: &'r Rule) -> impl Iterator<Item = &'r Field> + use<'r, 'a> {
        let (captures, has_arms) = (&self.emitter.resolved.captures, self.item.has_arms);
        rule.fields.iter().filter(move |field| {
            !has_arms
                && !field.is_private
                && captures[field.captures[0].index()].kind == CaptureKind::Node
        })
    }

    /// Those of them that have a slot, in the order of the slots.
    fn slotted<'r>(&self, rule: &'r Rule) -> impl Iterator<Item = &'r Field> + use<'r, 'a> {
        self.reported(rule).filter(|field| field.count != Count::Many)
    }

    fn has_captures(&self) -> bool {
        self.item.rules.iter().any(|rule| self.reported(rule).next().is_some())
    }

    fn has_repeats(&self) -> bool {
        self.item
            .rules
            .iter()
            .flat_map(|rule| self.reported(rule))
            .any(|field| field.count == Count::Many)
    }

    /// The code of each rule, given all the plans that fire them.
    fn rule_codes(&self, plans: &'a [Plan]) -> Vec<RuleCode<'_>> {
        let rules = self.written.rules.iter().zip(&self.item.rules).enumerate();
        let mut codes: Vec<RuleCode<'_>> = rules
            .map(|(index, (written, rule))| RuleCode {
                index,
                rule,
                guard: written.guard.as_ref(),
                action: (self.rewriting.as_ref())
                    .map_or(written.action.as_ref(), |rewriting| rewriting.actions.get(index))
                    .zip(self.signature.values.first()),
                allows: &written.common.rust_allows,
                firings: Vec::new(),
            })
            .collect();
        plans.iter().for_each(|plan| {
            plan.for_each_firing(&mut |firing| codes[firing.rule.index()].firings.push(firing))
        });
        codes
    }

    /// An array of the node in each slot where `firing` fires. `bindings` are the walker's.
    fn filled_slots(&self, firing: &Firing, bindings: &Ident) -> TokenStream {
        let none = quote!(::core::option::Option::None);
        let slot = |field: &Field| {
            if firing.bindings.is_none() {
                let ids = field.captures.iter().map(|id| number(id.index()));
                return quote!(#bindings.first(&[#(#ids),*]));
            }
            let bound =
                firing.bindings.iter().flatten().find(|(id, _)| field.captures.contains(id));
            bound
                .map(|(_, place)| super::fixed::node(*place))
                .map_or(none.clone(), |node| quote!(::core::option::Option::Some(#node)))
        };
        let mut slots: Vec<TokenStream> =
            self.slotted(&self.item.rules[firing.rule.index()]).map(slot).collect();
        slots.resize(self.slots, none);
        quote!([#(#slots),*])
    }

    /// `impl Matcher`, unless the rules are arms. `exact` is the type of the exact automaton.
    fn matcher_trait(&self, exact: &TokenStream) -> Option<TokenStream> {
        let (runtime, name) = (&self.emitter.runtime, self.name);
        let [index, fill] = ["index", "fill"].map(local);
        let mut names = HashSet::new();
        let rules = self.written.rules.iter().filter(|rule| names.insert(&rule.name.text));
        let arms = rules.enumerate().map(|(at, rule)| {
            let (at, variant) = (number(at), &rule.name.ident);
            if self.written.is_unit { quote!(#at => Self,) } else { quote!(#at => Self::#variant,) }
        });
        let (count, slots) = (number(self.slots), (0..self.slots).map(number));
        let option = quote!(::core::option::Option);
        (!self.item.has_arms).then(|| quote! {
            impl #runtime::Matcher for #name {
                type Exact = #exact;
                type Slots<__RtePlace: ::core::marker::Copy> = [#option<__RtePlace>; #count];

                #[inline(always)]
                #[allow(unused_mut)]
                fn slots<__RtePlace: ::core::marker::Copy>(mut #fill: impl ::core::ops::FnMut(::core::primitive::usize) -> #option<__RtePlace>) -> Self::Slots<__RtePlace> {
                    [#(#fill(#slots)),*]
                }

                #[inline(always)]
                fn rule(#index: ::core::primitive::usize) -> #option<Self> {
                    #[allow(unreachable_code)]
                    #option::Some(match #index { #(#arms)* _ => return #option::None })
                }
            }
        })
    }
}

fn declaration(written: &ast::Matcher, rules: &[(&ast::Rule, &Rule)]) -> TokenStream {
    let ast::Header { name, visibility, common, .. } = &written.header;
    let kind = if written.rewriter.is_some() { "rewriter" } else { "matcher" };
    let attributes_of_item = attributes(common, &format!("A {kind} of trees."));
    let derives = plain_derives();
    let name = &name.ident;
    let variants = rules.iter().map(|(rule, _)| {
        let (attributes, name) = (attributes(&rule.common, "A rule."), &rule.name.ident);
        quote!(#attributes #name,)
    });
    let is_struct = written.is_unit || written.output.is_some();
    let body = if is_struct { quote!(struct #name;) } else { quote!(enum #name { #(#variants)* }) };
    quote!(#attributes_of_item #derives #[allow(dead_code)] #visibility #body)
}
