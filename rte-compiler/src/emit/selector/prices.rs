//! The functions that run a rule's guard and compute its cost, while the tree is labelled.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::names::{Places, mentioned};
use super::{Parts, Rule};
use crate::emit::dispatch::dispatch;
use crate::emit::{local, number};
use crate::front::syntax::ast::Cost;
use crate::front::syntax::let_bindings;

/// The most prices that are called directly. A guard that is inlined knows how the nodes are linked.
const DIRECT_PRICES: usize = 64;

/// Runs `body` if all `conditions` hold. It sees what their `let`s bind.
pub fn when(conditions: &[TokenStream], body: TokenStream) -> TokenStream {
    conditions.iter().rev().fold(body, |body, condition| match let_bindings(condition) {
        Some(_) => quote!(#[allow(irrefutable_let_patterns)] if #condition { #body }),
        // A guard may have a struct literal where an `if` may not.
        None => quote!(match () { () if #condition => { #body } () => {} }),
    })
}

impl Parts<'_> {
    /// The generic parameters of a price's function, with `more` of them, and all that follows.
    fn price_signature(&self, more: &TokenStream, first: &TokenStream) -> TokenStream {
        let Self { support, signature, shared, .. } = self;
        let (generics, parameters) = (&signature.generics, &shared.parameters);
        let [fit, input] = ["fit", "input"].map(local);
        let [input_type, layout] = self.input_types();
        quote!(<#generics #more>(#first #fit: &#support::Fit<'_, #layout>, #input: #input_type, #parameters) -> #support::Price)
    }

    /// `__rte_price`, which prices any production whose rule has a guard or a computed cost.
    pub(super) fn prices(&self) -> TokenStream {
        let types = &self.signature.types;
        let is_conditional = |rule: &&Rule<'_>| rule.tile.rule.guarded || rule.tile.cost.is_none();
        let functions = self.rules.iter().filter(is_conditional).map(|rule| self.price(rule));
        let conditional = self.productions.iter().enumerate().filter(|(_, it)| it.is_conditional());
        let paths: Vec<_> = conditional
            .filter_map(|(index, production)| {
                let (name, case) =
                    (format_ident!("__rte_price_{}", production.tile?), number(production.case));
                Some((index, quote!(#name::<#types #case>)))
            })
            .collect();
        let [production, fit, input] = ["production", "fit", "input"].map(local);
        let signature =
            self.price_signature(&quote!(), &quote!(#production: ::core::primitive::usize,));
        let arguments: Vec<_> =
            [&fit, &input].into_iter().chain(self.shared.names.iter().copied()).collect();
        let runtime = &self.emitter.runtime;
        let otherwise = quote!(::core::result::Result::Err(#runtime::ErrorKind::Inconsistent));
        let body = dispatch(&production, &paths, &arguments, &otherwise, DIRECT_PRICES);
        quote! {
            #(#functions)*
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn __rte_price #signature { #body }
        }
    }

    fn price(&self, rule: &Rule<'_>) -> TokenStream {
        let support = &self.support;
        let [fit, input, subject, root] = ["fit", "input", "subject", "root"].map(local);
        let refuse = quote!(::core::result::Result::Ok(::core::option::Option::None));
        let fields = mentioned(rule, rule.conditions());
        let compared = rule.tile.rule.equalities.iter().flat_map(|equality| &equality.captures);
        let captures = fields.clone().flat_map(|field| &field.captures).chain(compared);
        let (places, find) = Places::of(rule, &captures.copied().collect::<Vec<_>>());
        let mut names =
            self.names(&places, quote!(return #refuse), quote!(.map_err(|error| error.kind())?));
        let equalities = names.equalities(rule);
        let bindings: Vec<_> = fields.map(|field| names.bind(field)).collect();
        let tokens = names.tokens();
        let cost = match &rule.written.cost {
            Cost::Constant(cost) => quote!(#cost),
            Cost::Computed(code) => code.tokens.clone(),
        };
        let priced = quote!(#support::computed_cost(#cost));
        let body = match &rule.written.guard {
            Some(guard) => {
                let guarded = when(&guard.conditions, quote!(return #priced;));
                // What a `let` binds may be for the action alone, which warns if it is unused.
                let is_rerun = !self.guard_to_rerun(rule).is_empty();
                let allow = is_rerun.then(|| quote!(#[allow(unused_variables)]));
                quote!(#allow { #guarded } #refuse)
            }
            None => priced,
        };
        let name = format_ident!("__rte_price_{}", rule.index);
        let signature =
            self.price_signature(&quote!(const __RTE_CASE: ::core::primitive::usize), &quote!());
        let allows = rule.allows();
        quote! {
            #[inline]
            #allows
            fn #name #signature {
                let #subject = #support::Subject { input: #input, links: #fit.links };
                let #root = #fit.root;
                #find
                #tokens
                #(if !#equalities { return #refuse; })*
                #(#bindings)*
                #body
            }
        }
    }
}
