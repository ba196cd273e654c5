//! The one error type of every generated call.

use core::fmt;

/// What is wrong with a token stream, and where.
///
/// ```
/// use rte_runtime::{ErrorKind, rte};
///
/// rte! {
///     alphabet u8 { One/0 = b'1', Add/2 = b'+' }
///     matcher Sum = Add(_, _);
/// }
///
/// let error = Sum::is_match(b"1+").unwrap_err();
/// assert_eq!((error.kind(), error.position()), (ErrorKind::MissingOperand, 1));
/// assert_eq!(error.to_string(), "token 1: a symbol lacks an operand");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Error {
    kind: ErrorKind,
    position: usize,
}

/// The cause of an [`Error`].
///
/// ```
/// # use rte_runtime::{ErrorKind, rte};
/// # rte! { alphabet u8 { One/0 = b'1' } matcher Any = _; }
/// assert_eq!(Any::is_match(b"11").unwrap_err().kind(), ErrorKind::ExtraTrees);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ErrorKind {
    /// One tree was expected and there are no tokens.
    Empty = 1, // Leaves zero for `None`, so that a `static` runner takes no flash.
    /// A symbol has fewer children than its arity.
    MissingOperand,
    /// One tree was expected and there are more, or a node of a [`Tree`](crate::Tree) has more
    /// children than its arity.
    ExtraTrees,
    /// The token fits no entry of the alphabet.
    UnknownToken,
    /// A stack or workspace of fixed capacity is too small for this input.
    StackFull,
    /// No combination of a selector's rules covers the tree.
    NoCover,
    /// A bar has no symbol to pair with, or a `/..` symbol has no bar.
    UnbalancedBar,
    /// A rule can bind its captures at this node in too many ways to try them all, or binds
    /// the same nodes too often.
    TooManyBindings,
    /// A `#[cost(…)]` is negative, or a cover's total does not fit a `u64`.
    CostOutOfRange,
    /// The tokens are not a sentence of the grammar.
    Syntax,
    /// What a selector's action reads, a payload or an `if let`, is no longer what it was when the
    /// rule was chosen.
    Changed,
    /// The generated tables do not fit their code. That is a bug in `rte!`, whatever the input.
    Inconsistent,
    /// A recursive pattern or a selector has followed a cycle of a [`Graph`](crate::Graph).
    Cycle,
    /// A [`Postorder`](crate::Postorder), or a walk of a [`Graph`](crate::Graph) without `index`, has
    /// passed its limit. Shared nodes are read once for each path to them, and a cycle without end.
    /// Or a selector would run too many actions, as its nonterminals are not `#[shared]`.
    TooManyNodes,
    /// A rewriter's rules have taken all the steps that its limit allows.
    TooManyRewrites,
    /// A rewriter's result would be longer than its limit allows.
    ResultTooLarge,
    /// A rewriter's rule has built a token that is not in the alphabet, or that cannot have the
    /// children which the rule gives it.
    InvalidResult,
    /// A rewriter's result does not fit the buffer that was lent for it.
    OutputFull,
}

impl Error {
    /// The cause.
    #[must_use]
    pub const fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The index of the offending token, or the number of tokens when the fault is at the end.
    /// In a graph it is the node's [`index`](crate::Graph::index), or 0 without one.
    #[must_use]
    pub const fn position(&self) -> usize {
        self.position
    }
}

impl ErrorKind {
    #[inline(always)]
    pub(crate) const fn at(self, position: usize) -> Error {
        Error { kind: self, position }
    }

    const fn text(self) -> &'static str {
        match self {
            Self::Empty => "expected a tree, found no tokens",
            Self::MissingOperand => "a symbol lacks an operand",
            Self::ExtraTrees => "there are more trees than expected",
            Self::UnknownToken => "the token is not in the alphabet",
            Self::StackFull => "the input needs more than the fixed capacity",
            Self::NoCover => "no rule covers this node",
            Self::UnbalancedBar => "the bars are unbalanced",
            Self::TooManyBindings => "the captures can be bound in too many ways to try",
            Self::CostOutOfRange => "a cost is negative or does not fit 64 bits",
            Self::Cycle => "a recursive pattern follows a cycle through this node",
            Self::TooManyNodes => {
                "there are too many nodes; if they are shared or form a cycle, implement `Graph` with its `index`"
            }
            Self::TooManyRewrites => "rewriting does not end within its limit",
            Self::ResultTooLarge => "the result of rewriting outgrows its limit",
            Self::InvalidResult => "a new token does not fit the alphabet or its children",
            Self::OutputFull => "the result does not fit the output",
            Self::Syntax => "the grammar allows nothing like this here",
            Self::Changed => "the rule that was chosen here no longer applies",
            Self::Inconsistent => "a bug in rte! has made inconsistent tables",
        }
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "token {}: {}", self.position, self.kind)
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Error {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "token {=usize}: {}", self.position, self.kind);
    }
}

impl core::error::Error for Error {}

/// An iterator over what `next` gives, which ends at the first `None` and after the first error.
pub struct UntilError<F> {
    next: F,
    has_ended: bool,
}

impl<T, X, F: FnMut() -> Result<Option<T>, X>> UntilError<F> {
    #[inline(always)]
    pub fn new(next: F) -> Self {
        Self { next, has_ended: false }
    }
}

impl<T, X, F: FnMut() -> Result<Option<T>, X>> Iterator for UntilError<F> {
    type Item = Result<T, X>;

    #[inline]
    fn next(&mut self) -> Option<Result<T, X>> {
        if self.has_ended {
            return None;
        }
        let item = (self.next)();
        self.has_ended = !matches!(item, Ok(Some(_)));
        item.transpose()
    }
}

impl<F> core::iter::FusedIterator for UntilError<F> where Self: Iterator {}
