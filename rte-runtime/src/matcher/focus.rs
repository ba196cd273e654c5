//! One accepted node of a slice, and all below it, as the code of a candidate sees them.

use crate::engine::Engine;
use crate::input::access::Access;
use crate::input::subtree::{Subtree, View};
use crate::notation::Span;
use crate::notation::forest::Links;
use crate::walk::Binding;

/// The tokens live for `'t`, and the rest only for one call.
pub struct Focus<'a, 't, E: Engine, T> {
    /// The node at which the candidate is tried.
    pub root: usize,
    pub(super) input: View<'t, T>,
    pub(super) links: Links<'a>,
    pub(super) engine: &'a E,
    pub(super) states: &'a [E::State],
    /// What the walker has bound. For a candidate of a fixed shape it is empty.
    pub(super) bindings: &'a [Binding],
}

impl<'a, 't, E: Engine, T> Focus<'a, 't, E, T> {
    /// Whether the subpattern with this number fits `node`.
    #[inline]
    pub fn holds(&self, node: usize, subpattern: usize) -> bool {
        self.states.get(node).is_some_and(|state| self.engine.holds(*state, subpattern))
    }

    /// The nodes that the walker has bound to any of `captures`, each with its capture.
    #[inline]
    pub fn nodes<'c>(
        &self,
        captures: &'c [usize],
    ) -> impl Iterator<Item = (usize, Subtree<'t, T>)> + Clone + use<'a, 'c, 't, E, T> {
        let (input, links) = (self.input, self.links);
        let wanted = self.bindings.iter().filter(|binding| captures.contains(&binding.capture));
        wanted.filter_map(move |binding| {
            Some((binding.capture, input.subtree(links.span(binding.node))?))
        })
    }

    /// All that the walker has bound, as `(capture, node)`. Only the `rte` command needs that.
    pub fn bindings(&self) -> impl Iterator<Item = (usize, usize)> {
        self.bindings.iter().map(|binding| (binding.capture, binding.node))
    }

    pub fn span(&self, node: usize) -> Span {
        self.links.span(node)
    }

    /// The first node that the walker has bound to any of `captures`.
    #[inline]
    pub fn first(&self, captures: &[usize]) -> Option<usize> {
        self.bindings
            .iter()
            .find(|binding| captures.contains(&binding.capture))
            .map(|binding| binding.node)
    }
}

impl<'t, E: Engine, T> Access for Focus<'_, 't, E, T> {
    type Node = usize;
    type Token = T;
    type Capture = Subtree<'t, T>;

    #[inline]
    fn child(&self, node: usize, index: usize, count: usize) -> Option<usize> {
        Some(self.links.child(node, index, count))
    }

    #[inline]
    fn count(&self, node: usize) -> usize {
        self.links.children_backwards(node).count()
    }

    #[inline]
    fn ask<R: Default>(&self, node: usize, question: impl FnOnce(&T) -> R) -> R {
        let token = self.input.token(self.links.span(node).root);
        debug_assert!(token.is_some(), "rte! checked node {node}, which is not in the input");
        token.map(question).unwrap_or_default()
    }

    #[inline]
    fn capture(&self, node: usize) -> Option<Subtree<'t, T>> {
        self.input.subtree(self.links.span(node))
    }

    fn position(&self, node: usize) -> usize {
        self.links.span(node).root
    }
}
