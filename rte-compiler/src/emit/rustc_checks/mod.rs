//! A function that is never called, in which rustc checks what the macro cannot see.
//!
//! The macro has no types and cannot look a name up. It goes by Rust's conventions, and writes code
//! here that does not compile if it was wrong.

mod coverage;
mod names;

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::classifier::Choice;
use super::field_class::first_span;
use super::payload::{entry_arm, entry_pattern};
use super::rust_patterns::{binding, is_rest, parse, parts, with_parts};
use super::{Emitter, local};
use crate::checks::names::Assumptions;
use crate::front::resolve::sameness::SameValue;
use crate::front::syntax::ast::{Common, Entry, Test, TestField, TestId};
use crate::front::syntax::hygiene::is_same_variable;

impl Emitter<'_> {
    pub(super) fn rustc_checks(&self, assumptions: &Assumptions) -> TokenStream {
        let Some(alphabet) = self.module.alphabet.as_ref().filter(|_| self.token.is_known) else {
            return quote!();
        };
        let token = local("token");
        let tests = self.resolved.graph.tests();
        // An invocation that only proves claims about symbols never looks at a token.
        let is_read = self.module.headers().next().is_some() || alphabet.exhaustive.is_some();
        let checks_entries = is_read && self.resolved.alphabet.is_valid;
        if tests.is_empty() && !checks_entries {
            return quote!();
        }
        // The classifiers take tests apart, so here they stand as they were written.
        let whole_tests = tests.iter().map(|&(symbol, test)| {
            let passed = self.payload(symbol, test, &token, &quote!(()));
            quote!(let _ = #passed;)
        });
        let names = self.checked_names(&tests, checks_entries, &token);
        let coverage = checks_entries.then(|| self.coverage(alphabet, &tests, &token));
        let different = assumptions.different.iter().map(|(symbol, field)| {
            let entry = &self.entries()[symbol.index()];
            self.within(
                entry,
                &token,
                &self.field_class(entry, field, &token, Choice::Branch, |_| 0),
            )
        });
        let same = assumptions.same.iter().map(|same| self.same_value(same, &token));
        let (ty, generics) = (&self.token.ty, &self.token.generics);
        // The items report these lints for the same patterns, under their own `#[allow]`s. Without
        // any of those, the crate may well forbid them.
        let of_items = self.module.headers().map(|header| &header.common.rust_allows);
        let mut allows = of_items.chain(self.module.tests.iter().map(|test| &test.rust_allows));
        let repeated = allows.any(|allows| !allows.is_empty()).then(|| {
            quote!(
                deprecated,
                ellipsis_inclusive_range_patterns,
                non_upper_case_globals,
                overflowing_literals
            )
        });
        let function = quote! {
            fn __rte_check<#generics>(#token: &#ty) {
                #(#whole_tests)*
                #[allow(
                    non_contiguous_range_endpoints, overlapping_range_endpoints, unused_parens,
                    unused_variables, #repeated
                )]
                { #names #coverage #(#different)* #(#same)* }
            }
        };
        self.scope(&Common::default(), function)
    }

    /// A statement in which `check` sees the bindings of `entry`.
    fn within(&self, entry: &Entry, token: &Ident, check: &TokenStream) -> TokenStream {
        let (subject, arm) = (self.token_subject(token), entry_arm(entry));
        quote!(match #subject { #arm => { let _ = #check; } #[allow(unreachable_patterns)] _ => {} })
    }

    /// Two spellings are one value if the first makes the second unreachable.
    fn same_value(&self, same: &SameValue, token: &Ident) -> TokenStream {
        let entry = &self.entries()[same.symbol.index()];
        let literal = |(test, at): (TestId, usize)| &self.module.tests[test.index()].literals[at];
        let paths = [literal(same.first), literal(same.second)];
        let [first, second] = paths.map(|path| self.field_arm(entry, &same.field, path));
        let [first_text, second_text] = paths.map(|path| path.to_string().replace(' ', ""));
        let reason = format!(
            "`{second_text}` looks like another way to write `{first_text}`, but is a different value; \
             write both with their whole paths"
        );
        let span = first_span(paths[1]);
        let denial = quote_spanned!(span=> #[deny(unfulfilled_lint_expectations)]);
        let expectation = quote_spanned!(span=> #[expect(unreachable_patterns, reason = #reason)]);
        let subject = self.field_subject(entry, &same.field, token);
        let check = quote!({
            #denial
            match #subject { #first => {} #expectation #second => {} #[allow(unreachable_patterns)] _ => {} }
        });
        self.within(entry, token, &check)
    }

    /// One pattern for the tokens of `entry` that pass `test`, without the guards. It may take more:
    /// where the entry has `digit @ b'0'..=b'9'`, the test's pattern stands in place of both.
    fn tested_pattern(&self, entry: &Entry, test: &Test) -> TokenStream {
        let Some(written) = &entry.pattern else { return self.variant_pattern(entry, test) };
        let mut tested: Vec<(&Ident, &TokenStream)> = Vec::new();
        let mut at = 0;
        for field in &test.fields {
            if let TestField::Positional(pattern) = field {
                tested.extend(written.bindings.get(at).map(|name| (name, pattern)));
                at += 1;
            } else {
                at += (written.bindings.len() + 1).saturating_sub(test.fields.len());
            }
        }
        substituted(&parse(&entry_pattern(entry)), &tested)
    }
}

fn substituted(pattern: &syn::Pat, tested: &[(&Ident, &TokenStream)]) -> TokenStream {
    let name = binding(pattern).filter(|_| !is_rest(pattern));
    let test = name.and_then(|name| tested.iter().find(|(bound, _)| is_same_variable(bound, name)));
    let takes_all = |test: &syn::Pat| {
        matches!(test, syn::Pat::Wild(_)) || (binding(test).is_some() && parts(test).is_empty())
    };
    match test.filter(|(_, test)| !takes_all(&parse(test))) {
        Some((_, test)) => quote_spanned!(first_span(test)=> (| #test)),
        None => with_parts(pattern, |part, _| substituted(part, tested)),
    }
}
