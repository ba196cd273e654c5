//! The two kinds of input behind one interface: a slice of tokens, and a user's tree.

#[doc(hidden)]
pub mod access;
pub(crate) mod integer;
#[cfg(feature = "alloc")]
mod over_tree;
pub mod plain;
#[doc(hidden)]
pub mod program;
#[doc(hidden)]
pub mod reader;
pub mod short;
pub mod subtree;
pub(crate) mod text;
pub mod tree;

#[cfg(feature = "alloc")]
use self::{
    over_tree::OverTree,
    subtree::TreeToken,
    tree::{Postorder, Tree},
};
use crate::input::program::{Program, Reads, Static};
use crate::input::subtree::{Subtree, View};
use crate::notation::Span;

/// A slice of tokens or a `&`[`Postorder`](crate::Postorder), as a bound for code that is generic over
/// a [`Match`](crate::Match). It is sealed.
pub trait Input: Copy + Sealed {
    /// The alphabet's type.
    type Token;
    #[doc(hidden)]
    type Unit;
    /// What a match or a capture is to the user.
    #[doc(hidden)]
    type Item: Copy;
    #[doc(hidden)]
    type Program<C: Reads<Self::Token>>: Program<Unit = Self::Unit, Token = Self::Token, Engine = C::Engine>;

    #[doc(hidden)]
    fn program<C: Reads<Self::Token>>() -> Self::Program<C>;

    #[doc(hidden)]
    fn units<'u>(self) -> &'u [Self::Unit]
    where
        Self: 'u;

    #[doc(hidden)]
    fn node(self, span: Span) -> Option<Self::Item>;
}

pub trait Sealed {}

impl<T> Sealed for &[T] {}

#[cfg(feature = "alloc")]
impl<'a, N: Tree<'a>> Sealed for &Postorder<'a, N> {}

impl<'a, T> Input for &'a [T] {
    type Token = T;
    type Unit = T;
    type Item = Subtree<'a, T>;
    type Program<C: Reads<T>> = Static<C, T>;

    #[inline(always)]
    fn program<C: Reads<T>>() -> Static<C, T> {
        Static::NEW
    }

    #[inline(always)]
    fn units<'u>(self) -> &'u [T]
    where
        Self: 'u,
    {
        self
    }

    #[inline(always)]
    fn node(self, span: Span) -> Option<Subtree<'a, T>> {
        View::Tokens(self).subtree(span)
    }
}

#[cfg(feature = "alloc")]
impl<'a, N: Tree<'a>> Input for &Postorder<'a, N> {
    type Token = N::Token;
    type Unit = TreeToken<'a, N::Token>;
    type Item = N;
    type Program<C: Reads<N::Token>> = OverTree<'a, Static<C, N::Token>>;

    #[inline(always)]
    fn program<C: Reads<N::Token>>() -> Self::Program<C> {
        OverTree(Static::NEW, core::marker::PhantomData)
    }

    #[inline(always)]
    fn units<'u>(self) -> &'u [Self::Unit]
    where
        Self: 'u,
    {
        self.tokens()
    }

    #[inline(always)]
    fn node(self, span: Span) -> Option<N> {
        self.nodes().get(span.root).copied()
    }
}
