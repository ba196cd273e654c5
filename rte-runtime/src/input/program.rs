//! What the runtime needs of a compiled item, as generated code gives it and as a value.

use core::hint::black_box;
use core::marker::PhantomData;

use rte_format::UNREFINED;

use crate::engine::{Engine, VectorTables};
use crate::input::subtree::View;
use crate::notation::Notation;

/// Runs `$step` with the constant `$rough` as each of the first `$count` codes from [`UNREFINED`] on.
/// Unlike a loop, that gives each copy the tests of only its own rough code.
macro_rules! for_each_rough_code {
    ($rough:ident, $count:expr, $step:expr) => {
        const { assert!(rte_format::UNREFINED + 7 == u8::MAX) };
        for_each_rough_code!($rough, $count, $step, 0 1 2 3 4 5 6 7)
    };
    ($rough:ident, $count:expr, $step:expr, $($number:literal)*) => {$(
        if const { $number < $count } {
            const $rough: u8 = rte_format::UNREFINED + $number;
            $step;
        }
    )*};
}
#[allow(unused_imports, reason = "not every target has the kernels")]
pub(crate) use for_each_rough_code;

/// With more rough codes to refine, a correction for each costs more than one branch for them all.
const FEW_REFINEMENTS: u8 = 3;

/// An automaton and the classifier of its tokens. The algorithms take it by value, so that they
/// also run on tables that are built while a program runs.
pub trait Program: Copy {
    /// An element of the input slice.
    type Unit;
    /// The user's token in a unit.
    type Token;
    type Engine: Engine;
    type Notation: Notation;
    /// See [`Reads::REFINEMENTS`].
    const REFINEMENTS: u8 = 0;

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

    /// See [`Reads::rough_code`].
    #[inline(always)]
    fn rough_code(&self, _unit: &Self::Unit) -> u8 {
        UNREFINED
    }

    /// See [`Reads::refine`].
    #[inline(always)]
    fn refine(&self, _rough: u8, unit: &Self::Unit) -> (usize, usize) {
        (self.code(unit), self.arity(unit))
    }

    #[inline(always)]
    fn as_bytes(_units: &[Self::Unit]) -> Option<Bytes<'_>> {
        None
    }
}

/// Tokens that are bytes, and the code of every byte.
pub type Bytes<'a> = (&'a [u8], &'static [u8; 256]);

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
    /// How many rough codes there are from [`UNREFINED`] on. If it is 0, rough codes are of no use.
    const REFINEMENTS: u8 = 0;

    fn code(token: &T) -> usize;

    /// What can be told of a token without a branch: its code, or else one from [`UNREFINED`] on, which
    /// it shares with the tokens that need the same tests.
    #[inline(always)]
    fn rough_code(_token: &T) -> u8 {
        UNREFINED
    }

    /// The code and the number of children of a token with this rough code. The second counts only if
    /// the token gives it.
    #[inline(always)]
    fn refine(_rough: u8, token: &T) -> (usize, usize) {
        (Self::code(token), Self::arity(token))
    }

    /// The bits in which the code differs from the rough one, if that is `ROUGH`. Optimised on its own,
    /// a simple test of one variant's payload loses its branches.
    #[inline]
    fn correction<const ROUGH: u8>(token: &T) -> u8 {
        if Self::rough_code(token) == ROUGH {
            Self::refine(ROUGH, token).0 as u8 ^ ROUGH
        } else {
            0
        }
    }

    /// [`code`](Self::code), with fewer branches.
    #[inline(always)]
    fn quick_code(token: &T) -> usize {
        match Self::as_bytes(core::slice::from_ref(token)) {
            Some(([byte], codes)) => usize::from(codes[usize::from(*byte)]),
            _ if Self::REFINEMENTS > FEW_REFINEMENTS => match Self::rough_code(black_box(token)) {
                rough @ UNREFINED.. => Self::refine(rough, token).0,
                code => code.into(),
            },
            // If the optimiser saw one token in both, it would merge them into a jump again.
            _ if Self::REFINEMENTS > 0 => {
                let mut code = Self::rough_code(black_box(token));
                for_each_rough_code!(
                    ROUGH,
                    Self::REFINEMENTS,
                    code ^= Self::correction::<ROUGH>(token)
                );
                code.into()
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
    const REFINEMENTS: u8 = C::REFINEMENTS;

    #[inline(always)]
    fn engine(&self) -> &C::Engine {
        C::ENGINE
    }

    #[inline(always)]
    fn code(&self, token: &T) -> usize {
        C::quick_code(token)
    }

    #[inline(always)]
    fn rough_code(&self, token: &T) -> u8 {
        C::rough_code(token)
    }

    #[inline(always)]
    fn refine(&self, rough: u8, token: &T) -> (usize, usize) {
        C::refine(rough, token)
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
