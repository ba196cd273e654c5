//! The codes of the next tokens of a slice, found ahead of the loop that labels them.
//!
//! One payload test turns a classifier into a jump, which the processor mispredicts at about every
//! other token. So a first loop only glances at the variants, and lists the tokens that need more
//! without a branch. The branches of the second loop then see only those tokens.

use core::ops::Range;

use crate::input::program::{LOOK_CLOSER, Program};

/// A place in the window is one byte. Bare-metal targets do not glance, and keep their stack.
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
        if !P::GLANCES {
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
        if P::GLANCES { self.codes[at % LEN].into() } else { program.code(token) }
    }

    #[inline(never)]
    fn fill<P: Program>(&mut self, program: P, tokens: &[P::Unit]) {
        let mut unclear = [0_u8; LEN];
        let mut count = 0;
        for (at, (token, code)) in tokens.iter().zip(&mut self.codes).enumerate() {
            *code = program.glance(token);
            unclear[count % LEN] = at as u8;
            count += usize::from(*code == LOOK_CLOSER);
        }
        for at in unclear.iter().take(count).map(|at| usize::from(*at) % LEN) {
            self.codes[at] = tokens.get(at).map_or(0, |token| program.look_closer(token) as u8);
        }
    }
}
