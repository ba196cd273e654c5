//! Joins a lane to the true stack.
//!
//! Only a node that takes the stack to a new low, or back to it, can have a child from before the lane.
//! Those are redone in order. Once the lane is at its lowest and a redone state equals the lane's own,
//! all later states are right too. On real code that takes two or three nodes.
//!
//! ```text
//! lane     c    Add   d    Neg   Mul       it starts at height 64
//! height   65   64    65   65    64
//! redone        yes              unless the lane's guess for `Add` was right
//! ```

use super::block::Lane;
use super::heights::GROUND;
use crate::engine::Engine;
use crate::input::program::{Program, StateOf};
use crate::memory::storage::{Blank, Slots, Storage};
use crate::notation::{Machine, PostfixMachine};

/// With this many trees left by a lane, one pass over its tokens is quicker than a search for each.
const MANY_TREES: u8 = 16;

/// Corrects the states of `lane`, which starts `units`, and moves `machine` past it. Returns the
/// number of nodes redone, or `None`, with the machine as it was, if the lane is of no use.
#[inline]
pub fn stitch<P: Program, S: Storage>(
    program: P,
    machine: &mut PostfixMachine<P::Engine, S>,
    units: &[P::Unit],
    lane: &mut Lane<'_, StateOf<P>>,
) -> Option<usize> {
    let low = lane.low.filter(|low| machine.depth + usize::from(*low) > usize::from(GROUND))?;
    lane.heights.depth = machine.depth;
    machine.below.put(lane.heights.depth_at(u8::MAX), machine.top).ok()?;
    let (mut from, mut floor, mut repairs) = (0, GROUND, 0);
    while let Some(token) = lane.heights.next_at_most(from, floor) {
        catch_up(machine, lane, token, floor + 1);
        let unit = &units[token];
        // The lane read this token without fault, so this fails only if the user's tests give one token
        // different answers.
        let _ = machine.push(program.engine(), program.code(unit), || program.arity(unit), token);
        let guess = core::mem::replace(&mut lane.states[token], machine.top);
        (from, floor, repairs) = (token + 1, lane.heights.of(token), repairs + 1);
        machine.depth = lane.heights.depth_at(floor);
        if floor == low && guess == machine.top {
            break;
        }
    }
    catch_up(machine, lane, lane.states.len(), floor);
    Some(repairs)
}

/// Moves `machine` past the first `end` tokens of `lane`. Below the height `floor`, its stack is
/// correct already.
#[inline(always)]
fn catch_up<E: Engine, S: Storage>(
    machine: &mut PostfixMachine<E, S>,
    lane: &Lane<'_, E::State>,
    end: usize,
    floor: u8,
) {
    let stack = machine.below.as_mut();
    stack[machine.depth] = machine.top;
    if lane.heights.after(end).saturating_sub(floor) < MANY_TREES {
        lane.heights.roots(end, floor, |depth, root| stack[depth] = lane.states[root]);
    } else {
        // The last token at each height is the root of the tree there.
        // This many entries can be indexed by a byte with no bounds check.
        let mut by_height = [E::State::BLANK; 256];
        let (heights, top) = (lane.heights, lane.heights.after(end));
        let floor_depth = heights.depth_at(floor);
        by_height[usize::from(floor)] = stack[floor_depth];
        for (height, state) in heights.all().iter().zip(&lane.states[..end]) {
            by_height[usize::from(*height)] = *state;
        }
        stack[floor_depth..=heights.depth_at(top)]
            .copy_from_slice(&by_height[floor.into()..=top.into()]);
    }
    machine.depth = lane.heights.depth_at(lane.heights.after(end));
    machine.top = stack[machine.depth];
}
