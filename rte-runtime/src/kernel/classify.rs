//! Classifies a block of tokens before a kernel reads it.

use alloc::vec::Vec;

use crate::engine::{Engine, shape};
use crate::program::{LOOK_CLOSER, Program};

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
            let code = program.code(unit);
            if engine.folds() && matches!(engine.shape(code), shape::COUNTED | shape::BARRED) {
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
        // Listing the tokens that need a closer look takes no branch, and the branches that are
        // left see only those tokens, which are much alike.
        let mut listed = [0_u8; 256];
        for (run, (units, codes)) in units.chunks(256).zip(self.codes.chunks_mut(256)).enumerate() {
            let mut count = 0;
            for (at, (unit, code)) in units.iter().zip(&mut *codes).enumerate() {
                *code = program.glance(unit);
                listed[count % 256] = at as u8;
                count += usize::from(*code == LOOK_CLOSER);
            }
            for at in listed[..count].iter().map(|at| usize::from(*at)) {
                codes[at] = classify(&units[at], 256 * run + at);
            }
        }
    }
}
