//! What checks ask of single tokens: the symbol, the arity, a payload test, or an equal payload.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::emit::payload::entry_arm;
use crate::emit::{Emitter, local, number};
use crate::items::fixed::{Checks, Compared};

pub fn test_name(test: usize) -> Ident {
    format_ident!("__rte_test_{test}")
}

pub fn comparison_name(comparison: usize) -> Ident {
    format_ident!("__rte_same_{comparison}")
}

impl Emitter<'_> {
    pub(super) fn questions(&self, checks: &Checks, compared: &[[Compared; 2]]) -> TokenStream {
        let (ty, generics) = (&self.token.ty, &self.token.generics);
        let [token, other] = ["token", "other"].map(local);
        let symbols = self.entries().iter().enumerate().map(|(index, entry)| {
            let (arm, index) = (entry_arm(entry), number(index));
            quote!(#arm => #index,)
        });
        let (subject, unknown) = (self.token_subject(&token), number(self.entries().len()));
        let arity = self.arity(&token).into_iter();
        let tests = checks.tests.iter().enumerate().map(|(index, (symbol, test))| {
            let (name, passed) = (test_name(index), self.payload(*symbol, *test, &token, &quote!(())));
            quote!(#[inline] fn #name<#generics>(#token: &#ty) -> ::core::primitive::bool { ::core::option::Option::is_some(&#passed) })
        });
        let comparisons = compared.iter().enumerate().map(|(index, [first, second])| {
            let name = comparison_name(index);
            let [(first, _), (second, span)] = [(first, &token), (second, &other)].map(|(compared, token)| {
                let variable = self.payload_ident(compared.test, &compared.name, compared.hygiene);
                (self.payload(compared.symbol, compared.test, token, &quote!(#variable)), variable.map(Ident::span))
            });
            let equals = quote::quote_spanned!(span.unwrap_or_else(proc_macro2::Span::call_site)=> ==);
            quote! {
                #[inline]
                fn #name<#generics>(#token: &#ty, #other: &#ty) -> ::core::primitive::bool {
                    ::core::matches!((#first, #second), (::core::option::Option::Some(#token), ::core::option::Option::Some(#other)) if #token #equals #other)
                }
            }
        });
        quote! {
            #[inline]
            #[allow(unused_variables)]
            fn __rte_symbol<#generics>(#token: &#ty) -> ::core::primitive::usize {
                match #subject { #(#symbols)* #[allow(unreachable_patterns)] _ => #unknown }
            }
            #(#[inline] #[allow(unused_variables)] fn __rte_arity<#generics>(#token: &#ty) -> ::core::primitive::usize { #arity })*
            #(#tests)*
            #(#comparisons)*
        }
    }
}
