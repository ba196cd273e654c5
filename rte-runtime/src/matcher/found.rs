//! A match and its captures.

use core::fmt;
use core::ops::Range;

use crate::ErrorKind;
use crate::input::Input;
use crate::input::subtree::Span;
use crate::matcher::Matcher;
use crate::memory::storage::{ArrayList, Blank, List};

#[derive(Clone, Copy)]
pub struct Capture {
    id: usize,
    span: Span,
}

impl Blank for Capture {
    const BLANK: Self = Self { id: 0, span: Span::BLANK };
}

/// The captures that a match holds on to.
pub trait Keep<'w>: Clone {
    fn keep(
        captures: impl ExactSizeIterator<Item = (usize, Span)>,
        spare: &mut &'w mut [Capture],
        may_allocate: bool,
    ) -> Result<Self, ErrorKind>;

    fn captures(&self) -> &[Capture];
}

impl<'w> Keep<'w> for () {
    #[inline(always)]
    fn keep(
        _: impl ExactSizeIterator<Item = (usize, Span)>,
        _: &mut &'w mut [Capture],
        _: bool,
    ) -> Result<Self, ErrorKind> {
        Ok(())
    }

    fn captures(&self) -> &[Capture] {
        &[]
    }
}

#[derive(Clone)]
#[doc(hidden)]
pub enum Kept<'w, const N: usize> {
    Inline(ArrayList<Capture, N>),
    Lent(&'w [Capture]),
    #[cfg(feature = "alloc")]
    Heap(alloc::vec::Vec<Capture>),
}

impl<'w, const N: usize> Keep<'w> for Kept<'w, N> {
    #[inline]
    fn keep(
        captures: impl ExactSizeIterator<Item = (usize, Span)>,
        spare: &mut &'w mut [Capture],
        may_allocate: bool,
    ) -> Result<Self, ErrorKind> {
        let mut captures = captures.map(|(id, span)| Capture { id, span });
        if captures.len() <= N {
            let mut inline = ArrayList::BLANK;
            captures.try_for_each(|capture| inline.add(capture))?;
            return Ok(Self::Inline(inline));
        }
        if may_allocate && captures.len() > spare.len() {
            #[cfg(feature = "alloc")]
            return Ok(Self::Heap(captures.collect()));
        }
        let split = core::mem::take(spare).split_at_mut_checked(captures.len());
        let (lent, rest) = split.ok_or(ErrorKind::StackFull)?;
        *spare = rest;
        lent.iter_mut().zip(captures).for_each(|(slot, capture)| *slot = capture);
        Ok(Self::Lent(lent))
    }

    #[inline]
    fn captures(&self) -> &[Capture] {
        match self {
            Self::Inline(captures) => captures,
            Self::Lent(captures) => captures,
            #[cfg(feature = "alloc")]
            Self::Heap(captures) => captures,
        }
    }
}

/// A node at which a rule of the matcher `M` fired.
///
/// `I` is the input: `&[T]` or `&`[`Postorder`](crate::Postorder). `'w` is the borrow of a lent
/// [`Workspace`](crate::Workspace), and `'static` without one.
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
#[derive(Clone)]
pub struct Match<'w, M: Matcher, I: Input> {
    rule: M,
    span: Span,
    node: I::Node,
    input: I,
    kept: M::Kept<'w>,
}

impl<'w, M: Matcher, I: Input> Match<'w, M, I> {
    #[inline(always)]
    pub(crate) fn new(rule: usize, input: I, span: Span, kept: M::Kept<'w>) -> Option<Self> {
        Some(Self { rule: M::rule(rule)?, span, node: input.node(span)?, input, kept })
    }

    /// The rule that fired.
    #[inline]
    pub fn rule(&self) -> M {
        self.rule
    }

    /// The indices of the subtree's tokens.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.span.start..self.span.end
    }

    /// The matched node: a [`Subtree`](crate::Subtree) of a slice, or your own node of a tree.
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
        self.rule.captures(Captured { source: self, root: self.node })
    }
}

impl<M: Matcher + fmt::Debug, I: Input> fmt::Debug for Match<'_, M, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Match").field("rule", &self.rule).field("range", &self.range()).finish()
    }
}

#[diagnostic::on_unimplemented(
    message = "the matcher `{Self}` has no captures",
    note = "write `name @ pattern` in a rule to capture a node"
)]
#[doc(hidden)]
pub trait HasCaptures: Matcher {
    type Captures<'m, N: Copy + 'm>;

    fn captures<'m, N: Copy + 'm>(self, captured: Captured<'m, N>) -> Self::Captures<'m, N>;
}

/// Hides a match's type, so that an iterator over its captures needs only the type of a node.
trait Source<N> {
    /// The first node bound to `capture` from the index `from` on, and the index after it.
    fn find(&self, capture: usize, from: usize) -> Option<(N, usize)>;
}

impl<M: Matcher, I: Input> Source<I::Node> for Match<'_, M, I> {
    #[inline]
    fn find(&self, capture: usize, from: usize) -> Option<(I::Node, usize)> {
        let mut later = self.kept.captures().get(from..)?.iter().enumerate();
        let (offset, found) = later.find(|(_, found)| found.id == capture)?;
        Some((self.input.node(found.span)?, from + offset + 1))
    }
}

/// What generated code fills the fields of a captures type from.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Captured<'m, N> {
    source: &'m dyn Source<N>,
    root: N,
}

#[doc(hidden)]
impl<'m, N: Copy> Captured<'m, N> {
    /// A capture that is always bound.
    #[inline]
    pub fn one(&self, capture: usize) -> N {
        self.optional(capture).unwrap_or(self.root)
    }

    #[inline]
    pub fn optional(&self, capture: usize) -> Option<N> {
        self.repeated(capture).next()
    }

    #[inline]
    pub fn repeated(&self, capture: usize) -> Nodes<'m, N> {
        Nodes { source: self.source, capture, from: 0 }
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
    source: &'m dyn Source<N>,
    capture: usize,
    from: usize,
}

impl<N> Iterator for Nodes<'_, N> {
    type Item = N;

    #[inline]
    fn next(&mut self) -> Option<N> {
        let (node, from) = self.source.find(self.capture, self.from)?;
        self.from = from;
        Some(node)
    }
}

impl<N> core::iter::FusedIterator for Nodes<'_, N> {}

impl<N: fmt::Debug> fmt::Debug for Nodes<'_, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(Self { ..*self }).finish()
    }
}
