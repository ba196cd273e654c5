//! Picks one parse from a chart, from the top down, and tells what to do for it, operands first.
//!
//! A definition takes its first rule that fits its tokens. In the rule, a depth-first search tries
//! the nodes in their order of preference, and gives each call as many tokens as it can.
//!
//! With `e = (e, Minus, e) | Num` on `1-2-3`, the first `e` of the rule is offered all five tokens,
//! which leaves none for `Minus`. Then it is offered `1-2`, and the rest fits. So minus groups to
//! the left. The search leaves each node at each position once, so it is at most quadratic for each
//! phrase.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::ops::Range;

use rte_format::grammar::{Step, Tables};

use super::chart::Chart;
use super::phrases::{Phrase, Phrases};

pub enum Event {
    /// A rule that has an action starts.
    Begin,
    /// The innermost such rule captures tokens.
    Tokens { label: u32, start: usize, end: usize },
    /// It ends. The rule around it captures its value, if there is a `label`.
    Act { rule: usize, label: Option<u32> },
}

enum Task {
    Tell(Event),
    Expand { phrase: Phrase, label: Option<u32> },
}

/// A node on the path being tried.
struct Visit {
    node: usize,
    /// The position after the node.
    position: usize,
    /// For a call, what it takes.
    phrase: Phrase,
    /// Its successors that are still to be tried.
    untried: Range<usize>,
}

pub struct Derivation<'a> {
    tables: &'a Tables<&'a [u8]>,
    phrases: Phrases<'a>,
    /// The next one last.
    tasks: Vec<Task>,
    path: Vec<Visit>,
    /// The nodes and positions that the current search has been to.
    tried: BTreeSet<(usize, usize)>,
}

impl<'a> Derivation<'a> {
    pub fn new(chart: Chart<'a>) -> Self {
        let tables = chart.tables;
        let limit = chart.codes.len();
        let phrases = Phrases::new(chart);
        // Call 0 is that of definition 0, and call 1 is the goal's.
        let goal = phrases.longest(1, limit).map(|phrase| Task::Expand { phrase, label: None });
        let tasks = Vec::from_iter(goal);
        Self { tables, phrases, tasks, path: Vec::new(), tried: BTreeSet::new() }
    }

    /// Adds the tasks of the preferred rule for `phrase`, whose value gets this `label`.
    fn expand(&mut self, phrase: Phrase, label: Option<u32>) {
        let tables = self.tables;
        self.phrases.restore_below(phrase);
        let start = tables.start(self.phrases.chart.calls[phrase.call].definition);
        let end_node = tables.successors(start).find_map(|index| {
            let entry = tables.lists.get(index);
            self.phrases.is_derived_by(phrase, entry).then(|| self.search(phrase, entry))?
        });
        debug_assert!(end_node.is_some(), "a phrase in the chart has a parse");
        let rule = end_node.and_then(|node| tables.value(node));
        self.tasks.extend(rule.map(|rule| Task::Tell(Event::Act { rule, label })));
        // The first visit is to the entry, which takes no tokens.
        while let Some(Visit { node, position: end, phrase, .. }) = self.path.pop()
            && let Some(&Visit { position: start, .. }) = self.path.last()
        {
            if let Step::Call { .. } = tables.step(node) {
                let label = tables.value(node).map(|label| label as u32);
                self.tasks.push(Task::Expand { phrase, label });
            }
            for label in tables.token_labels(node).rev() {
                self.tasks.push(Task::Tell(Event::Tokens { label: label as u32, start, end }));
            }
        }
        self.tasks.extend(rule.map(|_| Task::Tell(Event::Begin)));
    }

    /// Leaves in `path` the preferred way from `entry` that takes exactly the tokens of `whole`, and
    /// gives the node that ends it.
    fn search(&mut self, whole: Phrase, entry: usize) -> Option<usize> {
        let tables = self.tables;
        self.tried.clear();
        self.visit(entry, self.phrases.chart.calls[whole.call].origin, Phrase::default());
        while let Some(last) = self.path.last_mut() {
            let position = last.position;
            let Some(index) = last.untried.next() else {
                let Visit { node, phrase, .. } = self.path.pop()?;
                if let Step::Call { .. } = tables.step(node) {
                    self.visit_call(whole, node, phrase.call, position);
                }
                continue;
            };
            let node = tables.lists.get(index);
            let code = self.phrases.chart.codes[position];
            if tables.shortest(node) > whole.end - position || !tables.admits(node, code) {
                continue;
            }
            match tables.step(node) {
                Step::End { .. } if position == whole.end => return Some(node),
                Step::End { .. } => {}
                Step::Pass => drop(self.visit(node, position, Phrase::default())),
                Step::Read { .. } => drop(self.visit(node, position + 1, Phrase::default())),
                Step::Call { definition } => {
                    if let Some(callee) = self.phrases.find_call(whole.call, definition, position) {
                        self.visit_call(whole, node, callee, whole.end + 1);
                    }
                }
            }
        }
        None
    }

    /// Goes on after `node` at `position`, unless that is tried already.
    fn visit(&mut self, node: usize, position: usize, phrase: Phrase) -> bool {
        let untried = self.tables.successors(node);
        // Every loop and every choice passes a call or a node with several successors.
        let may_repeat = untried.len() > 1 || matches!(self.tables.step(node), Step::Call { .. });
        let is_new = !may_repeat || self.tried.insert((node, position));
        if is_new {
            self.path.push(Visit { node, position, phrase, untried });
        }
        is_new
    }

    /// Goes on after the longest phrase of `callee` that ends before `limit` and is still to be tried.
    fn visit_call(&mut self, whole: Phrase, node: usize, callee: usize, mut limit: usize) {
        if self.phrases.chart.chained_caller(callee).is_some() {
            // It is last in its rule, so it takes all that is left.
            if limit > whole.end
                && let Some(phrase) = self.phrases.chained(callee, whole.end)
            {
                self.visit(node, whole.end, phrase);
            }
            return;
        }
        while let Some(phrase) = self.phrases.longest(callee, limit) {
            limit = phrase.end;
            if !self.may_loop(whole, phrase) && self.visit(node, limit, phrase) {
                return;
            }
        }
    }

    /// Around a cycle on the same tokens, a phrase may only use those that were found before it.
    /// One of its parses does so, and that rules out an endless one.
    fn may_loop(&self, whole: Phrase, part: Phrase) -> bool {
        let extent = |phrase: Phrase| {
            let call = &self.phrases.chart.calls[phrase.call];
            (call.origin, phrase.end, self.tables.cycle(call.definition))
        };
        part.found >= whole.found && extent(part) == extent(whole)
    }
}

impl Iterator for Derivation<'_> {
    type Item = Event;

    fn next(&mut self) -> Option<Event> {
        loop {
            match self.tasks.pop()? {
                Task::Tell(event) => return Some(event),
                Task::Expand { phrase, label } => self.expand(phrase, label),
            }
        }
    }
}
