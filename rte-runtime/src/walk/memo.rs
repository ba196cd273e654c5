//! The preferred bindings of recursive patterns, kept from one match to the next.
//!
//! A *memo* is what one step binds at one node. When it is finished, it moves its bindings out of the
//! walk's log and leaves one *folded* entry for them all. So if the sum `a + b` has been walked, the
//! walk of `(a + b) + c` logs only `[memo of a + b, c]`. A folded entry stands for at least two others,
//! so unfolding takes time in proportion to its result.

use super::Binding;
use crate::ErrorKind;
use crate::memory::storage::{Blank, List, Storage};

/// The capture of an entry that stands for the bindings of the memo numbered by its node.
const FOLDED: usize = usize::MAX;

#[derive(Clone, Copy)]
pub struct Memo {
    step: usize,
    /// The previous memo of the same node, counted from 1.
    previous: usize,
    /// A range of `bindings`. Until the memo is finished, `start` is an index of the log.
    start: usize,
    end: usize,
    /// Nonzero if there are other bindings too. Until the memo is finished, the walker's count of
    /// ambiguities when it began.
    ambiguities: usize,
}

impl Blank for Memo {
    const BLANK: Self = Self { step: 0, previous: 0, start: 0, end: 0, ambiguities: 0 };
}

pub struct Memos<S: Storage> {
    /// For each node, its latest memo, counted from 1.
    latest: S::List<usize>,
    memos: S::List<Memo>,
    pub(super) bindings: S::List<Binding>,
}

impl<S: Storage> Blank for Memos<S> {
    const BLANK: Self = Self { latest: Blank::BLANK, memos: Blank::BLANK, bindings: Blank::BLANK };
}

impl<S: Storage> Memos<S> {
    pub fn clear(&mut self) {
        self.latest.cut(0);
        self.memos.cut(0);
        self.bindings.cut(0);
    }

    /// Logs what `step` binds at `node`, if that is known, and says whether it was ambiguous.
    pub fn recall(
        &self,
        step: usize,
        node: usize,
        log: &mut S::List<Binding>,
    ) -> Result<Option<bool>, ErrorKind> {
        let mut number = self.latest.get(node).copied().unwrap_or(0);
        while let Some(memo) = self.memos.get(number.wrapping_sub(1)) {
            if memo.step == step {
                self.log(number - 1, memo, log)?;
                return Ok(Some(memo.ambiguities != 0));
            }
            number = memo.previous;
        }
        Ok(None)
    }

    pub fn begin(
        &mut self,
        step: usize,
        node: usize,
        start: usize,
        ambiguities: usize,
    ) -> Result<usize, ErrorKind> {
        self.latest.pad((node + 1).saturating_sub(self.latest.len()))?;
        let latest = self.latest.get_mut(node).ok_or(ErrorKind::StackFull)?;
        self.memos.add(Memo { step, previous: *latest, start, end: start, ambiguities })?;
        *latest = self.memos.len();
        Ok(*latest - 1)
    }

    pub fn finish(
        &mut self,
        index: usize,
        log: &mut S::List<Binding>,
        ambiguities: usize,
    ) -> Result<(), ErrorKind> {
        let Some(memo) = self.memos.get_mut(index) else { return Ok(()) };
        let logged = core::mem::replace(&mut memo.start, self.bindings.len());
        log.iter().skip(logged).try_for_each(|binding| self.bindings.add(*binding))?;
        log.cut(logged);
        memo.end = self.bindings.len();
        memo.ambiguities = ambiguities - memo.ambiguities;
        let memo = *memo;
        self.log(index, &memo, log)
    }

    fn log(&self, index: usize, memo: &Memo, log: &mut S::List<Binding>) -> Result<(), ErrorKind> {
        match self.bindings.get(memo.start..memo.end).unwrap_or_default() {
            [] => Ok(()),
            [only] => log.add(*only),
            _ => log.add(Binding { capture: FOLDED, node: index }),
        }
    }

    /// The bindings that `entry` stands for, if it is folded.
    pub fn run_of(&self, entry: &Binding) -> Option<core::ops::Range<usize>> {
        self.memos
            .get(entry.node)
            .filter(|_| entry.capture == FOLDED)
            .map(|memo| memo.start..memo.end)
    }

    /// Replaces each entry of `log` that stands for a memo by that memo's bindings. If they would be
    /// more than `most`, it leaves `log` as it is, and returns false.
    pub fn unfold(
        &self,
        log: &mut S::List<Binding>,
        pending: &mut S::List<usize>,
        most: u64,
    ) -> Result<bool, ErrorKind> {
        let Some(first) = log.iter().position(|entry| entry.capture == FOLDED) else {
            return Ok(true);
        };
        let folded = log.len();
        pending.cut(0);
        for index in first..folded {
            let mut next = log.get(index).copied();
            while let Some(entry) = next {
                // Each pending entry stands for at least one binding.
                if (log.len() - folded + pending.len()) as u64 > most {
                    log.cut(folded);
                    return Ok(false);
                }
                match self.run_of(&entry) {
                    Some(run) => run.rev().try_for_each(|at| pending.add(at))?,
                    None => log.add(entry)?,
                }
                next = pending.take_last().and_then(|at| self.bindings.get(at).copied());
            }
        }
        let unfolded = log.len() - folded;
        for index in 0..unfolded {
            if let (Some(&entry), Some(slot)) =
                (log.get(folded + index).copied().as_ref(), log.get_mut(first + index))
            {
                *slot = entry;
            }
        }
        log.cut(first + unfolded);
        Ok(true)
    }
}
