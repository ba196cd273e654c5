//! The `fast` layout of the steps: `cells[rows[codes[code] + second] + top]`.
//!
//! `top` is the state of the token just read, so it is the last to be known. Here only one load
//! waits for it. The price is a row of cells for every state. Equal rows are stored once.
//!
//! In the [running example](crate), before padding:
//!
//! ```
//! use rte_format::{fast::Fast, table::Table};
//!
//! let table = |bytes: &'static [u8]| Table { bytes, width: 1 };
//! let fast = Fast {
//!     arity_bytes: &[0, 1, 2][..],
//!     //             Zero       Neg        Add
//!     codes: table(&[0,         3,         6]),
//!     rows:  table(&[0, 0, 0,   3, 3, 3,   6, 6, 6]),
//!     cells: table(&[0, 0, 0,   1, 1, 1,   2, 1, 1]),
//!     shifts: [0, 0],
//! };
//! assert_eq!(fast.validate(3), Ok(()));
//! // Add(other, Zero) is cells[rows[6 + 1] + 0].
//! assert_eq!(fast.step(fast.key(2), 1, 0), 2);
//!
//! assert!(Fast { cells: table(&[0, 0, 0, 1, 1, 1, 2, 1]), ..fast }.validate(3).is_err());
//! assert!(Fast { cells: table(&[0, 0, 0, 1, 1, 1, 3, 1, 1]), ..fast }.validate(3).is_err());
//! assert!(Fast { shifts: [1, 0], ..fast }.validate(3).is_err());
//! ```
//!
//! The compiler then makes the offsets fit a byte, if it can, by spacing the rows out and storing
//! the offsets shifted right. It pads each table so that any two bytes index an entry: here `rows`
//! and `cells` get 511 entries. The optimiser sees that, and drops every bounds check.

use crate::table::Table;
use crate::{Validity, arity_byte, require};

/// See the [module](self).
#[derive(Clone, Copy, Debug, Default)]
pub struct Fast<B> {
    /// The automaton's arity bytes, padded to 256 so that a byte indexes them unchecked.
    pub arity_bytes: B,
    /// For each code, its offset in `rows`.
    pub codes: Table<B>,
    /// For each code and each state of the second child, an offset in `cells`.
    pub rows: Table<B>,
    /// For each row and each state of the top child, the node's state.
    pub cells: Table<B>,
    /// How far the entries of `codes` and of `rows` have been shifted right.
    pub shifts: [u8; 2],
}

impl<B: AsRef<[u8]>> Fast<B> {
    /// The tables as the runtime reads them.
    pub fn view(&self) -> Fast<&[u8]> {
        Fast {
            arity_bytes: self.arity_bytes.as_ref(),
            codes: self.codes.view(),
            rows: self.rows.view(),
            cells: self.cells.view(),
            shifts: self.shifts,
        }
    }

    /// Checks that every step from two of `states` stays in the tables, and gives one of them.
    pub fn validate(&self, states: usize) -> Validity {
        let Fast { arity_bytes, codes, rows, cells, shifts } = self.view();
        require(codes.len() == arity_bytes.len(), "not one row for each code")?;
        if arity_bytes.iter().all(|byte| *byte >= arity_byte::FOLDED) {
            return Ok(());
        }
        let end = |offsets: Table<&[u8]>, shift: u8| {
            (offsets.bound().saturating_sub(1) << shift) + states
        };
        require(end(codes, shifts[0]) <= rows.len(), "a code points past the rows")?;
        require(end(rows, shifts[1]) <= cells.len(), "a row points past the cells")?;
        require(cells.bound() <= states, "a cell is no state")
    }
}

impl Fast<&[u8]> {
    /// The first load of a step, which needs no state and so can be made ahead of time.
    #[inline(always)]
    pub fn key(&self, code: usize) -> usize {
        self.codes.get(code)
    }

    /// The state of a node, from the [`key`](Self::key) of its code.
    #[inline(always)]
    pub fn step(&self, key: usize, second: usize, top: usize) -> usize {
        // This changes nothing, but tells the optimiser that a stored key is still a byte.
        let key = if self.codes.width == 1 { key % 256 } else { key };
        let row = self.rows.get((key << self.shifts[0]) + second);
        self.cells.get((row << self.shifts[1]) + top)
    }
}
