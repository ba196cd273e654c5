//! The steps of a small automaton, laid out for the vector kernels: `cells[left[second] + right[top]]`.
//!
//! A kernel looks 32 or 64 bytes up at once by shuffling a table, and a byte can index only 256
//! entries. So each table is cut into *pages* of 256 bytes; the kernel shuffles every page, and keeps
//! the answer from the right one. Codes that behave alike form a *class*, which has one row in each
//! of the three tables. Class 0 holds the unknown codes.
//!
//! In the [running example](crate), all rows are in page 0:
//!
//! | | unknown | `Zero` | `Neg` | `Add` | `bytes` |
//! |---|---|---|---|---|---|
//! | class | 0 | 1 | 2 | 3 | |
//! | `arities` | 255 | 0 | 1 | 2 | |
//! | `left.offset` | 0 | 0 | 0 | 0 | `0 0 0` |
//! | `right.offset` | 0 | 0 | 0 | 3 | `0 0 0  0 1 1` |
//! | `cells.offset` | 0 | 0 | 1 | 2 | `0  1  2 1` |
//!
//! So `Add(other, Zero)` is `cells[2 + left[0 + 1] + right[3 + 0]]`, which is the state 2.

use crate::{Invalid, Validity, require};

/// The bytes of a page.
pub const PAGE: usize = 256;
/// The most classes: as many as one shuffle of AVX-512 looks up.
pub const CLASSES: usize = 64;

/// See the [module](self).
#[derive(Clone, Copy, Debug)]
pub struct VectorTables<B> {
    /// The class of each code.
    pub classes: [u8; PAGE],
    /// The entries of `classes` that matter.
    pub code_count: usize,
    /// The entries that matter in each array of [`CLASSES`].
    pub class_count: usize,
    /// The children of each class: 255 for class 0, and 0 where the token gives their number.
    pub arities: [u8; CLASSES],
    /// For each state of the second child, where a row of the class's cells starts.
    pub left: PagedRows<B>,
    /// For each state of the top child, a column.
    pub right: PagedRows<B>,
    /// The node's state.
    pub cells: PagedRows<B>,
}

/// A row of bytes for each class. No row crosses from one page into the next.
#[derive(Clone, Copy, Debug)]
pub struct PagedRows<B> {
    /// The page of each class's row.
    pub page: [u8; CLASSES],
    /// Where the row starts in that page.
    pub offset: [u8; CLASSES],
    /// Whole pages.
    pub bytes: B,
    /// The bytes that matter. The rest are 0.
    pub used: usize,
}

impl<B: AsRef<[u8]>> VectorTables<B> {
    /// The tables as the runtime reads them.
    pub fn view(&self) -> VectorTables<&[u8]> {
        let Self { classes, code_count, class_count, arities, .. } = *self;
        let [left, right, cells] = [&self.left, &self.right, &self.cells].map(PagedRows::view);
        VectorTables { classes, code_count, class_count, arities, left, right, cells }
    }

    /// The size of all the tables.
    pub fn bytes(&self) -> usize {
        let sizes = [&self.left, &self.right, &self.cells].map(|rows| rows.bytes.as_ref().len());
        PAGE + 7 * CLASSES + sizes.iter().sum::<usize>()
    }

    /// Checks that every step from two of `states` stays in its pages, and gives one of them.
    pub fn validate(&self, states: usize) -> Validity {
        require(self.class_count <= CLASSES, "too many classes")?;
        let is_class = |class: &u8| usize::from(*class) < self.class_count;
        require(self.classes.iter().all(is_class), "a code has no class")?;
        for class in 0..self.class_count {
            let last = self.left.largest(class, states)? + self.right.largest(class, states)?;
            require(self.cells.largest(class, last + 1)? < states, "a cell is no state")?;
        }
        Ok(())
    }
}

impl<B: AsRef<[u8]>> PagedRows<B> {
    fn view(&self) -> PagedRows<&[u8]> {
        let Self { page, offset, used, .. } = *self;
        PagedRows { page, offset, bytes: self.bytes.as_ref(), used }
    }

    /// The largest of the first `len` entries in the row of `class`.
    fn largest(&self, class: usize, len: usize) -> Result<usize, Invalid> {
        let (page, offset) = (usize::from(self.page[class]), usize::from(self.offset[class]));
        require(page * PAGE + offset + len <= self.used, "a row runs past the bytes in use")?;
        let page = self.bytes.as_ref().as_chunks::<PAGE>().0.get(page);
        let row = page.and_then(|page| page.get(offset..offset + len));
        let row = row.ok_or(Invalid("a row leaves its page"))?;
        Ok(row.iter().copied().max().unwrap_or(0).into())
    }
}
