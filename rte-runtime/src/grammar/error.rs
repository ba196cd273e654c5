//! The error of a grammar's `parse`.

use core::fmt;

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
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ParseError {
    error: Error,
    names: &'static [&'static str],
    /// One bit for each of `names`, and one for the end. The compiler's limit leaves room for all.
    expected: [u64; 8],
}

impl ParseError {
    pub(super) fn new(error: Error, names: &'static [&'static str]) -> Self {
        Self { error, names, expected: [0; 8] }
    }

    pub(super) fn plain(kind: ErrorKind, position: usize) -> Self {
        Self::new(kind.at(position), &[])
    }

    pub(super) fn expect(&mut self, terminal: usize) {
        if let Some(word) = self.expected.get_mut(terminal / 64) {
            *word |= 1 << (terminal % 64);
        }
    }

    fn expects(&self, terminal: usize) -> bool {
        self.expected.get(terminal / 64).is_some_and(|word| word >> (terminal % 64) & 1 == 1)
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
        let this = *self;
        self.names
            .iter()
            .enumerate()
            .filter(move |(at, _)| this.expects(*at))
            .map(|(_, name)| *name)
    }

    /// Whether the tokens before that position are a whole sentence.
    #[must_use]
    pub fn expects_end(&self) -> bool {
        self.expects(self.names.len())
    }

    /// The text without its leading `token 3: `, for callers that have a better name for the place.
    #[must_use]
    pub fn message(&self) -> impl fmt::Display + use<> {
        Message(*self)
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
        let count = error.expected().count() + usize::from(error.expects_end());
        match (count, error.kind()) {
            (0, kind) => return kind.fmt(f),
            (_, ErrorKind::Syntax) => f.write_str("expected ")?,
            (_, kind) => write!(f, "{kind}; expected ")?,
        }
        for (at, name) in error.expected().enumerate() {
            let after = ["", " or "].get(count - at - 1).unwrap_or(&", ");
            write!(f, "`{name}`{after}")?;
        }
        f.write_str(if error.expects_end() { "the end" } else { "" })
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
