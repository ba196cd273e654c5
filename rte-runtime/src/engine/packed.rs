//! The `small` layout for 32-bit microcontrollers, where every state and cell is a byte.
//!
//! Each table is seen through a window of 256 bytes, which any byte can index, so a step has no
//! bounds check and no `unsafe`. The windows overlap in one array, and only the last needs padding.

type Window = [u8; 256];

/// A step is `outcomes[(base + left[second] + right[top]) % 256]`.
#[derive(Clone, Copy, Debug)]
pub struct Packed<'a> {
    codes: &'a [PackedCode<'a>],
    /// The rule of each state, and then the cells.
    outcomes: &'a Window,
    /// No code that steps has more than two children.
    pub(super) is_binary: bool,
}

/// Side by side, the references would be loaded together, and a Cortex-M0 lacks the registers.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct PackedCode<'a> {
    right: &'a Window,
    shape: u8,
    base: u8,
    left: &'a Window,
}

const fn window(image: &[u8], offset: usize) -> &Window {
    image.split_at(offset).1.first_chunk().expect("the image is padded")
}

impl<'a> PackedCode<'a> {
    /// `left` and `right` are offsets in `image`.
    pub const fn new(image: &'a [u8], shape: u8, base: u8, left: usize, right: usize) -> Self {
        Self { left: window(image, left), right: window(image, right), shape, base }
    }
}

impl<'a> Packed<'a> {
    /// The first window of `image` holds the outcomes.
    pub const fn new(image: &'a [u8], codes: &'a [PackedCode<'a>], is_binary: bool) -> Self {
        Self { codes, outcomes: window(image, 0), is_binary }
    }

    #[inline(always)]
    pub(super) fn shape(&self, code: usize) -> Option<u8> {
        self.codes.get(code).map(|code| code.shape)
    }

    #[inline(always)]
    pub(super) fn step(&self, code: usize, second: usize, top: usize) -> usize {
        let Some(code) = self.codes.get(code) else { return 0 };
        let column = code.right[top % 256].wrapping_add(code.base);
        self.outcomes[usize::from(column.wrapping_add(code.left[second % 256]))].into()
    }

    #[inline(always)]
    pub(super) fn rule(&self, state: usize) -> usize {
        self.outcomes[state % 256].into()
    }
}
