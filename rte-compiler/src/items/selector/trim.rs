//! What one child of one symbol needs to know of a state, and when an item there is of no use.
//!
//! An item is trimmed where every production that wants it is beaten by one that wants another item
//! of the same child, whatever the siblings are (Proebsting's triangle trimming). It is done on the
//! projections rather than the states, so the states keep exact costs.
//!
//! With `Add(reg, imm)` and `Add(reg, reg)` at the same cost, a right child that is an `imm` at 0 and a
//! `reg` at 1 is seen as just an `imm`. Finding the rivals is quadratic in a symbol's productions.

use super::normal::{ItemId, NormalForm, ProductionId};
use super::vector::CostVector;
use crate::automata::codes::Family;
use crate::limits;
use crate::util::components::{components, is_on_cycle};

/// An item, and how much more than it another must cost to be beaten.
type Rival = (usize, i128);

#[derive(Clone, Default)]
pub struct Child {
    /// By item: whether some production wants it.
    pub wanted: Vec<bool>,
    /// By item: the rivals of each production that wants it. Empty if it is never trimmed.
    rivals: Vec<Vec<Vec<Rival>>>,
}

impl Child {
    /// `costs` are the items that the child derives, with their costs.
    #[inline(always)]
    pub fn trims(&self, item: usize, cost: u64, costs: &[(usize, u64)]) -> bool {
        let productions = self.rivals.as_slice()[item].as_slice();
        let beats = |&(rival, margin): &Rival| {
            costs.iter().any(|&(other, less)| {
                other == rival && i128::from(cost) - i128::from(less) >= margin
            })
        };
        !productions.is_empty() && productions.iter().all(|rivals| rivals.iter().any(beats))
    }
}

pub struct Trimmer<'a> {
    normal: &'a NormalForm,
    /// For each nonterminal's item, what the chains surely derive from it.
    closures: Vec<CostVector>,
    /// With a cycle of chains that cost nothing, even a losing production can sway a tie.
    has_free_cycle: bool,
}

impl<'a> Trimmer<'a> {
    pub fn new(normal: &'a NormalForm) -> Self {
        let items = || (0..=normal.nonterminals).map(ItemId::new);
        let closures = items().map(|item| CostVector::from_item(normal, item)).collect();
        let free = |item: ItemId| {
            let chains = normal.chains_from(item).iter().map(|chain| &normal[*chain]);
            chains.filter(|chain| chain.cost == 0).map(|chain| chain.item.index()).collect()
        };
        let free: Vec<Vec<usize>> = items().map(free).collect();
        let component = components(&free);
        let has_free_cycle = (0..free.len()).any(|item| is_on_cycle(&free, &component, item));
        Self { normal, closures, has_free_cycle }
    }

    /// One for each stage of `family`, whose productions are `members`.
    pub fn children(&self, family: &Family, members: &[ProductionId]) -> Vec<Child> {
        let child = |child: usize| {
            let wanted = |member: &ProductionId| self.normal[*member].parts[child].index();
            let mut this = Child {
                wanted: vec![false; self.normal.items.len()],
                rivals: vec![
                    Vec::new();
                    members.iter().map(wanted).max().map_or(0, |last| last + 1)
                ],
            };
            for member in members {
                this.wanted[wanted(member)] = true;
                if members.len() <= limits::TRIMMED_PRODUCTIONS {
                    let rivals =
                        members.iter().filter_map(|other| self.rival(*member, *other, child));
                    this.rivals[wanted(member)].push(rivals.collect());
                }
            }
            for item in members.iter().map(wanted) {
                if this.rivals[item].iter().any(Vec::is_empty) {
                    this.rivals[item].clear();
                }
            }
            this
        };
        (0..family.arity.unwrap_or(1)).map(child).collect()
    }

    /// The most that `item` can cost above `source` at one node.
    fn distance(&self, source: ItemId, item: ItemId) -> Option<i128> {
        if source == item {
            return Some(0);
        }
        self.closures.get(source.index())?.get(item).and_then(|entry| entry.cost.try_into().ok())
    }

    /// A conditional production cannot be counted on to win. A computed cost is always asked for.
    fn rival(&self, loser: ProductionId, winner: ProductionId, child: usize) -> Option<Rival> {
        let [lost, won] = [loser, winner].map(|id| &self.normal[id]);
        let is_direct = lost.item == won.item;
        if lost.parts[child] == won.parts[child]
            || (self.has_free_cycle && !is_direct)
            || won.is_conditional()
            || lost.is_computed
        {
            return None;
        }
        let mut margin =
            self.distance(won.item, lost.item)? + i128::from(won.cost) - i128::from(lost.cost);
        for sibling in (0..lost.parts.len()).filter(|sibling| *sibling != child) {
            margin += self.distance(lost.parts[sibling], won.parts[sibling])?;
        }
        let wins_ties = is_direct && winner < loser;
        let applies = lost.codes.iter().all(|code| won.codes.binary_search(code).is_ok());
        applies.then_some((won.parts[child].index(), margin + i128::from(!wins_ties)))
    }
}
