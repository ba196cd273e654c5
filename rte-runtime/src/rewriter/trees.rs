//! The trees of a slice while they are being rewritten.
//!
//! The input is never moved. Its nodes are numbered children first, so a subtree is a run of
//! numbers. A subtree that is rewritten gets an *edit*, which names the node that stands in its
//! place. Nodes that rules build are numbered after the input's tokens, and list their children.
//!
//! After `Add(?x, Zero) => ?x` and `Twice(?x) => Add(?x, ?x)` have run on `a Zero Add Twice Neg`:
//!
//! | node | token | `first` | `edits` before it | |
//! |---|---|---|---|---|
//! | 0 | `a` | 0 | 0 | |
//! | 1 | `Zero` | 1 | 0 | |
//! | 2 | `Add` | 0 | 0 | edit 0 puts node 0 in its place |
//! | 3 | `Twice` | 0 | 1 | edit 1 puts node 5 in its place |
//! | 4 | `Neg` | 0 | 2 | its last child is at 3, so it is node 5 |
//! | 5 | a new `Add` | | | its children are 0 and 0 |
//!
//! Keeping a subtree costs the same whatever its size, and so does asking for that size.

use core::ops::Range;

use super::term::Term;
use crate::memory::storage::Blank;
use crate::notation::Span;

/// Numbers, sizes and counts are below 2³², so that the lists stay small.
pub type Index = u32;

#[derive(Clone, Copy)]
pub struct InputNode {
    /// The first node of its subtree, as it was read.
    pub first: Index,
    /// The number of edits that were made before it was read. The next one may be its own.
    pub edits: Index,
}

#[derive(Clone, Copy)]
pub struct Edit {
    /// A node of the input.
    pub replaced: Index,
    pub replacement: Index,
    /// The tokens that this edit and all earlier ones have added. It wraps where they removed some.
    pub growth: Index,
}

#[derive(Clone, Copy)]
pub struct BuiltNode {
    /// See [`Trees::token_at`].
    pub token: Index,
    pub bar: Option<Index>,
    /// A range of [`Trees::children`].
    pub first_child: Index,
    pub child_count: Index,
    /// The tokens of its subtree.
    pub size: Index,
}

impl Blank for InputNode {
    const BLANK: Self = Self { first: 0, edits: 0 };
}

impl Blank for Edit {
    const BLANK: Self = Self { replaced: 0, replacement: 0, growth: 0 };
}

impl Blank for BuiltNode {
    const BLANK: Self = Self { token: 0, bar: None, first_child: 0, child_count: 0, size: 0 };
}

/// A view of all the nodes so far.
pub struct Trees<'a, T> {
    pub(super) input: &'a [T],
    pub(super) nodes: &'a [InputNode],
    /// The tokens of each input node. It is empty in postfix, where a node's number is its token's.
    pub(super) spans: &'a [Span],
    pub(super) edits: &'a [Edit],
    pub(super) built: &'a [BuiltNode],
    pub(super) children: &'a [Index],
    pub(super) new_tokens: &'a [Option<T>],
}

