//! The guards, costs and actions of a selector's tiles.
//!
//! Each is a function of its own, called through a pointer, so that no frame grows with the rules.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::Parts;
use crate::emit::dispatch::dispatch;
use crate::emit::{local, number};
use crate::front::resolve::{CaptureId, CaptureKind, Count, Field, Selector, Tile};
use crate::front::syntax::ast::{self, Code, Cost};

/// One rule, as written and as resolved.
pub struct Rule<'a> {
    pub index: usize,
    pub nonterminal: &'a ast::Nonterminal,
    pub written: &'a ast::Production,
    pub tile: &'a Tile,
}

impl Rule<'_> {
    pub fn all<'a>(written: &'a ast::Selector, item: &'a Selector) -> Vec<Rule<'a>> {
        let nonterminals = written.body.nonterminals.iter();
        let productions = nonterminals
            .flat_map(|nonterminal| nonterminal.rules.iter().map(move |rule| (nonterminal, rule)));
        let rules = productions.zip(&item.tiles).enumerate();
        rules
            .map(|(index, ((nonterminal, written), tile))| Rule {
                index,
                nonterminal,
                written,
                tile,
            })
            .collect()
    }

    /// Its guard and its computed cost.
    pub fn conditions(&self) -> impl Iterator<Item = &Code> {
        let cost = if let Cost::Computed(code) = &self.written.cost { Some(code) } else { None };
        self.written.guard.iter().chain(cost)
    }

    fn allows(&self) -> TokenStream {
        let (outer, own) = (&self.nonterminal.common.rust_allows, &self.written.common.rust_allows);
        quote!(#outer #own)
    }
}

/// The variant of `__RteValue` that holds the value of a nonterminal.
pub fn value_variant(nonterminal: usize) -> Ident {
    format_ident!("Nonterminal{nonterminal}")
}

