//! The algorithm of the vector kernels: one step of all 32 or 64 lanes at once.
//!
//! Byte `i` of each register belongs to lane `i`. Tokens are read 16 to a lane and transposed, so that
//! one register has the next token of every lane. Tables are read by byte shuffles, as
//! `rte_format::vector` shows, so a step takes time in proportion to their size. Each lane keeps only
//! the top of its stack, and is given up if it may have needed more.
//!
//! All of this must be inlined into a function that has the target features, so it uses no closures. A
//! debug build does not inline it, as that one frame would be too large for a small thread.

use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};

use rte_format::vector::PagedRows;

use super::descendants::Starts;
use super::{SQUARE, Simd, Tokens};
use crate::engine::VectorTables;
use crate::kernel::block::{Labels, MOST_LANES};
use crate::kernel::heights::GROUND;

/// The entries of each lane's stack that are kept, besides its top.
pub const RING: usize = 16;

/// One register for each of [`SQUARE`] steps.
pub type Square<V> = [<V as Simd>::Bytes; SQUARE];

struct Stacks<V: Simd> {
    top: V::Bytes,
    /// The entry at height `h` is in `ring[h % RING]`.
    ring: [V::Bytes; RING],
    /// It stops at 0, where an unknown token or a huge arity takes it.
    height: V::Bytes,
    low: V::Bytes,
    high: V::Bytes,
    /// How far the height has been above `low`. Past [`RING`], an entry has been overwritten.
    rise: V::Bytes,
    /// How far it has been below `high`. While that is less than `RING`, no overwritten entry has been
    /// read. So a forest of small trees may rise without harm.
    fall: V::Bytes,
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn label<V: Simd>(
    simd: V,
    tables: &VectorTables<'_>,
    tokens: &Tokens<'_>,
    labels: Labels<'_, u8>,
) {
    let lane_len = tokens.bytes.len() / V::LANES;
    let (zero, ground) = (simd.splat(0), simd.splat(GROUND));
    let mut stacks = Stacks::<V> {
        top: zero,
        ring: [zero; RING],
        height: ground,
        low: ground,
        high: ground,
        rise: zero,
        fall: zero,
    };
    let (mut states, mut heights) = ([zero; SQUARE], [zero; SQUARE]);
    let (mut bytes, mut counts) = ([zero; SQUARE], [zero; SQUARE]);
    let mut starts = Starts::new(simd);
    for first in (0..lane_len).step_by(SQUARE) {
        load(simd, &tokens.bytes[first..], lane_len, &mut bytes);
        if !tokens.counts.is_empty() {
            load(simd, &tokens.counts[first..], lane_len, &mut counts);
        }
        for at in 0..SQUARE {
            prefetch(tokens.bytes, tokens.bytes.len() + (first + at) * V::LANES);
            let class = simd.look_up_256(tokens.classes, tokens.used, bytes[at]);
            let arity = simd.look_up_64(&tables.arities, tables.class_count, class);
            stacks.step(simd, tables, class, simd.or(arity, counts[at]));
            (states[at], heights[at]) = (stacks.top, stacks.height);
        }
        store(simd, &states, &mut labels.states[first..], lane_len);
        store(simd, &heights, &mut labels.heights[first..], lane_len);
        if !labels.descendants.is_empty() {
            starts.count_descendants(simd, &mut heights);
            store(simd, &heights, &mut labels.descendants[first..], lane_len);
        }
    }
    let too_high = simd.saturating_sub(stacks.rise, simd.splat(RING as u8));
    let too_deep = simd.saturating_sub(stacks.fall, simd.splat(RING as u8 - 1));
    let fits = simd.eq(simd.min(too_high, too_deep), zero);
    const { assert!(V::LANES <= MOST_LANES) };
    simd.scatter(simd.select(fits, stacks.low, zero), labels.lows, 16);
}

impl<V: Simd> Stacks<V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, simd: V, tables: &VectorTables<'_>, class: V::Bytes, arity: V::Bytes) {
        let one = simd.splat(1);
        let pops = simd.min(simd.saturating_sub(arity, one), one);
        let second = self.exchange(simd, simd.saturating_sub(self.height, pops));
        let row = look_up(simd, &tables.left, tables.class_count, class, second);
        let column = look_up(simd, &tables.right, tables.class_count, class, self.top);
        self.top = look_up(simd, &tables.cells, tables.class_count, class, simd.add(row, column));
        self.height = simd.saturating_sub(simd.add(self.height, one), arity);
        self.low = simd.min(self.low, self.height);
        self.rise = simd.max(self.rise, simd.saturating_sub(self.height, self.low));
        self.high = simd.max(self.high, self.height);
        self.fall = simd.max(self.fall, simd.saturating_sub(self.high, self.height));
    }

    /// Puts the top at `height`, and returns what was there. A leaf needs only the write and a binary
    /// node only the read, and doing both harms neither.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn exchange(&mut self, simd: V, height: V::Bytes) -> V::Bytes {
        let slot = simd.and(height, simd.splat(RING as u8 - 1));
        // Four short chains of selections, for latency.
        let mut found = [simd.splat(0); 4];
        for (index, entry) in self.ring.iter_mut().enumerate() {
            let here = simd.eq(slot, simd.splat(index as u8));
            found[index % 4] = simd.select(here, *entry, found[index % 4]);
            *entry = simd.select(here, self.top, *entry);
        }
        simd.or(simd.or(found[0], found[1]), simd.or(found[2], found[3]))
    }
}

