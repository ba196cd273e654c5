//! A finished chart, indexed for the derivation: where each call can end, and by which rules.
//!
//! Sorting the completions by call takes linear time, and each question a binary search.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::chart::{Chart, Completion};

/// The tokens from the origin of `call` to `end`, which its definition derives.
#[derive(Clone, Copy, Default)]
pub struct Phrase {
    pub call: usize,
    pub end: usize,
    /// A phrase that the chart found earlier has a lower number.
    pub found: usize,
}

pub struct Phrases<'a> {
    pub chart: Chart<'a>,
    /// The indices of the completions, by call and then in the order in which they were found.
    sorted: Vec<usize>,
    /// Where those of each call start in `sorted`.
    starts: Vec<usize>,
    /// The completions that shortcuts have skipped, as far as they have been needed.
    restored: BTreeSet<Completion>,
}

impl<'a> Phrases<'a> {
    pub fn new(mut chart: Chart<'a>) -> Self {
        chart.shortcuts.sort_unstable();
        let mut starts = vec![0; chart.calls.len() + 1];
        chart.completions.iter().for_each(|completion| starts[completion.call] += 1);
        (0..chart.calls.len()).for_each(|call| starts[call + 1] += starts[call]);
        let mut sorted = vec![0; chart.completions.len()];
        for (index, completion) in chart.completions.iter().enumerate().rev() {
            starts[completion.call] -= 1;
            sorted[starts[completion.call]] = index;
        }
        Self { chart, sorted, starts, restored: BTreeSet::new() }
    }

    fn end_of(&self, completion: usize) -> usize {
        self.chart.completions[completion].end as usize
    }

    /// The completions of `call` that end before `limit`, the longest last.
    fn completions_before(&self, call: usize, limit: usize) -> &[usize] {
        let own = &self.sorted[self.starts[call]..self.starts[call + 1]];
        &own[..own.partition_point(|completion| self.end_of(*completion) < limit)]
    }

    /// The completions of `call` at `end` that the chart has, the last found first.
    fn completions_at(&self, call: usize, end: usize) -> impl Iterator<Item = usize> {
        let longest_first = self.completions_before(call, end + 1).iter().rev().copied();
        longest_first.take_while(move |completion| self.end_of(*completion) == end)
    }

    /// The longest phrase that ends before `limit`, of a `call` that is not chained.
    pub fn longest(&self, call: usize, limit: usize) -> Option<Phrase> {
        let end = self.end_of(*self.completions_before(call, limit).last()?);
        Some(Phrase { call, end, found: self.completions_at(call, end).last()? })
    }

    /// The phrase of a chained `call` that goes up to `end`.
    pub fn chained(&self, call: usize, end: usize) -> Option<Phrase> {
        let by = |entry: u32| Completion { call, end: end as u32, entry };
        let exists = self.completions_at(call, end).next().is_some()
            || self.restored.range(by(0)..=by(u32::MAX)).next().is_some();
        exists.then_some(Phrase { call, end, found: usize::MAX })
    }

    /// Whether the rule that starts at the node `entry` derives `phrase`.
    pub fn is_derived_by(&self, Phrase { call, end, .. }: Phrase, entry: usize) -> bool {
        let wanted = Completion { call, end: end as u32, entry: entry as u32 };
        self.completions_at(call, end).any(|found| self.chart.completions[found] == wanted)
            || self.restored.contains(&wanted)
    }

    /// Restores what the shortcuts up to the phrase `top` have skipped.
    pub fn restore_below(&mut self, top: Phrase) {
        let chart = &self.chart;
        let end = top.end as u32;
        let first =
            chart.shortcuts.partition_point(|other| (other.top, other.end) < (top.call, end));
        let own = chart.shortcuts[first..].iter();
        for shortcut in own.take_while(|other| (other.top, other.end) == (top.call, end)) {
            let mut call = shortcut.bottom;
            while let Some(caller) = chart.chained_caller(call)
                && caller.call != top.call
                && let Some(entry) = chart.tables.rule_ended_by(caller.node)
                && self.restored.insert(Completion { call: caller.call, end, entry: entry as u32 })
            {
                call = caller.call;
            }
        }
    }

    /// The call of `definition` at `origin`, searched for in steps that double from the call
    /// `from`, which is at or before it and most often near.
    pub fn find_call(&self, from: usize, definition: usize, origin: usize) -> Option<usize> {
        let calls = self.chart.calls.as_slice();
        let mut low = from;
        while low > 0 && calls[low].origin == origin {
            low -= 1;
        }
        let mut stride = 1;
        while stride > 0 {
            if low + stride < calls.len() && calls[low + stride].origin < origin {
                low += stride;
                stride *= 2;
            } else {
                stride /= 2;
            }
        }
        let mut there = (low..calls.len()).take_while(|call| calls[*call].origin <= origin);
        there.find(|call| calls[*call].origin == origin && calls[*call].definition == definition)
    }
}
