//! The codes and terminals of a grammar, and sets of its terminals.

use core::ops::Range;

use rte_format::table::Table;

use crate::{Error, ErrorKind};

/// What a grammar's codes and terminals are, whichever engine runs it.
#[derive(Clone, Copy)]
pub struct Vocabulary {
    /// The code of a token that is not in the alphabet.
    pub unknown: usize,
    /// The highest code. It stands for the end of the input.
    pub end: usize,
    /// The terminals as they are written. The end is the terminal after the last.
    pub names: &'static [&'static str],
    /// The sets of terminals that errors are made of. It starts with their number and the offset of
    /// each. A set is a list of ranges, each given by its first and last terminal. So the sets
    /// {0, 1, 2, 5} and {3} are `[2,  3, 8,  4, 0, 2, 5, 5,  2, 3, 3]`.
    pub sets: Table<&'static [u8]>,
}

impl Vocabulary {
    pub(super) fn set_count(&self) -> usize {
        self.sets.get(0)
    }

    /// The terminals of the set with this number, in ascending order.
    pub(super) fn members(&self, set: usize) -> impl Iterator<Item = usize> {
        self.ranges(set).flatten()
    }

    pub(super) fn ranges(&self, set: usize) -> impl Iterator<Item = Range<usize>> {
        let list = self.sets.get(1 + set);
        let offsets = (0..self.sets.get(list) / 2).map(move |range| list + 1 + 2 * range);
        offsets.map(|at| self.sets.get(at)..self.sets.get(at + 1) + 1)
    }

    /// What `is_match` says of tokens that are no sentence, given their `codes` from `position` on:
    /// a token outside the alphabet is an error wherever it stands.
    pub(super) fn mismatch(
        &self,
        mut codes: impl Iterator<Item = usize>,
        position: usize,
    ) -> Result<bool, Error> {
        match codes.position(|code| code == self.unknown) {
            Some(offset) => Err(ErrorKind::UnknownToken.at(position + offset)),
            None => Ok(false),
        }
    }
}

/// Sets of terminals as one bit for each.
pub(super) mod bits {
    pub fn insert(set: &mut [u16], terminal: usize) {
        debug_assert!(terminal / 16 < set.len(), "the set has a bit for each terminal");
        if let Some(word) = set.get_mut(terminal / 16) {
            *word |= 1 << (terminal % 16);
        }
    }

    pub fn contains(set: &[u16], terminal: usize) -> bool {
        set.get(terminal / 16).is_some_and(|word| word >> (terminal % 16) & 1 == 1)
    }
}
