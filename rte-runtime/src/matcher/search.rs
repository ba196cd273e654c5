//! Goes from one accepted node of a slice to the next, and tries its candidates in order.
//!
//! With `A = Neg(x @ _) if is_small(x); B = Neg(_);` the state of a `Neg` lists two candidates. The
//! code of the first finds `x` and runs the guard. If that refuses, the second fires. So a node costs
//! one step of the automaton, and its own candidates however many other rules there are.

use core::ops::ControlFlow;

use rte_format::candidates::walks;

use super::Candidates;
use super::focus::Focus;
use super::repeated::{Kept, Store};
use super::short::{self, Short};
use crate::engine::Engine;
use crate::input::program::Program;
use crate::input::subtree::Span;
use crate::kernel::Ahead;
use crate::memory::storage::{Blank, List, Storage};
use crate::memory::switch::Switch;
use crate::notation::forest::{Forest, Shape};
use crate::notation::reader::{Node, Reader};
use crate::notation::{Machine, Notation};
use crate::walk::{Binding, Labelled, Walker};
use crate::{Error, ErrorKind};

/// The candidates of one state, in order.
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
                .find(|later| engine.holds(self.state, all.first_fact + later))?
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
    /// If not, the caller only wants to know which rule fires, so a sure candidate runs no code.
    pub wants_values: bool,
    pub fire: F,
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

/// A search in progress. It keeps the nodes if `K` is on, and has a walker if `W` is.
pub struct Search<E: Engine, N: Notation, S: Storage, K: Switch, W: Switch> {
    phase: Phase,
    short: Short,
    reader: Reader<E, N, S>,
    ahead: Ahead<E::State>,
    states: <K::Storage<S> as Storage>::List<E::State>,
    forest: Forest<K::Storage<S>, N::UnlessPostfix<K::Storage<S>>>,
    walker: Walker<W::Storage<S>>,
    /// The walker's bindings lack the repeating captures of the last match.
    owes_repeats: bool,
    /// The node that an overlapping matcher is not done with.
    resume: Option<(usize, Span, Turns<E::State>)>,
}

impl<E: Engine, N: Notation, S: Storage, K: Switch, W: Switch> Blank for Search<E, N, S, K, W> {
    const BLANK: Self = Self {
        phase: Phase::Unread,
        short: Blank::BLANK,
        reader: Blank::BLANK,
        ahead: Blank::BLANK,
        states: Blank::BLANK,
        forest: Blank::BLANK,
        walker: Blank::BLANK,
        owes_repeats: false,
        resume: None,
    };
}

impl<E: Engine, N: Notation, S: Storage, K: Switch, W: Switch> Search<E, N, S, K, W> {
    /// Makes it ready for another input.
    #[inline]
    pub fn rewind(&mut self) {
        if self.phase == Phase::Reading {
            self.reader.rewind();
            self.ahead.rewind();
            self.states.cut(0);
            self.forest.clear();
            self.walker.clear();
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
                    Some((state, span)) => (self.number(span), span, Turns::new(engine, state)),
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
            self.short.skip_to(query.units.len() - 1);
            self.next_short(program.engine())
        } else {
            self.phase = Phase::Reading;
            self.read_tree(program, query.units)?
        };
        let Some((state, span)) = root else { return Ok(None) };
        let turn = Turns::new(program.engine(), state);
        Ok(self.try_candidates(query, self.number(span), span, turn)?.map(|(_, hit)| hit))
    }

