//! Parsers for the flat token sequences of a `grammar`.
//!
//! Both engines run a top-down pushdown automaton. [`predictive`] needs a grammar in which one
//! token decides every choice; [`chart`] and [`derivation`] take any. Either turns the parse into
//! a postfix stream of [`Op`]s on one stack of [`values`].

#[cfg(feature = "alloc")]
mod chart;
#[cfg(feature = "alloc")]
mod derivation;
mod error;
#[cfg(feature = "alloc")]
pub mod general;
pub mod predictive;
mod values;

pub use error::ParseError;
pub use values::{Op, Operands, inconsistent};

use crate::{Error, ErrorKind};

/// What a grammar's codes and terminals are, whichever engine runs it.
#[derive(Clone, Copy)]
pub struct Vocabulary {
    /// The code of a token that is not in the alphabet.
    pub unknown: usize,
    /// The highest code. It stands for the end of the input.
    pub end: usize,
    /// The terminals as they are written. The end is the terminal after the last.
    pub names: &'static [&'static str],
}

/// The classifier of a grammar's tokens.
pub trait Classifies<T>: Copy {
    fn code(self, token: &T) -> usize;
}

#[diagnostic::on_unimplemented(
    message = "one token of look-ahead does not decide `{Self}`, so it cannot run on a fixed stack",
    label = "this grammar needs the heap",
    note = "mark it `#[deterministic]` to see the conflict, or call `parse` or `is_match`"
)]
pub trait FitsFixedStack {}

/// The code of the token at `position`, or `last` if there is none.
#[inline(always)]
fn code_at<T>(grammar: impl Classifies<T>, tokens: &[T], position: usize, last: usize) -> usize {
    match tokens.get(position) {
        Some(token) => grammar.code(token),
        None => last,
    }
}

impl Vocabulary {
    /// The verdict on `tokens` that stop being a sentence at `position`.
    fn mismatch<T>(
        &self,
        grammar: impl Classifies<T>,
        tokens: &[T],
        position: usize,
    ) -> Result<bool, Error> {
        let mut rest = tokens.iter().enumerate().skip(position);
        match rest.find(|(_, token)| grammar.code(token) == self.unknown) {
            Some((unknown, _)) => Err(ErrorKind::UnknownToken.at(unknown)),
            None => Ok(false),
        }
    }

    /// The error for an unwanted `code` at `position`, as yet without the expected terminals.
    fn refusal(&self, code: usize, position: usize) -> ParseError {
        let kind = if code == self.unknown { ErrorKind::UnknownToken } else { ErrorKind::Syntax };
        ParseError::new(kind.at(position), self.names)
    }
}
