//! The calls of a generated matcher on slices and on listed trees.
//!
//! Each takes `fire`, the code of the matcher's candidates with its parameters bound. For named rules
//! (`A = pattern;`) that gives the captured nodes, and for arms (`pattern => action`) the action's
//! value.

use core::borrow::BorrowMut;
use core::iter::FusedIterator;

use super::found::Match;
use super::repeated::{Capture, Kept, Store};
use super::search::{Fire, Hit, Query, Search};
use super::{HasCandidates, Matcher, scan};
use crate::Error;
use crate::engine::Engine;
use crate::error::UntilError;
use crate::input::Input;
use crate::input::program::{Compiled, Program, Reads};
use crate::memory::storage::{Auto, Blank, Slots, Storage};
use crate::memory::switch::Switch;
use crate::notation::Notation;

type SearchOf<M, N, S> = Search<
    <M as Compiled>::Engine,
    N,
    S,
    <M as HasCandidates>::KeepsNodes,
    <M as HasCandidates>::Walks,
>;

/// The search of a call that has no workspace.
type OwnSearch<M, I> = SearchOf<M, <<I as Input>::Program<M> as Program>::Notation, Auto>;

/// Only a matcher with repeating captures has a store to set up and to drop.
type StoreOf<'w, M> = <<M as HasCandidates>::Repeats as Switch>::If<Store<'w>>;

/// What a matcher keeps in a workspace.
pub struct MatcherSpace<M: HasCandidates, S: Storage> {
    search: SearchOf<M, M::Notation, S>,
    /// Lent to matches whose captures do not fit inside them.
    spare: <<M::Repeats as Switch>::Storage<S> as Storage>::Slots<Capture>,
}

impl<M: HasCandidates, S: Storage> Blank for MatcherSpace<M, S> {
    const BLANK: Self = Self { search: Blank::BLANK, spare: Blank::BLANK };
}

impl<M: HasCandidates, S: Storage> MatcherSpace<M, S> {
    /// Makes it ready for an input of this many tokens.
    #[inline(always)]
    fn lend(&mut self, tokens: usize) -> (&mut SearchOf<M, M::Notation, S>, StoreOf<'_, M>) {
        self.search.rewind();
        // Earlier matches may still borrow the spare memory, so it cannot grow once it is lent.
        while M::Repeats::IS_ON
            && S::GROWS
            && self.spare.as_ref().len() < tokens
            && self.spare.grow().is_ok()
        {}
        (&mut self.search, M::Repeats::keep(Store::new(self.spare.as_mut())))
    }
}

#[inline(always)]
fn query<'a, 't, M: HasCandidates + Reads<I::Token>, I: Input + 't, F>(
    input: I,
    wants_values: bool,
    fire: &'a mut F,
) -> Query<'a, 't, I::Program<M>, F> {
    Query {
        program: I::program::<M>(),
        units: input.units(),
        candidates: M::CANDIDATES,
        wants_values,
        fire,
    }
}

#[inline]
pub fn classify<'t, M: Matcher + Reads<I::Token>, I: Input<Token: 't, Unit: 't> + 't>(
    input: I,
    fire: impl Fire<'t, M::Engine, I::Token, M::Slots<usize>, Error>,
) -> Result<Option<M>, Error> {
    let candidate = if const { M::CANDIDATES.are_sure } {
        Some(M::ENGINE.rule(scan::root(I::program::<M>(), input.units())?))
    } else {
        classify_by_search::<M, I, _>(input, fire)?
    };
    Ok(candidate.and_then(|candidate| M::rule(M::CANDIDATES.rule(candidate))))
}

/// A function of its own, so that in a debug build only the calls that search pay for the stack of one.
fn classify_by_search<
    't,
    M: HasCandidates + Reads<I::Token>,
    I: Input<Token: 't, Unit: 't> + 't,
    V,
>(
    input: I,
    mut fire: impl Fire<'t, M::Engine, I::Token, V, Error>,
) -> Result<Option<usize>, Error> {
    let mut search = OwnSearch::<M, I>::BLANK;
    Ok(search.root(&mut query::<M, I, _>(input, false, &mut fire))?.map(|hit| hit.candidate))
}

#[inline]
pub fn is_match<'t, M: Matcher + Reads<I::Token>, I: Input<Token: 't, Unit: 't> + 't>(
    input: I,
    fire: impl Fire<'t, M::Engine, I::Token, M::Slots<usize>, Error>,
) -> Result<bool, Error> {
    if const { M::CANDIDATES.are_sure } {
        return scan::root(I::program::<M>(), input.units()).map(|state| M::ENGINE.accepts(state));
    }
    classify_by_search::<M, I, _>(input, fire).map(|candidate| candidate.is_some())
}

#[inline]
pub fn count<'t, M: Matcher + Reads<I::Token>, I: Input<Token: 't, Unit: 't> + 't>(
    input: I,
    fire: impl Fire<'t, M::Engine, I::Token, M::Slots<usize>, Error>,
) -> Result<usize, Error> {
    if const { M::CANDIDATES.are_sure } {
        return scan::count(I::program::<M>(), input.units());
    }
    count_by_search::<M, I, _>(input, fire)
}

fn count_by_search<
    't,
    M: HasCandidates + Reads<I::Token>,
    I: Input<Token: 't, Unit: 't> + 't,
    V,
>(
    input: I,
    mut fire: impl Fire<'t, M::Engine, I::Token, V, Error>,
) -> Result<usize, Error> {
    let mut search = OwnSearch::<M, I>::BLANK;
    let mut query = query::<M, I, _>(input, false, &mut fire);
    let mut count = 0;
    while search.next(&mut query)?.is_some() {
        count += 1;
    }
    Ok(count)
}

