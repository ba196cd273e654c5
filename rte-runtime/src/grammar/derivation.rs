//! Picks one parse from a chart, from the top down, and yields its ops in postfix order.
//!
//! A definition takes its first rule that fits its tokens. In the rule, a depth-first search tries
//! the nodes in their order of preference and gives each call as many tokens as it can. The search
//! leaves each node at each position once, so it is at most quadratic for each phrase.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::Op;
use super::chart::{Call, Chart, Completion};
use super::general::{Step, Tables};

/// What a call has matched, by the index in `Derivation::sorted` of its first completion there.
type Phrase = usize;

enum Task {
    Act { op: usize, position: usize },
    Expand(Phrase),
}

/// A node on the path being tried.
struct Frame {
    node: usize,
    /// The position after the node.
    position: usize,
    /// For a call, what it takes.
    phrase: Phrase,
    untried: Range<usize>,
}

pub struct Derivation<'a> {
    tables: &'a Tables<'a>,
    codes: &'a [u32],
    calls: Vec<Call>,
    completions: Vec<Completion>,
    /// The indices of the completions, by call and then in their order.
    sorted: Vec<usize>,
    /// Where those of each call start in `sorted`.
    starts: Vec<usize>,
    tasks: Vec<Task>,
    path: Vec<Frame>,
    tried: BTreeSet<(usize, usize)>,
}

impl<'a> Derivation<'a> {
    pub fn new(Chart { tables, codes, calls, completions, .. }: Chart<'a>) -> Self {
        let mut starts = vec![0; calls.len() + 1];
        completions.iter().for_each(|completion| starts[completion.call] += 1);
        (0..calls.len()).for_each(|call| starts[call + 1] += starts[call]);
        let mut sorted = vec![0; completions.len()];
        for (index, completion) in completions.iter().enumerate().rev() {
            starts[completion.call] -= 1;
            sorted[starts[completion.call]] = index;
        }
        let (tasks, path, tried) = (Vec::new(), Vec::new(), BTreeSet::new());
        let mut this =
            Self { tables, codes, calls, completions, sorted, starts, tasks, path, tried };
        // Call 0 is that of definition 0, and call 1 is the goal's.
        this.tasks.extend(this.longest(1, codes.len()).map(Task::Expand));
        this
    }

    fn completion(&self, phrase: Phrase) -> Completion {
        self.completions[self.sorted[phrase]]
    }

    /// The longest phrase of `call` that ends before `limit`.
    fn longest(&self, call: usize, limit: usize) -> Option<Phrase> {
        let first = *self.starts.get(call)?;
        let own = &self.sorted[first..*self.starts.get(call + 1)?];
        let end = |index: &usize| self.completions[*index].end as usize;
        let mut at = own.partition_point(|index| end(index) < limit).checked_sub(1)?;
        while at > 0 && end(&own[at - 1]) == end(&own[at]) {
            at -= 1;
        }
        Some(first + at)
    }

    /// The call of `definition` at `origin`, searched for in steps that double from the call
    /// `from`, which is at or before it and most often near.
    fn find_call(&self, from: usize, definition: usize, origin: usize) -> Option<usize> {
        let (calls, mut low, mut stride) = (self.calls.as_slice(), from, 1);
        while low > 0 && calls[low].origin == origin {
            low -= 1;
        }
        while stride > 0 {
            if low + stride < calls.len() && calls[low + stride].origin < origin {
                (low, stride) = (low + stride, stride * 2);
            } else {
                stride /= 2;
            }
        }
        let mut there = (low..calls.len()).take_while(|call| calls[*call].origin <= origin);
        there.find(|call| calls[*call].origin == origin && calls[*call].definition == definition)
    }

    fn expand(&mut self, phrase: Phrase) {
        let Completion { call, end, .. } = self.completion(phrase);
        let tables = self.tables;
        for index in tables.after(tables.start(self.calls[call].definition)) {
            let rule = tables.follow.get(index);
            let all = (phrase..self.starts[call + 1]).map(|other| self.completion(other));
            let fits =
                all.take_while(|other| other.end == end).any(|other| other.rule as usize == rule);
            if fits && self.search(phrase, rule) {
                break;
            }
        }
        while let Some(Frame { node, position, phrase, .. }) = self.path.pop() {
            match tables.step(node) {
                Step::Act { op } => self.tasks.push(Task::Act { op, position }),
                Step::Call { .. } => self.tasks.push(Task::Expand(phrase)),
                _ => {}
            }
        }
    }

    /// Leaves in `path` the preferred way through `rule` that takes exactly the tokens of `whole`.
    fn search(&mut self, whole: Phrase, rule: usize) -> bool {
        let Completion { call, end, .. } = self.completion(whole);
        let (tables, end) = (self.tables, end as usize);
        self.tried.clear();
        self.visit(rule, self.calls[call].origin, 0);
        while let Some(frame) = self.path.last_mut() {
            let Some(index) = frame.untried.next() else {
                let (node, position, phrase) = (frame.node, frame.position, frame.phrase);
                self.path.pop();
                if let Step::Call { .. } = tables.step(node) {
                    self.visit_call(whole, node, self.completion(phrase).call, position);
                }
                continue;
            };
            let (node, position) = (tables.follow.get(index), frame.position);
            if tables.shortest(node) > end - position || !tables.admits(node, self.codes[position])
            {
                continue;
            }
            match tables.step(node) {
                Step::End { .. } if position == end => return true,
                Step::End { .. } => {}
                Step::Pass | Step::Act { .. } => drop(self.visit(node, position, 0)),
                Step::Read { .. } => drop(self.visit(node, position + 1, 0)),
                Step::Call { definition } => {
                    if let Some(callee) = self.find_call(call, definition, position) {
                        self.visit_call(whole, node, callee, end + 1);
                    }
                }
            }
        }
        false
    }

    /// Goes on after `node` at `position`, unless that is tried already.
    fn visit(&mut self, node: usize, position: usize, phrase: Phrase) -> bool {
        let untried = self.tables.after(node);
        // Every loop and every choice passes a call or a node with several successors.
        let may_repeat = untried.len() > 1 || matches!(self.tables.step(node), Step::Call { .. });
        let is_new = !may_repeat || self.tried.insert((node, position));
        if is_new {
            self.path.push(Frame { node, position, phrase, untried });
        }
        is_new
    }

    /// Goes on after the longest phrase of `callee` that ends before `limit` and is still open.
    fn visit_call(&mut self, whole: Phrase, node: usize, callee: usize, mut limit: usize) {
        while let Some(phrase) = self.longest(callee, limit) {
            limit = self.completion(phrase).end as usize;
            if !self.may_loop(whole, phrase) && self.visit(node, limit, phrase) {
                return;
            }
        }
    }

    /// Around a cycle on the same tokens, a phrase may only use those that were found before it.
    /// One of its parses does so, and that rules out an endless one.
    fn may_loop(&self, whole: Phrase, part: Phrase) -> bool {
        let extent = |phrase: Phrase| {
            let Completion { call, end, .. } = self.completion(phrase);
            (self.calls[call].origin, end, self.tables.cycle(self.calls[call].definition))
        };
        self.sorted[part] >= self.sorted[whole] && extent(part) == extent(whole)
    }
}

impl Iterator for Derivation<'_> {
    /// An op, and the number of tokens read before it.
    type Item = (Op, usize);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.tasks.pop()? {
                Task::Act { op, position } => return Some((*self.tables.ops.get(op)?, position)),
                Task::Expand(phrase) => self.expand(phrase),
            }
        }
    }
}
