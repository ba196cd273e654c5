//! Goes from one accepted node of a slice to the next, and tries its candidates in order.
//!
//! With `A = Neg(x @ _) if is_small(x); B = Neg(_);` the state of a `Neg` lists two candidates. The
//! code of the first finds `x` and runs the guard. If that refuses, the second fires. So a node costs
//! one step of the automaton plus its own candidates, however many other rules there are.

use core::ops::ControlFlow;

use rte_format::candidates::walks;

use super::Candidates;
use super::focus::Focus;
use super::reading::Reading;
use super::repeated::{Kept, Store};
use crate::engine::Engine;
use crate::input::program::Program;
use crate::input::short::Short;
use crate::memory::storage::{Blank, Lazy, Storage};
use crate::memory::switch::Switch;
use crate::notation::forest::Links;
use crate::notation::{Notation, Span};
use crate::walk::{Binding, Labelled, Walker};
use crate::{Error, ErrorKind};

/// A cursor over the candidates of one state, in order.
#[derive(Clone, Copy)]
pub struct Turns<State> {
    state: State,
    /// The candidate whose turn it is, and how many came before it.
    pub candidate: usize,
    passed: usize,
}

impl<State: Copy> Turns<State> {
    /// `state` is an accepting one.
    #[inline(always)]
    pub fn new(engine: &impl Engine<State = State>, state: State) -> Self {
        Self { state, candidate: engine.rule(state), passed: 0 }
    }

    #[inline(always)]
    pub fn next(self, engine: &impl Engine<State = State>, all: &Candidates<'_>) -> Option<Self> {
        let candidate = if all.are_sure && !all.overlapping {
            return None;
        } else if all.later.is_empty() {
            (self.candidate + 1..all.count)
                .find(|later| engine.holds(self.state, all.first_subpattern + later))?
        } else {
            let list = all.later.get(engine.index(self.state));
            (self.passed < all.lists.get(list)).then(|| all.lists.get(list + 1 + self.passed))?
        };
        Some(Self { candidate, passed: self.passed + 1, ..self })
    }

    /// The next candidate that belongs to another rule.
    #[inline]
    pub fn next_rule(
        self,
        engine: &impl Engine<State = State>,
        all: &Candidates<'_>,
    ) -> Option<Self> {
        let mut later = core::iter::successors(Some(self), |turn| turn.next(engine, all));
        later.find(|turn| all.rule(turn.candidate) != all.rule(self.candidate))
    }
}

/// One matcher on one input.
pub struct Query<'a, 't, P: Program, F> {
    pub program: P,
    pub units: &'t [P::Unit],
    pub candidates: &'a Candidates<'a>,
    /// False if the caller only wants to know which rule fires. Then a *sure* candidate, one that
    /// cannot refuse, runs no code.
    pub wants_values: bool,
    pub fire: &'a mut F,
}

/// The code of the candidates. It gives `None` if the one with this number does not fire.
pub trait Fire<'t, E: Engine, T: 't, V, X>:
    FnMut(usize, &Focus<'_, 't, E, T>) -> Result<Option<V>, X>
{
}

impl<'t, E: Engine, T: 't, V, X, F: FnMut(usize, &Focus<'_, 't, E, T>) -> Result<Option<V>, X>>
    Fire<'t, E, T, V, X> for F
{
}

/// A rule that has fired.
pub struct Hit<V> {
    pub candidate: usize,
    pub node: usize,
    pub span: Span,
    /// What its code gave, if that was wanted.
    pub value: Option<V>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Unread,
    Short,
    Reading,
}

const FIRST_NODE: u64 = 1 << 63;

/// A search in progress. It keeps the nodes if `K` is on, and has a walker if `W` is.
pub struct Search<E: Engine, N: Notation, S: Storage, K: Switch, W: Switch> {
    phase: Phase,
    short: Short<E>,
    /// A bit for each accepted node of `short` that has not had its turn, the first node's highest.
    accepted: u64,
    long: S::Lazy<Long<E, N, S, K, W>>,
    /// The node that an overlapping matcher is not done with.
    resume: Option<(usize, Span, Turns<E::State>)>,
}

impl<E: Engine, N: Notation, S: Storage, K: Switch, W: Switch> Blank for Search<E, N, S, K, W> {
    const BLANK: Self = Self {
        phase: Phase::Unread,
        short: Blank::BLANK,
        accepted: 0,
        long: Blank::BLANK,
        resume: None,
    };
}

/// What a search needs unless its input is [`Short`].
struct Long<E: Engine, N: Notation, S: Storage, K: Switch, W: Switch> {
    reading: Reading<E, N, S, K>,
    walker: Walker<W::Storage<S>>,
    /// The walker's bindings lack the repeating captures of the last match.
    owes_repeats: bool,
}

impl<E: Engine, N: Notation, S: Storage, K: Switch, W: Switch> Blank for Long<E, N, S, K, W> {
    const BLANK: Self = Self { reading: Blank::BLANK, walker: Blank::BLANK, owes_repeats: false };
}

