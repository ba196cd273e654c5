//! How a code takes its children, in one byte.
//!
//! | byte | the node's children | its state comes from |
//! |---|---|---|
//! | 0 to 127 | that many | one step: only the last two children matter |
//! | [`FOLDED`] + n | n | a fold over all of them |
//! | [`COUNTED`] | as many as its token says | a fold |
//! | [`BARRED`] | those up to a bar | a fold |
//! | [`BAR`], [`UNKNOWN`] | it is no node | |
//!
//! So `If/3` has the byte 3 in a matcher of `If(_, Zero, _)`, and 131 in one of `If(Zero, _, _)`.

/// Added to a fixed arity if a child before the last two matters.
pub const FOLDED: u8 = 128;
/// The token says how many children there are.
pub const COUNTED: u8 = 252;
/// The children run up to a bar.
pub const BARRED: u8 = 253;
/// The bar itself.
pub const BAR: u8 = 254;
/// A token that is not in the alphabet.
pub const UNKNOWN: u8 = 255;

/// The byte of `code`, which is [`UNKNOWN`] past the end of `arity_bytes`.
#[inline(always)]
pub fn of(arity_bytes: &[u8], code: usize) -> u8 {
    if code < arity_bytes.len() { arity_bytes[code] } else { UNKNOWN }
}

/// The arity of a code that steps. For any other it is more than a stack can hold, so the one test
/// that there are enough operands also rules those codes out.
#[inline(always)]
pub fn step_arity(byte: u8) -> usize {
    // Loading a byte and extending its sign is one instruction.
    byte as i8 as usize
}
