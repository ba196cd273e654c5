//! The cheapest way to bind a tile that is not in the tables.

use core::ops::ControlFlow;

use super::costs::{Costs, Nodes};
use super::tiles::kind;
use super::{Job, Tiling};
use crate::ErrorKind;
use crate::engine::Engine;
use crate::input::program::Program;
use crate::matcher::search::Bound;
use crate::memory::storage::{Blank, List, Storage};
use crate::walk::{Binding, Cheapest, Labelled, Tariff, Walker};

/// The cost of a rule with certain bindings, or `None` if its guard refuses them.
pub type Price = Result<Option<u64>, ErrorKind>;

#[diagnostic::on_unimplemented(
    message = "a cost is an integer, and this is `{Self}`",
    label = "not an integer"
)]
pub trait Cost: TryInto<u64> {}

macro_rules! costs {
    ($($integer:ty)*) => {$(#[diagnostic::do_not_recommend] impl Cost for $integer {})*};
}
costs!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// The value of a `#[cost(…)]`.
#[inline(always)]
pub fn computed_cost(cost: impl Cost) -> Price {
    cost.try_into().map(Some).map_err(|_| ErrorKind::CostOutOfRange)
}

pub struct Binder<E: Engine, S: Storage> {
    /// The states before they were revised. Only these know which patterns fit.
    facts: S::List<E::State>,
    walker: Walker<S>,
    search: Cheapest<S>,
}

impl<E: Engine, S: Storage> Blank for Binder<E, S> {
    const BLANK: Self = Self { facts: Blank::BLANK, walker: Blank::BLANK, search: Blank::BLANK };
}

/// The cheapest bindings of a production at a node.
struct Best {
    /// The rule's own cost.
    own: u64,
    /// With that of its operands below the node.
    total: u128,
}

impl<E: Engine, S: Storage> Binder<E, S> {
    pub fn clear(&mut self) {
        self.facts.cut(0);
        self.walker.clear();
        self.search.clear();
    }

    /// Copies the states up to `node`, of which those not copied yet have not been revised.
    #[inline(always)]
    pub fn keep_facts(&mut self, states: &[E::State], node: usize) -> Result<(), ErrorKind> {
        let kept = self.facts.len();
        let new = states.get(kept..=node).unwrap_or_default();
        self.facts.pad(new.len())?;
        let copies = self.facts.get_mut(kept..).unwrap_or_default();
        copies.iter_mut().zip(new).for_each(|(copy, state)| *copy = *state);
        Ok(())
    }

    #[inline(always)]
    pub fn fits(&self, engine: &E, node: usize, fact: usize) -> bool {
        self.facts.get(node).is_some_and(|state| engine.holds(*state, fact))
    }

    /// What `production`, whose pattern fits `node`, costs there. A chain's source is left out.
    #[inline(always)]
    pub fn cheapest<P: Program<Engine = E>, G: Tiling>(
        &mut self,
        job: &Job<'_, P, G>,
        nodes: &Nodes<'_, E>,
        costs: &mut Costs<S>,
        node: usize,
        production: usize,
    ) -> Result<Option<u128>, ErrorKind> {
        Ok(self.search(job, nodes, costs, (node, production), None)?.map(|best| best.total))
    }

    /// Appends the bindings that [`cheapest`](Self::cheapest) priced, and returns the rule's own
    /// cost. They are found again, as keeping them for every node could take quadratic space.
    pub fn bind<P: Program<Engine = E>, G: Tiling>(
        &mut self,
        job: &Job<'_, P, G>,
        nodes: &Nodes<'_, E>,
        costs: &mut Costs<S>,
        applied: (usize, usize),
        bindings: &mut S::List<Binding>,
    ) -> Result<u64, ErrorKind> {
        // Only a guard that is not pure can refuse now.
        let best = self.search(job, nodes, costs, applied, Some(bindings))?;
        best.map(|best| best.own).ok_or(ErrorKind::NoCover)
    }

    #[inline(never)]
    fn search<P: Program<Engine = E>, G: Tiling>(
        &mut self,
        job: &Job<'_, P, G>,
        nodes: &Nodes<'_, E>,
        costs: &mut Costs<S>,
        (root, production): (usize, usize),
        mut kept: Option<&mut S::List<Binding>>,
    ) -> Result<Option<Best>, ErrorKind> {
        let tiles = job.tiling.tiles();
        let Some(dynamic) = &tiles.dynamic else { return Ok(None) };
        let (both, shape, step) = ((tiles, dynamic), nodes.shape, dynamic.step(production));
        let labelled =
            Labelled { program: dynamic.walk, engine: nodes.engine, states: &self.facts, shape };
        let source = dynamic.parts(production).next();
        if tiles.kind(production) & kind::CONDITIONAL == 0 {
            costs.price_below(both, nodes, root)?;
            let cost = |node: usize, item: usize| costs.known(both, nodes, node, item);
            let tariff = Tariff { labelled, operands: dynamic.operands, cost, root, source };
            let (own, below) = (tiles.cost(production), self.search.cost(&tariff, step)?);
            kept.map_or(Ok(()), |kept| self.search.bind(&tariff, step, kept))?;
            return Ok(below.map(|below| Best { own, total: below + u128::from(own) }));
        }
        let (mut best, start) = (None::<Best>, kept.as_ref().map_or(0, |kept| kept.len()));
        self.walker.each(&labelled, step, root, |bindings| {
            let operands = (bindings.iter())
                .map(|binding| (binding.node, dynamic.operands.get(binding.capture)))
                .filter(|(_, item)| *item != 0);
            let below = |costs: &Costs<S>| -> Option<u128> {
                let operands = operands.clone().filter(|(node, _)| *node != root);
                operands.map(|(node, item)| costs.known(both, nodes, node, item)).sum()
            };
            let at_root = operands.clone().find(|(node, _)| *node == root).map(|(_, item)| item);
            if at_root != source || below(costs).is_none() {
                return Ok(ControlFlow::Continue(()));
            }
            let bound = Bound { input: P::view(job.units), shape, bindings };
            if let Some(own) = (job.price)(tiles.rules.get(production), &bound)? {
                costs.price_below(both, nodes, root)?;
                let total = below(costs).unwrap_or(0) + u128::from(own);
                if best.as_ref().is_none_or(|best| total < best.total) {
                    best = Some(Best { own, total });
                    if let Some(kept) = &mut kept {
                        kept.cut(start);
                        bindings.iter().try_for_each(|binding| kept.add(*binding))?;
                    }
                }
            }
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(best)
    }
}
