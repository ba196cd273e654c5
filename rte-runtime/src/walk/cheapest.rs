//! Finds the cheapest way to bind a walk's captures, where some of them have a cost.
//!
//! For `Call((reg | imm)*)` on two children with these costs, it binds `imm` and then `reg`, for 0:
//!
//! | | first child | second child |
//! |---|---|---|
//! | as a `reg` | 1 | 0 |
//! | as an `imm` | 0 | impossible |
//!
//! Among equally cheap ways it finds the preferred one. What each step costs at each node is
//! remembered, and children are matched by Viterbi's algorithm, so all searches in one tree together
//! take time linear in it. It recurses only on the steps of one node, which a pattern bounds.

use super::{ALL, BIND, Binding, CHILDREN, CHOICE, Children, Labelled, SEQUENCE};
use crate::ErrorKind;
use crate::engine::Engine;
use crate::engine::table::Table;
use crate::memory::storage::{Blank, List, Storage};

/// The cost of what cannot be bound.
const NEVER: u128 = u128::MAX;

/// The steps that binding may take for each binding that a match is allowed.
const STEPS_PER_BINDING: u64 = 4;

/// One search: the labelled nodes, and what the operands cost there.
pub struct CostQuery<'a, E: Engine, C, F> {
    pub labelled: Labelled<'a, E, C>,
    /// For each capture, the item that its node must be derived as, or 0.
    pub operands: Table<'a>,
    /// What an item costs at a node below the root.
    pub cost: F,
    pub root: usize,
    /// For a chain, the item that must be bound at the root itself, at no cost. If it is `None`, no
    /// operand may be bound there.
    pub source: Option<usize>,
}

pub trait ItemCost: Fn(usize, usize) -> Option<u128> {}

impl<F: Fn(usize, usize) -> Option<u128>> ItemCost for F {}

#[derive(Clone, Copy)]
pub struct Known {
    cost: u128,
    step: usize,
    /// The previous one of the same node, counted from 1.
    previous: usize,
}

impl Blank for Known {
    const BLANK: Self = Self { cost: 0, step: 0, previous: 0 };
}

pub struct Cheapest<S: Storage> {
    /// For each node, its latest entry of `known`, counted from 1.
    latest: S::List<usize>,
    known: S::List<Known>,
    /// Steps and their nodes: those to be priced, or to be bound.
    pending: S::List<[usize; 2]>,
    /// For each child from the last to the first, what the rest costs from each slot.
    lattice: S::List<u128>,
}

impl<S: Storage> Blank for Cheapest<S> {
    const BLANK: Self = Self {
        latest: Blank::BLANK,
        known: Blank::BLANK,
        pending: Blank::BLANK,
        lattice: Blank::BLANK,
    };
}

impl<S: Storage> Cheapest<S> {
    pub fn clear(&mut self) {
        self.latest.cut(0);
        self.known.cut(0);
    }

    /// The least cost of `step` at the root, which it fits.
    pub fn cost<E: Engine>(
        &mut self,
        query: &CostQuery<'_, E, impl Children, impl ItemCost>,
        step: usize,
    ) -> Result<Option<u128>, ErrorKind> {
        self.pending.cut(0);
        loop {
            let waiting = self.pending.len();
            let [step, node] = self.pending.last().copied().unwrap_or([step, query.root]);
            if waiting > 0 && self.recall(step, node).is_some() {
                self.pending.take_last();
                continue;
            }
            let cost = self.at_node(query, step, node)?;
            if self.pending.len() > waiting {
                continue;
            }
            if self.pending.take_last().is_none() {
                return Ok(Some(cost).filter(|cost| *cost != NEVER));
            }
            self.latest.pad((node + 1).saturating_sub(self.latest.len()))?;
            let latest = self.latest.get_mut(node).ok_or(ErrorKind::StackFull)?;
            self.known.add(Known { cost, step, previous: *latest })?;
            *latest = self.known.len();
        }
    }

    /// Appends the bindings that [`cost`](Self::cost) has just priced, parents first.
    pub fn bind<E: Engine>(
        &mut self,
        query: &CostQuery<'_, E, impl Children, impl ItemCost>,
        step: usize,
        bindings: &mut impl List<Binding>,
    ) -> Result<(), ErrorKind> {
        let Labelled { instructions, links, .. } = query.labelled;
        self.pending.add([step, query.root])?;
        // In a graph, a recursive tile reaches a node once for each path to it.
        let mut fuel = STEPS_PER_BINDING * super::most_bindings(&query.labelled, query.root);
        while let Some([step, node]) = self.pending.take_last() {
            fuel = fuel.checked_sub(1).ok_or(ErrorKind::TooManyBindings)?;
            let parts = || instructions.list(step + 1).rev();
            match instructions.get(step) {
                _ if step == 0 => {}
                BIND => {
                    bindings.add(Binding { capture: instructions.get(step + 1), node })?;
                    self.pending.add([instructions.get(step + 2), node])?;
                }
                CHOICE => {
                    let (_, chosen) = self.choose(query, step, node)?;
                    self.pending.add([chosen, node])?;
                }
                ALL => parts().try_for_each(|part| self.pending.add([part, node]))?,
                CHILDREN => (parts().zip(links.children_backwards(node)))
                    .try_for_each(|(part, child)| self.pending.add([part, child]))?,
                SEQUENCE => self.bind_sequence(query, step, node)?,
                _ => self.pending.add([instructions.get(step + 1), node])?,
            }
        }
        Ok(())
    }

    fn recall(&self, step: usize, node: usize) -> Option<u128> {
        let mut known = self.known.get(self.latest.get(node)?.wrapping_sub(1))?;
        while known.step != step {
            known = self.known.get(known.previous.wrapping_sub(1))?;
        }
        Some(known.cost)
    }

