//! The height of a lane's stack after each token. It holds the whole shape of the trees: a subtree
//! starts after the last token that left the stack lower than its root does.

use super::window::{WINDOW, at_most};

/// The height at which every lane starts. It leaves more room above than below, since each tree of a
/// forest leaves the stack one higher.
pub const GROUND: u8 = 64;

#[derive(Clone, Copy)]
pub struct Heights<'a> {
    /// The heights, with a [`WINDOW`] of anything before and after them.
    pub padded: &'a [u8],
    /// The depth of the true stack before the lane.
    pub depth: usize,
}

impl<'a> Heights<'a> {
    #[inline(always)]
    pub fn all(self) -> &'a [u8] {
        &self.padded[WINDOW..][..self.len()]
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.padded.len() - 2 * WINDOW
    }

    /// The height after the first `count` tokens.
    #[inline(always)]
    pub fn after(self, count: usize) -> u8 {
        if count == 0 { GROUND } else { self.of(count - 1) }
    }

    #[inline(always)]
    pub fn of(self, token: usize) -> u8 {
        self.padded[WINDOW + token]
    }

    /// The depth of the true stack at `height`.
    #[inline(always)]
    pub fn depth_at(self, height: u8) -> usize {
        (self.depth + usize::from(height)).wrapping_sub(usize::from(GROUND))
    }

    /// Bit `i` is about the token `end - WINDOW + i`.
    #[inline(always)]
    fn window(self, end: usize, height: u8) -> u32 {
        let bytes = self.padded.get(end..end + WINDOW).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |bytes| at_most(bytes, height))
    }

    /// The first token from `from` on that leaves the stack no higher than `height`.
    #[inline(always)]
    pub fn next_at_most(self, mut from: usize, height: u8) -> Option<usize> {
        while from < self.len() {
            match self.window(from + WINDOW, height) {
                0 => from += WINDOW,
                mask => {
                    let token = from + mask.trailing_zeros() as usize;
                    return (token < self.len()).then_some(token);
                }
            }
        }
        None
    }

    /// The last token before `end` that leaves the stack no higher than `height`.
    #[inline(always)]
    pub fn last_at_most(self, mut end: usize, height: u8) -> Option<usize> {
        loop {
            match self.window(end, height) {
                0 => end = end.checked_sub(WINDOW)?,
                mask => return (end + mask.ilog2() as usize).checked_sub(WINDOW),
            }
        }
    }

    /// Calls `visit` with the depth and the root of each tree that the first `end` tokens leave on the
    /// stack, from the top down to the height `floor`. It stops at a tree whose root is before the
    /// lane.
    #[inline(always)]
    pub fn roots(self, mut end: usize, floor: u8, mut visit: impl FnMut(usize, usize)) {
        let mut height = self.after(end);
        while height >= floor {
            let Some(root) = self.last_at_most(end, height) else { return };
            visit(self.depth_at(height), root);
            (end, height) = (root, height - 1);
        }
    }
}
