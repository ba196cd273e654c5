//! Finds the rules that fire at each node, with their guards evaluated and their captures bound.

use core::ops::ControlFlow;

use crate::engine::Engine;
use crate::engine::table::Table;
use crate::input::program::Program;
use crate::input::subtree::{Span, Subtree, View};
use crate::kernel::Ahead;
use crate::memory::storage::{Blank, List, Storage};
use crate::notation::forest::{Forest, Shape};
use crate::notation::reader::{Node, Reader};
use crate::notation::{Machine, Notation};
use crate::walk::{Binding, Labelled, Walker};
use crate::{Error, ErrorKind};

/// What a matcher does once the automaton has found a fitting pattern.
#[derive(Clone, Copy, Debug)]
pub struct Rules<'a> {
    pub count: usize,
    pub overlapping: bool,
    pub guarded: bool,
    /// Starts with `[is guarded, first step]` for each rule. It is empty where no rule has a guard
    /// or a capture. With guards or overlap, fact `r` says that the pattern of rule `r` fits.
    pub walk: Table<'a>,
}

/// The captures of one rule at one node, for its guard or its cost.
pub struct Bound<'a, T> {
    pub(crate) input: View<'a, T>,
    pub(crate) shape: Shape<'a>,
    pub(crate) bindings: &'a [Binding],
}

impl<'a, T> Bound<'a, T> {
    /// The nodes bound to any of `captures`, each with its capture.
    #[inline]
    pub fn nodes<'c>(
        &self,
        captures: &'c [usize],
    ) -> impl Iterator<Item = (usize, Subtree<'a, T>)> + Clone + use<'a, 'c, T> {
        let (input, shape) = (self.input, self.shape);
        let wanted =
            self.bindings.iter().filter(move |binding| captures.contains(&binding.capture));
        wanted.filter_map(move |binding| {
            Some((binding.capture, input.subtree(shape.span(binding.node))?))
        })
    }
}

/// A search in progress. `W` holds what only guards and captures need.
pub struct Search<E: Engine, N: Notation, S: Storage, W: Storage> {
    reader: Reader<E, N, S>,
    ahead: Ahead<E::State>,
    states: W::List<E::State>,
    forest: Forest<W, N::UnlessPostfix<W>>,
    walker: Walker<W>,
    /// The node that an overlapping matcher is not done with, and the next rule to try.
    resume: Option<(Node<E::State>, usize)>,
}

impl<E: Engine, N: Notation, S: Storage, W: Storage> Blank for Search<E, N, S, W> {
    const BLANK: Self = Self {
        reader: Blank::BLANK,
        ahead: Blank::BLANK,
        states: Blank::BLANK,
        forest: Blank::BLANK,
        walker: Blank::BLANK,
        resume: None,
    };
}

