//! Finds where every subtree of a lane starts, for a search that goes down to children.
//!
//! A subtree starts right after the last token that left the stack one lower than its root does. For
//! `f(a, g(b))`, in a lane that starts at height 64:
//!
//! | tokens | `a` | `b` | `g` | `f` |
//! |---|---|---|---|---|
//! | height | 65 | 66 | 66 | 65 |
//! | the last token that left it one lower | the one before the lane | `a` | `a` | as for `a` |
//!
//! So one pass keeps the last token at each height. That takes a load and a store a token.

use super::block::LONGEST_LANE;
use super::heights::{GROUND, Heights};
use super::window::{RUN, mask, ones};
use crate::ErrorKind;
use crate::memory::storage::Storage;
use crate::notation::forest::{Forest, MANY};

/// Tokens are numbered from this far before the lane, so that their positions fit 16 bits and can be
/// converted in bulk. Position 0 stands for all earlier tokens too.
const ORIGIN: usize = MANY as usize;

pub struct Starts {
    /// At `h`, the position at which the tree at height `h` starts.
    by_height: [u16; 257],
    /// The same before the lane, as indices of tokens.
    before: [usize; GROUND as usize + 2],
    by_token: [u16; LONGEST_LANE],
    descendants: [u8; LONGEST_LANE],
}

impl Starts {
    pub fn new() -> Self {
        Self {
            by_height: [0; 257],
            before: [0; _],
            by_token: [0; LONGEST_LANE],
            descendants: [0; LONGEST_LANE],
        }
    }

    /// Adds the nodes of the lane at `offset` to `forest`. `tokens` is the length of the whole input.
    #[inline(never)]
    pub fn keep(
        &mut self,
        heights: Heights<'_>,
        low: u8,
        offset: usize,
        forest: &mut Forest<impl Storage, impl Storage>,
        tokens: usize,
    ) -> Result<(), ErrorKind> {
        let Self { by_height, before, by_token, descendants } = self;
        let links = forest.links();
        let starts = core::iter::successors(Some(offset), |next| Some(links.first_above(*next, 1)));
        for (height, start) in (usize::from(low)..=usize::from(GROUND) + 1).rev().zip(starts) {
            before[height] = start;
            by_height[height] = (start + ORIGIN).saturating_sub(offset) as u16;
        }
        let after_each = ORIGIN as u16 + 1..;
        for ((height, start), after) in heights.all().iter().zip(&mut *by_token).zip(after_each) {
            *start = by_height[usize::from(*height)];
            by_height[usize::from(*height) + 1] = after;
        }

        let descendants = &mut descendants[..heights.len()];
        for (token, (count, start)) in descendants.iter_mut().zip(&*by_token).enumerate() {
            *count = ((ORIGIN + token) as u16 - start).min(MANY.into()) as u8;
        }
        forest.add_counted(descendants, tokens)?;
        for (run, counts) in descendants.chunks(RUN).enumerate() {
            for token in ones(mask(counts, |count| *count == MANY)).map(|at| run * RUN + at) {
                let first = match by_token[token] {
                    0 => before[usize::from(heights.of(token))],
                    position => offset + usize::from(position) - ORIGIN,
                };
                forest.write_down(offset + token, first, tokens);
            }
        }
        Ok(())
    }
}