impl<'a, T> Trees<'a, T> {
    /// `None` for a node of the input.
    #[inline(always)]
    pub(super) fn built_node(&self, node: Index) -> Option<&'a BuiltNode> {
        self.built.get((node as usize).wrapping_sub(self.input.len()))
    }

    #[inline(always)]
    pub(super) fn input_node(&self, node: Index) -> InputNode {
        self.nodes.get(node as usize).copied().unwrap_or(InputNode::BLANK)
    }

    /// Where a node of the input was read from.
    #[inline(always)]
    pub(super) fn span(&self, node: Index) -> Span {
        let (start, root) = (self.input_node(node).first as usize, node as usize);
        self.spans.get(root).copied().unwrap_or(Span { start, end: root + 1, root })
    }

    /// The input's tokens are numbered first, and then the new ones.
    #[inline(always)]
    pub(super) fn token_at(&self, index: usize) -> Option<&'a T> {
        self.input.get(index).or_else(|| self.new_tokens.get(index - self.input.len())?.as_ref())
    }

    #[inline(always)]
    pub(super) fn token_index(&self, node: Index) -> usize {
        match self.built_node(node) {
            Some(built) => built.token as usize,
            None => self.spans.get(node as usize).map_or(node as usize, |span| span.root),
        }
    }

    #[inline(always)]
    pub fn token(&self, node: Index) -> Option<&'a T> {
        self.token_at(self.token_index(node))
    }

    /// The bar of a `/..` node. It is at the other end of the node's tokens than its own.
    pub(super) fn bar_index(&self, node: Index) -> Option<Index> {
        if let Some(built) = self.built_node(node) {
            return built.bar;
        }
        let Span { start, end, root } = *self.spans.get(node as usize)?;
        Some(if root == start { end.wrapping_sub(1) } else { start } as Index)
    }

    #[inline(always)]
    pub fn term(&'a self, node: Index) -> Option<Term<'a, T>> {
        Some(Term { trees: self, node, root: self.token(node)? })
    }

    /// The edits that lie strictly inside a node of the input.
    #[inline(always)]
    pub(super) fn edits_inside(&self, node: Index) -> Range<usize> {
        let InputNode { first, edits } = self.input_node(node);
        self.input_node(first).edits as usize..edits as usize
    }

    /// The tokens that the first `edits` edits have added.
    #[inline(always)]
    pub(super) fn growth(&self, edits: usize) -> Index {
        self.edits.get(edits.wrapping_sub(1)).map_or(0, |edit| edit.growth)
    }

    /// The tokens of the subtree at `node`, bars included.
    #[inline]
    pub fn size(&self, node: Index) -> Index {
        if let Some(built) = self.built_node(node) {
            return built.size;
        }
        let (span, edits) = (self.span(node), self.edits_inside(node));
        let growth = self.growth(edits.end).wrapping_sub(self.growth(edits.start));
        (span.end.wrapping_sub(span.start) as Index).wrapping_add(growth)
    }

    /// The node that stands where the input had `node`.
    #[inline(always)]
    fn current(&self, node: Index) -> Index {
        match self.edits.get(self.input_node(node).edits as usize) {
            Some(edit) if edit.replaced == node => edit.replacement,
            _ => node,
        }
    }

    #[inline(always)]
    pub(super) fn listed_children(&self, built: &BuiltNode) -> &'a [Index] {
        let from_first = self.children.get(built.first_child as usize..).unwrap_or_default();
        from_first.get(..built.child_count as usize).unwrap_or_default()
    }

    #[inline]
    pub fn child_count(&self, node: Index) -> usize {
        let listed = self.built_node(node).map(|built| built.child_count as usize);
        listed.unwrap_or_else(|| self.children_backwards(node).count())
    }

    /// The child at `index`, of a node that has `count`.
    #[inline(always)]
    pub fn child(&self, node: Index, index: usize, count: usize) -> Index {
        if let Some(built) = self.built_node(node) {
            return self.children.get(built.first_child as usize + index).copied().unwrap_or(node);
        }
        let before = |child: Index, _| self.input_node(child).first.wrapping_sub(1);
        self.current((index + 1..count).fold(node.wrapping_sub(1), before))
    }

    /// The children of `node`, from the last to the first.
    #[inline]
    pub fn children_backwards(&self, node: Index) -> impl Iterator<Item = Index> + Clone {
        let built = self.built_node(node).map(|built| self.listed_children(built));
        let mut listed = built.unwrap_or_default().iter();
        let first = if built.is_some() { node } else { self.input_node(node).first };
        let mut next = node;
        core::iter::from_fn(move || {
            if next <= first {
                return listed.next_back().copied();
            }
            let child = next - 1;
            next = self.input_node(child).first;
            Some(self.current(child))
        })
    }
}

impl<T: PartialEq> Trees<'_, T> {
    /// Whether two subtrees have the same shape and equal tokens.
    ///
    /// It calls itself only for a child of at most half the size, so at most 32 deep.
    pub(super) fn are_equal(&self, mut first: Index, mut second: Index) -> bool {
        while first != second {
            let size = self.size(first);
            if self.token(first) != self.token(second) || size != self.size(second) {
                return false;
            }
            let mut largest = None;
            for (this, that) in self.children_backwards(first).zip(self.children_backwards(second))
            {
                if self.size(this) > size / 2 {
                    largest = Some((this, that));
                } else if !self.are_equal(this, that) {
                    return false;
                }
            }
            let Some(pair) = largest else { break };
            (first, second) = pair;
        }
        true
    }
}
