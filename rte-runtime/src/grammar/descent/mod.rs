//! What the generated functions of a deterministic grammar call.
//!
//! Those functions are recursive descent, as one would write it by hand, in linear time. The rule
//! `(Open, inner @ sum, Close) => inner` is about this:
//!
//! ```text
//! parser.advance();                  // The caller has seen `Open`.
//! let inner = sum(parser)?;
//! if parser.code() != CLOSE { return Err(parser.refuse()); }
//! parser.advance();
//! Ok(inner)
//! ```
//!
//! There are two sets of them. One runs the actions, for `parse`. The other only recognises, for
//! `is_match` and to find out what an error should list.
//!
//! - `parser` reads the tokens, and records why a parse stops.
//! - `frames` moves open calls off the call stack when the input nests deeply.
//! - `probe` collects the expected terminals.
//! - `memory` has the stacks for frames and for repeated captures.

mod frames;
mod memory;
mod parser;
mod probe;

pub use frames::Frame;
pub use memory::Memory;
pub use parser::{Halt, Lexicon, Parser, Stop};
pub use probe::Probe;

use super::error::ParseError;
use super::vocabulary::bits;
use crate::{Error, ErrorKind};

#[diagnostic::on_unimplemented(
    message = "`{Self}` runs on the general engine, so it cannot run on a fixed stack",
    label = "this grammar needs the heap",
    note = "mark it `#[deterministic]` to see the conflict, or call `parse` or `is_match`"
)]
pub trait FitsFixedStack {}

/// Runs the functions that only recognise.
pub type Recognise<T> =
    for<'t> fn(&'t [T], Probe<'t>) -> Result<(), Stop<core::convert::Infallible>>;

/// Whether `tokens` are a sentence.
#[inline]
pub fn is_match<G: Lexicon<T>, T>(tokens: &[T], recognise: Recognise<T>) -> Result<bool, Error> {
    match recognise(tokens, Probe::default()) {
        Ok(()) => Ok(true),
        Err(Stop::Full(position)) => Err(ErrorKind::StackFull.at(position)),
        Err(Stop::Refused(position) | Stop::LeftOver(position)) => {
            G::VOCABULARY.mismatch(tokens.iter().skip(position).map(G::code), position)
        }
    }
}

/// The value of the goal, which `run` parses. So many `WORDS` have a bit for each terminal.
#[inline(always)]
pub fn parse<G: Lexicon<T>, T, V, E: From<ParseError>, M: Memory, const WORDS: usize>(
    tokens: &[T],
    recognise: Recognise<T>,
    run: impl FnOnce() -> Result<V, Stop<E>>,
) -> Result<V, E> {
    // The goal itself counts as needing one entry.
    let result = if M::ENTRIES == Some(0) { Err(Stop::Full(0)) } else { run() };
    result.map_err(|stop| match stop {
        Stop::Failed(error) => error,
        Stop::Full(position) => ParseError::plain(ErrorKind::StackFull, position).into(),
        Stop::Refused(position) | Stop::LeftOver(position) => {
            explain::<G, T, WORDS>(tokens, position, recognise).into()
        }
    })
}

/// The error for the token at `position`.
#[cold]
#[inline(never)]
fn explain<G: Lexicon<T>, T, const WORDS: usize>(
    tokens: &[T],
    position: usize,
    recognise: Recognise<T>,
) -> ParseError {
    let vocabulary = G::VOCABULARY;
    let mut expected = [0; WORDS];
    let mut spare = [0; WORDS];
    let before = tokens.get(..position).unwrap_or_default();
    if let Err(Stop::LeftOver(_)) = recognise(before, Probe::new(&mut expected, &mut spare)) {
        bits::insert(&mut expected, vocabulary.names.len());
    }
    spare.fill(0);
    let code = tokens.get(position).map_or(vocabulary.end, G::code);
    ParseError::refusal(vocabulary, code, position, &expected, &mut spare)
}
