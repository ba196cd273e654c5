//! Stands in for the kernels without `alloc`, and on targets that are not 64-bit, which have too few
//! registers for lanes.

use core::marker::PhantomData;

use crate::Error;
use crate::engine::Engine;
use crate::input::plain::{self, Sink};
use crate::input::program::Program;
use crate::input::reader::Reader;
use crate::memory::storage::{Blank, List, Storage};
use crate::notation::forest::Forest;
use crate::notation::{Node, Notation, PostfixMachine};

#[inline(always)]
pub fn label<P: Program, S: Storage>(
    program: P,
    machine: &mut PostfixMachine<P::Engine, S>,
    units: &[P::Unit],
    sink: &mut impl Sink<P::Engine>,
) -> Result<(), Error> {
    plain::label(program, machine, units, 0, sink)
}

#[inline(always)]
pub fn prefetch<T>(_token: *const T) {}

pub struct LaneHits<State>(PhantomData<State>);

impl<State> Blank for LaneHits<State> {
    const BLANK: Self = Self(PhantomData);
}

impl<State: Blank> LaneHits<State> {
    #[inline(always)]
    pub fn rewind(&mut self) {}

    #[inline(always)]
    pub fn take(&mut self) -> Option<Node<State>> {
        None
    }

    #[inline(always)]
    pub fn leap<P: Program<Engine: Engine<State = State>>, N: Notation, S: Storage>(
        &mut self,
        _program: P,
        _units: &[P::Unit],
        _reader: &mut Reader<P::Engine, N, S>,
        _kept: Option<(&mut impl List<State>, &mut Forest<impl Storage, impl Storage>)>,
    ) -> bool {
        false
    }

    #[inline(always)]
    pub fn skip<P: Program<Engine: Engine<State = State>>, N: Notation, S: Storage>(
        &self,
        _program: P,
        _units: &[P::Unit],
        _reader: &mut Reader<P::Engine, N, S>,
        _keeps: impl FnMut(State, usize) -> bool,
    ) {
    }
}
