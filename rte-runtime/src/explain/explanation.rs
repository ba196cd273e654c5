//! What `explain` answers.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// Why a well-formed tree does not match.
///
/// It names the first node, top-down and left to right, at which no member of the matcher's
/// language is possible any more, and what could have stood there.
///
/// ```
/// use rte_runtime::{Reason, rte};
///
/// rte! {
///     alphabet u8 { Const/0 = b'0'..=b'9', Reg/0 = b'r', Add/2 = b'+', Mul/2 = b'*' }
///     let constant = Const | Add(constant, constant) | Mul(constant, constant);
///     matcher Foldable = constant;
/// }
///
/// assert_eq!(Foldable::explain(b"23*4+"), Ok(None));
///
/// let why = Foldable::explain(b"23*r+")?.unwrap();
/// assert_eq!(
///     why.to_string(),
///     "token 3: found `Reg` as child 2 of `Add`; expected `Const`, `Add` or `Mul`"
/// );
/// assert_eq!((why.reason(), why.position()), (Reason::UnexpectedNode, 3));
/// assert_eq!((why.found(), why.parent(), why.child_index()), (Some("Reg"), Some("Add"), Some(1)));
/// assert_eq!(why.parent_position(), Some(4));
/// assert!(why.expected().eq(["Const", "Add", "Mul"]));
/// assert!(why.is_exact() && !why.expects_end());
/// assert!(why.message().to_string().starts_with("found `Reg`"));
/// # Ok::<(), rte_runtime::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Explanation {
    pub(super) reason: Reason,
    pub(super) position: usize,
    pub(super) found: Option<Box<str>>,
    pub(super) parent: Option<Parent>,
    pub(super) expected: Vec<String>,
    pub(super) expects_any: bool,
    pub(super) expects_end: bool,
    pub(super) rule: Option<Refusing>,
    pub(super) is_exact: bool,
}

/// A rule whose pattern fits, and what else it asks of the tree.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Refusing {
    pub name: Box<str>,
    pub has_variable: bool,
    pub has_guard: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Parent {
    pub name: Box<str>,
    pub position: usize,
    /// Those before the fault.
    pub children: usize,
}

/// The kind of an [`Explanation`].
///
/// ```
/// # use rte_runtime::{Reason, rte};
/// rte! {
///     alphabet u8 { Var/0 = b'a'..=b'z', Sub/2 = b'-' }
///     matcher Simplify { Zero = Sub(x @ _, y @ _) if x == y; }
/// }
///
/// let why = Simplify::explain(b"ab-")?.unwrap();
/// assert_eq!((why.reason(), why.rule()), (Reason::Guard, Some("Zero")));
/// # Ok::<(), rte_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// A node cannot stand where it does.
    UnexpectedNode,
    /// A variadic node ends where it needs another child.
    MissingChild,
    /// The tree fits a rule's pattern, but its `if` guard or a repeated `?x` refuses it.
    Guard,
    /// An `&` or a `!` refuses the tree, and it is too large for the place to be known.
    Unlocated,
}

/// The alternatives that a message spells out.
const SHOWN: usize = 16;

impl Explanation {
    /// An explanation about the whole tree: the guard of `rule`, or else an unknown place.
    pub(super) fn of_root(position: usize, symbol: &str, rule: Option<Refusing>) -> Self {
        Self {
            reason: if rule.is_some() { Reason::Guard } else { Reason::Unlocated },
            position,
            found: Some(symbol.into()),
            parent: None,
            expected: Vec::new(),
            expects_any: false,
            expects_end: false,
            is_exact: rule.is_some(),
            rule,
        }
    }

    /// The kind of fault.
    #[must_use]
    pub fn reason(&self) -> Reason {
        self.reason
    }

    /// The index of the token at fault.
    ///
    /// For a missing child it is the parent's bar in `prefix_bar`, and otherwise the parent's own
    /// token. For a guard or an unlocated fault it is the root's.
    #[must_use]
    pub fn position(&self) -> usize {
        self.position
    }

