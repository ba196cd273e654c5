//! What one child of one symbol needs to know of a state, and when an item there is of no use.
//!
//! An item is trimmed where every production that wants it is beaten by one that wants another item
//! of the same child, whatever the siblings are (Proebsting's triangle trimming). It is done on the
//! projections rather than the states, so the states keep exact costs.

use super::normal::{Grammar, Production};
use super::vector::Vector;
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
    grammar: &'a Grammar,
    /// For each nonterminal's item, what the chains derive from it.
    closures: Vec<Vector>,
    /// With a cycle of chains that cost nothing, even a losing production can sway a tie.
    has_free_cycle: bool,
}

impl<'a> Trimmer<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let closures =
            (0..=grammar.nonterminals).map(|item| Vector::from_item(grammar, item)).collect();
        let free = |chains: &Vec<usize>| {
            let chains = chains.iter().map(|chain| &grammar.productions[*chain]);
            chains.filter(|chain| chain.cost == 0).map(|chain| chain.item).collect()
        };
        let free: Vec<Vec<usize>> = grammar.chains.iter().map(free).collect();
        let component = components(&free);
        Self {
            grammar,
            closures,
            has_free_cycle: (0..free.len()).any(|item| is_on_cycle(&free, &component, item)),
        }
    }

    /// One for each stage of `family`, whose productions are `members`.
    pub fn children(&self, family: &Family, members: &[usize]) -> Vec<Child> {
        let (productions, items) = (&self.grammar.productions, self.grammar.items.len());
        let child = |child: usize| {
            let mut this = Child { wanted: vec![false; items], rivals: vec![Vec::new(); items] };
            for &member in members {
                let item = productions[member].parts[child];
                this.wanted[item] = true;
                if members.len() <= limits::TRIMMED_PRODUCTIONS {
                    this.rivals[item].push(
                        members
                            .iter()
                            .filter_map(|other| self.rival(member, *other, child))
                            .collect(),
                    );
                }
            }
            this.rivals
                .iter_mut()
                .filter(|each| each.iter().any(Vec::is_empty))
                .for_each(Vec::clear);
            this
        };
        (0..family.arity.unwrap_or(1)).map(child).collect()
    }

    /// The most that `item` can cost above `source` at one node.
    fn distance(&self, source: usize, item: usize) -> Option<i128> {
        if source == item {
            return Some(0);
        }
        self.closures.get(source)?.get(item).and_then(|entry| entry.cost.try_into().ok())
    }

    fn rival(&self, loser: usize, winner: usize, child: usize) -> Option<Rival> {
        let [lost, won]: [&Production; 2] =
            [loser, winner].map(|index| &self.grammar.productions[index]);
        let is_direct = lost.item == won.item;
        if lost.parts[child] == won.parts[child] || (self.has_free_cycle && !is_direct) {
            return None;
        }
        let mut margin =
            self.distance(won.item, lost.item)? + i128::from(won.cost) - i128::from(lost.cost);
        for sibling in (0..lost.parts.len()).filter(|sibling| *sibling != child) {
            margin += self.distance(lost.parts[sibling], won.parts[sibling])?;
        }
        let wins_ties = is_direct && winner < loser;
        let applies = lost.codes.iter().all(|code| won.codes.binary_search(code).is_ok());
        applies.then_some((won.parts[child], margin + i128::from(!wins_ties)))
    }
}
