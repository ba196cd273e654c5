//! The part of a graph that one recursive pattern has read, numbered for the walker.
//!
//! For `Add(x, x)` with a shared `x`, node 0 is `x` and node 1 is the sum: `edges` is `[0, 0]`, and
//! `ends` is `[0, 2]`. It holds handles and no borrow, so an action may change the graph.

use core::borrow::Borrow;
use core::ops::ControlFlow;

use super::Graph;
use super::label::ReadsGraphs;
use crate::engine::Engine;
use crate::input::program::Compiled;
use crate::memory::storage::{Auto, Blank, List, Storage};
use crate::walk::{Binding, Children, Labelled, Walker};
use crate::{Error, ErrorKind};

pub struct Excerpt<C: Compiled, N, S: Storage> {
    rule: usize,
    position: usize,
    /// Children before parents, so the root is the last.
    nodes: S::List<Option<N>>,
    states: S::List<<C::Engine as Engine>::State>,
    /// The children of all nodes in a row, and where those of each node end.
    edges: S::List<usize>,
    ends: S::List<usize>,
    /// The nodes whose parents have not been added yet.
    waiting: S::List<usize>,
}

impl<C: ReadsGraphs, N: Copy, S: Storage> Excerpt<C, N, S> {
    pub(super) fn new(rule: usize, position: usize) -> Self {
        Self {
            rule,
            position,
            nodes: Blank::BLANK,
            states: Blank::BLANK,
            edges: Blank::BLANK,
            ends: Blank::BLANK,
            waiting: Blank::BLANK,
        }
    }

    /// Adds a node over the last `children` that wait, and returns its number.
    pub(super) fn add(
        &mut self,
        node: N,
        state: <C::Engine as Engine>::State,
        children: usize,
    ) -> Result<usize, ErrorKind> {
        let first = self.waiting.len().saturating_sub(children);
        self.edges.add_all(self.waiting.get(first..).unwrap_or_default())?;
        self.waiting.cut(first);
        self.ends.add(self.edges.len())?;
        self.states.add(state)?;
        self.waiting.add(self.nodes.len())?;
        self.nodes.add(Some(node))?;
        Ok(self.nodes.len() - 1)
    }

    /// Makes a node that was added before a child once more.
    pub(super) fn repeat(&mut self, number: usize) -> Result<(), ErrorKind> {
        self.waiting.add(number)
    }

    /// Offers `rule` each way to bind its captures, until it takes one.
    pub fn fire<T, X: From<Error>>(
        &self,
        mut rule: impl FnMut(&Bindings<'_, N>) -> Result<Option<T>, X>,
    ) -> Result<Option<T>, X> {
        let instructions = C::READING.walk;
        let links = Edges { edges: &self.edges, ends: &self.ends };
        let labelled = Labelled { instructions, engine: C::ENGINE, states: &self.states, links };
        let root = self.nodes.len().wrapping_sub(1);
        let mut outcome = Ok(None);
        let mut walker = Walker::<S>::BLANK;
        let walked =
            walker.each(&labelled, instructions.get(2 * self.rule + 1), root, |bindings| {
                outcome = rule(&Bindings { nodes: &self.nodes, bindings });
                Ok(if matches!(outcome, Ok(None)) {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                })
            });
        walked.map_err(|kind| kind.at(self.position))?;
        outcome
    }
}

#[derive(Clone, Copy)]
struct Edges<'a> {
    edges: &'a [usize],
    ends: &'a [usize],
}

impl Children for Edges<'_> {
    fn children_backwards(self, node: usize) -> impl Iterator<Item = usize> + Clone {
        let end = |node: usize| self.ends.get(node).copied().unwrap_or(0);
        self.edges
            .get(end(node.wrapping_sub(1))..end(node))
            .unwrap_or_default()
            .iter()
            .rev()
            .copied()
    }

    fn nodes_below(self, node: usize) -> usize {
        node
    }
}

/// One way to bind the captures of a rule.
pub struct Bindings<'a, N> {
    nodes: &'a [Option<N>],
    bindings: &'a [Binding],
}

impl<'a, N: Copy> Bindings<'a, N> {
    /// The nodes bound to any of `captures`, each with its capture.
    pub fn nodes(
        &self,
        captures: &'static [usize],
    ) -> impl Iterator<Item = (usize, N)> + Clone + use<'a, N> {
        let nodes = self.nodes;
        let wanted = self.bindings.iter().filter(|binding| captures.contains(&binding.capture));
        wanted.filter_map(move |binding| Some((binding.capture, (*nodes.get(binding.node)?)?)))
    }

    pub fn first(&self, captures: &'static [usize]) -> Option<N> {
        self.nodes(captures).next().map(|(_, node)| node)
    }
}

/// The values of a repeating capture, for an iterator to borrow from.
pub struct Held<T>(<Auto as Storage>::List<Option<T>>);

impl<T> Default for Held<T> {
    #[inline]
    fn default() -> Self {
        Self(Blank::BLANK)
    }
}

impl<T: Clone> Clone for Held<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Held<T> {
    pub fn new(mut values: impl Iterator<Item = T>) -> Result<Self, Error> {
        let mut held = Self::default();
        values.try_for_each(|value| held.0.add(Some(value))).map_err(|kind| kind.at(0))?;
        Ok(held)
    }

    pub(crate) fn get(&self, index: usize) -> Option<&T> {
        self.0.get(index)?.as_ref()
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> + Clone {
        self.0.iter().flatten()
    }
}

/// What `Graph::token` gave, which may be the token itself. So it has to outlive its bindings.
pub struct HeldToken<B, T>(B, core::marker::PhantomData<fn() -> T>);

impl<B: Borrow<T>, T> HeldToken<B, T> {
    #[inline]
    pub fn root(&self) -> &T {
        self.0.borrow()
    }
}

#[inline]
pub fn token<G: Graph + ?Sized>(
    graph: &G,
    node: G::Node,
) -> HeldToken<impl Borrow<G::Token>, G::Token> {
    HeldToken(graph.token(node), core::marker::PhantomData)
}
