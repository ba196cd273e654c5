//! Runs an automaton over a whole slice, for the calls that need only states.

use crate::Error;
use crate::engine::Engine;
use crate::input::plain::{Count, Ignore, Sink};
use crate::input::program::{Program, StateOf};
use crate::kernel;
use crate::memory::storage::{Auto, Blank, INLINE, Storage};
use crate::notation::{Machine, Notation, PostfixMachine};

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
            sink.node(engine, node.state);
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
        kernel::label(program, &mut machine, units, &mut sink)?;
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
