//! The codes of the next tokens of a slice, found ahead of the loop that labels them.
//!
//! One payload test turns a classifier into a jump, which the processor mispredicts at about every
//! other token. So a first loop takes only rough codes, and lists the tokens that need more
//! without a branch. The branches of the second loop then see only those tokens.

use core::ops::Range;

use rte_format::UNREFINED;

use crate::input::program::Program;
use crate::kernel::prefetch;

/// A place in the window is one byte. Bare-metal targets take no rough codes, and keep their stack.
const LEN: usize = if cfg!(target_os = "none") { 1 } else { 256 };

pub struct Window {
    /// The tokens whose codes are known. It starts at a multiple of [`LEN`].
    known: Range<usize>,
    codes: [u8; LEN],
}

impl Window {
    #[inline(always)]
    pub fn new() -> Self {
        Self { known: 0..0, codes: [0; LEN] }
    }

    /// Makes the code at `start` known, and gives the end of the tokens whose codes are.
    #[inline(always)]
    pub fn reach<P: Program>(&mut self, program: P, tokens: &[P::Unit], start: usize) -> usize {
        if P::REFINEMENTS == 0 {
            return tokens.len();
        }
        if start >= self.known.end {
            let first = start - start % LEN;
            self.known = first..tokens.len().min(first + LEN);
            self.fill(program, tokens.get(self.known.clone()).unwrap_or_default());
        }
        self.known.end
    }

    /// The code of `token`, which is at `at`, within reach.
    #[inline(always)]
    pub fn code<P: Program>(&self, program: P, token: &P::Unit, at: usize) -> usize {
        if P::REFINEMENTS > 0 { self.codes[at % LEN].into() } else { program.code(token) }
    }

    #[inline(never)]
    fn fill<P: Program>(&mut self, program: P, tokens: &[P::Unit]) {
        let mut unclear = [0_u8; LEN];
        let mut count = 0;
        for (at, (token, code)) in tokens.iter().zip(&mut self.codes).enumerate() {
            prefetch(core::ptr::from_ref(token).wrapping_add(LEN));
            *code = program.rough_code(token);
            unclear[count % LEN] = at as u8;
            count += usize::from(*code >= UNREFINED);
        }
        for at in unclear.iter().take(count).map(|at| usize::from(*at) % LEN) {
            let rough = self.codes[at];
            self.codes[at] = tokens.get(at).map_or(0, |token| program.refine(rough, token).0 as u8);
        }
    }
}
