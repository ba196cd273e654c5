//! Prices at run time the nodes that the tables cannot, by dynamic programming.
//!
//! The states were computed as if there were no searched tiles, and a state *accepts* if one may apply,
//! or if a computed cost was too high for the tables. Such a node gets a *row*: the cost and the
//! production of each item that it derives. Its ancestors are then corrected. For
//! `Store(Add(Call(…), …))`, from the bottom up:
//!
//! ```text
//! Store      its state is as it was, so the work ends here
//!   Add      steps again, from the new state of its child
//!     Call   `Call(reg*)` applies. It gets a row, and a state that has the same costs
//! ```
//!
//! If no state has the costs of a row, the parent gets a row too. Where the states hold no costs at
//! all, every node does. A row takes time in proportion to the productions of the node's symbol.

mod costs;
mod search;

use rte_format::selector::production_flag::{COMPUTED, GUARDED, SEARCHED};
use rte_format::selector::state_flag;

use self::costs::{Costs, Entry, Row};
use self::search::Searcher;
use super::label::Labeller;
use super::{Fit, Job, Prices, Spanned};
use crate::engine::Engine;
use crate::memory::storage::{Blank, List, Storage};
use crate::walk::Binding;
use crate::{Error, ErrorKind};

type Dynamic<'a> = rte_format::selector::Dynamic<&'a [u8]>;

/// A job on a labelled tree.
struct Tree<'a, C, J: Job> {
    job: &'a J,
    states: &'a [<J::Engine as Engine>::State],
    links: C,
}

impl<'a, C: Spanned, J: Prices<C>> Tree<'a, C, J> {
    /// Only a selector that has these tables is ever priced at run time.
    #[inline(always)]
    fn dynamic(&self) -> Result<&'a Dynamic<'a>, ErrorKind> {
        self.job.tables().dynamic.as_ref().ok_or(ErrorKind::Inconsistent)
    }

    #[inline(always)]
    fn state(&self, node: usize) -> usize {
        self.states.get(node).map_or(0, |state| self.job.engine().index(*state))
    }

    /// The own cost at `node` of a `production` that is not searched, or `None` if it refuses.
    #[inline(always)]
    fn own_cost(&self, node: usize, production: usize) -> Result<Option<u64>, ErrorKind> {
        if !self.job.tables().is(production, GUARDED | COMPUTED) {
            return Ok(Some(self.job.tables().cost(production)));
        }
        self.job.price(production, &Fit { links: self.links, root: node, bindings: &[] })
    }
}

/// How a node differs from what labelling found.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    None,
    OtherState,
    /// No state has the costs of its row.
    NoState,
}

impl Blank for Change {
    const BLANK: Self = Self::None;
}

pub struct Pricer<E: Engine, S: Storage> {
    costs: Costs<S>,
    searcher: Searcher<E, S>,
    changes: S::List<Change>,
}

impl<E: Engine, S: Storage> Blank for Pricer<E, S> {
    const BLANK: Self = Self { costs: Blank::BLANK, searcher: Blank::BLANK, changes: Blank::BLANK };
}

