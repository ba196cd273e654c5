//! Postfix with bars: a bar opens a list of children and a `/..` symbol closes it.
//!
//! A tree above a bar may yet be the operand of a symbol with an arity, so it is folded into the
//! bar only when memory runs short. The bar's partial state stands for all `/..` symbols at once.
//!
//! After `| a b`, a `g/1` would take `b`, and an `f/..` would take both. So both wait in `trees`. If
//! the stack is full, `a` is fed to the bar's partial and dropped. An `f/..` still gets the right
//! state; a symbol of arity 2, which needs `a` itself, gives `StackFull`.

use super::{Completed, Machine};
use crate::ErrorKind;
use crate::engine::{Engine, arity_byte};
use crate::memory::storage::{Blank, List, Storage};

pub struct PostfixBarMachine<E: Engine, S: Storage> {
    trees: S::List<Operand<E::State>>,
    bars: S::List<Bar<E::Partial>>,
}

#[derive(Clone, Copy)]
pub struct Operand<State> {
    state: State,
    start: usize,
}

pub struct Bar<Partial> {
    partial: Partial,
    folded: usize,
    /// The number of unfolded trees before this bar.
    floor: usize,
    position: usize,
}

impl<State: Blank> Blank for Operand<State> {
    const BLANK: Self = Self { state: Blank::BLANK, start: 0 };
}

impl<Partial: Blank> Blank for Bar<Partial> {
    const BLANK: Self = Self { partial: Blank::BLANK, folded: 0, floor: 0, position: 0 };
}

impl<E: Engine, S: Storage> Blank for PostfixBarMachine<E, S> {
    const BLANK: Self = Self { trees: Blank::BLANK, bars: Blank::BLANK };
}

/// The number of unfolded trees at which a stack that can grow looks for some to fold.
const FOLD_AT: usize = 1024;

impl<E: Engine, S: Storage> PostfixBarMachine<E, S> {
    /// Folds the oldest trees above bars, up to half of all. It leaves the top one if `spare_top`.
    fn fold_oldest(&mut self, engine: &E, spare_top: bool) {
        let total = self.trees.len();
        let (mut wanted, mut removed) = (total.div_ceil(2), 0);
        for index in 0..self.bars.len() {
            let ceiling = self.bars.get(index + 1).map_or(total, |next| next.floor);
            let Some(bar) = self.bars.get_mut(index) else { break };
            let floor = bar.floor;
            bar.floor -= removed;
            for at in floor..ceiling {
                let Some(&tree) = self.trees.get(at) else { break };
                if wanted > 0 && !(spare_top && at + 1 == ceiling) {
                    bar.partial = engine.feed(bar.partial, tree.state);
                    bar.folded = bar.folded.saturating_add(1);
                    (wanted, removed) = (wanted - 1, removed + 1);
                } else if let Some(slot) = self.trees.get_mut(at - removed) {
                    *slot = tree;
                }
            }
        }
        self.trees.cut(total - removed);
    }

    fn add(&mut self, engine: &E, tree: Operand<E::State>) -> Result<(), ErrorKind> {
        if self.trees.add(tree).is_err() {
            self.fold_oldest(engine, false);
            return self.trees.add(tree);
        }
        // A stack that can grow must never give `StackFull`. So it folds only if no symbol but a
        // `/..` one takes more than the top tree, which it spares.
        let above = self.bars.last().map_or(0, |bar| self.trees.len() - bar.floor);
        if S::GROWS
            && above >= FOLD_AT.max(self.bars.len())
            && above.is_power_of_two()
            && engine.arity_bytes().iter().all(|byte| !(2..=arity_byte::COUNTED).contains(byte))
        {
            self.fold_oldest(engine, true);
        }
        Ok(())
    }

    fn fold_from(&self, engine: &E, partial: E::Partial, first: usize) -> E::Partial {
        let children = self.trees.get(first..).unwrap_or_default();
        children.iter().fold(partial, |partial, child| engine.feed(partial, child.state))
    }

    /// The index of the first of the top `children` trees.
    fn operands(&self, children: usize) -> Result<usize, ErrorKind> {
        let (floor, folded) = self.bars.last().map_or((0, 0), |bar| (bar.floor, bar.folded));
        match children.checked_sub(self.trees.len() - floor) {
            None | Some(0) => Ok(self.trees.len() - children),
            Some(lacking) if lacking <= folded => Err(ErrorKind::StackFull),
            Some(_) => Err(ErrorKind::MissingOperand),
        }
    }
}

impl<E: Engine, S: Storage> Machine<E> for PostfixBarMachine<E, S> {
    #[inline(always)]
    fn push(
        &mut self,
        engine: &E,
        code: usize,
        arity: impl FnOnce() -> usize,
        position: usize,
    ) -> Result<Option<Completed<E::State>>, ErrorKind> {
        let byte = engine.arity_byte(code);
        let (first, children, start, state) = match byte {
            arity_byte::UNKNOWN => return Err(ErrorKind::UnknownToken),
            arity_byte::BAR => {
                let floor = self.trees.len();
                self.bars.add(Bar { partial: engine.open(code), folded: 0, floor, position })?;
                return Ok(None);
            }
            arity_byte::BARRED => {
                let bar = self.bars.take_last().ok_or(ErrorKind::UnbalancedBar)?;
                let children = bar.folded.saturating_add(self.trees.len() - bar.floor);
                let state = engine.close(code, self.fold_from(engine, bar.partial, bar.floor));
                (bar.floor, children, bar.position, state)
            }
            ..=arity_byte::COUNTED => {
                let children = if byte == arity_byte::COUNTED {
                    arity()
                } else {
                    usize::from(byte % arity_byte::FOLDED)
                };
                let first = self.operands(children)?;
                let state = if byte < arity_byte::FOLDED {
                    let mut last = self.trees.iter().rev().map(|tree| tree.state);
                    let top = last.next().unwrap_or(Blank::BLANK);
                    engine.step(code, last.next().unwrap_or(top), top)
                } else {
                    engine.close(code, self.fold_from(engine, engine.open(code), first))
                };
                (first, children, self.trees.get(first).map_or(position, |tree| tree.start), state)
            }
        };
        self.trees.cut(first);
        self.add(engine, Operand { state, start })?;
        Ok(Some(Completed { state, children, root: position, start }))
    }

    fn trees(&self) -> Result<(usize, E::State), ErrorKind> {
        if !self.bars.is_empty() {
            return Err(ErrorKind::UnbalancedBar);
        }
        Ok((self.trees.len(), self.trees.last().map_or(Blank::BLANK, |tree| tree.state)))
    }

    fn clear(&mut self) {
        self.trees.cut(0);
        self.bars.cut(0);
    }
}