/// Whether the guard of a rule passes.
pub trait Guard<T>: Fn(usize, &Bound<'_, T>) -> bool {}

impl<T, F: Fn(usize, &Bound<'_, T>) -> bool> Guard<T> for F {}

/// One matcher on one input.
pub struct Query<'a, P: Program, G> {
    pub program: P,
    pub units: &'a [P::Unit],
    pub rules: &'a Rules<'a>,
    pub guard: G,
}

impl<E: Engine, N: Notation, S: Storage, W: Storage> Search<E, N, S, W> {
    #[inline]
    pub fn rewind(&mut self) {
        self.reader.rewind();
        self.ahead.rewind();
        self.states.cut(0);
        self.forest.clear();
        self.walker.clear();
        self.resume = None;
    }

    /// The captures of the last match.
    #[inline]
    pub fn captures(&self) -> impl ExactSizeIterator<Item = (usize, Span)> {
        let shape = self.forest.shape();
        self.walker
            .bindings()
            .iter()
            .map(move |binding| (binding.capture, shape.span(binding.node)))
    }

    /// The next rule that fires, and where.
    #[inline(always)]
    pub fn next<P, G>(&mut self, query: &Query<'_, P, G>) -> Result<Option<(usize, Span)>, Error>
    where
        P: Program<Engine = E>,
        G: Guard<P::Token>,
    {
        let engine = query.program.engine();
        loop {
            let resumed = if query.rules.overlapping { self.resume.take() } else { None };
            let (node, from) = match resumed {
                Some(resumed) => resumed,
                None => match self.next_accepting(query)? {
                    Some(node) => (node, engine.rule(node.state)),
                    None => return Ok(None),
                },
            };
            if let Some(rule) = self.fire(query, &node, from)? {
                if query.rules.overlapping {
                    self.resume = Some((node, rule + 1));
                }
                return Ok(Some((rule, node.span)));
            }
        }
    }

    /// The rule that fires at the root of the one tree.
    pub fn classify<P, G>(&mut self, query: &Query<'_, P, G>) -> Result<Option<usize>, Error>
    where
        P: Program<Engine = E>,
        G: Guard<P::Token>,
    {
        let mut last = None;
        loop {
            while self.leap(query) {}
            self.skip(query);
            let Some(node) = self.read(query)? else { break };
            last = Some(node);
        }
        let state = self.reader.machine.root().map_err(|kind| kind.at(query.units.len()))?;
        match (last, query.program.engine().fitting_rule(state)) {
            (Some(root), Some(from)) => self.fire(query, &root, from),
            _ => Ok(None),
        }
    }

    /// The number of nodes at which a rule fires.
    pub fn count<P, G>(&mut self, query: &Query<'_, P, G>) -> Result<usize, Error>
    where
        P: Program<Engine = E>,
        G: Guard<P::Token>,
    {
        let mut count = 0;
        while self.next(query)?.is_some() {
            self.resume = None;
            count += 1;
        }
        Ok(count)
    }

    #[inline(always)]
    fn next_accepting<P: Program<Engine = E>, G>(
        &mut self,
        query: &Query<'_, P, G>,
    ) -> Result<Option<Node<E::State>>, Error> {
        loop {
            if let Some(node) = self.ahead.take().filter(|_| N::IS_POSTFIX && S::GROWS) {
                return Ok(Some(node));
            }
            while !self.leap(query) {
                self.skip(query);
                match self.read(query)? {
                    Some(node) if !query.program.engine().accepts(node.state) => {}
                    found => return Ok(found),
                }
            }
        }
    }

    /// Reads many nodes at once, if a kernel can.
    #[inline(always)]
    fn leap<P: Program<Engine = E>, G>(&mut self, query: &Query<'_, P, G>) -> bool {
        let keep = (!query.rules.walk.is_empty()).then_some(|states: &[_], firsts: &[_]| {
            self.states.add_all(states).and_then(|()| self.forest.firsts.add_all(firsts))
        });
        self.ahead.leap(query.program, query.units, &mut self.reader, keep)
    }

    /// Reads up to a node that accepts, in the plain kernel.
    #[inline(always)]
    fn skip<P: Program<Engine = E>, G>(&mut self, query: &Query<'_, P, G>) {
        self.ahead.skip(query.program, query.units, &mut self.reader, |state, first| {
            query.rules.walk.is_empty()
                || (self.states.add(state).is_ok() && self.forest.firsts.add(first).is_ok())
        });
    }

    #[inline(always)]
    fn read<P: Program<Engine = E>, G>(
        &mut self,
        query: &Query<'_, P, G>,
    ) -> Result<Option<Node<E::State>>, Error> {
        let Some(node) = self.reader.next(query.program, query.units)? else { return Ok(None) };
        if !query.rules.walk.is_empty() {
            let full = |kind: ErrorKind| kind.at(node.span.root);
            self.states.add(node.state).map_err(full)?;
            self.forest.add(&node, N::IS_POSTFIX).map_err(full)?;
        }
        Ok(Some(node))
    }

    /// The first rule from `from` on that fires at `node`.
    #[inline(always)]
    fn fire<P, G>(
        &mut self,
        query: &Query<'_, P, G>,
        node: &Node<E::State>,
        from: usize,
    ) -> Result<Option<usize>, Error>
    where
        P: Program<Engine = E>,
        G: Guard<P::Token>,
    {
        let (engine, rules) = (query.program.engine(), query.rules);
        let has_choice = rules.guarded || rules.overlapping;
        for rule in from..rules.count {
            if has_choice && !engine.holds(node.state, rule) {
                continue;
            }
            if rules.walk.is_empty()
                || self.bind(query, rule, node.span.root).map_err(|kind| kind.at(node.span.root))?
            {
                return Ok(Some(rule));
            }
        }
        Ok(None)
    }

    /// Binds the captures of `rule` at the token `root`, in the first way that its guard allows.
    fn bind<P, G>(
        &mut self,
        query: &Query<'_, P, G>,
        rule: usize,
        root: usize,
    ) -> Result<bool, ErrorKind>
    where
        P: Program<Engine = E>,
        G: Guard<P::Token>,
    {
        let (program, shape) = (query.rules.walk, self.forest.shape());
        let labelled =
            Labelled { program, engine: query.program.engine(), states: &self.states, shape };
        // Only in postfix may later nodes have been read.
        let node = if N::IS_POSTFIX { root } else { self.states.len().wrapping_sub(1) };
        self.walker.each(&labelled, program.get(2 * rule + 1), node, |bindings| {
            let bound = Bound { input: P::view(query.units), shape, bindings };
            let passes = program.get(2 * rule) == 0 || (query.guard)(rule, &bound);
            Ok(if passes { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })
    }
}
