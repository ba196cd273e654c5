//! Bit sets as slices of words.

#[inline(always)]
pub const fn words_for(bits: usize) -> usize {
    bits.div_ceil(64)
}

#[inline(always)]
pub fn insert(set: &mut [u64], bit: usize) {
    set[bit / 64] |= 1 << (bit % 64);
}

#[inline(always)]
pub fn remove(set: &mut [u64], bit: usize) {
    set[bit / 64] &= !(1 << (bit % 64));
}

#[inline(always)]
pub fn contains(set: &[u64], bit: usize) -> bool {
    set[bit / 64] >> (bit % 64) & 1 == 1
}

/// Calls `visit` with each member, in ascending order.
#[inline(always)]
pub fn for_each(set: &[u64], mut visit: impl FnMut(usize)) {
    let mut at = 0;
    while at < set.len() {
        let mut word = set[at];
        while word != 0 {
            visit(at * 64 + word.trailing_zeros() as usize);
            word &= word - 1;
        }
        at += 1;
    }
}

#[inline(always)]
pub fn intersect(set: &mut [u64], other: &[u64]) {
    let mut at = 0;
    while at < set.len() {
        set[at] &= other[at];
        at += 1;
    }
}

#[inline(always)]
pub fn clear(set: &mut [u64]) {
    let mut at = 0;
    while at < set.len() {
        set[at] = 0;
        at += 1;
    }
}

#[inline(always)]
pub fn unite(set: &mut [u64], other: &[u64]) {
    let mut at = 0;
    while at < set.len() {
        set[at] |= other[at];
        at += 1;
    }
}
