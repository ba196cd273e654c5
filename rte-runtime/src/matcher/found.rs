//! A match and its captures.

use core::fmt;
use core::marker::PhantomData;
use core::ops::Range;

use super::Matcher;
use super::repeated::{Cursor, Kept, Repeats};
use crate::Error;
use crate::graph::excerpt::{Bindings, Held};
use crate::input::Input;
use crate::memory::switch::Switch;
use crate::notation::Span;

/// What a [`Match`] was found in: an [`Input`], or a graph as [`InGraph`]. It is sealed.
pub trait Source: Copy {
    /// A matched or captured node: a [`Subtree`](crate::Subtree) of a slice, or your own node.
    type Node: Copy;

    /// How a match remembers a node.
    #[doc(hidden)]
    type Place: Copy;

    #[doc(hidden)]
    type Repeats<'w>: Repeats<Self::Place>;

    #[doc(hidden)]
    fn node_at(self, place: Self::Place) -> Option<Self::Node>;

    #[doc(hidden)]
    fn range_of(place: Self::Place) -> Option<Range<usize>>;
}

impl<I: Input> Source for I {
    type Node = I::Item;
    type Place = Span;
    type Repeats<'w> = Kept<'w>;

    #[inline(always)]
    fn node_at(self, span: Span) -> Option<I::Item> {
        self.node(span)
    }

    #[inline(always)]
    fn range_of(span: Span) -> Option<Range<usize>> {
        Some(span.start..span.end)
    }
}

/// The [`Source`] of a match in a [`Graph`](crate::Graph) whose nodes are `N`s. Such a match holds
/// handles, and does not borrow the graph.
#[derive(Clone, Copy, Debug)]
pub struct InGraph<N>(PhantomData<fn() -> N>);

impl<N: Copy> Source for InGraph<N> {
    type Node = N;
    type Place = N;
    type Repeats<'w> = Held<(usize, N)>;

    #[inline(always)]
    fn node_at(self, node: N) -> Option<N> {
        Some(node)
    }

    fn range_of(_: N) -> Option<Range<usize>> {
        None
    }
}

/// A node at which a rule of the matcher `M` fired.
///
/// `I` is the input: `&[T]`, `&`[`Postorder`](crate::Postorder) or [`InGraph`]. `'w` is the borrow of
/// a lent [`Workspace`](crate::Workspace), and `'static` without one.
///
/// ```
/// rte_runtime::rte! {
///     alphabet u8 { Ident/0 = b'a'..=b'z', Ptr/1 = b'*' }
///     matcher Pointer = Ptr(Ptr('x)*'x .'x name @ Ident);
/// }
///
/// let found = Pointer::find_iter(b"p**").last().unwrap().unwrap();
/// assert_eq!((found.rule(), found.range()), (Pointer, 0..3));
/// assert_eq!(found.node().root(), &b'*');
/// assert_eq!(found.captures().name.root(), &b'p');
/// ```
pub struct Match<'w, M: Matcher, I: Source> {
    rule: M,
    place: I::Place,
    node: I::Node,
    input: I,
    slots: M::Slots<I::Place>,
    repeats: <M::Repeats as Switch>::If<I::Repeats<'w>>,
}

impl<'w, M: Matcher, I: Source> Match<'w, M, I> {
    #[inline(always)]
    pub(super) fn new(
        rule: usize,
        input: I,
        place: I::Place,
        slots: M::Slots<I::Place>,
        repeats: I::Repeats<'w>,
    ) -> Option<Self> {
        let repeats = M::Repeats::keep(repeats);
        Some(Self {
            rule: M::rule(rule)?,
            place,
            node: input.node_at(place)?,
            input,
            slots,
            repeats,
        })
    }

    /// The rule that fired.
    #[inline]
    pub fn rule(&self) -> M {
        self.rule
    }

    /// The matched node: a [`Subtree`](crate::Subtree) of a slice, or your own node of a tree or a
    /// graph.
    #[inline]
    pub fn node(&self) -> I::Node {
        self.node
    }

    /// The rule's captures, in the type that `rte!` names after the matcher: `MCaptures` for `M`.
    #[inline]
    pub fn captures<'m, C>(&'m self) -> C
    where
        // As the return type, the projection would bury the trait's own error message.
        M: HasCaptures<Captures<'m, I::Node> = C>,
    {
        let nodes = M::slots(|slot| self.input.node_at((*self.slots.as_ref().get(slot)?)?));
        self.rule.captures(&Captured { slots: nodes.as_ref(), root: self.node, repeats: self })
    }
}

