//! Visits all that a root reaches, children before parents and left to right.
//!
//! A node with an index is visited once, so sharing and cycles cost nothing. In a cycle, the node by
//! which it is entered comes last. Time and memory are linear in the nodes.

use core::ops::Deref;

use super::index_map::IndexMap;
use super::{Budget, Graph, classify, next_child};
use crate::Error;
use crate::error::UntilError;
use crate::input::access::Access;
use crate::input::program::Reads;
use crate::memory::storage::{Auto, Blank, List, Storage};

pub struct Below<N, S: Storage> {
    /// It is taken by the first call.
    root: Option<N>,
    /// The open nodes, each with its next child and its number of children.
    path: S::List<Option<(N, usize, usize)>>,
    seen: IndexMap<(), S>,
    budget: Budget,
}

impl<N: Copy, S: Storage> Below<N, S> {
    pub fn new(root: N) -> Self {
        Self { root: Some(root), path: Blank::BLANK, seen: Blank::BLANK, budget: Budget::default() }
    }

    /// The next node, with the arities of `C`.
    #[inline]
    pub fn next<C: Reads<G::Token>, G: Graph<Node = N> + ?Sized>(
        &mut self,
        graph: &G,
    ) -> Result<Option<N>, Error> {
        if let Some(root) = self.root.take() {
            self.enter::<C, G>(graph, root)?;
        }
        while let Some(Some((node, next, count))) = self.path.last_mut() {
            let Some(child) = next_child(graph, *node, *next, *count)? else { break };
            *next += 1;
            self.enter::<C, G>(graph, child)?;
        }
        Ok(self.path.take_last().flatten().map(|(node, ..)| node))
    }

    #[inline]
    fn enter<C: Reads<G::Token>, G: Graph<Node = N> + ?Sized>(
        &mut self,
        graph: &G,
        node: N,
    ) -> Result<(), Error> {
        let is_new = match graph.index(node) {
            Some(index) => self.seen.insert(index, ()).map(|before| before.is_none()),
            None => self.budget.spend(self.path.len()).map(|()| true),
        };
        let here = |kind: crate::ErrorKind| kind.at(graph.position(node));
        if is_new.map_err(here)? {
            let (_, count) = classify::<C, G>(graph, node)?;
            self.path.add(Some((node, 0, count))).map_err(here)?;
        }
        Ok(())
    }
}

/// What `at` gives at each node below `root`. `graph` is a `&G` or a `&mut G`. It ends after an error.
pub fn find_below<C, R, G, T, X>(
    mut graph: R,
    root: G::Node,
    mut at: impl FnMut(&mut R, G::Node) -> Result<Option<T>, X>,
) -> impl core::iter::FusedIterator<Item = Result<T, X>>
where
    C: Reads<G::Token>,
    R: Deref<Target = G>,
    G: Graph + ?Sized,
    X: From<Error>,
{
    let mut below = Below::<_, Auto>::new(root);
    UntilError::new(move || {
        while let Some(node) = below.next::<C, G>(&graph)? {
            if let Some(found) = at(&mut graph, node)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    })
}
