//! The portable kernel: four lanes take turns, so that the processor overlaps their table loads.

use super::block::Labels;
use super::classify::Classified;
use super::heights::GROUND;
use crate::engine::Engine;
use crate::notation::postfix::children_of;
use crate::program::{Program, StateOf};
use crate::storage::Blank;

pub const LANES: usize = 4;
/// A constant, so that one index addresses every lane.
pub const LANE_LEN: usize = 336;

/// Heights wrap around. No node takes more children than this, and a lane that comes this close to
/// wrapping is given up, so none wraps unseen.
const WIDEST: u8 = 32;

/// Indexed by height.
type Stack<State> = [State; 256];

#[inline]
pub fn label<P: Program>(
    program: P,
    units: &[P::Unit],
    classified: &mut Classified,
    labels: Labels<'_, StateOf<P>>,
) {
    const LEN: usize = LANES * LANE_LEN;
    let (units, states, heights) =
        (&units[..LEN], &mut labels.states[..LEN], &mut labels.heights[..LEN]);
    let codes = P::GLANCES.then(|| {
        classified.fill(program, units);
        &classified.codes[..LEN]
    });
    let engine = program.engine();
    let mut stacks = [Stack::<StateOf<P>>::BLANK; LANES];
    let mut tops = [GROUND; LANES];
    for step in 0..LANE_LEN {
        for lane in 0..LANES {
            let (at, stack, top) = (lane * LANE_LEN + step, &mut stacks[lane], tops[lane]);
            let code = codes.map_or_else(|| program.code(&units[at]), |codes| codes[at].into());
            let arity = engine.shape(code);
            let (state, height) = if arity <= WIDEST {
                let second = stack[usize::from(top.wrapping_sub(1))];
                let state = engine.step(code, second, stack[usize::from(top)]);
                (state, top.wrapping_add(1).wrapping_sub(arity))
            } else {
                fold(program, &units[at], code, stack, top).unwrap_or_else(failed)
            };
            stack[usize::from(height)] = state;
            (states[at], heights[at], tops[lane]) = (state, height, height);
        }
    }
    for (low, heights) in labels.lows.iter_mut().zip(heights.as_chunks::<LANE_LEN>().0) {
        let (least, most) = heights
            .iter()
            .fold((GROUND, GROUND), |(least, most), &at| (least.min(at), most.max(at)));
        *low = if least > WIDEST && most < u8::MAX { least } else { 0 };
    }
}

/// A height that gives its lane up.
#[cold]
#[inline(always)]
fn failed<State: Blank>() -> (State, u8) {
    (State::BLANK, 0)
}

/// The state and the height of a node whose children are folded.
#[inline(always)]
fn fold<P: Program>(
    program: P,
    unit: &P::Unit,
    code: usize,
    stack: &Stack<StateOf<P>>,
    top: u8,
) -> Option<(StateOf<P>, u8)> {
    let engine = program.engine();
    let count = children_of(engine, code, || program.arity(unit)).ok()?;
    let first = (usize::from(top) + 1).checked_sub(count)?;
    let children = stack[first..usize::from(top) + 1].iter();
    let partial = children.fold(engine.open(code), |partial, child| engine.feed(partial, *child));
    Some((engine.close(code, partial), first as u8))
}
