//! Labels a user's graph in place. Each node that has an `index` is read and labelled once.
//!
//! A walk from the root numbers the nodes, children first, and notes their edges. All later passes use
//! those numbers, so the actions may change the graph. For `Sub(x, Neg(x))`:
//!
//! ```text
//! node                 0: x    1: Neg    2: Sub
//! its edges end at     0       1         3            edges: [0, 0, 1]
//! ```
//!
//! Time and memory are linear in the nodes and edges, and nothing recurses.

use core::marker::PhantomData;

use super::calls::{LabelledBy, SelectionOf};
use super::{Fit, Job, Price, Prices, Selection, Selector, Space, Spanned, Subject, Tables};
use crate::graph::index_map::IndexMap;
use crate::graph::{Budget, Graph, classify, next_child};
use crate::input::program::Reads;
use crate::memory::storage::{Blank, List, Storage};
use crate::notation::Span;
use crate::walk::Children;
use crate::{Error, ErrorKind};

/// A node whose children have been listed.
#[derive(Clone, Copy)]
struct Listed<N> {
    handle: Option<N>,
    code: usize,
    position: usize,
    edges_end: usize,
    /// The nodes at and below it, with each counted once for every path to it.
    unshared_size: usize,
}

impl<N> Blank for Listed<N> {
    const BLANK: Self = Self { handle: None, code: 0, position: 0, edges_end: 0, unshared_size: 0 };
}

/// A node whose children are being listed.
#[derive(Clone, Copy)]
struct Open<N> {
    handle: N,
    index: Option<usize>,
    code: usize,
    /// The children listed so far, and how many there are.
    next: usize,
    count: usize,
}

impl<N: Copy> Open<N> {
    #[inline(always)]
    fn new<M: Reads<G::Token>, G: Graph<Node = N> + ?Sized>(
        graph: &G,
        handle: N,
        index: Option<usize>,
    ) -> Result<Self, Error> {
        let (code, count) = classify::<M, G>(graph, handle)?;
        Ok(Self { handle, index, code, next: 0, count })
    }
}

/// The nodes of a graph whose handles are `N`.
pub struct Listing<N, S: Storage> {
    nodes: S::List<Listed<N>>,
    edges: S::List<usize>,
    /// The number of each listed node, by its index.
    numbers: IndexMap<usize, S>,
    /// The ancestors of the node being read, and the children of theirs that are listed.
    path: S::List<Option<Open<N>>>,
    waiting: S::List<usize>,
}

impl<N, S: Storage> Blank for Listing<N, S> {
    const BLANK: Self = Self {
        nodes: Blank::BLANK,
        edges: Blank::BLANK,
        numbers: Blank::BLANK,
        path: Blank::BLANK,
        waiting: Blank::BLANK,
    };
}

/// What a selector on graphs keeps in a workspace.
pub struct GraphSpace<M: Selector, N, S: Storage> {
    pub space: Space<M, S>,
    pub listing: Listing<N, S>,
}

impl<M: Selector, N, S: Storage> Blank for GraphSpace<M, N, S> {
    const BLANK: Self = Self { space: Blank::BLANK, listing: Blank::BLANK };
}

#[derive(Clone, Copy)]
pub struct Edges<'a, N> {
    nodes: &'a [Listed<N>],
    edges: &'a [usize],
}

impl<N: Copy> Edges<'_, N> {
    #[inline(always)]
    fn end(self, node: usize) -> usize {
        self.nodes.get(node).map_or(0, |node| node.edges_end)
    }
}

impl<N: Copy> Children for Edges<'_, N> {
    #[inline(always)]
    fn children_backwards(self, node: usize) -> impl Iterator<Item = usize> + Clone {
        let own = self.edges.get(self.end(node.wrapping_sub(1))..self.end(node));
        own.unwrap_or_default().iter().rev().copied()
    }

    #[inline(always)]
    fn nodes_below(self, node: usize) -> usize {
        node
    }
}

impl<N: Copy> Spanned for Edges<'_, N> {
    #[inline(always)]
    fn span(self, node: usize) -> Span {
        let root = self.nodes.get(node).map_or(0, |node| node.position);
        Span { start: root, end: root.saturating_add(1), root }
    }

    #[inline(always)]
    fn unshared_size(self) -> Option<usize> {
        Some(self.nodes.last().map_or(0, |root| root.unshared_size))
    }
}

impl<N: Copy> Subject<(), Edges<'_, N>> {
    /// The child at `index` of a node that has `count` children.
    #[inline(always)]
    pub fn child(&self, node: usize, index: usize, count: usize) -> usize {
        let edge = self.links.end(node).wrapping_sub(count - index);
        self.links.edges.get(edge).copied().unwrap_or(usize::MAX)
    }

    #[inline(always)]
    pub fn node(&self, node: Option<usize>) -> Option<N> {
        self.links.nodes.get(node?)?.handle
    }
}

/// The selector `M` on a graph, with its guards and costs.
pub struct GraphJob<M, F>(F, PhantomData<fn() -> M>);

