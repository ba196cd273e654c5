//! What it costs to derive each item at a node, where that is needed at run time.
//!
//! A node that was priced at run time has a *row* of its own. At any other, the state says what
//! each item costs above the cheapest, and that *base* is added up only when someone asks. Sums are
//! 128 bits wide, so they cannot overflow.

use core::cmp::{Ordering, Reverse};

use super::tiles::{DynamicTiles, Tiles, kind};
use crate::ErrorKind;
use crate::engine::Engine;
use crate::memory::storage::{Blank, List, Storage};
use crate::notation::forest::Shape;

/// The labelled tree.
pub struct Nodes<'a, E: Engine> {
    pub engine: &'a E,
    pub states: &'a [E::State],
    pub shape: Shape<'a>,
}

impl<E: Engine> Nodes<'_, E> {
    #[inline(always)]
    pub fn state(&self, node: usize) -> usize {
        self.states.get(node).map_or(0, |state| self.engine.index(*state))
    }
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub cost: u128,
    pub item: u16,
    pub production: u16,
    /// The chains from it have yet to be tried at this cost.
    is_fresh: bool,
}

impl Blank for Entry {
    const BLANK: Self = Self { cost: 0, item: 0, production: 0, is_fresh: false };
}

#[derive(Clone, Copy)]
pub enum Priced {
    Base(u128),
    /// A range of the entries. `has_state` if the node's state has the same costs but for a base.
    Row {
        start: usize,
        end: usize,
        has_state: bool,
    },
}

impl Blank for Priced {
    const BLANK: Self = Self::Base(0);
}

pub struct Costs<S: Storage> {
    /// For each node up to the one being revised, its place in `priced`, counted from 1.
    marks: S::List<usize>,
    priced: S::List<Priced>,
    entries: S::List<Entry>,
    /// Where the row of the node being revised starts.
    open: usize,
    unpriced: S::List<usize>,
}

impl<S: Storage> Blank for Costs<S> {
    const BLANK: Self = Self {
        marks: Blank::BLANK,
        priced: Blank::BLANK,
        entries: Blank::BLANK,
        open: 0,
        unpriced: Blank::BLANK,
    };
}

impl<S: Storage> Costs<S> {
    pub fn clear(&mut self) {
        self.marks.cut(0);
        self.priced.cut(0);
        self.entries.cut(0);
        self.open = 0;
    }

    #[inline(always)]
    pub fn priced(&self, node: usize) -> Option<Priced> {
        self.priced.get(self.marks.get(node)?.wrapping_sub(1)).copied()
    }

    #[inline(always)]
    pub fn row(&self, node: usize) -> Option<&[Entry]> {
        match self.priced(node)? {
            Priced::Row { start, end, .. } => self.entries.get(start..end),
            Priced::Base(_) => None,
        }
    }

    fn mark(&mut self, node: usize, priced: Priced) -> Result<(), ErrorKind> {
        self.marks.pad((node + 1).saturating_sub(self.marks.len()))?;
        self.priced.add(priced)?;
        *self.marks.get_mut(node).ok_or(ErrorKind::StackFull)? = self.priced.len();
        Ok(())
    }

    /// What `item` costs at `node`, counting a base that is not known yet as 0.
    #[inline(always)]
    pub fn known<E: Engine>(
        &self,
        (tiles, dynamic): (&Tiles<'_>, &DynamicTiles<'_>),
        nodes: &Nodes<'_, E>,
        node: usize,
        item: usize,
    ) -> Option<u128> {
        let base = match self.priced(node) {
            Some(Priced::Row { start, end, .. }) => {
                return find(self.entries.get(start..end)?, item).map(|entry| entry.cost);
            }
            Some(Priced::Base(base)) => base,
            None => 0,
        };
        let (_, above) = dynamic.vector(nodes.state(node)).find(|(other, _)| *other == item)?;
        Some(base + u128::from(tiles.cost_at(above)))
    }

    /// Makes the bases of all nodes below `root` known. No node is visited twice in a selection.
    #[inline(always)]
    pub fn price_below<E: Engine>(
        &mut self,
        (tiles, dynamic): (&Tiles<'_>, &DynamicTiles<'_>),
        nodes: &Nodes<'_, E>,
        root: usize,
    ) -> Result<(), ErrorKind> {
        let (first, mut next) = (nodes.shape.first(root), root);
        self.unpriced.cut(0);
        while next > first {
            next -= 1;
            match self.priced(next) {
                Some(_) => next = nodes.shape.first(next).min(next),
                None => self.unpriced.add(next)?,
            }
        }
        while let Some(node) = self.unpriced.take_last() {
            let anchor = dynamic.anchor(nodes.state(node));
            let base = self.total((tiles, dynamic), nodes, node, anchor);
            self.mark(node, Priced::Base(base.unwrap_or(0)))?;
        }
        Ok(())
    }