impl<M: Matcher, I: Input> Match<'_, M, I> {
    /// The indices of the subtree's tokens.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.place.start..self.place.end
    }
}

impl<M: Matcher, I: Source> Clone for Match<'_, M, I> {
    fn clone(&self) -> Self {
        let repeats = M::Repeats::get(&self.repeats).cloned().unwrap_or_default();
        Self { repeats: M::Repeats::keep(repeats), ..*self }
    }
}

impl<M: Matcher, I: Source> fmt::Debug for Match<'_, M, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Match");
        fields.field("rule", &self.rule);
        match I::range_of(self.place) {
            Some(range) => fields.field("range", &range).finish(),
            None => fields.finish_non_exhaustive(),
        }
    }
}

pub type GraphMatch<M, N> = Match<'static, M, InGraph<N>>;

/// The match of a rule of a fixed shape in a graph.
#[inline(always)]
pub fn in_graph<M: Matcher, N: Copy>(
    rule: usize,
    node: N,
    slots: M::Slots<N>,
) -> Option<GraphMatch<M, N>> {
    Match::new(rule, InGraph(PhantomData), node, slots, Held::default())
}

/// The match of a rule that the walker has bound in a graph. `repeating` lists the captures that
/// repeat.
pub fn walked_in_graph<M: Matcher, N: Copy>(
    rule: usize,
    node: N,
    slots: M::Slots<N>,
    bindings: &Bindings<'_, N>,
    repeating: &'static [usize],
) -> Result<Option<GraphMatch<M, N>>, Error> {
    Ok(Match::new(rule, InGraph(PhantomData), node, slots, Held::new(bindings.nodes(repeating))?))
}

#[diagnostic::on_unimplemented(
    message = "the matcher `{Self}` has no captures",
    note = "write `name @ pattern` in a rule to capture a node"
)]
#[doc(hidden)]
pub trait HasCaptures: Matcher {
    type Captures<'m, N: Copy + 'm>;

    fn captures<'m, N: Copy + 'm>(self, captured: &Captured<'_, 'm, N>) -> Self::Captures<'m, N>;
}

/// Hides a match's type, so that an iterator over its captures needs only the type of a node.
trait RepeatedNodes<N> {
    fn next(&self, capture: usize, cursor: &mut Cursor) -> Option<N>;
}

impl<M: Matcher, I: Source> RepeatedNodes<I::Node> for Match<'_, M, I> {
    #[inline]
    fn next(&self, capture: usize, cursor: &mut Cursor) -> Option<I::Node> {
        self.input.node_at(M::Repeats::get(&self.repeats)?.next(capture, cursor)?)
    }
}

/// What generated code fills the fields of a captures type from.
#[doc(hidden)]
pub struct Captured<'a, 'm, N> {
    slots: &'a [Option<N>],
    root: N,
    repeats: &'m dyn RepeatedNodes<N>,
}

#[doc(hidden)]
impl<'m, N: Copy> Captured<'_, 'm, N> {
    /// A capture that is always bound.
    #[inline]
    pub fn one(&self, slot: usize) -> N {
        debug_assert!(self.optional(slot).is_some(), "rte! did not bind a capture");
        self.optional(slot).unwrap_or(self.root)
    }

    #[inline]
    pub fn optional(&self, slot: usize) -> Option<N> {
        *self.slots.get(slot)?
    }

    #[inline]
    pub fn repeated(&self, capture: usize) -> Nodes<'m, N> {
        Nodes { repeats: self.repeats, capture, cursor: Cursor::default() }
    }
}

/// The nodes of a capture that can repeat: parents before children, and left to right.
///
/// ```
/// rte_runtime::rte! {
///     alphabet u8 { Digit/0 = b'0'..=b'9', Add/2 = b'+' }
///     let sum = Add(sum, sum) | terms @ Digit;
///     matcher Sum = sum;
/// }
///
/// let found = Sum::find_iter(b"12+3+").last().unwrap().unwrap();
/// assert!(found.captures().terms.map(|term| term.root()).eq(b"123"));
/// ```
#[derive(Clone)]
pub struct Nodes<'m, N> {
    repeats: &'m dyn RepeatedNodes<N>,
    capture: usize,
    cursor: Cursor,
}

impl<N> Iterator for Nodes<'_, N> {
    type Item = N;

    #[inline]
    fn next(&mut self) -> Option<N> {
        self.repeats.next(self.capture, &mut self.cursor)
    }
}

impl<N> core::iter::FusedIterator for Nodes<'_, N> {}

impl<N: fmt::Debug> fmt::Debug for Nodes<'_, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(Self { cursor: self.cursor.clone(), ..*self }).finish()
    }
}
