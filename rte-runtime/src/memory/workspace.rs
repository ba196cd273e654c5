//! Working memory that the caller owns and lends.

use core::fmt;

use crate::memory::storage::{Auto, Blank, Fixed, Storage};

/// An item that has calls ending in `_in`, as a bound for code that is generic over a [`Workspace`].
///
/// Only `rte!` implements it.
pub trait HasWorkspace {
    #[doc(hidden)]
    type Space<S: Storage>: Blank;
}

/// The working memory of the item `M`, for its calls that end in `_in`.
///
/// [`new`](Self::new) grows as needed and keeps its memory, so repeated calls stop allocating,
/// unless one reports more repeating captures than its input has tokens.
/// [`fixed`](Self::fixed) never allocates.
///
/// ```
/// use rte_runtime::{Fixed, Workspace, rte};
///
/// rte! {
///     alphabet u8 { Digit/0 = b'0'..=b'9', Neg/1 = b'-' }
///     matcher Negated = Neg(operand @ _);
/// }
///
/// let mut workspace = Workspace::<Negated, Fixed<16>>::fixed();
/// for found in Negated::find_iter_in(b"7-", &mut workspace) {
///     assert_eq!(found?.captures().operand.root(), &b'7');
/// }
/// # Ok::<(), rte_runtime::Error>(())
/// ```
pub struct Workspace<M: HasWorkspace, S: Storage = Auto>(M::Space<S>);

impl<M: HasWorkspace> Workspace<M> {
    /// An empty workspace. It does not allocate until it is used.
    #[must_use]
    pub const fn new() -> Self {
        Self(Blank::BLANK)
    }
}

impl<M: HasWorkspace, const N: usize> Workspace<M, Fixed<N>> {
    /// A workspace whose lists hold `N` entries each, inline. It can be a `static`.
    #[must_use]
    pub const fn fixed() -> Self {
        Self(Blank::BLANK)
    }
}

impl<M: HasWorkspace, S: Storage> Workspace<M, S> {
    /// Forgets all that it holds, and frees its memory.
    ///
    /// An item that reads a [`Graph`](crate::Graph) remembers what it has found of each node. Clear its
    /// workspace before you use it on another graph, and after you change a node that it has read.
    pub fn clear(&mut self) {
        self.0 = Blank::BLANK;
    }
}

impl<M: HasWorkspace, S: Storage> Default for Workspace<M, S> {
    fn default() -> Self {
        Self(Blank::BLANK)
    }
}

impl<M: HasWorkspace, S: Storage> fmt::Debug for Workspace<M, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Workspace").finish_non_exhaustive()
    }
}

#[inline(always)]
#[doc(hidden)]
pub fn space<M: HasWorkspace, S: Storage>(workspace: &mut Workspace<M, S>) -> &mut M::Space<S> {
    &mut workspace.0
}
