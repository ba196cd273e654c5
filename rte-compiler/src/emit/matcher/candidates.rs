//! A matcher on slices: its tables, and `__rte_fire`, which runs the code of one candidate.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::Parts;
use crate::emit::dispatch::dispatch;
use crate::emit::fixed::{DIRECT_CALLS, Target, Writer};
use crate::emit::public_calls::public_calls;
use crate::emit::rule::{RuleCode, RuleTarget};
use crate::emit::tables::bytes;
use crate::emit::{local, number};
use crate::items::fixed::{Checks, Firing, Plan};
use crate::items::matcher::{Candidates, ExactEngine, SliceMatcher};

impl Parts<'_> {
    pub(super) fn on_slices(&self, compiled: Option<&SliceMatcher>) -> TokenStream {
        let (emitter, name) = (self.emitter, self.name);
        let (runtime, private) = (&emitter.runtime, &emitter.private);
        let stub = Candidates { are_sure: true, ..Candidates::default() };
        let candidates = compiled.map_or(&stub, |compiled| &compiled.candidates);
        let (exact_type, exact) = self.exact(compiled);
        let has_exact = candidates.are_sure
            || compiled.is_some_and(|compiled| matches!(compiled.exact, ExactEngine::Other(_)));
        let streams = (has_exact && !self.item.is_guarded() && !self.item.has_arms)
            .then(|| quote!(impl #private::Streams for #name {}));
        let parts = [
            emitter.compiled(name, compiled.map(|compiled| &compiled.engine)),
            emitter.reads(name, compiled.map(|compiled| &compiled.codes)),
            self.has_candidates(
                name,
                candidates,
                compiled.is_some_and(|compiled| compiled.keeps_nodes),
            ),
            self.matcher_trait(&exact_type).unwrap_or_default(),
            self.fire(compiled),
        ];
        if let Some(rewriting) = &self.rewriting {
            let calls = public_calls(self.rewriting_slices(rewriting));
            return quote!(#(#parts)* #calls);
        }
        let calls = [
            public_calls(self.slice_calls()),
            if self.item.has_arms {
                quote!()
            } else {
                public_calls(self.explain_calls(compiled.map(|compiled| &compiled.terms)))
            },
        ];
        quote! {
            #(#parts)* #(#calls)* #exact #streams

            impl #runtime::HasWorkspace for #name {
                type Space<__RteStorage: #runtime::Storage> = #private::calls::MatcherSpace<Self, __RteStorage>;
            }
        }
    }

    /// The type of the exact automaton, and its items if that is not the matcher itself.
    fn exact(&self, compiled: Option<&SliceMatcher>) -> (TokenStream, TokenStream) {
        let Some(ExactEngine::Other(other)) = compiled.map(|compiled| &compiled.exact) else {
            return (quote!(Self), quote!());
        };
        let (codes, engine) = &**other;
        let name = Ident::new("__RteExact", Span::call_site());
        let rules = Candidates {
            count: self.item.rules.len(),
            overlapping: self.item.overlapping,
            are_sure: true,
            ..Candidates::default()
        };
        let parts = [
            self.emitter.compiled(&name, Some(engine)),
            self.emitter.reads(&name, Some(codes)),
            self.has_candidates(&name, &rules, false),
        ];
        let items = quote! {
            #[doc(hidden)]
            #[allow(missing_debug_implementations, missing_copy_implementations, unnameable_types, unreachable_pub)]
            pub enum #name {}
            #(#parts)*
        };
        (quote!(#name), items)
    }

    pub(super) fn has_candidates(
        &self,
        name: &Ident,
        candidates: &Candidates,
        keeps_nodes: bool,
    ) -> TokenStream {
        let private = &self.emitter.private;
        let Candidates { overlapping, are_sure, .. } = candidates;
        let [count, first_subpattern] = [candidates.count, candidates.first_subpattern].map(number);
        let [rules, later, lists, walk] =
            [&candidates.rules, &candidates.later, &candidates.lists, &candidates.walk]
                .map(|table| self.emitter.table(table));
        let kinds = bytes(&candidates.kinds);
        let switch = |is_on: bool| if is_on { quote!(#private::On) } else { quote!(#private::Off) };
        let [keeps_nodes, walks, repeats] =
            [keeps_nodes, !candidates.walk.bytes.is_empty(), self.has_repeats()].map(switch);
        quote! {
            impl #private::HasCandidates for #name {
                const CANDIDATES: &'static #private::Candidates<'static> = &#private::Candidates {
                    count: #count, overlapping: #overlapping, are_sure: #are_sure, rules: #rules, kinds: #kinds,
                    later: #later, lists: #lists, first_subpattern: #first_subpattern, walk: #walk,
                };
                type KeepsNodes = #keeps_nodes;
                type Walks = #walks;
                type Repeats = #repeats;
            }
        }
    }

    /// What the code of a candidate gives: the action's value, or the node in each slot.
    pub(super) fn fired_type(&self) -> TokenStream {
        let slots = number(self.slots);
        self.signature
            .values
            .first()
            .cloned()
            .unwrap_or(quote!([::core::option::Option<::core::primitive::usize>; #slots]))
    }

    fn targets(&self, shares_code: bool) -> (Target, RuleTarget<'_>) {
        let (runtime, private, ty) =
            (&self.emitter.runtime, &self.emitter.private, &self.emitter.token.ty);
        let (name, borrow, context) = (self.name, &self.signature.input, self.context());
        let focus = local("focus");
        let engine = quote!(<#name as #private::Compiled>::Engine);
        let (focus_type, capture) = match self.rewriting {
            Some(_) => (
                quote!(#private::rewrite::Focus<'_, #engine, #ty>),
                quote!(#runtime::Term<'_, #ty>),
            ),
            None => (
                quote!(#private::Focus<'_, #borrow, #engine, #ty>),
                quote!(#runtime::Subtree<#borrow, #ty>),
            ),
        };
        let parameters = &context.parameters;
        let names: Vec<Ident> = context.names.iter().copied().cloned().collect();
        let target = Target {
            generics: self.signature.generics.clone(),
            types: self.signature.types.clone(),
            parameters: quote!(#focus: &#focus_type, #parameters),
            arguments: [std::slice::from_ref(&focus), &names[..]].concat(),
            input: quote!(#focus),
            input_type: focus_type.clone(),
            node: quote!(::core::primitive::usize),
            error: self.error.clone(),
            is_labelled: true,
            shares_code,
            holds: Box::new(move |node, subpattern| quote!(#focus.holds(#node, #subpattern))),
        };
        let rules = RuleTarget {
            generics: target.generics.clone(),
            types: target.types.clone(),
            parameters: parameters.clone(),
            arguments: names,
            capture,
            bindings: focus_type,
            error: self.error.clone(),
            graph: None,
        };
        (target, rules)
    }

    fn fire(&self, compiled: Option<&SliceMatcher>) -> TokenStream {
        let no_checks = Checks::default();
        let plans = compiled.map_or(&[][..], |compiled| &compiled.plans);
        let codes = self.rule_codes(plans);
        let needs_code = |plan: &Plan| !self.fires_as_it_is(plan, &codes);
        let has_table = plans.iter().filter(|plan| needs_code(plan)).count() > DIRECT_CALLS;
        let (target, rule_target) = self.targets(has_table);
        let output = self.fired_type();
        let [focus, candidate, root] = ["focus", "candidate", "root"].map(local);
        let (ok, some) = (quote!(::core::result::Result::Ok), quote!(::core::option::Option::Some));
        let fire = |firing: &Firing| {
            let code = &codes[firing.rule.index()];
            let call =
                code.has_code().then(|| code.call(firing, &rule_target, &target.input, &focus));
            let slots = self.filled_slots(firing, &focus);
            match call {
                Some(call) if self.item.has_arms => call,
                Some(call) => quote!(__rte::then(#call, #slots)),
                None => quote!(#ok(#some(#slots))),
            }
        };
        let mut writer = Writer::new(
            self.emitter,
            compiled.map_or(&no_checks, |compiled| &compiled.checks),
            &target,
        );
        let mut functions = Vec::new();
        for (index, plan) in plans.iter().enumerate().filter(|(_, plan)| needs_code(plan)) {
            let name = format_ident!("__rte_candidate_{index}");
            writer.function(&name, plan, &output, &fire);
            let types = &target.types;
            functions.push((index, quote!(#name::<#types>)));
        }
        let checks = (!functions.is_empty()).then(|| writer.finish());
        let rules = codes
            .iter()
            .filter(|code| compiled.is_some() && code.has_code())
            .map(|code| self.emitter.rule_function(code, &rule_target));

        let Target { generics, parameters, arguments, error, .. } = &target;
        let nothing = (0..self.slots).map(|_| quote!(::core::option::Option::None));
        let otherwise = if self.item.has_arms {
            quote!(#ok(::core::option::Option::None))
        } else {
            quote!(#ok(#some([#(#nothing),*])))
        };
        let arguments: Vec<&Ident> = arguments.iter().chain([&root]).collect();
        let call = dispatch(&candidate, &functions, &arguments, &otherwise, DIRECT_CALLS);
        let private = &self.emitter.private;
        quote! {
            #[allow(unused_imports)]
            use #private::check as __rte;
            #checks #(#rules)*

            #[cfg_attr(not(debug_assertions), inline(always))]
            #[allow(unused, clippy::all, clippy::pedantic)]
            fn __rte_fire<#generics>(#candidate: ::core::primitive::usize, #parameters) -> ::core::result::Result<::core::option::Option<#output>, #error> {
                let #root = #focus.root;
                #call
            }
        }
    }

    /// Whether the candidate with this plan needs no code.
    fn fires_as_it_is(&self, plan: &Plan, codes: &[RuleCode<'_>]) -> bool {
        matches!(plan, Plan::Fire(firing) if !codes[firing.rule.index()].has_code() && self.slotted(codes[firing.rule.index()].rule).next().is_none())
    }
}
