//! The `small` layout of the steps: `cells[base + maps[left + second] * stride + maps[right + top]]`.
//!
//! A symbol tells few of its children's states apart. So an *index map* first takes each child's
//! state to a row or a column, and the symbol's matrix has only those (Chase's compression). Equal
//! maps and matrices are stored once.
//!
//! In the [running example](crate), `Add` asks only whether its last child is a `Zero`, and the
//! other symbols ask nothing:
//!
//! ```
//! use rte_format::{small::Small, table::Table};
//!
//! let table = |bytes: &'static [u8]| Table { bytes, width: 1 };
//! let small = Small {
//!     //             Zero          Neg           Add
//!     codes: table(&[0, 1, 0, 0,   1, 1, 0, 0,   2, 2, 0, 3]),
//!     cells: table(&[0,            1,            2, 1]),
//!     maps:  table(&[0, 0, 0,   0, 1, 1]),
//! };
//! assert_eq!(small.validate(&[0, 1, 2], 3), Ok(()));
//! // Add(other, Zero) is cells[2 + maps[0 + 1] * 2 + maps[3 + 0]].
//! assert_eq!(small.step(2, 1, 0), 2);
//!
//! assert!(Small { maps: table(&[0, 0, 0, 0, 1]), ..small }.validate(&[0, 1, 2], 3).is_err());
//! assert!(Small { maps: table(&[0, 0, 0, 0, 1, 2]), ..small }.validate(&[0, 1, 2], 3).is_err());
//! assert!(Small { cells: table(&[0, 1, 3, 1]), ..small }.validate(&[0, 1, 2], 3).is_err());
//! ```

use crate::table::{Table, past_the_end};
use crate::{Invalid, Validity, arity_byte, require};

/// See the [module](self).
#[derive(Clone, Copy, Debug, Default)]
pub struct Small<B> {
    /// `[base, stride, left, right]` for each code.
    pub codes: Table<B>,
    /// The index maps, each with an entry for every state.
    pub maps: Table<B>,
    /// The matrices, row after row.
    pub cells: Table<B>,
}

impl<B: AsRef<[u8]>> Small<B> {
    /// The tables as the runtime reads them.
    pub fn view(&self) -> Small<&[u8]> {
        Small { codes: self.codes.view(), maps: self.maps.view(), cells: self.cells.view() }
    }

    /// Checks that every step from two of `states` stays in the tables, and gives one of them.
    pub fn validate(&self, arity_bytes: &[u8], states: usize) -> Validity {
        let small = self.view();
        require(small.codes.len() == 4 * arity_bytes.len(), "not four entries for each code")?;
        let largest_in = |map: usize| match small.maps.bound_of(map, states) {
            Some(bound) => Ok(bound.saturating_sub(1)),
            None => Err(Invalid("a code points past the index maps")),
        };
        // Most codes use the first map, so it is read only once.
        let in_first = largest_in(0)?;
        let largest_in = |map: usize| if map == 0 { Ok(in_first) } else { largest_in(map) };
        for code in (0..arity_bytes.len()).filter(|code| arity_bytes[*code] < arity_byte::FOLDED) {
            let [base, stride, left, right] = small.record(code);
            let last = base + largest_in(left)? * stride + largest_in(right)?;
            require(last < small.cells.len(), "an index map points past the cells")?;
        }
        require(small.cells.bound() <= states, "a cell is no state")
    }
}

impl Small<&[u8]> {
    /// The `[base, stride, left, right]` of `code`.
    #[inline(always)]
    pub fn record(&self, code: usize) -> [usize; 4] {
        let (codes, at) = (&self.codes, 4 * code);
        [codes.get(at), codes.get(at + 1), codes.get(at + 2), codes.get(at + 3)]
    }

    /// The state of a node.
    #[inline(always)]
    pub fn step(&self, code: usize, second: usize, top: usize) -> usize {
        // Each entry is loaded where it is used, which takes fewer registers than a whole record.
        let Self { codes, maps, cells } = self;
        let Some(record) = codes.record::<4>(code) else {
            debug_assert!(false, "rte! stepped on the unknown code {code}");
            return past_the_end();
        };
        let row = maps.get(record.get(2) + second);
        let column = maps.get(record.get(3) + top);
        cells.get(record.get(0) + row * record.get(1) + column)
    }
}
