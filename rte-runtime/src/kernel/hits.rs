//! Lets a search skip from one accepting node to the next, a lane at a time.
//!
//! The reader is moved past a whole lane at once. The lane's accepting nodes, its *hits*, are listed
//! with their spans, and the search then takes them one by one.

use alloc::boxed::Box;

use super::block::LONGEST_LANE;
use super::heights::GROUND;
use super::window::{RUN, mask, ones};
use super::{Kernel, Lanes, Stretch, starts, suits};
use crate::engine::Engine;
use crate::input::program::Program;
use crate::input::reader::Reader;
use crate::memory::storage::{Blank, List, Slots, Storage};
use crate::notation::forest::Forest;
use crate::notation::{Node, Notation, Span};

/// The accepting nodes that a reader has been moved past.
pub struct LaneHits<State> {
    /// Made for the first long input.
    memory: Option<Box<Memory<State>>>,
    taken: usize,
    found: usize,
    /// The tokens before this index are left to the plain kernel.
    resume: usize,
}

struct Memory<State> {
    lanes: Lanes<State>,
    /// The index of the last lane's first token.
    offset: usize,
    hits: Hits<State>,
}

struct Hits<State> {
    /// Counted from the start of the lane.
    roots: [u16; LONGEST_LANE],
    /// Not filled for a search that keeps the nodes, since its forest has them.
    starts: [usize; LONGEST_LANE],
    states: [State; LONGEST_LANE],
}

impl<State> Blank for LaneHits<State> {
    const BLANK: Self = Self { memory: None, taken: 0, found: 0, resume: 0 };
}

impl<State: Copy + PartialEq + Blank> LaneHits<State> {
    #[inline]
    pub fn rewind(&mut self) {
        (self.taken, self.found, self.resume) = (0, 0, 0);
    }

    /// The next hit of the last lane. Its number of children is not kept.
    #[inline(always)]
    pub fn take(&mut self) -> Option<Node<State>> {
        let memory = self.memory.as_deref().filter(|_| self.taken < self.found)?;
        let (hit, hits) = (self.taken % LONGEST_LANE, &memory.hits);
        self.taken += 1;
        let root = memory.offset + usize::from(hits.roots[hit]);
        let span = Span { start: hits.starts[hit], end: root + 1, root };
        Some(Node { state: hits.states[hit], children: 0, span })
    }

    /// Moves `reader` past a lane, if one starts where it is, and adds its nodes to those `kept`.
    /// It always leaves the last token to the reader.
    #[inline(always)]
    pub fn leap<P: Program<Engine: Engine<State = State>>, N: Notation, S: Storage>(
        &mut self,
        program: P,
        units: &[P::Unit],
        reader: &mut Reader<P::Engine, N, S>,
        kept: Option<(&mut impl List<State>, &mut Forest<impl Storage, impl Storage>)>,
    ) -> bool {
        (const { N::IS_POSTFIX && suits::<P, S>() })
            && reader.position >= self.resume
            && if units.len() >= Kernel::SHORTEST {
                self.next_lane(program, units, reader, kept).is_some()
            } else {
                self.resume = usize::MAX;
                false
            }
    }

    /// Moves `reader` past nodes that do not accept, up to the next lane, for as long as `keeps`
    /// takes their states and first tokens. It too leaves the last token to the reader.
    #[inline(always)]
    pub fn skip<P: Program<Engine: Engine<State = State>>, N: Notation, S: Storage>(
        &self,
        program: P,
        units: &[P::Unit],
        reader: &mut Reader<P::Engine, N, S>,
        mut keeps: impl FnMut(State, usize) -> bool,
    ) {
        let end = if const { suits::<P, S>() } { self.resume } else { usize::MAX };
        let end = end.min(units.len()).saturating_sub(1);
        let (offset, engine, starts) = (reader.position, program.engine(), reader.starts.as_mut());
        let (Some(machine), Some(units)) =
            (N::as_postfix(&mut reader.machine), units.get(offset..end))
        else {
            return;
        };
        // The trees under this depth have no entry in `starts`.
        let floor = machine.depth - reader.depth;
        reader.position +=
            machine.run(engine, units.iter().map(|unit| program.code(unit)), |step| {
                let Some(above) = starts.get_mut(step.depth - floor) else { return false };
                *above = offset + step.index;
                let Some(&start) = starts.get(step.rest.wrapping_sub(floor)) else { return false };
                !engine.accepts(step.state) && keeps(step.state, start)
            });
        reader.depth = machine.depth - floor;
    }

    #[inline(never)]
    fn next_lane<P: Program<Engine: Engine<State = State>>, N: Notation, S: Storage>(
        &mut self,
        program: P,
        units: &[P::Unit],
        reader: &mut Reader<P::Engine, N, S>,
        kept: Option<(&mut impl List<State>, &mut Forest<impl Storage, impl Storage>)>,
    ) -> Option<()> {
        let offset = reader.position;
        let rest = units.get(offset..units.len() - 1).filter(|rest| !rest.is_empty())?;
        let memory = self.memory.get_or_insert_with(Memory::new);
        if offset == 0 {
            memory.lanes.restart(Kernel::choose(program), kept.is_some());
        }
        let mut lane = match memory.lanes.next(program, N::as_postfix(&mut reader.machine)?, rest) {
            Stretch::Labelled(lane) => lane,
            Stretch::Plain(len) => {
                self.resume = offset + len;
                return None;
            }
        };
        let (heights, len) = (lane.heights, lane.states.len());
        let found = memory.hits.find(program.engine(), lane.states);
        if let Some((states, forest)) = kept {
            if program.engine().has_subpatterns() {
                states.add_all(lane.states).ok()?;
            }
            starts::keep(&mut lane, offset, forest, units.len()).ok()?;
            reader.depth = 0;
        } else {
            reader.starts.put(heights.depth_at(u8::MAX), 0).ok()?;
            let starts = reader.starts.as_mut();
            starts[heights.depth] = offset;
            for (root, start) in memory.hits.roots.iter().zip(&mut memory.hits.starts).take(found) {
                let root = usize::from(*root);
                let under = heights.of(root) - 1;
                let before = heights.last_at_most(root, under);
                *start = before
                    .map_or_else(|| starts[heights.depth_at(under)], |before| offset + before + 1);
            }
            let low = lane.low.unwrap_or(GROUND);
            heights.roots(len, low, |depth, root| starts[depth] = offset + root + 1);
            reader.depth = heights.depth_at(heights.after(len));
        }
        reader.position = offset + len;
        (memory.offset, self.taken, self.found) = (offset, 0, found);
        Some(())
    }
}

impl<State: Copy + PartialEq + Blank> Memory<State> {
    #[cold]
    fn new() -> Box<Self> {
        let hits = Hits { roots: Blank::BLANK, starts: Blank::BLANK, states: Blank::BLANK };
        Box::new(Self { lanes: Lanes::new(Kernel::Plain), offset: 0, hits })
    }
}

impl<State: Copy> Hits<State> {
    /// Notes the accepting nodes, and returns how many there are.
    #[inline(always)]
    fn find(&mut self, engine: &impl Engine<State = State>, states: &[State]) -> usize {
        let mut found = 0;
        for (run, states) in states.chunks(RUN).enumerate() {
            for at in ones(mask(states, |state| engine.accepts(*state))) {
                self.roots[found % LONGEST_LANE] = (run * RUN + at) as u16;
                self.states[found % LONGEST_LANE] = states[at];
                found += 1;
            }
        }
        found
    }
}
