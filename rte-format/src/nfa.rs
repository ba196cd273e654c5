//! A Thompson tree automaton, which the runtime simulates on sets of bits.
//!
//! A state has a bit for each part of a pattern that a parent or a rule asks about. Bit 0 is `_`, and
//! is always set; the rules come next. A *move* sets a bit of a node if its last two children have
//! certain bits. A *gate* is a bit that sets others in turn (`|`), or that has a condition (`&`, `!`).
//!
//! A node that folds its children also has a partial, with a bit for each place in the regular
//! expressions over those children.
//!
//! Take `Add(_, !Zero)` over `Zero/0, Neg/1, Add/2`. Bit 1 is the rule, 2 is `Zero`, and 3 is `!Zero`.
//!
//! ```
//! use rte_format::nfa::{Gates, Nfa};
//! use rte_format::table::Table;
//!
//! let table = |bytes: &'static [u8]| Table { bytes, width: 1 };
//! let nfa = Nfa {
//!     arity_bytes: &[0, 1, 2][..],
//!     rule_count: 1,
//!     lists: table(&[
//!         3, 0, 0, 2, // at 0, a move: set bit 2, whatever the children
//!         0,          // at 4, the empty list
//!         3, 0, 3, 1, // at 5, a move: set bit 1 if the top child has bit 3
//!         2, 0, 3,    // at 9: visit bits 0 and 3
//!         1, 2,       // at 12: bit 2
//!     ]),
//!     //             Zero       Neg        Add
//!     codes: table(&[0, 4, 4,   4, 4, 4,   5, 4, 4]),
//!     always: 9,
//!     // Bit 3 stays set unless bit 2 is.
//!     state_gates: Gates { first: 3, entries: table(&[4, 4, 12]) },
//!     ..Nfa::default()
//! };
//! assert_eq!((nfa.state_bits(), nfa.validate()), (4, Ok(())));
//!
//! assert!(Nfa { always: 13, ..nfa }.validate().is_err());
//! assert!(Nfa { codes: table(&[0, 4, 4, 4, 4, 4, 9, 4, 4]), ..nfa }.validate().is_err());
//! assert!(Nfa { subpatterns: table(&[4]), ..nfa }.validate().is_err());
//! ```

use crate::table::Table;
use crate::{Validity, arity_byte, require};

/// See the [module](self).
#[derive(Clone, Copy, Debug, Default)]
pub struct Nfa<B> {
    /// One [`arity_byte`] for each code.
    pub arity_bytes: B,
    /// Whether any code folds its children.
    pub folds: bool,
    /// The rules have the bits from 1 to this.
    pub rule_count: usize,
    /// For each code, three offsets in `lists`: the moves of its symbol, the moves that need a
    /// payload test which it passes, and the bits that its partial starts with.
    ///
    /// A move is three entries: the bit wanted of the second child, the bit wanted of the top one,
    /// and the bit to set. For a code that folds, the first is a bit of its last partial.
    pub codes: Table<B>,
    /// The offset in `lists` of the bits that are visited at every node.
    pub always: usize,
    /// The highest bits of a state.
    pub state_gates: Gates<B>,
    /// For the lowest bits of a partial: `[the bit wanted of the next child, the bit that follows]`.
    pub waits: Table<B>,
    /// The highest bits of a partial.
    pub partial_gates: Gates<B>,
    /// The lists that the other tables point to.
    pub lists: Table<B>,
    /// For each subpattern, its bit.
    pub subpatterns: Table<B>,
}

/// The gates of a set. They are its highest bits, so that following them skips all the others. Each
/// is above those that it depends on, cycles aside.
#[derive(Clone, Copy, Debug, Default)]
pub struct Gates<B> {
    /// The bit of the first gate.
    pub first: usize,
    /// For each gate, three offsets in [`Nfa::lists`]: the bits that it sets in turn, the bits that
    /// must be set for it to pass, and the bits that must not.
    pub entries: Table<B>,
}

impl<B: AsRef<[u8]>> Gates<B> {
    fn view(&self) -> Gates<&[u8]> {
        Gates { first: self.first, entries: self.entries.view() }
    }

    /// The bit after the last gate.
    fn end(&self) -> usize {
        self.first + self.entries.view().len() / 3
    }

    fn validate(&self, lists: Table<&[u8]>) -> Validity {
        let entries = self.entries.view();
        let lists_bits = |at: usize| lists.has_list_below(entries.get(at), self.end());
        require((0..entries.len()).all(lists_bits), "a gate names a bit outside its set")
    }
}

impl<B: AsRef<[u8]>> Nfa<B> {
    /// The tables as the runtime reads them.
    pub fn view(&self) -> Nfa<&[u8]> {
        Nfa {
            arity_bytes: self.arity_bytes.as_ref(),
            folds: self.folds,
            rule_count: self.rule_count,
            codes: self.codes.view(),
            always: self.always,
            state_gates: self.state_gates.view(),
            waits: self.waits.view(),
            partial_gates: self.partial_gates.view(),
            lists: self.lists.view(),
            subpatterns: self.subpatterns.view(),
        }
    }

    /// The bits of a state.
    pub fn state_bits(&self) -> usize {
        self.state_gates.end()
    }

    /// The bits of a partial.
    pub fn partial_bits(&self) -> usize {
        self.partial_gates.end()
    }

    /// The size of all the tables.
    pub fn bytes(&self) -> usize {
        let gates = [&self.state_gates.entries, &self.partial_gates.entries];
        let tables =
            [&self.codes, &self.waits, &self.lists, &self.subpatterns].into_iter().chain(gates);
        let sizes = tables.map(|table| table.bytes.as_ref().len());
        self.arity_bytes.as_ref().len() + sizes.sum::<usize>()
    }

    /// Checks that every offset is that of a list, and that every bit is inside its set.
    pub fn validate(&self) -> Validity {
        let Nfa { arity_bytes, codes, waits, lists, subpatterns, .. } = self.view();
        let (state_bits, partial_bits) = (self.state_bits(), self.partial_bits());
        require(self.rule_count < self.state_gates.first, "a rule has no bit")?;
        require(subpatterns.bound() <= state_bits, "a subpattern has no bit")?;
        require(lists.has_list_below(self.always, state_bits), "`always` is no list of bits")?;
        self.state_gates.validate(lists)?;
        self.partial_gates.validate(lists)?;
        let is_wait = |at: usize| {
            waits.get(at) < if at.is_multiple_of(2) { state_bits } else { partial_bits }
        };
        require((0..waits.len()).all(is_wait), "a wait names a bit outside its set")?;

        require(codes.len() == 3 * arity_bytes.len(), "not three lists for each code")?;
        for (code, &byte) in arity_bytes.iter().enumerate() {
            let second_bits = if byte < arity_byte::FOLDED { state_bits } else { partial_bits };
            let bounds = [second_bits, state_bits, state_bits];
            let has_moves = |list: usize| {
                lists.has_list(list)
                    && lists.get(list).is_multiple_of(3)
                    && lists.list(list).enumerate().all(|(at, bit)| bit < bounds[at % 3])
            };
            let [untested, tested, starts] = [0, 1, 2].map(|field| codes.get(3 * code + field));
            require(has_moves(untested) && has_moves(tested), "a code has no list of moves")?;
            require(
                lists.has_list_below(starts, partial_bits),
                "a partial starts outside its set",
            )?;
        }
        Ok(())
    }
}
