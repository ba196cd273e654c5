//! Checks that each lone name in a pattern is what its first letter says.
//!
//! Rust makes a variable of any name that it cannot find, so the misspelt `Const[ZEOR]` would match
//! everything. As an expression it is an error, with rustc's suggestions.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Pat;

use crate::emit::payload::entry_pattern;
use crate::emit::rust_patterns::{binding, is_rest, parse, parts, with_parts};
use crate::emit::{Emitter, local};
use crate::front::resolve::SymbolId;
use crate::front::syntax::ast::{TestField, TestId};
use crate::front::syntax::hygiene::identifiers;
use crate::front::syntax::is_binding;

impl Emitter<'_> {
    pub(super) fn checked_names(
        &self,
        tests: &[(SymbolId, TestId)],
        checks_entries: bool,
        token: &Ident,
    ) -> TokenStream {
        let written =
            self.entries().iter().filter(|entry| checks_entries && entry.pattern.is_some());
        let mut patterns: Vec<TokenStream> = written.map(entry_pattern).collect();
        let mut checks = TokenStream::new();
        for &(symbol, test) in tests {
            let test = &self.module.tests[test.index()];
            // The form `name @ …` cannot name a constant.
            let bindings = &test.bindings;
            checks.extend(quote!(#({ let #bindings @ () = (); let () = #bindings; })*));
            let has_capital = |field: &TestField| match field {
                TestField::Positional(pattern) | TestField::Named(_, pattern) => {
                    !identifiers(pattern).iter().all(is_binding)
                }
                TestField::Rest(_) => false,
            };
            if test.fields.iter().any(has_capital) {
                patterns.push(self.tested_pattern(&self.entries()[symbol.index()], test));
            }
        }
        let field = local("field");
        let mut seen = HashSet::new();
        for pattern in &patterns {
            for (name, probe) in probes(&parse(pattern), &field, &mut seen) {
                // The field's type settles that of a generic variant such as `None`.
                checks.extend(quote! {
                    match #token {
                        #probe => { let _ = [&#name, #field]; }
                        #[allow(unreachable_patterns)]
                        _ => {}
                    }
                });
            }
        }
        checks
    }
}

/// Each lone name in `pattern` that does not bind and is not yet `seen`, with a pattern that has
/// `field` in its place and tests as little else as it can.
fn probes(pattern: &Pat, field: &Ident, seen: &mut HashSet<String>) -> Vec<(Ident, TokenStream)> {
    if let Pat::Ident(named) = pattern
        && binding(pattern).is_none()
    {
        let is_new = seen.insert(named.ident.to_string());
        return Vec::from_iter(is_new.then(|| (named.ident.clone(), quote!(#field))));
    }
    let is_wrapper =
        matches!(pattern, Pat::Ident(_) | Pat::Or(_) | Pat::Paren(_) | Pat::Reference(_));
    let mut found = Vec::new();
    for (index, part) in parts(pattern).into_iter().enumerate() {
        for (name, inner) in probes(part, field, seen) {
            let around = |other: &Pat, at: usize| match at == index {
                true => inner.clone(),
                false if is_rest(other) => quote!(..),
                false => quote!(_),
            };
            found
                .push((name, if is_wrapper { inner.clone() } else { with_parts(pattern, around) }));
        }
    }
    found
}
