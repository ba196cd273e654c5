//! Matchers: what generated types implement, and the calls that they forward to.
//!
//! Where the states alone decide, `scan` and `runner` only step the automaton. Otherwise `search` goes
//! to each node that the automaton accepts, and tries its *candidates*: the ways in which a rule may
//! fit there. Generated code checks a candidate through a `Focus`, and `found` holds the result.

pub mod calls;
pub mod focus;
pub mod found;
mod reading;
pub mod repeated;
pub mod runner;
pub mod scan;
pub mod search;
#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
mod shared_log;

use crate::input::program::{Compiled, Reads};
use crate::memory::switch::Switch;

pub type Candidates<'a> = rte_format::candidates::Candidates<&'a [u8]>;

/// An automaton whose states name candidates.
#[doc(hidden)]
pub trait HasCandidates: Compiled {
    const CANDIDATES: &'static Candidates<'static>;
    /// Whether some candidate reads the nodes below it, so that a search keeps them.
    type KeepsNodes: Switch;
    /// Whether the walker binds some candidate.
    type Walks: Switch;
    /// Whether some rule reports a capture that repeats.
    type Repeats: Switch;
}

/// A type made by `matcher` with named rules, as a bound for code that is generic over them.
///
/// Only `rte!` implements it.
///
/// ```
/// use rte_runtime::{Input, Match, Matcher};
///
/// fn width<M: Matcher, I: Input>(found: &Match<'_, M, I>) -> usize {
///     found.range().len()
/// }
///
/// rte_runtime::rte! { alphabet u8 { One/0 = b'1', Neg/1 = b'-' } matcher Negated = Neg(_); }
/// assert_eq!(width(&Negated::find_iter(b"1-").next().unwrap().unwrap()), 2);
/// ```
pub trait Matcher: HasCandidates + Copy + core::fmt::Debug + Ord + core::hash::Hash {
    /// The automaton whose states alone say which rule fits, as a runner needs. It is `Self`, unless
    /// that one only narrows the rules down and leaves the rest to code.
    #[doc(hidden)]
    type Exact: HasCandidates;

    /// A slot for each of a rule's captures, except those that repeat.
    #[doc(hidden)]
    type Slots<P: Copy>: Copy + AsRef<[Option<P>]>;

    #[doc(hidden)]
    fn slots<P: Copy>(fill: impl FnMut(usize) -> Option<P>) -> Self::Slots<P>;

    #[doc(hidden)]
    fn rule(index: usize) -> Option<Self>;
}

/// A [`Matcher`] whose alphabet has the type `T`, as a bound for code that feeds any
/// [`Runner`](crate::Runner).
///
/// ```
/// use rte_runtime::{Error, MatcherOf, Runner};
///
/// fn feed<M: MatcherOf<u8>>(runner: &mut Runner<M, 8>, bytes: &[u8]) -> Result<Option<M>, Error> {
///     bytes.iter().try_for_each(|byte| runner.push(byte).map(drop))?;
///     runner.finish()
/// }
///
/// rte_runtime::rte! { alphabet u8 { One/0 = b'1', Neg/1 = b'-' } matcher Negated = Neg(_); }
/// assert_eq!(feed(&mut Negated::runner(), b"1-"), Ok(Some(Negated)));
/// ```
pub trait MatcherOf<T>: Matcher<Exact: Reads<T>> + Reads<T> {}

impl<M: Matcher<Exact: Reads<T>> + Reads<T>, T> MatcherOf<T> for M {}
