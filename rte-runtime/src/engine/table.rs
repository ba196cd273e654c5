//! Arrays of unsigned integers, stored as byte strings.

/// Little-endian integers of `width` bytes each: 1, 2 or 4, or 0 for half a byte.
///
/// rustc reads a byte string far faster than an array of literals. A table is a constant in
/// generated code, so the test of `width` is folded away.
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    pub bytes: &'a [u8],
    pub width: u8,
}

impl Table<'_> {
    pub const EMPTY: Self = Self { bytes: &[], width: 1 };

    /// The entry at `index`. Past the end it is 0, so that no table can cause a panic.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get(&self, index: usize) -> usize {
        match self.width {
            0 if index / 2 < self.bytes.len() => {
                usize::from(self.bytes[index / 2] >> (index % 2 * 4) & 15)
            }
            1 if index < self.bytes.len() => self.bytes[index] as usize,
            2 if index < self.bytes.len() / 2 => match self.bytes.as_chunks().0.get(index) {
                Some(entry) => u16::from_le_bytes(*entry) as usize,
                None => 0,
            },
            4 if index < self.bytes.len() / 4 => match self.bytes.as_chunks().0.get(index) {
                Some(entry) => u32::from_le_bytes(*entry) as usize,
                None => 0,
            },
            _ => past_the_end(),
        }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// The list stored at `at` as a length and then its entries.
    #[inline(always)]
    pub fn list(&self, at: usize) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        (at + 1..at + 1 + self.get(at)).map(|index| self.get(index))
    }
}

/// Cold, so that a bounds check is a predicted branch rather than a move on the critical path.
#[cold]
#[inline(always)]
fn past_the_end() -> usize {
    0
}
