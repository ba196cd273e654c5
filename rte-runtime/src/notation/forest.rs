//! Where each subtree starts, for passes that go from a node down to its children.
//!
//! Nodes are numbered in the order in which they complete, so a subtree is a run of numbers that
//! ends at its root. One number for each node, the first of its run, then gives the whole tree:
//!
//! | `f(a, g(b))` | `a` | `b` | `g` | `f` |
//! |---|---|---|---|---|
//! | node | 0 | 1 | 2 | 3 |
//! | first node of its subtree | 0 | 1 | 1 | 0 |
//!
//! The last child of node 3 is node 2. That one starts at 1, so the child before it is node 0. Each
//! child is found in constant time.

use crate::ErrorKind;
use crate::input::subtree::Span;
use crate::memory::storage::{Blank, List, Storage};
use crate::notation::reader::Node;

/// `P` holds the spans, and is empty for postfix, where a node's number is its token's index.
pub struct Forest<S: Storage, P: Storage> {
    pub(crate) firsts: S::List<usize>,
    spans: P::List<Span>,
}

impl<S: Storage, P: Storage> Blank for Forest<S, P> {
    const BLANK: Self = Self { firsts: Blank::BLANK, spans: Blank::BLANK };
}

impl<S: Storage, P: Storage> Forest<S, P> {
    #[inline]
    pub fn clear(&mut self) {
        self.firsts.cut(0);
        self.spans.cut(0);
    }

    #[inline(always)]
    pub fn add<State>(&mut self, node: &Node<State>, is_postfix: bool) -> Result<(), ErrorKind> {
        if is_postfix {
            return self.firsts.add(node.span.start);
        }
        let shape = self.shape();
        let first =
            (0..node.children).fold(self.firsts.len(), |next, _| shape.first(next.wrapping_sub(1)));
        self.firsts.add(first)?;
        self.spans.add(node.span)
    }

    /// Adds postfix nodes by their first tokens. The input has `tokens` in all.
    #[inline(always)]
    pub fn add_postfix(&mut self, starts: &[usize], tokens: usize) -> Result<(), ErrorKind> {
        self.firsts.expect(tokens);
        self.firsts.add_all(starts)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.firsts.len()
    }

    #[inline(always)]
    pub fn shape(&self) -> Shape<'_> {
        Shape { firsts: &self.firsts, spans: &self.spans }
    }
}

#[derive(Clone, Copy)]
pub struct Shape<'a> {
    firsts: &'a [usize],
    spans: &'a [Span],
}

impl<'a> Shape<'a> {
    /// The shape of a postfix input, given the first node of each subtree.
    #[inline(always)]
    pub fn postfix(firsts: &'a [usize]) -> Self {
        Self { firsts, spans: &[] }
    }

    /// The first node of the subtree at `node`.
    #[inline(always)]
    pub fn first(self, node: usize) -> usize {
        self.firsts.get(node).copied().unwrap_or(node)
    }

    #[inline(always)]
    pub fn span(self, node: usize) -> Span {
        let postfix = || Span { start: self.first(node), end: node + 1, root: node };
        self.spans.get(node).copied().unwrap_or_else(postfix)
    }

    /// The children of `node`, from the last to the first.
    #[inline(always)]
    pub fn children_backwards(self, node: usize) -> impl Iterator<Item = usize> + Clone {
        let (first, mut next) = (self.first(node), node);
        core::iter::from_fn(move || {
            let child = next.checked_sub(1).filter(|child| *child >= first)?;
            next = self.first(child).min(child);
            Some(child)
        })
    }
}
