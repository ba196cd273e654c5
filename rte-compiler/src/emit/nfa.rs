//! The tables of the Thompson engine.

use proc_macro2::TokenStream;
use quote::quote;

use super::tables::bytes;
use super::{Emitter, number};
use crate::automata::thompson::{Gates, Nfa};

impl Emitter<'_> {
    /// The type and the value of a Thompson engine.
    pub(super) fn nfa(&self, nfa: &Nfa) -> (TokenStream, TokenStream) {
        let (private, shapes, folds) = (&self.private, bytes(&nfa.shapes), nfa.folds);
        let [state_gates, partial_gates] =
            [&nfa.state_gates, &nfa.partial_gates].map(|Gates { first, entries }| {
                let (first, entries) = (number(*first), self.table(entries));
                quote!(#private::Gates { first: #first, entries: #entries })
            });
        let [codes, waits, lists, facts] =
            [&nfa.codes, &nfa.waits, &nfa.lists, &nfa.facts].map(|table| self.table(table));
        let [rule_count, always, wait_count, state_words, partial_words] =
            [nfa.rule_count, nfa.always, nfa.wait_count, nfa.state_words, nfa.partial_words]
                .map(number);
        let value = quote!(#private::Nfa {
            shapes: #shapes,
            folds: #folds,
            rule_count: #rule_count,
            codes: #codes,
            always: #always,
            state_gates: #state_gates,
            waits: #waits,
            wait_count: #wait_count,
            partial_gates: #partial_gates,
            lists: #lists,
            facts: #facts,
        });
        (quote!(#private::Nfa<'static, #state_words, #partial_words>), value)
    }
}
