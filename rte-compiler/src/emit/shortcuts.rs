//! Classifiers without branches, which the runtime prefers where an alphabet allows them.
//!
//! The optimiser turns a `match` into a table only if every arm is a constant. One test of a
//! payload makes it a jump, which the processor mispredicts at about every other token.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::quote;

use super::payload::{element, variant};
use super::strings::has_string;
use super::{Emitter, local, number};
use crate::automata::codes::Codes;
use crate::front::syntax::ast::EntryPattern;

/// The runtime's `LOOK_CLOSER`. Codes must be below it.
const LOOK_CLOSER: usize = 255;

impl Emitter<'_> {
    /// The method `code` by a table of all bytes, if the tokens are bytes and `code`, which
    /// classifies `token`, can run while compiling. Bare-metal targets keep their flash instead.
    pub(super) fn byte_table(
        &self,
        codes: &Codes,
        token: &Ident,
        code: &TokenStream,
    ) -> Option<TokenStream> {
        let is_constant = self.entries().iter().zip(&codes.partitions).all(|(entry, partition)| {
            entry.pattern.as_ref().is_some_and(|written| written.guard.is_none())
                && partition.opaque.is_empty()
                && partition.fields.len() <= 1
        });
        if !is_constant || codes.codes.len() >= LOOK_CLOSER || self.token.ty.to_string() != "u8" {
            return None;
        }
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

    /// The methods `glance` and `may_need_more`, if some arm of `code` is not a constant.
    pub(super) fn glance(&self, codes: &Codes, token: &Ident) -> Option<TokenStream> {
        let (mut arms, mut closer) = (Vec::new(), Vec::new());
        for (entry, partition) in self.entries().iter().zip(&codes.partitions) {
            let (pattern, is_exact) = match &entry.pattern {
                Some(written) => widened(written),
                None => {
                    let variant = variant(entry);
                    (quote!(#variant { .. }), true)
                }
            };
            // Only a guard can compare a string with whatever type the token has.
            if has_string(&pattern) {
                return None;
            }
            let is_final = is_exact && partition.codes.len() == 1 && entry.count.is_none();
            let code = number(if is_final { partition.codes[0] } else { LOOK_CLOSER });
            arms.push(quote!([#pattern] => #code,));
            closer.extend((!is_final).then_some(pattern));
        }
        let (subject, unknown, ty) =
            (self.token_subject(token), number(arms.len()), &self.token.ty);
        (!closer.is_empty() && codes.codes.len() < LOOK_CLOSER).then(|| {
            quote! {
                #[cfg(not(target_os = "none"))]
                const GLANCES: ::core::primitive::bool = true;

                #[inline(always)]
                #[allow(unreachable_patterns)]
                fn glance(#token: &#ty) -> ::core::primitive::u8 {
                    match #subject { #(#arms)* _ => #unknown }
                }

                #[inline(always)]
                #[allow(unreachable_patterns)]
                fn may_need_more(#token: &#ty) -> ::core::primitive::bool {
                    match #subject { #([#closer] => true,)* _ => false }
                }
            }
        })
    }
}

/// A pattern for at least the tokens of `written`, without its guard or a test of a variant's
/// fields against a literal, and whether it is for no others.
fn widened(written: &EntryPattern) -> (TokenStream, bool) {
    let is_path = |tree: &TokenTree| match tree {
        TokenTree::Punct(punct) => punct.as_char() == ':',
        other => matches!(other, TokenTree::Ident(_)),
    };
    match &written.pattern.clone().into_iter().collect::<Vec<_>>()[..] {
        [path @ .., TokenTree::Group(fields)]
            if path.len() > 1
                && path.iter().all(is_path)
                && fields.delimiter() != Delimiter::None
                && has_literal(fields.stream()) =>
        {
            (quote!(#(#path)* { .. }), false)
        }
        _ => (element(&written.pattern), written.guard.is_none()),
    }
}

fn has_literal(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|tree| match tree {
        TokenTree::Group(group) => has_literal(group.stream()),
        other => matches!(other, TokenTree::Literal(_)),
    })
}
