//! A small deterministic automaton, laid out for look-up by byte shuffles.

/// The state of a node is `cells[left[second] + right[top]]`, each read at its class's place.
///
/// A *class* is a set of codes that behave alike. Class 0 holds the unknown codes.
#[derive(Clone, Copy, Debug)]
pub struct Pages<'a> {
    /// The class of each code.
    pub classes: &'a [u8; 256],
    pub code_count: usize,
    pub class_count: usize,
    /// The children of each class: 255 for class 0, and 0 where the token gives their number.
    pub arities: &'a [u8; 64],
    pub left: Paged<'a>,
    pub right: Paged<'a>,
    pub cells: Paged<'a>,
}

/// A row of bytes for each class. No row crosses from one page of 256 bytes into the next.
#[derive(Clone, Copy, Debug)]
pub struct Paged<'a> {
    pub page: &'a [u8; 64],
    pub offset: &'a [u8; 64],
    /// Whole pages, of which `used` bytes matter.
    pub bytes: &'a [u8],
    pub used: usize,
}
