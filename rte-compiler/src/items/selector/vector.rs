//! The cheapest derivation of each item at one node, by the productions that are not walked.
//!
//! The runtime breaks ties in just this way where it prices a node itself.

use std::cmp::Reverse;

use super::normal::Grammar;

#[derive(Clone, Copy)]
pub struct Entry {
    pub item: usize,
    pub production: usize,
    pub cost: u128,
}

#[derive(Clone, Default)]
pub struct Vector {
    /// In ascending order of the items.
    pub entries: Vec<Entry>,
}

impl Vector {
    /// What a node derives if all that is known of it is that it derives `item`, at no cost.
    pub fn from_item(grammar: &Grammar, item: usize) -> Self {
        let mut vector = Self { entries: vec![Entry { item, production: 0, cost: 0 }] };
        vector.close(grammar);
        vector
    }

    pub fn get(&self, item: usize) -> Option<Entry> {
        self.place(item).ok().map(|at| self.entries[at])
    }

    #[inline(always)]
    fn place(&self, item: usize) -> Result<usize, usize> {
        let (entries, mut at) = (self.entries.as_slice(), 0);
        while at < entries.len() && entries[at].item < item {
            at += 1;
        }
        if at < entries.len() && entries[at].item == item { Ok(at) } else { Err(at) }
    }

    /// Takes `production` for its item if it is cheaper, or as cheap and earlier, and says so.
    pub fn offer(&mut self, grammar: &Grammar, production: usize, cost: u128) -> bool {
        let new = Entry { item: grammar.productions[production].item, production, cost };
        match self.place(new.item) {
            Err(at) => self.entries.insert(at, new),
            Ok(at) => {
                let old = self.entries[at];
                let wins_tie =
                    || production < old.production && !self.leads_to(grammar, production, new.item);
                if cost > old.cost || (cost == old.cost && !wins_tie()) {
                    return false;
                }
                self.entries[at] = new;
            }
        }
        true
    }

    /// Whether the chains that `production` starts pass through `item`.
    pub fn leads_to(&self, grammar: &Grammar, production: usize, item: usize) -> bool {
        let source = |production: usize| {
            let production = &grammar.productions[production];
            production.is_chain.then(|| production.parts[0])
        };
        std::iter::successors(source(production), |via| source(self.get(*via)?.production))
            .any(|via| via == item)
    }

    /// Applies the chains, from the cheapest nonterminal on.
    pub fn close(&mut self, grammar: &Grammar) {
        let mut fresh: Vec<(u128, usize)> = Vec::new();
        for entry in &self.entries {
            if !grammar.chains[entry.item].is_empty() {
                fresh.push((entry.cost, entry.item));
            }
        }
        while let Some(&(below, source)) =
            fresh.iter().min_by_key(|(cost, item)| (*cost, Reverse(*item)))
        {
            fresh.retain(|(_, item)| *item != source);
            for &index in &grammar.chains[source] {
                let chain = &grammar.productions[index];
                let cost = below + u128::from(chain.cost);
                if !chain.is_walked
                    && self.offer(grammar, index, cost)
                    && !grammar.chains[chain.item].is_empty()
                {
                    fresh.push((cost, chain.item));
                }
            }
        }
    }
}
