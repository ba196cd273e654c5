//! The instructions by which the runtime's walker binds captures.
//!
//! They are one table of numbers. Here a *step* is one instruction, named by its offset,
//! and not a step of the automaton. Step 0 is "nothing to bind".
//!
//! | step | entries |
//! |---|---|
//! | bind this node | `BIND, capture, step` |
//! | the first alternative that fits | `CHOICE, 2n, (subpattern, step) × n` |
//! | all of these, on this node | `ALL, n, step × n` |
//! | one for each child | `CHILDREN, n, step × n` |
//! | a regular expression over the children | `SEQUENCE, n, first, (subpattern, step, follow) × n` |
//! | remember what this binds | `MEMO, step` |
//!
//! A *slot* is one of the `n` child patterns of a sequence. `first` lists the slots that may take the
//! first child, and `follow` those that may take the next. Both are in order of preference, and in both
//! `n` stands for the end of the children.

#![allow(missing_docs, reason = "the table above describes them")]

pub const BIND: usize = 0;
pub const CHOICE: usize = 1;
pub const ALL: usize = 2;
pub const CHILDREN: usize = 3;
pub const SEQUENCE: usize = 4;
pub const MEMO: usize = 5;
