//! The actions of a grammar. Each is a function of its own, so that no debug frame grows with the
//! rules, and so that its `?` and `return` leave only the action.
//!
//! An action gets the parser's stack of captures, and then an `Option` for each local variable of
//! its rule. Tokens come as a label and a slice, whether they are a run, one token or its payload.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Parts;
use crate::emit::signature::Signature;
use crate::emit::{local, number};
use crate::front::resolve::{CaptureId, CaptureKind, Field, RuleId};
use crate::items::grammar::descent::Variables;
use crate::items::grammar::{CompiledGrammar, Engine};

pub(super) fn action_name(rule: RuleId) -> Ident {
    format_ident!("__rte_action_{}", rule.index())
}

pub(super) fn variable(index: usize) -> Ident {
    local(&format!("variable_{index}"))
}

impl Parts<'_> {
    /// The variant of `__RteValue` for `nonterminal`. Those whose types are written alike share one.
    pub(super) fn variant(&self, nonterminal: usize) -> TokenStream {
        let variant = format_ident!("__RteOf{}", self.item.value_types[nonterminal]);
        quote!(__RteValue::#variant)
    }

    fn kind(&self, capture: CaptureId) -> CaptureKind {
        self.emitter.resolved.captures[capture.index()].kind
    }

    /// The types of the local variables of `rule`.
    pub(super) fn variable_types(&self, rule: RuleId, variables: &Variables) -> Vec<TokenStream> {
        let Signature { input, values, .. } = &self.signature;
        let token = &self.emitter.token.ty;
        let fields = &self.item.rules[rule.index()].rule.fields;
        let types =
            variables.fields.iter().map(|field| match self.kind(fields[*field].captures[0]) {
                CaptureKind::Operand(nonterminal) => values[nonterminal].clone(),
                _ => quote!((::core::primitive::u32, &#input [#token])),
            });
        types.map(|ty| quote!(::core::option::Option<#ty>)).collect()
    }

    /// The enum of the values, and a function for each rule.
    pub(super) fn actions(&self, compiled: &CompiledGrammar) -> TokenStream {
        let Signature { generics, phantom, values, .. } = &self.signature;
        let distinct = (0..values.len()).filter(|at| self.item.value_types[*at] == *at);
        let (variants, types): (Vec<Ident>, Vec<_>) =
            distinct.map(|at| (format_ident!("__RteOf{at}"), &values[at])).unzip();
        let owners = self.written.body.nonterminals.iter();
        let written = owners.flat_map(|owner| owner.rules.iter().map(move |rule| (owner, rule)));
        let functions = written.enumerate().map(|(rule, (owner, written))| {
            let code = written.action.as_ref().map_or(quote!(()), |code| code.tokens.clone());
            let function = self.action(RuleId::new(rule), &code, compiled);
            let outer_allows = &owner.common.rust_allows;
            let allows = &written.common.rust_allows;
            quote!(#outer_allows #allows #function)
        });
        quote! {
            enum __RteValue<__RteP, #(#variants),*> {
                __RteNever(::core::convert::Infallible, __RteP),
                #(#variants(#variants)),*
            }
            #[allow(type_alias_bounds)]
            type __RteValues<#generics> = __RteValue<#phantom, #(#types),*>;
            #(#functions)*
        }
    }

    fn action(&self, rule: RuleId, code: &TokenStream, compiled: &CompiledGrammar) -> TokenStream {
        let Self { emitter, support, error, .. } = self;
        let Signature { input, generics, arguments, parameters, values, .. } = &self.signature;
        let own = &self.item.rules[rule.index()];
        let [captures, value] = ["captures", "value"].map(local);
        let variables = match &compiled.engine {
            Engine::Descent(descent) => Some(&descent.variables[rule.index()]),
            Engine::General { .. } => None,
        };
        let token = &emitter.token.ty;
        let mut stack = quote!(#support::Captures<'_, #input, #token, __RteValues<#arguments>>);
        if variables.is_some_and(|variables| !variables.uses_stack) {
            // It still tells rustc how the lifetimes are related.
            stack = quote!(::core::marker::PhantomData<#stack>);
        }
        let types = variables.map_or(Vec::new(), |variables| self.variable_types(rule, variables));
        let names = (0..types.len()).map(variable);
        let otherwise =
            quote!(return ::core::result::Result::Err(#support::inconsistent::<#error>()));
        let bindings = own.rule.fields.iter().enumerate().map(|(index, field)| {
            let variable = variables.and_then(|variables| variables.of_field(index)).map(variable);
            let is_run = compiled.runs[rule.index()].contains(&field.captures[0]);
            emitter.binding(field, &self.bound_to(field, variable, is_run), &otherwise)
        });
        let own_type = &values[own.nonterminal];
        // The general engine calls all actions through one type of pointer.
        let (output, returned) = match variables {
            Some(_) => (own_type.clone(), quote!(#value)),
            None => {
                let variant = self.variant(own.nonterminal);
                (quote!(__RteValues<#arguments>), quote!(#variant(#value)))
            }
        };
        let name = action_name(rule);
        quote! {
            #[inline]
            #[allow(clippy::too_many_arguments)]
            fn #name<#generics>(
                #[allow(unused_variables)] #captures: #stack,
                #(#names: #types,)*
                #parameters
            ) -> ::core::result::Result<#output, #error> {
                #(#bindings)*
                #[allow(unused_variables, clippy::diverging_sub_expression)]
                let #value: #own_type = #code;
                #[allow(unreachable_code)]
                ::core::result::Result::Ok(#returned)
            }
        }
    }

    /// An iterator over what `field` is bound to, from its `variable` or else from the stack.
    fn bound_to(&self, field: &Field, variable: Option<Ident>, is_run: bool) -> TokenStream {
        let iterator = quote!(::core::iter::Iterator);
        let option = quote!(::core::option::Option);
        let [captures, run, value] = ["captures", "run", "value"].map(local);
        let labels = field.captures.iter().map(|capture| number(capture.index()));
        let labels = quote!(&[#(#labels),*]);
        let own = variable.map(|variable| quote!(::core::iter::IntoIterator::into_iter(#variable)));
        let runs = own.clone().unwrap_or(quote!(#captures.runs(#labels)));
        match self.kind(field.captures[0]) {
            CaptureKind::Operand(_) => own.unwrap_or_else(|| {
                let variants = field.captures.iter().filter_map(|capture| match self.kind(*capture) {
                    CaptureKind::Operand(nonterminal) => Some(self.variant(nonterminal)),
                    _ => None,
                });
                quote!(#iterator::filter_map(#captures.values(#labels), |#value| {
                    #[allow(unreachable_patterns)]
                    match #value { #(#variants(#value))|* => #option::Some(#value), _ => #option::None }
                }))
            }),
            CaptureKind::Node if is_run => quote!(#iterator::map(#runs, |(_, #run)| #run)),
            CaptureKind::Node => quote!(#iterator::filter_map(#runs, |(_, #run)| #run.first())),
            CaptureKind::Payload(..) => self.emitter.payloads(field, &runs, &quote!(first()?)),
        }
    }
}
