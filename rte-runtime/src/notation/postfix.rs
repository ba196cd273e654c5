//! Postfix: a token of arity n pops n states and pushes one.
//!
//! The top state is kept apart from the others, so that it can stay in a register. Reading `a b g f`,
//! with `·` for an entry that means nothing:
//!
//! | after | `depth` | `below` | `top` |
//! |---|---|---|---|
//! | `a` | 1 | `·` | `a` |
//! | `b` | 2 | `·`, `a` | `b` |
//! | `g` | 2 | `·`, `a` | `g(b)` |
//! | `f` | 1 | `·` | `f(a, g(b))` |
//!
//! Every token does the same work, whatever its arity: it saves `top` at `below[depth]`, steps on
//! `below[depth - 1]` and `top`, and moves `depth`. So no branch depends on the symbol.

use core::cell::Cell;

use super::{Completed, Machine};
use crate::ErrorKind;
use crate::engine::{Engine, arity_byte};
use crate::memory::storage::{Blank, Slots, Storage};

/// The code of a user's node that has fewer children than its symbol's arity.
pub const TOO_FEW_CHILDREN: usize = usize::MAX;
/// The code of a user's node that has more.
pub const TOO_MANY_CHILDREN: usize = usize::MAX - 1;
/// The code of the root of a user's tree that is too large to list.
pub const TOO_MANY_NODES: usize = usize::MAX - 2;

/// How many trees a token of this code takes from the stack.
#[inline(always)]
pub fn children_of<E: Engine>(
    engine: &E,
    code: usize,
    arity: impl FnOnce() -> usize,
) -> Result<usize, ErrorKind> {
    match engine.arity_byte(code) {
        byte @ ..arity_byte::FOLDED => Ok(usize::from(byte)),
        byte @ ..arity_byte::COUNTED if engine.folds() => {
            Ok(usize::from(byte - arity_byte::FOLDED))
        }
        // Only the nodes of users' trees are barred here, and they know their children.
        arity_byte::COUNTED | arity_byte::BARRED if engine.folds() => Ok(arity()),
        _ => Err(unfit(code)),
    }
}

/// What is wrong with a code that has no arity.
#[inline(always)]
pub fn unfit(code: usize) -> ErrorKind {
    match code {
        TOO_FEW_CHILDREN => ErrorKind::MissingOperand,
        TOO_MANY_CHILDREN => ErrorKind::ExtraTrees,
        TOO_MANY_NODES => ErrorKind::TooManyNodes,
        _ => ErrorKind::UnknownToken,
    }
}

/// One token in the plain kernel.
#[allow(dead_code, reason = "not every target has the kernels that read the depths")]
pub struct Step<State> {
    /// Counted from the start of the run.
    pub index: usize,
    pub state: State,
    /// The trees on the stack before it, and those of them that are not its children.
    pub depth: usize,
    pub rest: usize,
}

pub struct PostfixMachine<E: Engine, S: Storage> {
    /// The states under the top one, from index 1. Entry 0 is a dummy, so that even a stack of one
    /// tree has a second state to load, and the step needs no branch for that case.
    pub(crate) below: S::Slots<E::State>,
    pub(crate) depth: usize,
    pub(crate) top: E::State,
}

impl<E: Engine, S: Storage> Blank for PostfixMachine<E, S> {
    const BLANK: Self = Self { below: Blank::BLANK, depth: 0, top: Blank::BLANK };
}

impl<E: Engine, S: Storage> PostfixMachine<E, S> {
    /// The plain kernel: reads `codes` with no branch that depends on a symbol. It stops before a
    /// code that needs [`Machine::push`] or whose step `takes` refuses, and returns how many it read.
    #[inline(always)]
    pub(crate) fn run(
        &mut self,
        engine: &E,
        codes: impl Iterator<Item = usize>,
        mut takes: impl FnMut(Step<E::State>) -> bool,
    ) -> usize {
        // `lowers[i]` is `below[i]` and `uppers[i]` is `below[i + 1]`. They are equally long, so the
        // optimiser checks the bounds of both with one comparison.
        let below = Cell::from_mut(self.below.as_mut()).as_slice_of_cells();
        let [_, uppers @ ..] = below else { return 0 };
        let lowers = &below[..uppers.len()];
        let (mut depth, mut top, mut read) = (self.depth, self.top, 0);
        for code in codes {
            let under = depth.wrapping_sub(1);
            let (Some(second), Some(slot)) = (lowers.get(under), uppers.get(under)) else { break };
            let Some(rest) = depth.checked_sub(arity_byte::step_arity(engine.arity_byte(code)))
            else {
                break;
            };
            let state = engine.step(code, second.get(), top);
            if !takes(Step { index: read, state, depth, rest }) {
                break;
            }
            slot.set(top);
            (top, depth, read) = (state, rest + 1, read + 1);
        }
        (self.depth, self.top) = (depth, top);
        read
    }

    #[inline(always)]
    fn fold(&self, engine: &E, code: usize, children: usize) -> E::State {
        debug_assert!(children <= self.depth, "the caller has counted the operands");
        let earlier = self.below.as_ref().get(self.depth + 1 - children..self.depth);
        let last = (children > 0).then_some(self.top);
        engine.fold(code, earlier.unwrap_or_default().iter().copied().chain(last))
    }
}

impl<E: Engine, S: Storage> Machine<E> for PostfixMachine<E, S> {
    #[inline(always)]
    fn push(
        &mut self,
        engine: &E,
        code: usize,
        arity: impl FnOnce() -> usize,
        position: usize,
    ) -> Result<Option<Completed<E::State>>, ErrorKind> {
        let byte = engine.arity_byte(code);
        let children = children_of(engine, code, arity)?;
        let depth = self.depth;
        if children > depth {
            return Err(ErrorKind::MissingOperand);
        }
        if let Some(slot) = self.below.as_mut().get_mut(depth) {
            *slot = self.top;
        } else if S::GROWS || children == 0 {
            self.below.put(depth, self.top)?;
        }
        self.top = if byte < arity_byte::FOLDED {
            let second = self.below.as_ref().get(depth.wrapping_sub(1));
            engine.step(code, second.copied().unwrap_or(self.top), self.top)
        } else {
            self.fold(engine, code, children)
        };
        self.depth = depth + 1 - children;
        Ok(Some(Completed { state: self.top, children, root: position, start: position }))
    }

    #[inline(always)]
    fn trees(&self) -> Result<(usize, E::State), ErrorKind> {
        Ok((self.depth, self.top))
    }

    #[inline(always)]
    fn clear(&mut self) {
        self.depth = 0;
    }
}
