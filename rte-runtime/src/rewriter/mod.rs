//! Rewriters: what generated types implement, and the calls that they forward to.
//!
//! `order` rewrites one node until no rule fits, whatever holds the nodes. For a slice, `slice` reads
//! and labels the input, `trees` keeps what has changed beside it, and `output` writes the result.
//! For a graph, `graph` goes through the nodes and adds the new ones to it.

pub mod focus;
pub mod graph;
pub mod order;
pub mod output;
pub mod report;
pub mod slice;
pub mod term;
pub mod trees;
mod window;

use crate::ErrorKind;
use crate::engine::{Engine, arity_byte};
use crate::input::program::{Program, Reads, Static};
use crate::matcher::HasCandidates;
use crate::memory::storage::Storage;
use focus::Fire;
use output::Output;
use report::{Rewrite, RewriteError};
use slice::{Job, Space};

/// A type made by `rewriter`.
pub trait Rewriter {
    /// The left side of each rule, as it is written.
    const PATTERNS: &'static [&'static str];
    /// The steps that a call may take, besides those that it gets for its input.
    const LIMIT: u32;
}

/// What a rewriter of slices keeps in a workspace.
pub type RewriterSpace<R, S> = Space<
    <R as crate::input::program::Compiled>::Engine,
    <R as crate::input::program::Compiled>::Notation,
    S,
    <R as HasCandidates>::Walks,
>;

/// `bar` makes the bar of a new `/..` node, and `fire` is the code of the candidates.
#[inline]
pub fn rewrite_in<R: Rewriter + HasCandidates + Reads<T>, T, S: Storage>(
    tokens: &[T],
    output: &mut (impl Output<T> + ?Sized),
    space: &mut RewriterSpace<R, S>,
    bar: fn() -> Option<T>,
    mut on_rewrite: impl FnMut(Rewrite<core::ops::Range<usize>>),
    fire: impl Fire<R::Engine, T, S>,
) -> Result<usize, RewriteError> {
    let job = Job {
        program: Static::<R, T>::NEW,
        candidates: R::CANDIDATES,
        limit: R::LIMIT,
        bar,
        on_rewrite: |rule, place| on_rewrite(Rewrite::new(rule, R::PATTERNS, place)),
        fire,
    };
    space.rewrite(job, tokens, output).map_err(|fault| fault.named(R::PATTERNS))
}

/// As [`rewrite_in`], with memory of its own.
#[cfg(feature = "alloc")]
#[inline]
pub fn rewrite<R: Rewriter + HasCandidates + Reads<T>, T: Clone>(
    tokens: &[T],
    bar: fn() -> Option<T>,
    on_rewrite: impl FnMut(Rewrite<core::ops::Range<usize>>),
    fire: impl Fire<R::Engine, T, crate::Auto>,
) -> Result<Tokens<T>, RewriteError> {
    let mut output = Tokens::new();
    let mut space = crate::memory::storage::Blank::BLANK;
    rewrite_in::<R, T, _>(tokens, &mut output, &mut space, bar, on_rewrite, fire)?;
    Ok(output)
}

/// `Vec`, which generated code cannot name in a crate without `std`.
#[cfg(feature = "alloc")]
pub use alloc::vec::Vec as Tokens;

/// The code of a token that a rule has built, if it can have this many children.
#[inline]
fn checked_code<P: Program>(
    program: P,
    token: &P::Unit,
    children: usize,
) -> Result<usize, ErrorKind> {
    let code = program.code(token);
    let fits = match program.engine().arity_byte(code) {
        fixed @ ..arity_byte::COUNTED => usize::from(fixed % arity_byte::FOLDED) == children,
        arity_byte::COUNTED => program.arity(token) == children,
        other => other == arity_byte::BARRED,
    };
    if fits { Ok(code) } else { Err(ErrorKind::InvalidResult) }
}
