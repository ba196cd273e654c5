//! 32 lanes, by the 16-byte shuffle of AVX2.

use core::arch::x86_64::*;

use super::{Simd, Tokens, binary, steps};
use crate::engine::VectorTables;
use crate::kernel::block::Labels;

/// Only [`detect`](Self::detect) makes one.
#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        #[cfg(feature = "std")]
        let present = std::is_x86_feature_detected!("avx2");
        #[cfg(not(feature = "std"))]
        let present = cfg!(target_feature = "avx2");
        present.then_some(Self(()))
    }

    pub fn label(self, tables: &VectorTables<'_>, tokens: &Tokens<'_>, labels: Labels<'_, u8>) {
        #[target_feature(enable = "avx2")]
        fn enabled(
            simd: Avx2,
            tables: &VectorTables<'_>,
            tokens: &Tokens<'_>,
            labels: Labels<'_, u8>,
        ) {
            steps::label(simd, tables, tokens, labels);
        }
        // SAFETY: `self` proves the features.
        unsafe { enabled(self, tables, tokens, labels) }
    }

    #[inline(always)]
    fn look_up(self, table: &[[u8; 16]], used: usize, mut index: __m256i) -> __m256i {
        let mut found = self.splat(0);
        for run in &table[..used.div_ceil(16).min(table.len())] {
            // SAFETY: `self` proves the features, and the load reads exactly `run`.
            unsafe {
                let run = _mm256_broadcastsi128_si256(_mm_loadu_si128(run.as_ptr().cast()));
                // An index past 15 gets its top bit set, for which the shuffle gives 0.
                let within = _mm256_adds_epu8(index, self.splat(0x70));
                found = self.or(found, _mm256_shuffle_epi8(run, within));
                index = _mm256_sub_epi8(index, self.splat(16));
            }
        }
        found
    }
}

impl Simd for Avx2 {
    type Bytes = __m256i;
    type Mask = __m256i;
    const LANES: usize = 32;

    binary! {
        add -> Bytes = _mm256_add_epi8;
        saturating_sub -> Bytes = _mm256_subs_epu8;
        and -> Bytes = _mm256_and_si256;
        or -> Bytes = _mm256_or_si256;
        min -> Bytes = _mm256_min_epu8;
        max -> Bytes = _mm256_max_epu8;
        zip_low -> Bytes = _mm256_unpacklo_epi8;
        zip_high -> Bytes = _mm256_unpackhi_epi8;
        eq -> Mask = _mm256_cmpeq_epi8;
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn select(self, mask: __m256i, set: __m256i, clear: __m256i) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_blendv_epi8(clear, set, mask) }
    }

    #[inline(always)]
    fn gather(self, bytes: &[u8], stride: usize) -> __m256i {
        let (low, high) = (&bytes[..16], &bytes[stride..][..16]);
        // SAFETY: `self` proves the features, and each slice has 16 bytes.
        unsafe { _mm256_loadu2_m128i(high.as_ptr().cast(), low.as_ptr().cast()) }
    }

    #[inline(always)]
    fn scatter(self, value: __m256i, bytes: &mut [u8], stride: usize) {
        let (low, high) = bytes.split_at_mut(stride);
        let (low, high) = (&mut low[..16], &mut high[..16]);
        // SAFETY: `self` proves the features, and each slice has 16 bytes.
        unsafe { _mm256_storeu2_m128i(high.as_mut_ptr().cast(), low.as_mut_ptr().cast(), value) }
    }

    #[inline(always)]
    fn look_up_64(self, table: &[u8; 64], used: usize, index: __m256i) -> __m256i {
        self.look_up(table.as_chunks().0, used, index)
    }

    #[inline(always)]
    fn look_up_256(self, table: &[u8; 256], used: usize, index: __m256i) -> __m256i {
        self.look_up(table.as_chunks().0, used, index)
    }
}
