//! Rewrites a graph by adding nodes to it. No node that it has is ever changed.
//!
//! Going down from the root, each node waits for its children. If one of them was replaced, the node
//! is added again over the new ones. Then the rules get their turn at it. What a node with an index
//! became is remembered, so a shared node is rewritten once and stays shared, and the time is linear
//! in the nodes and the steps.

use core::borrow::Borrow;
use core::marker::PhantomData;

use super::order::{Head, Parts, STEPS_PER_TOKEN, Store, rewrite_node};
use super::report::{Fault, Rewrite, RewriteError};
use super::{Rewriter, checked_code};
use crate::graph::index_map::IndexMap;
use crate::graph::{Budget, Build, Graph, classify, next_child};
use crate::input::access::Access;
use crate::input::program::{Reads, Static};
use crate::memory::storage::{Auto, Blank, List, Storage};
use crate::{Error, ErrorKind};

/// It stops a `child` that never gives `None`.
const MOST_UNREAD_CHILDREN: usize = u16::MAX as usize;

/// The code of the rules. The first that fits the node adds its parts, and gives its index.
pub trait Fire<G: Graph + ?Sized>:
    FnMut(&mut G, G::Node, &mut Parts<G::Token, G::Node, Auto>) -> Result<Option<usize>, Error>
{
}

impl<G: Graph + ?Sized, F> Fire<G> for F where
    F: FnMut(&mut G, G::Node, &mut Parts<G::Token, G::Node, Auto>) -> Result<Option<usize>, Error>
{
}

/// If it `goes_below`, it rewrites all that `root` reaches, and gives what that became. If not, it
/// rewrites `root` alone, and gives `None` if no rule fits it. One function for both makes a missing
/// `Build` one error.
#[inline(always)]
pub fn rewrite<R: Rewriter + Reads<G::Token>, G: Build<Token: Clone> + ?Sized>(
    graph: &mut G,
    root: G::Node,
    goes_below: bool,
    on_rewrite: impl FnMut(Rewrite<G::Node>),
    fire: impl Fire<G>,
) -> Result<Option<G::Node>, RewriteError> {
    let mut run = Run::<R, _, _, _>::new(graph, on_rewrite, fire);
    let rewritten = match goes_below {
        true => run.rewrite_below(root).map(Some),
        false => run.rewrite_node(root, root, &mut { Parts::BLANK }),
    };
    rewritten.map_err(|fault| fault.named(R::PATTERNS))
}

/// A node whose children are being rewritten.
struct Frame<N> {
    node: N,
    /// The children that are done, and how many there are.
    next: usize,
    count: usize,
    has_new_child: bool,
}

#[derive(Clone, Copy)]
enum Mark<N> {
    Open,
    /// With what it became, unless it stayed.
    Done(Option<N>),
}

struct Run<'g, R, G: Build + ?Sized, O, F> {
    graph: &'g mut G,
    on_rewrite: O,
    fire: F,
    finished: Nodes<G::Node>,
    steps_left: u64,
    /// Where the checks of the rules have found a fault.
    faulty: Option<usize>,
    rewriter: PhantomData<R>,
}

