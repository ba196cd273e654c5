//! What checks ask of single nodes: a child, the symbol, the arity, a payload test, or an equal payload.
//!
//! Each is one function for the item's own input, so that a check is a plain call. rustc takes several
//! times as long over a call of a generic function.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::Target;
use crate::emit::payload::entry_arm;
use crate::emit::token_type::TokenType;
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
        let [input, node, token, index, count] =
            ["input", "node", "token", "index", "count"].map(local);
        let (usize, bool) = (quote!(::core::primitive::usize), quote!(::core::primitive::bool));
        let child = target.is_labelled.then(|| {
            let found = quote!(__rte::child(#input, #node, #index, #count));
            let more = quote!(#index: #usize, #count: #usize);
            let body = quote!(::core::option::Option::unwrap_or(#found, #node));
            function(target, &format_ident!("__rte_child"), &more, &target.node, &body)
        });
        let of_token = |name: Ident, output: &TokenStream, answer: TokenStream| {
            let (definition, path) = self.answer(&[&token], output, &answer);
            function(
                target,
                &name,
                &quote!(),
                output,
                &quote!(#definition __rte::ask(#input, #node, #path)),
            )
        };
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
        let comparisons =
            compared.iter().enumerate().map(|(index, pair)| self.comparison(target, index, pair));
        quote!(#child #symbol #arity #(#tests)* #(#comparisons)*)
    }

    fn comparison(
        &self,
        target: &Target,
        index: usize,
        [first, second]: &[Compared; 2],
    ) -> TokenStream {
        let [input, node, token, other] = ["input", "node", "token", "other"].map(local);
        let [(first, _), (second, span)] =
            [(first, &token), (second, &other)].map(|(compared, token)| {
                let variable = self.payload_ident(compared.test, &compared.name, compared.hygiene);
                let payload =
                    self.payload(compared.symbol, compared.test, token, &quote!(#variable));
                (payload, variable.map(Ident::span))
            });
        let equals = quote_spanned!(span.unwrap_or_else(Span::call_site)=> ==);
        let (some, bool) = (quote!(::core::option::Option::Some), quote!(::core::primitive::bool));
        let are_equal = quote! {
            ::core::matches!((#first, #second), (#some(#token), #some(#other)) if #token #equals #other)
        };
        let (definition, path) = self.answer(&[&token, &other], &bool, &are_equal);
        let body = quote! {
            #definition
            __rte::ask(#input, #node, |#token| __rte::ask(#input, #other, |#other| #path(#token, #other)))
        };
        let node_type = &target.node;
        function(target, &comparison_name(index), &quote!(#other: #node_type), &bool, &body)
    }

    /// A function of `tokens`, and its path. A closure would tie the lifetime in the tokens' type to the
    /// one in the graph's.
    fn answer(
        &self,
        tokens: &[&Ident],
        output: &TokenStream,
        body: &TokenStream,
    ) -> (TokenStream, TokenStream) {
        let TokenType { ty, generics, types, .. } = &self.token;
        let definition =
            quote!(#[inline] fn __rte_answer<#generics>(#(#tokens: &#ty),*) -> #output { #body });
        (definition, quote!(__rte_answer::<#types>))
    }
}

/// A function of the input and a node, and of `more` parameters.
fn function(
    target: &Target,
    name: &Ident,
    more: &TokenStream,
    output: &TokenStream,
    body: &TokenStream,
) -> TokenStream {
    let Target { generics, input_type, node: node_type, .. } = target;
    let [input, node] = ["input", "node"].map(local);
    let inlining = if target.shares_code { quote!(#[inline(never)]) } else { quote!(#[inline]) };
    quote! {
        #inlining
        #[allow(dead_code, unused_variables)]
        fn #name<#generics>(#input: &#input_type, #node: #node_type, #more) -> #output { #body }
    }
}
