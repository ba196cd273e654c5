//! The cheapest derivation of each item at one node.
//!
//! The productions of the node's symbol are offered first. Then the chains are applied, from the
//! cheapest nonterminal on, as in Dijkstra's algorithm: with `imm` at 0 and `#[cost(1)] reg <- imm`,
//! `reg` costs 1 unless something offered it for less. The runtime's rows break ties in just this way.

use std::cmp::Reverse;

use super::normal::{ItemId, NormalForm, ProductionId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Entry {
    pub item: ItemId,
    pub production: ProductionId,
    pub cost: u128,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct CostVector {
    /// In ascending order of the items.
    pub entries: Vec<Entry>,
}

/// What a conditional chain costs at the node, or `None` if it refuses.
pub type Answer = (ProductionId, Option<u64>);

impl CostVector {
    /// What a node surely derives if all that is known is that it derives `item`, at no cost.
    pub fn from_item(normal: &NormalForm, item: ItemId) -> Self {
        let mut vector =
            Self { entries: vec![Entry { item, production: ProductionId::NONE, cost: 0 }] };
        vector.close(normal, &[]);
        vector
    }

    pub fn get(&self, item: ItemId) -> Option<Entry> {
        self.place(item).ok().map(|at| self.entries[at])
    }

    /// The production of each nonterminal.
    pub fn choices(&self, normal: &NormalForm) -> impl Iterator<Item = ProductionId> {
        let of_nonterminals = self.entries.iter().filter(|it| normal.is_nonterminal(it.item));
        of_nonterminals.map(|entry| entry.production)
    }

    /// A production that gives the cheapest item from the children.
    pub fn anchor(&self, normal: &NormalForm) -> ProductionId {
        let is_anchor = |entry: &&Entry| entry.cost == 0 && !normal[entry.production].is_chain;
        self.entries.iter().find(is_anchor).map_or(ProductionId::NONE, |entry| entry.production)
    }

    pub fn least(&self) -> Option<u128> {
        self.entries.iter().map(|entry| entry.cost).min()
    }

    /// Takes `amount` off every cost.
    pub fn lower(&mut self, amount: u128) {
        self.entries.iter_mut().for_each(|entry| entry.cost -= amount);
    }

    #[inline(always)]
    fn place(&self, item: ItemId) -> Result<usize, usize> {
        let entries = self.entries.as_slice();
        let item = item.index();
        let mut at = 0;
        while at < entries.len() && entries[at].item.index() < item {
            at += 1;
        }
        if at < entries.len() && entries[at].item.index() == item { Ok(at) } else { Err(at) }
    }

    /// Takes `production` for its item if it is cheaper, or as cheap and earlier, and says so.
    pub fn offer(&mut self, normal: &NormalForm, production: ProductionId, cost: u128) -> bool {
        let new = Entry { item: normal[production].item, production, cost };
        match self.place(new.item) {
            Err(at) => self.entries.insert(at, new),
            Ok(at) => {
                let old = self.entries[at];
                let wins_tie = || production < old.production && !self.closes_cycle(normal, new);
                if cost > old.cost || (cost == old.cost && !wins_tie()) {
                    return false;
                }
                self.entries[at] = new;
            }
        }
        true
    }

    /// Whether the chains that `new` starts lead back to its item.
    fn closes_cycle(&self, normal: &NormalForm, new: Entry) -> bool {
        let source = |entry: Entry| {
            let production = &normal[entry.production];
            production.is_chain.then(|| production.parts[0])
        };
        std::iter::successors(source(new), |via| source(self.get(*via)?)).any(|via| via == new.item)
    }

    /// Applies the chains. A conditional one applies only if it is among the `answers`.
    pub fn close(&mut self, normal: &NormalForm, answers: &[Answer]) {
        let mut untried: Vec<(u128, ItemId)> = Vec::new();
        for entry in &self.entries {
            if !normal.chains_from(entry.item).is_empty() {
                untried.push((entry.cost, entry.item));
            }
        }
        while let Some(&(below, source)) =
            untried.iter().min_by_key(|(cost, item)| (*cost, Reverse(*item)))
        {
            untried.retain(|(_, item)| *item != source);
            for &id in normal.chains_from(source) {
                let chain = &normal[id];
                let own = match chain.is_conditional() || chain.is_searched {
                    true => answers.iter().find(|answer| answer.0 == id).and_then(|it| it.1),
                    false => Some(chain.cost),
                };
                let Some(cost) = own.map(|own| below + u128::from(own)) else { continue };
                if self.offer(normal, id, cost) && !normal.chains_from(chain.item).is_empty() {
                    untried.push((cost, chain.item));
                }
            }
        }
    }
}
