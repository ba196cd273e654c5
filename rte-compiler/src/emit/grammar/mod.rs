//! A grammar's type and its calls. `descent` or `general` gives their bodies, and `actions` the
//! user's code.

mod actions;
mod descent;
mod general;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::signature::Signature;
use super::{Emitter, attributes, diagnostics, local, number, plain_derives};
use crate::diagnostic::Report;
use crate::emit::public_calls::{argument, public_calls};
use crate::front::resolve::Grammar;
use crate::front::syntax::ast;
use crate::items::grammar::{CompiledGrammar, Engine, ExpectedSets};

/// The parts of one grammar's expansion.
struct Parts<'a> {
    emitter: &'a Emitter<'a>,
    written: &'a ast::Grammar,
    item: &'a Grammar,
    signature: Signature,
    /// The path of the runtime's module for grammars.
    support: TokenStream,
    error: TokenStream,
    tokens: Ident,
    /// The names of the user's parameters.
    context: Vec<&'a Ident>,
}

/// The bodies of two calls.
struct Bodies {
    is_match: TokenStream,
    parse: TokenStream,
}

impl Bodies {
    /// For calls that no program which compiles can make.
    fn never() -> Self {
        Self { is_match: quote!(::core::unreachable!()), parse: quote!(::core::unreachable!()) }
    }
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
        let Self { runtime, private, .. } = self;
        let signature = self.signature(&written.header, &written.body);
        let parts = Parts {
            emitter: self,
            written,
            item,
            support: quote!(#private::grammar),
            error: signature.error.clone().unwrap_or(quote!(#runtime::ParseError)),
            signature,
            tokens: argument("tokens"),
            context: written.body.context.iter().map(|parameter| &parameter.name.ident).collect(),
        };
        let scope = self
            .scope(common, compiled.map_or_else(|| parts.stub(), |compiled| parts.items(compiled)));
        let attributes = attributes(common, "A grammar.");
        let derives = plain_derives();
        let name = &name.ident;
        quote!(#attributes #derives #visibility struct #name; #scope)
    }
}

impl Parts<'_> {
    fn items(&self, compiled: &CompiledGrammar) -> TokenStream {
        let Self { emitter, support, .. } = self;
        let Emitter { runtime, private, .. } = emitter;
        let mut expected = compiled.expected.clone();
        let engine = match &compiled.engine {
            Engine::Descent(plan) => {
                let functions = self.descent(plan, &compiled.terminals, &mut expected);
                let calls = self.calls(self.descent_bodies(&quote!(#runtime::Auto)));
                let fixed = self.descent_bodies(&quote!(#runtime::Fixed<__RTE_N>));
                let fixed = self.fixed_calls(fixed, &quote!());
                quote!(#functions #calls #fixed)
            }
            Engine::General { tables, reason } => {
                let tables = self.general_tables(tables);
                let calls = self.calls(self.general_bodies());
                let refused =
                    quote!(where for<'__rte_fixed> Self: #support::descent::FitsFixedStack);
                let fixed = self.fixed_calls(Bodies::never(), &refused);
                let report = Report { diagnostics: vec![reason.clone()] };
                let errors = diagnostics::reported(&report, emitter.sources);
                let stub = self.stub();
                quote! {
                    #private::with_alloc! { #tables #calls #[allow(unused_variables)] #fixed }
                    #private::without_alloc! { #errors #stub }
                }
            }
        };
        let lexicon = self.lexicon(compiled, &expected);
        let actions = self.actions(compiled);
        quote!(#lexicon #actions #engine)
    }

    /// The grammar's vocabulary, and the code of each token.
    fn lexicon(&self, compiled: &CompiledGrammar, expected: &ExpectedSets) -> TokenStream {
        let Self { emitter, support, .. } = self;
        let name = &self.written.header.name.ident;
        let ty = &emitter.token.ty;
        let generics = &emitter.token.generics;
        let token = local("token");
        let code = emitter.code(&compiled.codes, &token, super::classifier::Choice::Branch);
        let names = &compiled.terminals.names;
        let unknown = number(compiled.terminals.unknown_code);
        let end = number(compiled.terminals.end_code);
        let sets = emitter.table(&expected.table());
        quote! {
            static __RTE_VOCABULARY: #support::Vocabulary =
                #support::Vocabulary { unknown: #unknown, end: #end, names: &[#(#names),*], sets: #sets };

            #[allow(unused_variables)]
            impl<#generics> #support::descent::Lexicon<#ty> for #name {
                const VOCABULARY: &'static #support::Vocabulary = &__RTE_VOCABULARY;

                #[inline]
                fn code(#token: &#ty) -> ::core::primitive::usize { #code }
            }
        }
    }

    fn stub(&self) -> TokenStream {
        let calls = self.calls(Bodies::never());
        let fixed = self.fixed_calls(Bodies::never(), &quote!());
        quote!(#[allow(unused_variables)] #calls #[allow(unused_variables)] #fixed)
    }

    /// What comes after the name of `is_match` and of `parse`, with `more` generic parameters.
    fn signatures(&self, more: &TokenStream) -> (TokenStream, TokenStream) {
        let Self { emitter, tokens, error, .. } = self;
        let Signature { input, generics, parameters, values, .. } = &self.signature;
        let runtime = &emitter.runtime;
        let ty = &emitter.token.ty;
        let of_token = &emitter.token.generics;
        let result = quote!(::core::result::Result);
        let goal = values.first().cloned().unwrap_or(quote!(()));
        (
            quote!(<#of_token #more>(#tokens: &[#ty]) -> #result<::core::primitive::bool, #runtime::Error>),
            quote!(<#generics #more>(#tokens: &#input [#ty], #parameters) -> #result<#goal, #error>),
        )
    }

    fn calls(&self, Bodies { is_match: recognises, parse: parses }: Bodies) -> TokenStream {
        let name = &self.written.header.name.ident;
        let (is_match, parse) = self.signatures(&quote!());
        public_calls(quote! {
            impl #name {
                /// Whether `tokens` are a sentence. No action runs.
                ///
                /// # Errors
                ///
                /// If a token is not in the alphabet, or a fixed stack is too small.
                #[inline]
                pub fn is_match #is_match { #recognises }

                /// Runs the actions of the parse of `tokens`, operands first, and returns the
                /// goal's value.
                ///
                /// # Errors
                ///
                /// Unless `tokens` are a sentence, or if an action fails.
                pub fn parse #parse { #parses }
            }
        })
    }

    fn fixed_calls(&self, bodies: Bodies, bounds: &TokenStream) -> TokenStream {
        let Bodies { is_match: recognises, parse: parses } = bodies;
        let name = &self.written.header.name.ident;
        let (is_match, parse) = self.signatures(&quote!(const __RTE_N: ::core::primitive::usize));
        public_calls(quote! {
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
        })
    }
}