/// The entry at `index` of each lane's row.
#[cfg_attr(not(debug_assertions), inline(always))]
fn look_up<V: Simd>(
    simd: V,
    table: &PagedRows<&[u8]>,
    classes: usize,
    class: V::Bytes,
    index: V::Bytes,
) -> V::Bytes {
    let index = simd.add(simd.look_up_64(&table.offset, classes, class), index);
    let [first, later @ ..] = table.bytes.as_chunks().0 else { return index };
    let mut found = simd.look_up_256(first, table.used, index);
    if !later.is_empty() {
        let page = simd.look_up_64(&table.page, classes, class);
        for (number, bytes) in (1..).zip(later) {
            let entry = simd.look_up_256(bytes, table.used.saturating_sub(256 * number), index);
            found = simd.select(simd.eq(page, simd.splat(number as u8)), entry, found);
        }
    }
    found
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn load<V: Simd>(simd: V, bytes: &[u8], lane_len: usize, square: &mut Square<V>) {
    for (lane, row) in square.iter_mut().enumerate() {
        *row = simd.gather(&bytes[lane * lane_len..], SQUARE * lane_len);
    }
    transpose(simd, square);
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn store<V: Simd>(simd: V, square: &Square<V>, bytes: &mut [u8], lane_len: usize) {
    let mut square = *square;
    transpose(simd, &mut square);
    for (lane, row) in square.iter().enumerate() {
        simd.scatter(*row, &mut bytes[lane * lane_len..], SQUARE * lane_len);
    }
}

/// Transposes each square of 16 by 16 bytes, by four perfect shuffles.
#[cfg_attr(not(debug_assertions), inline(always))]
fn transpose<V: Simd>(simd: V, square: &mut Square<V>) {
    for _ in 0..4 {
        let rows = *square;
        for at in 0..SQUARE / 2 {
            square[2 * at] = simd.zip_low(rows[at], rows[at + SQUARE / 2]);
            square[2 * at + 1] = simd.zip_high(rows[at], rows[at + SQUARE / 2]);
        }
    }
}

/// Fetches the next block in order. The processor cannot follow so many lanes by itself.
#[cfg_attr(not(debug_assertions), inline(always))]
fn prefetch(bytes: &[u8], offset: usize) {
    // SAFETY: the target has SSE, and a prefetch of any address is only a hint.
    unsafe { _mm_prefetch::<_MM_HINT_T1>(bytes.as_ptr().wrapping_add(offset).cast()) }
}
