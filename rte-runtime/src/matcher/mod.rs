//! The calls of a generated matcher.

pub mod found;
pub mod runner;
pub mod scan;
pub mod search;

use core::borrow::BorrowMut;
use core::marker::PhantomData;

use crate::Error;
use crate::engine::Engine;
use crate::input::Input;
use crate::input::program::{Compiled, Program, Reads};
use crate::matcher::found::{Capture, Keep, Match};
use crate::matcher::search::{Bound, Guard, Query, Rules, Search};
use crate::memory::storage::{Auto, Blank, Slots, Storage};

/// A type made by `matcher`.
pub trait Matcher: Compiled + Copy {
    const RULES: &'static Rules<'static>;
    /// `S` if some rule has a guard or a capture, and no memory otherwise.
    type Walk<S: Storage>: Storage;
    /// `S` if some capture repeats, and no memory otherwise.
    type Spare<S: Storage>: Storage;
    /// How a match holds its captures.
    type Kept<'w>: Keep<'w>;

    fn rule(index: usize) -> Option<Self>;
}

pub trait Guards<T>: Matcher + Reads<T> {
    #[inline(always)]
    fn guard(_rule: usize, _bound: &Bound<'_, T>) -> bool {
        true
    }
}

type SearchOf<M, N, S> = Search<<M as Compiled>::Engine, N, S, <M as Matcher>::Walk<S>>;
type NotationOf<M, I> = <<I as Input>::Program<M> as Program>::Notation;

/// What a matcher keeps in a workspace.
pub struct MatcherSpace<M: Matcher, S: Storage> {
    search: SearchOf<M, M::Notation, S>,
    /// Lent to matches whose captures do not fit inside them.
    spare: <M::Spare<S> as Storage>::Slots<Capture>,
}

impl<M: Matcher, S: Storage> Blank for MatcherSpace<M, S> {
    const BLANK: Self = Self { search: Blank::BLANK, spare: Blank::BLANK };
}

#[inline(always)]
fn query<'a, M: Guards<I::Token>, I: Input + 'a>(
    input: I,
) -> Query<'a, I::Program<M>, impl Guard<I::Token> + use<M, I>> {
    let guard = |rule: usize, bound: &Bound<'_, I::Token>| M::guard(rule, bound);
    Query { program: I::program::<M>(), units: input.units(), rules: M::RULES, guard }
}

#[inline]
pub fn classify<M: Guards<I::Token>, I: Input>(input: I) -> Result<Option<M>, Error> {
    if M::RULES.guarded {
        return classify_guarded(input);
    }
    scan::root(I::program::<M>(), input.units()).map(|state| M::rule(M::ENGINE.rule(state)))
}

fn classify_guarded<M: Guards<I::Token>, I: Input>(input: I) -> Result<Option<M>, Error> {
    let mut search = SearchOf::<M, NotationOf<M, I>, Auto>::BLANK;
    Ok(search.classify(&query::<M, I>(input))?.and_then(M::rule))
}

#[inline]
pub fn is_match<M: Guards<I::Token>, I: Input>(input: I) -> Result<bool, Error> {
    if M::RULES.guarded {
        return classify_guarded::<M, I>(input).map(|rule| rule.is_some());
    }
    scan::root(I::program::<M>(), input.units()).map(|state| M::ENGINE.accepts(state))
}

#[inline]
pub fn count<M: Guards<I::Token>, I: Input>(input: I) -> Result<usize, Error> {
    if M::RULES.guarded {
        return count_guarded::<M, I>(input);
    }
    scan::count(I::program::<M>(), input.units())
}

fn count_guarded<M: Guards<I::Token>, I: Input>(input: I) -> Result<usize, Error> {
    let mut search = SearchOf::<M, NotationOf<M, I>, Auto>::BLANK;
    search.count(&query::<M, I>(input))
}

#[inline]
pub fn find_iter<M: Guards<I::Token>, I: Input>(
    input: I,
) -> impl core::iter::FusedIterator<Item = Result<Match<'static, M, I>, Error>> {
    let search = SearchOf::<M, NotationOf<M, I>, Auto>::BLANK;
    Matches::<M, I, NotationOf<M, I>, Auto, _> {
        input,
        search,
        spare: &mut [],
        done: false,
        kinds: PhantomData,
    }
}

#[inline]
pub fn find_iter_in<'a, 'w, M: Guards<T>, T, S: Storage>(
    tokens: &'a [T],
    space: &'w mut MatcherSpace<M, S>,
) -> impl core::iter::FusedIterator<Item = Result<Match<'w, M, &'a [T]>, Error>> {
    space.search.rewind();
    // Matches may outlive one another, so this cannot grow once it is lent.
    while S::GROWS && space.spare.as_ref().len() < tokens.len() && space.spare.grow().is_ok() {}
    let (search, spare) = (&mut space.search, space.spare.as_mut());
    Matches::<M, _, M::Notation, S, _> {
        input: tokens,
        search,
        spare,
        done: false,
        kinds: PhantomData,
    }
}

type Unowned<T> = PhantomData<fn() -> T>;

/// `B` owns or borrows the search.
struct Matches<'w, M, I, N, S, B> {
    input: I,
    search: B,
    spare: &'w mut [Capture],
    done: bool,
    kinds: Unowned<(M, N, S)>,
}

impl<'w, M, I, N, S, B> Iterator for Matches<'w, M, I, N, S, B>
where
    M: Guards<I::Token>,
    I: Input,
    N: crate::notation::Notation,
    S: Storage,
    B: BorrowMut<SearchOf<M, N, S>>,
{
    type Item = Result<Match<'w, M, I>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.done {
            return None;
        }
        let search = self.search.borrow_mut();
        let found =
            search.next(&query::<M, I>(self.input)).transpose()?.and_then(|(rule, span)| {
                let kept = Keep::keep(search.captures(), &mut self.spare, S::GROWS);
                Ok(Match::new(rule, self.input, span, kept.map_err(|kind| kind.at(span.root))?))
            });
        self.done = found.is_err();
        found.transpose()
    }
}

impl<M, I, N, S, B> core::iter::FusedIterator for Matches<'_, M, I, N, S, B> where Self: Iterator {}
