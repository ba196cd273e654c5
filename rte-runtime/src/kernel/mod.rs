//! Kernels for long postfix slices.
//!
//! The plain kernel waits at each token for the state of the one before. These kernels cut a *block* of
//! tokens into *lanes*, at any place, and run the lanes side by side, each on a stack of made-up
//! states. That gives the right state for every node whose subtree lies in its own lane. [`stitch`]
//! then goes through the lanes in order with the true stack and redoes the other nodes. For `Add(a, b)`
//! and `Neg(c)`:
//!
//! ```text
//! tokens   a      b      |  Add    c      Neg         two lanes
//! state    right  right  |  guess  right  right       only `Add` is redone
//! ```
//!
//! Time is linear in the input, and the memory is that of one block.
//!
//! A lane that is malformed, or too deep for its kernel, goes to the plain kernel. So every error
//! comes from there. Where that happens often, [`throttle`] stops trying for a while.

mod block;
mod choice;
mod classify;
mod heights;
mod hits;
mod interleaved;
mod starts;
mod stitch;
mod throttle;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod vector;
mod window;

pub use choice::Kernel;
pub use hits::LaneHits;
pub use window::prefetch;

use crate::Error;
use crate::input::plain::{self, Sink};
use crate::input::program::{Program, StateOf};
use crate::memory::storage::{Blank, Storage};
use crate::notation::PostfixMachine;
use block::{Block, Lane};
use throttle::Throttle;

/// The first tokens are read plainly, so that every lane has a stack under it.
const LEAD_IN: usize = 16;

/// Whether long inputs may take a kernel other than the plain one.
const fn suits<P: Program, S: Storage>() -> bool {
    // Wider states are the NFA engine's bit sets, whose steps keep the processor busy already.
    S::GROWS && size_of::<StateOf<P>>() <= 2
}

/// The next tokens of the input.
enum Stretch<'a, State> {
    /// The machine has been moved past these.
    Labelled(Lane<'a, State>),
    /// This many are for the plain kernel.
    Plain(usize),
}

/// Hands out the input as stretches, in order.
struct Lanes<State> {
    block: Block<State>,
    throttle: Throttle,
}

impl<State: Copy + PartialEq + Blank> Lanes<State> {
    fn new(kernel: Kernel) -> Self {
        Self { block: Block::new(kernel), throttle: Throttle::new(kernel) }
    }

    /// Starts on a new input, with the same memory.
    fn restart(&mut self, kernel: Kernel, counts_descendants: bool) {
        self.block.restart(kernel, counts_descendants);
        self.throttle = Throttle::new(kernel);
    }

    /// The first stretch of `rest`, which follows the last stretch and is not empty.
    #[inline]
    fn next<P: Program<Engine: crate::engine::Engine<State = State>>, S: Storage>(
        &mut self,
        program: P,
        machine: &mut PostfixMachine<P::Engine, S>,
        rest: &[P::Unit],
    ) -> Stretch<'_, State> {
        if let Some(pause) = self.throttle.take_pause() {
            self.block.discard();
            return Stretch::Plain(pause.min(rest.len()));
        }
        if self.block.is_spent() && !self.block.fill(program, rest) {
            return Stretch::Plain(rest.len());
        }
        let block_len = self.block.len();
        let mut lane = self.block.next_lane();
        let len = lane.states.len();
        let repairs = stitch::stitch(program, machine, rest, &mut lane);
        self.throttle.record(len, repairs, block_len);
        if repairs.is_some() { Stretch::Labelled(lane) } else { Stretch::Plain(len) }
    }
}

/// Does what [`plain::label`] does, with the best kernel.
#[inline(always)]
pub fn label<P: Program, S: Storage>(
    program: P,
    machine: &mut PostfixMachine<P::Engine, S>,
    units: &[P::Unit],
    sink: &mut impl Sink<P::Engine>,
) -> Result<(), Error> {
    if const { suits::<P, S>() } && units.len() >= Kernel::SHORTEST {
        return label_long(program, machine, units, sink);
    }
    plain::label(program, machine, units, 0, sink)
}

#[inline(never)]
fn label_long<P: Program, S: Storage>(
    program: P,
    machine: &mut PostfixMachine<P::Engine, S>,
    units: &[P::Unit],
    sink: &mut impl Sink<P::Engine>,
) -> Result<(), Error> {
    let mut lanes = Lanes::new(Kernel::choose(program));
    let mut at = 0;
    while let Some(rest @ [_, ..]) = units.get(at..) {
        at += match lanes.next(program, machine, rest) {
            Stretch::Labelled(lane) => {
                sink.nodes(program.engine(), lane.states);
                lane.states.len()
            }
            Stretch::Plain(len) => {
                plain::label(program, machine, &rest[..len], at, sink)?;
                len
            }
        };
    }
    Ok(())
}
