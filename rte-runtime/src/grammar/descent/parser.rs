//! The state of one parse.

use core::marker::PhantomData;

use super::memory::{Memory, Stack};
use crate::grammar::captures::{Capture, Captures};
use crate::grammar::vocabulary::Vocabulary;

/// How a grammar sees tokens of the type `T`.
pub trait Lexicon<T> {
    const VOCABULARY: &'static Vocabulary;

    fn code(token: &T) -> usize;
}

/// A function returns early. The parser knows why, so that results fit in registers.
pub struct Halt(pub(super) ());

/// Why a parse has failed, and at which token.
pub enum Stop<E> {
    /// The token cannot stand there.
    Refused(usize),
    /// The goal is complete, and the input is not.
    LeftOver(usize),
    /// A stack of fixed size is too small.
    Full(usize),
    /// An action returned this error.
    Failed(E),
}

/// `G` is the grammar, `T` a token, and `E` the error of an action. `F` is a paused call, and `K` is
/// the stack of repeated captures or a [`Probe`](super::Probe). A grammar that does without either
/// gives a type that takes no space.
pub struct Parser<'t, G, T, F, K, E, M: Memory> {
    tokens: &'t [T],
    pub(super) position: usize,
    /// That of the token at `position`, so that each token is classified once.
    code: usize,
    /// The code that comes after the tokens.
    last_code: usize,
    pub(super) stop: Option<Stop<E>>,
    pub(super) kept: K,
    /// The calls that are paused, outermost first.
    pub(super) frames: M::Frames<F>,
    /// The function and level of a call that was not made, for lack of call stack.
    pub(super) postponed: Option<(u32, u32)>,
    /// The open calls that would take a frame if they paused. It is only counted for fixed memory.
    pub(super) depth: usize,
    /// Where the call stack stood at the start.
    pub(super) stack_base: usize,
    grammar: PhantomData<G>,
}

/// Makes the test for the end a branch. As a conditional move, it would delay each token's load.
#[cold]
#[inline(always)]
fn rarely(code: usize) -> usize {
    code
}

/// A number that moves with the top of the call stack.
#[inline(always)]
pub(super) fn stack_address() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

/// The same, past the whole frame of the caller, which may hold large fixed stacks.
#[inline(never)]
pub(super) fn stack_base() -> usize {
    stack_address()
}

impl<'t, G: Lexicon<T>, T, F, K, E, M: Memory> Parser<'t, G, T, F, K, E, M> {
    #[inline(always)]
    pub fn new(tokens: &'t [T], kept: K, last_code: usize) -> Self {
        Self {
            tokens,
            position: 0,
            code: tokens.first().map_or(last_code, G::code),
            last_code,
            stop: None,
            kept,
            frames: Default::default(),
            postponed: None,
            depth: 0,
            stack_base: stack_base(),
            grammar: PhantomData,
        }
    }

    /// The code of the next token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn code(&self) -> usize {
        self.code
    }

    /// Whether `codes`, which has a bit for each, has that of the next token.
    #[inline]
    pub fn sees(&self, codes: &[u8]) -> bool {
        codes.get(self.code / 8).is_some_and(|byte| byte >> (self.code % 8) & 1 == 1)
    }

    /// Goes past the next token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance(&mut self) {
        debug_assert!(self.position < self.tokens.len(), "no rule reads the end");
        self.position += 1;
        self.code = match self.tokens.get(self.position) {
            Some(token) => G::code(token),
            None => rarely(self.last_code),
        };
    }

    #[inline]
    pub fn position(&self) -> usize {
        self.position
    }

    /// The next token, as a run of one.
    #[inline]
    pub fn token(&self) -> &'t [T] {
        self.tokens.get(self.position).map_or(&[], core::slice::from_ref)
    }

    /// The tokens read since the position `start`.
    #[inline]
    pub fn since(&self, start: usize) -> &'t [T] {
        self.tokens.get(start..self.position).unwrap_or_default()
    }

    #[cold]
    pub(super) fn halt(&mut self, stop: Stop<E>) -> Halt {
        self.stop = Some(stop);
        Halt(())
    }

    /// The next token cannot stand here.
    #[cold]
    pub fn refuse(&mut self) -> Halt {
        self.halt(Stop::Refused(self.position))
    }

    /// Generated code has lost a value, which would be a fault of the compiler.
    #[cold]
    pub fn inconsistent(&mut self) -> Halt {
        debug_assert!(false, "a function has the values that it has bound");
        self.refuse()
    }

    /// The value of an action. Its error stops the parse.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn acted<V>(&mut self, result: Result<V, E>) -> Result<V, Halt> {
        match result {
            Ok(value) => Ok(value),
            Err(error) => Err(self.halt(Stop::Failed(error))),
        }
    }

    /// The outcome of the parse, given that of the goal.
    #[inline(always)]
    pub fn finish<V>(&mut self, goal: Result<V, Halt>) -> Result<V, Stop<E>> {
        match goal {
            Ok(value) if self.code == G::VOCABULARY.end => Ok(value),
            Ok(_) => Err(Stop::LeftOver(self.position)),
            Err(_) => {
                debug_assert!(self.stop.is_some(), "each halt has its reason");
                Err(self.stop.take().unwrap_or(Stop::Refused(self.position)))
            }
        }
    }
}

/// The captures that do not fit a local variable: those that repeat, or are made in a `let`.
impl<'t, G: Lexicon<T>, T, F, K, E, M: Memory, V> Parser<'t, G, T, F, K, E, M>
where
    K: Stack<Entry = Capture<V>>,
{
    /// Where the captures of a rule that starts now will be.
    #[inline]
    pub fn mark(&self) -> usize {
        self.kept.len()
    }

    #[inline]
    fn keep(&mut self, capture: Capture<V>) -> Result<(), Halt> {
        if self.kept.push(capture) { Ok(()) } else { Err(self.halt(Stop::Full(self.position))) }
    }

    #[inline]
    pub fn keep_value(&mut self, label: u32, value: V) -> Result<(), Halt> {
        self.keep(Capture::Value { label, value })
    }

    /// Captures the next token.
    #[inline]
    pub fn keep_token(&mut self, label: u32) -> Result<(), Halt> {
        self.keep(Capture::Tokens { label, start: self.position, end: self.position + 1 })
    }

    /// Starts to capture a run of tokens, and gives the index at which to close it.
    #[inline]
    pub fn open_run(&mut self, label: u32) -> Result<usize, Halt> {
        let index = self.mark();
        self.keep(Capture::Tokens { label, start: self.position, end: self.position })?;
        Ok(index)
    }

    #[inline]
    pub fn close_run(&mut self, index: usize) {
        match self.kept.entries().get_mut(index) {
            Some(Some(Capture::Tokens { end, .. })) => *end = self.position,
            _ => debug_assert!(false, "an open run stays on the stack"),
        }
    }

    /// What has been captured since the `mark`.
    #[inline]
    pub fn captures(&mut self, mark: usize) -> Captures<'_, 't, T, V> {
        Captures::new(self.kept.entries().get_mut(mark..).unwrap_or_default(), self.tokens)
    }

    /// Drops what has been captured since the `mark`.
    #[inline]
    pub fn release(&mut self, mark: usize) {
        self.kept.truncate(mark);
    }
}
