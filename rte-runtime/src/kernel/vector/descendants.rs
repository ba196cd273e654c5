//! Counts the descendants of each node from the heights, in all lanes at once.
//!
//! A leaf notes its position at its height, and any node reads the position at its own. Positions are
//! bytes: those of the current square are the last 16, and older ones sink until they stop at 0.

use super::steps::{RING, Square};
use super::{SQUARE, Simd};
use crate::kernel::heights::GROUND;
use crate::notation::forest::MANY;

pub struct Starts<V: Simd> {
    /// The tree at height `h` starts at `ring[h % RING]`. A lane that has needed more entries is given
    /// up, as it is for its states.
    ring: [V::Bytes; RING],
    height: V::Bytes,
    low: V::Bytes,
}

impl<V: Simd> Starts<V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(simd: V) -> Self {
        let ground = simd.splat(GROUND);
        Self { ring: [simd.splat(0); RING], height: ground, low: ground }
    }

    /// Replaces each of the next heights by the descendants of its node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn count_descendants(&mut self, simd: V, square: &mut Square<V>) {
        let zero = simd.splat(0);
        for start in &mut self.ring {
            *start = simd.saturating_sub(*start, simd.splat(SQUARE as u8));
        }
        for (at, height) in square.iter_mut().enumerate() {
            let position = simd.splat((256 - SQUARE + at) as u8);
            let is_parent = simd.eq(simd.min(*height, self.height), *height);
            let slot = simd.and(*height, simd.splat(RING as u8 - 1));
            let written = simd.select(is_parent, simd.splat(RING as u8), slot);
            for (index, start) in self.ring.iter_mut().enumerate() {
                *start = simd.select(simd.eq(written, simd.splat(index as u8)), position, *start);
            }
            let start = self.start(simd, *height);
            (self.height, self.low) = (*height, simd.min(self.low, *height));
            // A node that takes the stack to its lowest has a child from before the lane.
            let start = simd.select(simd.eq(self.low, *height), zero, start);
            let count = simd.saturating_sub(position, start);
            *height = simd.select(simd.eq(start, zero), simd.splat(MANY), count);
        }
    }

    /// The start of the tree at `height`. Each bit of that halves the entries that it can be.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start(&self, simd: V, height: V::Bytes) -> V::Bytes {
        let mut entries = self.ring;
        for bit in 0..RING.ilog2() {
            let is_even = simd.eq(simd.and(height, simd.splat(1 << bit)), simd.splat(0));
            for pair in 0..RING >> (bit + 1) {
                entries[pair] = simd.select(is_even, entries[2 * pair], entries[2 * pair + 1]);
            }
        }
        entries[0]
    }
}