    /// The cost of `step` at `child`. If that is not known yet, it is put on `pending`.
    fn at_child<E: Engine>(
        &mut self,
        query: &CostQuery<'_, E, impl Children, impl ItemCost>,
        step: usize,
        child: usize,
    ) -> Result<u128, ErrorKind> {
        let instructions = query.labelled.instructions;
        if step == 0 || (instructions.get(step) == BIND && instructions.get(step + 2) == 0) {
            return self.at_node(query, step, child);
        }
        self.recall(step, child).map_or_else(|| self.pending.add([step, child]).map(|()| 0), Ok)
    }

    /// The cost of `step` at `node`. It means nothing if something was put on `pending`.
    fn at_node<E: Engine>(
        &mut self,
        query: &CostQuery<'_, E, impl Children, impl ItemCost>,
        step: usize,
        node: usize,
    ) -> Result<u128, ErrorKind> {
        let Labelled { instructions, links, .. } = query.labelled;
        let is_chain = node == query.root && query.source.is_some();
        let free = if is_chain { NEVER } else { 0 };
        if step == 0 {
            return Ok(free);
        }
        let operand = instructions.get(step + 1);
        let parts = instructions.list(step + 1);
        match instructions.get(step) {
            BIND => match query.operands.get(operand) {
                0 => self.at_node(query, instructions.get(step + 2), node),
                item if node != query.root => Ok((query.cost)(node, item).unwrap_or(NEVER)),
                item => Ok(if query.source == Some(item) { 0 } else { NEVER }),
            },
            CHOICE => self.choose(query, step, node).map(|(cost, _)| cost),
            ALL | CHILDREN | SEQUENCE if is_chain => Ok(NEVER),
            ALL => { parts }.try_fold(0_u128, |sum, part| {
                Ok(sum.saturating_add(self.at_node(query, part, node)?))
            }),
            CHILDREN => (parts.rev().zip(links.children_backwards(node)))
                .try_fold(0_u128, |sum, (part, child)| {
                    Ok(sum.saturating_add(self.at_child(query, part, child)?))
                }),
            SEQUENCE => {
                let row = self.fill_lattice(query, step, node)?;
                Ok(self.best_slot(instructions, instructions.get(step + 2), row).0)
            }
            _ => self.at_node(query, operand, node),
        }
    }

    /// The cost and the step of the first of the cheapest alternatives.
    fn choose<E: Engine>(
        &mut self,
        query: &CostQuery<'_, E, impl Children, impl ItemCost>,
        step: usize,
        node: usize,
    ) -> Result<(u128, usize), ErrorKind> {
        let (instructions, mut best) = (query.labelled.instructions, (NEVER, 0));
        for entry in (0..instructions.get(step + 1) / 2).map(|index| step + 2 + 2 * index) {
            if query.labelled.holds(node, instructions.get(entry)) {
                let cost = self.at_node(query, instructions.get(entry + 1), node)?;
                best = if cost < best.0 { (cost, instructions.get(entry + 1)) } else { best };
            }
        }
        Ok(best)
    }

    /// The cost and the number of the first of the cheapest slots in `list`, at the child of `row`.
    fn best_slot(&self, instructions: Table<'_>, list: usize, row: usize) -> (u128, usize) {
        let priced = |slot: usize| (self.lattice.get(row + slot).copied().unwrap_or(NEVER), slot);
        instructions.list(list).map(priced).min_by_key(|(cost, _)| *cost).unwrap_or((NEVER, 0))
    }

    /// Returns the row of the first child. The row at 0 stands for the end.
    fn fill_lattice<E: Engine>(
        &mut self,
        query: &CostQuery<'_, E, impl Children, impl ItemCost>,
        step: usize,
        node: usize,
    ) -> Result<usize, ErrorKind> {
        let Labelled { instructions, links, .. } = query.labelled;
        let (slots, mut row) = (instructions.get(step + 1), 0);
        self.lattice.cut(0);
        (0..slots).try_for_each(|_| self.lattice.add(NEVER))?;
        self.lattice.add(0)?;
        for child in links.children_backwards(node) {
            for entry in (0..slots).map(|slot| step + 3 + 3 * slot) {
                let (mut cost, _) = self.best_slot(instructions, instructions.get(entry + 2), row);
                cost = match cost != NEVER && query.labelled.holds(child, instructions.get(entry)) {
                    true => cost.saturating_add(self.at_child(
                        query,
                        instructions.get(entry + 1),
                        child,
                    )?),
                    false => NEVER,
                };
                self.lattice.add(cost)?;
            }
            self.lattice.add(NEVER)?;
            row += slots + 1;
        }
        Ok(row)
    }

    fn bind_sequence<E: Engine>(
        &mut self,
        query: &CostQuery<'_, E, impl Children, impl ItemCost>,
        step: usize,
        node: usize,
    ) -> Result<(), ErrorKind> {
        let Labelled { instructions, links, .. } = query.labelled;
        let (mut row, mut list) =
            (self.fill_lattice(query, step, node)?, instructions.get(step + 2));
        let last_child = self.pending.len();
        links.children_backwards(node).try_for_each(|child| self.pending.add([0, child]))?;
        for at in (last_child..self.pending.len()).rev() {
            let entry = step + 3 + 3 * self.best_slot(instructions, list, row).1;
            if let Some([part, _]) = self.pending.get_mut(at) {
                *part = instructions.get(entry + 1);
            }
            (row, list) =
                (row.wrapping_sub(instructions.get(step + 1) + 1), instructions.get(entry + 2));
        }
        Ok(())
    }
}
