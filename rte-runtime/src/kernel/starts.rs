//! Finds where every subtree of a lane starts, for a search that goes down to children.
//!
//! A subtree starts right after the last token that left the stack one lower than its root does. For
//! `f(a, g(b))`, in a lane that starts at height 64:
//!
//! | tokens | `a` | `b` | `g` | `f` |
//! |---|---|---|---|---|
//! | height | 65 | 66 | 66 | 65 |
//! | the last token that left it one lower | the one before the lane | `a` | `a` | as for `a` |
//! | descendants | 0 | 0 | 1 | 3 |
//!
//! A kernel counts each node's descendants so, but gives [`MANY`] for a subtree that is large or starts
//! before the lane. Those few are found here.

use super::block::Lane;
use super::heights::GROUND;
use super::window::{RUN, mask, ones};
use crate::ErrorKind;
use crate::memory::storage::Storage;
use crate::notation::forest::{Forest, MANY};

/// Adds the nodes of the lane at `offset` to `forest`. `tokens` is the length of the whole input.
#[inline(never)]
pub fn keep<State>(
    lane: &mut Lane<'_, State>,
    offset: usize,
    forest: &mut Forest<impl Storage, impl Storage>,
    tokens: usize,
) -> Result<(), ErrorKind> {
    // The least height so far, and the start of the tree at that height.
    let (mut floor, mut floor_start) = (GROUND + 1, offset);
    for (run, counts) in lane.descendants.chunks_mut(RUN).enumerate() {
        for at in ones(mask(counts, |count| *count == MANY)) {
            let token = run * RUN + at;
            let height = lane.heights.of(token);
            let first = if height <= floor {
                floor_start = forest.links().first_above(floor_start, (floor - height).into());
                floor = height;
                floor_start
            } else {
                lane.heights
                    .last_at_most(token, height - 1)
                    .map_or(offset, |last| offset + last + 1)
            };
            counts[at] = forest.note_start(offset + token, first, tokens);
        }
    }
    forest.add_counted(lane.descendants, tokens)
}
