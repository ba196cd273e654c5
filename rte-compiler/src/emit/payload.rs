//! Rust patterns for alphabet entries and payload tests.
//!
//! A token or a binding is a reference, to which a string literal or `&x` would not apply as it
//! does to the value. As the one element of an array it is matched as the value, and still binds
//! by reference.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use super::{Emitter, local};
use crate::front::resolve::{Expr, SymbolId};
use crate::front::syntax::ast::{Common, Entry, Test, TestField, TestId};

/// What to match the patterns of this module against, given a reference.
pub fn subject(reference: &impl quote::ToTokens) -> TokenStream {
    quote!(::core::array::from_ref(#reference))
}

/// The path of an entry's variant.
pub fn variant(entry: &Entry) -> TokenStream {
    let name = &entry.name.ident;
    let alias = Ident::new("__RteEnum", name.span());
    quote_spanned!(name.span()=> #alias::#name)
}

/// The pattern and guard of the arm that takes an entry's tokens.
pub fn entry_arm(entry: &Entry) -> TokenStream {
    let variant = variant(entry);
    let allows = &entry.common.rust_allows;
    let arm = match &entry.pattern {
        Some(written) => guarded(&written.pattern, written.guard.as_ref()),
        None => guarded(&quote_spanned!(entry.name.ident.span()=> #variant { .. }), None),
    };
    quote!(#allows #arm)
}

fn guarded(pattern: &TokenStream, guard: Option<&TokenStream>) -> TokenStream {
    let (pattern, guard) = (element(pattern), guard.into_iter());
    quote!([#pattern] #(if #guard)*)
}

/// `pattern` as the element of an array, where an open range needs brackets.
pub fn element(pattern: &TokenStream) -> TokenStream {
    let is_dot =
        |tree: TokenTree| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == '.');
    if pattern.clone().into_iter().any(is_dot) { quote!((#pattern)) } else { pattern.clone() }
}

impl Emitter<'_> {
    /// The subject and the arm of `test`, where `token` and its entry's bindings are in scope.
    pub(super) fn test_arm(
        &self,
        entry: &Entry,
        test: &Test,
        token: &Ident,
    ) -> (TokenStream, TokenStream) {
        let span = self.sources.spans(test.condition.site).0;
        let allows = &test.rust_allows;
        let fields = test.fields.iter().map(|field| match field {
            TestField::Positional(pattern) if entry.pattern.is_some() => {
                let pattern = element(pattern);
                quote_spanned!(span=> [#pattern])
            }
            TestField::Positional(tokens) | TestField::Rest(tokens) => tokens.clone(),
            TestField::Named(name, pattern) if *name == pattern.to_string() => pattern.clone(),
            TestField::Named(name, pattern) => quote!(#name: #pattern),
        });
        if let Some(written) = &entry.pattern {
            let (bindings, guard) = (written.bindings.iter().map(subject), test.guard.iter());
            return (
                quote!((#(#bindings,)*)),
                quote_spanned!(span=> #allows (#(#fields,)*) #(if #guard)*),
            );
        }
        let is_tuple = test.fields.iter().any(|field| matches!(field, TestField::Positional(_)));
        let variant = variant(entry).into_iter().map(|mut tree| {
            tree.set_span(span);
            tree
        });
        let pattern = match is_tuple {
            true => quote_spanned!(span=> #(#variant)*(#(#fields),*)),
            false => quote_spanned!(span=> #(#variant)* { #(#fields),* }),
        };
        let arm = guarded(&pattern, test.guard.as_ref());
        (subject(token), quote!(#allows #arm))
    }

    /// An `Option` of `value`, in which the bindings of `test` are in scope, if `token` passes it.
    pub(super) fn payload(
        &self,
        symbol: SymbolId,
        test: TestId,
        token: &Ident,
        value: &TokenStream,
    ) -> TokenStream {
        let entry = &self.entries()[symbol.index()];
        let (fields, arm) = self.test_arm(entry, &self.module.tests[test.index()], token);
        let otherwise = quote!(_ => ::core::option::Option::None);
        let mut passed =
            quote!(match #fields { #arm => ::core::option::Option::Some(#value), #otherwise });
        if entry.pattern.is_some() {
            let (token, arm) = (subject(token), entry_arm(entry));
            passed = quote!(match #token { #arm => #passed, #otherwise });
        }
        let result = local("payload");
        quote!({
            #[allow(unused_variables, unreachable_patterns)]
            let #result = #passed;
            #result
        })
    }

    /// A function that is never called, in which rustc checks each test as it was written. The
    /// classifiers take tests apart, and rely on a lower-case name being a binding.
    pub(super) fn checked_tests(&self) -> TokenStream {
        let mut tests: Vec<(TestId, SymbolId)> = (self.resolved.graph.exprs.iter())
            .filter_map(|expr| {
                if let Expr::Node { symbol, test, .. } = expr {
                    Some(((*test)?, *symbol))
                } else {
                    None
                }
            })
            .collect();
        tests.sort_unstable();
        tests.dedup();
        if tests.is_empty() || !self.token.is_known {
            return quote!();
        }
        let (token, ty, generics) = (local("token"), &self.token.ty, &self.token.generics);
        let checks = tests.into_iter().map(|(test, symbol)| {
            let (passed, bindings) = (
                self.payload(symbol, test, &token, &quote!(())),
                &self.module.tests[test.index()].bindings,
            );
            quote!(let _ = #passed; #({ let #bindings @ () = (); let () = #bindings; })*)
        });
        self.scope(
            &Common::default(),
            quote!(fn __rte_check<#generics>(#token: &#ty) { #(#checks)* }),
        )
    }
}
