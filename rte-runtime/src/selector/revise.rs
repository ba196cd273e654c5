//! Prices at run time the nodes that the tables cannot, by dynamic programming.
//!
//! The states were computed as if there were no walked productions, and accept where one may
//! apply. Such a node gets a row of costs. If some state has the same costs, its parent takes a
//! step from that state; otherwise the parent gets a row too. It ends at the first ancestor whose
//! state stays as it was. Where the states hold no costs, every node gets a row.

use super::costs::{Costs, Nodes, Priced};
use super::tiles::kind;
use super::walked::Binder;
use super::{Job, Tiling};
use crate::engine::{Engine, arity_byte};
use crate::input::program::Program;
use crate::memory::storage::{Blank, List, Storage};
use crate::notation::forest::Shape;
use crate::{Error, ErrorKind};

pub struct Reviser<E: Engine, S: Storage> {
    pub costs: Costs<S>,
    pub binder: Binder<E, S>,
    /// The nodes that have a row or a new state, and whose parents have not come yet.
    changed: S::List<usize>,
    children: S::List<E::State>,
}

impl<E: Engine, S: Storage> Blank for Reviser<E, S> {
    const BLANK: Self = Self {
        costs: Blank::BLANK,
        binder: Blank::BLANK,
        changed: Blank::BLANK,
        children: Blank::BLANK,
    };
}

impl<E: Engine, S: Storage> Reviser<E, S> {
    pub fn revise<P: Program<Engine = E>, G: Tiling>(
        &mut self,
        job: &Job<'_, P, G>,
        states: &mut [E::State],
        shape: Shape<'_>,
    ) -> Result<(), Error> {
        let (engine, has_costs) = (job.program.engine(), !job.tiling.tiles().states.is_empty());
        self.costs.clear();
        self.changed.cut(0);
        self.binder.clear();
        let mut node = 0;
        loop {
            let (rest, changed) = (states.get(node..).unwrap_or_default(), self.changed.last());
            let skipped = match changed {
                _ if !has_costs => rest.first().map(|_| 0),
                None => first_accepting(engine, rest),
                Some(&changed) => (rest.iter().zip(node..))
                    .position(|(state, at)| engine.accepts(*state) | (shape.first(at) <= changed)),
            };
            let Some(skipped) = skipped else { return Ok(()) };
            node += skipped;
            self.visit(job, states, shape, node).map_err(|kind| kind.at(shape.span(node).root))?;
            node += 1;
        }
    }

    #[inline(never)]
    fn visit<P: Program<Engine = E>, G: Tiling>(
        &mut self,
        job: &Job<'_, P, G>,
        states: &mut [E::State],
        shape: Shape<'_>,
        node: usize,
    ) -> Result<(), ErrorKind> {
        let engine = job.program.engine();
        self.binder.keep_facts(states, node)?;
        let (Some(unit), Some(&old)) = (job.units.get(shape.span(node).root), states.get(node))
        else {
            return Ok(());
        };
        let (code, waiting) = (job.program.code(unit), self.changed.len());
        while self.changed.last().is_some_and(|changed| *changed >= shape.first(node)) {
            self.changed.take_last();
        }
        let mut state = match self.changed.len() == waiting {
            _ if job.tiling.tiles().states.is_empty() => None,
            true => Some(old),
            false => self.step_again(&Nodes { engine, states, shape }, node, code)?,
        };
        let mut has_row = false;
        if engine.accepts(old) || state.is_none_or(|state| engine.accepts(state)) {
            let nodes = Nodes { engine, states, shape };
            has_row = self.fill_row(job, &nodes, node, code, state)?;
        }
        if has_row && let (tiles, Some(dynamic)) = (job.tiling.tiles(), &job.tiling.tiles().dynamic)
        {
            state = self.costs.close_row((tiles, dynamic), node)?.map(|like| engine.state(like));
        }
        if let (Some(state), Some(slot)) = (state, states.get_mut(node)) {
            *slot = state;
        }
        if state.is_none_or(|state| engine.index(state) != engine.index(old)) {
            self.changed.add(node)?;
        }
        Ok(())
    }

