//! What generated checks ask of their input. A graph and a labelled slice both offer it.
//!
//! The functions only forward to [`Access`]. Generated code calls them through a module's name, so
//! that no trait of ours is in scope in users' guards and actions.

use crate::{Error, ErrorKind};

pub trait Access {
    type Node: Copy;
    type Token;
    /// A node as guards and actions see it.
    type Capture: Copy;

    /// The child at `index` of a node that has `count` children.
    fn child(&self, node: Self::Node, index: usize, count: usize) -> Option<Self::Node>;

    /// The number of children, where the token does not give it.
    fn count(&self, node: Self::Node) -> usize;

    /// What `question` says of the node's token.
    fn ask<R: Default>(&self, node: Self::Node, question: impl FnOnce(&Self::Token) -> R) -> R;

    fn capture(&self, node: Self::Node) -> Option<Self::Capture>;

    /// Where an error at `node` is.
    fn position(&self, node: Self::Node) -> usize;
}

#[inline]
pub fn child<A: Access + ?Sized>(
    input: &A,
    node: A::Node,
    index: usize,
    count: usize,
) -> Option<A::Node> {
    input.child(node, index, count)
}

#[inline]
pub fn count<A: Access + ?Sized>(input: &A, node: A::Node) -> usize {
    input.count(node)
}

#[inline]
pub fn ask<A: Access + ?Sized, R: Default>(
    input: &A,
    node: A::Node,
    question: impl FnOnce(&A::Token) -> R,
) -> R {
    input.ask(node, question)
}

#[inline]
pub fn capture<A: Access + ?Sized>(input: &A, node: A::Node) -> Result<A::Capture, Error> {
    let captured = input.capture(node);
    debug_assert!(captured.is_some(), "rte! captured a node that is not in the input");
    captured.ok_or(ErrorKind::MissingOperand.at(0))
}

/// Whether two places of one variable hold equal nodes.
#[inline]
pub fn same<A: Access<Capture: PartialEq> + ?Sized>(
    input: &A,
    first: A::Node,
    second: A::Node,
) -> bool {
    input.capture(first) == input.capture(second)
}

/// The error for a node that lacks a child.
#[cold]
pub fn missing<A: Access + ?Sized, T, X: From<Error>>(input: &A, parent: A::Node) -> Result<T, X> {
    Err(ErrorKind::MissingOperand.at(input.position(parent)).into())
}

/// The error for a node that is not in the alphabet.
#[cold]
pub fn unknown<A: Access + ?Sized, T, X: From<Error>>(input: &A, node: A::Node) -> Result<T, X> {
    Err(ErrorKind::UnknownToken.at(input.position(node)).into())
}

/// Whether all the values of one variable are the same.
#[inline]
pub fn all_equal<T: PartialEq>(mut values: impl Iterator<Item = T>) -> bool {
    values.next().is_none_or(|first| values.all(|other| first == other))
}

/// `value`, if the guard of a rule without an action has `passed`.
#[inline]
pub fn then<T, X>(passed: Result<Option<()>, X>, value: T) -> Result<Option<T>, X> {
    Ok(passed?.map(|()| value))
}
