//! What it costs to derive each item at a node, where that is needed at run time.
//!
//! A node that was priced at run time has a row of its own. At any other, the state says only what each
//! item costs above the cheapest. The cost of that one, the *base*, is added up from the children when
//! it is first needed. If a state has `reg` at 0 and `addr` at 2, and the base is 7, then `addr` costs
//! 9.

use core::cmp::{Ordering, Reverse};

use rte_format::selector::production_flag::{CHAIN, COMPUTED};

use super::{Dynamic, Tree};
use crate::ErrorKind;
use crate::memory::storage::{Blank, List, Storage};
use crate::selector::{Prices, Spanned};

/// The cheapest item of a node is never priced above this, and no item at more than 16 times this,
/// so sums cannot overflow. Only a graph gets so far, as each path to a node adds its cost again.
const CEILING: u128 = 1 << 96;

/// One way to derive an item.
#[derive(Clone, Copy)]
pub struct Entry {
    /// The cost, with that of the operands.
    pub total: u128,
    /// The rule's own cost.
    pub own: u64,
    /// Which of the ways to bind a searched tile its guard was given, counted from 0.
    pub way: u32,
    item: u16,
    pub production: u16,
    /// The chains from it have been tried at this cost.
    is_chained: bool,
}

impl Blank for Entry {
    const BLANK: Self =
        Self { total: 0, own: 0, way: 0, item: 0, production: 0, is_chained: false };
}

impl Entry {
    /// `production`, whose operands cost `below`.
    #[inline(always)]
    pub(super) fn new(dynamic: &Dynamic<'_>, production: usize, own: u64, below: u128) -> Self {
        let total = below.saturating_add(own.into());
        let item = dynamic.items.get(production) as u16;
        Self { total, own, item, production: production as u16, ..Self::BLANK }
    }
}

/// The cheapest way to derive each item that one node derives.
#[derive(Clone, Copy)]
pub struct Row<'a>(&'a [Entry]);

impl Row<'_> {
    #[inline(always)]
    pub fn find(self, item: usize) -> Option<Entry> {
        self.0.iter().find(|entry| usize::from(entry.item) == item).copied()
    }

    #[inline(always)]
    pub fn has_item_below(self, bound: usize) -> bool {
        self.0.iter().any(|entry| usize::from(entry.item) < bound)
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }
}

#[derive(Clone, Copy)]
enum Priced {
    NotYet,
    Base(u128),
    /// A range of the entries.
    Row {
        start: usize,
        end: usize,
    },
}

impl Blank for Priced {
    const BLANK: Self = Self::NotYet;
}

pub struct Costs<S: Storage> {
    /// For each node up to the last one that was priced.
    nodes: S::List<Priced>,
    entries: S::List<Entry>,
    /// Where the row that is being filled starts.
    open: usize,
    /// The nodes whose bases wait for those of their children.
    waiting: S::List<usize>,
}

impl<S: Storage> Blank for Costs<S> {
    const BLANK: Self =
        Self { nodes: Blank::BLANK, entries: Blank::BLANK, open: 0, waiting: Blank::BLANK };
}

impl<S: Storage> Costs<S> {
    pub fn clear(&mut self) {
        self.nodes.cut(0);
        self.entries.cut(0);
        self.open = 0;
    }

    #[inline(always)]
    fn priced(&self, node: usize) -> Priced {
        self.nodes.get(node).copied().unwrap_or(Priced::NotYet)
    }

