//! The portable kernel: three lanes take turns, so that the processor overlaps their table loads.

use super::block::Labels;
use super::classify::Classified;
use super::heights::GROUND;
use crate::engine::{Engine, arity_byte};
use crate::input::program::{Program, StateOf};
use crate::memory::storage::Blank;
use crate::notation::postfix::children_of;

/// With more, the lanes' state does not fit the registers of x86-64.
pub const LANES: usize = 3;
/// A constant, so that one index addresses every lane.
pub const LANE_LEN: usize = 320;
const LEN: usize = LANES * LANE_LEN;

/// Heights wrap around, and a lane is given up if it leaves this range. That is less than half of all
/// heights, so no step of up to [`REACH`] children wraps unseen, and a rise of [`GIVE_UP`] always shows.
const HEIGHTS: core::ops::Range<u8> = GROUND - 23..GROUND + 104;
const REACH: u8 = 64;
const GIVE_UP: u8 = 128;

/// The entry at height `h` is at `h + 1`, so that every height has one under it.
type Stack<State> = [State; 257];

/// A code's key, above a byte for the change of height.
#[derive(Clone, Copy)]
pub struct Action(u64);

impl Action {
    #[inline(always)]
    fn of(engine: &impl Engine, code: usize) -> Self {
        let arity = engine.arity_byte(code);
        let rise = if arity <= REACH { 1_u8.wrapping_sub(arity) } else { GIVE_UP };
        Self((engine.key(code) as u64) << 8 | u64::from(rise))
    }
}

/// The action of each byte token, or else of each code that fits a byte.
pub fn actions<P: Program>(program: P) -> impl Iterator<Item = Action> {
    let code = |index: usize| P::as_bytes(&[]).map_or(index, |(_, codes)| codes[index].into());
    (0..256).map(move |index| Action::of(program.engine(), code(index)))
}

#[inline]
pub fn label<P: Program>(
    program: P,
    units: &[P::Unit],
    actions: &[Action],
    classified: &mut Classified,
    labels: Labels<'_, StateOf<P>>,
) {
    let (units, states, heights) =
        (&units[..LEN], &mut labels.states[..LEN], &mut labels.heights[..LEN]);
    let is_classified = P::as_bytes(units).is_none() && P::REFINEMENTS > 0;
    if is_classified {
        classified.fill(program, units);
    }
    let indices = match P::as_bytes(units) {
        Some((bytes, _)) => Some(&bytes[..LEN]),
        None => is_classified.then(|| &classified.codes[..LEN]),
    };
    let (engine, actions) = (program.engine(), &actions[..256]);
    let mut stacks = [Stack::<StateOf<P>>::BLANK; LANES];
    let mut tops = [(StateOf::<P>::BLANK, GROUND); LANES];
    for step in 0..LANE_LEN {
        for lane in 0..LANES {
            let (at, stack, (top, height)) =
                (lane * LANE_LEN + step, &mut stacks[lane], tops[lane]);
            let Action(action) = match indices {
                Some(indices) => actions[usize::from(indices[at])],
                None => {
                    let code = program.code(&units[at]);
                    actions.get(code).copied().unwrap_or_else(|| Action::of(engine, code))
                }
            };
            let second = stack[usize::from(height)];
            stack[usize::from(height) + 1] = top;
            tops[lane] = if engine.folds() && action as u8 == GIVE_UP {
                let folded = match is_classified {
                    true => fold(
                        engine,
                        classified.codes[at].into(),
                        || classified.counts[at].into(),
                        stack,
                        height,
                    ),
                    false => fold(
                        engine,
                        program.code(&units[at]),
                        || program.arity(&units[at]),
                        stack,
                        height,
                    ),
                };
                folded.unwrap_or((Blank::BLANK, 0))
            } else {
                let state = engine.step_by_key((action >> 8) as usize, second, top);
                (state, height.wrapping_add(action as u8))
            };
            (states[at], heights[at]) = tops[lane];
        }
    }
    for (low, heights) in labels.lows.iter_mut().zip(heights.as_chunks::<LANE_LEN>().0) {
        let (least, most) = heights
            .iter()
            .fold((GROUND, GROUND), |(least, most), &at| (least.min(at), most.max(at)));
        *low = if HEIGHTS.contains(&least) && HEIGHTS.contains(&most) { least } else { 0 };
    }
}

/// The state and the height of a node, if its children are folded.
#[inline(always)]
fn fold<E: Engine>(
    engine: &E,
    code: usize,
    arity: impl FnOnce() -> usize,
    stack: &Stack<E::State>,
    height: u8,
) -> Option<(E::State, u8)> {
    let height = usize::from(height);
    let count = children_of(engine, code, arity).ok();
    let first = (height + 1)
        .checked_sub(count.filter(|_| engine.arity_byte(code) >= arity_byte::FOLDED)?)?;
    let children = stack[first + 1..height + 2].iter();
    let partial = children.fold(engine.open(code), |partial, child| engine.feed(partial, *child));
    Some((engine.close(code, partial), first as u8))
}