    /// The symbol of the node at fault, or `None` for a missing child.
    #[must_use]
    pub fn found(&self) -> Option<&str> {
        self.found.as_deref()
    }

    /// The symbol of the node among whose children the fault is, or `None` at the root.
    #[must_use]
    pub fn parent(&self) -> Option<&str> {
        self.parent.as_ref().map(|parent| &*parent.name)
    }

    /// The index of the parent's token.
    #[must_use]
    pub fn parent_position(&self) -> Option<usize> {
        self.parent.as_ref().map(|parent| parent.position)
    }

    /// Which of the parent's children is at fault or missing, from 0. Messages count from 1.
    #[must_use]
    pub fn child_index(&self) -> Option<usize> {
        self.parent.as_ref().map(|parent| parent.children)
    }

    /// The symbols that could have stood there, in the order of the alphabet.
    ///
    /// Where only some payloads would do, an item is `Const[0]`, `Const & !Const[0]` or, if the
    /// matcher's tests cannot spell it in these ways, `Const[…]`.
    pub fn expected(&self) -> impl ExactSizeIterator<Item = &str> {
        self.expected.iter().map(String::as_str)
    }

    /// Whether the parent could have ended there instead.
    #[must_use]
    pub fn expects_end(&self) -> bool {
        self.expects_end
    }

    /// For [`Reason::Guard`], the first rule whose pattern fits.
    #[must_use]
    pub fn rule(&self) -> Option<&str> {
        self.rule.as_ref().map(|rule| &*rule.name)
    }

    /// False if the matcher's `&` and `!` are too large to follow. The tree is still wrong by
    /// [`position`](Self::position), but it may go wrong earlier, and less may be expected.
    #[must_use]
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// The text without its leading `token 7: `, for callers that have a better name for the place.
    #[must_use]
    pub fn message(&self) -> impl fmt::Display {
        Message(self)
    }

    fn write_expected(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut items: Vec<String> = Vec::new();
        if self.expects_any {
            items.push("any tree".into());
        } else {
            let shown = if self.expected.len() > SHOWN + 1 { SHOWN } else { self.expected.len() };
            items.extend(self.expected().take(shown).map(|name| alloc::format!("`{name}`")));
            if shown < self.expected.len() {
                items.push(alloc::format!("one of {} more", self.expected.len() - shown));
            }
        }
        if self.expects_end {
            items.push("no more children".into());
        }
        match items.split_last() {
            None => f.write_str("; no tree matches"),
            Some((only, [])) => write!(f, "; expected {only}"),
            Some((last, others)) => write!(f, "; expected {} or {last}", others.join(", ")),
        }
    }
}

struct Message<'a>(&'a Explanation);

impl fmt::Display for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let why = self.0;
        if let Some(Refusing { name, has_variable, has_guard }) = &why.rule {
            let cause = match (has_variable, has_guard) {
                (false, _) => "not its guard",
                (true, false) => "the places of a variable differ",
                (true, true) => "the places of a variable differ or its guard fails",
            };
            return write!(f, "the tree fits the pattern of `{name}`, but {cause}");
        }
        if why.reason == Reason::Unlocated {
            return f.write_str("an `&` or `!` refuses the tree, and is too large to say where");
        }
        match (why.found(), &why.parent) {
            (found, None) => write!(f, "found `{}` at the root", found.unwrap_or_default())?,
            (Some(found), Some(Parent { name, children, .. })) => {
                write!(f, "found `{found}` as child {} of `{name}`", children.saturating_add(1))?;
            }
            (None, Some(Parent { name, children, .. })) => match children {
                0 => write!(f, "`{name}` has no children")?,
                1 => write!(f, "`{name}` ends after 1 child")?,
                _ => write!(f, "`{name}` ends after {children} children")?,
            },
        }
        why.write_expected(f)?;
        if !why.is_exact {
            f.write_str(
                " (an `&` or `!` is too large to follow, and may refuse the tree earlier)",
            )?;
        }
        Ok(())
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "token {}: {}", self.position, self.message())
    }
}

impl core::error::Error for Explanation {}
