//! A captured node, as the guards and the Rust expressions of a rewriter of slices see it.

use core::fmt;

use super::trees::{Index, Trees};

/// A node that a rewriter's rule has captured in a slice, with all that is below it.
///
/// Unlike a [`Subtree`](crate::Subtree) it is not a run of the input, because its parts may have
/// been rewritten. Two terms are `==` when they have the same shape and equal tokens.
///
/// ```
/// rte_runtime::rte! {
///     alphabet u8 { Var/0 = b'a'..=b'z', Add/2 = b'+' }
///
///     /// Puts the larger operand first, so that a stack machine needs fewer entries.
///     rewriter Balance { Add(?x, ?y) if x.size() < y.size() => Add(?y, ?x) }
/// }
///
/// assert_eq!(Balance::rewrite(b"abc++").unwrap(), b"bc+a+");
/// ```
pub struct Term<'a, T> {
    pub(super) trees: &'a Trees<'a, T>,
    pub(super) node: Index,
    pub(super) root: &'a T,
}

impl<'a, T> Term<'a, T> {
    /// The node's own token.
    #[must_use]
    #[inline]
    pub fn root(&self) -> &'a T {
        self.root
    }

    /// The number of its tokens, bars included. It takes constant time.
    #[must_use]
    #[inline]
    pub fn size(&self) -> usize {
        self.trees.size(self.node) as usize
    }

    /// The child at `index`. It takes time in proportion to the node's number of children.
    #[must_use]
    pub fn child(&self, index: usize) -> Option<Self> {
        let count = self.trees.child_count(self.node);
        self.trees.term((index < count).then(|| self.trees.child(self.node, index, count))?)
    }
}

/// What a rule's parts know a captured node by.
#[inline(always)]
pub fn number<T>(term: Term<'_, T>) -> Index {
    term.node
}

impl<T> Clone for Term<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Term<'_, T> {}

impl<T: PartialEq> PartialEq for Term<'_, T> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.trees.are_equal(self.node, other.node)
    }
}

impl<T: Eq> Eq for Term<'_, T> {}

impl<T: fmt::Debug> fmt::Debug for Term<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Term").field("root", self.root).field("size", &self.size()).finish()
    }
}
