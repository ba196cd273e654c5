//! Lets guards and computed costs steer the states.
//!
//! Where a conditional production fits and could win, the node's state is a *question*. The labeller
//! runs that production's code once, and the answer leads to the next state. With
//!
//! ```text
//! #[cost(4)] Mul(reg, reg)      #[cost(shifts(k))] Mul(reg, Const[k])      #[cost(1)] Const
//! ```
//!
//! the first rule costs 5 at `Mul(reg, Const)`, so the answers 0 to 5 can matter, and all higher ones
//! are as good as a refusal. If nothing bounds the answers that matter, those above
//! [`limits::TABLED_COST`] lead to an *unsure* state, and that node is priced at run time.

use super::normal::{NormalForm, ProductionId};
use super::vector::{Answer, CostVector};
use crate::limits;

/// The answers are numbered: 0 is a refusal, `1 + c` is the cost `c`, and the last is any higher cost.
pub const ANSWERS: usize = limits::TABLED_COST + 3;

/// What is known of a node while some questions may be open.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Draft {
    /// The productions that surely apply, before any chain.
    pub offers: CostVector,
    /// The conditional productions that fit, each with the cost of its parts. The last is next.
    pub open: Vec<(ProductionId, u128)>,
    /// The conditional chains that have been asked.
    chains: Vec<Answer>,
}

/// What an answer amounts to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Refused,
    Costs(u64),
    Unsure,
}

impl Draft {
    /// The costs if every open question is refused.
    pub fn vector(&self, normal: &NormalForm) -> CostVector {
        let mut vector = self.offers.clone();
        vector.close(normal, &self.chains);
        vector
    }

    /// The production to ask next, given the draft's `vector`. It drops the guards that cannot win.
    /// A computed cost is asked even so, since it may be out of range, which is an error.
    pub fn next_question(
        &mut self,
        normal: &NormalForm,
        vector: &CostVector,
    ) -> Option<ProductionId> {
        self.open.retain(|&(id, below)| {
            let production = &normal[id];
            let cost = below + u128::from(production.cost);
            production.is_computed || vector.get(production.item).is_none_or(|it| cost <= it.cost)
        });
        if let Some(&(id, _)) = self.open.last() {
            return Some(id);
        }
        let chains = vector.entries.iter().filter(|_| normal.tabled.conditions);
        chains
            .flat_map(|it| normal.chains_from(it.item))
            .copied()
            .find(|id| self.is_open(normal, *id))
    }

    fn is_open(&self, normal: &NormalForm, chain: ProductionId) -> bool {
        let is_asked = self.chains.iter().any(|answer| answer.0 == chain);
        normal[chain].is_conditional() && !normal[chain].is_searched && !is_asked
    }

    /// Makes the least cost 0, so that drafts which differ only by a constant are equal.
    pub fn normalise(&mut self) {
        let open = self.open.iter().map(|(_, below)| *below);
        let least = open.chain(self.offers.least()).min().unwrap_or(0);
        self.offers.lower(least);
        self.open.iter_mut().for_each(|(_, below)| *below -= least);
    }

    /// What each answer to `asked` amounts to.
    pub fn effects(&self, normal: &NormalForm, asked: ProductionId) -> [Effect; ANSWERS] {
        let production = &normal[asked];
        let is_alone = self.offers.entries.is_empty() && self.open.len() == 1;
        let dearest = production.is_computed.then(|| self.dearest_winner(normal, asked)).flatten();
        std::array::from_fn(|answer| match answer.checked_sub(1) {
            None => Effect::Refused,
            Some(_) if !production.is_computed => Effect::Costs(production.cost),
            // All else is derived from it, so its cost changes no difference between costs.
            Some(_) if is_alone => Effect::Costs(0),
            Some(cost) if dearest.is_some_and(|dearest| cost as i128 > dearest) => Effect::Refused,
            Some(cost) if cost <= limits::TABLED_COST => Effect::Costs(cost as u64),
            Some(_) => Effect::Unsure,
        })
    }

    /// The highest own cost at which `asked` could win, if there is one. Later answers only make its
    /// rivals cheaper. They can make the source of a chain cheaper too, so then there is no bound.
    fn dearest_winner(&self, normal: &NormalForm, asked: ProductionId) -> Option<i128> {
        let vector = self.vector(normal);
        let others = (0..normal.productions.len()).map(ProductionId::new).filter(|id| *id != asked);
        let below = match self.open.last() {
            Some(&(_, below)) => below,
            None if { others }.any(|id| normal[id].is_chain && self.is_open(normal, id)) => {
                return None;
            }
            None => vector.get(normal[asked].parts[0])?.cost,
        };
        Some(vector.get(normal[asked].item)?.cost as i128 - below as i128)
    }

    /// The draft once `asked` has answered with `cost`, or has refused.
    pub fn answered(&self, normal: &NormalForm, asked: ProductionId, cost: Option<u64>) -> Self {
        let mut next = self.clone();
        match (next.open.pop(), cost) {
            (Some((_, below)), Some(own)) => {
                _ = next.offers.offer(normal, asked, below + u128::from(own))
            }
            (Some(_), None) => {}
            (None, _) => {
                next.chains.push((asked, cost));
                next.chains.sort_unstable();
            }
        }
        next
    }
}
