//! The engine for a grammar in which one token of look-ahead decides every choice. Linear time.
//!
//! A table gives a [`Move`] for each state and code. The compiler has run the automaton ahead, so
//! one move does all the calls, actions and returns that the token decides.

use super::values::{self, Action, Height, Op, Operands, Slot};
use super::{Classifies, ParseError, Vocabulary, code_at};
use crate::engine::table::Table;
use crate::memory::storage::Blank;
use crate::{Error, ErrorKind};

/// The inline entries of `parse` and `is_match`. Each call has to clear them, so where the stacks
/// can move to the heap they start smaller.
pub const CAPACITY: usize =
    if cfg!(feature = "alloc") { 24 } else { crate::memory::storage::INLINE };

pub struct Tables<'a> {
    pub vocabulary: Vocabulary,
    /// A row of move numbers for each state, one for each code. A state is its row's offset.
    pub choices: Table<'a>,
    /// For each row, the offset here of a list: the terminals that can come next, and a number
    /// past the end's if the nonterminal can be over.
    pub expected: Table<'a>,
}

#[derive(Clone, Copy)]
pub struct Move<'a> {
    /// At most three ops each, before and after the token is read.
    pub before: &'a [Op],
    pub after: &'a [Op],
    pub reads: bool,
    /// The most by which the ops can raise the stack of values.
    pub growth: u32,
    /// The states to come back to, outermost first.
    pub calls: &'a [u32],
    pub next: Next,
}

#[derive(Clone, Copy)]
pub enum Next {
    State(u32),
    Return,
    Accept,
    Refuse,
}

pub trait Grammar: Copy {
    fn tables(&self) -> &Tables<'_>;

    /// Has `parser` make the move with this number. Generated code has an arm for each, so that
    /// the optimiser sees a constant move.
    fn make(self, number: usize, parser: &mut impl Parser) -> Outcome;
}

pub trait Parser {
    fn make(&mut self, next: &Move<'_>) -> Outcome;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    SameToken,
    NextToken,
    Accepted,
    Refused,
    /// Nothing is changed: the move can be made again with larger stacks.
    Full,
    /// An action returned an error.
    Failed,
}

#[derive(Clone, Copy, Default)]
struct Registers {
    state: usize,
    position: usize,
    depth: usize,
    height: Height,
}

/// Without `ACTS` it only recognises.
struct Machine<'m, 't, T, V, E, A, const ACTS: bool> {
    at: Registers,
    tokens: &'t [T],
    returns: &'m mut [u32],
    values: &'m mut [Slot<V>],
    action: &'m mut A,
    failure: &'m mut Option<E>,
}

impl<'t, T, V, E, A: Action<'t, T, V, E>, const ACTS: bool> Machine<'_, 't, T, V, E, A, ACTS> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(&mut self, op: Option<&Op>) -> bool {
        let Some(&op) = op.filter(|_| ACTS) else { return true };
        match self.at.height.apply(op, self.values, (self.tokens, self.at.position), self.action) {
            Ok(()) => true,
            Err(error) => {
                *self.failure = Some(error);
                false
            }
        }
    }

    /// Not a loop, so that inlining alone reduces it to the ops of a constant move.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply_all(&mut self, ops: &[Op]) -> bool {
        self.apply(ops.first()) && self.apply(ops.get(1)) && self.apply(ops.get(2))
    }

    /// `last` is the code that comes after the tokens.
    #[inline(never)]
    fn run(self, grammar: impl Grammar + Classifies<T>, last: usize) -> (Outcome, Registers) {
        // A copy of its own stays in registers.
        let mut this = Self { ..self };
        let choices = grammar.tables().choices;
        loop {
            let code = code_at(grammar, this.tokens, this.at.position, last);
            loop {
                match grammar.make(choices.get(this.at.state + code), &mut this) {
                    Outcome::SameToken => {}
                    Outcome::NextToken => break,
                    outcome => return (outcome, this.at),
                }
            }
        }
    }
}

impl<'t, T, V, E, A: Action<'t, T, V, E>, const ACTS: bool> Parser
    for Machine<'_, 't, T, V, E, A, ACTS>
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn make(&mut self, next: &Move<'_>) -> Outcome {
        if ACTS && next.growth > 0 && self.at.height.len + next.growth as usize > self.values.len()
        {
            return Outcome::Full;
        }
        if !next.calls.is_empty() {
            let depth = self.at.depth + next.calls.len();
            let Some(room) = self.returns.get_mut(self.at.depth..depth) else {
                return Outcome::Full;
            };
            room.copy_from_slice(next.calls);
            self.at.depth = depth;
        }
        if !self.apply_all(next.before) {
            return Outcome::Failed;
        }
        self.at.position += usize::from(next.reads);
        if !self.apply_all(next.after) {
            return Outcome::Failed;
        }
        self.at.state = match next.next {
            Next::State(state) => state as usize,
            Next::Return => {
                let top = self.at.depth.wrapping_sub(1);
                let Some(&state) = self.returns.get(top) else { return Outcome::Refused };
                self.at.depth = top;
                state as usize
            }
            Next::Accept => return Outcome::Accepted,
            Next::Refuse => return Outcome::Refused,
        };
        if next.reads { Outcome::NextToken } else { Outcome::SameToken }
    }
}

/// `N` entries inline, which move to the heap when they are too few and may grow.
struct Stack<T, const N: usize> {
    inline: [T; N],
    #[cfg(feature = "alloc")]
    heap: alloc::vec::Vec<T>,
}