/// What a call makes of a rule that has fired with the value `V`.
pub trait Report<'w, M: HasCandidates, I: Input, V> {
    type Item;

    fn item<N: Notation, S: Storage>(
        input: I,
        hit: Hit<V>,
        search: &mut SearchOf<M, N, S>,
        store: &mut StoreOf<'w, M>,
    ) -> Result<Option<Self::Item>, Error>;
}

/// The report of named rules: a [`Match`].
pub enum Named {}

/// The report of arms: the node, and the action's value.
pub enum Arms {}

impl<'w, M: Matcher, I: Input> Report<'w, M, I, M::Slots<usize>> for Named {
    type Item = Match<'w, M, I>;

    #[inline(always)]
    fn item<N: Notation, S: Storage>(
        input: I,
        hit: Hit<M::Slots<usize>>,
        search: &mut SearchOf<M, N, S>,
        store: &mut StoreOf<'w, M>,
    ) -> Result<Option<Self::Item>, Error> {
        let rule = M::CANDIDATES.rule(hit.candidate);
        let nodes = hit.value.as_ref().map_or(&[][..], AsRef::as_ref);
        let links = search.links();
        let slots = M::slots(|slot| Some(links.span((*nodes.get(slot)?)?)));
        let repeats = match M::Repeats::get_mut(store) {
            Some(store) => search.repeats(M::ENGINE, M::CANDIDATES, &hit, store)?,
            None => Kept::default(),
        };
        Ok(Match::new(rule, input, hit.span, slots, repeats))
    }
}

impl<'w, M: HasCandidates, I: Input, V> Report<'w, M, I, V> for Arms {
    type Item = (I::Item, V);

    #[inline(always)]
    fn item<N: Notation, S: Storage>(
        input: I,
        hit: Hit<V>,
        _: &mut SearchOf<M, N, S>,
        _: &mut StoreOf<'w, M>,
    ) -> Result<Option<Self::Item>, Error> {
        Ok(input.node(hit.span).zip(hit.value))
    }
}

#[inline]
pub fn at<'t, M, R, I, V, X>(
    input: I,
    mut fire: impl Fire<'t, M::Engine, I::Token, V, X>,
) -> Result<Option<R::Item>, X>
where
    M: HasCandidates + Reads<I::Token>,
    R: Report<'static, M, I, V>,
    I: Input<Token: 't, Unit: 't> + 't,
    X: From<Error>,
{
    let mut search = OwnSearch::<M, I>::BLANK;
    let Some(hit) = search.root(&mut query::<M, I, _>(input, true, &mut fire))? else {
        return Ok(None);
    };
    Ok(R::item(input, hit, &mut search, &mut Default::default())?)
}

#[inline]
pub fn at_in<'t, 'w, M, R, T, V, X>(
    tokens: &'t [T],
    space: &'w mut MatcherSpace<M, impl Storage>,
    mut fire: impl Fire<'t, M::Engine, T, V, X>,
) -> Result<Option<R::Item>, X>
where
    M: HasCandidates + Reads<T>,
    R: Report<'w, M, &'t [T], V>,
    X: From<Error>,
{
    let (search, mut store) = space.lend(tokens.len());
    let Some(hit) = search.root(&mut query::<M, _, _>(tokens, true, &mut fire))? else {
        return Ok(None);
    };
    Ok(R::item(tokens, hit, search, &mut store)?)
}

#[inline]
pub fn find_iter<'t, M, R, I, V, X>(
    input: I,
    fire: impl Fire<'t, M::Engine, I::Token, V, X>,
) -> impl FusedIterator<Item = Result<R::Item, X>>
where
    M: HasCandidates + Reads<I::Token>,
    R: Report<'static, M, I, V>,
    I: Input<Token: 't, Unit: 't> + 't,
    X: From<Error>,
{
    matches::<M, R, I, _, Auto, V, X>(input, OwnSearch::<M, I>::BLANK, Default::default(), fire)
}

#[inline]
pub fn find_iter_in<'t, 'w, M, R, T, V, X>(
    tokens: &'t [T],
    space: &'w mut MatcherSpace<M, impl Storage>,
    fire: impl Fire<'t, M::Engine, T, V, X>,
) -> impl FusedIterator<Item = Result<R::Item, X>>
where
    M: HasCandidates + Reads<T>,
    R: Report<'w, M, &'t [T], V>,
    X: From<Error>,
{
    let (search, store) = space.lend(tokens.len());
    matches::<M, R, _, M::Notation, _, V, X>(tokens, search, store, fire)
}

/// `search` is owned or borrowed.
#[inline(always)]
fn matches<'t, 'w, M, R, I, N, S, V, X>(
    input: I,
    mut search: impl BorrowMut<SearchOf<M, N, S>>,
    mut store: StoreOf<'w, M>,
    mut fire: impl Fire<'t, M::Engine, I::Token, V, X>,
) -> impl FusedIterator<Item = Result<R::Item, X>>
where
    M: HasCandidates + Reads<I::Token>,
    R: Report<'w, M, I, V>,
    I: Input<Token: 't, Unit: 't> + 't,
    N: Notation,
    S: Storage,
    X: From<Error>,
{
    UntilError::new(
        #[inline(always)]
        move || {
            let search = search.borrow_mut();
            let Some(hit) = search.next(&mut query::<M, I, _>(input, true, &mut fire))? else {
                return Ok(None);
            };
            Ok(R::item(input, hit, search, &mut store)?)
        },
    )
}