    /// The state of `node` from those of its children, if they all have one.
    #[inline(always)]
    fn step_again(
        &mut self,
        nodes: &Nodes<'_, E>,
        node: usize,
        code: usize,
    ) -> Result<Option<E::State>, ErrorKind> {
        self.children.cut(0);
        for child in nodes.shape.children_backwards(node) {
            if let Some(Priced::Row { has_state: false, .. }) = self.costs.priced(child) {
                return Ok(None);
            }
            self.children.add(nodes.states.get(child).copied().unwrap_or(Blank::BLANK))?;
        }
        let (engine, children) = (nodes.engine, &self.children);
        Ok(Some(if engine.arity_byte(code) < arity_byte::FOLDED {
            let last = |back: usize| children.get(back).copied().unwrap_or(Blank::BLANK);
            engine.step(code, last(1), last(0))
        } else {
            let feed = |partial, child: &E::State| engine.feed(partial, *child);
            engine.close(code, children.iter().rev().fold(engine.open(code), feed))
        }))
    }

    /// Fills the open row for `node`, unless it has a `state` and no walked production applies.
    #[inline(always)]
    fn fill_row<P: Program<Engine = E>, G: Tiling>(
        &mut self,
        job: &Job<'_, P, G>,
        nodes: &Nodes<'_, E>,
        node: usize,
        code: usize,
        state: Option<E::State>,
    ) -> Result<bool, ErrorKind> {
        let tiles = job.tiling.tiles();
        let Some(dynamic) = &tiles.dynamic else { return Ok(false) };
        let (both, costs, binder) = ((tiles, dynamic), &mut self.costs, &mut self.binder);
        let chains = |item: usize| dynamic.lists.list(dynamic.chains.get(item));
        let is_walked = |production: usize| tiles.kind(production) & kind::WALKED != 0;
        for production in dynamic.lists.list(dynamic.by_code.get(2 * code)) {
            if binder.fits(nodes.engine, node, dynamic.fact(production))
                && let Some(cost) = binder.cheapest(job, nodes, costs, node, production)?
            {
                costs.offer(both, production, cost)?;
            }
        }
        if let Some(state) = state.filter(|_| costs.open_row().is_empty()) {
            let mut items = dynamic.vector(nodes.engine.index(state)).map(|(item, _)| item);
            if !items.any(|item| item <= tiles.nonterminals && chains(item).any(is_walked)) {
                return Ok(false);
            }
        }
        costs.price_below(both, nodes, node)?;
        for production in dynamic.lists.list(dynamic.by_code.get(2 * code + 1)) {
            if let Some(cost) = costs.total(both, nodes, node, production) {
                costs.offer(both, production, cost)?;
            }
        }
        while let Some((source, below)) = costs.take_fresh(tiles.nonterminals) {
            for chain in chains(source) {
                let own = match is_walked(chain) {
                    true => binder.cheapest(job, nodes, costs, node, chain)?,
                    false => Some(tiles.cost(chain).into()),
                };
                own.map_or(Ok(()), |own| costs.offer(both, chain, below + own))?;
            }
        }
        Ok(true)
    }
}

/// It tests whole blocks without a branch, which the optimiser turns into vector code.
#[inline(always)]
fn first_accepting<E: Engine>(engine: &E, states: &[E::State]) -> Option<usize> {
    const BLOCK: usize = 32;
    let is_clear = |block: &&[E::State; BLOCK]| {
        !block.iter().fold(false, |any, state| any | engine.accepts(*state))
    };
    let clear = BLOCK * states.as_chunks().0.iter().take_while(is_clear).count();
    Some(clear + states.get(clear..)?.iter().position(|state| engine.accepts(*state))?)
}
