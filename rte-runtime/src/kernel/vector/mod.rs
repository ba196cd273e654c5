//! The vector kernels: one lane in each byte of a register.
#![allow(unsafe_code)]

mod avx2;
mod avx512;
mod descendants;
mod steps;

use super::Kernel;
use super::block::Labels;
use super::classify::Classified;
use crate::engine::{Engine, VectorTables};
use crate::input::program::{Program, StateOf};
use avx2::Avx2;
use avx512::Avx512;

/// The steps that are transposed at once. It divides the length of every lane.
const SQUARE: usize = 16;
/// An odd number of cache lines, so that the lanes spread over the cache's sets.
const LONGEST_LANE: usize = 7 * 64;

/// The operations on a register of bytes. A value of the type proves that the processor has them.
trait Simd: Copy {
    type Bytes: Copy;
    /// One flag for each byte.
    type Mask: Copy;
    const LANES: usize;

    fn splat(self, byte: u8) -> Self::Bytes;
    fn add(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn saturating_sub(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn and(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn or(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn min(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn max(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn eq(self, a: Self::Bytes, b: Self::Bytes) -> Self::Mask;
    fn select(self, mask: Self::Mask, set: Self::Bytes, clear: Self::Bytes) -> Self::Bytes;
    /// Interleaves the low halves of each run of 16 bytes.
    fn zip_low(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn zip_high(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    /// Reads runs of 16 bytes that start `stride` apart.
    fn gather(self, bytes: &[u8], stride: usize) -> Self::Bytes;
    fn scatter(self, value: Self::Bytes, bytes: &mut [u8], stride: usize);
    /// `table[index]`, for indices below `used`.
    fn look_up_64(self, table: &[u8; 64], used: usize, index: Self::Bytes) -> Self::Bytes;
    /// `table[index]`. The table is zero from `used` on.
    fn look_up_256(self, table: &[u8; 256], used: usize, index: Self::Bytes) -> Self::Bytes;
}

/// Defines methods of [`Simd`] that are one intrinsic on two registers.
macro_rules! binary {
    ($($method:ident -> $result:ident = $intrinsic:ident;)*) => {$(
        #[inline(always)]
        fn $method(self, a: Self::Bytes, b: Self::Bytes) -> Self::$result {
            // SAFETY: `self` proves the features.
            unsafe { $intrinsic(a, b) }
        }
    )*};
}
use binary;

/// A block's tokens, as the vector kernels read them.
struct Tokens<'a> {
    bytes: &'a [u8],
    /// The class of each byte, which it shares with all codes that behave alike. It is zero from `used`
    /// on.
    classes: &'a [u8; 256],
    used: usize,
    /// The number of children of each token that carries it, and 0 for others. It may be empty.
    counts: &'a [u8],
}

pub fn is_available(kernel: Kernel) -> bool {
    match kernel {
        Kernel::Avx512 => Avx512::detect().is_some(),
        _ => Avx2::detect().is_some(),
    }
}

/// The number and the length of the lanes for the next block of `len` tokens.
pub fn cut(kernel: Kernel, len: usize) -> (usize, usize) {
    let lanes = if kernel == Kernel::Avx512 { Avx512::LANES } else { Avx2::LANES };
    let lane_len = (len / lanes / SQUARE * SQUARE).min(LONGEST_LANE);
    // Stitching a lane of one square takes as long as reading it plainly.
    (lanes, if lane_len > SQUARE { lane_len } else { 0 })
}

#[inline]
pub fn label<P: Program>(
    kernel: Kernel,
    program: P,
    units: &[P::Unit],
    classified: &mut Classified,
    labels: Labels<'_, StateOf<P>>,
) {
    labels.lows.fill(0);
    let (Some(tables), Some(states)) =
        (program.vector_tables(), P::Engine::as_bytes(labels.states))
    else {
        return;
    };
    let labels = Labels {
        states,
        heights: labels.heights,
        descendants: labels.descendants,
        lows: labels.lows,
    };
    if let Some((bytes, codes)) = P::as_bytes(units).filter(|_| !program.engine().folds()) {
        let classes = codes.map(|code| tables.classes[usize::from(code)]);
        let used = classes.iter().rposition(|class| *class != 0).map_or(0, |last| last + 1);
        return run(
            kernel,
            tables,
            &Tokens { bytes, classes: &classes, used, counts: &[] },
            labels,
        );
    }
    classified.fill(program, units);
    let Classified { codes, counts } = classified;
    let tokens = Tokens { bytes: codes, classes: &tables.classes, used: tables.code_count, counts };
    run(kernel, tables, &tokens, labels);
}

/// Not generic, so that all matchers share one copy of each kernel.
fn run(kernel: Kernel, tables: &VectorTables<'_>, tokens: &Tokens<'_>, labels: Labels<'_, u8>) {
    if let Some(simd) = Avx512::detect().filter(|_| kernel == Kernel::Avx512) {
        simd.label(tables, tokens, labels);
    } else if let Some(simd) = Avx2::detect() {
        simd.label(tables, tokens, labels);
    }
}
