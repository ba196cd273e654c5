//! The function from a token to its code.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::payload::entry_arm;
use super::{Emitter, local, number};
use crate::automata::codes::{Codes, Partition};
use crate::automata::tables::Table;
use crate::front::syntax::ast::Entry;

/// How the tests of a payload pick a code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    /// By a plain `match`, which can run while compiling.
    Branch,
    /// Without a branch where that is possible.
    Select,
}

impl Emitter<'_> {
    /// `impl Reads for name`. Without `codes` it is a stub.
    pub(super) fn reads(&self, name: &Ident, codes: Option<&Codes>) -> TokenStream {
        let (private, ty, generics, token) =
            (&self.private, &self.token.ty, &self.token.generics, local("token"));
        let arity = codes.and_then(|_| self.arity(&token)).into_iter();
        let table = codes.and_then(|codes| self.byte_table(codes, &token));
        let choice = if table.is_some() { Choice::Branch } else { Choice::Select };
        let code = codes.map_or(quote!(0), |codes| self.code(codes, &token, choice));
        let shortcut = table.or_else(|| self.rough_codes(codes?, &token));
        quote! {
            #[allow(unused_variables)]
            impl<#generics> #private::Reads<#ty> for #name {
                #[inline(always)]
                fn code(#token: &#ty) -> ::core::primitive::usize { #code }
                #shortcut
                #(
                    #[inline]
                    fn arity(#token: &#ty) -> ::core::primitive::usize { #arity }
                )*
            }
        }
    }

    /// An expression for the code of `token`, which is a reference.
    pub(super) fn code(&self, codes: &Codes, token: &Ident, choice: Choice) -> TokenStream {
        let arms = self.entries().iter().zip(&codes.partitions).map(|(entry, partition)| {
            let (arm, code) = (entry_arm(entry), self.refined(entry, partition, token, choice));
            quote!(#arm => #code,)
        });
        let (subject, unknown) = (self.token_subject(token), number(self.entries().len()));
        quote!(match #subject { #(#arms)* #[allow(unreachable_patterns)] _ => #unknown })
    }

    /// The count of children of a token that gives its own, if any does.
    pub(super) fn arity(&self, token: &Ident) -> Option<TokenStream> {
        let last = self.entries().iter().rposition(|entry| entry.count.is_some())?;
        let arms = self.entries()[..=last].iter().map(|entry| {
            let (arm, count) = (entry_arm(entry), entry.count.clone().unwrap_or(quote!(0)));
            quote!(#arm => { #count })
        });
        let subject = self.token_subject(token);
        Some(quote!(match #subject { #(#arms)* #[allow(unreachable_patterns)] _ => 0 }))
    }

    /// The code of a token of `entry`.
    pub(super) fn refined(
        &self,
        entry: &Entry,
        partition: &Partition,
        token: &Ident,
        choice: Choice,
    ) -> TokenStream {
        let codes: Vec<usize> = partition.codes.iter().map(|code| code.index()).collect();
        match (&partition.fields[..], &partition.opaque[..]) {
            ([], []) => return quote::ToTokens::into_token_stream(number(codes[0])),
            ([field], []) if choice == Choice::Select && codes.len() == 2 => {
                let class = self.field_class(entry, field, token, choice, |class| class);
                let [first, second] = [codes[0], codes[1]].map(number);
                return quote!(::core::hint::select_unpredictable(#class == 0, #first, #second));
            }
            ([field], []) => {
                return self.field_class(entry, field, token, choice, |class| codes[class]);
            }
            _ => {}
        }
        let (mut weight, mut terms) = (codes.len(), Vec::new());
        for field in &partition.fields {
            weight /= field.classes.len();
            terms.push(self.field_class(entry, field, token, choice, |class| class * weight));
        }
        for test in &partition.opaque {
            weight /= 2;
            let ((subject, arm), weight) =
                (self.test_arm(entry, &self.module.tests[test.index()], token), number(weight));
            terms.push(
                quote!(match #subject { #arm => #weight, #[allow(unreachable_patterns)] _ => 0 }),
            );
        }
        let table = self.inline_table(&Table::new(&codes));
        quote!(#table.get(0 #(+ #terms)*))
    }
}