    /// What it costs to apply `production`, which is neither walked nor a chain, at `node`.
    #[inline(always)]
    pub fn total<E: Engine>(
        &self,
        (tiles, dynamic): (&Tiles<'_>, &DynamicTiles<'_>),
        nodes: &Nodes<'_, E>,
        node: usize,
        production: usize,
    ) -> Option<u128> {
        let mut total = u128::from(tiles.cost(production));
        for (item, child) in
            dynamic.parts(production).rev().zip(nodes.shape.children_backwards(node))
        {
            total += self.known((tiles, dynamic), nodes, child, item)?;
        }
        Some(total)
    }

    /// The row of the node being revised.
    #[inline(always)]
    pub fn open_row(&self) -> &[Entry] {
        self.entries.get(self.open..).unwrap_or_default()
    }

    /// Takes `production` for its item if it is cheaper, or as cheap and earlier.
    #[inline(always)]
    pub fn offer(
        &mut self,
        (tiles, dynamic): (&Tiles<'_>, &DynamicTiles<'_>),
        production: usize,
        cost: u128,
    ) -> Result<(), ErrorKind> {
        let item = dynamic.item(production);
        let new = Entry { cost, item: item as u16, production: production as u16, is_fresh: true };
        let row = self.open_row();
        let Some((at, old)) = row.iter().enumerate().find(|(_, old)| old.item == new.item) else {
            return self.entries.add(new);
        };
        let source = |production: usize| {
            dynamic
                .parts(production)
                .next()
                .filter(|_| tiles.kind(production) & kind::ADVANCES == 0)
        };
        // A tie between chains that cost nothing must not close a cycle.
        let leads_back = || {
            let next = |item: &usize| source(find(row, *item)?.production.into());
            core::iter::successors(source(production), next).take(row.len()).any(|via| via == item)
        };
        if (cost < old.cost
            || (cost == old.cost && new.production < old.production && !leads_back()))
            && let Some(old) = self.entries.get_mut(self.open + at)
        {
            *old = new;
        }
        Ok(())
    }

    /// The cheapest nonterminal of the open row whose chains have yet to be tried, and its cost.
    /// The last of equals goes first, so that in a cycle the earlier nonterminal keeps its chain.
    #[inline(always)]
    pub fn take_fresh(&mut self, nonterminals: usize) -> Option<(usize, u128)> {
        let row = self.entries.get_mut(self.open..)?.iter_mut();
        let fresh = row.filter(|entry| entry.is_fresh && usize::from(entry.item) <= nonterminals);
        let entry = fresh.min_by_key(|entry| (entry.cost, Reverse(entry.item)))?;
        entry.is_fresh = false;
        Some((entry.item.into(), entry.cost))
    }

    /// Gives the open row to `node`, and returns a state with the same costs, if there is one.
    #[inline(always)]
    pub fn close_row(
        &mut self,
        (tiles, dynamic): (&Tiles<'_>, &DynamicTiles<'_>),
        node: usize,
    ) -> Result<Option<usize>, ErrorKind> {
        let (start, end) = (self.open, self.entries.len());
        let row = self.entries.get_mut(start..).unwrap_or_default();
        let state = if tiles.states.is_empty() { None } else { state_like(tiles, dynamic, row) };
        self.open = end;
        self.mark(node, Priced::Row { start, end, has_state: state.is_some() })?;
        Ok(state)
    }
}

#[inline(always)]
pub fn find(row: &[Entry], item: usize) -> Option<&Entry> {
    row.iter().find(|entry| usize::from(entry.item) == item)
}

#[inline(always)]
fn state_like(tiles: &Tiles<'_>, dynamic: &DynamicTiles<'_>, row: &mut [Entry]) -> Option<usize> {
    // Rows are short, and the library's sort would link a panic.
    for sorted in 1..row.len() {
        let mut rest = row.get_mut(..=sorted)?;
        while let [.., before, last] = rest
            && before.item > last.item
        {
            core::mem::swap(before, last);
            rest = rest.split_last_mut()?.1;
        }
    }
    let base = row.iter().map(|entry| entry.cost).min().unwrap_or(0);
    let (mut low, mut high) = (0, dynamic.sorted.get(0));
    while low < high {
        let middle = low + (high - low) / 2;
        let state = dynamic.sorted.get(1 + middle);
        let vector = dynamic.vector(state).map(|(item, at)| (item, u128::from(tiles.cost_at(at))));
        match vector.cmp(row.iter().map(|entry| (entry.item.into(), entry.cost - base))) {
            Ordering::Less => low = middle + 1,
            Ordering::Equal => return Some(state),
            Ordering::Greater => high = middle,
        }
    }
    None
}
