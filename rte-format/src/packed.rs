//! The `small` layout for 32-bit microcontrollers: `image[(base + left[second] + right[top]) % 256]`.
//!
//! Every state and cell is a byte, and each table is seen through a *window* of 256 bytes, which any
//! byte can index. So a step has no bounds check, no multiplication and no `unsafe`, and there is
//! nothing to validate. The windows overlap in one array, the *image*, and only the last of them
//! needs padding.
//!
//! In the [running example](crate):
//!
//! ```
//! use rte_format::packed::{Packed, PackedCode};
//!
//! let mut image = [0; 264];
//! //                            rules      cells         maps, at 7 and at 8
//! image[..11].copy_from_slice(&[1, 1, 0,   0, 1, 2, 1,   255, 0, 0, 0]);
//! let codes = [(0, 3, 8, 8), (1, 4, 8, 8), (2, 6, 8, 7)]
//!     .map(|(arity, base, left, right)| PackedCode::new(&image, arity, base, left, right));
//! let packed = Packed::new(&image, &codes, true);
//! // Add(other, Zero) is image[(6 + 0 + 255) % 256].
//! assert_eq!(packed.step(2, 1, 0), 2);
//! assert_eq!(packed.rule(2), 0);
//! ```

use crate::arity_byte;

/// The bytes of a window.
pub const WINDOW: usize = 256;

type Window = [u8; WINDOW];

/// See the [module](self). It has its own copy of the arity bytes and of the rules, so that those
/// of the [`Dfa`](crate::dfa::Dfa) are not linked.
#[derive(Clone, Copy, Debug)]
pub struct Packed<'a> {
    codes: &'a [PackedCode<'a>],
    /// The rule of each state, and then the cells.
    outcomes: &'a Window,
    /// No code that steps has more than two children.
    pub is_binary: bool,
}

/// All that a step needs to know of one code.
// The bytes stand between the references. Side by side, the optimiser would load both references
// at once, and a Cortex-M0 lacks the registers for that.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct PackedCode<'a> {
    right: &'a Window,
    arity_byte: u8,
    base: u8,
    left: &'a Window,
}

/// Generated code calls this only in constants, where a failure is a compile error.
const fn window(image: &[u8], offset: usize) -> &Window {
    image.split_at(offset).1.first_chunk().expect("the image is padded")
}

impl<'a> PackedCode<'a> {
    /// `left` and `right` are the offsets of the index maps in `image`.
    pub const fn new(image: &'a [u8], arity_byte: u8, base: u8, left: usize, right: usize) -> Self {
        Self { left: window(image, left), right: window(image, right), arity_byte, base }
    }
}

impl<'a> Packed<'a> {
    /// The first window of `image` holds the rules and the cells.
    pub const fn new(image: &'a [u8], codes: &'a [PackedCode<'a>], is_binary: bool) -> Self {
        Self { codes, outcomes: window(image, 0), is_binary }
    }

    /// The [`arity_byte`] of `code`.
    #[inline(always)]
    pub fn arity_byte(&self, code: usize) -> u8 {
        self.codes.get(code).map_or(arity_byte::UNKNOWN, |code| code.arity_byte)
    }

    /// The state of a node.
    #[inline(always)]
    pub fn step(&self, code: usize, second: usize, top: usize) -> usize {
        debug_assert!(code < self.codes.len(), "rte! stepped on the unknown code {code}");
        let Some(code) = self.codes.get(code) else { return 0 };
        let column = code.right[top % WINDOW].wrapping_add(code.base);
        self.outcomes[usize::from(column.wrapping_add(code.left[second % WINDOW]))].into()
    }

    /// The first rule that fits `state`, or the number of rules.
    #[inline(always)]
    pub fn rule(&self, state: usize) -> usize {
        self.outcomes[state % WINDOW].into()
    }
}