impl<E: Engine, N: Notation, S: Storage, K: Switch, W: Switch> Long<E, N, S, K, W> {
    /// The walker, and what it walks on.
    #[inline(always)]
    fn walk<'s>(
        &'s mut self,
        engine: &'s E,
        candidates: &Candidates<'s>,
    ) -> (&'s mut Walker<W::Storage<S>>, Labelled<'s, E>) {
        let (states, links) = (&self.reading.states, self.reading.forest.links());
        (&mut self.walker, Labelled { instructions: candidates.walk, engine, states, links })
    }
}

impl<E: Engine, N: Notation, S: Storage, K: Switch, W: Switch> Search<E, N, S, K, W> {
    /// Makes it ready for another input.
    #[inline]
    pub fn rewind(&mut self) {
        if self.phase == Phase::Reading {
            let long = self.long.force();
            long.reading.rewind();
            long.walker.clear();
        }
        self.phase = Phase::Unread;
        self.resume = None;
    }

    /// The next rule that fires.
    #[inline(always)]
    pub fn next<'t, P, V, X>(
        &mut self,
        query: &mut Query<'_, 't, P, impl Fire<'t, E, P::Token, V, X>>,
    ) -> Result<Option<Hit<V>>, X>
    where
        P: Program<Engine = E, Token: 't>,
        X: From<Error>,
    {
        let program = query.program;
        let (engine, candidates) = (program.engine(), query.candidates);
        if self.phase == Phase::Unread {
            self.start(program, query.units);
        }
        loop {
            let resumed = if candidates.overlapping { self.resume.take() } else { None };
            let (node, span, turn) = match resumed {
                Some(resumed) => resumed,
                None => match self.next_accepted(program, query.units)? {
                    Some((node, span, state)) => (node, span, Turns::new(engine, state)),
                    None => return Ok(None),
                },
            };
            if let Some((turn, hit)) = self.try_candidates(query, node, span, turn)? {
                if candidates.overlapping && query.wants_values {
                    self.resume = turn.next_rule(engine, candidates).map(|turn| (node, span, turn));
                }
                return Ok(Some(hit));
            }
        }
    }

    /// The rule that fires at the root of the one tree.
    #[inline]
    pub fn root<'t, P, V, X>(
        &mut self,
        query: &mut Query<'_, 't, P, impl Fire<'t, E, P::Token, V, X>>,
    ) -> Result<Option<Hit<V>>, X>
    where
        P: Program<Engine = E, Token: 't>,
        X: From<Error>,
    {
        let program = query.program;
        let root = if self.start(program, query.units) == Some(1) {
            self.accepted &= FIRST_NODE >> (query.units.len() - 1);
            self.next_short()
        } else {
            self.phase = Phase::Reading;
            let reading = &mut self.long.force().reading;
            let root = reading.read_tree(program, query.units)?;
            root.map(|(state, span)| (reading.number(span), span, state))
        };
        let Some((node, span, state)) = root else { return Ok(None) };
        let turn = Turns::new(program.engine(), state);
        Ok(self.try_candidates(query, node, span, turn)?.map(|(_, hit)| hit))
    }

    /// Where the nodes read so far are.
    #[inline(always)]
    pub fn links(&self) -> Links<'_> {
        match self.long.get() {
            Some(long) if !self.is_short() => long.reading.forest.links(),
            _ => self.short.links(),
        }
    }

    /// The repeating captures of the last hit.
    pub fn repeats<'w, V>(
        &mut self,
        engine: &E,
        candidates: &Candidates<'_>,
        hit: &Hit<V>,
        store: &mut Store<'w>,
    ) -> Result<Kept<'w>, Error> {
        if !candidates.is_walked(hit.candidate) {
            return Ok(Kept::default());
        }
        let long = self.long.force();
        let kept = if S::GROWS && long.owes_repeats {
            let rule = candidates.rule(hit.candidate);
            let step = candidates.walk.get(walks::COUNT * rule + walks::REPEATING);
            let (walker, labelled) = long.walk(engine, candidates);
            store.keep_walk(walker, &labelled, step, hit.node)
        } else {
            store.keep(long.walker.bindings().iter(), long.reading.forest.links(), S::GROWS)
        };
        kept.map_err(|kind| kind.at(hit.span.root))
    }

    /// The walker reads only the nodes of a `Reading`.
    const MAY_BE_SHORT: bool = Short::<E>::CAPACITY != 0 && N::IS_POSTFIX && S::GROWS && !W::IS_ON;

    #[inline(always)]
    fn is_short(&self) -> bool {
        Self::MAY_BE_SHORT && self.phase == Phase::Short
    }

    /// Returns the number of trees, if it has labelled them all.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start<P: Program<Engine = E>>(&mut self, program: P, units: &[P::Unit]) -> Option<usize> {
        let (engine, mut accepted) = (program.engine(), 0_u64);
        let note = |_: Links<'_>, _, state| {
            accepted = 2 * accepted + u64::from(engine.accepts(state));
            state
        };
        let may_be_short = Self::MAY_BE_SHORT && !engine.has_subpatterns();
        let trees = if may_be_short { self.short.label(program, units, note) } else { None };
        self.accepted = accepted.rotate_right(units.len() as u32);
        self.phase = if trees.is_some() { Phase::Short } else { Phase::Reading };
        trees
    }

    /// The next accepted node: its number, its span and its state.
    #[inline(always)]
    fn next_accepted<P: Program<Engine = E>>(
        &mut self,
        program: P,
        units: &[P::Unit],
    ) -> Result<Option<(usize, Span, E::State)>, Error> {
        if self.is_short() {
            return Ok(self.next_short());
        }
        let reading = &mut self.long.force().reading;
        let accepted = reading.next_accepted(program, units)?;
        Ok(accepted.map(|(state, span)| (reading.number(span), span, state)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_short(&mut self) -> Option<(usize, Span, E::State)> {
        let node = core::num::NonZero::new(self.accepted)?.leading_zeros() as usize;
        self.accepted ^= FIRST_NODE >> node;
        let (states, links) = self.short.nodes();
        Some((node, links.span(node), *states.get(node)?))
    }

    /// The first candidate from `turn` on that fires at `node`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[allow(clippy::type_complexity)]
    fn try_candidates<'t, P, V, X>(
        &mut self,
        query: &mut Query<'_, 't, P, impl Fire<'t, E, P::Token, V, X>>,
        node: usize,
        span: Span,
        mut turn: Turns<E::State>,
    ) -> Result<Option<(Turns<E::State>, Hit<V>)>, X>
    where
        P: Program<Engine = E, Token: 't>,
        X: From<Error>,
    {
        let program = query.program;
        let (engine, candidates) = (program.engine(), query.candidates);
        loop {
            // One focus serves all candidates up to the next that is walked, which needs its own
            // bindings.
            let long = self.long.get().filter(|_| engine.has_subpatterns());
            let states = long.map_or(&[][..], |long| &long.reading.states);
            let (input, links) = (P::view(query.units), self.links());
            let focus = Focus { root: node, input, links, engine, states, bindings: &[] };
            loop {
                let candidate = turn.candidate;
                let hit = |value| Ok(Some((turn, Hit { candidate, node, span, value })));
                if !query.wants_values && candidates.is_sure(candidate) {
                    return hit(None);
                } else if W::IS_ON && candidates.is_walked(candidate) {
                    break;
                } else if let value @ Some(_) = (*query.fire)(candidate, &focus)? {
                    return hit(value);
                }
                let Some(next) = turn.next(engine, candidates) else { return Ok(None) };
                turn = next;
            }
            let candidate = turn.candidate;
            let value =
                self.try_walked(query, node, candidate).map_err(|kind| kind.at(span.root))??;
            if value.is_some() {
                return Ok(Some((turn, Hit { candidate, node, span, value })));
            }
            let Some(next) = turn.next(engine, candidates) else { return Ok(None) };
            turn = next;
        }
    }

    /// Offers the code of `candidate` each way to bind its captures, until it takes one.
    fn try_walked<'t, P, V, X>(
        &mut self,
        query: &mut Query<'_, 't, P, impl Fire<'t, E, P::Token, V, X>>,
        root: usize,
        candidate: usize,
    ) -> Result<Result<Option<V>, X>, ErrorKind>
    where
        P: Program<Engine = E, Token: 't>,
    {
        let program = query.program;
        let candidates = query.candidates;
        let step =
            |walk: usize| candidates.walk.get(walks::COUNT * candidates.rule(candidate) + walk);
        // The preferred bindings are nearly always taken, so the repeating ones can wait until they are
        // asked for. Fixed memory would have to hold both walks, so there one walk binds everything.
        let puts_off = S::GROWS && step(walks::REPEATING) != 0;
        let long = self.long.force();
        let (walker, labelled) = long.walk(program.engine(), candidates);
        let Labelled { engine, states, links, .. } = labelled;
        let mut outcome = Ok(None);
        let mut offer = |bindings: &[Binding]| {
            outcome = (*query.fire)(
                candidate,
                &Focus { root, input: P::view(query.units), links, engine, states, bindings },
            );
            if matches!(outcome, Ok(None)) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        walker.preferred(
            &labelled,
            step(if puts_off { walks::SINGLE } else { walks::ALL }),
            root,
        )?;
        walker.unfold(&labelled, root)?;
        let is_taken = offer(walker.bindings()).is_break();
        if !is_taken && walker.has_others() {
            walker.others(&labelled, step(walks::ALL), root, |bindings| Ok(offer(bindings)))?;
        }
        long.owes_repeats = is_taken && puts_off;
        Ok(outcome)
    }
}
