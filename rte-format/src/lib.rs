//! The tables that the compiler of `rte!` writes and its runtime reads.
//!
//! This crate is internal, and may change in any release. Depend on `rte-runtime`.
//!
//! Each layout is defined once, with the code that reads it and a `validate` that the compiler runs
//! on all that it builds. A layout is generic over `B`, which holds its bytes: a `Vec<u8>` in the
//! compiler, and a `&[u8]` in the runtime. `view` borrows the second from the first.
//!
//! | module | what it lays out |
//! |---|---|
//! | [`table`] | an array of integers, of which the others are made |
//! | [`arity_byte`] | how each code takes its children |
//! | [`dfa`] | a deterministic automaton: its steps, its folds and its outputs |
//! | [`fast`], [`small`], [`packed`] | three layouts of the steps |
//! | [`folds`] | the transitions that read children one at a time |
//! | [`vector`] | the steps again, for the vector kernels |
//! | [`nfa`] | a Thompson automaton |
//! | [`candidates`] | the rules that a matcher tries at an accepted node |
//! | [`walk`] | the instructions that bind captures with no constant path |
//! | [`graph`] | which children labelling a graph must read |
//! | [`selector`] | a selector's rules, and what its states say about them |
//! | [`terms`] | the patterns, for `explain` |
//! | [`grammar`] | a grammar on the general engine |
//!
//! # The running example
//!
//! ```text
//! alphabet Op { Zero/0, Neg/1, Add/2 }
//! matcher M = Add(_, Zero);
//! ```
//!
//! A *code* is a token's symbol, split further by the payload tests that the token passes. Here
//! `Zero`, `Neg` and `Add` have the codes 0, 1 and 2. A *state* is all that the automaton knows of a
//! subtree. Here 0 is a `Zero`, 2 is a match, and 1 is anything else.
//!
//! Most nodes get their state in one *step*, from their last two children: `top` is the last one,
//! and `second` is under it on the stack. For a child that the node lacks, any state will do.

#![no_std]

pub mod arity_byte;
pub mod candidates;
pub mod dfa;
pub mod fast;
pub mod folds;
pub mod grammar;
pub mod graph;
pub mod nfa;
pub mod packed;
pub mod selector;
pub mod small;
pub mod table;
pub mod terms;
pub mod vector;
pub mod walk;

/// What is wrong with some tables. It is always a bug in the compiler, never the user's fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Invalid(pub &'static str);

/// The result of a `validate`.
pub type Validity = Result<(), Invalid>;

fn require(condition: bool, otherwise: &'static str) -> Validity {
    if condition { Ok(()) } else { Err(Invalid(otherwise)) }
}

/// The first rough code that is not a code. A classifier gives one of the few from here on to a token
/// whose code, or number of children, it cannot find without a branch.
pub const UNREFINED: u8 = 248;
