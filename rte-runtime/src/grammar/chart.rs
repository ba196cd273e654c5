//! All runs of the top-down automaton at once, in at most cubic time and quadratic space.
//!
//! Runs that call the same definition at the same token share that [`Call`], and wait for it
//! together, as in Earley's algorithm. A run is dropped, as in Carvalho's, when the FIRST matrix
//! rules out the next token or its rule needs more tokens than are left.

use alloc::vec;
use alloc::vec::Vec;

use super::general::{Step, Tables};

const NONE: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pruning {
    /// By look-ahead and length.
    Full,
    LookAhead,
    /// Stops at this position, and notes the terminals that are asked for there.
    LookAheadBefore(usize),
}

pub struct Call {
    pub definition: usize,
    pub origin: usize,
    /// Added to the number of one of its nodes, it gives an index into `Chart::passed`.
    offset: usize,
    last_waiter: usize,
    last_end: usize,
}

/// A node that a call has got past.
#[derive(Clone, Copy)]
struct Item {
    node: usize,
    call: usize,
}

struct Waiter {
    item: Item,
    earlier: usize,
}

/// One rule of a call fits the tokens up to `end`.
#[derive(Clone, Copy, Default)]
pub struct Completion {
    pub call: usize,
    pub rule: u32,
    pub end: u32,
}

pub struct Chart<'a> {
    pub tables: &'a Tables<'a>,
    pub codes: &'a [u32],
    pruning: Pruning,
    /// The last position that any run has reached. The end counts as a token.
    pub position: usize,
    /// In the order of their origins.
    pub calls: Vec<Call>,
    /// In the order in which they were found, so each after those that first led to it.
    pub completions: Vec<Completion>,
    pub expected: Vec<usize>,
    /// The last call of each definition.
    latest: Vec<usize>,
    waiters: Vec<Waiter>,
    /// For each item, one more than the last position at which it was added.
    passed: Vec<u32>,
    here: Vec<Item>,
    ahead: Vec<Item>,
}

impl<'a> Chart<'a> {
    pub fn new(tables: &'a Tables<'a>, codes: &'a [u32], pruning: Pruning) -> Self {
        let definitions =
            tables.definitions.bytes.len() / usize::from(tables.definitions.width) / 2;
        let mut chart = Self {
            tables,
            codes,
            pruning,
            position: 0,
            calls: Vec::new(),
            completions: Vec::new(),
            expected: Vec::new(),
            latest: vec![NONE; definitions],
            waiters: Vec::new(),
            passed: Vec::new(),
            here: Vec::new(),
            ahead: Vec::new(),
        };
        chart.call(0);
        loop {
            while let Some(Item { node, call }) = chart.here.pop() {
                for index in tables.after(node) {
                    chart.enter(Item { node: tables.follow.get(index), call });
                }
            }
            if chart.ahead.is_empty() {
                return chart;
            }
            chart.position += 1;
            core::mem::swap(&mut chart.here, &mut chart.ahead);
        }
    }

    pub fn is_accepted(&self) -> bool {
        self.position == self.codes.len()
    }

    fn enter(&mut self, item: Item) {
        let (tables, position) = (self.tables, self.position);
        let Some(&code) = self.codes.get(position) else { return };
        let is_last = self.pruning == Pruning::LookAheadBefore(position);
        let is_too_long = self.pruning == Pruning::Full
            && tables.shortest(item.node) > self.codes.len() - position;
        if is_too_long || !(is_last || tables.admits(item.node, code)) {
            return;
        }
        match tables.step(item.node) {
            Step::Pass | Step::Act { .. } => self.add(item),
            Step::Read { terminal } if is_last => self.expected.push(terminal),
            Step::Read { .. } => {
                if self.is_new(item, position + 1) {
                    self.ahead.push(item);
                }
            }
            Step::Call { definition } => {
                let callee = self.call(definition);
                let callee = &mut self.calls[callee];
                let earlier = core::mem::replace(&mut callee.last_waiter, self.waiters.len());
                self.waiters.push(Waiter { item, earlier });
                if callee.last_end == position {
                    self.add(item);
                }
            }
            Step::End { rule } => {
                if self.is_new(item, position) {
                    self.complete(item.call, rule);
                }
            }
        }
    }

    /// The call of `definition` at this position.
    fn call(&mut self, definition: usize) -> usize {
        let (latest, origin) = (self.latest[definition], self.position);
        if latest != NONE && self.calls[latest].origin == origin {
            return latest;
        }
        let (start, end) = (self.tables.start(definition), self.tables.start(definition + 1));
        let (call, offset) = (self.calls.len(), self.passed.len().wrapping_sub(start));
        self.calls.push(Call { definition, origin, offset, last_waiter: NONE, last_end: NONE });
        self.passed.resize(self.passed.len() + end - start, 0);
        self.latest[definition] = call;
        self.here.push(Item { node: start, call });
        call
    }

    fn complete(&mut self, call: usize, rule: usize) {
        self.completions.push(Completion { call, rule: rule as u32, end: self.position as u32 });
        let call = &mut self.calls[call];
        if core::mem::replace(&mut call.last_end, self.position) == self.position {
            return;
        }
        let mut waiter = call.last_waiter;
        while waiter != NONE {
            let Waiter { item, earlier } = self.waiters.as_slice()[waiter];
            self.add(item);
            waiter = earlier;
        }
    }

    #[inline(always)]
    fn add(&mut self, item: Item) {
        if self.is_new(item, self.position) {
            self.here.push(item);
        }
    }

    #[inline(always)]
    fn is_new(&mut self, item: Item, position: usize) -> bool {
        let index = self.calls.as_slice()[item.call].offset.wrapping_add(item.node);
        let (stamp, now) = (&mut self.passed.as_mut_slice()[index], position as u32 + 1);
        let is_new = *stamp != now;
        *stamp = now;
        is_new
    }
}
