//! Builds trees from the leaves up, the smallest first, by Knuth's generalisation of Dijkstra's
//! algorithm. An *item* is a place of the guessed side with an outcome of the tracked side.
//!
//! Once an item is the smallest in the queue, nothing can make it smaller. It is then *settled*,
//! and is combined, once, with each settled item that it can be a child or a parent of. Where sizes
//! do not matter, the same is done in another order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::guessed::{Guessed, Place, PlaceId, WANTED};
use super::tracked::{Outcome, Tracker};
use super::{Derivations, Undecided, Witness};
use crate::util::{bits, ids, intern::Interner};

ids! {
    /// Trees, or the first children of a node, that the search has come upon.
    ItemId;
}

/// The work of offering an item, and that of keeping a new one.
const OFFER: usize = 40;
const NEW_ITEM: usize = 200;

/// How an item is made of others.
#[derive(Clone, Copy)]
pub enum Way {
    /// No children yet.
    Start,
    /// Some children, and one more.
    Child { before: ItemId, child: ItemId },
    /// A node above all its children.
    Node { code: usize, children: ItemId },
    /// The trees of another item.
    Same(ItemId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Takes the most promising item first, whatever its size, and drops each that another can
    /// stand in for. It is the quick way to show that no tree is wanted.
    Any,
    /// Drops an item only for one that is as small, so that the first wanted tree is a smallest.
    Smallest,
    /// Keeps every item, and every way to it.
    Everything,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Queued,
    Settled,
    Dropped,
}

#[derive(Clone, Copy)]
struct Item {
    place: PlaceId,
    outcome: Outcome,
    /// The nodes that `way` takes, which is the smallest so far.
    size: u64,
    way: Way,
    status: Status,
}

/// The order among items of one size. Each kind is made from the kinds before it, so all rivals
/// for a place have been offered before one is settled. Symbols come in the alphabet's order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Node { code: usize },
    Same,
    Children { family: usize },
}

#[derive(Clone, Default)]
struct AtPlace {
    /// The items that have not been dropped.
    antichain: Vec<ItemId>,
    settled: Vec<ItemId>,
    /// The bits of all of `settled`, where those are independent.
    covered: Vec<u64>,
}

pub struct Search<'a> {
    guessed: &'a Guessed,
    tracker: Tracker<'a>,
    mode: Mode,
    /// Numbers the items, by their places and outcomes.
    numbers: Interner,
    items: Vec<Item>,
    places: Vec<AtPlace>,
    queue: BinaryHeap<Reverse<(u64, Turn, ItemId)>>,
    /// Every way found, in [`Mode::Everything`].
    ways: Vec<(ItemId, Way)>,
    work: usize,
    budget: usize,
}

impl<'a> Search<'a> {
    pub fn new(guessed: &'a Guessed, tracker: Tracker<'a>, mode: Mode, budget: usize) -> Self {
        // Independent bits leave few items as it is, and count on settled ones to stay.
        let is_small = mode == Mode::Any && tracker.bits_are_independent;
        let mode = if is_small { Mode::Smallest } else { mode };
        Self {
            guessed,
            tracker,
            mode,
            numbers: Interner::default(),
            items: Vec::new(),
            places: vec![AtPlace::default(); guessed.places.len()],
            queue: BinaryHeap::new(),
            ways: Vec::new(),
            work: 0,
            budget,
        }
    }

    /// Succeeds if it finds a wanted tree, or finds that there is none.
    pub fn run(mut self) -> Result<Self, Undecided> {
        match self.explore() {
            Err(Undecided) if self.wanted().is_empty() => Err(Undecided),
            _ => Ok(self),
        }
    }

    fn wanted(&self) -> &[ItemId] {
        &self.places[WANTED.index()].settled
    }

    fn explore(&mut self) -> Result<(), Undecided> {
        let mut starts = std::collections::BTreeMap::new();
        for &place in &self.guessed.starts {
            if let Some(family) = self.family(place) {
                let outcome = *starts.entry(family).or_insert_with(|| self.tracker.start(family));
                self.offer(place, outcome, 0, Way::Start)?;
            }
        }
        while let Some(Reverse((_, _, id))) = self.queue.pop() {
            let item = self.items[id.index()];
            if item.status != Status::Queued || !self.adds_a_bit(item) {
                continue;
            }
            self.items[id.index()].status = Status::Settled;
            self.places[item.place.index()].settled.push(id);
            if item.place == WANTED && self.mode != Mode::Everything {
                break;
            }
            self.forget_beaten(item.place);
            self.combine(id, item)?;
        }
        Ok(())
    }

    /// Where bits are independent, an item is of use only if no smaller one has one of its bits.
    /// That leaves a place one item for each bit at most, as in a product automaton.
    fn adds_a_bit(&mut self, item: Item) -> bool {
        if !self.tracker.bits_are_independent || self.mode == Mode::Everything {
            return true;
        }
        let own = self.tracker.bits(item.outcome);
        let AtPlace { covered, settled, .. } = &mut self.places[item.place.index()];
        covered.resize(own.len(), 0);
        let has_new_bit = own.iter().zip(&*covered).any(|(own, covered)| own & !covered != 0);
        bits::unite(covered, own);
        self.work += 4 * own.len();
        has_new_bit || settled.is_empty()
    }

    /// Where sizes do not matter, a later item can make settled ones needless.
    fn forget_beaten(&mut self, place: PlaceId) {
        if self.mode == Mode::Any {
            let settled = &mut self.places[place.index()].settled;
            self.work += 4 * settled.len();
            settled.retain(|other| self.items[other.index()].status == Status::Settled);
        }
    }

