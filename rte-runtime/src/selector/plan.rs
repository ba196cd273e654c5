//! Lists the rules of the cheapest cover in the order of their actions, without recursion.
//!
//! It goes top-down with a stack. The production chosen at a node says which item each child must
//! derive, and the child's state says which production does that most cheaply. `Derive` finds the rule
//! for a node and an item, and `Apply` lists it. For `Load(Add(Var, Const))`:
//!
//! ```text
//! pending, with the top on the right                      listed
//! Derive(Load, reg)
//! Apply(Load(addr)), Derive(Add, addr)
//! Apply(Load(addr)), Apply(Add(reg, Const)), Derive(Var, reg)
//!                                                         Var, Add(reg, Const), Load(addr)
//! ```
//!
//! It takes time in proportion to the cover. In a graph, a `#[shared]` nonterminal is derived once
//! for each node. The others are derived at every use, so there the steps have a limit.

use rte_format::selector::production_flag::{CHAIN, SEARCHED};

use super::{Job, Labelled, Prices, Spanned, Tables};
use crate::engine::Engine;
use crate::memory::storage::{Blank, List, Storage};

use crate::walk::Binding;
use crate::{Error, ErrorKind};

/// The steps of a graph's cover, besides [`STEPS_PER_NODE`] for each node.
const GRAPH_STEPS: u64 = 1 << 20;
const STEPS_PER_NODE: u64 = 256;

/// What to do at one node. Each step but `Keep` leaves one value on the stack of values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Find the steps that derive the item. It is never in a finished plan.
    Derive,
    /// Run the production's action on the values on top of the stack.
    Apply,
    /// The same for a searched production. `node` is an index into the plan's `searched`.
    ApplySearched,
    /// Run the production's action, and get its operands by recursion.
    Recurse,
    /// Keep a clone of the top value, as that of a shared nonterminal at this node.
    Keep,
    /// Clone the value that was kept.
    Reuse,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub node: usize,
    /// An item, a production or the number of a shared nonterminal, as `kind` says.
    pub number: u16,
    pub kind: Kind,
}

impl Blank for Step {
    const BLANK: Self = Self { node: 0, number: 0, kind: Kind::Derive };
}

/// One use of a searched production.
#[derive(Clone, Copy)]
pub struct Searched {
    pub node: usize,
    /// The rule's own cost.
    pub cost: u64,
    /// A range of the plan's `bindings`.
    pub start: usize,
    pub end: usize,
}

impl Blank for Searched {
    const BLANK: Self = Self { node: 0, cost: 0, start: 0, end: 0 };
}

pub struct Plan<S: Storage, D: Storage> {
    pending: S::List<Step>,
    pub steps: S::List<Step>,
    pub searched: D::List<Searched>,
    pub bindings: D::List<Binding>,
    /// For each node and shared nonterminal: 1 if its value is kept, or is planned to be. It is empty
    /// unless some node has several uses.
    pub is_kept: D::List<u8>,
}

impl<S: Storage, D: Storage> Blank for Plan<S, D> {
    const BLANK: Self = Self {
        pending: Blank::BLANK,
        steps: Blank::BLANK,
        searched: Blank::BLANK,
        bindings: Blank::BLANK,
        is_kept: Blank::BLANK,
    };
}

/// What labelling has decided.
pub trait Choices {
    /// The cheapest production for `item` at `node`.
    fn production(&self, node: usize, item: usize) -> usize;

    /// Appends the bindings of a searched production, and returns its own cost.
    fn bind(
        &mut self,
        _node: usize,
        _production: usize,
        _bindings: &mut impl List<Binding>,
    ) -> Result<u64, ErrorKind> {
        Err(ErrorKind::Inconsistent)
    }

    /// Whether to leave the tree at `node` to recursion.
    #[inline(always)]
    fn recurses(&self, _node: usize) -> bool {
        false
    }
}

