//! A hash table from the indices of a graph's nodes.
//!
//! An array would cost as much as the largest index, though a call may read three nodes of a million.
//! This costs a constant for each node that is read.

use crate::ErrorKind;
use crate::memory::storage::{Blank, Slots, Storage};

pub struct IndexMap<V, S: Storage> {
    /// Open addressing: an index is in the first free slot from its hash on.
    slots: S::Slots<Option<(usize, V)>>,
    len: usize,
}

impl<V, S: Storage> Blank for IndexMap<V, S> {
    const BLANK: Self = Self { slots: Blank::BLANK, len: 0 };
}

impl<V: Copy, S: Storage> IndexMap<V, S> {
    #[inline]
    pub fn get(&self, index: usize) -> Option<V> {
        let (_, value) = (*self.slots.as_ref().get(self.slot_of(index)?)?)?;
        Some(value)
    }

    /// Forgets every index, in time linear in their number.
    #[inline]
    pub fn clear(&mut self) {
        if S::GROWS && self.slots.as_ref().len() > 128 + 16 * self.len {
            self.slots = Blank::BLANK;
        }
        self.slots.as_mut().fill(None);
        self.len = 0;
    }

    /// Sets the value of `index`, and returns the one that it had.
    #[inline]
    pub fn insert(&mut self, index: usize, value: V) -> Result<Option<V>, ErrorKind> {
        if S::GROWS && 2 * self.len >= self.slots.as_ref().len() {
            self.grow()?;
        }
        self.place(index, value)
    }

    #[inline]
    fn place(&mut self, index: usize, value: V) -> Result<Option<V>, ErrorKind> {
        let slot = self.slot_of(index).and_then(|at| self.slots.as_mut().get_mut(at));
        let old = slot.ok_or(ErrorKind::StackFull)?.replace((index, value));
        self.len += usize::from(old.is_none());
        Ok(old.map(|(_, value)| value))
    }

    /// The slot that has `index`, or else the free one that it would take.
    #[inline]
    fn slot_of(&self, index: usize) -> Option<usize> {
        let slots = self.slots.as_ref();
        let hash = (index as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
        let first = (hash.wrapping_mul(slots.len() as u64) >> 32) as usize;
        let is_its = |at: &usize| {
            slots.get(*at).is_some_and(|slot| slot.is_none_or(|(other, _)| other == index))
        };
        (first..slots.len()).find(is_its).or_else(|| (0..first).find(is_its))
    }

    #[cold]
    fn grow(&mut self) -> Result<(), ErrorKind> {
        let old = core::mem::replace(self, Self::BLANK);
        while self.slots.as_ref().len() <= old.slots.as_ref().len() {
            self.slots.grow()?;
        }
        old.slots
            .as_ref()
            .iter()
            .flatten()
            .try_for_each(|(index, value)| self.place(*index, *value).map(drop))
    }
}