impl<E: Engine, S: Storage> Pricer<E, S> {
    /// The row of `node`, if it was priced at run time.
    #[inline(always)]
    pub fn row(&self, node: usize) -> Option<Row<'_>> {
        self.costs.row(node)
    }

    /// Gives a row to each node that needs one, and corrects the `states` above those.
    #[inline(never)]
    pub fn price_tree<C: Spanned, J: Prices<C, Engine = E>, L: Storage>(
        &mut self,
        job: &J,
        labeller: &mut Labeller<E, L>,
        states: &mut [E::State],
        links: C,
    ) -> Result<(), Error> {
        self.costs.clear();
        self.changes.cut(0);
        let started = self.searcher.start(states).and_then(|()| self.changes.pad(states.len()));
        started.map_err(|kind| kind.at(0))?;
        let mut last_changed = None;
        for node in 0..states.len() {
            // Most nodes have no changed node anywhere below them, which takes one comparison to see.
            let mut below = Change::None;
            if last_changed.is_some_and(|changed| changed + links.nodes_below(node) >= node) {
                let change = |child: usize| self.changes.get(child).copied();
                below = links.children_backwards(node).filter_map(change).max().unwrap_or(below);
            }
            let accepts = states.get(node).is_some_and(|state| job.engine().accepts(*state));
            if below != Change::None || accepts || !job.tables().has_costs() {
                let change = self.price_node(job, labeller, states, links, node, below);
                let change = change.map_err(|kind| kind.at(links.span(node).root))?;
                self.changes.get_mut(node).into_iter().for_each(|slot| *slot = change);
                last_changed = if change == Change::None { last_changed } else { Some(node) };
            }
        }
        Ok(())
    }

    /// `below` is the greatest change among the children.
    #[inline(never)]
    fn price_node<C: Spanned, J: Prices<C, Engine = E>, L: Storage>(
        &mut self,
        job: &J,
        labeller: &mut Labeller<E, L>,
        states: &mut [E::State],
        links: C,
        node: usize,
        below: Change,
    ) -> Result<Change, ErrorKind> {
        let engine = job.engine();
        let code = job.code(links, node);
        let old = *states.get(node).ok_or(ErrorKind::Inconsistent)?;
        let mut state = match below {
            _ if !job.tables().has_costs() => None,
            Change::None => Some(old),
            Change::OtherState => {
                let stepped =
                    labeller.step(engine, code, states, links.children_backwards(node))?;
                Some(labeller.settle(job, links, node, stepped))
            }
            Change::NoState => None,
        };
        let tree = Tree { job, states, links };
        if (engine.accepts(old) || state.is_none_or(|state| engine.accepts(state)))
            && self.fill_row(&tree, node, code, state.map(|state| engine.index(state)))?
        {
            state = self.costs.close_row(&tree, node)?.map(|alike| engine.state(alike));
        }
        let Some(state) = state else { return Ok(Change::NoState) };
        states.get_mut(node).into_iter().for_each(|slot| *slot = state);
        Ok(if state == old { Change::None } else { Change::OtherState })
    }

    /// Fills a row for `node`, unless its `state` turns out to be right. Says whether it did.
    #[inline(always)]
    fn fill_row<C: Spanned, J: Prices<C, Engine = E>>(
        &mut self,
        tree: &Tree<'_, C, J>,
        node: usize,
        code: usize,
        state: Option<usize>,
    ) -> Result<bool, ErrorKind> {
        let Self { costs, searcher, .. } = self;
        let tables = tree.job.tables();
        let dynamic = tree.dynamic()?;
        let chains_from = |item: usize| dynamic.lists.list(dynamic.chains.get(item));
        for production in dynamic.lists.list(dynamic.by_code.get(2 * code)) {
            if searcher.fits(tree.job.engine(), node, dynamic.searches.get(2 * production))
                && let Some(entry) = searcher.cheapest(tree, costs, node, production)?
            {
                costs.offer(tree, entry)?;
            }
        }
        if let Some(state) = state
            && costs.open_row().is_empty()
            && !tables.state_is(state, state_flag::UNSURE)
        {
            let starts_searched_chain = |(item, _): (usize, usize)| {
                item <= tables.nonterminals && chains_from(item).any(|it| tables.is(it, SEARCHED))
            };
            if !dynamic.vector(state).any(starts_searched_chain) {
                return Ok(false);
            }
        }
        costs.price_below(tree, node)?;
        for production in dynamic.lists.list(dynamic.by_code.get(2 * code + 1)) {
            if let Some(below) = costs.of_parts(tree, node, production)
                && let Some(own) = tree.own_cost(node, production)?
            {
                costs.offer(tree, Entry::new(dynamic, production, own, below))?;
            }
        }
        while let Some((source, below)) = costs.next_chain_source(tables.nonterminals) {
            for chain in chains_from(source) {
                let entry = match tables.is(chain, SEARCHED) {
                    true => searcher.cheapest(tree, costs, node, chain)?,
                    false => {
                        tree.own_cost(node, chain)?.map(|own| Entry::new(dynamic, chain, own, 0))
                    }
                };
                if let Some(mut entry) = entry {
                    entry.total += below;
                    costs.offer(tree, entry)?;
                }
            }
        }
        Ok(true)
    }

    /// Appends the bindings with which the searched `production` won at `node`, and returns its own
    /// cost. They are found again, as keeping them for every node could take quadratic space.
    pub fn bind<C: Spanned, J: Prices<C, Engine = E>>(
        &mut self,
        job: &J,
        states: &[E::State],
        links: C,
        node: usize,
        production: usize,
        bindings: &mut impl List<Binding>,
    ) -> Result<u64, ErrorKind> {
        let tree = Tree { job, states, links };
        let item = tree.dynamic()?.items.get(production);
        let entry = self.row(node).and_then(|row| row.find(item)).ok_or(ErrorKind::Inconsistent)?;
        self.searcher.bind(&tree, &self.costs, node, entry, bindings)?;
        Ok(entry.own)
    }
}
