//! Bottom-up tree automata: the state of a node from its code and its children's states.
//!
//! A *code* is a token's symbol, refined by the payload tests that it passes. A *fact* is a
//! sub-pattern about which the compiler has arranged that states can be asked.

mod dfa;
mod nfa;
mod packed;
mod pages;
pub mod table;

pub use dfa::{Dfa, Steps};
pub use nfa::{Gates, Nfa};
pub use packed::{Packed, PackedCode};
pub use pages::{Paged, Pages};

use crate::memory::storage::Blank;

/// How a code takes its children, in one byte.
pub mod shape {
    /// Below this, the byte is an arity, and at most the last two children matter.
    pub const WIDE: u8 = 128;
    /// From [`WIDE`] up to here, the byte is `WIDE` plus an arity, and the children are folded.
    /// With this, the token says how many children there are.
    pub const COUNTED: u8 = 252;
    /// The children run up to a bar.
    pub const BARRED: u8 = 253;
    pub const BAR: u8 = 254;
    pub const UNKNOWN: u8 = 255;

    /// The arity of a narrow shape. Any other shape gives more than a stack can hold.
    #[inline(always)]
    pub fn narrow_arity(shape: u8) -> usize {
        // Extending the sign takes no instruction.
        shape as i8 as usize
    }

    #[inline(always)]
    pub(super) fn of(shapes: &[u8], code: usize) -> u8 {
        if code < shapes.len() { shapes[code] } else { UNKNOWN }
    }
}

pub trait Engine {
    type State: Copy + PartialEq + Blank;
    /// What is known of a node after some of its children.
    type Partial: Copy + Blank;

    /// One [`shape`] for each code.
    fn shapes(&self) -> &[u8];

    /// Whether any code folds its children. If not, that code is left out of the binary.
    fn folds(&self) -> bool;

    /// The state of a node from its last two children. Those that it lacks may be anything.
    fn step(&self, code: usize, second: Self::State, top: Self::State) -> Self::State;

    /// All that a step needs to know of `code`. Looking it up ahead saves the step a load.
    #[inline(always)]
    fn key(&self, code: usize) -> usize {
        code
    }

    /// [`step`](Self::step), for the code of this [`key`](Self::key).
    #[inline(always)]
    fn step_by_key(&self, key: usize, second: Self::State, top: Self::State) -> Self::State {
        self.step(key, second, top)
    }

    fn open(&self, code: usize) -> Self::Partial;

    fn feed(&self, partial: Self::Partial, child: Self::State) -> Self::Partial;

    fn close(&self, code: usize, partial: Self::Partial) -> Self::State;

    /// Whether the pattern of some rule fits.
    fn accepts(&self, state: Self::State) -> bool;

    /// The first rule whose pattern fits, or the number of rules.
    fn rule(&self, state: Self::State) -> usize;

    fn holds(&self, state: Self::State, fact: usize) -> bool;

    /// Whether it is known that no code which steps has more than two children.
    #[inline(always)]
    fn is_binary(&self) -> bool {
        false
    }

    #[inline(always)]
    fn shape(&self, code: usize) -> u8 {
        shape::of(self.shapes(), code)
    }

    /// The number of `state`, if states are numbered.
    #[inline(always)]
    fn index(&self, _state: Self::State) -> usize {
        0
    }

    /// The state with the number `index`, if states are numbered.
    #[inline(always)]
    fn state(&self, _index: usize) -> Self::State {
        Blank::BLANK
    }

    /// `states`, if each is its number in one byte.
    #[inline(always)]
    fn as_bytes(_states: &mut [Self::State]) -> Option<&mut [u8]> {
        None
    }

    #[inline(always)]
    fn fitting_rule(&self, state: Self::State) -> Option<usize> {
        self.accepts(state).then(|| self.rule(state))
    }
}
