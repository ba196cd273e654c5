//! Classifies a block of tokens before a kernel reads it.

use alloc::vec::Vec;

use super::window::{RUN, mask};
use crate::engine::{Engine, arity_byte};
use crate::input::program::{LOOK_CLOSER, Program};

/// Both stop at 255: such a code is unknown, and such a count is too many for a lane.
#[derive(Default)]
pub struct Classified {
    pub codes: Vec<u8>,
    /// The children of each token that gives its own, and 0 for others. Empty if none can.
    pub counts: Vec<u8>,
}

impl Classified {
    #[inline(never)]
    pub fn fill<P: Program>(&mut self, program: P, units: &[P::Unit]) {
        let engine = program.engine();
        let narrow = |number: usize| number.min(usize::from(u8::MAX)) as u8;
        self.codes.resize(units.len(), 0);
        self.counts.clear();
        self.counts.resize(if engine.folds() { units.len() } else { 0 }, 0);
        let counts = &mut self.counts[..];
        let mut classify = |unit: &P::Unit, at: usize| {
            let code = program.look_closer(unit);
            if engine.folds()
                && matches!(engine.arity_byte(code), arity_byte::COUNTED | arity_byte::BARRED)
            {
                counts[at] = narrow(program.arity(unit));
            }
            narrow(code)
        };
        if !P::GLANCES {
            for (at, (unit, code)) in units.iter().zip(&mut self.codes).enumerate() {
                *code = classify(unit, at);
            }
            return;
        }
        // The branches that are left see only the tokens that need a closer look, which are much
        // alike.
        for (run, (units, codes)) in units.chunks(RUN).zip(self.codes.chunks_mut(RUN)).enumerate() {
            for (unit, code) in units.iter().zip(&mut *codes) {
                *code = program.glance(unit);
            }
            let mut left = mask(codes, |code| *code == LOOK_CLOSER);
            while left != 0 {
                let at = left.trailing_zeros() as usize;
                codes[at] = classify(&units[at], RUN * run + at);
                left &= left - 1;
            }
        }
    }
}
