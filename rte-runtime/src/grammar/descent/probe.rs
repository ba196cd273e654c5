//! Finds the terminals that could have stood where a parse has failed.
//!
//! Keeping track of them would slow down every parse. So, after an error, the tokens before it are
//! recognised once more, followed by a code that no rule takes. Each choice that meets that code
//! notes what it would have taken, and then goes the way that reads nothing, if it has one.
//!
//! For `(1 2`, the probe reads `(1`. The loop of `term` notes `Star` and ends, that of `sum` notes
//! `Plus` and ends, and `atom` notes `Close` and refuses. An error thus takes twice the time.

use super::memory::Memory;
use super::parser::{Lexicon, Parser};
use crate::grammar::vocabulary::{Vocabulary, bits};

/// The default has no room for any terminal, and is for plain recognition.
#[derive(Default)]
pub struct Probe<'p> {
    expected: &'p mut [u16],
    /// The operators that cannot come next, because one that does not associate is open.
    ruled_out: &'p mut [u16],
}

impl<'p> Probe<'p> {
    pub(super) fn new(expected: &'p mut [u16], ruled_out: &'p mut [u16]) -> Self {
        Self { expected, ruled_out }
    }

    /// The code that is to come after the tokens.
    #[inline]
    pub fn last_code(&self, vocabulary: &Vocabulary) -> usize {
        if self.expected.is_empty() { vocabulary.end } else { vocabulary.unknown }
    }

    #[cold]
    #[inline(never)]
    fn note(&mut self, vocabulary: &Vocabulary, set: usize) {
        for terminal in vocabulary.members(set) {
            if !self.expected.is_empty() && !bits::contains(self.ruled_out, terminal) {
                bits::insert(self.expected, terminal);
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn rule_out(&mut self, vocabulary: &Vocabulary, set: usize) {
        if !self.ruled_out.is_empty() {
            vocabulary.members(set).for_each(|terminal| bits::insert(self.ruled_out, terminal));
        }
    }
}

impl<G: Lexicon<T>, T, F, E, M: Memory> Parser<'_, G, T, F, Probe<'_>, E, M> {
    /// A choice would have taken the terminals of this set of the vocabulary.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn note(&mut self, set: usize) {
        if self.code() == G::VOCABULARY.unknown {
            self.kept.note(G::VOCABULARY, set);
        }
    }

    /// The terminals of this set would have been refused here, whatever the callers note.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn rule_out(&mut self, set: usize) {
        if self.code() == G::VOCABULARY.unknown {
            self.kept.rule_out(G::VOCABULARY, set);
        }
    }
}
