//! The cheapest way to bind a searched tile.
//!
//! `Call((reg | imm)*)` can be bound in 2ⁿ ways to n children. Without a guard or a computed cost,
//! [`Cheapest`] finds the best in linear time. With one, each way is tried in turn, as only Rust code
//! can tell what it costs.

use core::ops::ControlFlow;

use rte_format::selector::production_flag::{COMPUTED, GUARDED};

use super::Tree;
use super::costs::{Costs, Entry};
use crate::ErrorKind;
use crate::engine::Engine;
use crate::memory::storage::{Blank, List, Storage};
use crate::selector::{Fit, Prices, Spanned};
use crate::walk::{Binding, Cheapest, CostQuery, Labelled, Walker};

pub struct Searcher<E: Engine, S: Storage> {
    /// The states as labelling left them. A state that stands in for a row has the right costs, but
    /// does not know which patterns fit.
    original_states: S::List<E::State>,
    walker: Walker<S>,
    cheapest: Cheapest<S>,
}

impl<E: Engine, S: Storage> Blank for Searcher<E, S> {
    const BLANK: Self =
        Self { original_states: Blank::BLANK, walker: Blank::BLANK, cheapest: Blank::BLANK };
}

/// The search for `production` at `root`, and the offset of its first instruction.
#[inline(always)]
#[allow(clippy::type_complexity)]
fn query<'a, C: Spanned, J: Prices<C>>(
    tree: &'a Tree<'a, C, J>,
    original_states: &'a [<J::Engine as Engine>::State],
    costs: &'a Costs<impl Storage>,
    root: usize,
    production: usize,
) -> Result<(CostQuery<'a, J::Engine, C, impl Fn(usize, usize) -> Option<u128>>, usize), ErrorKind>
{
    let dynamic = tree.dynamic()?;
    let query = CostQuery {
        labelled: labelled(tree, original_states)?,
        operands: dynamic.operands,
        cost: move |node: usize, item: usize| costs.of_item(tree, node, item),
        root,
        source: tree.job.tables().parts(production).next(),
    };
    Ok((query, dynamic.searches.get(2 * production + 1)))
}

#[inline(always)]
fn labelled<'a, C: Spanned, J: Prices<C>>(
    tree: &Tree<'a, C, J>,
    states: &'a [<J::Engine as Engine>::State],
) -> Result<Labelled<'a, J::Engine, C>, ErrorKind> {
    let instructions = tree.dynamic()?.walk;
    Ok(Labelled { instructions, engine: tree.job.engine(), states, links: tree.links })
}

impl<E: Engine, S: Storage> Searcher<E, S> {
    pub fn start(&mut self, states: &[E::State]) -> Result<(), ErrorKind> {
        self.walker.clear();
        self.cheapest.clear();
        self.original_states.cut(0);
        self.original_states.add_all(states)
    }

    #[inline(always)]
    pub fn fits(&self, engine: &E, node: usize, subpattern: usize) -> bool {
        self.original_states.get(node).is_some_and(|state| engine.holds(*state, subpattern))
    }

    /// The best use of `production`, whose pattern fits `root`. A chain's source is not counted.
    #[inline(never)]
    pub(super) fn cheapest<C: Spanned, J: Prices<C, Engine = E>>(
        &mut self,
        tree: &Tree<'_, C, J>,
        costs: &mut Costs<S>,
        root: usize,
        production: usize,
    ) -> Result<Option<Entry>, ErrorKind> {
        let tables = tree.job.tables();
        let dynamic = tree.dynamic()?;
        if !tables.is(production, GUARDED | COMPUTED) {
            costs.price_below(tree, root)?;
            let (query, step) = query(tree, &self.original_states, costs, root, production)?;
            let below = self.cheapest.cost(&query, step)?;
            return Ok(below.map(|it| Entry::new(dynamic, production, tables.cost(production), it)));
        }
        let source = tables.parts(production).next();
        let step = dynamic.searches.get(2 * production + 1);
        let mut best = None::<Entry>;
        let mut ways = 0..;
        self.walker.each(&labelled(tree, &self.original_states)?, step, root, |bindings| {
            let way = ways.next().unwrap_or(0);
            let operands = (bindings.iter())
                .map(|binding| (binding.node, dynamic.operands.get(binding.capture)))
                .filter(|(_, item)| *item != 0);
            let below = |costs: &Costs<S>| -> Option<u128> {
                let operands = operands.clone().filter(|(node, _)| *node != root);
                operands.map(|(node, item)| costs.of_item(tree, node, item)).sum()
            };
            let at_root = operands.clone().find(|(node, _)| *node == root).map(|(_, item)| item);
            if at_root == source
                && below(costs).is_some()
                && let Some(own) =
                    tree.job.price(production, &Fit { links: tree.links, root, bindings })?
            {
                costs.price_below(tree, root)?;
                let mut entry = Entry::new(dynamic, production, own, below(costs).unwrap_or(0));
                entry.way = way;
                best = best.filter(|best| best.total <= entry.total).or(Some(entry));
            }
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(best)
    }

    /// Appends the bindings that [`cheapest`](Self::cheapest) made `entry` from. No guard runs.
    #[inline(never)]
    pub(super) fn bind<C: Spanned, J: Prices<C, Engine = E>>(
        &mut self,
        tree: &Tree<'_, C, J>,
        costs: &Costs<S>,
        root: usize,
        entry: Entry,
        kept: &mut impl List<Binding>,
    ) -> Result<(), ErrorKind> {
        let production = usize::from(entry.production);
        let (query, step) = query(tree, &self.original_states, costs, root, production)?;
        if !tree.job.tables().is(production, GUARDED | COMPUTED) {
            self.cheapest.cost(&query, step)?;
            return self.cheapest.bind(&query, step, kept);
        }
        let mut ways = 0..;
        let is_found = self.walker.each(&query.labelled, step, root, |_| {
            let is_it = ways.next() == Some(entry.way);
            Ok(if is_it { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        if is_found { kept.add_all(self.walker.bindings()) } else { Err(ErrorKind::Inconsistent) }
    }
}
