//! A hash table from the indices of a graph's nodes.
//!
//! An array would cost as much as the largest index, though a call may read three nodes of a million.
//! This costs a constant for each node that is read.

use crate::ErrorKind;
use crate::memory::storage::{Blank, Slots, Storage};

/// A table that can grow has this many slots for each index, so that a search rarely takes a second
/// look.
const SLOTS_PER_INDEX: usize = 4;

pub struct IndexMap<V, S: Storage> {
    /// Open addressing: an index is in the first free slot from its hash on.
    slots: S::Slots<Option<Entry<V>>>,
    len: usize,
    /// How often it has been cleared. An entry of an earlier round counts as a free slot.
    round: u16,
}

#[derive(Clone, Copy)]
struct Entry<V> {
    round: u16,
    index: usize,
    value: V,
}

impl<V, S: Storage> Blank for IndexMap<V, S> {
    const BLANK: Self = Self { slots: Blank::BLANK, len: 0, round: 0 };
}

impl<V: Copy, S: Storage> IndexMap<V, S> {
    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<V> {
        self.find(index)?.1
    }

    /// Forgets every index, nearly always in constant time.
    #[inline]
    pub fn clear(&mut self) {
        (self.len, self.round) = (0, self.round.wrapping_add(1));
        if self.round == 0 {
            self.slots.as_mut().fill(None);
        }
    }

    /// Sets the value of `index`, and returns the one that it had.
    #[inline]
    pub fn insert(&mut self, index: usize, value: V) -> Result<Option<V>, ErrorKind> {
        if S::GROWS && SLOTS_PER_INDEX * self.len >= self.slots.as_ref().len() {
            self.grow()?;
        }
        self.place(index, value)
    }

    #[inline]
    fn place(&mut self, index: usize, value: V) -> Result<Option<V>, ErrorKind> {
        let (at, old) = self.find(index).ok_or(ErrorKind::StackFull)?;
        self.slots.put(at, Some(Entry { round: self.round, index, value }))?;
        self.len += usize::from(old.is_none());
        Ok(old)
    }

    /// The slot that has `index` and its value, or else the free slot that it would take.
    #[inline]
    fn find(&self, index: usize) -> Option<(usize, Option<V>)> {
        let slots = self.slots.as_ref();
        let hash = (index as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
        let mut at = (hash.wrapping_mul(slots.len() as u64) >> 32) as usize;
        for _ in 0..slots.len() {
            match slots.get(at)?.filter(|entry| entry.round == self.round) {
                None => return Some((at, None)),
                Some(entry) if entry.index == index => return Some((at, Some(entry.value))),
                Some(_) => at = if at + 1 == slots.len() { 0 } else { at + 1 },
            }
        }
        None
    }

    #[cold]
    fn grow(&mut self) -> Result<(), ErrorKind> {
        let old = core::mem::replace(self, Self::BLANK);
        while self.slots.as_ref().len() <= old.slots.as_ref().len() {
            self.slots.grow()?;
        }
        let mut entries =
            old.slots.as_ref().iter().flatten().filter(|entry| entry.round == old.round);
        entries.try_for_each(|entry| self.place(entry.index, entry.value).map(drop))
    }
}

#[cfg(all(test, feature = "alloc"))]
mod tests {
    use super::*;
    use crate::Auto;

    #[test]
    fn an_index_stays_forgotten_when_the_rounds_start_again() {
        let mut map = IndexMap::<u8, Auto>::BLANK;
        assert_eq!(map.insert(7, 1), Ok(None));
        for _ in 0..=u16::MAX {
            map.clear();
            assert_eq!(map.get(7), None);
        }
    }
}
