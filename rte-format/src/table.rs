//! Arrays of unsigned integers, stored as byte strings.
//!
//! rustc reads a byte string far faster than an array of literals. In generated code a table is a
//! constant, so the optimiser drops the test of its width.
//!
//! ```
//! use rte_format::table::Table;
//!
//! let table = Table::<Vec<u8>>::new(&[2, 7, 300]);
//! assert_eq!((table.width, &table.bytes[..]), (2, &[2, 0, 7, 0, 44, 1][..]));
//! assert_eq!(table.view().get(2), 300);
//! // A list is its length, and then its entries.
//! assert!(table.view().list(0).eq([7, 300]));
//!
//! assert_eq!(Table::<Vec<u8>>::halved(&[1, 2, 3]).bytes, [0x21, 0x03]);
//! ```

/// Little-endian integers of one width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Table<B> {
    /// The entries, one after another.
    pub bytes: B,
    /// The bytes of an entry: 1, 2 or 4, or 0 for half a byte.
    pub width: u8,
}

/// The narrowest width, in whole bytes, that holds `largest`.
pub fn width_for(largest: usize) -> usize {
    match largest as u64 {
        ..=0xFF => 1,
        0x100..=0xFFFF => 2,
        _ => 4,
    }
}

impl<B: Default> Default for Table<B> {
    fn default() -> Self {
        Self { bytes: B::default(), width: 1 }
    }
}

// The macro runs unoptimised, where a `while` loop is several times faster than an iterator.
impl<B: FromIterator<u8> + AsMut<[u8]>> Table<B> {
    /// `entries`, in the narrowest width that holds them all.
    pub fn new(entries: &[usize]) -> Self {
        let mut all_bits = 0;
        let mut at = 0;
        while at < entries.len() {
            all_bits |= entries[at];
            at += 1;
        }
        debug_assert!(u32::try_from(all_bits).is_ok(), "an entry has more than four bytes");
        let width = width_for(all_bits);
        let mut bytes: B = (0..entries.len() * width).map(|_| 0).collect();
        let out = bytes.as_mut();
        let mut at = 0;
        while at < out.len() {
            out[at] = (entries[at / width] >> (at % width * 8)) as u8;
            at += 1;
        }
        Self { bytes, width: width as u8 }
    }

    /// As [`new`](Self::new), but two entries to a byte if they fit. That is slower to read.
    pub fn halved(entries: &[usize]) -> Self {
        if entries.iter().any(|entry| *entry > 15) {
            return Self::new(entries);
        }
        let byte = |pair: &[usize]| (pair[0] | pair.get(1).unwrap_or(&0) << 4) as u8;
        Self { bytes: entries.chunks(2).map(byte).collect(), width: 0 }
    }
}

impl<B: AsRef<[u8]>> Table<B> {
    /// The table as the runtime reads it.
    pub fn view(&self) -> Table<&[u8]> {
        Table { bytes: self.bytes.as_ref(), width: self.width }
    }
}

impl Table<&[u8]> {
    /// No entries.
    pub const EMPTY: Self = Self { bytes: &[], width: 1 };

    /// The entry at `index`.
    ///
    /// Reading past the end is a bug. A debug build panics there. A release build gets 0, so that
    /// firmware links no panic.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(debug_assertions, track_caller)]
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
            _ => {
                debug_assert!(false, "rte! read entry {index} of a table of {}", self.len());
                past_the_end()
            }
        }
    }

    /// The record with this `index`, in a table of records of `FIELDS` entries each. Reading its
    /// entries takes no more bounds checks. `FIELDS` is even.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn record<const FIELDS: usize>(&self, index: usize) -> Option<Self> {
        let size = if self.width == 0 { FIELDS / 2 } else { FIELDS * self.width as usize };
        if index >= self.bytes.len() / size {
            return None;
        }
        Some(Self { bytes: self.bytes.get(index * size..)?.get(..size)?, width: self.width })
    }

    /// The number of entries. With half a byte each, it is rounded up to be even.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.bytes.len().checked_div(self.width.into()).unwrap_or(2 * self.bytes.len())
    }

    /// Whether there are no entries.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// The list stored at `at` as a length and then its entries.
    #[inline(always)]
    #[cfg_attr(debug_assertions, track_caller)]
    pub fn list(&self, at: usize) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        (at + 1..at + 1 + self.get(at)).map(|index| self.get(index))
    }

    /// Whether a whole list is stored at `at`.
    #[inline]
    pub(crate) fn has_list(&self, at: usize) -> bool {
        at < self.len() && self.get(at) < self.len() - at
    }

    /// Whether there is a list at `at` whose entries are all below `bound`.
    #[inline]
    pub(crate) fn has_list_below(&self, at: usize, bound: usize) -> bool {
        self.has_list(at) && self.bound_of(at + 1, self.get(at)).is_some_and(|own| own <= bound)
    }

    /// The least number above `count` entries from `start`, or `None` if there are not so many.
    #[inline]
    pub(crate) fn bound_of(&self, start: usize, count: usize) -> Option<usize> {
        let end = start.checked_add(count).filter(|end| *end <= self.len())?;
        let mut bound = 0;
        let mut at = start;
        while at < end {
            let entry = if self.width == 1 { self.bytes[at] as usize } else { self.get(at) };
            if entry >= bound {
                bound = entry + 1;
            }
            at += 1;
        }
        Some(bound)
    }

    /// The least number above all entries.
    #[inline]
    pub(crate) fn bound(&self) -> usize {
        self.bound_of(0, self.len()).unwrap_or(0)
    }
}

/// What a read past the end gives. It is cold, so that a bounds check becomes a branch, which the
/// processor predicts and runs past. As a conditional move it would lengthen the chain of loads from
/// one state to the next.
#[cold]
#[inline(always)]
pub fn past_the_end() -> usize {
    0
}