#[inline(always)]
pub fn graph_job<M, N, F: Fn(usize, &Fit<'_, Edges<'_, N>>) -> Price>(price: F) -> GraphJob<M, F> {
    GraphJob(price, PhantomData)
}

impl<M: Selector, F> Job for GraphJob<M, F> {
    type Engine = M::Engine;

    #[inline(always)]
    fn engine(&self) -> &M::Engine {
        M::ENGINE
    }

    #[inline(always)]
    fn tables(&self) -> &Tables<'_> {
        M::TABLES
    }
}

impl<'a, M: Selector, N, F> Prices<Edges<'a, N>> for GraphJob<M, F>
where
    F: Fn(usize, &Fit<'_, Edges<'_, N>>) -> Price,
{
    #[inline(always)]
    fn code(&self, links: Edges<'a, N>, node: usize) -> usize {
        links.nodes.get(node).map_or(0, |node| node.code)
    }

    #[inline(always)]
    fn price(&self, production: usize, fit: &Fit<'_, Edges<'a, N>>) -> Price {
        (self.0)(production, fit)
    }
}

impl<N: Copy, S: Storage> Listing<N, S> {
    #[inline(always)]
    fn edges(&self) -> Edges<'_, N> {
        Edges { nodes: &self.nodes, edges: &self.edges }
    }

    fn clear(&mut self) {
        self.nodes.cut(0);
        self.edges.cut(0);
        self.numbers.clear();
        self.path.cut(0);
        self.waiting.cut(0);
    }

    /// Puts `parent` on the path, so that the child with this `index` can be read.
    ///
    /// A walk round a cycle goes the same way each time, so it meets the ancestor at the last depth
    /// that is a power of two (Brent's method). That saves marking every node as it is entered.
    #[inline(always)]
    fn descend(
        &mut self,
        parent: Open<N>,
        index: Option<usize>,
        budget: &mut Budget,
    ) -> Result<(), ErrorKind> {
        self.path.add(Some(parent))?;
        let depth = self.path.len();
        if index.is_none() {
            return budget.spend(depth);
        }
        let landmark = self.path.get((1 << depth.checked_ilog2().unwrap_or(0)) - 1);
        let is_cycle = landmark.is_some_and(|open| open.is_some_and(|open| open.index == index));
        if is_cycle { Err(ErrorKind::Cycle) } else { Ok(()) }
    }

    /// Lists `open`, whose children are the last that wait, and returns its number.
    #[inline(always)]
    fn close(&mut self, open: Open<N>) -> Result<usize, ErrorKind> {
        let first = self.waiting.len().wrapping_sub(open.next);
        let mut unshared_size = 1_usize;
        for &child in self.waiting.get(first..).unwrap_or_default() {
            self.edges.add(child)?;
            let size = self.nodes.get(child).map_or(0, |child| child.unshared_size);
            unshared_size = unshared_size.saturating_add(size);
        }
        self.waiting.cut(first);
        let number = self.nodes.len();
        self.nodes.add(Listed {
            handle: Some(open.handle),
            code: open.code,
            position: open.index.unwrap_or(0),
            edges_end: self.edges.len(),
            unshared_size,
        })?;
        if let Some(index) = open.index {
            self.numbers.insert(index, number)?;
        }
        self.waiting.add(number)?;
        Ok(number)
    }
}

/// Labels all that `root` reaches in `graph`.
#[inline(always)]
pub fn choose_in_graph<'a, M, S, G, F>(
    job: &GraphJob<M, F>,
    selection: &'a mut SelectionOf<M, S>,
    listing: &'a mut Listing<G::Node, S>,
    graph: &G,
    root: G::Node,
) -> Result<LabelledBy<'a, M, Edges<'a, G::Node>, S>, Error>
where
    M: Selector + Reads<G::Token>,
    S: Storage,
    G: Graph + ?Sized,
    F: Fn(usize, &Fit<'_, Edges<'_, G::Node>>) -> Price,
{
    let Selection { states, labeller, pricer, plan, .. } = selection;

    let at = |index: Option<usize>| move |kind: ErrorKind| kind.at(index.unwrap_or(0));
    listing.clear();
    states.cut(0);
    labeller.start();
    let mut budget = Budget::default();
    let mut open = Open::new::<M, G>(graph, root, graph.index(root))?;
    loop {
        if let Some(child) = next_child(graph, open.handle, open.next, open.count)? {
            open.next += 1;
            let index = graph.index(child);
            if let Some(number) = index.and_then(|index| listing.numbers.get(index)) {
                listing.waiting.add(number).map_err(at(index))?;
            } else {
                listing.descend(open, index, &mut budget).map_err(at(index))?;
                open = Open::new::<M, G>(graph, child, index)?;
            }
            continue;
        }
        let node = listing.close(open).map_err(at(open.index))?;
        let links = listing.edges();
        let stepped = labeller.step(M::ENGINE, open.code, states, links.children_backwards(node));
        let state = labeller.settle(job, links, node, stepped.map_err(at(open.index))?);
        states.add(state).map_err(at(open.index))?;
        let Some(parent) = listing.path.take_last().flatten() else { break };
        open = parent;
    }
    labeller.finish(job, states, Listing::edges(listing), pricer, plan)
}
