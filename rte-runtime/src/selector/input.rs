//! What a selection reads: the tables, the nodes, and the user's guards and costs.

use super::Tables;
use crate::ErrorKind;
use crate::engine::Engine;
use crate::input::program::Program;
use crate::input::subtree::{Subtree, View};
use crate::notation::Span;
use crate::notation::forest::Links;
use crate::walk::{Binding, Children};

/// What a rule costs at one node, or `None` if its guard refuses.
pub type Price = Result<Option<u64>, ErrorKind>;

#[diagnostic::on_unimplemented(
    message = "a cost is an integer, and this is `{Self}`",
    label = "not an integer"
)]
pub trait Cost: TryInto<u64> {}

macro_rules! costs {
    ($($integer:ty)*) => {$(#[diagnostic::do_not_recommend] impl Cost for $integer {})*};
}
costs!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// The value of a `#[cost(…)]`.
#[inline(always)]
pub fn computed_cost(cost: impl Cost) -> Price {
    cost.try_into().map(Some).map_err(|_| ErrorKind::CostOutOfRange)
}

/// The nodes of a tree or a graph, numbered children first.
pub trait Spanned: Children {
    /// The tokens of `node`. In a graph that is just its position.
    fn span(self, node: usize) -> Span;

    /// How many nodes there would be if each were copied for every path to it. `None` in a tree.
    #[inline(always)]
    fn unshared_size(self) -> Option<usize> {
        None
    }
}

impl Spanned for Links<'_> {
    #[inline(always)]
    fn span(self, node: usize) -> Span {
        Links::span(self, node)
    }
}

/// A node at which the pattern of a production fits.
#[derive(Clone, Copy)]
pub struct Fit<'a, C> {
    pub links: C,
    pub root: usize,
    /// Empty unless the production is searched. The code of any other has a constant path to each
    /// capture.
    pub bindings: &'a [Binding],
}

impl<'a, C> Fit<'a, C> {
    /// Each binding of any of `captures`: the capture, and its node.
    #[inline]
    pub fn nodes<'c>(
        &self,
        captures: &'c [usize],
    ) -> impl Iterator<Item = (usize, usize)> + Clone + use<'a, 'c, C> {
        let wanted = self.bindings.iter().filter(|binding| captures.contains(&binding.capture));
        wanted.map(|binding| (binding.capture, binding.node))
    }
}

/// The input as generated code reads it. Nodes are numbered children first.
#[derive(Clone, Copy)]
pub struct Subject<I, C> {
    pub input: I,
    pub links: C,
}

/// A node is an `Option` here, as a capture may be missing from one case of its tile.
impl<'t, T> Subject<View<'t, T>, Links<'_>> {
    /// The child at `index` of a node that has `count` children.
    #[inline(always)]
    pub fn child(&self, node: usize, index: usize, count: usize) -> usize {
        self.links.child(node, index, count)
    }

    #[inline(always)]
    pub fn node(&self, node: Option<usize>) -> Option<Subtree<'t, T>> {
        self.input.subtree(self.links.span(node?))
    }
}

/// Where the tables are. For generated code it has no size, so they are constants everywhere.
pub trait TablesSource: Copy {
    fn tables(&self) -> &Tables<'_>;
}

impl TablesSource for &Tables<'_> {
    #[inline(always)]
    fn tables(&self) -> &Tables<'_> {
        self
    }
}

/// One selector on one input.
pub trait Job {
    type Engine: Engine;

    fn engine(&self) -> &Self::Engine;

    fn tables(&self) -> &Tables<'_>;
}

/// The codes, guards and costs of a job's nodes, which are reached through the links `C`.
pub trait Prices<C>: Job {
    fn code(&self, links: C, node: usize) -> usize;

    /// Runs the guard and the cost of `production`.
    fn price(&self, production: usize, fit: &Fit<'_, C>) -> Price;
}

/// The guards and costs of a [`SliceJob`].
pub trait SlicePrice: Fn(usize, &Fit<'_, Links<'_>>) -> Price {}

impl<F: Fn(usize, &Fit<'_, Links<'_>>) -> Price> SlicePrice for F {}

/// A job on a slice of tokens, or on the listed nodes of a user's tree.
pub struct SliceJob<'a, P: Program, T, F> {
    pub program: P,
    pub units: &'a [P::Unit],
    pub tables: T,
    pub price: F,
}

impl<P: Program, T: TablesSource, F> Job for SliceJob<'_, P, T, F> {
    type Engine = P::Engine;

    #[inline(always)]
    fn engine(&self) -> &P::Engine {
        self.program.engine()
    }

    #[inline(always)]
    fn tables(&self) -> &Tables<'_> {
        self.tables.tables()
    }
}

impl<'s, P: Program, T: TablesSource, F: SlicePrice> Prices<Links<'s>> for SliceJob<'_, P, T, F> {
    #[inline(always)]
    fn code(&self, links: Links<'s>, node: usize) -> usize {
        self.units.get(links.span(node).root).map_or(0, |unit| self.program.code(unit))
    }

    #[inline(always)]
    fn price(&self, production: usize, fit: &Fit<'_, Links<'s>>) -> Price {
        (self.price)(production, fit)
    }
}
