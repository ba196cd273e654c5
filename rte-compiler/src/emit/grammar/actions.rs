//! The actions of a grammar. Each is a function of its own, so that no debug frame grows with the
//! rules. Nonterminals whose types are written alike share a variant of `__RteValue`.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Parts;
use crate::emit::dispatch::dispatch;
use crate::emit::signature::Signature;
use crate::emit::{local, number};
use crate::front::resolve::{CaptureId, CaptureKind, Field};
use crate::items::grammar::CompiledGrammar;

fn function(rule: usize) -> Ident {
    format_ident!("__rte_action_{rule}")
}

impl Parts<'_> {
    /// The variant that holds the value of `nonterminal`.
    fn variant(&self, nonterminal: usize) -> TokenStream {
        let variant = format_ident!("__RteOf{}", self.item.value_types[nonterminal]);
        quote!(__RteValue::#variant)
    }

    /// The enum of the values, and a function for each rule.
    pub(super) fn actions(&self, compiled: &CompiledGrammar) -> TokenStream {
        let Self {
            emitter,
            error,
            signature: Signature { input, generics, parameters, values, .. },
            ..
        } = self;
        let (private, ty, operands, value) =
            (&emitter.private, &emitter.token.ty, local("operands"), local("value"));
        let distinct = (0..values.len()).filter(|at| self.item.value_types[*at] == *at);
        let (variants, types): (Vec<Ident>, Vec<_>) =
            distinct.map(|at| (format_ident!("__RteOf{at}"), &values[at])).unzip();
        let written = self
            .written
            .body
            .nonterminals
            .iter()
            .flat_map(|owner| owner.rules.iter().map(move |rule| (owner, rule)));
        let otherwise =
            quote!(return ::core::result::Result::Err(#private::inconsistent::<#error>()));
        let functions = written.zip(&self.item.body.tiles).enumerate().map(|(rule, ((owner, written), tile))| {
            let bindings = (tile.rule.fields.iter())
                .map(|field| emitter.binding(field, &self.bound_to(field, rule, compiled, &operands), &otherwise));
            let action = written.action.as_ref().map_or(quote!(()), |code| code.tokens.clone());
            let (function, result, variant) = (function(rule), &values[tile.nonterminal], self.variant(tile.nonterminal));
            let (outer_allows, allows) = (&owner.common.rust_allows, &written.common.rust_allows);
            quote! {
                #[inline]
                #outer_allows
                #allows
                fn #function<#generics>(
                    #[allow(unused_variables)] #operands: #private::Operands<'_, #input, #ty, __RteValues<#generics>>,
                    #parameters
                ) -> ::core::result::Result<__RteValues<#generics>, #error> {
                    #(#bindings)*
                    #[allow(unused_variables, clippy::diverging_sub_expression)]
                    let #value: #result = #action;
                    #[allow(unreachable_code)]
                    ::core::result::Result::Ok(#variant(#value))
                }
            }
        });
        quote! {
            enum __RteValue<#(#variants),*> { #(#variants(#variants)),* }
            #[allow(unused_lifetimes)]
            type __RteValues<#generics> = __RteValue<#(#types),*>;
            #(#functions)*
        }
    }

    /// A call of the runtime's `parse` with these `arguments` and the actions.
    pub(super) fn parse(&self, parse: &TokenStream, arguments: &TokenStream) -> TokenStream {
        let (private, error) = (&self.emitter.private, &self.error);
        let context: Vec<&Ident> =
            self.written.body.context.iter().map(|it| &it.name.ident).collect();
        let [rule, operands, parsed, value] = ["rule", "operands", "parsed", "value"].map(local);
        let functions: Vec<_> =
            (0..self.item.body.tiles.len()).map(|at| (at, function(at))).collect();
        let fail = quote!(return ::core::result::Result::Err(#private::inconsistent::<#error>()));
        let call = dispatch(&functions, &operands, &context, &fail);
        let (goal, result, generics) =
            (self.variant(0), quote!(::core::result::Result), &self.signature.generics);
        quote! {
            let #parsed: #result<__RteValues<#generics>, #error> = #parse(#arguments, #[inline(always)] |#rule, #operands| {
                #call
            });
            match #parsed? {
                #goal(#value) => #result::Ok(#value),
                #[allow(unreachable_patterns)]
                _ => #result::Err(#private::inconsistent::<#error>()),
            }
        }
    }

    /// An iterator over what `field` of `rule` is bound to.
    fn bound_to(
        &self,
        field: &Field,
        rule: usize,
        compiled: &CompiledGrammar,
        operands: &Ident,
    ) -> TokenStream {
        let (iterator, option) = (quote!(::core::iter::Iterator), quote!(::core::option::Option));
        let kind = |capture: &CaptureId| self.emitter.resolved.captures[capture.index()].kind;
        let slots = |by_place: TokenStream, by_label: TokenStream| {
            let Some(places) = &compiled.operands.places[rule] else {
                let captures = field.captures.iter().map(|capture| number(capture.index()));
                return quote!(#operands.#by_label(&[#(#captures),*]));
            };
            let own: Vec<_> = (0..places.len())
                .filter(|at| field.captures.contains(&places[*at]))
                .map(number)
                .collect();
            match &own[..] {
                [only] => quote!(::core::iter::IntoIterator::into_iter(#operands.#by_place(#only))),
                _ => {
                    quote!(#iterator::flatten(::core::iter::IntoIterator::into_iter([#(#operands.#by_place(#own)),*])))
                }
            }
        };
        let (runs, run, value) = (slots(quote!(run), quote!(runs)), local("run"), local("value"));
        match kind(&field.captures[0]) {
            CaptureKind::Operand(_) => {
                let variants = field.captures.iter().filter_map(|capture| match kind(capture) {
                    CaptureKind::Operand(nonterminal) => Some(self.variant(nonterminal)),
                    _ => None,
                });
                let values = slots(quote!(value), quote!(values));
                quote!(#iterator::filter_map(#values, |#value| {
                    #[allow(unreachable_patterns)]
                    match #value { #(#variants(#value))|* => #option::Some(#value), _ => #option::None }
                }))
            }
            CaptureKind::Node if compiled.operands.runs[rule].contains(&field.captures[0]) => {
                quote!(#iterator::map(#runs, |(_, #run)| #run))
            }
            CaptureKind::Node => quote!(#iterator::filter_map(#runs, |(_, #run)| #run.first())),
            CaptureKind::Payload(..) => self.emitter.payloads(field, &runs, &quote!(first()?)),
        }
    }
}
