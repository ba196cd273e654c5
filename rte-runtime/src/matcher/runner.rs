//! Matching a stream that arrives one token at a time.

use core::fmt;

use crate::engine::Engine;
use crate::input::program::{Compiled, Reads};
use crate::matcher::search::Turns;
use crate::matcher::{HasCandidates, Matcher, MatcherOf};
use crate::memory::storage::{Blank, Unpadded};
use crate::notation::{Machine, Notation};
use crate::{Error, ErrorKind};

#[diagnostic::on_unimplemented(
    message = "`{Self}` has a rule that needs its tokens, so it has no runner",
    label = "a runner keeps no tokens, and an `if` guard or a repeated `?x` needs them",
    note = "use `classify` or `find_iter` on a slice, or move the condition into a payload test: `Const[k if …]`"
)]
#[doc(hidden)]
pub trait Streams: Matcher {}

type EngineOf<M> = <<M as Matcher>::Exact as Compiled>::Engine;

/// Runs the matcher `M` one token at a time, on a stack of `N` entries. It never allocates.
///
/// After an error, every call gives that same error until [`reset`](Self::reset). Positions count
/// from the last reset, and wrap round after `usize::MAX` tokens.
///
/// ```
/// rte_runtime::rte! {
///     alphabet u8 { Digit/0 = b'0'..=b'9', Add/2 = b'+' }
///     matcher Sum = Add(_, _);
/// }
///
/// let mut runner = Sum::runner::<8>();
/// assert_eq!(runner.push(&b'1'), Ok(None));
/// assert_eq!(runner.push(&b'2'), Ok(None));
/// assert_eq!(runner.push(&b'+'), Ok(Some(Sum)));
/// assert_eq!(runner.finish(), Ok(Some(Sum)));
/// runner.reset();
/// assert!(runner.finish().is_err());
/// ```
#[repr(C)] // The stack comes last, as in its machine.
pub struct Runner<M: Matcher, const N: usize> {
    position: Unpadded<usize>,
    fault: Option<ErrorKind>,
    machine: <M::Notation as Notation>::FixedMachine<EngineOf<M>, N>,
}

#[doc(hidden)]
pub const fn runner<M: Matcher, const N: usize>() -> Runner<M, N> {
    const { Runner { position: Unpadded(0), fault: None, machine: Blank::BLANK } }
}

impl<M: Matcher, const N: usize> Runner<M, N> {
    /// Reads one token, and gives the rule that fits the node which it completes.
    ///
    /// In the prefix notations a token may complete no node, or several: then this is about the
    /// outermost. [`push_each`](Self::push_each) reports them all.
    ///
    /// # Errors
    ///
    /// If the token is unknown or out of place, or the stack is full.
    #[inline(always)]
    pub fn push<T>(&mut self, token: &T) -> Result<Option<M>, Error>
    where
        M: MatcherOf<T>,
    {
        let mut last = None;
        self.read(token, |state| last = Self::rule(M::Exact::ENGINE.rule(state)))?;
        Ok(last)
    }

    /// Reads one token, and calls `report` with each match at the nodes which it completes,
    /// innermost first. For an `#[overlapping]` matcher that is every rule that fits.
    ///
    /// # Errors
    ///
    /// As for [`push`](Self::push).
    #[inline]
    pub fn push_each<T>(&mut self, token: &T, mut report: impl FnMut(M)) -> Result<(), Error>
    where
        M: MatcherOf<T>,
    {
        self.read(token, |state| {
            let (engine, all) = (M::Exact::ENGINE, M::Exact::CANDIDATES);
            let first = engine.accepts(state).then(|| Turns::new(engine, state));
            let turns = core::iter::successors(first, |turn| turn.next_rule(engine, all));
            turns.filter_map(|turn| Self::rule(turn.candidate)).for_each(&mut report);
        })
    }

    #[inline(always)]
    fn rule(candidate: usize) -> Option<M> {
        M::rule(M::Exact::CANDIDATES.rule(candidate))
    }

    #[inline(always)]
    fn read<T>(
        &mut self,
        token: &T,
        mut visit: impl FnMut(<EngineOf<M> as Engine>::State),
    ) -> Result<(), Error>
    where
        M: MatcherOf<T>,
    {
        if let Some(kind) = self.fault {
            return Err(kind.at(self.position.0));
        }
        match self.machine.push(
            M::Exact::ENGINE,
            M::Exact::quick_code(token),
            || M::Exact::arity(token),
            self.position.0,
        ) {
            Ok(mut completed) => {
                self.position.0 = self.position.0.wrapping_add(1);
                while let Some(node) = completed {
                    visit(node.state);
                    completed = self.machine.ancestor(M::Exact::ENGINE);
                }
                Ok(())
            }
            Err(kind) => {
                self.fault = Some(kind);
                Err(kind.at(self.position.0))
            }
        }
    }

    /// The rule that fits the root of the tree read so far. The runner stays as it is.
    ///
    /// # Errors
    ///
    /// Unless the tokens so far are exactly one tree.
    #[inline]
    pub fn finish(&self) -> Result<Option<M>, Error> {
        let root = self.fault.map_or_else(|| self.machine.root(), Err);
        root.map(|state| Self::rule(M::Exact::ENGINE.rule(state)))
            .map_err(|kind| kind.at(self.position.0))
    }

    /// Forgets every token and error so far.
    #[inline]
    pub fn reset(&mut self) {
        self.machine.clear();
        (self.position.0, self.fault) = (0, None);
    }
}

impl<M: Matcher, const N: usize> fmt::Debug for Runner<M, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Runner");
        fields
            .field("position", &{ self.position.0 })
            .field("fault", &self.fault)
            .finish_non_exhaustive()
    }
}
