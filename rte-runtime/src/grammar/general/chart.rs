//! All runs of the top-down automaton at once, in at most cubic time and quadratic space.
//!
//! Runs that call the same definition at the same token share that [`Call`], and wait for it
//! together, as in Earley's algorithm. A run is dropped, as in Carvalho's, when the next token cannot
//! stand there or its rule needs more tokens than are left.
//!
//! Right recursion is linear, by Leo's method. Take `list = (Item, Comma, list) | Item` on `i,i,i`.
//! It calls `list` at the tokens 0, 2 and 4. When the last call completes, so does the one at 2, and
//! then the one at 0; and if more items follow, all that happens again after each. But the call at 4
//! has one waiter, which has nothing left to do, and so has the call at 2. Such calls are *chained*.
//! One that completes wakes the waiter at the top of its chain at once, and leaves a [`Shortcut`],
//! from which the derivation restores the completions in between if it needs them.

use alloc::vec;
use alloc::vec::Vec;

use rte_format::grammar::{Step, Tables};

const NONE: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pruning {
    /// By look-ahead and length.
    Full,
    LookAhead,
    /// Stops at this position, and notes the terminals that are asked for there.
    LookAheadBefore(usize),
}

/// A definition that some run wants to read from the position `origin` on.
pub struct Call {
    pub definition: usize,
    pub origin: usize,
    /// Added to the number of one of its nodes, it gives an index into `Chart::passed`.
    offset: usize,
    last_waiter: usize,
    /// If it is chained, the waiter at the top of its chain.
    top_waiter: usize,
    /// The last position at which it has completed.
    last_end: usize,
}

/// A run: a node of a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Item {
    pub node: usize,
    pub call: usize,
}

/// A run that goes on when a call completes. The waiters of one call are a linked list.
struct Waiter {
    item: Item,
    earlier: usize,
}

/// One rule of a call fits the tokens up to `end`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Completion {
    pub call: usize,
    pub end: u32,
    /// The node that starts the rule.
    pub entry: u32,
}

/// The chained call `bottom` has completed at `end`, and so have all calls between it and `top`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shortcut {
    pub top: usize,
    pub end: u32,
    pub bottom: usize,
}

pub struct Chart<'a> {
    pub tables: &'a Tables<&'a [u8]>,
    pub codes: &'a [u32],
    pruning: Pruning,
    /// The last position that any run has reached. The end counts as a token.
    pub position: usize,
    /// In the order of their origins, and each after the call that first made it.
    pub calls: Vec<Call>,
    /// In the order in which they were found, so each after those that first led to it.
    pub completions: Vec<Completion>,
    pub shortcuts: Vec<Shortcut>,
    pub expected: Vec<usize>,
    /// The last call of each definition.
    latest: Vec<usize>,
    waiters: Vec<Waiter>,
    /// For each item, one more than the last position at which it was added.
    passed: Vec<u32>,
    /// The runs that have got past their node at this position, and at the next.
    here: Vec<Item>,
    next: Vec<Item>,
}

impl<'a> Chart<'a> {
    pub fn new(tables: &'a Tables<&'a [u8]>, codes: &'a [u32], pruning: Pruning) -> Self {
        let mut chart = Self {
            tables,
            codes,
            pruning,
            position: 0,
            calls: Vec::new(),
            completions: Vec::new(),
            shortcuts: Vec::new(),
            expected: Vec::new(),
            latest: vec![NONE; tables.definition_count()],
            waiters: Vec::new(),
            passed: Vec::new(),
            here: Vec::new(),
            next: Vec::new(),
        };
        chart.call(0);
        let mut earlier_calls = 0;
        loop {
            while let Some(Item { node, call }) = chart.here.pop() {
                for index in tables.successors(node) {
                    chart.enter(Item { node: tables.lists.get(index), call });
                }
            }
            if chart.next.is_empty() {
                return chart;
            }
            (earlier_calls..chart.calls.len()).for_each(|call| chart.chain(call));
            earlier_calls = chart.calls.len();
            chart.position += 1;
            core::mem::swap(&mut chart.here, &mut chart.next);
        }
    }

