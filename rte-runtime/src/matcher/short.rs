//! Labels a short postfix slice all at once, so that a call on one statement has next to no set-up.
//!
//! For `x 0 Add y Mul` and the rule `Add(_, Zero)`, it leaves the number of each node's descendants,
//! `[0, 0, 2, 0, 4]`, and the accepted nodes as the bits `0b00100`. A step does not branch on the
//! arity, and nothing is allocated.

use crate::engine::{Engine, arity_byte};
use crate::input::program::Program;
use crate::memory::storage::Blank;
use crate::notation::forest::Links;
use crate::notation::postfix::children_of;

/// The most tokens of a short slice. It is 0 on small targets, to save their memory and flash.
pub const CAPACITY: usize =
    if cfg!(all(feature = "alloc", target_pointer_width = "64")) { 64 } else { 0 };

pub struct Short {
    /// A bit for each accepted node that has not been taken.
    accepted: u64,
    states: [u16; CAPACITY],
    descendants: [u8; CAPACITY],
    /// The state of each tree on the stack, from index 1 as in `PostfixMachine`.
    below: [u16; CAPACITY],
    /// The first token of each.
    starts: [u8; CAPACITY],
}

impl Blank for Short {
    const BLANK: Self = Self {
        accepted: 0,
        states: Blank::BLANK,
        descendants: Blank::BLANK,
        below: Blank::BLANK,
        starts: Blank::BLANK,
    };
}

/// Tells the optimiser that an index is in bounds.
#[inline(always)]
fn wrap(index: usize) -> usize {
    index & CAPACITY.saturating_sub(1)
}

impl Short {
    /// Returns the number of trees, or `None` unless `units` are few and well formed.
    #[inline(always)]
    pub fn label<P: Program>(&mut self, program: P, units: &[P::Unit]) -> Option<usize> {
        if units.len() > CAPACITY {
            return None;
        }
        let engine = program.engine();
        let (mut depth, mut top, mut accepted) = (0_usize, Blank::BLANK, 0);
        for (at, unit) in units.iter().enumerate() {
            let code = program.code(unit);
            let second = engine.state(self.below[wrap(depth.wrapping_sub(1))].into());
            self.below[wrap(depth)] = engine.index(top) as u16;
            // A leaf starts at itself, so writing the token above the top makes all arities alike.
            self.starts[wrap(depth)] = at as u8;
            (depth, top) = match depth.checked_sub(arity_byte::step_arity(engine.arity_byte(code)))
            {
                Some(rest) => (rest, engine.step(code, second, top)),
                None if engine.folds() => self.fold(engine, code, || program.arity(unit), depth)?,
                None => return None,
            };
            self.descendants[at] = at as u8 - self.starts[wrap(depth)];
            self.states[at] = engine.index(top) as u16;
            accepted |= u64::from(engine.accepts(top)) << at;
            depth += 1;
        }
        self.accepted = accepted;
        Some(depth)
    }

    /// For a node that folds its children: the number of trees left under them, and its state.
    #[inline(always)]
    fn fold<E: Engine>(
        &self,
        engine: &E,
        code: usize,
        arity: impl FnOnce() -> usize,
        depth: usize,
    ) -> Option<(usize, E::State)> {
        let rest = depth.checked_sub(children_of(engine, code, arity).ok()?)?;
        let children = self.below.get(rest + 1..depth + 1)?.iter();
        Some((rest, engine.fold(code, children.map(|child| engine.state((*child).into())))))
    }

    #[inline(always)]
    pub fn links(&self) -> Links<'_> {
        Links::short(&self.descendants)
    }

    /// The next accepted node, and the number of its state.
    #[inline(always)]
    pub fn take(&mut self) -> Option<(usize, usize)> {
        let node = core::num::NonZero::new(self.accepted)?.trailing_zeros() as usize;
        let state = self.states.get(node)?;
        self.accepted &= self.accepted - 1;
        Some((node, usize::from(*state)))
    }

    /// Forgets the accepted nodes before `node`.
    #[inline(always)]
    pub fn skip_to(&mut self, node: usize) {
        self.accepted &= u64::MAX << wrap(node);
    }
}
