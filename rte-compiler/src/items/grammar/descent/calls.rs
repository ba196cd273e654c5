//! Which calls can make the call stack grow without end, and so must check it.
//!
//! `sum` calls `term`, which calls `atom`, which calls `sum` after `Open`. One check on that cycle
//! is enough. The definitions are ranked so that a call made before any token is read goes to a lower
//! rank, which is possible since left recursion is a conflict. A call *nests* if it is on a cycle and
//! does not go to a lower rank. Here that is only the call of `sum` from `atom`.
//!
//! All that can lead to a nesting call may have to pause. The cost is linear in the plan.

use std::collections::HashSet;

use super::plan::{Function, Statement};
use crate::items::grammar::analysis::Analysis;
use crate::items::grammar::definitions::DefinitionId;
use crate::items::grammar::network::Step;
use crate::util::components::components;

/// A chain of so many calls gets a check too, even if it is on no cycle.
const UNCHECKED_CALLS: usize = 64;
/// A function is always inlined if it has at most so many statements, those it inlines included.
const INLINED_STATEMENTS: usize = 32;

pub struct Calls {
    /// Callers and callees.
    nesting: HashSet<(usize, usize)>,
    summaries: Vec<Summary>,
}

#[derive(Clone, Copy, Default)]
struct Summary {
    can_pause: bool,
    can_be_postponed: bool,
    is_inlined: bool,
    /// The longest chain of calls from it that has no check.
    height: usize,
    statements: usize,
}

impl Calls {
    pub(super) fn new(analysis: &Analysis, functions: &[Option<Function>]) -> Self {
        let mut summaries = vec![Summary::default(); functions.len()];
        let mut callees = vec![Vec::new(); functions.len()];
        for (caller, function) in functions.iter().enumerate() {
            let branches = function.iter().flat_map(Function::branches);
            for statement in branches.flat_map(|branch| &branch.body) {
                statement.visit(&mut |statement| {
                    summaries[caller].statements += 1;
                    if let Statement::Call { callee, .. } = statement {
                        callees[caller].push(callee.index());
                    }
                });
            }
        }
        let cycle = components(&callees);
        let rank = components(&leading_calls(analysis));
        let mut this = Self { nesting: HashSet::new(), summaries };
        for caller in 0..callees.len() {
            callees[caller].retain(|&callee| {
                let nests = cycle[callee] == cycle[caller] && rank[callee] >= rank[caller];
                if nests {
                    this.add_nesting(caller, callee);
                }
                !nests
            });
        }
        // The other calls have no cycle, so this puts each function after its callees.
        let mut order: Vec<usize> = (0..callees.len()).collect();
        order.sort_by_key(|function| (cycle[*function], rank[*function]));
        for caller in order {
            this.summarise(caller, &callees[caller]);
        }
        this
    }

    fn add_nesting(&mut self, caller: usize, callee: usize) {
        self.nesting.insert((caller, callee));
        self.summaries[caller].can_pause = true;
        self.summaries[callee].can_be_postponed = true;
    }

    fn summarise(&mut self, caller: usize, callees: &[usize]) {
        for &callee in callees {
            let inner = self.summaries[callee];
            if inner.height + 1 == UNCHECKED_CALLS {
                self.add_nesting(caller, callee);
                continue;
            }
            let outer = &mut self.summaries[caller];
            outer.can_pause |= inner.can_pause;
            outer.height = outer.height.max(inner.height + 1);
            outer.statements += if inner.is_inlined { inner.statements } else { 0 };
        }
        let summary = &mut self.summaries[caller];
        summary.is_inlined = summary.statements <= INLINED_STATEMENTS && !summary.can_be_postponed;
    }

    /// Whether that call has to check the call stack.
    pub fn nests(&self, caller: DefinitionId, callee: DefinitionId) -> bool {
        self.nesting.contains(&(caller.index(), callee.index()))
    }

    /// Whether the parse can pause while that call is open.
    pub fn can_pause(&self, caller: DefinitionId, callee: DefinitionId) -> bool {
        self.summaries[callee.index()].can_pause || self.nests(caller, callee)
    }

    /// Whether it makes such a call.
    pub fn is_pausable(&self, function: DefinitionId) -> bool {
        self.summaries[function.index()].can_pause
    }

    /// Whether a nesting call goes to it.
    pub fn can_be_postponed(&self, function: DefinitionId) -> bool {
        self.summaries[function.index()].can_be_postponed
    }

    pub fn is_inlined(&self, function: DefinitionId) -> bool {
        self.summaries[function.index()].is_inlined
    }

    pub fn any_nests(&self) -> bool {
        !self.nesting.is_empty()
    }
}

/// For each definition, those that it can call before it has read a token.
fn leading_calls(analysis: &Analysis) -> Vec<Vec<usize>> {
    let mut callees = vec![Vec::new(); analysis.network.starts.len()];
    for node in analysis.leading_nodes() {
        if let Step::Call(callee) = analysis.network[node].step {
            callees[analysis.network[node].definition.index()].push(callee.index());
        }
    }
    callees
}
