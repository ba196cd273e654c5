//! Labels a short postfix slice all at once, so that a call on one statement has next to no set-up.
//!
//! For `x 0 Add y Mul` and the rule `Add(_, Zero)`, it leaves the first token of each subtree,
//! `[0, 1, 0, 3, 0]`, and the accepted nodes as the bits `0b00100`. No branch depends on a token, and
//! nothing is allocated.

use crate::engine::Engine;
use crate::input::program::Program;
use crate::memory::storage::Blank;
use crate::notation::{Machine, Notation, Postfix};

/// The most tokens. A microcontroller keeps its memory and its flash instead.
pub const CAPACITY: usize =
    if cfg!(all(feature = "alloc", target_pointer_width = "64")) { 32 } else { 0 };

pub struct Short {
    /// A bit for each accepted node that has not been taken.
    accepted: u32,
    states: [u16; CAPACITY],
    pub starts: [usize; CAPACITY],
}

impl Blank for Short {
    const BLANK: Self = Self { accepted: 0, states: Blank::BLANK, starts: Blank::BLANK };
}

impl Short {
    /// Returns the number of trees, or `None` unless `units` are few and well formed.
    #[inline]
    pub fn label<P: Program>(&mut self, program: P, units: &[P::Unit]) -> Option<usize> {
        if units.len() > CAPACITY {
            return None;
        }
        let engine = program.engine();
        let mut machine = <Postfix as Notation>::FixedMachine::<P::Engine, CAPACITY>::BLANK;
        let mut stack_of_starts = [0_u8; 32];
        let mut depth = 0_usize;
        let mut accepted = 0;
        for (at, (unit, (state, start))) in
            units.iter().zip(self.states.iter_mut().zip(&mut self.starts)).enumerate()
        {
            let node =
                machine.push(engine, program.code(unit), || program.arity(unit), at).ok()??;
            // A leaf starts at itself, so writing the token above the top makes all arities alike.
            stack_of_starts[depth % 32] = at as u8;
            depth -= node.children;
            *start = stack_of_starts[depth % 32].into();
            depth += 1;
            *state = engine.index(node.state) as u16;
            accepted |= u32::from(engine.accepts(node.state)) << at;
        }
        self.accepted = accepted;
        Some(depth)
    }

    /// The next accepted node, and the number of its state.
    #[inline(always)]
    pub fn take(&mut self) -> Option<(usize, usize)> {
        let node = self.accepted.trailing_zeros() as usize;
        let state = self.states.get(node)?;
        self.accepted &= self.accepted - 1;
        Some((node, usize::from(*state)))
    }

    /// Forgets the accepted nodes before `node`.
    #[inline(always)]
    pub fn skip_to(&mut self, node: usize) {
        self.accepted &= u32::MAX << (node % 32);
    }
}
