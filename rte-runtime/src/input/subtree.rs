//! A part of the input, as guards, actions and matches see it.

use core::fmt;
use core::ops::Range;

use crate::notation::Span;

/// A node of a user's tree, in postfix order.
pub struct TreeToken<'a, T> {
    pub token: &'a T,
    pub children: usize,
}

#[cfg(feature = "alloc")]
impl<T> TreeToken<'_, T> {
    /// In place of its children: there were too many nodes below it to list.
    pub const UNLISTED: usize = usize::MAX;
}

/// Either kind of input. Guards and actions are compiled once for both.
#[doc(hidden)]
pub enum View<'a, T> {
    Tokens(&'a [T]),
    Tree(&'a [TreeToken<'a, T>]),
}

impl<T> Clone for View<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for View<'_, T> {}

#[doc(hidden)]
impl<'a, T> View<'a, T> {
    /// The token at `index`, and its number of children where the tokens alone do not tell.
    #[inline(always)]
    fn get(self, index: usize) -> Option<(&'a T, usize)> {
        match self {
            View::Tokens(tokens) => tokens.get(index).map(|token| (token, 0)),
            View::Tree(nodes) => nodes.get(index).map(|node| (node.token, node.children)),
        }
    }

    #[inline(always)]
    pub fn token(self, index: usize) -> Option<&'a T> {
        Some(self.get(index)?.0)
    }

    #[inline(always)]
    pub fn subtree(self, span: Span) -> Option<Subtree<'a, T>> {
        let (root, _) = self.get(span.root)?;
        Some(Subtree { root, input: self, start: span.start, end: span.end })
    }
}

/// A captured node and everything below it.
///
/// Two subtrees are `==` when they have the same shape and equal tokens, wherever they stand.
///
/// ```
/// rte_runtime::rte! {
///     alphabet u8 { Var/0 = b'a'..=b'z', Add/2 = b'+', Sub/2 = b'-' }
///     matcher Simplify { Zero = Sub(x @ _, y @ _) if x == y; }
/// }
///
/// let found = Simplify::find_iter(b"ab+ab+-").next().unwrap().unwrap();
/// let SimplifyCaptures::Zero { y, .. } = found.captures();
/// assert_eq!((y.range(), y.root()), (3..6, &b'+'));
/// assert!(y.tokens().eq(b"ab+"));
/// ```
pub struct Subtree<'a, T> {
    root: &'a T,
    input: View<'a, T>,
    start: usize,
    end: usize,
}

impl<'a, T> Subtree<'a, T> {
    /// The node's own token.
    #[must_use]
    #[inline]
    pub fn root(&self) -> &'a T {
        self.root
    }

    /// The indices of its tokens in the input, bars included.
    #[must_use]
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// Its tokens, in the order of the input.
    #[inline]
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = &'a T> + Clone + use<'a, T> {
        let input = self.input;
        self.range().filter_map(move |index| Some(input.get(index)?.0))
    }
}

impl<T> Clone for Subtree<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Subtree<'_, T> {}

impl<T: PartialEq> PartialEq for Subtree<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.range().len() == other.range().len()
            && self.range().zip(other.range()).all(|(a, b)| self.input.get(a) == other.input.get(b))
    }
}

impl<T: Eq> Eq for Subtree<'_, T> {}

impl<T: fmt::Debug> fmt::Debug for Subtree<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.tokens()).finish()
    }
}