    /// Offers all that a newly settled item leads to.
    fn combine(&mut self, id: ItemId, item: Item) -> Result<(), Undecided> {
        match &self.guessed[item.place] {
            Place::Trees { parents, implies } => {
                for (check, place) in implies {
                    if self.tracker.passes(item.outcome, check) {
                        self.offer(*place, item.outcome, item.size, Way::Same(id))?;
                    }
                }
                self.work += 4 * parents.len();
                for parent in parents {
                    for at in 0..self.places[parent.index()].settled.len() {
                        self.add_child(self.places[parent.index()].settled[at], id)?;
                    }
                }
            }
            Place::Before { wants, .. } => {
                for at in 0..self.places[wants.index()].settled.len() {
                    self.add_child(id, self.places[wants.index()].settled[at])?;
                }
            }
            Place::End { family, codes, fits } => {
                for &code in codes.iter() {
                    let outcome = self.tracker.finish(*family, code.index(), item.outcome);
                    let way = Way::Node { code: code.index(), children: id };
                    for &place in fits {
                        self.offer(place, outcome, item.size.saturating_add(1), way)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn add_child(&mut self, before: ItemId, child: ItemId) -> Result<(), Undecided> {
        let (left, right) = (self.items[before.index()], self.items[child.index()]);
        if let Place::Before { family, child: nth, next, .. } = &self.guessed[left.place] {
            let outcome = self.tracker.step(*family, *nth, left.outcome, right.outcome);
            let size = left.size.saturating_add(right.size);
            for &place in next {
                self.offer(place, outcome, size, Way::Child { before, child })?;
            }
        }
        Ok(())
    }

    /// `None` for a place of whole trees.
    #[inline(always)]
    fn family(&self, place: PlaceId) -> Option<usize> {
        match self.guessed[place] {
            Place::Trees { .. } => None,
            Place::Before { family, .. } | Place::End { family, .. } => Some(family),
        }
    }

    fn offer(
        &mut self,
        place: PlaceId,
        outcome: Outcome,
        size: u64,
        way: Way,
    ) -> Result<(), Undecided> {
        self.work += OFFER;
        if self.work + self.tracker.work() > self.budget {
            return Err(Undecided);
        }
        let key = (place.index() as u64) << 32 | outcome.index() as u64;
        let id = ItemId::new(self.numbers.intern(&[key]) as usize);
        if self.mode == Mode::Everything {
            self.ways.push((id, way));
        }
        let item = Item { place, outcome, size, way, status: Status::Queued };
        if id.index() == self.items.len() {
            self.work += NEW_ITEM;
            self.items.push(item);
        } else if size < self.items[id.index()].size && self.mode != Mode::Any {
            debug_assert!(self.items[id.index()].status != Status::Settled);
            self.items[id.index()] = item;
        } else {
            return Ok(());
        }
        if self.mode != Mode::Everything && !self.join_antichain(id, item) {
            self.items[id.index()].status = Status::Dropped;
            return Ok(());
        }
        let turn = match (self.family(place), way) {
            (Some(family), _) => Turn::Children { family },
            (None, Way::Node { code, .. }) => Turn::Node { code },
            (None, _) => Turn::Same,
        };
        let rank = match (self.mode, turn) {
            (Mode::Any, Turn::Children { .. }) => 0,
            (Mode::Any, _) => self.tracker.preference(None).flaws(self.tracker.bits(outcome)),
            _ => size,
        };
        self.queue.push(Reverse((rank, turn, id)));
        Ok(())
    }

    /// Fails if another item can stand in for this one. Otherwise it drops those that this one beats.
    fn join_antichain(&mut self, id: ItemId, item: Item) -> bool {
        let preference = self.tracker.preference(self.family(item.place));
        let own = self.tracker.bits(item.outcome);
        let antichain = &mut self.places[item.place.index()].antichain;
        let items = self.items.as_mut_slice();
        let is_any = self.mode == Mode::Any;
        let mut at = 0;
        while at < antichain.len() {
            let rival = &mut items[antichain[at].index()];
            let theirs = self.tracker.bits(rival.outcome);
            if antichain[at] == id {
                antichain.swap_remove(at);
            } else if (is_any || rival.size <= item.size)
                && preference.is_as_good(theirs, own, &mut self.work)
            {
                return false;
            } else if (is_any || (rival.status == Status::Queued && item.size <= rival.size))
                && preference.is_as_good(own, theirs, &mut self.work)
            {
                rival.status = Status::Dropped;
                antichain.swap_remove(at);
            } else {
                at += 1;
            }
        }
        antichain.push(id);
        true
    }

    /// The first wanted tree that was settled.
    pub fn witness(&self) -> Option<Witness> {
        let root = self.wanted().first()?.index();
        Some(Witness::new(root, self.items[root].size, |tree| self.node(tree)))
    }

    /// The code at the root of the smallest tree of an item, and the items of its children.
    fn node(&self, mut item: usize) -> (usize, Vec<usize>) {
        let mut root = 0;
        let mut backwards = Vec::new();
        loop {
            item = match self.items[item].way {
                Way::Same(other) => other.index(),
                Way::Node { code, children } => {
                    root = code;
                    children.index()
                }
                Way::Child { before, child } => {
                    backwards.push(child.index());
                    before.index()
                }
                Way::Start => return (root, backwards.into_iter().rev().collect()),
            };
        }
    }

    pub fn derivations(&self) -> Derivations {
        let smallest_only = self.mode == Mode::Smallest;
        let first_ways = |item: &Item| if smallest_only { vec![item.way] } else { Vec::new() };
        let mut ways: Vec<Vec<Way>> = self.items.iter().map(first_ways).collect();
        for &(item, way) in &self.ways {
            ways[item.index()].push(way);
        }
        let sizes = self.items.iter().map(|item| item.size).collect();
        Derivations { sizes, ways, roots: self.wanted().to_vec() }
    }
}