impl<'g, R, G, O, F> Run<'g, R, G, O, F>
where
    R: Rewriter + Reads<G::Token>,
    G: Build<Token: Clone> + ?Sized,
    O: FnMut(Rewrite<G::Node>),
    F: Fire<G>,
{
    #[inline]
    fn new(graph: &'g mut G, on_rewrite: O, fire: F) -> Self {
        let steps_left = R::LIMIT.into();
        Self {
            graph,
            on_rewrite,
            fire,
            finished: Nodes::default(),
            steps_left,
            faulty: None,
            rewriter: PhantomData,
        }
    }

    /// `node` is `original`, or its copy over new children.
    #[inline]
    fn rewrite_node(
        &mut self,
        node: G::Node,
        original: G::Node,
        parts: &mut Parts<G::Token, G::Node, Auto>,
    ) -> Result<Option<G::Node>, Fault> {
        let mut steps_left = self.steps_left.saturating_add(STEPS_PER_TOKEN);
        let rewritten =
            rewrite_node(self, parts, node, &mut steps_left).map_err(|(kind, rule)| Fault {
                error: kind.at(self.faulty.unwrap_or(self.graph.position(original))),
                rule,
            })?;
        self.steps_left = steps_left;
        Ok(rewritten.map(|rewritten| rewritten.node))
    }

    fn rewrite_below(&mut self, root: G::Node) -> Result<G::Node, Fault> {
        let mut parts = Parts::BLANK;
        let mut marks = IndexMap::<Mark<G::Node>, Auto>::BLANK;
        let mut budget = Budget::default();
        let mut path = <Auto as Storage>::List::<Option<Frame<G::Node>>>::BLANK;
        let mut entered = Some(root);
        loop {
            let (node, replacement) = if let Some(node) = entered {
                let here = |kind: ErrorKind| kind.at(self.graph.position(node));
                let index = self.graph.index(node);
                match index.and_then(|index| marks.get(index)) {
                    Some(Mark::Done(replacement)) => (node, replacement),
                    Some(Mark::Open) => return Err(here(ErrorKind::Cycle).into()),
                    None => {
                        match index {
                            Some(index) => marks.insert(index, Mark::Open).map(drop),
                            None => budget.spend(path.len()),
                        }
                        .map_err(here)?;
                        let (_, count) = classify::<R, G>(self.graph, node)?;
                        path.add(Some(Frame { node, next: 0, count, has_new_child: false }))
                            .map_err(here)?;
                        entered = next_child(self.graph, node, 0, count)?;
                        continue;
                    }
                }
            } else {
                let Some(frame) = path.take_last().flatten() else { return Ok(root) };
                let replacement = self.close(&frame, &mut parts)?;
                if let Some(index) = self.graph.index(frame.node) {
                    marks.insert(index, Mark::Done(replacement)).map_err(|kind| kind.at(index))?;
                }
                (frame.node, replacement)
            };
            let done = replacement.unwrap_or(node);
            let Some(Some(parent)) = path.last_mut() else { return Ok(done) };
            self.finished.push(done).map_err(|kind| kind.at(self.graph.position(node)))?;
            parent.has_new_child |= replacement.is_some();
            parent.next += 1;
            entered = next_child(self.graph, parent.node, parent.next, parent.count)?;
        }
    }

    /// What the node of `frame`, whose children are done, becomes. `None` if it stays.
    fn close(
        &mut self,
        frame: &Frame<G::Node>,
        parts: &mut Parts<G::Token, G::Node, Auto>,
    ) -> Result<Option<G::Node>, Fault> {
        let mut count = frame.next;
        let mut copy = None;
        if frame.has_new_child {
            let here = |kind: ErrorKind| kind.at(self.graph.position(frame.node));
            // The children past the arity have not been read, and stay as they are.
            while let Some(unread) = Graph::child(self.graph, frame.node, count) {
                if count - frame.next == MOST_UNREAD_CHILDREN {
                    return Err(here(ErrorKind::ExtraTrees).into());
                }
                self.finished.push(unread).map_err(here)?;
                count += 1;
            }
            let token = self.token(frame.node);
            copy = Some(self.graph.add(token, self.finished.last(count)));
        }
        self.finished.drop_last(count);
        Ok(self.rewrite_node(copy.unwrap_or(frame.node), frame.node, parts)?.or(copy))
    }

    fn token(&self, node: G::Node) -> G::Token {
        G::Token::clone(self.graph.token(node).borrow())
    }
}

impl<R, G, O, F> Store<Auto> for Run<'_, R, G, O, F>
where
    R: Rewriter + Reads<G::Token>,
    G: Build<Token: Clone> + ?Sized,
    O: FnMut(Rewrite<G::Node>),
    F: Fire<G>,
{
    type Token = G::Token;
    type Node = G::Node;

    #[inline]
    fn fire(
        &mut self,
        node: G::Node,
        parts: &mut Parts<G::Token, G::Node, Auto>,
    ) -> Result<Option<usize>, ErrorKind> {
        let rule = (self.fire)(self.graph, node, parts).map_err(|error| {
            self.faulty = Some(error.position());
            error.kind()
        })?;
        Ok(rule.inspect(|rule| (self.on_rewrite)(Rewrite::new(*rule, R::PATTERNS, node))))
    }

    #[inline]
    fn push(&mut self, finished: G::Node) -> Result<(), ErrorKind> {
        self.finished.push(finished)
    }

    #[inline]
    fn make(
        &mut self,
        head: Head<G::Token, G::Node>,
        children: usize,
    ) -> Result<G::Node, ErrorKind> {
        let token = match head {
            Head::New(token) => token,
            Head::Reused(node) => self.token(node),
        };
        checked_code(Static::<R, G::Token>::NEW, &token, children)?;
        let node = self.graph.add(token, self.finished.last(children));
        self.finished.drop_last(children);
        Ok(node)
    }
}

/// A stack whose top can be lent as a slice. A node has no blank value to fill an array with, so
/// without `alloc` the first one fills it.
struct Nodes<N> {
    #[cfg(feature = "alloc")]
    slots: alloc::vec::Vec<N>,
    #[cfg(not(feature = "alloc"))]
    slots: Option<[N; crate::memory::storage::INLINE]>,
    len: usize,
}

impl<N> Default for Nodes<N> {
    #[inline]
    fn default() -> Self {
        Self { slots: Default::default(), len: 0 }
    }
}

impl<N: Copy> Nodes<N> {
    #[inline]
    fn push(&mut self, node: N) -> Result<(), ErrorKind> {
        #[cfg(feature = "alloc")]
        if self.len == self.slots.len() {
            self.slots.push(node);
        }
        #[cfg(feature = "alloc")]
        let slots = &mut self.slots;
        #[cfg(not(feature = "alloc"))]
        let slots = self.slots.get_or_insert([node; crate::memory::storage::INLINE]);
        *slots.get_mut(self.len).ok_or(ErrorKind::StackFull)? = node;
        self.len += 1;
        Ok(())
    }

    #[inline]
    fn last(&self, count: usize) -> &[N] {
        let slots = self.slots.as_slice();
        #[cfg(not(feature = "alloc"))]
        let slots = slots.as_flattened();
        slots.get(self.len.saturating_sub(count)..self.len).unwrap_or_default()
    }

    #[inline]
    fn drop_last(&mut self, count: usize) {
        self.len = self.len.saturating_sub(count);
    }
}