impl Parts<'_> {
    /// `__rte_price`, which evaluates the guard and the cost of any of `rules`.
    pub(super) fn prices(&self, rules: &[Rule<'_>]) -> TokenStream {
        let (private, ty, generics) =
            (&self.emitter.private, &self.emitter.token.ty, &self.signature.generics);
        let (bound, parameters) = (local("bound"), &self.shared.parameters);
        let signature =
            quote!(<#generics>(#bound: &#private::Bound<'_, #ty>, #parameters) -> #private::Price);
        let refuse = quote!(return ::core::result::Result::Ok(::core::option::Option::None));
        let function = |rule: &Rule<'_>| {
            let bindings =
                |code: &Code| self.emitter.bindings(&rule.tile.rule.fields, code, &bound, &refuse);
            let guard = rule.written.guard.iter().map(|guard| {
                let (bindings, condition) = (bindings(guard), &guard.tokens);
                quote!({ #bindings match () { () if #condition => {} () => #refuse } })
            });
            let cost = match &rule.written.cost {
                Cost::Constant(cost) => quote!(#private::computed_cost(#cost)),
                Cost::Computed(code) => {
                    let (bindings, cost) = (bindings(code), &code.tokens);
                    quote!(#bindings #private::computed_cost(#cost))
                }
            };
            let (name, allows) = (format_ident!("__rte_price_{}", rule.index), rule.allows());
            ((rule.index, name.clone()), quote!(#allows fn #name #signature { #(#guard)* #cost }))
        };
        let (names, functions): (Vec<_>, Vec<_>) =
            rules.iter().filter(|rule| rule.conditions().next().is_some()).map(function).unzip();
        let (rule, call) = (local("rule"), dispatch(&names, &bound, &self.shared.names, &refuse));
        quote! {
            #(#functions)*
            #[inline]
            fn __rte_price<#generics>(#rule: ::core::primitive::usize, #bound: &#private::Bound<'_, #ty>, #parameters) -> #private::Price {
                #call
            }
        }
    }

    /// `__rte_act`, which runs the action of any of `rules`.
    pub(super) fn actions(&self, rules: &[Rule<'_>], is_walked: &[bool]) -> TokenStream {
        let (private, ty, generics) =
            (&self.emitter.private, &self.emitter.token.ty, &self.signature.generics);
        let (operands, value, parameters) =
            (local("operands"), local("value"), &self.context.parameters);
        let (input, values, error) = (&self.signature.input, self.value_type(), &self.error);
        let signature =
            quote!(#operands: &#private::TileOperands<'_, #input, #ty, #values>, #parameters);
        let result = quote!(::core::result::Result<(), #error>);
        let fail = quote!(return ::core::result::Result::Err(#private::unfit_tables::<#error>()));
        let function = |(rule, is_walked): (&Rule<'_>, &bool)| {
            let (action, fields) =
                (rule.written.action.as_ref()?, rule.tile.rule.fields.iter().enumerate());
            let used = fields.filter(|(_, field)| action.mentions(&field.name));
            let bindings = used
                .map(|(at, field)| self.operand(field, (!is_walked).then_some(at), action, &fail));
            let (name, allows) = (format_ident!("__rte_action_{}", rule.index), rule.allows());
            let (variant, own, action) = (
                value_variant(rule.tile.nonterminal),
                &self.signature.values[rule.tile.nonterminal],
                &action.tokens,
            );
            let function = quote! {
                #allows
                fn #name<#generics>(#signature) -> #result {
                    #(#bindings)*
                    #[allow(unused_variables, clippy::diverging_sub_expression)]
                    let #value: #own = #action;
                    #[allow(unreachable_code)]
                    ::core::result::Result::Ok(#operands.give(__RteValue::#variant(#value)))
                }
            };
            Some(((rule.index, name), function))
        };
        let (names, functions): (Vec<_>, Vec<_>) =
            rules.iter().zip(is_walked).filter_map(function).unzip();
        let (rule, call) = (local("rule"), dispatch(&names, &operands, &self.context.names, &fail));
        quote! {
            #(#functions)*
            #[inline(always)]
            fn __rte_act<#generics>(#rule: ::core::primitive::usize, #signature) -> #result {
                #call
            }
        }
    }

    /// The `let` of one name for an action. `place` is its index, unless the tile is walked.
    fn operand(
        &self,
        field: &Field,
        place: Option<usize>,
        action: &Code,
        fail: &TokenStream,
    ) -> TokenStream {
        let (operands, bound, place) = (local("operands"), local("bound"), place.map(number));
        let nonterminal =
            |capture: &CaptureId| match self.emitter.resolved.captures[capture.index()].kind {
                CaptureKind::Operand(nonterminal) => Some(nonterminal),
                _ => None,
            };
        let mut nonterminals: Vec<usize> = field.captures.iter().filter_map(nonterminal).collect();
        if nonterminals.is_empty() {
            let nodes = place.map_or(quote!(#operands), |place| quote!(#operands.placed(#place)));
            let binding = self.emitter.bindings(std::slice::from_ref(field), action, &bound, fail);
            return quote!(let #bound = #nodes; #binding);
        }
        nonterminals.dedup();
        let name = self.emitter.field_ident(field);
        let variants = nonterminals.into_iter().map(value_variant);
        let pattern = quote_spanned!(name.span()=> #(__RteValue::#variants(#name))|*);
        let unwrap = quote!(|#bound| match #bound {
            #pattern => ::core::option::Option::Some(#name),
            #[allow(unreachable_patterns)]
            _ => ::core::option::Option::None,
        });
        let captures = field.captures.iter().map(|capture| number(capture.index()));
        let all = quote!(#operands.values(&[#(#captures),*]));
        let first = place.map_or(
            quote!(::core::iter::Iterator::next(&mut #all)),
            |place| quote!(#operands.value(#place)),
        );
        let statement = match field.count {
            Count::One => {
                quote!(let ::core::option::Option::Some(#pattern) = #first else { #fail };)
            }
            Count::Optional => quote!(let #name = #first.and_then(#unwrap);),
            Count::Many => quote!(let #name = ::core::iter::Iterator::filter_map(#all, #unwrap);),
        };
        // A value is the action's own, to change as it likes.
        quote!(#statement #[allow(unused_variables, unused_mut)] let mut #name = #name;)
    }
}