impl<S: Storage, D: Storage> Plan<S, D> {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.steps.cut(0);
        self.searched.cut(0);
        self.bindings.cut(0);
    }

    /// Appends the steps that derive the nonterminal `goal` at `root`.
    #[inline(always)]
    pub fn extend(
        &mut self,
        tables: &Tables<'_>,
        links: impl Spanned,
        choices: &mut impl Choices,
        root: usize,
        goal: usize,
    ) -> Result<(), Error> {
        self.pending.cut(0);
        let mut next = Some(Step { node: root, number: goal as u16, kind: Kind::Derive });
        while let Some(step) = next {
            let is_too_long = |_| {
                let nodes = links.nodes_below(root) as u64;
                self.steps.len().max(self.bindings.len()) as u64
                    > GRAPH_STEPS + STEPS_PER_NODE * nodes
            };
            let done = match step.kind {
                _ if links.unshared_size().is_some_and(is_too_long) => Err(ErrorKind::TooManyNodes),
                Kind::Derive => self.derive(tables, links, choices, step.node, step.number.into()),
                _ => self.steps.add(step),
            };
            done.map_err(|kind| kind.at(links.span(self.node(step)).root))?;
            next = self.pending.take_last();
        }
        Ok(())
    }

    /// The node that `step` is about.
    #[inline(always)]
    pub fn node(&self, step: Step) -> usize {
        self.search_of(step).map_or(step.node, |searched| searched.node)
    }

    #[inline(always)]
    pub fn search_of(&self, step: Step) -> Option<Searched> {
        self.searched.get(step.node).copied().filter(|_| step.kind == Kind::ApplySearched)
    }

    #[inline(always)]
    fn push(&mut self, kind: Kind, node: usize, number: usize) -> Result<(), ErrorKind> {
        self.pending.add(Step { node, number: number as u16, kind })
    }

    /// Pushes the action that gives `item`, and above it the operands, the leftmost on top.
    #[inline(always)]
    fn derive(
        &mut self,
        tables: &Tables<'_>,
        links: impl Spanned,
        choices: &mut impl Choices,
        node: usize,
        item: usize,
    ) -> Result<(), ErrorKind> {
        if let Some(number) = tables.shared_number(item)
            && let Some(is_kept) = self.is_kept.get_mut(node * tables.shared_count + number)
        {
            if core::mem::replace(is_kept, 1) == 1 {
                return self.push(Kind::Reuse, node, number);
            }
            self.push(Kind::Keep, node, number)?;
        }
        let production = choices.production(node, item);
        debug_assert!(production != 0, "rte! wants item {item} of a node that does not derive it");
        if item <= tables.nonterminals {
            if choices.recurses(node) {
                return self.push(Kind::Recurse, node, production);
            }
            if let Some(dynamic) = &tables.dynamic
                && tables.is(production, SEARCHED)
            {
                let start = self.bindings.len();
                let cost = choices.bind(node, production, &mut self.bindings)?;
                let end = self.bindings.len();
                self.push(Kind::ApplySearched, self.searched.len(), production)?;
                self.searched.add(Searched { node, cost, start, end })?;
                for binding in self.bindings.get(start..).unwrap_or_default().iter().rev() {
                    let number = dynamic.operands.get(binding.capture) as u16;
                    if number != 0 {
                        self.pending.add(Step {
                            node: binding.node,
                            number,
                            kind: Kind::Derive,
                        })?;
                    }
                }
                return Ok(());
            }
            self.push(Kind::Apply, node, production)?;
        }
        let is_chain = tables.is(production, CHAIN);
        let mut children = links.children_backwards(node);
        for part in tables.parts(production).rev() {
            let child = if is_chain { Some(node) } else { children.next() };
            if tables.first_productions.get(part) != 0 {
                self.push(Kind::Derive, child.ok_or(ErrorKind::Inconsistent)?, part)?;
            }
        }
        Ok(())
    }
}

/// The choices of the states and, where a node was priced at run time, of its row.
struct Labels<'l, 'a, J: Job, C, D: Storage> {
    job: &'l J,
    states: &'l [<J::Engine as Engine>::State],
    links: C,
    pricer: &'l mut Option<&'a mut super::dynamic::Pricer<J::Engine, D>>,
}

impl<C: Spanned, J: Prices<C>, D: Storage> Choices for Labels<'_, '_, J, C, D> {
    #[inline(always)]
    fn production(&self, node: usize, item: usize) -> usize {
        let tables = self.job.tables();
        let pricer = self.pricer.as_ref().filter(|_| tables.dynamic.is_some());
        match pricer.and_then(|pricer| pricer.row(node)) {
            Some(row) => row.find(item).map_or(0, |entry| entry.production.into()),
            None => {
                let state = self.states.get(node).map(|state| self.job.engine().index(*state));
                state.map_or(0, |state| tables.decide(state, item))
            }
        }
    }

    fn bind(
        &mut self,
        node: usize,
        production: usize,
        bindings: &mut impl List<Binding>,
    ) -> Result<u64, ErrorKind> {
        let pricer = self.pricer.as_mut().ok_or(ErrorKind::Inconsistent)?;
        pricer.bind(self.job, self.states, self.links, node, production, bindings)
    }
}

impl<E: Engine, C: Spanned, S: Storage, D: Storage> Labelled<'_, E, C, S, D> {
    /// Plans the whole cover.
    #[inline(always)]
    pub(super) fn plan(&mut self, job: &impl Prices<C, Engine = E>) -> Result<(), Error> {
        let root = self.root();
        let Self { states, links, pricer, plan } = self;
        let mut labels = Labels { job, states, links: *links, pricer };
        plan.clear();
        plan.extend(job.tables(), *links, &mut labels, root, rte_format::selector::GOAL)
    }
}
