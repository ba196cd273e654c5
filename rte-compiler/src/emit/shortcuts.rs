//! Classifiers without branches, which the runtime prefers where an alphabet allows them.
//!
//! The optimiser turns a `match` into a table only if every arm is a constant. One test of a
//! payload makes it a jump, which the processor mispredicts at about every other token.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use rte_format::UNREFINED;

use super::classifier::Choice;
use super::payload::entry_arm;
use super::strings::has_string;
use super::widen::widened;
use super::{Emitter, local, number};
use crate::automata::codes::Codes;

impl Emitter<'_> {
    /// The method `code` by a table of all bytes, if the tokens are bytes and the classifier
    /// can run while compiling. Bare-metal targets keep their flash instead.
    pub(super) fn byte_table(&self, codes: &Codes, token: &Ident) -> Option<TokenStream> {
        let is_constant = self.entries().iter().zip(&codes.partitions).all(|(entry, partition)| {
            entry.pattern.as_ref().is_some_and(|written| written.guard.is_none())
                && partition.opaque.is_empty()
                && partition.fields.len() <= 1
        });
        if !is_constant
            || codes.codes.len() >= usize::from(u8::MAX)
            || self.token.ty.to_string() != "u8"
        {
            return None;
        }
        let code = self.code(codes, token, Choice::Branch);
        let (table, byte) = (local("table"), local("byte"));
        let (u8, usize) = (quote!(::core::primitive::u8), quote!(::core::primitive::usize));
        let codes = quote!(::core::option::Option<(&[#u8], &'static [#u8; 256])>);
        Some(quote! {
            #[cfg(not(target_os = "none"))]
            #[inline(always)]
            fn as_bytes(#token: &[#u8]) -> #codes {
                static __RTE_CODES: [#u8; 256] = {
                    let (mut #table, mut #byte) = ([0; 256], 0);
                    loop {
                        let #token: &#u8 = &#byte;
                        #table[#byte as #usize] = #code;
                        if #byte == 255 { break #table; }
                        #byte += 1;
                    }
                };
                ::core::option::Option::Some((#token, &__RTE_CODES))
            }
        })
    }

    /// The methods that classify in two steps, if some arm of `code` is not a constant.
    pub(super) fn rough_codes(&self, codes: &Codes, token: &Ident) -> Option<TokenStream> {
        let (subject, ty) = (self.token_subject(token), &self.token.ty);
        let (u8, usize) = (quote!(::core::primitive::u8), quote!(::core::primitive::usize));
        let rough = local("rough");
        let most = usize::from(u8::MAX - UNREFINED);
        let mut arms = Vec::new();
        let mut inexact = 0;
        let mut refinements = Vec::new();
        for ((entry, partition), (pattern, is_exact)) in
            self.entries().iter().zip(&codes.partitions).zip(widened(self.entries()))
        {
            // Only a guard can compare a string with whatever type the token has.
            if has_string(&pattern) {
                return None;
            }
            if is_exact && partition.codes.len() == 1 && entry.count.is_none() {
                let code = number(partition.codes[0].index());
                arms.push(quote!([#pattern] => #code,));
                continue;
            }
            let own = number(usize::from(UNREFINED) + inexact.min(most));
            arms.push(quote!([#pattern] => #own,));
            // No earlier entry fits a token with this rough code, so this one names it if it fits.
            if inexact < most {
                let (arm, code) =
                    (entry_arm(entry), self.refined(entry, partition, token, Choice::Select));
                let count = entry.count.clone().unwrap_or(quote!(0));
                refinements.push(
                    quote!(#own => match #subject { #arm => return (#code, { #count }), _ => {} },),
                );
            }
            inexact += 1;
        }
        let unknown = number(arms.len());
        let count = number(inexact.min(most + 1));
        (inexact > 0 && codes.codes.len() < usize::from(UNREFINED)).then(|| {
            let private = &self.private;
            quote! {
                #[cfg(not(target_os = "none"))]
                const REFINEMENTS: #u8 = #count;

                #[inline(always)]
                #[allow(unreachable_patterns)]
                fn rough_code(#token: &#ty) -> #u8 {
                    match #subject { #(#arms)* _ => #unknown }
                }

                #[cfg_attr(not(debug_assertions), inline(always))]
                #[allow(unreachable_patterns, unused_braces, clippy::all, clippy::pedantic)]
                fn refine(#rough: #u8, #token: &#ty) -> (#usize, #usize) {
                    match #rough { #(#refinements)* _ => {} }
                    (<Self as #private::Reads<#ty>>::code(#token), <Self as #private::Reads<#ty>>::arity(#token))
                }
            }
        })
    }
}
