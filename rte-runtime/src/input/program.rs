//! What the runtime needs of a compiled item, as generated code gives it and as a value.

use core::hint::black_box;
use core::marker::PhantomData;

use crate::engine::{Engine, VectorTables};
use crate::input::subtree::View;
use crate::notation::Notation;

/// An automaton and the classifier of its tokens. The algorithms take it by value, so that they
/// also run on tables that are built while a program runs.
pub trait Program: Copy {
    /// An element of the input slice.
    type Unit;
    /// The user's token in a unit.
    type Token;
    type Engine: Engine;
    type Notation: Notation;
    const GLANCES: bool = false;

    fn engine(&self) -> &Self::Engine;

    fn code(&self, unit: &Self::Unit) -> usize;

    /// The number of children of a unit that gives its own.
    fn arity(&self, unit: &Self::Unit) -> usize;

    fn view(units: &[Self::Unit]) -> View<'_, Self::Token>;

    /// The automaton for the vector kernels, if it is small enough.
    #[inline(always)]
    fn vector_tables(&self) -> Option<&VectorTables<'_>> {
        None
    }

    /// See [`Reads::glance`].
    #[inline(always)]
    fn glance(&self, _unit: &Self::Unit) -> u8 {
        LOOK_CLOSER
    }

    /// The code of a unit for which a glance does not do.
    #[inline(always)]
    fn look_closer(&self, unit: &Self::Unit) -> usize {
        self.code(unit)
    }

    #[inline(always)]
    fn as_bytes(_units: &[Self::Unit]) -> Option<Bytes<'_>> {
        None
    }
}

/// Tokens that are bytes, and the code of every byte.
pub type Bytes<'a> = (&'a [u8], &'static [u8; 256]);

/// What a glance gives for a token whose code, or number of children, takes more to find.
pub const LOOK_CLOSER: u8 = u8::MAX;

pub type StateOf<P> = <<P as Program>::Engine as Engine>::State;

/// An automaton in generated code.
pub trait Compiled: 'static {
    type Engine: Engine + 'static;
    type Notation: Notation;
    const ENGINE: &'static Self::Engine;
    const VECTOR_TABLES: Option<&'static VectorTables<'static>> = None;
}

/// The classifier of an automaton in generated code.
#[diagnostic::on_unimplemented(message = "`{Self}` does not read tokens of the type `{T}`")]
pub trait Reads<T>: Compiled {
    /// Whether [`glance`](Self::glance) is of any use. If so, every code is below `LOOK_CLOSER`.
    const GLANCES: bool = false;

    fn code(token: &T) -> usize;

    /// The code, where that can be told without a branch.
    #[inline(always)]
    fn glance(_token: &T) -> u8 {
        LOOK_CLOSER
    }

    /// True at least where a glance gives `LOOK_CLOSER`.
    #[inline(always)]
    fn may_need_more(_token: &T) -> bool {
        true
    }

    /// The code if a glance may not do, and else `LOOK_CLOSER`. Optimised on its own, a simple
    /// test of one variant's payload loses its branches.
    #[inline]
    fn look_closer(token: &T) -> u8 {
        if Self::may_need_more(token) { Self::code(token) as u8 } else { LOOK_CLOSER }
    }

    /// [`code`](Self::code), with fewer branches.
    #[inline(always)]
    fn quick_code(token: &T) -> usize {
        match Self::as_bytes(core::slice::from_ref(token)) {
            Some(([byte], codes)) => usize::from(codes[usize::from(*byte)]),
            // If the optimiser saw one token in both, it would merge them into a jump again.
            _ if Self::GLANCES => {
                (Self::glance(black_box(token)) & Self::look_closer(token)).into()
            }
            _ => Self::code(token),
        }
    }

    #[inline(always)]
    fn arity(_token: &T) -> usize {
        0
    }

    #[inline(always)]
    fn as_bytes(_tokens: &[T]) -> Option<Bytes<'_>> {
        None
    }
}

/// The [`Program`] of generated code. It has no size, so its tables are constants everywhere.
pub struct Static<C, T>(PhantomData<fn(&T) -> C>);

impl<C, T> Static<C, T> {
    pub const NEW: Self = Self(PhantomData);
}

impl<C, T> Clone for Static<C, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C, T> Copy for Static<C, T> {}

impl<C: Reads<T>, T> Program for Static<C, T> {
    type Unit = T;
    type Token = T;
    type Engine = C::Engine;
    type Notation = C::Notation;
    const GLANCES: bool = C::GLANCES;

    #[inline(always)]
    fn engine(&self) -> &C::Engine {
        C::ENGINE
    }

    #[inline(always)]
    fn code(&self, token: &T) -> usize {
        C::quick_code(token)
    }

    #[inline(always)]
    fn glance(&self, token: &T) -> u8 {
        C::glance(token)
    }

    #[inline(always)]
    fn look_closer(&self, token: &T) -> usize {
        if C::GLANCES { C::look_closer(token).into() } else { C::quick_code(token) }
    }

    #[inline(always)]
    fn arity(&self, token: &T) -> usize {
        C::arity(token)
    }

    #[inline(always)]
    fn view(tokens: &[T]) -> View<'_, T> {
        View::Tokens(tokens)
    }

    #[inline(always)]
    fn vector_tables(&self) -> Option<&VectorTables<'_>> {
        C::VECTOR_TABLES
    }

    #[inline(always)]
    fn as_bytes(tokens: &[T]) -> Option<Bytes<'_>> {
        C::as_bytes(tokens)
    }
}
