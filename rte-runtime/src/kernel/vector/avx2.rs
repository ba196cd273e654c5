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

    /// `set` where bit `7 - SHIFT` of `index` is set, and `clear` elsewhere.
    #[inline(always)]
    fn by_bit<const SHIFT: i32>(self, index: __m256i, set: __m256i, clear: __m256i) -> __m256i {
        // SAFETY: `self` proves the features.
        self.select(unsafe { _mm256_slli_epi16::<SHIFT>(index) }, set, clear)
    }

    #[inline(always)]
    fn look_up_16(self, table: &[u8], index: __m256i) -> __m256i {
        // SAFETY: `self` proves the features, and the slice has 16 bytes.
        unsafe {
            let table = _mm256_broadcastsi128_si256(_mm_loadu_si128(table[..16].as_ptr().cast()));
            _mm256_shuffle_epi8(table, self.and(index, self.splat(15)))
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn look_up_32(self, table: &[u8], index: __m256i) -> __m256i {
        self.by_bit::<3>(index, self.look_up_16(&table[16..], index), self.look_up_16(table, index))
    }

    /// The 64 bytes of `table` from `start`. Like the larger look-ups, it skips what is not used.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn look_up_quarter(self, table: &[u8], start: usize, used: usize, index: __m256i) -> __m256i {
        let low = self.look_up_32(&table[start..], index);
        let high = if used > start + 32 {
            self.look_up_32(&table[start + 32..], index)
        } else {
            self.splat(0)
        };
        self.by_bit::<2>(index, high, low)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn look_up_half(self, table: &[u8], start: usize, used: usize, index: __m256i) -> __m256i {
        let low = self.look_up_quarter(table, start, used, index);
        let high = if used > start + 64 {
            self.look_up_quarter(table, start + 64, used, index)
        } else {
            self.splat(0)
        };
        self.by_bit::<1>(index, high, low)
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
        if used > 32 {
            self.look_up_quarter(table, 0, used, index)
        } else {
            self.look_up_32(table, index)
        }
    }

    #[inline(always)]
    fn look_up_256(self, table: &[u8; 256], used: usize, index: __m256i) -> __m256i {
        let high =
            if used > 128 { self.look_up_half(table, 128, used, index) } else { self.splat(0) };
        self.select(index, high, self.look_up_half(table, 0, used, index))
    }
}
