//! Labels a slice of any length and notation, and stops at each accepted node.
//!
//! It takes the fastest way that is open: a kernel *leaps* over a whole lane and lists its accepted
//! nodes; the plain kernel *skips* postfix tokens up to the next one; and whatever is left is *read* a
//! token at a time, which is where errors are found.

use crate::engine::Engine;
use crate::input::program::Program;
use crate::input::reader::Reader;
use crate::kernel::LaneHits;
use crate::memory::storage::{Blank, List, Storage};
use crate::memory::switch::Switch;
use crate::notation::forest::Forest;
use crate::notation::{Machine, Node, Notation, Span};
use crate::{Error, ErrorKind};

/// The labelling of one slice, in progress. It keeps the nodes that it has read if `K` is on.
pub struct Reading<E: Engine, N: Notation, S: Storage, K: Switch> {
    reader: Reader<E, N, S>,
    lane_hits: LaneHits<E::State>,
    /// The state of each node. Only subpatterns need those, so without any it is empty.
    pub states: <K::Storage<S> as Storage>::List<E::State>,
    pub forest: Forest<K::Storage<S>, N::UnlessPostfix<K::Storage<S>>>,
}

impl<E: Engine, N: Notation, S: Storage, K: Switch> Blank for Reading<E, N, S, K> {
    const BLANK: Self = Self {
        reader: Blank::BLANK,
        lane_hits: Blank::BLANK,
        states: Blank::BLANK,
        forest: Blank::BLANK,
    };
}

impl<E: Engine, N: Notation, S: Storage, K: Switch> Reading<E, N, S, K> {
    #[inline]
    pub fn rewind(&mut self) {
        self.reader.rewind();
        self.lane_hits.rewind();
        self.states.cut(0);
        self.forest.clear();
    }

    /// The number of the node that was accepted last. Only in postfix may later ones have been read.
    #[inline(always)]
    pub fn number(&self, span: Span) -> usize {
        if N::IS_POSTFIX { span.root } else { self.forest.len().wrapping_sub(1) }
    }

    #[inline(always)]
    pub fn next_accepted<P: Program<Engine = E>>(
        &mut self,
        program: P,
        units: &[P::Unit],
    ) -> Result<Option<(E::State, Span)>, Error> {
        if let Some(listed) = self.take_listed() {
            return Ok(Some(listed));
        }
        // Returning this call's result as it is would force that of the fast path above out of
        // registers.
        let Some((state, span)) = self.read_on(program, units)? else { return Ok(None) };
        Ok(Some((state, span)))
    }

    /// The next accepted node of the last lane.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_listed(&mut self) -> Option<(E::State, Span)> {
        let Node { state, span, .. } =
            self.lane_hits.take().filter(|_| N::IS_POSTFIX && S::GROWS)?;
        Some((state, if K::IS_ON { self.forest.links().span(span.root) } else { span }))
    }

    /// Out of line, so that the loop over the matches stays small.
    #[inline(never)]
    fn read_on<P: Program<Engine = E>>(
        &mut self,
        program: P,
        units: &[P::Unit],
    ) -> Result<Option<(E::State, Span)>, Error> {
        loop {
            while !self.leap(program, units) {
                self.skip(program, units);
                match self.read(program, units)? {
                    Some(node) if !program.engine().accepts(node.state) => {}
                    found => return Ok(found.map(|node| (node.state, node.span))),
                }
            }
            if let Some(listed) = self.take_listed() {
                return Ok(Some(listed));
            }
        }
    }

    /// Reads all of one tree, and gives its root if that is accepted.
    pub fn read_tree<P: Program<Engine = E>>(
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
        let kept = K::IS_ON.then_some((&mut self.states, &mut self.forest));
        self.lane_hits.leap(program, units, &mut self.reader, kept)
    }

    /// Reads up to a node that is accepted, in the plain kernel.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skip<P: Program<Engine = E>>(&mut self, program: P, units: &[P::Unit]) {
        self.lane_hits.skip(program, units, &mut self.reader, |state, start| {
            !K::IS_ON
                || ((!program.engine().has_subpatterns() || self.states.add(state).is_ok())
                    && self.forest.add_postfix(start, units.len()).is_ok())
        });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<P: Program<Engine = E>>(
        &mut self,
        program: P,
        units: &[P::Unit],
    ) -> Result<Option<Node<E::State>>, Error> {
        let Some(node) = self.reader.next_above(program, units, self.forest.links())? else {
            return Ok(None);
        };
        if K::IS_ON {
            let full = |kind: ErrorKind| kind.at(node.span.root);
            if program.engine().has_subpatterns() {
                self.states.add(node.state).map_err(full)?;
            }
            match N::IS_POSTFIX {
                true => self.forest.add_postfix(node.span.start, units.len()).map_err(full)?,
                false => self.forest.add(&node).map_err(full)?,
            }
        }
        Ok(Some(node))
    }
}