impl<T: Blank, const N: usize> Stack<T, N> {
    const EMPTY: Self = Self {
        inline: Blank::BLANK,
        #[cfg(feature = "alloc")]
        heap: Blank::BLANK,
    };

    fn slots(&mut self) -> &mut [T] {
        #[cfg(feature = "alloc")]
        if !self.heap.is_empty() {
            return &mut self.heap;
        }
        &mut self.inline
    }

    /// Makes room for any one move above `used` entries, and says whether there is a heap for it.
    #[cfg(feature = "alloc")]
    #[cold]
    fn grow(&mut self, used: usize) -> bool {
        if self.heap.is_empty() {
            self.heap.extend(self.inline.iter_mut().map(|slot| core::mem::replace(slot, T::BLANK)));
        }
        self.heap
            .resize_with(self.heap.len().max(2 * used + crate::memory::storage::INLINE), || {
                T::BLANK
            });
        true
    }

    #[cfg(not(feature = "alloc"))]
    fn grow(&mut self, _: usize) -> bool {
        false
    }
}

/// The stacks of one parse. With `grows`, and the feature `alloc`, `N` is no limit.
struct Stacks<V, const N: usize> {
    returns: Stack<u32, N>,
    values: Stack<Slot<V>, N>,
    grows: bool,
}

impl<V, const N: usize> Stacks<V, N> {
    #[inline(always)]
    fn new(grows: bool) -> Self {
        Self { returns: Stack::EMPTY, values: Stack::EMPTY, grows }
    }

    fn run<'t, T, E, const ACTS: bool>(
        &mut self,
        grammar: impl Grammar + Classifies<T>,
        tokens: &'t [T],
        last: usize,
        mut action: impl Action<'t, T, V, E>,
    ) -> Result<(Outcome, Registers), E> {
        let (mut at, mut failure) = (Registers::default(), None);
        loop {
            let (returns, values) = (self.returns.slots(), self.values.slots());
            let (action, failure) = (&mut action, &mut failure);
            let outcome;
            (outcome, at) =
                Machine::<_, _, _, _, ACTS> { at, tokens, returns, values, action, failure }
                    .run(grammar, last);
            if let Some(error) = failure.take() {
                return Err(error);
            }
            let may_grow = outcome == Outcome::Full && self.grows;
            if !(may_grow && self.returns.grow(at.depth) && self.values.grow(at.height.len)) {
                return Ok((outcome, at));
            }
        }
    }
}

impl<const N: usize> Stacks<(), N> {
    fn recognise<T>(
        &mut self,
        grammar: impl Grammar + Classifies<T>,
        tokens: &[T],
        last: usize,
    ) -> (Outcome, Registers) {
        let nothing = |_, _: Operands<'_, '_, T, ()>| Ok::<(), core::convert::Infallible>(());
        let Ok(end) = self.run::<_, _, false>(grammar, tokens, last, nothing);
        end
    }
}

/// Whether `tokens` are a sentence, on a stack of `N` entries that `grows` or not.
pub fn is_match<T, const N: usize>(
    grammar: impl Grammar + Classifies<T>,
    tokens: &[T],
    grows: bool,
) -> Result<bool, Error> {
    let vocabulary = &grammar.tables().vocabulary;
    match Stacks::<(), N>::new(grows).recognise(grammar, tokens, vocabulary.end) {
        (Outcome::Accepted, _) => Ok(true),
        (Outcome::Full, at) => Err(ErrorKind::StackFull.at(at.position)),
        (_, at) => vocabulary.mismatch(grammar, tokens, at.position),
    }
}

/// The value of the goal, on stacks of `N` entries that `grows` or not.
pub fn parse<'t, T, V, E: From<ParseError>, const N: usize>(
    grammar: impl Grammar + Classifies<T>,
    tokens: &'t [T],
    grows: bool,
    action: impl Action<'t, T, V, E>,
) -> Result<V, E> {
    let mut stacks = Stacks::<V, N>::new(grows);
    match stacks.run::<_, _, true>(grammar, tokens, grammar.tables().vocabulary.end, action)? {
        (Outcome::Accepted, _) => values::result(stacks.values.slots()),
        (Outcome::Full, at) => Err(ParseError::plain(ErrorKind::StackFull, at.position).into()),
        (_, at) => Err(explain::<T, N>(grammar, tokens, at.position, grows).into()),
    }
}

/// A wrong token can cause returns before it is refused, and those lose what else could have come.
/// So this reads the tokens before it again, halts on a code that no state takes, and looks down
/// the stack from there.
#[cold]
fn explain<T, const N: usize>(
    grammar: impl Grammar + Classifies<T>,
    tokens: &[T],
    position: usize,
    grows: bool,
) -> ParseError {
    let Tables { vocabulary, expected, .. } = grammar.tables();
    let mut error =
        vocabulary.refusal(code_at(grammar, tokens, position, vocabulary.end), position);
    let mut stacks = Stacks::<(), N>::new(grows);
    let (_, at) =
        stacks.recognise(grammar, tokens.get(..position).unwrap_or_default(), vocabulary.unknown);
    let returns = stacks.returns.slots().iter().take(at.depth).rev().map(|state| *state as usize);
    for state in core::iter::once(at.state).chain(returns) {
        let mut can_be_over = false;
        let row = state.checked_div(vocabulary.end + 1).unwrap_or(0);
        for terminal in expected.list(expected.get(row)) {
            if terminal > vocabulary.names.len() {
                can_be_over = true;
            } else {
                error.expect(terminal);
            }
        }
        if !can_be_over {
            break;
        }
    }
    error
}
