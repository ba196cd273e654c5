//! The error of a grammar's `parse`.

use core::fmt;
use core::hash::{Hash, Hasher};

use super::expected::Expected;
use super::vocabulary::Vocabulary;
use crate::{Error, ErrorKind};

/// Why tokens are not a sentence of a grammar: an [`Error`], and what could have come instead.
///
/// ```
/// use rte_runtime::{ErrorKind, rte};
///
/// rte! {
///     alphabet u8 { Digit = b'0'..=b'9', Plus = b'+' }
///     grammar Sum = (Digit, (Plus, Digit)*);
/// }
///
/// let error = Sum::parse(b"1+23").unwrap_err();
/// assert_eq!((error.kind(), error.position()), (ErrorKind::Syntax, 3));
/// assert!(error.expected().eq(["Plus"]) && error.expects_end());
/// assert_eq!(error.to_string(), "token 3: expected `Plus` or the end");
/// assert_eq!(error.message().to_string(), "expected `Plus` or the end");
/// ```
#[derive(Clone, Copy)]
pub struct ParseError {
    error: Error,
    expected: Expected,
}

impl ParseError {
    /// The error for a token with this `code`, where only the terminals `expected` can stand.
    /// `spare` is as long as `expected`, and all zero.
    #[cold]
    pub(super) fn refusal(
        vocabulary: &'static Vocabulary,
        code: usize,
        position: usize,
        expected: &[u16],
        spare: &mut [u16],
    ) -> Self {
        let is_unknown = code == vocabulary.unknown;
        let kind = if is_unknown { ErrorKind::UnknownToken } else { ErrorKind::Syntax };
        Self { error: kind.at(position), expected: Expected::new(vocabulary, expected, spare) }
    }

    pub(super) fn plain(kind: ErrorKind, position: usize) -> Self {
        Self { error: kind.at(position), expected: Expected::NOTHING }
    }

    /// The cause: [`ErrorKind::Syntax`], [`ErrorKind::UnknownToken`] or [`ErrorKind::StackFull`].
    #[must_use]
    pub const fn kind(&self) -> ErrorKind {
        self.error.kind()
    }

    /// The index of the first token that no sentence has after those before it, or the number of
    /// tokens when they end too soon.
    #[must_use]
    pub const fn position(&self) -> usize {
        self.error.position()
    }

    /// The terminals that could stand at that position, in the order of the alphabet.
    pub fn expected(&self) -> impl Iterator<Item = &'static str> + Clone + use<> {
        let expected = self.expected;
        let terminals = expected.names().iter().enumerate();
        terminals.filter(move |(terminal, _)| expected.contains(*terminal)).map(|(_, name)| *name)
    }

    /// Whether the tokens before that position are a whole sentence.
    #[must_use]
    pub fn expects_end(&self) -> bool {
        self.expected.contains(self.expected.names().len())
    }

    /// The text without its leading `token 3: `, for callers that have a better name for the place.
    #[must_use]
    pub fn message(&self) -> impl fmt::Display + use<> {
        Message(*self)
    }
}

/// The error of an action that lacks a capture of its rule, which would be a fault of the compiler.
#[cold]
pub fn inconsistent<E: From<ParseError>>() -> E {
    debug_assert!(false, "an action gets the captures that its rule binds");
    ParseError::plain(ErrorKind::Syntax, 0).into()
}

impl PartialEq for ParseError {
    fn eq(&self, other: &Self) -> bool {
        self.error == other.error
            && self.expects_end() == other.expects_end()
            && self.expected().eq(other.expected())
    }
}

impl Eq for ParseError {}

impl Hash for ParseError {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.error.hash(state);
    }
}

impl From<ParseError> for Error {
    fn from(error: ParseError) -> Self {
        error.error
    }
}

struct Message(ParseError);

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(error) = self;
        let last = match (error.expected.is_cut_short(), error.expects_end()) {
            (true, _) => "others",
            (false, true) => "the end",
            (false, false) => "",
        };
        let count = error.expected().count() + usize::from(!last.is_empty());
        match (count, error.kind()) {
            (0, kind) => return kind.fmt(f),
            (_, ErrorKind::Syntax) => f.write_str("expected ")?,
            (_, kind) => write!(f, "{kind}; expected ")?,
        }
        for (at, name) in error.expected().enumerate() {
            let after = ["", " or "].get(count - at - 1).unwrap_or(&", ");
            write!(f, "`{name}`{after}")?;
        }
        f.write_str(last)
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "token {}: {}", self.position(), self.message())
    }
}

impl fmt::Debug for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ParseError({:?}, {self})", self.kind())
    }
}

impl core::error::Error for ParseError {}
