//! A deterministic grammar as recursive descent. The runtime's `grammar::descent` shows how it runs.
//!
//! The plan is written out twice: to parse, and to only recognise. For a definition `sum`:
//!
//! | function | what it does |
//! |---|---|
//! | `sum` | picks the branch to start with, by the next token |
//! | `sum_loop` | goes on with left-recursive branches |
//! | `sum_start`, `sum_tighter` | with `#[precedence]`, the two halves of `sum`, for right operands |
//! | `sum_0`, `sum_1`, … | each reads one branch and runs its action |
//! | `sum_0_resumed`, … | the same from the middle, after a pause; only if it can pause |
//! | `sum_postponed`, `sum_loop_resumed` | the way back into `sum` and `sum_loop` after a pause |
//!
//! A function for each branch keeps debug frames small. An optimised build inlines them.

mod branch;
mod function;
mod lookahead;
mod writer;

use proc_macro2::TokenStream;
use quote::quote;

use super::{Bodies, Parts};
use crate::emit::signature::Signature;
use crate::emit::token_type::TokenType;
use crate::emit::{local, number};
use crate::items::grammar::descent::Descent;
use crate::items::grammar::{ExpectedSets, Terminals};
use lookahead::Lookahead;
use writer::{Mode, Writer};

impl Parts<'_> {
    /// All functions of the parser. It adds to `expected` the sets that they note.
    pub(super) fn descent(
        &self,
        plan: &Descent,
        terminals: &Terminals,
        expected: &mut ExpectedSets,
    ) -> TokenStream {
        let Self { support, error, .. } = self;
        let tokens = local("tokens");
        let Signature { input, generics, arguments, parameters, values, .. } = &self.signature;
        let mut lookahead = Lookahead::new(terminals, expected);
        let (recognisers, recognise) =
            Writer::new(self, plan, &mut lookahead, Mode::Recognise).all();
        let (parsers, parse) = Writer::new(self, plan, &mut lookahead, Mode::Parse).all();
        let large_sets = lookahead.statics();
        let name = &self.written.header.name.ident;
        let token = &self.emitter.token.ty;
        let TokenType { generics: of_token, lifetime, types, .. } = &self.emitter.token;
        let goal = &values[0];
        let [parser, probe, last_code] = ["parser", "probe", "last_code"].map(local);
        let end = number(terminals.end_code);
        let words = number(terminals.names.len() / 16 + 1);
        quote! {
            use #support::descent as __rte_descent;
            #[allow(unused_imports)]
            use ::core::{
                option::Option::{None as __RteNone, Some as __RteSome},
                result::Result::{self as __RteResult, Err as __RteErr, Ok as __RteOk},
            };
            #large_sets
            #recognisers
            #parsers

            fn __rte_recognise<#input, #of_token __RteM: __rte_descent::Memory>(
                #tokens: &#input [#token],
                #probe: __rte_descent::Probe<#input>,
            ) -> __RteResult<(), __rte_descent::Stop<::core::convert::Infallible>> {
                let #last_code = #probe.last_code(&__RTE_VOCABULARY);
                let #parser: &mut __RteRecogniser<#input, #lifetime #types __RteM> =
                    &mut __rte_descent::Parser::new(#tokens, #probe, #last_code);
                #recognise
            }

            #[inline]
            fn __rte_parse<#generics __RteM: __rte_descent::Memory>(
                #tokens: &#input [#token],
                #parameters
            ) -> __RteResult<#goal, #error> {
                __rte_descent::parse::<#name, _, _, #error, __RteM, #words>(#tokens, __rte_recognise::<#types __RteM>, || {
                    let #parser: &mut __RteParser<#arguments __RteM> =
                        &mut __rte_descent::Parser::new(#tokens, ::core::default::Default::default(), #end);
                    #parse
                })
            }
        }
    }

    /// The calls whose stacks are in this `memory`.
    pub(super) fn descent_bodies(&self, memory: &TokenStream) -> Bodies {
        let Self { tokens, context, .. } = self;
        let of_token = &self.emitter.token.types;
        let types = &self.signature.types;
        Bodies {
            is_match: quote!(__rte_descent::is_match::<Self, _>(#tokens, __rte_recognise::<#of_token #memory>)),
            parse: quote!(__rte_parse::<#types #memory>(#tokens, #(#context),*)),
        }
    }
}
