//! Prefix, with or without bars: one frame for each open ancestor, however many children it has.
//!
//! Reading `f a g b`, `f` opens a frame, `a` is complete at once and is handed to it, and `g` opens a
//! second. `b` then completes itself, `g` and `f`: `push` gives the first of those, and `ancestor` the
//! others. A frame keeps only its last two children's states, or its partial if it folds them.

use super::{Completed, Machine};
use crate::ErrorKind;
use crate::engine::{Engine, arity_byte};
use crate::memory::storage::{Blank, List, Storage};

pub struct PrefixMachine<E: Engine, S: Storage> {
    open: S::List<Frame<E>>,
    trees: usize,
    last: E::State,
}

pub struct Frame<E: Engine> {
    code: usize,
    root: usize,
    children: usize,
    /// 0 where the children run up to a bar. No other open node has that arity.
    arity: usize,
    partial: E::Partial,
    last_two: [E::State; 2],
}

impl<E: Engine> Blank for Frame<E> {
    const BLANK: Self = Self {
        code: 0,
        root: 0,
        children: 0,
        arity: 0,
        partial: Blank::BLANK,
        last_two: Blank::BLANK,
    };
}

impl<E: Engine, S: Storage> Blank for PrefixMachine<E, S> {
    const BLANK: Self = Self { open: Blank::BLANK, trees: 0, last: Blank::BLANK };
}

impl<E: Engine, S: Storage> PrefixMachine<E, S> {
    /// Closes `frame` and hands its state to its parent.
    #[inline(always)]
    fn complete(&mut self, engine: &E, frame: &Frame<E>) -> Completed<E::State> {
        let state = if engine.arity_byte(frame.code) < arity_byte::FOLDED {
            engine.step(frame.code, frame.last_two[0], frame.last_two[1])
        } else {
            engine.close(frame.code, frame.partial)
        };
        if let Some(parent) = self.open.last_mut() {
            parent.children = parent.children.saturating_add(1);
            if engine.arity_byte(parent.code) < arity_byte::FOLDED {
                parent.last_two = [parent.last_two[1], state];
            } else {
                parent.partial = engine.feed(parent.partial, state);
            }
        } else {
            self.trees = self.trees.saturating_add(1);
            self.last = state;
        }
        Completed { state, children: frame.children, root: frame.root, start: frame.root }
    }

    fn innermost_is_barred(&self) -> Option<bool> {
        self.open.last().map(|frame| frame.arity == 0)
    }
}

impl<E: Engine, S: Storage> Machine<E> for PrefixMachine<E, S> {
    #[inline(always)]
    fn push(
        &mut self,
        engine: &E,
        code: usize,
        arity: impl FnOnce() -> usize,
        position: usize,
    ) -> Result<Option<Completed<E::State>>, ErrorKind> {
        let byte = engine.arity_byte(code);
        let arity = match byte {
            ..arity_byte::COUNTED => usize::from(byte % arity_byte::FOLDED),
            arity_byte::COUNTED => arity(),
            arity_byte::BARRED => 0,
            arity_byte::BAR if self.innermost_is_barred() == Some(false) => {
                return Err(ErrorKind::MissingOperand);
            }
            arity_byte::BAR => {
                let frame = self.open.take_last().ok_or(ErrorKind::UnbalancedBar)?;
                return Ok(Some(self.complete(engine, &frame)));
            }
            arity_byte::UNKNOWN => return Err(ErrorKind::UnknownToken),
        };
        let mut frame = Frame { code, root: position, arity, ..Frame::<E>::BLANK };
        if byte >= arity_byte::FOLDED {
            frame.partial = engine.open(code);
        }
        if arity == 0 && byte != arity_byte::BARRED {
            return Ok(Some(self.complete(engine, &frame)));
        }
        self.open.add(frame)?;
        Ok(None)
    }

    #[inline(always)]
    fn ancestor(&mut self, engine: &E) -> Option<Completed<E::State>> {
        self.open.last().filter(|frame| frame.arity != 0 && frame.children == frame.arity)?;
        let frame = self.open.take_last()?;
        Some(self.complete(engine, &frame))
    }

    fn trees(&self) -> Result<(usize, E::State), ErrorKind> {
        match self.innermost_is_barred() {
            None => Ok((self.trees, self.last)),
            Some(true) => Err(ErrorKind::UnbalancedBar),
            Some(false) => Err(ErrorKind::MissingOperand),
        }
    }

    fn clear(&mut self) {
        self.open.cut(0);
        self.trees = 0;
    }
}
