//! The terminals that an error lists, in 72 bytes.
//!
//! A `ParseError` is `Copy`, needs no heap, and should not make every `Result` large. So only a
//! grammar of up to 575 terminals gets a bit for each. For a larger one, the error names sets of the
//! [`Vocabulary`], and single terminals, whose union is what was expected. The vocabulary has the set
//! of what can come next at each place of the grammar, so an error needs about one entry for each
//! different rule that is open.
//!
//! After `SELECT a`, with 3,000 keywords that may be an alias, it holds three numbers: those of
//! the set of operators, of the set of aliases, and of the terminal `FROM`.
//!
//! Choosing the sets reads each of them once. That happens only on an error.

use rte_format::grammar::EXPECTED_WORDS;

use super::vocabulary::{Vocabulary, bits};

/// Ends a list of entries.
const NO_MORE: u16 = u16::MAX;
/// Stands last in a list that had no room for all that was expected.
const CUT_SHORT: u16 = u16::MAX - 1;

#[derive(Clone, Copy)]
pub struct Expected {
    vocabulary: Option<&'static Vocabulary>,
    /// Bits, or else entries. An entry is a terminal, or the number of terminals (with the end) plus
    /// that of a set.
    words: [u16; EXPECTED_WORDS],
}

impl Expected {
    pub const NOTHING: Self = Self { vocabulary: None, words: [0; EXPECTED_WORDS] };

    /// `covered` is as long as `terminals`, and all zero.
    pub fn new(vocabulary: &'static Vocabulary, terminals: &[u16], covered: &mut [u16]) -> Self {
        let mut this = Self { vocabulary: Some(vocabulary), ..Self::NOTHING };
        if this.has_bits() {
            this.words.iter_mut().zip(terminals).for_each(|(word, bits)| *word = *bits);
            return this;
        }
        this.words = [NO_MORE; EXPECTED_WORDS];
        let mut free = this.words.iter_mut();
        let mut add = |entry: usize| free.next().map(|word| *word = entry as u16).is_some();
        let end = vocabulary.names.len();
        // The end goes first, so that `expects_end` is right even in a list that is cut short.
        let mut fits = !bits::contains(terminals, end) || add(end);
        bits::insert(covered, end);
        // The compiler puts the largest sets first.
        for set in 0..vocabulary.set_count().min(usize::from(CUT_SHORT) - end - 1) {
            let members = || vocabulary.members(set);
            if members().all(|terminal| bits::contains(terminals, terminal))
                && members().any(|terminal| !bits::contains(covered, terminal))
            {
                members().for_each(|terminal| bits::insert(covered, terminal));
                fits &= add(end + 1 + set);
            }
        }
        for terminal in 0..end {
            if bits::contains(terminals, terminal) && !bits::contains(covered, terminal) {
                fits &= add(terminal);
            }
        }
        if !fits {
            this.words[EXPECTED_WORDS - 1] = CUT_SHORT;
        }
        this
    }

    pub fn names(&self) -> &'static [&'static str] {
        self.vocabulary.map_or(&[], |vocabulary| vocabulary.names)
    }

    fn has_bits(&self) -> bool {
        rte_format::grammar::has_a_bit_for_each(self.names().len())
    }

    pub fn contains(&self, terminal: usize) -> bool {
        let Some(vocabulary) = self.vocabulary.filter(|_| !self.has_bits()) else {
            return bits::contains(&self.words, terminal);
        };
        let mut entries = self.words.iter().take_while(|entry| **entry < CUT_SHORT);
        entries.any(|&entry| match usize::from(entry).checked_sub(vocabulary.names.len() + 1) {
            Some(set) => vocabulary.ranges(set).any(|range| range.contains(&terminal)),
            None => usize::from(entry) == terminal,
        })
    }

    pub fn is_cut_short(&self) -> bool {
        !self.has_bits() && self.words[EXPECTED_WORDS - 1] == CUT_SHORT
    }
}
