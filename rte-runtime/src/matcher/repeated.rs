//! How a match holds the nodes of its repeating captures.
//!
//! A few stand in the match itself, and more in memory that the workspace lends. But on a chain of n
//! sums each of the n matches has its own terms, which would be n² in all. So once a match has many,
//! it shares them with the matches below it, in a `shared_log`, and they cost nothing until read.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
use super::shared_log::{self, SharedLog};
use crate::ErrorKind;
use crate::engine::Engine;
use crate::graph::excerpt::Held;
use crate::memory::storage::{ArrayList, Blank, List, Storage};
use crate::notation::Span;
use crate::notation::forest::Links;
use crate::walk::{Binding, Labelled, Walker};

const INLINE: usize = 8;

/// The repeating captures of one match. `P` names a node: a span of a slice, or a handle of a graph.
pub trait Repeats<P>: Clone + Default {
    /// The next node that is bound to `capture`.
    fn next(&self, capture: usize, cursor: &mut Cursor) -> Option<P>;
}

/// How far the bindings of a match have been read.
#[derive(Clone, Default)]
pub struct Cursor {
    next: usize,
    /// The runs of a shared log that have been entered and not finished.
    #[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
    open: Vec<core::ops::Range<usize>>,
}

#[derive(Clone, Copy)]
pub struct Capture {
    id: usize,
    span: Span,
}

impl Blank for Capture {
    const BLANK: Self = Self { id: 0, span: Span::BLANK };
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "a few captures must need no heap")]
pub enum Kept<'w> {
    Inline(ArrayList<Capture, INLINE>),
    Lent(&'w [Capture]),
    #[cfg(feature = "alloc")]
    Heap(Vec<Capture>),
    #[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
    Shared(shared_log::Excerpt),
}

impl Default for Kept<'_> {
    #[inline]
    fn default() -> Self {
        Self::Lent(&[])
    }
}

impl Repeats<Span> for Kept<'_> {
    #[inline]
    fn next(&self, capture: usize, cursor: &mut Cursor) -> Option<Span> {
        let captures: &[Capture] = match self {
            Self::Inline(captures) => captures,
            Self::Lent(captures) => captures,
            #[cfg(feature = "alloc")]
            Self::Heap(captures) => captures,
            #[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
            Self::Shared(shared) => {
                return shared.next(capture, &mut cursor.next, &mut cursor.open);
            }
        };
        let mut later = captures.get(cursor.next..)?.iter().inspect(|_| cursor.next += 1);
        later.find(|found| found.id == capture).map(|found| found.span)
    }
}

impl<N: Copy> Repeats<N> for Held<(usize, N)> {
    fn next(&self, capture: usize, cursor: &mut Cursor) -> Option<N> {
        loop {
            let (id, node) = *self.get(cursor.next)?;
            cursor.next += 1;
            if id == capture {
                return Some(node);
            }
        }
    }
}

/// The memory that one call gives to its matches.
#[derive(Default)]
pub struct Store<'w> {
    spare: &'w mut [Capture],
    #[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
    shared: SharedLog,
}

impl<'w> Store<'w> {
    #[inline]
    #[allow(clippy::needless_update, reason = "it has other fields on some targets")]
    pub fn new(spare: &'w mut [Capture]) -> Self {
        Self { spare, ..Self::default() }
    }

    /// Keeps what the walk at `step` binds at `node`.
    pub fn keep_walk<E: Engine, S: Storage>(
        &mut self,
        walker: &mut Walker<S>,
        labelled: &Labelled<'_, E>,
        step: usize,
        node: usize,
    ) -> Result<Kept<'w>, ErrorKind> {
        walker.preferred(labelled, step, node)?;
        #[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
        if !walker.unfold_few(self.spare.len().max(shared_log::FEWEST))? {
            // Trying again for each later match could cost as much as the spare memory is long.
            self.spare = &mut [];
            return self.shared.excerpt(walker, labelled, node).map(Kept::Shared);
        }
        walker.unfold(labelled, node)?;
        self.keep(walker.bindings().iter(), labelled.links, true)
    }

    pub fn keep<'b>(
        &mut self,
        bindings: impl Iterator<Item = &'b Binding> + Clone,
        links: Links<'_>,
        may_allocate: bool,
    ) -> Result<Kept<'w>, ErrorKind> {
        let count = bindings.clone().count();
        let mut captures =
            bindings.map(|binding| Capture { id: binding.capture, span: links.span(binding.node) });
        if count <= INLINE {
            let mut inline = ArrayList::BLANK;
            captures.try_for_each(|capture| inline.add(capture))?;
            return Ok(Kept::Inline(inline));
        }
        if may_allocate && count > self.spare.len() {
            #[cfg(feature = "alloc")]
            return Ok(Kept::Heap(captures.collect()));
        }
        let split = core::mem::take(&mut self.spare).split_at_mut_checked(count);
        let (lent, rest) = split.ok_or(ErrorKind::StackFull)?;
        self.spare = rest;
        lent.iter_mut().zip(captures).for_each(|(slot, capture)| *slot = capture);
        Ok(Kept::Lent(lent))
    }
}
