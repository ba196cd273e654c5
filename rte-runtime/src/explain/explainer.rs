//! Explaining a stream that arrives parent first, one token at a time.

use core::fmt;

use super::derivation::Derivation;
use super::{Explains, Explanation};
use crate::engine::{Engine, arity_byte};
use crate::input::program::{Compiled, Reads};
use crate::matcher::{Matcher, MatcherOf};
use crate::memory::storage::{Auto, Blank};
use crate::notation::{Machine, Notation};
use crate::{Error, ErrorKind};

/// Checks one tree in a prefix notation against the matcher `M`, and stops at the first fault.
///
/// It keeps no tokens: its memory grows only with the depth of the tree. After an explanation or an
/// error, every call gives that same answer.
///
/// ```
/// rte_runtime::rte! {
///     #[notation(prefix_bar)]
///     alphabet u8 { Item/0 = b'i', List/.. = b'(', bar = b')' }
///     matcher Flat = List(Item+);
/// }
///
/// let mut explainer = Flat::explainer();
/// assert_eq!(explainer.push(&b'('), Ok(None));
/// let why = explainer.push(&b')')?.unwrap();
/// assert_eq!(why.to_string(), "token 1: `List` has no children; expected `Item`");
/// assert_eq!(explainer.finish(), Ok(Some(why)));
/// # Ok::<(), rte_runtime::Error>(())
/// ```
pub struct Explainer<M: Matcher> {
    machine: <M::Notation as Notation>::Machine<<M::Exact as Compiled>::Engine, Auto>,
    derivation: Derivation<'static>,
    position: usize,
    root_code: usize,
    is_complete: bool,
    answer: Result<Option<Explanation>, Error>,
}

#[doc(hidden)]
pub fn explainer<M: Explains>() -> Explainer<M> {
    Explainer {
        machine: Blank::BLANK,
        derivation: Derivation::new(M::TERMS),
        position: 0,
        root_code: 0,
        is_complete: false,
        answer: Ok(None),
    }
}

impl<M: Explains> Explainer<M> {
    /// Reads one token. Gives an explanation as soon as no member of the language starts with the
    /// tokens so far.
    ///
    /// # Errors
    ///
    /// If the token is unknown or out of place. Tokens after the first tree are only checked for
    /// that, and [`finish`](Self::finish) reports them.
    pub fn push<T>(&mut self, token: &T) -> Result<Option<Explanation>, Error>
    where
        M: MatcherOf<T>,
    {
        if self.answer == Ok(None) {
            let position = self.position;
            self.answer = self.read(token).map_err(|kind| kind.at(position));
            self.position = position.wrapping_add(1);
        }
        self.answer.clone()
    }

    fn read<T>(&mut self, token: &T) -> Result<Option<Explanation>, ErrorKind>
    where
        M: MatcherOf<T>,
    {
        let (code, position) = (M::Exact::code(token), self.position);
        let mut completed =
            self.machine.push(M::Exact::ENGINE, code, || M::Exact::arity(token), position)?;
        if self.is_complete {
            while self.machine.ancestor(M::Exact::ENGINE).is_some() {}
            return Ok(None);
        }
        if position == 0 {
            self.root_code = code;
        }
        let mut bar = (M::Exact::ENGINE.arity_byte(code) == arity_byte::BAR).then_some(position);
        let mut derived = if bar.is_some() { Ok(()) } else { self.derivation.open(code, position) };
        while let Some(node) = completed {
            derived = derived.and_then(|()| self.derivation.close(bar.take()));
            if node.root == 0 {
                self.is_complete = true;
                if derived.is_ok() && !M::Exact::ENGINE.accepts(node.state) {
                    derived =
                        Err(Explanation::of_root(0, M::TERMS.symbol_name(self.root_code), None));
                }
            }
            completed = self.machine.ancestor(M::Exact::ENGINE);
        }
        Ok(derived.err())
    }

    /// The verdict at the end of the input: `None` if the tree matches.
    ///
    /// # Errors
    ///
    /// Unless the tokens so far are exactly one tree, or had an explanation already.
    pub fn finish(&self) -> Result<Option<Explanation>, Error> {
        if self.answer == Ok(None) {
            self.machine.root().map_err(|kind| kind.at(self.position))?;
        }
        self.answer.clone()
    }
}

impl<M: Matcher> fmt::Debug for Explainer<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Explainer");
        fields
            .field("position", &self.position)
            .field("answer", &self.answer)
            .finish_non_exhaustive()
    }
}
