//! Labels a short postfix slice all at once, so that a call on one statement has next to no set-up.
//!
//! For `x 0 Add y Mul`, it leaves each node's state and the number of its descendants,
//! `[0, 0, 2, 0, 4]`. A step does not branch on the arity, and nothing is allocated.

use crate::engine::Engine;
use crate::input::program::Program;
use crate::memory::storage::{Blank, Storage};
use crate::notation::forest::Links;
use crate::notation::postfix::children_of;

type Array<E, T> = <<E as Engine>::Short as Storage>::Slots<T>;

pub struct Short<E: Engine> {
    states: Array<E, E::State>,
    descendants: Array<E, u8>,
    /// The state of each tree on the stack, from index 2. So even a leaf has two to load.
    below: Array<E, E::State>,
    /// The first token of each.
    starts: Array<E, u8>,
}

impl<E: Engine> Blank for Short<E> {
    const BLANK: Self = Self {
        states: Blank::BLANK,
        descendants: Blank::BLANK,
        below: Blank::BLANK,
        starts: Blank::BLANK,
    };
}

impl<E: Engine> Short<E> {
    /// The most tokens of a short slice.
    pub const CAPACITY: usize = size_of::<Array<E, u8>>().saturating_sub(2);

    /// Returns the number of trees, or `None` unless `units` are few and well formed. `settle` is given
    /// each node with its state, and says which state it keeps.
    #[inline(always)]
    pub fn label<P: Program<Engine = E>>(
        &mut self,
        program: P,
        units: &[P::Unit],
        mut settle: impl FnMut(Links<'_>, usize, E::State) -> E::State,
    ) -> Option<usize> {
        if Self::CAPACITY == 0 || units.len() > Self::CAPACITY {
            return None;
        }
        let (states, descendants) = (self.states.as_mut(), self.descendants.as_mut());
        let (below, starts) = (self.below.as_mut(), self.starts.as_mut());
        let engine = program.engine();
        let (mut depth, mut top) = (0_usize, Blank::BLANK);
        for at in 0..units.len() {
            let (unit, code) = (&units[at], program.code(&units[at]));
            let second = below[depth];
            below[depth + 1] = top;
            // A leaf starts at itself, so writing the token above the top makes all arities alike.
            starts[depth] = at as u8;
            // One comparison finds a missing operand and a code that does not step, and tells the
            // optimiser that every index is in bounds.
            (depth, top) = match depth.wrapping_sub(engine.arity_byte(code).into()) {
                rest if rest < Self::CAPACITY => (rest, engine.step(code, second, top)),
                _ if engine.folds() => {
                    let children = children_of(engine, code, || program.arity(unit)).ok()?;
                    let rest = depth.checked_sub(children).filter(|rest| *rest < Self::CAPACITY)?;
                    (rest, engine.fold(code, below.get(rest + 2..depth + 2)?.iter().copied()))
                }
                _ => return None,
            };
            descendants[at] = (at as u8).wrapping_sub(starts[depth]);
            top = settle(Links::short(descendants), at, top);
            states[at] = top;
            depth += 1;
        }
        Some(depth)
    }

    /// The states and the links. Past the last node they mean nothing.
    #[inline(always)]
    pub fn nodes(&mut self) -> (&mut [E::State], Links<'_>) {
        (self.states.as_mut(), Links::short(self.descendants.as_ref()))
    }

    #[inline(always)]
    pub fn links(&self) -> Links<'_> {
        Links::short(self.descendants.as_ref())
    }
}
