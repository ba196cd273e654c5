//! Classifies a block of tokens before a kernel reads it.
//!
//! A `match` with tests of payloads is a jump that the processor mispredicts at every other token. So
//! this first gives each token a rough code, which takes only a table. With the entries
//! `Zero = Const(0), Const, Add, Call/{*n} = Call(n)`:
//!
//! ```text
//! tokens   Const(0)  Const(7)  Add  Call(1)
//! rough    248       248       2    249
//! codes    0         1         2    3
//! ```
//!
//! A rough code from 248 on needs more tests. The tokens that share one are then refined one after
//! another, so they take the same branches.

use alloc::vec::Vec;

use super::window::{RUN, mask, ones, prefetch};
use crate::engine::{Engine, arity_byte};
use crate::input::program::{Program, for_each_rough_code};

/// A code and a count for each token. Both are capped at 255, which is an unknown code, or too many
/// children for a lane.
#[derive(Default)]
pub struct Classified {
    pub codes: Vec<u8>,
    /// The number of children of each token that carries it, like `Call(n)`, and 0 for others. Empty if
    /// no code folds its children.
    pub counts: Vec<u8>,
}

impl Classified {
    #[inline(never)]
    pub fn fill<P: Program>(&mut self, program: P, units: &[P::Unit]) {
        let engine = program.engine();
        self.codes.resize(units.len(), 0);
        self.counts.clear();
        self.counts.resize(if engine.folds() { units.len() } else { 0 }, 0);
        let counts = &mut self.counts[..];
        let is_counted = |code: usize| {
            engine.folds()
                && matches!(engine.arity_byte(code), arity_byte::COUNTED | arity_byte::BARRED)
        };
        if P::REFINEMENTS == 0 {
            for (at, (unit, slot)) in units.iter().zip(&mut self.codes).enumerate() {
                let code = program.code(unit);
                if is_counted(code) {
                    counts[at] = narrow(program.arity(unit));
                }
                *slot = narrow(code);
            }
            return;
        }
        for (run, units) in units.chunks(RUN).enumerate() {
            // Arrays of a known length need no bounds checks.
            let (mut run_codes, mut run_counts) = ([0; RUN], [0; RUN]);
            for (unit, code) in units.iter().zip(&mut run_codes) {
                prefetch(core::ptr::from_ref(unit).wrapping_add(2 * RUN));
                *code = program.rough_code(unit);
            }
            let rough_codes = run_codes;
            for_each_rough_code!(
                ROUGH,
                P::REFINEMENTS,
                refine(program, ROUGH, units, &rough_codes, &mut run_codes, &mut run_counts)
            );
            let place = RUN * run..RUN * run + units.len();
            self.codes[place.clone()].copy_from_slice(&run_codes[..units.len()]);
            if engine.folds() {
                counts[place].copy_from_slice(&run_counts[..units.len()]);
            }
        }
    }
}

#[inline(always)]
fn narrow(number: usize) -> u8 {
    number.min(usize::from(u8::MAX)) as u8
}

/// Finds the code and the count of each of the `units` whose rough code is `rough`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn refine<P: Program>(
    program: P,
    rough: u8,
    units: &[P::Unit],
    rough_codes: &[u8; RUN],
    codes: &mut [u8; RUN],
    counts: &mut [u8; RUN],
) {
    for at in ones(mask(rough_codes, |code| *code == rough)) {
        let Some(unit) = units.get(at) else { break };
        let (code, count) = program.refine(rough, unit);
        (codes[at], counts[at]) = (code as u8, narrow(count));
    }
}
