//! What checks ask of single nodes: a child, the symbol, the arity, a payload test, or an equal payload.
//!
//! Each is one function for the item's own input, so that a check is a plain call. rustc takes several
//! times as long over a call of a generic function.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Target;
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
    pub(super) fn questions(
        &self,
        target: &Target,
        checks: &Checks,
        compared: &[[Compared; 2]],
    ) -> TokenStream {
        let Target { generics, input_type, node: node_type, .. } = target;
        let ty = &self.token.ty;
        let [input, node, token, other, index, count] =
            ["input", "node", "token", "other", "index", "count"].map(local);
        let (usize, bool) = (quote!(::core::primitive::usize), quote!(::core::primitive::bool));
        let inlining =
            if target.shares_code { quote!(#[inline(never)]) } else { quote!(#[inline]) };
        let function = |name: Ident, more: TokenStream, output: &TokenStream, body: TokenStream| {
            quote! {
                #inlining
                #[allow(unused, clippy::too_many_lines)]
                fn #name<#generics>(#input: &#input_type, #node: #node_type, #more) -> #output { #body }
            }
        };
        let ask = |node: &Ident, token: &Ident, answer: TokenStream| quote!(__rte::ask(#input, #node, |#token: &#ty| #answer));
        let of_token =
            |name, output, answer| function(name, quote!(), output, ask(&node, &token, answer));

        let child = target.is_labelled.then(|| function(
            format_ident!("__rte_child"),
            quote!(#index: #usize, #count: #usize),
            node_type,
            quote!(::core::option::Option::unwrap_or(__rte::child(#input, #node, #index, #count), #node)),
        ));
        let symbols = self.entries().iter().enumerate().map(|(index, entry)| {
            let (arm, index) = (entry_arm(entry), number(index));
            quote!(#arm => #index,)
        });
        let (subject, unknown) = (self.token_subject(&token), number(self.entries().len()));
        let symbol =
            quote!(match #subject { #(#symbols)* #[allow(unreachable_patterns)] _ => #unknown });
        let symbol = of_token(format_ident!("__rte_symbol"), &usize, symbol);
        let arity =
            self.arity(&token).map(|arity| of_token(format_ident!("__rte_arity"), &usize, arity));
        let tests = checks.tests.iter().enumerate().map(|(index, (symbol, test))| {
            let passed = self.payload(*symbol, *test, &token, &quote!(()));
            of_token(test_name(index), &bool, quote!(::core::option::Option::is_some(&#passed)))
        });
        let comparisons = compared.iter().enumerate().map(|(index, [first, second])| {
            let [(first, _), (second, span)] = [(first, &token), (second, &other)].map(|(compared, token)| {
                let variable = self.payload_ident(compared.test, &compared.name, compared.hygiene);
                (self.payload(compared.symbol, compared.test, token, &quote!(#variable)), variable.map(Ident::span))
            });
            let equals = quote::quote_spanned!(span.unwrap_or_else(proc_macro2::Span::call_site)=> ==);
            let are_equal = quote!(::core::matches!((#first, #second), (::core::option::Option::Some(#token), ::core::option::Option::Some(#other)) if #token #equals #other));
            let body = ask(&node, &token, ask(&other, &other, are_equal));
            function(comparison_name(index), quote!(#other: #node_type), &bool, body)
        });
        quote!(#child #symbol #arity #(#tests)* #(#comparisons)*)
    }
}
