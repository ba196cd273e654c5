//! Writes the rewritten trees out as tokens, in the notation of the input.
//!
//! What lies between two edits is copied as one run. So the time is that of copying the output,
//! plus a constant for each edit and each new node in it.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::ops::Range;

use super::trees::{Index, Trees};
use crate::ErrorKind;
use crate::memory::storage::{Blank, List};

/// Where a rewriter's `rewrite_in` puts its tokens: at the end of a `Vec`, or at the start of a
/// slice or an array.
///
/// ```
/// use rte_runtime::{Fixed, Workspace, rte};
///
/// rte! {
///     alphabet u8 { Digit/0 = b'0'..=b'9', Neg/1 = b'-' }
///     rewriter Simplify { Neg(Neg(?x)) => ?x }
/// }
///
/// let mut buffer = [0; 8];
/// let len = Simplify::rewrite_in(b"7---", &mut buffer, &mut Workspace::<_, Fixed<8>>::fixed())?;
/// assert_eq!(&buffer[..len], b"7-");
/// # Ok::<(), rte_runtime::RewriteError>(())
/// ```
pub trait Output<T>: Sink<T> {}

/// The calls of an [`Output`]. It cannot be named outside this crate.
pub trait Sink<T> {
    /// Whether there is room for `len` tokens, once it has grown if it can.
    fn make_room(&mut self, len: usize) -> bool;

    /// Writes `tokens` after the `written` ones of this call.
    fn write(&mut self, written: usize, tokens: &[T]);

    /// Takes back the `written` tokens of this call, as far as that is possible.
    fn undo(&mut self, _written: usize) {}
}

impl<T: Clone> Output<T> for [T] {}

impl<T: Clone> Sink<T> for [T] {
    fn make_room(&mut self, len: usize) -> bool {
        len <= self.len()
    }

    #[inline]
    fn write(&mut self, written: usize, tokens: &[T]) {
        let slots = self.get_mut(written..).unwrap_or_default();
        slots.iter_mut().zip(tokens).for_each(|(slot, token)| slot.clone_from(token));
    }
}

impl<T: Clone, const N: usize> Output<T> for [T; N] {}

impl<T: Clone, const N: usize> Sink<T> for [T; N] {
    fn make_room(&mut self, len: usize) -> bool {
        len <= N
    }

    #[inline]
    fn write(&mut self, written: usize, tokens: &[T]) {
        self.as_mut_slice().write(written, tokens);
    }
}

#[cfg(feature = "alloc")]
impl<T: Clone> Output<T> for Vec<T> {}

#[cfg(feature = "alloc")]
impl<T: Clone> Sink<T> for Vec<T> {
    fn make_room(&mut self, len: usize) -> bool {
        self.try_reserve(len).is_ok()
    }

    #[inline]
    fn write(&mut self, _written: usize, tokens: &[T]) {
        self.extend_from_slice(tokens);
    }

    fn undo(&mut self, written: usize) {
        self.truncate(self.len().saturating_sub(written));
    }
}

/// A part of the output that is still to be written.
#[derive(Clone, Copy)]
pub enum Piece {
    /// A run of the input's tokens.
    Run(Index, Index),
    /// See [`Trees::token_at`].
    Token(Index),
    Tree(Index),
}

impl Blank for Piece {
    const BLANK: Self = Self::Run(0, 0);
}

/// Writes all the trees, and gives the number of their tokens.
pub fn write<T>(
    trees: &Trees<'_, T>,
    is_prefix: bool,
    pieces: &mut impl List<Piece>,
    output: &mut (impl Output<T> + ?Sized),
) -> Result<usize, ErrorKind> {
    let len = (trees.input.len() as Index).wrapping_add(trees.growth(trees.edits.len()));
    if !usize::try_from(len).is_ok_and(|len| output.make_room(len)) {
        return Err(ErrorKind::OutputFull);
    }
    if trees.edits.is_empty() {
        output.write(0, trees.input);
        return Ok(trees.input.len());
    }
    pieces.cut(0);
    let mut listed = add_edited(trees, 0..trees.input.len(), 0..trees.edits.len(), pieces);
    let mut written = 0;
    while let (Ok(()), Some(piece)) = (listed, pieces.take_last()) {
        let tokens = match piece {
            Piece::Run(start, end) => trees.input.get(start as usize..end as usize),
            Piece::Token(index) => trees.token_at(index as usize).map(core::slice::from_ref),
            Piece::Tree(node) => {
                listed = add_tree(trees, node, is_prefix, pieces);
                continue;
            }
        };
        let tokens = tokens.unwrap_or_default();
        output.write(written, tokens);
        written += tokens.len();
    }
    listed.inspect_err(|_| output.undo(written))?;
    debug_assert_eq!(written, len as usize);
    Ok(written)
}

/// Stacks the pieces of a run of the input, the last first. `edits` are those inside it.
#[inline]
fn add_edited<T>(
    trees: &Trees<'_, T>,
    mut run: Range<usize>,
    mut edits: Range<usize>,
    pieces: &mut impl List<Piece>,
) -> Result<(), ErrorKind> {
    while let Some(edit) = edits.next_back().and_then(|last| trees.edits.get(last)) {
        let replaced = trees.span(edit.replaced);
        if replaced.end < run.end {
            pieces.add(Piece::Run(replaced.end as Index, run.end as Index))?;
        }
        pieces.add(Piece::Tree(edit.replacement))?;
        run.end = replaced.start;
        edits.end = trees.edits_inside(edit.replaced).start;
    }
    if run.is_empty() {
        Ok(())
    } else {
        pieces.add(Piece::Run(run.start as Index, run.end as Index))
    }
}

#[inline]
fn add_tree<T>(
    trees: &Trees<'_, T>,
    node: Index,
    is_prefix: bool,
    pieces: &mut impl List<Piece>,
) -> Result<(), ErrorKind> {
    let Some(built) = trees.built_node(node) else {
        let span = trees.span(node);
        return add_edited(trees, span.start..span.end, trees.edits_inside(node), pieces);
    };
    let (first, last) =
        if is_prefix { (Some(built.token), built.bar) } else { (built.bar, Some(built.token)) };
    last.map_or(Ok(()), |token| pieces.add(Piece::Token(token)))?;
    trees
        .listed_children(built)
        .iter()
        .rev()
        .try_for_each(|child| pieces.add(Piece::Tree(*child)))?;
    first.map_or(Ok(()), |token| pieces.add(Piece::Token(token)))
}
