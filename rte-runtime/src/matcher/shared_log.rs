//! Repeating captures that the matches of one call share.
//!
//! The walker already remembers the bindings of each recursive pattern at each node once, as a run of
//! entries in which one entry can stand for an earlier run. For `((a + b) + c) + d` the runs are
//! `[a, b]`, `[run 0, c]` and `[run 1, d]`. This module copies those runs to where matches can hold on
//! to them, so a match costs its own run, and reading it costs what is read.
//!
//! The log grows while earlier matches are alive, perhaps on other threads, so its words are atomic.
//! A match reads only what was written before it was made.

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;
use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;

use crate::ErrorKind;
use crate::engine::Engine;
use crate::memory::storage::Storage;
use crate::notation::Span;
use crate::walk::{Binding, Labelled, Walker, most_bindings};

/// A match with no more bindings than this keeps its own.
pub const FEWEST: usize = 32;

/// `[capture, start, end, root]` for a node, or `[RUN_TAG, start, end, captures]` for a run, where
/// `captures` has the [`bit`] of each capture inside it.
type Entry = [usize; 4];
const RUN_TAG: usize = usize::MAX;

type Entries = Arc<[[AtomicUsize; 4]]>;

fn bit(capture: usize) -> usize {
    1 << (capture % usize::BITS as usize)
}

#[derive(Default)]
pub struct SharedLog {
    /// With room to grow. When that runs out, earlier matches keep the old copy.
    entries: Option<Entries>,
    /// For each entry written: how many bindings it stands for, and their bits.
    totals: Vec<(u64, usize)>,
}

impl SharedLog {
    /// The bindings that `walker` has just found at `node`, and has not unfolded.
    pub fn excerpt<E: Engine, S: Storage>(
        &mut self,
        walker: &Walker<S>,
        labelled: &Labelled<'_, E>,
        node: usize,
    ) -> Result<Excerpt, ErrorKind> {
        let remembered = walker.remembered();
        let entries = self.room_for(remembered.len());
        let convert = |binding: &Binding, totals: &[(u64, usize)]| match walker.run_of(binding) {
            Some(run) => {
                let inside = totals.get(run.clone()).unwrap_or_default().iter();
                let total = inside
                    .fold((0_u64, 0), |sum, part| (sum.0.saturating_add(part.0), sum.1 | part.1));
                ([RUN_TAG, run.start, run.end, total.1], total)
            }
            None => {
                let Span { start, end, root } = labelled.links.span(binding.node);
                ([binding.capture, start, end, root], (1, bit(binding.capture)))
            }
        };
        for (binding, words) in remembered.iter().zip(entries.iter()).skip(self.totals.len()) {
            let (entry, total) = convert(binding, &self.totals);
            words.iter().zip(entry).for_each(|(word, value)| word.store(value, Relaxed));
            self.totals.push(total);
        }
        let (own, totals): (Vec<Entry>, Vec<_>) =
            walker.bindings().iter().map(|binding| convert(binding, &self.totals)).unzip();
        let count = totals.iter().fold(0_u64, |sum, total| sum.saturating_add(total.0));
        if count > most_bindings(labelled, node) {
            return Err(ErrorKind::TooManyBindings);
        }
        Ok(Excerpt { own, entries })
    }

    fn room_for(&mut self, len: usize) -> Entries {
        let old = self.entries.as_deref().unwrap_or_default();
        if self.entries.is_none() || old.len() < len {
            let copied = old.iter().map(load).chain(core::iter::repeat([0; 4]));
            self.entries =
                Some(copied.take(2 * len).map(|entry| entry.map(AtomicUsize::new)).collect());
        }
        self.entries.clone().unwrap_or_default()
    }
}

fn load(words: &[AtomicUsize; 4]) -> Entry {
    words.each_ref().map(|word| word.load(Relaxed))
}

/// The bindings of one match.
#[derive(Clone)]
pub struct Excerpt {
    own: Vec<Entry>,
    entries: Entries,
}

impl Excerpt {
    /// The next node bound to `capture`. `next` counts the match's own entries, and `open` has what
    /// is left of the runs that have been entered.
    pub fn next(
        &self,
        capture: usize,
        next: &mut usize,
        open: &mut Vec<Range<usize>>,
    ) -> Option<Span> {
        loop {
            let entry = match open.last_mut().map(Iterator::next) {
                Some(Some(index)) => load(self.entries.get(index)?),
                Some(None) => {
                    open.pop();
                    continue;
                }
                None => *self.own.get(*next).inspect(|_| *next += 1)?,
            };
            match entry {
                [RUN_TAG, start, end, captures] if captures & bit(capture) != 0 => {
                    open.push(start..end)
                }
                [id, start, end, root] if id == capture => return Some(Span { start, end, root }),
                _ => {}
            }
        }
    }
}
