//! Users' own graphs, read in place.
//!
//! Generated code checks patterns of a fixed shape by itself, through [`Access`]. This module adds
//! what needs memory: `label` runs the automaton for recursive patterns, `excerpt` gives the walker
//! its nodes, and `below` visits all that a root reaches.

pub mod below;
pub mod excerpt;
pub mod index_map;
pub mod label;

use core::borrow::Borrow;

use crate::engine::{Engine, arity_byte};
use crate::input::access::Access;
use crate::input::program::Reads;
use crate::{Error, ErrorKind};

/// Your own IR, which an item with a `#[graph]` parameter reads in place.
///
/// Nodes may be shared, and may form cycles. Only what the patterns need is read.
///
/// ```
/// use std::borrow::Borrow;
/// use rte_runtime::{Graph, rte};
///
/// enum Op { Param, Sub }
/// struct Func(Vec<(Op, [usize; 2])>);
///
/// impl Graph for Func {
///     type Node = usize;
///     type Token = Op;
///
///     fn token(&self, node: usize) -> impl Borrow<Op> {
///         &self.0[node].0
///     }
///
///     fn child(&self, node: usize, index: usize) -> Option<usize> {
///         self.0[node].1.get(index).copied()
///     }
///
///     fn index(&self, node: usize) -> Option<usize> {
///         Some(node)
///     }
/// }
///
/// rte! {
///     alphabet Op { Param/0, Sub/2 }
///     matcher Fold(#[graph] f: &Func) -> i64 { Sub(?x, ?x) => 0 }
/// }
///
/// let f = Func(vec![(Op::Param, [0, 0]), (Op::Param, [0, 0]), (Op::Sub, [0, 0]), (Op::Sub, [0, 1])]);
/// assert_eq!((Fold::at(&f, 2), Fold::at(&f, 3)), (Ok(Some(0)), Ok(None)));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is marked `#[graph]`, but does not implement `rte_runtime::Graph`"
)]
pub trait Graph {
    /// A handle on a node. Captures have this type, and `?x` compares them with its own `==`.
    type Node: Copy;

    /// The alphabet's type.
    type Token;

    /// What the alphabet classifies `node` by: a reference to it, or the value itself.
    fn token(&self, node: Self::Node) -> impl Borrow<Self::Token>;

    /// The child at `index`, counted from 0, or `None` past the last.
    fn child(&self, node: Self::Node, index: usize) -> Option<Self::Node>;

    /// A small number of its own for each node. Give it if nodes are shared: recursive patterns and
    /// `find_below` then read each node once. It is also the position of an [`Error`].
    fn index(&self, _node: Self::Node) -> Option<usize> {
        None
    }
}

/// A [`Graph`] to which a rewriter can add nodes.
#[diagnostic::on_unimplemented(
    message = "a rewriter adds nodes to `{Self}`, which does not implement `rte_runtime::Build`"
)]
pub trait Build: Graph {
    /// Adds a node with these children, or finds an equal one. If your tokens hold their operands,
    /// `children` must replace those.
    fn add(&mut self, token: Self::Token, children: &[Self::Node]) -> Self::Node;
}

impl<G: Graph + ?Sized> Access for G {
    type Node = G::Node;
    type Token = G::Token;
    type Capture = G::Node;

    #[inline]
    fn child(&self, node: G::Node, index: usize, _: usize) -> Option<G::Node> {
        Graph::child(self, node, index)
    }

    #[inline]
    fn count(&self, node: G::Node) -> usize {
        (0..usize::MAX).take_while(|index| Graph::child(self, node, *index).is_some()).count()
    }

    #[inline]
    fn ask<R: Default>(&self, node: G::Node, question: impl FnOnce(&G::Token) -> R) -> R {
        question(self.token(node).borrow())
    }

    #[inline]
    fn capture(&self, node: G::Node) -> Option<G::Node> {
        Some(node)
    }

    fn position(&self, node: G::Node) -> usize {
        self.index(node).unwrap_or(0)
    }
}

/// The children of a `/..` symbol, which are all that the graph gives.
pub const ALL_CHILDREN: usize = usize::MAX;

/// The code of `node`, and how many children the alphabet gives it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn classify<C: Reads<G::Token>, G: Graph + ?Sized>(
    graph: &G,
    node: G::Node,
) -> Result<(usize, usize), Error> {
    let token = graph.token(node);
    let code = C::quick_code(token.borrow());
    let children = match C::ENGINE.arity_byte(code) {
        fixed @ ..arity_byte::COUNTED => usize::from(fixed % arity_byte::FOLDED),
        arity_byte::COUNTED => C::arity(token.borrow()).min(ALL_CHILDREN - 1),
        arity_byte::BARRED => ALL_CHILDREN,
        _ => return Err(ErrorKind::UnknownToken.at(graph.position(node))),
    };
    Ok((code, children))
}

/// The child at `index` of a node that [`classify`] gave `count` children, or `None` past the last.
#[inline]
pub fn next_child<G: Graph + ?Sized>(
    graph: &G,
    node: G::Node,
    index: usize,
    count: usize,
) -> Result<Option<G::Node>, Error> {
    if index >= count {
        return Ok(None);
    }
    match Graph::child(graph, node, index) {
        None if count != ALL_CHILDREN => Err(ErrorKind::MissingOperand.at(graph.position(node))),
        child => Ok(child),
    }
}

/// Counts the visits to nodes that cannot be remembered. Without an index, a cycle is an endless
/// path, and forty shared nodes can be 2⁴⁰ paths.
#[derive(Default)]
pub struct Budget {
    visits: u32,
}

impl Budget {
    const VISITS: u32 = 1 << 24;
    const DEPTH: u64 = 1 << 21;

    /// What is left, and a little more: the visits that one more node of a traversal may cost.
    fn take_for_next_node(&mut self) -> Self {
        Self { visits: core::mem::take(&mut self.visits).saturating_sub(64) }
    }

    /// Pays for one visit, `depth` nodes below the root.
    #[inline]
    pub fn spend(&mut self, depth: usize) -> Result<(), ErrorKind> {
        self.visits += 1;
        let is_spent = self.visits > Self::VISITS || depth as u64 > Self::DEPTH;
        if is_spent { Err(ErrorKind::TooManyNodes) } else { Ok(()) }
    }
}
