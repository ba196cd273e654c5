//! Compares 32 bytes with one number at once.

pub const WINDOW: usize = 32;

/// The bits of a [`mask`].
pub const RUN: usize = 2 * WINDOW;

/// Bit `i` says that `items[i]` is wanted, for the first [`RUN`] of them.
#[inline(always)]
pub fn mask<T>(items: &[T], is_wanted: impl Fn(&T) -> bool) -> u64 {
    let mut refused = [[1; WINDOW]; 2];
    let mut fill = |items: &[T]| {
        let pairs = refused.as_flattened_mut().iter_mut().zip(items);
        pairs.for_each(|(flag, item)| *flag = u8::from(!is_wanted(item)));
    };
    // With a known length it is a few vector instructions.
    match items.first_chunk::<RUN>() {
        Some(whole) => fill(whole),
        None => fill(items),
    }
    u64::from(at_most(&refused[0], 0)) | u64::from(at_most(&refused[1], 0)) << WINDOW
}

/// The bits that are set in `mask`, the lowest first.
#[inline(always)]
pub fn ones(mut mask: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let lowest = core::num::NonZero::new(mask)?.trailing_zeros();
        mask &= mask - 1;
        Some(lowest as usize)
    })
}

/// Asks the cache for a large token ahead of time. The processor fetches small ones early enough by
/// itself.
#[allow(unsafe_code, unused_variables)]
#[inline(always)]
pub fn prefetch<T>(token: *const T) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if size_of::<T>() >= 16 {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: the target has SSE, and a prefetch of any address is only a hint.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(token.cast()) }
    }
}

/// Bit `i` says that `bytes[i] <= limit`.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
#[inline(always)]
pub fn at_most(bytes: &[u8; WINDOW], limit: u8) -> u32 {
    use core::arch::x86_64::*;
    // SAFETY: the target has SSE2, and each load reads one half of `bytes`.
    unsafe {
        let limit = _mm_set1_epi32(i32::from_ne_bytes([limit; 4]));
        let low = _mm_loadu_si128(bytes.as_ptr().cast());
        let high = _mm_loadu_si128(bytes.as_ptr().add(16).cast());
        let low = _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_min_epu8(low, limit), low));
        let high = _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_min_epu8(high, limit), high));
        (low | high << 16) as u32
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub use at_most_in_words as at_most;

/// [`at_most`] in ordinary registers, eight bytes at a time.
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[inline(always)]
pub fn at_most_in_words(bytes: &[u8; WINDOW], limit: u8) -> u32 {
    const TOP_BITS: u64 = 0x8080_8080_8080_8080;
    const GATHER: u64 = 0x0002_0408_1020_4081;
    let limit = u64::from_le_bytes([limit; 8]);
    bytes.as_chunks().0.iter().rfold(0, |mask, word| {
        let word = u64::from_le_bytes(*word);
        // The low seven bits decide where the top bits are equal.
        let low_bits = (limit | TOP_BITS) - (word & !TOP_BITS);
        let flags = ((limit & !word) | (!(limit ^ word) & low_bits)) & TOP_BITS;
        mask << 8 | (flags.wrapping_mul(GATHER) >> 56) as u32
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_compare_every_pair_of_bytes() {
        for (first, limit) in (0..=255u8).flat_map(|first| (0..=255).map(move |to| (first, to))) {
            let bytes = core::array::from_fn(|at| first.wrapping_add((at * 37) as u8));
            let expected = (0..WINDOW).map(|at| u32::from(bytes[at] <= limit) << at).sum();
            assert_eq!(at_most(&bytes, limit), expected);
            assert_eq!(at_most_in_words(&bytes, limit), expected);
        }
    }
}
