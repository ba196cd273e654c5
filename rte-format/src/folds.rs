//! The transitions of the codes that read their children one at a time.
//!
//! A *partial* is what is known of a node after some of its children. A *fold* opens with the code's
//! first partial, feeds it each child's state, and closes to the node's state: three loads a child.
//!
//! The table starts with `[first partial, exit, constant]` for each code. A partial is the offset of a
//! record `[index map, the next partial for each column…]`. The states that it closes to stand before
//! that offset, backwards, and `exit` says which of them is the code's. Where no rule looks into a
//! code's children, `constant` is one more than its state, so the fold can be skipped. Otherwise it is
//! 0.
//!
//! Take `List(Zero+)` over `Zero/0, List/.., bar`. State 0 is a `Zero`, 2 is a match, and 1 is
//! anything else.
//!
//! ```
//! use rte_format::{folds::Folds, table::Table};
//!
//! let entries = [
//!     0, 0, 0,   13, 0, 0,   13, 0, 0, // Zero is not folded; List and its bar start at 13
//!     0, 1, 1,                         // at 9, a map: is the child a Zero?
//!     1,   9, 17, 21,                  // partial 13: no child yet
//!     2,   9, 17, 21,                  // partial 17: only Zeros so far
//!     1,   9, 21, 21,                  // partial 21: some other child
//! ];
//! let folds = Folds(Table { bytes: &entries[..], width: 1 });
//! assert_eq!(folds.validate(&[0, 253, 254], 3), Ok(()));
//! assert_eq!(folds.feed(folds.open(1), 0), 17);
//! assert_eq!(folds.close(1, 17), 2);
//!
//! let cut = Folds(Table { bytes: &entries[..19], width: 1 });
//! assert!(cut.validate(&[0, 253, 254], 3).is_err());
//! ```

use crate::arity_byte::{BARRED, COUNTED, FOLDED};
use crate::table::Table;
use crate::{Validity, require};

/// The entries of each code at the start of the table.
pub const HEADER: usize = 3;

/// See the [module](self). It is empty if no code is folded.
#[derive(Clone, Copy, Debug, Default)]
pub struct Folds<B>(pub Table<B>);

impl<B: AsRef<[u8]>> Folds<B> {
    /// The table as the runtime reads it.
    pub fn view(&self) -> Folds<&[u8]> {
        Folds(self.0.view())
    }

    /// Checks that no entry points past the table, and follows one fold of each code to a state.
    /// Following all of them would take memory, which this crate lacks.
    pub fn validate(&self, arity_bytes: &[u8], states: usize) -> Validity {
        let table = self.0.view();
        require(table.bound() <= states.max(table.len() + 1), "a fold points past its table")?;
        let entry = |at: usize| (at < table.len()).then(|| table.get(at));
        let follow = |code: usize, children: u8| {
            let mut partial = entry(HEADER * code)?;
            for _ in 0..children {
                partial = entry(partial + 1 + entry(entry(partial)? + states.checked_sub(1)?)?)?;
            }
            entry(partial.checked_sub(1 + entry(HEADER * code + 1)?)?)
        };
        for (code, &byte) in arity_bytes.iter().enumerate() {
            let children = match byte {
                FOLDED..COUNTED => byte - FOLDED,
                COUNTED | BARRED => 2,
                _ => continue,
            };
            let is_state = follow(code, children).is_some_and(|state| state < states);
            require(is_state, "a fold ends in no state")?;
            let constant = entry(HEADER * code + 2).and_then(|entry| entry.checked_sub(1));
            let agrees = constant.is_none() || constant == follow(code, children);
            require(agrees, "a fold does not end in its constant")?;
        }
        Ok(())
    }
}

impl Folds<&[u8]> {
    /// The partial of a node before any child.
    #[inline(always)]
    pub fn open(&self, code: usize) -> usize {
        self.0.get(HEADER * code)
    }

    /// The state of a node of a folded `code`, if its children make no difference.
    #[inline(always)]
    pub fn constant(&self, code: usize) -> Option<usize> {
        self.0.get(HEADER * code + 2).checked_sub(1)
    }

    /// The partial after one more child, which is in the state `child`.
    #[inline(always)]
    pub fn feed(&self, partial: usize, child: usize) -> usize {
        let column = self.0.get(self.0.get(partial) + child);
        self.0.get(partial + 1 + column)
    }

    /// The state of a node, from the partial after its last child.
    #[inline(always)]
    pub fn close(&self, code: usize, partial: usize) -> usize {
        self.0.get(partial.wrapping_sub(1 + self.0.get(HEADER * code + 1)))
    }
}
