//! The calls of a generated selector.

use core::marker::PhantomData;

use super::{Applied, CoverSteps, Job, Price, Selection, TileOperands, Tiles, Tiling};
use crate::input::Input;
use crate::input::program::{Compiled, Program, Reads};
use crate::input::subtree::View;
use crate::matcher::search::Bound;
use crate::memory::storage::{Auto, Blank, Storage};
use crate::{Error, ErrorKind};

/// A type made by `selector`.
pub trait Selector: Compiled {
    const TILES: &'static Tiles<'static>;
    /// The nonterminal and the pattern of each rule.
    const NAMES: &'static [[&'static str; 2]];
    /// The value of any nonterminal. If values borrow, no workspace can hold them, and it is `()`.
    type Value;
    /// `S` if some node may be priced at run time, and no memory otherwise.
    type Dynamic<S: Storage>: Storage;
}

struct TilesOf<M>(PhantomData<fn() -> M>);

impl<M> Clone for TilesOf<M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for TilesOf<M> {}

impl<M: Selector> Tiling for TilesOf<M> {
    #[inline(always)]
    fn tiles(&self) -> &Tiles<'_> {
        M::TILES
    }
}

type SelectionOf<M, S> =
    Selection<<M as Compiled>::Engine, <M as Compiled>::Notation, S, <M as Selector>::Dynamic<S>>;

/// What a selector keeps in a workspace.
pub struct SelectorSpace<M: Selector, S: Storage> {
    pub selection: SelectionOf<M, S>,
    pub values: S::Slots<Option<M::Value>>,
}

impl<M: Selector, S: Storage> Blank for SelectorSpace<M, S> {
    const BLANK: Self = Self { selection: Blank::BLANK, values: Blank::BLANK };
}

/// The first pass of [`choose`], which the benchmarks time apart.
#[inline]
pub fn label<M: Selector + Reads<I::Token>, I: Input, S: Storage>(
    input: I,
    space: &mut SelectorSpace<M, S>,
    price: &dyn Fn(usize, &Bound<'_, I::Token>) -> Price,
) -> Result<(), Error> {
    let (program, tiling) = (I::program::<M>(), TilesOf::<M>(PhantomData));
    space.selection.labels.read(&Job { program, units: input.units(), tiling, price })
}

/// Finds the cover of `input`, and leaves it in `space`.
#[inline]
pub fn choose<M: Selector + Reads<I::Token>, I: Input, S: Storage>(
    input: I,
    space: &mut SelectorSpace<M, S>,
    price: &dyn Fn(usize, &Bound<'_, I::Token>) -> Price,
) -> Result<(), Error> {
    let (program, tiling) = (I::program::<M>(), TilesOf::<M>(PhantomData));
    space.selection.choose(&Job { program, units: input.units(), tiling, price })
}

/// Runs the actions of the cover that [`choose`] has just found for `input`.
#[inline]
pub fn reduce<'t, M, I, S: Storage, V, X: From<Error>>(
    input: I,
    selection: &SelectionOf<M, S>,
    values: &mut S::Slots<Option<V>>,
    act: impl FnMut(usize, &TileOperands<'_, 't, I::Token, V>) -> Result<(), X>,
) -> Result<V, X>
where
    M: Selector + Reads<I::Token>,
    I: Input<Token: 't, Unit: 't> + 't,
{
    let view: View<'t, I::Token> = I::Program::<M>::view(input.units());
    selection.reduce(TilesOf::<M>(PhantomData), view, values, act)
}

#[inline]
pub fn cost<M: Selector + Reads<I::Token>, I: Input, S: Storage>(
    input: I,
    space: &mut SelectorSpace<M, S>,
    price: &dyn Fn(usize, &Bound<'_, I::Token>) -> Price,
) -> Result<Option<u64>, Error> {
    match choose(input, space, price) {
        Ok(()) => space.selection.total(TilesOf::<M>(PhantomData)).map(Some),
        Err(error) if error.kind() == ErrorKind::NoCover => Ok(None),
        Err(error) => Err(error),
    }
}

/// The rules of the cover of `input`.
pub fn cover<M: Selector + Reads<I::Token>, I: Input>(
    input: I,
    price: &dyn Fn(usize, &Bound<'_, I::Token>) -> Price,
) -> Result<Cover<M>, Error> {
    let mut cover = Cover { space: Blank::BLANK, done: CoverSteps::default() };
    choose(input, &mut cover.space, price).map(|()| cover)
}

/// The rules of a selector's cover, in the order in which their actions run. [`Applied`] has an
/// example.
pub struct Cover<M: Selector> {
    space: SelectorSpace<M, Auto>,
    done: CoverSteps,
}

impl<M: Selector> Iterator for Cover<M> {
    type Item = Applied;

    fn next(&mut self) -> Option<Applied> {
        let chosen = self.space.selection.next_chosen(M::TILES, &mut self.done)?;
        let [nonterminal, pattern] = *M::NAMES.get(chosen.rule)?;
        Some(Applied { chosen, nonterminal, pattern })
    }
}

impl<M: Selector> core::fmt::Debug for Cover<M> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Cover").finish_non_exhaustive()
    }
}
