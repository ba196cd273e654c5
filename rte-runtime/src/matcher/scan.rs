//! Runs an automaton over a whole slice, for the calls that need only states.

use crate::Error;
use crate::engine::Engine;
use crate::input::program::{Program, StateOf};
use crate::kernel;
use crate::memory::storage::{Auto, Blank, INLINE, Storage};
use crate::notation::{Machine, Notation, PostfixMachine};

/// Takes the state of each node, children before parents.
pub trait Sink<E: Engine>: Default {
    fn node(&mut self, engine: &E, index: usize, state: E::State);

    /// Takes the nodes from `first` on.
    #[allow(dead_code, reason = "not every target has the kernels that call it")]
    #[inline(always)]
    fn nodes(&mut self, engine: &E, first: usize, states: &[E::State]) {
        states.iter().enumerate().for_each(|(at, state)| self.node(engine, first + at, *state));
    }
}

#[derive(Default)]
pub struct Ignore;

impl<E: Engine> Sink<E> for Ignore {
    #[inline(always)]
    fn node(&mut self, _: &E, _: usize, _: E::State) {}
}

#[derive(Default)]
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

impl<State> Default for Record<'_, State> {
    fn default() -> Self {
        Self(&mut [])
    }
}

impl<E: Engine> Sink<E> for Record<'_, E::State> {
    #[inline(always)]
    fn node(&mut self, _: &E, index: usize, state: E::State) {
        if let Some(slot) = self.0.get_mut(index) {
            *slot = state;
        }
    }

    #[inline(always)]
    fn nodes(&mut self, _: &E, first: usize, states: &[E::State]) {
        if let Some(slots) = self.0.get_mut(first..first + states.len()) {
            slots.copy_from_slice(states);
        }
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
        let read = if engine.folds() {
            steps(program, machine, units, offset, sink)
        } else {
            steps_apart(program, machine, units, offset, sink)
        };
        let Some([unit, rest @ ..]) = units.get(read..) else { return Ok(()) };
        offset += read;
        machine
            .push(engine, program.code(unit), || program.arity(unit), offset)
            .map_err(|kind| kind.at(offset))?;
        sink.node(engine, offset, machine.top);
        (units, offset) = (rest, offset + 1);
    }
}

/// As much of [`plain`] as needs no push.
#[inline(always)]
fn steps<P: Program, S: Storage>(
    program: P,
    machine: &mut PostfixMachine<P::Engine, S>,
    units: &[P::Unit],
    offset: usize,
    sink: &mut impl Sink<P::Engine>,
) -> usize {
    // A sink of its own stays in registers.
    let (engine, mut own) = (program.engine(), core::mem::take(sink));
    let read = machine.run(engine, units.iter().map(|unit| program.code(unit)), |step| {
        own.node(engine, offset + step.index, step.state);
        true
    });
    *sink = own;
    read
}

/// Out of line, the loop has the registers to itself.
#[inline(never)]
fn steps_apart<P: Program, S: Storage>(
    program: P,
    machine: &mut PostfixMachine<P::Engine, S>,
    units: &[P::Unit],
    offset: usize,
    sink: &mut impl Sink<P::Engine>,
) -> usize {
    steps(program, machine, units, offset, sink)
}

/// The number of trees in `units`, and the state of the last.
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
    if P::Notation::IS_POSTFIX {
        let mut machine = PostfixMachine::<P::Engine, Auto>::BLANK;
        kernel::label(program, &mut machine, units, &mut { Blank::BLANK }, &mut sink)?;
        return Ok((machine.depth, machine.top, sink));
    }
    type Growing<P> = <<P as Program>::Notation as Notation>::Machine<<P as Program>::Engine, Auto>;
    let (trees, last) = token_by_token::<P, Growing<P>>(program, units, &mut sink)?;
    Ok((trees, last, sink))
}

#[inline(always)]
fn forest<P: Program, K: Sink<P::Engine>>(
    program: P,
    units: &[P::Unit],
    mut sink: K,
) -> Result<(usize, StateOf<P>, K), Error> {
    // Wide bit sets would make the inline stack too large for a small thread. Only a branch on a
    // constant keeps it out of an unoptimised frame.
    if const { !Auto::GROWS || size_of::<(StateOf<P>, <P::Engine as Engine>::Partial)>() <= 64 }
        && (!Auto::GROWS || units.len() <= INLINE)
    {
        type Lean<P> =
            <<P as Program>::Notation as Notation>::FixedMachine<<P as Program>::Engine, INLINE>;
        let (trees, last) = token_by_token::<P, Lean<P>>(program, units, &mut sink)?;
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
