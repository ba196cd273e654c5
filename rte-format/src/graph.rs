//! What labelling a graph needs besides an automaton: how little of the graph it may read.
//!
//! With `let sum = Const | Add(sum, _);` as the only subpattern, `children` is 0 for every code but
//! `Add`, which has `0b01`: only the first child of a sum is read. `levels` is `[0]`.

use crate::table::Table;

/// A variadic symbol whose children are only counted.
pub const COUNT_CHILDREN: u8 = 1;
/// A variadic symbol whose children are read.
pub const READ_CHILDREN: u8 = u8::MAX;
/// The most levels of a subpattern that is read without remembering states.
pub const SHALLOW: usize = 12;

/// The tables of one item.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading<B> {
    /// For each code of a fixed arity, a bit for each child that some pattern looks at; the last
    /// bit stands for all later children too. For a variadic code: 0, or one of the constants above.
    pub children: B,
    /// For each subpattern, the levels of nodes that decide it, or 0 if it is not [`SHALLOW`].
    pub levels: Table<B>,
    /// The walker's instructions. They start with two entries for each rule that it binds: the rule's
    /// subpattern, and its first step.
    pub walk: Table<B>,
}

/// The bit of the child at `index` in an entry of [`Reading::children`].
#[inline(always)]
pub fn child_bit(index: usize) -> u8 {
    1 << index.min(7)
}
