//! Runs an automaton over a whole slice, for the calls that need only states.

use crate::Error;
use crate::engine::Engine;
use crate::kernel;
use crate::notation::{Machine, Notation, PostfixMachine};
use crate::program::{Program, StateOf};
use crate::storage::{Auto, Blank, Fixed, INLINE, Storage};

/// Takes the state of each node, children before parents.
pub trait Sink<E: Engine> {
    fn node(&mut self, engine: &E, index: usize, state: E::State);

    /// Takes the nodes from `first` on.
    #[allow(dead_code, reason = "not every target has the kernels that call it")]
    #[inline(always)]
    fn nodes(&mut self, engine: &E, first: usize, states: &[E::State]) {
        states.iter().enumerate().for_each(|(at, state)| self.node(engine, first + at, *state));
    }
}

pub struct Ignore;

impl<E: Engine> Sink<E> for Ignore {
    #[inline(always)]
    fn node(&mut self, _: &E, _: usize, _: E::State) {}
}

pub struct Count(pub usize);

impl<E: Engine> Sink<E> for Count {
    #[inline(always)]
    fn node(&mut self, engine: &E, _: usize, state: E::State) {
        self.0 += usize::from(engine.accepts(state));
    }

    /// Sums in bytes, which vectorises.
    #[inline(always)]
    fn nodes(&mut self, engine: &E, _: usize, states: &[E::State]) {
        for run in states.chunks(224) {
            let count =
                run.iter().fold(0_u8, |sum, at| sum.wrapping_add(engine.accepts(*at).into()));
            self.0 += usize::from(count);
        }
    }
}

/// Writes each state at its node's index.
pub struct Record<'a, State>(pub &'a mut [State]);

impl<E: Engine> Sink<E> for Record<'_, E::State> {
    #[inline(always)]
    fn node(&mut self, _: &E, index: usize, state: E::State) {
        if let Some(slot) = self.0.get_mut(index) {
            *slot = state;
        }
    }

    #[inline(always)]
    fn nodes(&mut self, _: &E, first: usize, states: &[E::State]) {
        self.0.iter_mut().skip(first).zip(states).for_each(|(slot, state)| *slot = *state);
    }
}

/// Feeds the postfix `units`, the first of which is at `offset`, to the plain kernel.
#[inline(always)]
pub fn plain<P: Program, S: Storage>(
    program: P,
    machine: &mut PostfixMachine<P::Engine, S>,
    mut units: &[P::Unit],
    mut offset: usize,
    sink: &mut impl Sink<P::Engine>,
) -> Result<(), Error> {
    let engine = program.engine();
    loop {
        let codes = units.iter().map(|unit| program.code(unit));
        let read = machine.run(engine, codes, |at, state| sink.node(engine, offset + at, state));
        let Some([unit, rest @ ..]) = units.get(read..) else { return Ok(()) };
        offset += read;
        machine
            .push(engine, program.code(unit), || program.arity(unit), offset)
            .map_err(|kind| kind.at(offset))?;
        sink.node(engine, offset, machine.top);
        (units, offset) = (rest, offset + 1);
    }
}

/// Feeds the postfix `units` to the best kernel for their number.
#[inline(always)]
pub fn postfix<P: Program, S: Storage>(
    program: P,
    machine: &mut PostfixMachine<P::Engine, S>,
    units: &[P::Unit],
    sink: &mut impl Sink<P::Engine>,
) -> Result<(), Error> {
    kernel::label(program, machine, units, sink)
}

/// The number of trees in `units`, and the state of the last.
#[inline(always)]
fn forest_in<P: Program, S: Storage>(
    program: P,
    units: &[P::Unit],
    sink: &mut impl Sink<P::Engine>,
) -> Result<(usize, StateOf<P>), Error> {
    if P::Notation::IS_POSTFIX {
        let mut machine = PostfixMachine::<P::Engine, S>::BLANK;
        postfix(program, &mut machine, units, sink)?;
        return Ok((machine.depth, machine.top));
    }
    token_by_token::<P, <P::Notation as Notation>::Machine<P::Engine, S>>(program, units, sink)
}

/// As [`forest_in`], with no kernel.
#[inline(always)]
fn token_by_token<P: Program, M: Machine<P::Engine>>(
    program: P,
    units: &[P::Unit],
    sink: &mut impl Sink<P::Engine>,
) -> Result<(usize, StateOf<P>), Error> {
    let (engine, mut machine) = (program.engine(), M::BLANK);
    for (at, unit) in units.iter().enumerate() {
        let pushed = machine.push(engine, program.code(unit), || program.arity(unit), at);
        let mut completed = pushed.map_err(|kind| kind.at(at))?;
        while let Some(node) = completed {
            sink.node(engine, node.root, node.state);
            completed = machine.ancestor(engine);
        }
    }
    machine.trees().map_err(|kind| kind.at(units.len()))
}

/// Out of line, so that short inputs pay nothing for it.
#[inline(never)]
fn long_forest<P: Program, K: Sink<P::Engine>>(
    program: P,
    units: &[P::Unit],
    mut sink: K,
) -> Result<(usize, StateOf<P>, K), Error> {
    let (trees, last) = forest_in::<P, Auto>(program, units, &mut sink)?;
    Ok((trees, last, sink))
}

#[inline(always)]
fn forest<P: Program, K: Sink<P::Engine>>(
    program: P,
    units: &[P::Unit],
    mut sink: K,
) -> Result<(usize, StateOf<P>, K), Error> {
    if const { !Auto::GROWS } {
        type Lean<P> =
            <<P as Program>::Notation as Notation>::FixedMachine<<P as Program>::Engine, INLINE>;
        let (trees, last) = token_by_token::<P, Lean<P>>(program, units, &mut sink)?;
        return Ok((trees, last, sink));
    }
    // Wide bit sets would make the inline stack too large for a small thread. Only a branch on a
    // constant keeps it out of an unoptimised frame.
    if const { size_of::<(StateOf<P>, <P::Engine as Engine>::Partial)>() <= 64 }
        && units.len() <= INLINE
    {
        let (trees, last) = forest_in::<P, Fixed<INLINE>>(program, units, &mut sink)?;
        return Ok((trees, last, sink));
    }
    long_forest(program, units, sink)
}

/// The state of the one tree in `units`.
#[inline]
pub fn root<P: Program>(program: P, units: &[P::Unit]) -> Result<StateOf<P>, Error> {
    let (trees, last, _) = forest(program, units, Ignore)?;
    crate::notation::one_tree(trees, last).map_err(|kind| kind.at(units.len()))
}

/// The number of nodes that the pattern of some rule fits.
#[inline]
pub fn count<P: Program>(program: P, units: &[P::Unit]) -> Result<usize, Error> {
    forest(program, units, Count(0)).map(|(_, _, count)| count.0)
}
