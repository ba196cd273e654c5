//! Notices when the states will never end, and finds the nonterminals to blame.
//!
//! With `a <- Neg(a)` at cost 1, `b <- Neg(b)` at cost 2 and no chain between the two, `b` costs n more
//! than `a` above n `Neg`s. Each n is a new state. So the sign of drift is an item that keeps getting
//! new relative costs.

use super::normal::NormalForm;
use super::vector::{CostVector, Entry};
use crate::limits;

/// Why there are no tables.
pub enum Unbounded {
    /// The costs of these two nonterminals drift apart. They may be one, if a rule's own parts do.
    Drift(usize, usize),
    TooLarge,
}

pub struct DriftWatch<'a> {
    normal: &'a NormalForm,
    /// For each item, the relative costs that it has had, in ascending order.
    seen: Vec<Vec<u128>>,
    /// A relative cost that rules without drift are not expected to reach.
    plausible: u128,
    /// The most relative costs that one item has had, and the vector that gave it the last.
    most: usize,
    witness: CostVector,
}

impl<'a> DriftWatch<'a> {
    pub fn new(normal: &'a NormalForm) -> Self {
        let costs = normal.productions.iter().map(|production| match production.is_computed {
            true => limits::TABLED_COST as u128,
            false => production.cost.into(),
        });
        Self {
            normal,
            seen: vec![Vec::new(); normal.items.len()],
            plausible: 4 * costs.sum::<u128>(),
            most: 0,
            witness: CostVector::default(),
        }
    }

    /// Notes the relative costs of a state, and says whether to give up.
    pub fn drifts(&mut self, vector: &CostVector) -> bool {
        let mut drifts = false;
        for entry in &vector.entries {
            let seen = &mut self.seen[entry.item.index()];
            let Err(at) = seen.binary_search(&entry.cost) else { continue };
            seen.insert(at, entry.cost);
            if seen.len() > self.most {
                self.most = seen.len();
                self.witness = vector.clone();
            }
            let is_suspect = entry.cost > self.plausible;
            let limit = if is_suspect { limits::SUSPECT_COSTS } else { limits::RELATIVE_COSTS };
            drifts |= seen.len() > limit || entry.cost > u64::MAX.into();
        }
        drifts
    }

    /// What a chain derives only follows its source, so the drift is between two other items.
    pub fn culprit(&self) -> Unbounded {
        let normal = self.normal;
        let ends = |only_nonterminals: bool| {
            let entries = self.witness.entries.iter().filter(|entry| {
                !normal[entry.production].is_chain
                    && (normal.is_nonterminal(entry.item) || !only_nonterminals)
            });
            let least = entries.clone().min_by_key(|entry| entry.cost)?;
            Some((least, entries.max_by_key(|entry| entry.cost)?))
        };
        let spread = |(least, most): (&Entry, &Entry)| most.cost - least.cost;
        let Some(all) = ends(false).filter(|_| self.most > limits::SUSPECT_COSTS / 4) else {
            return Unbounded::TooLarge;
        };
        let (least, most) =
            ends(true).filter(|named| 2 * spread(*named) >= spread(all)).unwrap_or(all);
        let [first, second] = [least, most].map(|entry| normal.owner(entry.item));
        Unbounded::Drift(first.min(second), first.max(second))
    }
}
