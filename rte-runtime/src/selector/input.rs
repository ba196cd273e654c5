//! What a selection reads: the tables, the nodes, and the user's guards and costs.

use super::Tables;
use crate::ErrorKind;
use crate::engine::Engine;
use crate::input::program::Program;
use crate::input::subtree::{Subtree, View};
use crate::notation::forest::Shape;
use crate::walk::Binding;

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

/// Whether the places of a `?x` agree.
#[inline(always)]
pub fn all_equal<T: PartialEq>(values: impl IntoIterator<Item = Option<T>>) -> bool {
    let mut values = values.into_iter().flatten();
    values.next().is_none_or(|first| values.all(|other| first == other))
}

/// A place where the pattern of a production fits.
#[derive(Clone, Copy)]
pub struct Fit<'a> {
    pub shape: Shape<'a>,
    pub root: usize,
    /// Empty unless the production is searched. The others know their own paths.
    pub bindings: &'a [Binding],
}

impl<'a> Fit<'a> {
    /// Each binding of any of `captures`: the capture, and its node.
    #[inline]
    pub fn nodes<'c>(
        &self,
        captures: &'c [usize],
    ) -> impl Iterator<Item = (usize, usize)> + Clone + use<'a, 'c> {
        let wanted = self.bindings.iter().filter(|binding| captures.contains(&binding.capture));
        wanted.map(|binding| (binding.capture, binding.node))
    }
}

/// The input as generated code reads it. Nodes are numbered children first.
#[derive(Clone, Copy)]
pub struct Subject<'a, I> {
    pub input: I,
    pub shape: Shape<'a>,
}

/// A node is an `Option` here, as a capture may be missing from one shape of its tile.
impl<'t, T> Subject<'_, View<'t, T>> {
    /// The child at `index` of a node that has `count` children.
    #[inline(always)]
    pub fn child(&self, node: usize, index: usize, count: usize) -> usize {
        let mut child = node.wrapping_sub(1);
        for _ in index + 1..count {
            child = self.shape.first(child).wrapping_sub(1);
        }
        child
    }

    #[inline(always)]
    pub fn node(&self, node: Option<usize>) -> Option<Subtree<'t, T>> {
        self.input.subtree(self.shape.span(node?))
    }

    #[inline(always)]
    pub fn token(&self, node: Option<usize>) -> Option<&'t T> {
        self.node(node).map(|subtree| subtree.root())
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

    /// The code of `node`.
    fn code(&self, shape: Shape<'_>, node: usize) -> usize;

    /// Runs the guard and the cost of `production`.
    fn price(&self, production: usize, fit: &Fit<'_>) -> Price;
}

/// A job on a slice of tokens, or on the listed nodes of a user's tree.
pub struct SliceJob<'a, P: Program, T, F> {
    pub program: P,
    pub units: &'a [P::Unit],
    pub tables: T,
    pub price: F,
}

impl<P: Program, T: TablesSource, F: Fn(usize, &Fit<'_>) -> Price> Job for SliceJob<'_, P, T, F> {
    type Engine = P::Engine;

    #[inline(always)]
    fn engine(&self) -> &P::Engine {
        self.program.engine()
    }

    #[inline(always)]
    fn tables(&self) -> &Tables<'_> {
        self.tables.tables()
    }

    #[inline(always)]
    fn code(&self, shape: Shape<'_>, node: usize) -> usize {
        self.units.get(shape.span(node).root).map_or(0, |unit| self.program.code(unit))
    }

    #[inline(always)]
    fn price(&self, production: usize, fit: &Fit<'_>) -> Price {
        (self.price)(production, fit)
    }
}
