//! A grammar's type and its calls.

mod actions;
mod tables;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::signature::Signature;
use super::{Emitter, attributes, diagnostics, local, plain_derives};
use crate::diagnostic::Report;
use crate::front::resolve::Grammar;
use crate::front::syntax::ast;
use crate::items::grammar::{CompiledGrammar, Engine};

/// The parts of one grammar's expansion.
struct Parts<'a> {
    emitter: &'a Emitter<'a>,
    written: &'a ast::Grammar,
    item: &'a Grammar,
    signature: Signature,
    error: TokenStream,
    tokens: Ident,
}

/// The bodies of `is_match` and `parse`.
type Bodies = (TokenStream, TokenStream);

/// The bodies of calls that no program which compiles can make.
fn never() -> Bodies {
    (quote!(::core::unreachable!()), quote!(::core::unreachable!()))
}

impl Emitter<'_> {
    /// Without `compiled` it is a stub.
    pub(super) fn grammar(
        &self,
        written: &ast::Grammar,
        item: &Grammar,
        compiled: Option<&CompiledGrammar>,
    ) -> TokenStream {
        let ast::Header { name, visibility, common, .. } = &written.header;
        if self.module.is_redefinition(name) {
            return quote!();
        }
        let (runtime, signature) = (&self.runtime, self.signature(&written.body));
        let error = signature.error.clone().unwrap_or(quote!(#runtime::ParseError));
        let tokens = Ident::new("tokens", Span::mixed_site());
        let parts = Parts { emitter: self, written, item, signature, error, tokens };
        let scope = self
            .scope(common, compiled.map_or_else(|| parts.stub(), |compiled| parts.items(compiled)));
        let (attributes, derives, name) =
            (attributes(common, "A grammar."), plain_derives(), &name.ident);
        quote!(#attributes #derives #visibility struct #name; #scope)
    }
}

impl Parts<'_> {
    fn items(&self, compiled: &CompiledGrammar) -> TokenStream {
        let Self { emitter, tokens, error, .. } = self;
        let (private, ty, generics) =
            (&emitter.private, &emitter.token.ty, &emitter.token.generics);
        let (name, token, actions) =
            (&self.written.header.name.ident, local("token"), self.actions(compiled));
        let code = emitter.code(&compiled.codes, &token);
        let engine = match &compiled.engine {
            Engine::Predictive(predictive) => {
                let bodies = |capacity: TokenStream, grows: bool| {
                    let parse = quote!(#private::predictive::parse::<_, _, #error, #capacity>);
                    let is_match = quote!(#private::predictive::is_match::<_, #capacity>(Self, #tokens, #grows));
                    (is_match, self.parse(&parse, &quote!(Self, #tokens, #grows)))
                };
                let tables = self.predictive_tables(predictive, &compiled.terminals);
                let (calls, fixed) = (
                    self.calls(bodies(quote!({ #private::predictive::CAPACITY }), true)),
                    self.fixed_calls(bodies(quote!(__RTE_N), false), &quote!()),
                );
                quote!(#tables #calls #fixed)
            }
            Engine::General(general, needs_alloc) => {
                let (tables, arguments) = (
                    self.general_tables(general, &compiled.terminals),
                    quote!(&__RTE_TABLES, Self, #tokens),
                );
                let parse =
                    self.parse(&quote!(#private::general::parse::<_, _, #error>), &arguments);
                let calls = self.calls((quote!(#private::general::is_match(#arguments)), parse));
                let report = Report { diagnostics: vec![needs_alloc.clone()] };
                let (errors, stub) = (diagnostics::reported(&report, emitter.sources), self.stub());
                let refused = quote!(where for<'predictive> Self: #private::FitsFixedStack);
                let fixed = self.fixed_calls(never(), &refused);
                quote! {
                    #private::with_alloc! { #tables #calls #[allow(unused_variables)] #fixed }
                    #private::without_alloc! { #errors #stub }
                }
            }
        };
        quote! {
            #[allow(unused_variables)]
            impl<#generics> #private::Classifies<#ty> for #name {
                #[inline(always)]
                fn code(self, #token: &#ty) -> ::core::primitive::usize { #code }
            }
            #actions
            #engine
        }
    }

    fn stub(&self) -> TokenStream {
        let (calls, fixed) = (self.calls(never()), self.fixed_calls(never(), &quote!()));
        quote!(#[allow(unused_variables)] #calls #[allow(unused_variables)] #fixed)
    }

    /// What comes after the name of `is_match` and of `parse`, with `more` generic parameters.
    fn signatures(&self, more: &TokenStream) -> (TokenStream, TokenStream) {
        let Self {
            emitter,
            tokens,
            error,
            signature: Signature { input, generics, parameters, values, .. },
            ..
        } = self;
        let (runtime, ty, of_token) =
            (&emitter.runtime, &emitter.token.ty, &emitter.token.generics);
        let (result, goal) =
            (quote!(::core::result::Result), values.first().cloned().unwrap_or(quote!(())));
        (
            quote!(<#of_token #more>(#tokens: &[#ty]) -> #result<::core::primitive::bool, #runtime::Error>),
            quote!(<#generics #more>(#tokens: &#input [#ty], #parameters) -> #result<#goal, #error>),
        )
    }

    fn calls(&self, (recognises, parses): Bodies) -> TokenStream {
        let (name, (is_match, parse)) =
            (&self.written.header.name.ident, self.signatures(&quote!()));
        quote! {
            impl #name {
                /// Whether `tokens` are a sentence. No action runs.
                ///
                /// # Errors
                ///
                /// If a token is not in the alphabet, or a fixed stack is too small.
                pub fn is_match #is_match { #recognises }

                /// Runs the actions of the parse of `tokens`, operands first, and returns the
                /// goal's value.
                ///
                /// # Errors
                ///
                /// Unless `tokens` are a sentence, or if an action fails.
                pub fn parse #parse { #parses }
            }
        }
    }

    fn fixed_calls(&self, (recognises, parses): Bodies, bounds: &TokenStream) -> TokenStream {
        let name = &self.written.header.name.ident;
        let (is_match, parse) = self.signatures(&quote!(const __RTE_N: ::core::primitive::usize));
        quote! {
            impl #name {
                /// [`is_match`](Self::is_match) on a stack of so many entries. It never allocates.
                ///
                /// # Errors
                ///
                /// If a token is not in the alphabet, or the stack is too small.
                pub fn is_match_fixed #is_match #bounds { #recognises }

                /// [`parse`](Self::parse) on stacks of so many entries. It never allocates.
                ///
                /// # Errors
                ///
                /// Unless `tokens` are a sentence, if an action fails, or if a stack is too small.
                pub fn parse_fixed #parse #bounds { #parses }
            }
        }
    }
}
