//! The `match` that finds the class of one field of a token.
//!
//! For the tests `Const[0]` and `Const[0..=9]` its arms are `0`, `9`, `..=0` and `0..=9`: first the
//! values that are written, and then the gaps between them. Each arm is a branch that the processor may
//! mispredict, so where many integers lie close together, a table is asked first.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::classifier::Choice;
use super::payload::{arm, subject_at};
use super::{Emitter, local, number};
use crate::automata::codes::{Case, FieldClasses, Literal};
use crate::automata::tables::Table;
use crate::front::syntax::ast::Entry;

impl Emitter<'_> {
    /// `result` of the class of one field. If a name that looks like a variant is a constant equal
    /// to another, the split would be wrong, so an unreachable arm is an error.
    pub(super) fn field_class(
        &self,
        entry: &Entry,
        field: &FieldClasses,
        token: &Ident,
        choice: Choice,
        result: impl Fn(usize) -> usize,
    ) -> TokenStream {
        let tokens =
            |literal: &Literal| &self.module.tests[literal.test.index()].literals[literal.index];
        let arms = field.cases.iter().map(|(case, class)| {
            let (pattern, level) = match case {
                Case::Equal(value) => (tokens(value).clone(), "deny"),
                Case::Between(low, high) => {
                    let (low, high) = (low.iter().map(tokens), high.iter().map(tokens));
                    let dots = if high.len() == 0 { quote!(..) } else { quote!(..=) };
                    (quote!(#(#low)* #dots #(#high)*), "allow")
                }
            };
            let span = first_span(&pattern);
            let level = Ident::new(level, span);
            let attribute = quote_spanned!(span=> #[#level(unreachable_patterns)]);
            let arm = self.field_arm(entry, &field.key, &pattern);
            let result = number(result(*class));
            quote!(#attribute #arm => #result,)
        });
        let subject = self.field_subject(entry, &field.key, token);
        let rest = number(result(0));
        let class = local("class");
        // A literal that wraps round is not where the gaps were cut.
        let has_gaps = field.cases.iter().any(|(case, _)| matches!(case, Case::Between(..)));
        let span = entry.name.ident.span();
        let no_wrapping = has_gaps.then(|| quote_spanned!(span=> #[deny(overflowing_literals)]));
        // Neighbouring gaps share an end, because only rustc knows the next value of the type.
        let by_arms = quote!({
            #[allow(overlapping_range_endpoints)]
            #no_wrapping
            let #class = match #subject { #(#arms)* #[allow(unreachable_patterns)] _ => #rest };
            #class
        });
        let Some(window) = (choice == Choice::Select).then(|| field.window()).flatten() else {
            return by_arms;
        };
        let ([low, high], least) = (window.ends.map(tokens), window.least);
        let (private, value) = (&self.private, local("value"));
        let arm = self.field_arm(entry, &field.key, &quote!(#value @ #low ..= #high));
        let results: Vec<usize> = window.classes.into_iter().map(result).collect();
        let table = self.inline_table(&Table::new(&results));
        quote!(match #subject {
            #[cfg(not(target_os = "none"))]
            #arm => #table.get(#private::distance(#value, #least)),
            #[allow(unreachable_patterns)]
            _ => #by_arms,
        })
    }

    /// What a [`field_arm`](Self::field_arm) is matched against.
    pub(super) fn field_subject(&self, entry: &Entry, key: &str, token: &Ident) -> TokenStream {
        match binding(entry, key) {
            Some(binding) => subject_at(binding, binding.span()),
            None => self.token_subject(token),
        }
    }

    /// The start of an arm that tests the field `key` against `pattern`.
    pub(super) fn field_arm(&self, entry: &Entry, key: &str, pattern: &TokenStream) -> TokenStream {
        let span = first_span(pattern);
        let mut pattern = pattern.clone();
        if binding(entry, key).is_none() {
            let variant = self.written_variant(entry, span);
            let key = key.parse::<TokenStream>().unwrap_or_default().into_iter().map(|mut tree| {
                tree.set_span(span);
                tree
            });
            pattern = quote_spanned!(span=> #variant { #(#key)*: #pattern, .. });
        }
        // rustc reports an unreachable arm only if the whole pattern seems to be the user's.
        let mut trees = Vec::from_iter(arm(&quote!(), &pattern, None, span));
        trees[0].set_span(span);
        trees.into_iter().collect()
    }
}

/// The binding that `key` numbers, if `entry` has a pattern.
fn binding<'e>(entry: &'e Entry, key: &str) -> Option<&'e Ident> {
    entry.pattern.as_ref()?.bindings.get(key.parse::<usize>().ok()?)
}

/// The span of the first token of `pattern` that the user wrote.
pub fn first_span(pattern: &TokenStream) -> Span {
    let is_written =
        |tree: &proc_macro2::TokenTree| !matches!(tree, proc_macro2::TokenTree::Punct(_));
    pattern.clone().into_iter().find(is_written).map_or_else(Span::call_site, |tree| tree.span())
}
