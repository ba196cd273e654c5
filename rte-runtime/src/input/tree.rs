//! Users' own trees as input.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

#[cfg(feature = "alloc")]
use crate::input::subtree::TreeToken;

/// A handle on a node of your own tree: `&'a Expr` for a `Box` tree, or an arena and an index.
///
/// ```
/// use rte_runtime::{Postorder, Tree, rte};
///
/// enum Expr { Zero, Next(Box<Expr>) }
///
/// impl<'a> Tree<'a> for &'a Expr {
///     type Token = Expr;
///
///     fn token(self) -> &'a Expr {
///         self
///     }
///
///     fn child(self, index: usize) -> Option<Self> {
///         match (self, index) {
///             (Expr::Next(inner), 0) => Some(inner),
///             _ => None,
///         }
///     }
/// }
///
/// rte! {
///     alphabet Expr { Zero/0, Next/1 }
///     matcher Odd = Next(Next('n))*'n .'n Next(Zero);
/// }
///
/// let one = Expr::Next(Box::new(Expr::Zero));
/// assert_eq!(Odd::is_match_tree(&Postorder::new(&one)), Ok(true));
/// ```
pub trait Tree<'a>: Copy {
    /// The alphabet's type.
    type Token: 'a;

    /// What the alphabet classifies this node by.
    fn token(self) -> &'a Self::Token;

    /// The child at `index`, counted from 0, or `None` past the last.
    fn child(self, index: usize) -> Option<Self>;
}

/// The nodes of a [`Tree`], children first: what the calls that end in `_tree` read.
///
/// It is built without recursion, and serves any number of calls. The position of an
/// [`Error`](crate::Error) and the range of a [`Subtree`](crate::Subtree) are indices into
/// [`nodes`](Self::nodes). [`Tree`] has an example.
///
/// A shared node is listed once for each path to it, and a cycle has no end. So the listing stops at
/// 2²⁵ nodes, and every call on it then gives [`TooManyNodes`](crate::ErrorKind::TooManyNodes). Use a
/// [`Graph`](crate::Graph) for such input, or [`with_limit`](Self::with_limit) for a larger tree.
#[cfg(feature = "alloc")]
pub struct Postorder<'a, N: Tree<'a>> {
    nodes: Vec<N>,
    tokens: Vec<TreeToken<'a, N::Token>>,
    /// The open ancestors while loading, each with the number of children visited.
    path: Vec<(N, usize)>,
    limit: usize,
}

#[cfg(feature = "alloc")]
impl<'a, N: Tree<'a>> Postorder<'a, N> {
    /// Lists `root` and everything below it.
    #[must_use]
    pub fn new(root: N) -> Self {
        Self::with_limit(root, usize::try_from(1_u32 << 25).unwrap_or(usize::MAX))
    }

    /// As [`new`](Self::new), for up to `limit` nodes here and in each later [`load`](Self::load).
    #[must_use]
    pub fn with_limit(root: N, limit: usize) -> Self {
        let mut listed = Self { nodes: Vec::new(), tokens: Vec::new(), path: Vec::new(), limit };
        listed.load(root);
        listed
    }

    /// Lists another tree instead, in the same memory.
    pub fn load(&mut self, root: N) {
        self.nodes.clear();
        self.tokens.clear();
        self.path.clear();
        let (mut node, mut visited) = (root, 0);
        for _ in 0..self.limit {
            loop {
                if let Some(child) = node.child(visited) {
                    self.path.push((node, visited + 1));
                    (node, visited) = (child, 0);
                    break;
                }
                self.nodes.push(node);
                self.tokens.push(TreeToken { token: node.token(), children: visited });
                let Some(parent) = self.path.pop() else { return };
                (node, visited) = parent;
            }
        }
        self.give_up(root);
    }

    /// Leaves one node that no call accepts.
    #[cold]
    fn give_up(&mut self, root: N) {
        self.path = Vec::new();
        self.nodes = alloc::vec![root];
        self.tokens =
            alloc::vec![TreeToken { token: root.token(), children: TreeToken::<()>::UNLISTED }];
    }

    /// The nodes; the root is the last.
    #[must_use]
    pub fn nodes(&self) -> &[N] {
        &self.nodes
    }

    pub(crate) fn tokens(&self) -> &[TreeToken<'a, N::Token>] {
        &self.tokens
    }
}

#[cfg(feature = "alloc")]
impl<'a, N: Tree<'a> + core::fmt::Debug> core::fmt::Debug for Postorder<'a, N> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_list().entries(&self.nodes).finish()
    }
}
