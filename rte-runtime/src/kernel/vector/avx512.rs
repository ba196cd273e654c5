//! 64 lanes, by the byte permutes of AVX-512 VBMI.

use core::arch::x86_64::*;

use super::{Simd, Tokens, binary, steps};
use crate::engine::VectorTables;
use crate::kernel::block::Labels;

/// Only [`detect`](Self::detect) makes one.
#[derive(Clone, Copy)]
pub struct Avx512(());

impl Avx512 {
    pub fn detect() -> Option<Self> {
        #[cfg(feature = "std")]
        let present = std::is_x86_feature_detected!("avx512bw")
            && std::is_x86_feature_detected!("avx512vbmi");
        #[cfg(not(feature = "std"))]
        let present = cfg!(all(target_feature = "avx512bw", target_feature = "avx512vbmi"));
        present.then_some(Self(()))
    }

    pub fn label(self, tables: &VectorTables<'_>, tokens: &Tokens<'_>, labels: Labels<'_, u8>) {
        #[target_feature(enable = "avx512bw,avx512vbmi")]
        fn enabled(
            simd: Avx512,
            tables: &VectorTables<'_>,
            tokens: &Tokens<'_>,
            labels: Labels<'_, u8>,
        ) {
            steps::label(simd, tables, tokens, labels);
        }
        // SAFETY: `self` proves the features.
        unsafe { enabled(self, tables, tokens, labels) }
    }
}

impl Simd for Avx512 {
    type Bytes = __m512i;
    type Mask = __mmask64;
    const LANES: usize = 64;

    binary! {
        add -> Bytes = _mm512_add_epi8;
        saturating_sub -> Bytes = _mm512_subs_epu8;
        and -> Bytes = _mm512_and_si512;
        or -> Bytes = _mm512_or_si512;
        min -> Bytes = _mm512_min_epu8;
        max -> Bytes = _mm512_max_epu8;
        zip_low -> Bytes = _mm512_unpacklo_epi8;
        zip_high -> Bytes = _mm512_unpackhi_epi8;
        eq -> Mask = _mm512_cmpeq_epi8_mask;
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn select(self, mask: __mmask64, set: __m512i, clear: __m512i) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_mask_mov_epi8(clear, mask, set) }
    }

    #[inline(always)]
    fn gather(self, bytes: &[u8], stride: usize) -> __m512i {
        let first = bytes[..stride.saturating_mul(3).saturating_add(16)].as_ptr();
        // SAFETY: `self` proves the features, and the slice above holds all four runs.
        unsafe {
            let runs = _mm512_castsi128_si512(_mm_loadu_si128(first.cast()));
            let runs = _mm512_inserti32x4::<1>(runs, _mm_loadu_si128(first.add(stride).cast()));
            let runs = _mm512_inserti32x4::<2>(runs, _mm_loadu_si128(first.add(2 * stride).cast()));
            _mm512_inserti32x4::<3>(runs, _mm_loadu_si128(first.add(3 * stride).cast()))
        }
    }

    #[inline(always)]
    fn scatter(self, value: __m512i, bytes: &mut [u8], stride: usize) {
        let first = bytes[..stride.saturating_mul(3).saturating_add(16)].as_mut_ptr();
        // SAFETY: `self` proves the features, and the slice above holds all four runs.
        unsafe {
            _mm_storeu_si128(first.cast(), _mm512_castsi512_si128(value));
            _mm_storeu_si128(first.add(stride).cast(), _mm512_extracti32x4_epi32::<1>(value));
            _mm_storeu_si128(first.add(2 * stride).cast(), _mm512_extracti32x4_epi32::<2>(value));
            _mm_storeu_si128(first.add(3 * stride).cast(), _mm512_extracti32x4_epi32::<3>(value));
        }
    }

    #[inline(always)]
    fn look_up_64(self, table: &[u8; 64], _used: usize, index: __m512i) -> __m512i {
        // SAFETY: `self` proves the features, and the load reads exactly `table`.
        unsafe { _mm512_permutexvar_epi8(index, _mm512_loadu_si512(table.as_ptr().cast())) }
    }

    #[inline(always)]
    fn look_up_256(self, table: &[u8; 256], _used: usize, index: __m512i) -> __m512i {
        // SAFETY: `self` proves the features, and four registers are as large as `table`.
        unsafe {
            let [a, b, c, d] = table.as_ptr().cast::<[__m512i; 4]>().read_unaligned();
            let low = _mm512_permutex2var_epi8(a, index, b);
            let high = _mm512_permutex2var_epi8(c, index, d);
            self.select(_mm512_movepi8_mask(index), high, low)
        }
    }
}