    #[inline(always)]
    pub fn row(&self, node: usize) -> Option<Row<'_>> {
        let Priced::Row { start, end } = self.priced(node) else { return None };
        self.entries.get(start..end).map(Row)
    }

    fn set(&mut self, node: usize, priced: Priced) -> Result<(), ErrorKind> {
        self.nodes.pad((node + 1).saturating_sub(self.nodes.len()))?;
        *self.nodes.get_mut(node).ok_or(ErrorKind::Inconsistent)? = priced;
        Ok(())
    }

    /// What `item` costs at `node`. A base that is not known yet counts as 0.
    #[inline(always)]
    pub(super) fn of_item<C: Spanned>(
        &self,
        tree: &Tree<'_, C, impl Prices<C>>,
        node: usize,
        item: usize,
    ) -> Option<u128> {
        let base = match self.priced(node) {
            Priced::Row { .. } => return Some(self.row(node)?.find(item)?.total),
            Priced::Base(base) => base,
            Priced::NotYet => 0,
        };
        let (_, above) = tree.dynamic().ok()?.vector(tree.state(node)).find(|it| it.0 == item)?;
        Some(base + u128::from(tree.job.tables().cost_at(above)))
    }

    /// What the children cost as the parts of `production`, which is neither searched nor a chain.
    #[inline(always)]
    pub(super) fn of_parts<C: Spanned>(
        &self,
        tree: &Tree<'_, C, impl Prices<C>>,
        node: usize,
        production: usize,
    ) -> Option<u128> {
        let parts = tree.job.tables().parts(production).rev();
        let children = parts.zip(tree.links.children_backwards(node));
        children.map(|(item, child)| self.of_item(tree, child, item)).sum()
    }

    /// Makes the bases of all nodes below `root` known. None is added up twice in a selection.
    #[inline(always)]
    pub(super) fn price_below<C: Spanned>(
        &mut self,
        tree: &Tree<'_, C, impl Prices<C>>,
        root: usize,
    ) -> Result<(), ErrorKind> {
        let tables = tree.job.tables();
        self.waiting.cut(0);
        loop {
            let waiting = self.waiting.len();
            let node = self.waiting.last().copied().unwrap_or(root);
            let is_known = waiting > 0 && !matches!(self.priced(node), Priced::NotYet);
            for child in tree.links.children_backwards(node).filter(|_| !is_known) {
                if matches!(self.priced(child), Priced::NotYet) {
                    self.waiting.add(child)?;
                }
            }
            if self.waiting.len() > waiting {
                continue;
            }
            if self.waiting.take_last().is_none() {
                return Ok(());
            }
            if !is_known {
                let anchor = tree.dynamic()?.anchors.get(tree.state(node));
                let own = match tables.is(anchor, COMPUTED) {
                    true => tree.own_cost(node, anchor)?.unwrap_or(0),
                    false => tables.cost(anchor),
                };
                let base = self.of_parts(tree, node, anchor).unwrap_or(0) + u128::from(own);
                self.set(node, Priced::Base(base.min(CEILING)))?;
            }
        }
    }

    /// The row that is being filled.
    #[inline(always)]
    pub fn open_row(&self) -> Row<'_> {
        Row(self.entries.get(self.open..).unwrap_or_default())
    }

    /// Takes `new` for its item if it is cheaper, or as cheap and earlier. The compiler's
    /// `CostVector` breaks ties in just this way.
    #[inline(always)]
    pub(super) fn offer<C: Spanned>(
        &mut self,
        tree: &Tree<'_, C, impl Prices<C>>,
        new: Entry,
    ) -> Result<(), ErrorKind> {
        let tables = tree.job.tables();
        let row = self.open_row();
        let Some((at, old)) = row.0.iter().enumerate().find(|(_, old)| old.item == new.item) else {
            return self.entries.add(new);
        };
        let source = |entry: Entry| {
            let production = usize::from(entry.production);
            tables.parts(production).next().filter(|_| tables.is(production, CHAIN))
        };
        // A tie between chains that cost nothing must not close a cycle.
        let closes_cycle = || {
            let sources = core::iter::successors(source(new), |item| source(row.find(*item)?));
            sources.take(row.0.len()).any(|item| item == usize::from(new.item))
        };
        let wins_tie = || new.production < old.production && !closes_cycle();
        if (new.total < old.total || (new.total == old.total && wins_tie()))
            && let Some(old) = self.entries.get_mut(self.open + at)
        {
            *old = new;
        }
        Ok(())
    }

    /// The cheapest nonterminal of the open row whose chains have yet to be tried, and its cost.
    /// The last of equals goes first, so that in a cycle the earlier nonterminal keeps its chain.
    #[inline(always)]
    pub fn next_chain_source(&mut self, nonterminals: usize) -> Option<(usize, u128)> {
        let row = self.entries.get_mut(self.open..)?.iter_mut();
        let untried = row.filter(|it| !it.is_chained && usize::from(it.item) <= nonterminals);
        let entry = untried.min_by_key(|entry| (entry.total, Reverse(entry.item)))?;
        entry.is_chained = true;
        Some((entry.item.into(), entry.total))
    }

    /// Gives the open row to `node`, and returns a state with the same costs, if there is one.
    #[inline(always)]
    pub(super) fn close_row<C: Spanned>(
        &mut self,
        tree: &Tree<'_, C, impl Prices<C>>,
        node: usize,
    ) -> Result<Option<usize>, ErrorKind> {
        let start = self.open;
        self.open = self.entries.len();
        let row = self.entries.get_mut(start..).unwrap_or_default();
        let least = row.iter().map(|entry| entry.total).min().unwrap_or(0);
        let base = least.min(CEILING);
        row.iter_mut().for_each(|it| it.total = (it.total - least + base).min(16 * CEILING));
        let state = if tree.job.tables().has_costs() { state_like(tree, row, base) } else { None };
        self.set(node, Priced::Row { start, end: self.open })?;
        Ok(state)
    }
}

/// A state whose costs are those of `row`, less `base`.
#[inline(always)]
fn state_like<C: Spanned>(
    tree: &Tree<'_, C, impl Prices<C>>,
    row: &mut [Entry],
    base: u128,
) -> Option<usize> {
    // An insertion sort: rows are short, and the library's sort would bring panic code into firmware.
    for sorted in 1..row.len() {
        let mut rest = row.get_mut(..=sorted)?;
        while let [.., before, last] = rest
            && before.item > last.item
        {
            core::mem::swap(before, last);
            rest = rest.split_last_mut()?.1;
        }
    }
    let tables = tree.job.tables();
    let dynamic = tree.dynamic().ok()?;
    let mut candidates = 0..dynamic.sorted.len();
    while !candidates.is_empty() {
        let middle = candidates.start + candidates.len() / 2;
        let state = dynamic.sorted.get(middle);
        let vector = dynamic.vector(state).map(|(item, at)| (item, u128::from(tables.cost_at(at))));
        match vector.cmp(row.iter().map(|entry| (entry.item.into(), entry.total - base))) {
            Ordering::Less => candidates.start = middle + 1,
            Ordering::Equal => return Some(state),
            Ordering::Greater => candidates.end = middle,
        }
    }
    None
}
