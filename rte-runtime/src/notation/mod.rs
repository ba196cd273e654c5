//! The stack logic of each way to lay a tree out in a row. It serves every engine.
//!
//! A [`Machine`] takes one token's code at a time, keeps the states that still wait for a parent, and
//! asks the [`Engine`] for the state of each node that is complete. Every error of a malformed input
//! comes from a machine. With `f/..` where there are bars, the tree `f(a, g(b))` is:
//!
//! | [`Notation`] | tokens | the stack has an entry for each |
//! |---|---|---|
//! | [`Postfix`] | `a b g f` | tree that waits for its parent |
//! | [`Prefix`] | `f a g b`, or `f a g b \|` | open ancestor |
//! | [`PostfixBar`] | `\| a b g f` | open bar, and each tree that waits |
//!
//! A node takes constant time, besides one `feed` for each child if it folds them. `forest`
//! remembers where each subtree starts.

pub mod forest;
pub(crate) mod postfix;
mod postfix_bar;
mod postfix_fixed;
mod prefix;

pub use postfix::PostfixMachine;

use crate::ErrorKind;
use crate::engine::Engine;
use crate::memory::storage::{Blank, Fixed, Storage};

/// A node whose last token has been read.
#[derive(Clone, Copy)]
pub struct Completed<State> {
    pub state: State,
    pub children: usize,
    /// The index of its own token.
    pub root: usize,
    /// The index of its subtree's first token. Plain postfix does not keep it, and gives `root`.
    pub start: usize,
}

/// Where a subtree's tokens are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
    pub root: usize,
}

impl Blank for Span {
    const BLANK: Self = Self { start: 0, end: 0, root: 0 };
}

/// A completed node, and where it is.
#[derive(Clone, Copy)]
pub struct Node<State> {
    pub state: State,
    pub children: usize,
    pub span: Span,
}

pub trait Machine<E: Engine>: Blank {
    /// Reads the token at `position`. `arity` is asked only of a token that gives its own.
    fn push(
        &mut self,
        engine: &E,
        code: usize,
        arity: impl FnOnce() -> usize,
        position: usize,
    ) -> Result<Option<Completed<E::State>>, ErrorKind>;

    /// The next ancestor that the last token completed too. Call it until it gives `None`.
    #[inline(always)]
    fn ancestor(&mut self, _engine: &E) -> Option<Completed<E::State>> {
        None
    }

    /// At the end of the input: the number of trees, and the state of the last.
    fn trees(&self) -> Result<(usize, E::State), ErrorKind>;

    fn clear(&mut self);

    /// At the end of the input: the state of the one tree.
    #[inline(always)]
    fn root(&self) -> Result<E::State, ErrorKind> {
        let (trees, last) = self.trees()?;
        one_tree(trees, last)
    }
}

#[inline(always)]
pub fn one_tree<State>(trees: usize, last: State) -> Result<State, ErrorKind> {
    match trees {
        0 => Err(ErrorKind::Empty),
        1 => Ok(last),
        _ => Err(ErrorKind::ExtraTrees),
    }
}

pub trait Notation: 'static {
    type Machine<E: Engine, S: Storage>: Machine<E>;
    /// The leanest machine for a stack of `N` entries.
    type FixedMachine<E: Engine, const N: usize>: Machine<E>;
    /// `S` for plain postfix, and no memory otherwise.
    type IfPostfix<S: Storage>: Storage;
    /// No memory for plain postfix, and `S` otherwise.
    type UnlessPostfix<S: Storage>: Storage;
    const IS_POSTFIX: bool = false;
    /// A node's token comes before its children.
    const IS_PREFIX: bool = false;

    #[inline(always)]
    fn as_postfix<E: Engine, S: Storage>(
        _machine: &mut Self::Machine<E, S>,
    ) -> Option<&mut PostfixMachine<E, S>> {
        None
    }
}

pub enum Postfix {}
/// Serves `prefix` and `prefix_bar`, which differ only in the alphabets that they allow.
pub enum Prefix {}
pub enum PostfixBar {}

impl Notation for Postfix {
    type Machine<E: Engine, S: Storage> = PostfixMachine<E, S>;
    type FixedMachine<E: Engine, const N: usize> = postfix_fixed::FixedPostfixMachine<E, N>;
    type IfPostfix<S: Storage> = S;
    type UnlessPostfix<S: Storage> = Fixed<0>;
    const IS_POSTFIX: bool = true;

    #[inline(always)]
    fn as_postfix<E: Engine, S: Storage>(
        machine: &mut PostfixMachine<E, S>,
    ) -> Option<&mut PostfixMachine<E, S>> {
        Some(machine)
    }
}

impl Notation for Prefix {
    const IS_PREFIX: bool = true;
    type Machine<E: Engine, S: Storage> = prefix::PrefixMachine<E, S>;
    type FixedMachine<E: Engine, const N: usize> = Self::Machine<E, Fixed<N>>;
    type IfPostfix<S: Storage> = Fixed<0>;
    type UnlessPostfix<S: Storage> = S;
}

impl Notation for PostfixBar {
    type Machine<E: Engine, S: Storage> = postfix_bar::PostfixBarMachine<E, S>;
    type FixedMachine<E: Engine, const N: usize> = Self::Machine<E, Fixed<N>>;
    type IfPostfix<S: Storage> = Fixed<0>;
    type UnlessPostfix<S: Storage> = S;
}
