//! The portable kernel: three lanes take turns, so that the processor overlaps their table loads.

use core::hint::select_unpredictable;

use super::block::Labels;
use super::classify::Classified;
use super::heights::GROUND;
use super::window::prefetch;
use crate::engine::{Engine, arity_byte};
use crate::input::program::{Program, StateOf};
use crate::memory::storage::Blank;
use crate::notation::forest::MANY;
use crate::notation::postfix::children_of;

/// With more, the lanes' state does not fit the registers of x86-64.
pub const LANES: usize = 3;
/// A constant, so that one index addresses every lane.
pub const LANE_LEN: usize = 320;
const LEN: usize = LANES * LANE_LEN;

/// Heights wrap around, and a lane is given up if it leaves this range, or rises by [`GIVE_UP`] at once.
/// No step of up to [`REACH`] children wraps from within the range back into it.
const HEIGHTS: core::ops::Range<u8> = GROUND - 23..GROUND + 168;
const REACH: u8 = 64;
const GIVE_UP: u8 = 128;

/// The entry at height `h` is at `h + 1`, so that every height has one under it.
type Stack<State> = [State; 257];

/// All that a step needs to know of a code, in one load.
#[derive(Clone, Copy)]
#[repr(align(8))]
pub struct Move {
    key: u32,
    /// If `is_constant`: the node's state, which is the same for any number of any children.
    constant: u16,
    is_constant: bool,
    /// The change of height, before any children that the token counts are taken off.
    rise: u8,
}

impl Move {
    #[inline(always)]
    fn of(engine: &impl Engine, code: usize) -> Self {
        let arity = engine.arity_byte(code);
        let rise = if arity <= REACH { 1_u8.wrapping_sub(arity) } else { GIVE_UP };
        Self { key: engine.key(code) as u32, constant: 0, is_constant: false, rise }
    }

    /// As [`of`](Self::of), for tokens whose children have been counted.
    fn of_counted(engine: &impl Engine, code: usize) -> Self {
        let code_move = Self::of(engine, code);
        // The loop takes a step even for a constant node, so there must be tables for steps.
        let has_steps = || engine.arity_bytes().iter().any(|byte| *byte < arity_byte::FOLDED);
        if engine.arity_byte(code) != arity_byte::COUNTED || !has_steps() {
            return code_move;
        }
        engine.constant(code).map_or(code_move, |state| Self {
            constant: engine.index(state) as u16,
            is_constant: true,
            rise: 1,
            ..code_move
        })
    }
}

/// Whether the tokens are classified in a pass of their own.
#[inline(always)]
fn is_classified<P: Program>() -> bool {
    P::as_bytes(&[]).is_none() && P::REFINEMENTS > 0
}

/// The move of each byte token, or else of each code that fits a byte.
pub fn moves<P: Program>(program: P) -> impl Iterator<Item = Move> {
    let code = |index: usize| P::as_bytes(&[]).map_or(index, |(_, codes)| codes[index].into());
    (0..256).map(move |index| match is_classified::<P>() {
        true => Move::of_counted(program.engine(), index),
        false => Move::of(program.engine(), code(index)),
    })
}

#[inline]
pub fn label<P: Program>(
    program: P,
    units: &[P::Unit],
    moves: &[Move],
    classified: &mut Classified,
    labels: Labels<'_, StateOf<P>>,
) {
    let (units, states, heights) =
        (&units[..LEN], &mut labels.states[..LEN], &mut labels.heights[..LEN]);
    let is_classified = is_classified::<P>();
    if is_classified {
        classified.fill(program, units);
    }
    let indices = match P::as_bytes(units) {
        Some((bytes, _)) => Some(&bytes[..LEN]),
        None => is_classified.then(|| &classified.codes[..LEN]),
    };
    let (engine, moves) = (program.engine(), &moves[..256]);
    let counts = (is_classified && engine.folds()).then(|| &classified.counts[..LEN]);
    let mut stacks = [Stack::<StateOf<P>>::BLANK; LANES];
    let mut tops = [(StateOf::<P>::BLANK, GROUND); LANES];
    for step in 0..LANE_LEN {
        for lane in 0..LANES {
            let (at, stack, (top, height)) =
                (lane * LANE_LEN + step, &mut stacks[lane], tops[lane]);
            let code_move = match indices {
                Some(indices) => moves[usize::from(indices[at])],
                None => {
                    prefetch(units.as_ptr().wrapping_add(at + LEN));
                    let code = program.code(&units[at]);
                    moves.get(code).copied().unwrap_or_else(|| Move::of(engine, code))
                }
            };
            let second = stack[usize::from(height)];
            stack[usize::from(height) + 1] = top;
            let count = counts.map_or(0, |counts| counts[at]);
            tops[lane] = if engine.folds() && (code_move.rise == GIVE_UP || count > REACH) {
                fold(program, &units[at], stack, height).unwrap_or((Blank::BLANK, 0))
            } else {
                let state = engine.step_by_key(code_move.key as usize, second, top);
                let is_constant = counts.is_some() && code_move.is_constant;
                let constant = engine.state(code_move.constant.into());
                let height = height.wrapping_add(code_move.rise).wrapping_sub(count);
                (select_unpredictable(is_constant, constant, state), height)
            };
            (states[at], heights[at]) = tops[lane];
        }
    }
    for (low, heights) in labels.lows.iter_mut().zip(heights.as_chunks::<LANE_LEN>().0) {
        let (least, most) = heights
            .iter()
            .fold((GROUND, GROUND), |(least, most), &at| (least.min(at), most.max(at)));
        let rises =
            heights.iter().zip(&heights[1..]).map(|(before, after)| after.wrapping_sub(*before));
        let gave_up =
            rises.fold(heights[0] == GROUND + GIVE_UP, |seen, rise| seen | (rise == GIVE_UP));
        *low =
            if HEIGHTS.contains(&least) && HEIGHTS.contains(&most) && !gave_up { least } else { 0 };
    }
    if let Some(descendants) = labels.descendants.get_mut(..LEN) {
        count_descendants(heights, descendants);
    }
}

/// Keeps the start of the tree at each height. That takes a load and a store a token.
#[inline(always)]
fn count_descendants(heights: &[u8], descendants: &mut [u8]) {
    /// Tokens are numbered from this far before the lane, so a start of 0 gives [`MANY`].
    const ORIGIN: u32 = MANY as u32;
    let mut starts = [[0_u32; 257]; LANES];
    starts.iter_mut().for_each(|starts| starts[usize::from(GROUND) + 1] = ORIGIN);
    for step in 0..LANE_LEN {
        for (lane, starts) in starts.iter_mut().enumerate() {
            let (at, position) = (lane * LANE_LEN + step, ORIGIN + step as u32);
            let height = usize::from(heights[at]);
            descendants[at] = (position - starts[height]).min(MANY.into()) as u8;
            starts[height + 1] = position + 1;
        }
    }
}

/// The state and the height of a node, if its children are folded. Out of line, it leaves a loop that
/// is small enough to be unrolled.
#[inline(never)]
fn fold<P: Program>(
    program: P,
    unit: &P::Unit,
    stack: &Stack<StateOf<P>>,
    height: u8,
) -> Option<(StateOf<P>, u8)> {
    let (engine, code, height) = (program.engine(), program.code(unit), usize::from(height));
    let count = children_of(engine, code, || program.arity(unit)).ok();
    let first = (height + 1)
        .checked_sub(count.filter(|_| engine.arity_byte(code) >= arity_byte::FOLDED)?)?;
    Some((engine.fold(code, stack[first + 1..height + 2].iter().copied()), first as u8))
}
