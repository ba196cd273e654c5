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
//! child is found from the next in constant time.
//!
//! On a long input, touching a new `usize` for each token takes longer than all the matching does. So
//! for postfix, where memory can grow, a search keeps one byte, the number of the node's *descendants*:
//! 0, 0, 1 and 3 above. Only the few nodes with [`MANY`] of them get their first node written down.

use crate::ErrorKind;
use crate::memory::storage::{Blank, List, Storage};
use crate::notation::{Node, Span};

/// In place of a number of descendants: this many or more.
pub const MANY: u8 = u8::MAX;

/// The links of the nodes read so far. `P` is the storage of the spans. Postfix needs none, as there a
/// node's number is its token's index.
pub struct Forest<S: Storage, P: Storage> {
    descendants: <S::IfGrows as Storage>::List<u8>,
    /// The first node of each subtree. If `descendants` is in use, only the nodes with `MANY` have a
    /// valid entry here.
    pub(crate) first_nodes: S::List<usize>,
    spans: P::List<Span>,
}

impl<S: Storage, P: Storage> Blank for Forest<S, P> {
    const BLANK: Self =
        Self { descendants: Blank::BLANK, first_nodes: Blank::BLANK, spans: Blank::BLANK };
}

impl<S: Storage, P: Storage> Forest<S, P> {
    #[inline]
    pub fn clear(&mut self) {
        if self.descendants.is_empty() {
            self.first_nodes.cut(0);
        }
        self.descendants.cut(0);
        self.spans.cut(0);
    }

    /// Adds a node of any notation, with its span.
    #[inline(always)]
    pub fn add<State>(&mut self, node: &Node<State>) -> Result<(), ErrorKind> {
        let first = self.links().first_above(self.len(), node.children);
        self.first_nodes.add(first)?;
        self.spans.add(node.span)
    }

    /// The number of nodes that [`add`](Self::add) has added.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.first_nodes.len()
    }

    /// Adds the next node of a postfix input. Its subtree starts at `first`, and `tokens` is the length
    /// of the whole input.
    #[inline(always)]
    pub fn add_postfix(&mut self, first: usize, tokens: usize) -> Result<(), ErrorKind> {
        if !S::GROWS {
            return self.first_nodes.add(first);
        }
        let count = self.note_start(self.descendants.len(), first, tokens);
        self.descendants.add(count)
    }

    /// Adds postfix nodes by their descendants. Those with [`MANY`] have had their starts noted.
    #[allow(dead_code, reason = "not every target has the kernels that call it")]
    #[inline(always)]
    pub fn add_counted(&mut self, descendants: &[u8], tokens: usize) -> Result<(), ErrorKind> {
        self.descendants.expect(tokens);
        self.descendants.add_all(descendants)
    }

    /// The descendants of a postfix `node` whose subtree starts at `first`. With [`MANY`], that start
    /// is written down.
    #[inline(always)]
    pub fn note_start(&mut self, node: usize, first: usize, tokens: usize) -> u8 {
        let count = node.wrapping_sub(first).min(MANY.into()) as u8;
        if count == MANY {
            self.write_down(node, first, tokens);
        }
        count
    }

    #[inline]
    fn write_down(&mut self, node: usize, first: usize, tokens: usize) {
        if self.first_nodes.len() < tokens {
            let _ = self.first_nodes.reset(tokens);
        }
        self.first_nodes.get_mut(node).into_iter().for_each(|slot| *slot = first);
    }

    #[inline(always)]
    pub fn links(&self) -> Links<'_> {
        Links { descendants: &self.descendants, first_nodes: &self.first_nodes, spans: &self.spans }
    }
}

/// The way from each node to its children and its tokens.
#[derive(Clone, Copy, Default)]
pub struct Links<'a> {
    descendants: &'a [u8],
    first_nodes: &'a [usize],
    spans: &'a [Span],
}

impl<'a> Links<'a> {
    /// The links of a postfix input, given the first node of each subtree.
    #[inline(always)]
    pub fn postfix(first_nodes: &'a [usize]) -> Self {
        Self { first_nodes, ..Self::default() }
    }

    /// The links of a postfix input in which no node has [`MANY`] descendants.
    #[inline(always)]
    pub fn short(descendants: &'a [u8]) -> Self {
        Self { descendants, ..Self::default() }
    }

    /// The first node of the subtree at `node`.
    #[inline(always)]
    pub fn first(self, node: usize) -> usize {
        match self.descendants.get(node) {
            Some(&count) if count < MANY => node.wrapping_sub(count.into()),
            _ => self.first_nodes.get(node).copied().unwrap_or(node),
        }
    }

    /// As [`first`](Self::first) for a `node` that is not linked yet, and has this many `children`.
    #[inline(always)]
    pub fn first_above(self, node: usize, children: usize) -> usize {
        (0..children).fold(node, |next, _| self.first(next.wrapping_sub(1)))
    }

    #[inline(always)]
    pub fn span(self, node: usize) -> Span {
        let postfix = || Span { start: self.first(node), end: node + 1, root: node };
        self.spans.get(node).copied().unwrap_or_else(postfix)
    }

    /// The child at `index` of a node that has `count`. The last child is the node before its parent,
    /// and each other ends where the next one starts.
    #[inline(always)]
    pub fn child(self, node: usize, index: usize, count: usize) -> usize {
        let mut child = node.wrapping_sub(1);
        for _ in index + 1..count {
            child = self.first(child).wrapping_sub(1);
        }
        child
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
