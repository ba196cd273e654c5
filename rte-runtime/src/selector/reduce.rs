//! Runs the actions of a cover, operands first, on a stack of values.

use core::cell::Cell;

use super::tiles::kind;
use super::{Selection, Tiling};
use crate::engine::Engine;
use crate::engine::table::Table;
use crate::input::subtree::{Subtree, View};
use crate::memory::storage::{Slots, Storage};
use crate::notation::Notation;
use crate::notation::forest::Shape;
use crate::walk::Binding;
use crate::{Error, ErrorKind};

/// What the action of one tile is given.
///
/// A tile in the tables has a *record* of bytes: the number of its operands, and then one for each
/// name of its rule. For a value that is its place among the operands. For a node it is 0, or the
/// offset in the record of which of the name's captures it is, a number of moves, and the moves
/// from the tile's root to it: 0 to the last child, 1 to the sibling before. A walked tile has
/// bindings instead.
pub struct TileOperands<'a, 't, T, V> {
    values: &'a [Cell<Option<V>>],
    record: &'a [u8],
    root: usize,
    bindings: &'a [Binding],
    input: &'a Input<'a, 't, T>,
}

/// The part of [`TileOperands`] that is the same for all tiles.
struct Input<'a, 't, T> {
    view: View<'t, T>,
    shape: Shape<'a>,
    items: Table<'a>,
}

/// The node that a tile in the tables binds to one name, if it binds one.
pub struct Placed<'t, T>(Option<(usize, Subtree<'t, T>)>);

impl<'t, T> Placed<'t, T> {
    /// As [`TileOperands::nodes`], given all the captures of the name.
    #[inline(always)]
    pub fn nodes(&self, captures: &[usize]) -> core::option::IntoIter<(usize, Subtree<'t, T>)> {
        self.0.and_then(|(nth, node)| Some((*captures.get(nth)?, node))).into_iter()
    }
}

impl<'a, 't, T, V> TileOperands<'a, 't, T, V> {
    /// Puts the action's value where it will be read. Returning it would copy it piece by piece.
    #[inline(always)]
    pub fn give(&self, value: V) {
        if let Some(slot) = self.values.first() {
            slot.set(Some(value));
        }
    }

    /// Takes the value of the name with this index, in a tile in the tables.
    #[inline(always)]
    pub fn value(&self, name: usize) -> Option<V> {
        self.values.get(usize::from(*self.record.get(1 + name)?))?.take()
    }

    #[inline(always)]
    pub fn placed(&self, name: usize) -> Placed<'t, T> {
        Placed(self.follow(name))
    }

    #[inline]
    fn follow(&self, name: usize) -> Option<(usize, Subtree<'t, T>)> {
        let (offset, shape) = (usize::from(*self.record.get(1 + name)?), self.input.shape);
        let [nth, len, moves @ ..] = self.record.get(offset..).filter(|_| offset != 0)? else {
            return None;
        };
        let take = |node: usize, sideways: &u8| {
            if *sideways == 0 { node } else { shape.first(node) }.wrapping_sub(1)
        };
        let node = moves.get(..usize::from(*len))?.iter().fold(self.root, take);
        Some((usize::from(*nth), self.input.view.subtree(shape.span(node))?))
    }

    /// Takes the values bound to any of `captures`, in a walked tile.
    #[inline]
    pub fn values(&self, captures: &'static [usize]) -> impl Iterator<Item = V> + use<'a, T, V> {
        let items = self.input.items;
        let operands = self.bindings.iter().filter(move |binding| items.get(binding.capture) != 0);
        let wanted =
            operands.zip(self.values).filter(|(bound, _)| captures.contains(&bound.capture));
        wanted.filter_map(|(_, value)| value.take())
    }

    /// As [`Bound::nodes`](crate::matcher::search::Bound::nodes), in a walked tile.
    #[inline]
    pub fn nodes(
        &self,
        captures: &'static [usize],
    ) -> impl Iterator<Item = (usize, Subtree<'t, T>)> + Clone + use<'a, 't, T, V> {
        let Input { view, shape, .. } = *self.input;
        let wanted = self.bindings.iter().filter(|binding| captures.contains(&binding.capture));
        wanted.filter_map(move |bound| Some((bound.capture, view.subtree(shape.span(bound.node))?)))
    }
}

/// The error for tables that do not fit their actions, as generated ones always do.
#[cold]
pub fn unfit_tables<X: From<Error>>() -> X {
    ErrorKind::NoCover.at(0).into()
}

/// The values that wait for an action. It drops them if an action fails or panics.
struct Stack<'a, V, S: Storage> {
    slots: &'a mut S::Slots<Option<V>>,
    len: usize,
}

impl<V, S: Storage> Stack<'_, V, S> {
    #[inline(always)]
    fn cut(&mut self, len: usize) {
        if core::mem::needs_drop::<V>() {
            self.slots.as_mut().get_mut(len..self.len).unwrap_or_default().fill_with(|| None);
        }
        self.len = len;
    }
}

impl<V, S: Storage> Drop for Stack<'_, V, S> {
    fn drop(&mut self) {
        self.cut(0);
    }
}

impl<E: Engine, N: Notation, S: Storage, D: Storage> Selection<E, N, S, D> {
    /// Runs `act` for each rule of the cover just chosen for `view`, and returns the last value
    /// that it gives.
    ///
    /// Fixed `slots` are never too few: there are no more values than nodes.
    pub fn reduce<'t, T, V, X: From<Error>>(
        &self,
        tiling: impl Tiling,
        view: View<'t, T>,
        slots: &mut S::Slots<Option<V>>,
        mut act: impl FnMut(usize, &TileOperands<'_, 't, T, V>) -> Result<(), X>,
    ) -> Result<V, X> {
        let (tiles, shape) = (tiling.tiles(), self.labels.forest.shape());
        let items = tiles.dynamic.as_ref().map_or(Table::EMPTY, |dynamic| dynamic.operands);
        let (input, mut stack) = (&Input { view, shape, items }, Stack::<V, S> { slots, len: 0 });
        let mut fits = self.plan.fits.iter().rev();
        for application in self.plan.applications().iter().rev() {
            let (root, production) = (application.node(), application.production());
            let record = tiles.places.get(tiles.records.get(production)..).unwrap_or_default();
            let (mut count, mut bindings) =
                (record.first().map_or(0, |count| (*count).into()), &[][..]);
            if tiles.dynamic.is_some()
                && tiles.kind(production) & kind::WALKED != 0
                && let Some(fit) = fits.next()
            {
                bindings = self.plan.bindings.get(fit.start..fit.end).unwrap_or_default();
                count = bindings.iter().filter(|binding| items.get(binding.capture) != 0).count();
            }
            let first = stack.len.wrapping_sub(count);
            if stack.len >= stack.slots.as_ref().len() && (S::GROWS || count == 0) {
                stack.slots.grow().map_err(|kind| kind.at(shape.span(root).root))?;
            }
            // A tile without operands needs a slot too.
            stack.len += usize::from(count == 0);
            let values =
                stack.slots.as_mut().get_mut(first..stack.len).ok_or_else(unfit_tables::<X>)?;
            let values = Cell::from_mut(values).as_slice_of_cells();
            act(
                tiles.rules.get(production),
                &TileOperands { values, record, root, bindings, input },
            )?;
            stack.cut(first + 1);
        }
        stack.slots.as_mut().first_mut().and_then(Option::take).ok_or_else(unfit_tables)
    }
}
