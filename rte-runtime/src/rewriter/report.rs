//! What a rewriter tells its caller: each rule that fired, and why it stopped.

use core::fmt;

use crate::{Error, ErrorKind};

/// One firing of a rewriter's rule, as `rewrite_traced` reports it.
///
/// `P` is the place. On a slice it is the range of the input's tokens whose subtree is being
/// rewritten; on a graph it is the node that the rule replaces.
///
/// ```
/// rte_runtime::rte! {
///     alphabet u8 { Digit/0 = b'0'..=b'9', Neg/1 = b'-' }
///     rewriter Simplify { Neg(Neg(?x)) => ?x }
/// }
///
/// let mut fired = Vec::new();
/// Simplify::rewrite_traced(b"12--", |step| fired.push((step.pattern(), step.place())))?;
/// assert_eq!(fired, [("Neg(Neg(?x))", 1..4)]);
/// # Ok::<(), rte_runtime::RewriteError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rewrite<P> {
    rule: usize,
    pattern: &'static str,
    place: P,
}

impl<P: Clone> Rewrite<P> {
    pub(super) fn new(rule: usize, patterns: &[&'static str], place: P) -> Self {
        Self { rule, pattern: patterns.get(rule).copied().unwrap_or_default(), place }
    }

    /// The rule's index, from 0 in the order in which the rules are written.
    pub fn rule(&self) -> usize {
        self.rule
    }

    /// The rule's left side, as it is written.
    pub fn pattern(&self) -> &'static str {
        self.pattern
    }

    /// Where it fired.
    pub fn place(&self) -> P {
        self.place.clone()
    }
}

/// Why a rewriter gave no result: an [`Error`] and, if a rule is to blame, that rule.
///
/// ```
/// use rte_runtime::{ErrorKind, rte};
///
/// rte! {
///     alphabet u8 { Left/0 = b'l', Right/0 = b'r' }
///     rewriter Flip { Left => Right, Right => Left }
/// }
///
/// let error = Flip::rewrite(b"l").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::TooManyRewrites);
/// assert_eq!(error.pattern(), Some("Right"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RewriteError {
    error: Error,
    rule: Option<(usize, &'static str)>,
}

impl RewriteError {
    /// The cause.
    #[must_use]
    pub const fn kind(&self) -> ErrorKind {
        self.error.kind()
    }

    /// As [`Error::position`]. For a fault of a rule, it is the root of the input's subtree that
    /// was being rewritten.
    #[must_use]
    pub const fn position(&self) -> usize {
        self.error.position()
    }

    /// The index of the rule that is to blame, from 0.
    #[must_use]
    pub fn rule(&self) -> Option<usize> {
        self.rule.map(|(index, _)| index)
    }

    /// The left side of that rule, as it is written.
    #[must_use]
    pub fn pattern(&self) -> Option<&'static str> {
        self.rule.map(|(_, pattern)| pattern)
    }
}

impl From<RewriteError> for Error {
    fn from(error: RewriteError) -> Self {
        error.error
    }
}

impl fmt::Display for RewriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.error)?;
        self.pattern().map_or(Ok(()), |pattern| write!(f, ", in the rule `{pattern}`"))
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for RewriteError {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{} (rule {})", self.error, self.rule());
    }
}

impl core::error::Error for RewriteError {}

/// A [`RewriteError`] whose rule has only its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub error: Error,
    pub rule: Option<usize>,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { error, rule: None }
    }
}

impl Fault {
    #[inline]
    pub(super) fn named(self, patterns: &[&'static str]) -> RewriteError {
        let rule = self.rule.and_then(|index| Some((index, *patterns.get(index)?)));
        RewriteError { error: self.error, rule }
    }
}
