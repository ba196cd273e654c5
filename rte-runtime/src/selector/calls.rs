//! The calls of a generated selector.

use core::marker::PhantomData;

use super::{
    Cover, Fit, Labelled, Price, Prices, Selection, SliceJob, SlicePrice, Spanned, Tables,
    TablesSource,
};
use crate::input::Input;
use crate::input::program::{Compiled, Program, Reads};
use crate::input::subtree::View;
use crate::memory::storage::{Blank, List, Storage};
use crate::notation::forest::Links;
use crate::{Error, ErrorKind};

/// A type made by `selector`.
pub trait Selector: Compiled {
    const TABLES: &'static Tables<'static>;
    /// The nonterminal and the pattern of each rule.
    const NAMES: &'static [[&'static str; 2]];
    /// The value of any nonterminal. If values borrow, no workspace can hold them, and it is `()`.
    type Value;
    /// `S` if some node may be priced at run time or some nonterminal is `#[shared]`, and no memory
    /// otherwise.
    type Dynamic<S: Storage>: Storage;
}

/// The tables of `M`.
pub struct TablesOf<M>(PhantomData<fn() -> M>);

impl<M> Clone for TablesOf<M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for TablesOf<M> {}

impl<M: Selector> TablesSource for TablesOf<M> {
    #[inline(always)]
    fn tables(&self) -> &Tables<'_> {
        M::TABLES
    }
}

pub(super) type SelectionOf<M, S> =
    Selection<<M as Compiled>::Engine, <M as Compiled>::Notation, S, <M as Selector>::Dynamic<S>>;

pub(super) type LabelledBy<'a, M, C, S> =
    Labelled<'a, <M as Compiled>::Engine, C, S, <M as Selector>::Dynamic<S>>;

/// What a selector keeps in a workspace.
pub struct Space<M: Selector, S: Storage> {
    pub selection: SelectionOf<M, S>,
    pub values: S::Slots<Option<M::Value>>,
}

impl<M: Selector, S: Storage> Blank for Space<M, S> {
    const BLANK: Self = Self { selection: Blank::BLANK, values: Blank::BLANK };
}

/// `M` on `input`, and the tokens as its guards and actions see them.
#[inline(always)]
#[allow(clippy::type_complexity)]
pub fn job<'t, M, I, F>(
    input: I,
    price: F,
) -> (SliceJob<'t, I::Program<M>, TablesOf<M>, impl SlicePrice>, View<'t, I::Token>)
where
    M: Selector + Reads<I::Token>,
    I: Input<Token: 't, Unit: 't> + 't,
    F: Fn(usize, &Fit<'_, Links<'_>>, View<'t, I::Token>) -> Price,
{
    let units = input.units();
    let view = I::Program::<M>::view(units);
    let price = move |production: usize, fit: &Fit<'_, Links<'_>>| price(production, fit, view);
    (SliceJob { program: I::program::<M>(), units, tables: TablesOf(PhantomData), price }, view)
}

/// Labels the tree of `job`.
#[inline(always)]
pub fn choose<'a, M: Selector, S: Storage, P: Program<Engine = M::Engine>>(
    job: &SliceJob<'_, P, TablesOf<M>, impl SlicePrice>,
    selection: &'a mut SelectionOf<M, S>,
) -> Result<LabelledBy<'a, M, Links<'a>, S>, Error> {
    selection.label(job)
}

/// The total cost of the cover, or `None` if labelling found that there is none.
#[inline]
pub fn cost<C: Spanned, J: Prices<C>, S: Storage, D: Storage>(
    job: &J,
    labelled: Result<Labelled<'_, J::Engine, C, S, D>, Error>,
) -> Result<Option<u64>, Error> {
    if labelled.as_ref().is_err_and(|error| error.kind() == ErrorKind::NoCover) {
        return Ok(None);
    }
    let mut total = 0_u64;
    labelled?.for_each_rule(job, |chosen| {
        total = total.checked_add(chosen.cost).ok_or(ErrorKind::CostOutOfRange)?;
        Ok(())
    })?;
    Ok(Some(total))
}

/// The rules of the cover.
#[inline]
pub fn cover<M: Selector, C: Spanned, S: Storage, D: Storage>(
    job: &impl Prices<C, Engine = M::Engine>,
    labelled: Result<Labelled<'_, M::Engine, C, S, D>, Error>,
) -> Result<Cover<M>, Error> {
    let mut cover = Cover { rules: Blank::BLANK, next: 0, selector: PhantomData };
    labelled?.for_each_rule(job, |chosen| cover.rules.add(chosen))?;
    Ok(cover)
}
