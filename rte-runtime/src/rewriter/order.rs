//! The order of rewriting at one node, which is the same on slices and on graphs.
//!
//! A rule that fires lists the *parts* of its right side in postfix order. They wait on a stack,
//! the first on top. Each new node is offered to the rules as soon as it has its children, and if
//! one fires, its parts go on top of the others. So what a rule builds is rewritten children first,
//! without recursion, and the subtrees that it keeps are not looked at again.
//!
//! With `Sub(?x, ?y) => Add(?x, Neg(?y))` and `Neg(Neg(?z)) => ?z`, the node `Sub(a, Neg(b))` takes
//! five steps, one for each part:
//!
//! | waiting parts | finished trees | |
//! |---|---|---|
//! | `a`, `Neg(b)`, new `Neg`, new `Add` | | the first rule has fired |
//! | new `Neg`, new `Add` | `a`, `Neg(b)` | |
//! | `b`, new `Add` | `a` | the second rule has fired |
//! | | `Add(a, b)` | |

use crate::ErrorKind;
use crate::memory::storage::{Blank, List, Storage};

/// Steps that a call gets for each token or node of its input, besides its limit.
pub const STEPS_PER_TOKEN: u64 = 16;

/// Where the token of a new node comes from.
pub enum Head<T, N> {
    New(T),
    /// The token of this node.
    Reused(N),
}

enum Action<T, N> {
    Keep(N),
    /// A node that the rules must be tried at, though its children are done.
    Retry(N),
    /// A new node over this many of the finished trees.
    Make(Head<T, N>, usize),
}

pub struct Part<T, N> {
    action: Action<T, N>,
    /// The rule whose right side it is in.
    rule: usize,
}

/// The parts that wait. A rule's code adds those of its right side.
pub struct Parts<T, N, S: Storage> {
    waiting: S::List<Option<Part<T, N>>>,
    /// The number of trees that the parts of the firing rule come to so far.
    trees: usize,
    /// Noted here, so that the code of a rule has no errors to handle.
    fault: Option<ErrorKind>,
}

impl<T, N, S: Storage> Blank for Parts<T, N, S> {
    const BLANK: Self = Self { waiting: Blank::BLANK, trees: 0, fault: None };
}

impl<T, N, S: Storage> Parts<T, N, S> {
    #[inline]
    pub fn keep(&mut self, node: N) {
        self.add(Action::Keep(node), 0);
    }

    #[inline]
    pub fn retry(&mut self, node: N) {
        self.add(Action::Retry(node), 0);
    }

    #[inline]
    pub fn make(&mut self, token: T, children: usize) {
        self.add(Action::Make(Head::New(token), children), children);
    }

    #[inline]
    pub fn reuse(&mut self, node: N, children: usize) {
        self.add(Action::Make(Head::Reused(node), children), children);
    }

    /// The difference between two calls is the number of children that were added between them.
    #[inline]
    pub fn trees(&self) -> usize {
        self.trees
    }

    /// The rule cannot build a token that fits its place.
    #[cold]
    pub fn refuse(&mut self) {
        self.fault = Some(ErrorKind::InvalidResult);
    }

    #[inline]
    fn add(&mut self, action: Action<T, N>, children: usize) {
        self.trees = self.trees.wrapping_sub(children).wrapping_add(1);
        if let Err(kind) = self.waiting.add(Some(Part { action, rule: 0 })) {
            self.fault = Some(kind);
        }
    }

    /// Puts the parts from `start` on, which `rule` has added, in the order of a stack.
    #[inline]
    fn accept(&mut self, start: usize, rule: usize) -> Result<usize, ErrorKind> {
        let trees = core::mem::take(&mut self.trees);
        self.fault.take().map_or(Ok(()), Err)?;
        debug_assert_eq!(trees, 1, "a rule builds one tree");
        let added = self.waiting.get_mut(start..).unwrap_or_default();
        added.reverse();
        added.iter_mut().flatten().for_each(|part| part.rule = rule);
        Ok(added.len())
    }
}

/// The nodes that are being rewritten, with the rules and a stack of finished trees.
pub trait Store<S: Storage> {
    type Token;
    type Node: Copy;

    /// Runs the first rule that fits `node`, if any does, and gives its index.
    fn fire(
        &mut self,
        node: Self::Node,
        parts: &mut Parts<Self::Token, Self::Node, S>,
    ) -> Result<Option<usize>, ErrorKind>;

    fn push(&mut self, finished: Self::Node) -> Result<(), ErrorKind>;

    /// Makes a node whose children are the last trees that were pushed, and pops those.
    fn make(
        &mut self,
        head: Head<Self::Token, Self::Node>,
        children: usize,
    ) -> Result<Self::Node, ErrorKind>;

    /// What stands for `node` where a rule has used it in its own replacement.
    fn reopen(&mut self, node: Self::Node) -> Result<Self::Node, ErrorKind> {
        Ok(node)
    }
}

/// A tree that no rule fits, and the rule that fired first on the way to it.
pub struct Rewritten<N> {
    pub node: N,
    pub first_rule: usize,
}

/// An error, and the rule that is to blame.
pub type Blame = (ErrorKind, Option<usize>);

/// Rewrites `node`, whose children are done, until no rule fits. `None` if none fits it as it is.
#[inline]
pub fn rewrite_node<S: Storage, St: Store<S>>(
    store: &mut St,
    parts: &mut Parts<St::Token, St::Node, S>,
    mut node: St::Node,
    steps_left: &mut u64,
) -> Result<Option<Rewritten<St::Node>>, Blame> {
    debug_assert!(parts.waiting.is_empty());
    let mut first_rule = None;
    // A rule that only tidies up what an endless one builds is not to blame, and that one is.
    let mut builder = None;
    let mut is_finished = false;
    loop {
        let start = parts.waiting.len();
        let fired = if is_finished { Ok(None) } else { store.fire(node, parts) };
        match fired.map_err(|kind| (kind, None))? {
            Some(rule) => {
                let steps = parts.accept(start, rule).map_err(|kind| (kind, Some(rule)))?;
                let spent = (ErrorKind::TooManyRewrites, builder.or(Some(rule)));
                *steps_left = steps_left.checked_sub(steps as u64).ok_or(spent)?;
                first_rule.get_or_insert(rule);
            }
            None if start == 0 => break,
            None => store.push(node).map_err(|kind| (kind, builder))?,
        }
        let Some(Part { action, rule }) = parts.waiting.take_last().flatten() else { break };
        builder = Some(rule);
        is_finished = matches!(action, Action::Keep(_));
        node = match action {
            Action::Keep(kept) => Ok(kept),
            Action::Retry(again) => store.reopen(again),
            Action::Make(head, children) => store.make(head, children),
        }
        .map_err(|kind| (kind, builder))?;
    }
    Ok(first_rule.map(|first_rule| Rewritten { node, first_rule }))
}
