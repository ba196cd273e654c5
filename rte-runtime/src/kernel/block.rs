//! The memory of one block of lanes, and the call of the kernel that fills it.

use alloc::vec::Vec;
use core::num::NonZero;

use super::classify::Classified;
use super::heights::Heights;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use super::vector;
use super::window::WINDOW;
use super::{Kernel, interleaved};
use crate::engine::Engine;
use crate::input::program::Program;
use crate::memory::storage::Blank;

/// No kernel has longer lanes.
pub const LONGEST_LANE: usize = 512;
pub const MOST_LANES: usize = 64;

/// What a kernel writes: the state and the height of each token, lane after lane.
pub struct Labels<'a, State> {
    pub states: &'a mut [State],
    pub heights: &'a mut [u8],
    /// Empty unless they are wanted. [`starts`](super::starts) says what they are.
    pub descendants: &'a mut [u8],
    /// The least height of each lane, its start included, or 0 if its labels are of no use.
    pub lows: &'a mut [u8; MOST_LANES],
}

pub struct Lane<'a, State> {
    pub states: &'a mut [State],
    pub heights: Heights<'a>,
    pub descendants: &'a mut [u8],
    pub low: Option<u8>,
}

pub struct Block<State> {
    kernel: Kernel,
    states: Vec<State>,
    heights: Vec<u8>,
    descendants: Vec<u8>,
    counts_descendants: bool,
    lows: [u8; MOST_LANES],
    classified: Classified,
    /// Filled when the interleaved kernel first runs on an input.
    moves: Vec<interleaved::Move>,
    lane_len: usize,
    lanes: usize,
    taken: usize,
}

impl<State: Copy + Blank> Block<State> {
    pub fn new(kernel: Kernel) -> Self {
        Self {
            kernel,
            states: Vec::new(),
            heights: Vec::new(),
            descendants: Vec::new(),
            counts_descendants: false,
            lows: [0; MOST_LANES],
            classified: Classified::default(),
            moves: Vec::new(),
            lane_len: 0,
            lanes: 0,
            taken: 0,
        }
    }

    /// Forgets the lanes, and keeps their memory.
    pub fn restart(&mut self, kernel: Kernel, counts_descendants: bool) {
        (self.kernel, self.counts_descendants) = (kernel, counts_descendants);
        self.moves.clear();
        self.discard();
    }

    pub fn len(&self) -> usize {
        self.lanes * self.lane_len
    }

    pub fn is_spent(&self) -> bool {
        self.taken == self.lanes
    }

    pub fn discard(&mut self) {
        self.taken = self.lanes;
    }

    /// Labels the start of `units`, unless there are too few for a block.
    #[inline(never)]
    pub fn fill<P: Program<Engine: Engine<State = State>>>(
        &mut self,
        program: P,
        units: &[P::Unit],
    ) -> bool {
        (self.lanes, self.lane_len) = match self.kernel {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Kernel::Avx2 | Kernel::Avx512 => vector::cut(self.kernel, units.len()),
            _ => (interleaved::LANES, interleaved::LANE_LEN),
        };
        let len = self.len();
        if len == 0 || len > units.len() {
            self.discard();
            return false;
        }
        if self.states.len() < len {
            self.states.resize(len, State::BLANK);
            self.heights.resize(len + 2 * WINDOW, 0);
        }
        self.descendants.resize(if self.counts_descendants { len } else { 0 }, 0);
        let labels = Labels {
            states: &mut self.states[..len],
            heights: &mut self.heights[WINDOW..][..len],
            descendants: &mut self.descendants,
            lows: &mut self.lows,
        };
        match self.kernel {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Kernel::Avx2 | Kernel::Avx512 => {
                vector::label(self.kernel, program, &units[..len], &mut self.classified, labels);
            }
            _ => {
                if self.moves.is_empty() {
                    self.moves.extend(interleaved::moves(program));
                }
                interleaved::label(
                    program,
                    &units[..len],
                    &self.moves,
                    &mut self.classified,
                    labels,
                );
            }
        }
        self.taken = 0;
        true
    }

    #[inline]
    pub fn next_lane(&mut self) -> Lane<'_, State> {
        let start = self.taken * self.lane_len;
        let low = NonZero::new(self.lows[self.taken]).map(NonZero::get);
        self.taken += 1;
        let padded = &self.heights[start..][..self.lane_len + 2 * WINDOW];
        let states = &mut self.states[start..][..self.lane_len];
        let descendants =
            self.descendants.get_mut(start..start + self.lane_len).unwrap_or_default();
        Lane { states, heights: Heights { padded, depth: 0 }, descendants, low }
    }
}
