//! The plain kernel on a whole postfix slice: one token after another, on any target.

use crate::Error;
use crate::engine::Engine;
use crate::input::program::Program;
use crate::memory::storage::Storage;
use crate::notation::{Machine, PostfixMachine};

/// Takes the state of each node, children before parents.
pub trait Sink<E: Engine>: Default {
    fn node(&mut self, engine: &E, state: E::State);

    /// Takes many nodes in a row.
    #[allow(dead_code, reason = "not every target has the kernels that call it")]
    #[inline(always)]
    fn nodes(&mut self, engine: &E, states: &[E::State]) {
        states.iter().for_each(|state| self.node(engine, *state));
    }
}

#[derive(Default)]
pub struct Ignore;

impl<E: Engine> Sink<E> for Ignore {
    #[inline(always)]
    fn node(&mut self, _: &E, _: E::State) {}
}

#[derive(Default)]
pub struct Count(pub usize);

impl<E: Engine> Sink<E> for Count {
    #[inline(always)]
    fn node(&mut self, engine: &E, state: E::State) {
        self.0 += usize::from(engine.accepts(state));
    }

    /// Sums in bytes, which vectorises.
    #[inline(always)]
    fn nodes(&mut self, engine: &E, states: &[E::State]) {
        for run in states.chunks(224) {
            let count =
                run.iter().fold(0_u8, |sum, at| sum.wrapping_add(engine.accepts(*at).into()));
            self.0 += usize::from(count);
        }
    }
}

/// Feeds the postfix `units`, the first of which is at `offset`, to the plain kernel.
#[inline(always)]
pub fn label<P: Program, S: Storage>(
    program: P,
    machine: &mut PostfixMachine<P::Engine, S>,
    mut units: &[P::Unit],
    mut offset: usize,
    sink: &mut impl Sink<P::Engine>,
) -> Result<(), Error> {
    let engine = program.engine();
    loop {
        let read = if engine.folds() {
            steps(program, machine, units, sink)
        } else {
            steps_apart(program, machine, units, sink)
        };
        let Some([unit, rest @ ..]) = units.get(read..) else { return Ok(()) };
        offset += read;
        machine
            .push(engine, program.code(unit), || program.arity(unit), offset)
            .map_err(|kind| kind.at(offset))?;
        sink.node(engine, machine.top);
        (units, offset) = (rest, offset + 1);
    }
}

/// As much of [`label`] as needs no push.
#[inline(always)]
fn steps<P: Program, S: Storage>(
    program: P,
    machine: &mut PostfixMachine<P::Engine, S>,
    units: &[P::Unit],
    sink: &mut impl Sink<P::Engine>,
) -> usize {
    // A sink of its own stays in registers.
    let (engine, mut own) = (program.engine(), core::mem::take(sink));
    let read = machine.run(engine, units.iter().map(|unit| program.code(unit)), |step| {
        own.node(engine, step.state);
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
    sink: &mut impl Sink<P::Engine>,
) -> usize {
    steps(program, machine, units, sink)
}