    pub fn is_accepted(&self) -> bool {
        self.position == self.codes.len()
    }

    /// The only run that waits for `call`, if that is chained.
    pub fn chained_caller(&self, call: usize) -> Option<Item> {
        let Call { last_waiter, top_waiter, .. } = self.calls[call];
        (top_waiter != NONE).then(|| self.waiters[last_waiter].item)
    }

    fn enter(&mut self, item: Item) {
        let tables = self.tables;
        let position = self.position;
        let Some(&code) = self.codes.get(position) else { return };
        let is_last = self.pruning == Pruning::LookAheadBefore(position);
        let is_too_long = self.pruning == Pruning::Full
            && tables.shortest(item.node) > self.codes.len() - position;
        if is_too_long || !(is_last || tables.admits(item.node, code)) {
            return;
        }
        match tables.step(item.node) {
            Step::Pass => self.add(item),
            Step::Read { terminal } if is_last => self.expected.push(terminal),
            Step::Read { .. } => {
                if self.is_new(item, position + 1) {
                    self.next.push(item);
                }
            }
            Step::Call { definition } => {
                let callee = self.call(definition);
                let callee = &mut self.calls[callee];
                let earlier = callee.last_waiter;
                if self.waiters.get(earlier).is_none_or(|waiter| waiter.item != item) {
                    callee.last_waiter = self.waiters.len();
                    self.waiters.push(Waiter { item, earlier });
                }
                // It has matched no tokens before this run came to wait for it.
                if callee.last_end == position {
                    self.add(item);
                }
            }
            Step::End { entry } => {
                if self.is_new(item, position) {
                    self.complete(item.call, entry);
                }
            }
        }
    }

    /// The call of `definition` at this position.
    fn call(&mut self, definition: usize) -> usize {
        let origin = self.position;
        let latest = self.latest[definition];
        if latest != NONE && self.calls[latest].origin == origin {
            return latest;
        }
        let nodes = self.tables.start(definition)..self.tables.start(definition + 1);
        let call = self.calls.len();
        self.calls.push(Call {
            definition,
            origin,
            offset: self.passed.len().wrapping_sub(nodes.start),
            last_waiter: NONE,
            top_waiter: NONE,
            last_end: NONE,
        });
        self.passed.resize(self.passed.len() + nodes.len(), 0);
        self.latest[definition] = call;
        self.here.push(Item { node: nodes.start, call });
        call
    }

    /// Chains `call` if it can be. All its waiters have come, and its caller has had its turn.
    fn chain(&mut self, call: usize) {
        let Call { definition, origin, last_waiter, .. } = self.calls[call];
        let Some(&Waiter { item, earlier: NONE }) = self.waiters.get(last_waiter) else { return };
        debug_assert!(item.call < call, "a call's only waiter has made it");
        let caller = &self.calls[item.call];
        // In a cycle on the same tokens, the derivation needs the order of all completions.
        let is_in_cycle = caller.origin == origin
            && self.tables.cycle(caller.definition) == self.tables.cycle(definition);
        if !is_in_cycle && self.tables.rule_ended_by(item.node).is_some() {
            let top = if caller.top_waiter == NONE { last_waiter } else { caller.top_waiter };
            self.calls[call].top_waiter = top;
        }
    }

    fn complete(&mut self, call: usize, entry: usize) {
        let end = self.position as u32;
        self.completions.push(Completion { call, end, entry: entry as u32 });
        let Call { last_waiter, top_waiter, last_end, .. } = &mut self.calls[call];
        if core::mem::replace(last_end, self.position) == self.position {
            return;
        }
        let mut waiter = *last_waiter;
        if *top_waiter != NONE && *top_waiter != waiter {
            waiter = *top_waiter;
            self.shortcuts.push(Shortcut {
                top: self.waiters[waiter].item.call,
                end,
                bottom: call,
            });
        }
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
        let stamp = &mut self.passed.as_mut_slice()[index];
        let is_new = *stamp != position as u32 + 1;
        *stamp = position as u32 + 1;
        is_new
    }
}