    /// Where the nodes read so far are.
    #[inline(always)]
    pub fn shape(&self) -> Shape<'_> {
        if self.is_short() { Shape::postfix(&self.short.starts) } else { self.forest.shape() }
    }

    /// The repeating captures of the last hit.
    pub fn repeats<'w, V>(
        &mut self,
        engine: &E,
        candidates: &Candidates<'_>,
        hit: &Hit<V>,
        store: &mut Store<'w>,
    ) -> Result<Kept<'w>, Error> {
        let kept = if !candidates.is_walked(hit.candidate) {
            Ok(Kept::default())
        } else if S::GROWS && self.owes_repeats {
            let step = candidates
                .walk
                .get(walks::COUNT * candidates.rule(hit.candidate) + walks::REPEATING);
            let (walker, labelled) = self.walk(engine, candidates);
            store.keep_walk(walker, &labelled, step, hit.node)
        } else {
            store.keep(self.walker.bindings().iter(), self.shape(), S::GROWS)
        };
        kept.map_err(|kind| kind.at(hit.span.root))
    }

    /// The walker, and what it walks on.
    #[inline(always)]
    fn walk<'s>(
        &'s mut self,
        engine: &'s E,
        candidates: &Candidates<'s>,
    ) -> (&'s mut Walker<W::Storage<S>>, Labelled<'s, E>) {
        let shape = self.forest.shape();
        (
            &mut self.walker,
            Labelled { program: candidates.walk, engine, states: &self.states, shape },
        )
    }

    /// A short input has no room for what a walker or a fact would read, nor for bit sets.
    const MAY_BE_SHORT: bool = short::CAPACITY != 0
        && N::IS_POSTFIX
        && S::GROWS
        && !W::IS_ON
        && size_of::<E::State>() <= 2;

    #[inline(always)]
    fn is_short(&self) -> bool {
        Self::MAY_BE_SHORT && self.phase == Phase::Short
    }

    /// Returns the number of trees, if it has labelled them all.
    #[inline(always)]
    fn start<P: Program<Engine = E>>(&mut self, program: P, units: &[P::Unit]) -> Option<usize> {
        let trees = if Self::MAY_BE_SHORT && !program.engine().has_facts() {
            self.short.label(program, units)
        } else {
            None
        };
        self.phase = if trees.is_some() { Phase::Short } else { Phase::Reading };
        trees
    }

    /// The number of the node that was accepted last. Only in postfix may later ones have been read.
    #[inline(always)]
    fn number(&self, span: Span) -> usize {
        if N::IS_POSTFIX { span.root } else { self.forest.len().wrapping_sub(1) }
    }

    #[inline(always)]
    fn next_short(&mut self, engine: &E) -> Option<(E::State, Span)> {
        let (node, state) = self.short.take()?;
        Some((engine.state(state), Shape::postfix(&self.short.starts).span(node)))
    }

    #[inline(always)]
    fn next_accepted<P: Program<Engine = E>>(
        &mut self,
        program: P,
        units: &[P::Unit],
    ) -> Result<Option<(E::State, Span)>, Error> {
        if self.is_short() {
            return Ok(self.next_short(program.engine()));
        }
        loop {
            if let Some(node) = self.ahead.take().filter(|_| N::IS_POSTFIX && S::GROWS) {
                return Ok(Some((node.state, node.span)));
            }
            while !self.leap(program, units) {
                self.skip(program, units);
                match self.read(program, units)? {
                    Some(node) if !program.engine().accepts(node.state) => {}
                    found => return Ok(found.map(|node| (node.state, node.span))),
                }
            }
        }
    }

    /// Reads all of one tree, and gives its root if that is accepted.
    fn read_tree<P: Program<Engine = E>>(
        &mut self,
        program: P,
        units: &[P::Unit],
    ) -> Result<Option<(E::State, Span)>, Error> {
        let mut last = None;
        loop {
            while self.leap(program, units) {}
            self.skip(program, units);
            let Some(node) = self.read(program, units)? else { break };
            last = Some(node.span);
        }
        let state = self.reader.machine.root().map_err(|kind| kind.at(units.len()))?;
        Ok(last.filter(|_| program.engine().accepts(state)).map(|span| (state, span)))
    }

    /// Reads many nodes at once, if a kernel can.
    #[inline(always)]
    fn leap<P: Program<Engine = E>>(&mut self, program: P, units: &[P::Unit]) -> bool {
        let keep = K::IS_ON.then_some(|states: &[_], starts: &[_]| {
            if program.engine().has_facts() {
                self.states.add_all(states)?;
            }
            self.forest.add_postfix(starts, units.len())
        });
        self.ahead.leap(program, units, &mut self.reader, keep)
    }

    /// Reads up to a node that is accepted, in the plain kernel.
    #[inline(always)]
    fn skip<P: Program<Engine = E>>(&mut self, program: P, units: &[P::Unit]) {
        self.ahead.skip(program, units, &mut self.reader, |state, start| {
            !K::IS_ON
                || ((!program.engine().has_facts() || self.states.add(state).is_ok())
                    && self.forest.firsts.add(start).is_ok())
        });
    }

    #[inline(always)]
    fn read<P: Program<Engine = E>>(
        &mut self,
        program: P,
        units: &[P::Unit],
    ) -> Result<Option<Node<E::State>>, Error> {
        let Some(node) = self.reader.next(program, units)? else { return Ok(None) };
        if K::IS_ON {
            let full = |kind: ErrorKind| kind.at(node.span.root);
            if program.engine().has_facts() {
                self.states.add(node.state).map_err(full)?;
            }
            self.forest.add(&node, N::IS_POSTFIX).map_err(full)?;
        }
        Ok(Some(node))
    }

    /// The first candidate from `turn` on that fires at `node`.
    #[inline(always)]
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
            let candidate = turn.candidate;
            if !query.wants_values && candidates.is_sure(candidate) {
                return Ok(Some((turn, Hit { candidate, node, span, value: None })));
            }
            let value = if W::IS_ON && candidates.is_walked(candidate) {
                self.try_walked(query, node, candidate).map_err(|kind| kind.at(span.root))??
            } else {
                let (input, shape) = (P::view(query.units), self.shape());
                (query.fire)(
                    candidate,
                    &Focus {
                        root: node,
                        input,
                        shape,
                        engine,
                        states: &self.states,
                        bindings: &[],
                    },
                )?
            };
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
        let (walker, labelled) = self.walk(program.engine(), candidates);
        let Labelled { engine, states, shape, .. } = labelled;
        let mut outcome = Ok(None);
        let mut offer = |bindings: &[Binding]| {
            outcome = (query.fire)(
                candidate,
                &Focus { root, input: P::view(query.units), shape, engine, states, bindings },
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
        self.owes_repeats = is_taken && puts_off;
        Ok(outcome)
    }
}
