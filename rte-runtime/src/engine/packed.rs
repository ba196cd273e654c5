//! The `small` layout where every state and offset fits a byte.

/// One array: the index maps, the cells, the rule of each state, padding, and the codes.
///
/// A code is `[shape, base, left, right]`, and a step is
/// `cells[base + maps[left + second] + maps[right + top]]`. Each index is a byte or the sum of two,
/// so in an array of 511 bytes or a few more the compiler can prove it in bounds.
#[derive(Clone, Copy, Debug)]
pub struct Packed<'a> {
    pub image: &'a [u8],
    pub cells: usize,
    pub rules: usize,
    pub codes: usize,
    /// No code that steps has more than two children.
    pub is_binary: bool,
}

impl Packed<'_> {
    #[inline(always)]
    fn byte(&self, at: usize) -> usize {
        self.image.get(at).map_or(0, |byte| usize::from(*byte))
    }

    #[inline(always)]
    pub(super) fn code(&self, code: usize) -> Option<&[u8; 4]> {
        self.image.get(self.codes..)?.as_chunks().0.get(code)
    }

    #[inline(always)]
    pub(super) fn step(&self, code: usize, second: usize, top: usize) -> usize {
        let Some(&[_, base, left, right]) = self.code(code) else { return 0 };
        let row = self.byte(usize::from(left) + second);
        let column = self.byte(usize::from(right) + top);
        self.byte(self.cells + (usize::from(base) + row + column) % 256)
    }

    #[inline(always)]
    pub(super) fn rule(&self, state: usize) -> usize {
        self.byte(self.rules + state)
    }
}
