//! Bottom-up tree automata: the state of a node from its code and its children's states.
//!
//! An [`Engine`] knows nothing of tokens or stacks; `notation` adds those. For `Add(_, Zero)` on the
//! postfix input `Zero Zero Add`, a machine asks for three steps:
//!
//! ```text
//! step(Zero, -, -)    gives the state "a Zero"
//! step(Zero, -, -)    the same
//! step(Add, a Zero, a Zero)    gives a state that `accepts`
//! ```
//!
//! There are two engines, [`Dfa`] and [`Nfa`]. The crate `rte-format` lays out their tables, and says
//! what a *code*, a *step* and a *fold* are. A *subpattern* is a part of a rule that has a bit in every
//! state, so that captures and guards can ask where it fits.

mod dfa;
mod nfa;

pub use nfa::Nfa;
pub use rte_format::arity_byte;
pub use rte_format::dfa::Dfa;

use crate::memory::storage::{Blank, Storage};

/// The array of integers that every kind of item has its tables in.
pub mod table {
    pub type Table<'a> = rte_format::table::Table<&'a [u8]>;
}

/// The steps of a small automaton, as the vector kernels read them.
pub type VectorTables<'a> = rte_format::vector::VectorTables<&'a [u8]>;

/// A bottom-up tree automaton.
pub trait Engine {
    /// All that the automaton knows of a subtree.
    type State: Copy + PartialEq + Blank;
    /// What is known of a node after some of its children.
    type Partial: Copy + Blank;
    /// The room for a slice that is labelled all at once, on the call stack.
    type Short: Storage;

    /// One [`arity_byte`] for each code.
    fn arity_bytes(&self) -> &[u8];

    /// Whether any code folds its children. If not, the folding is left out of the binary.
    fn folds(&self) -> bool;

    /// The state of a node from its last two children. Those that it lacks may be anything.
    fn step(&self, code: usize, second: Self::State, top: Self::State) -> Self::State;

    /// All that a step needs to know of `code`. Looking it up ahead saves the step a load.
    ///
    /// A kernel steps before it knows that its tokens are in the alphabet, and drops the result if
    /// not. So an unknown code gets the key of code 0.
    #[inline(always)]
    fn key(&self, code: usize) -> usize {
        if code < self.arity_bytes().len() { code } else { 0 }
    }

    /// [`step`](Self::step), for the code of this [`key`](Self::key).
    #[inline(always)]
    fn step_by_key(&self, key: usize, second: Self::State, top: Self::State) -> Self::State {
        self.step(key, second, top)
    }

    /// The partial of a node that folds its children, before any of them.
    fn open(&self, code: usize) -> Self::Partial;

    /// The partial after one more child.
    fn feed(&self, partial: Self::Partial, child: Self::State) -> Self::Partial;

    /// The state of a node, from the partial after its last child.
    fn close(&self, code: usize, partial: Self::Partial) -> Self::State;

    /// The state of a node that folds its children, if it is known that they make no difference.
    #[inline(always)]
    fn constant(&self, _code: usize) -> Option<Self::State> {
        None
    }

    /// The state of a node that folds these `children`.
    #[inline(always)]
    fn fold(&self, code: usize, children: impl Iterator<Item = Self::State>) -> Self::State {
        // A microcontroller keeps its flash instead.
        if let Some(state) = self.constant(code).filter(|_| cfg!(not(target_os = "none"))) {
            return state;
        }
        self.close(code, children.fold(self.open(code), |partial, child| self.feed(partial, child)))
    }

    /// Whether the pattern of some rule fits.
    fn accepts(&self, state: Self::State) -> bool;

    /// The first rule whose pattern fits, or the number of rules.
    fn rule(&self, state: Self::State) -> usize;

    /// Whether the subpattern with this number fits.
    fn holds(&self, state: Self::State, subpattern: usize) -> bool;

    /// Whether it is known that no code which steps has more than two children.
    #[inline(always)]
    fn is_binary(&self) -> bool {
        false
    }

    /// Whether [`holds`](Self::holds) is ever asked. If not, nobody keeps the states of past nodes.
    #[inline(always)]
    fn has_subpatterns(&self) -> bool {
        true
    }

    /// A state that will do for a child which every pattern takes as `_`.
    #[inline(always)]
    fn any_state(&self) -> Self::State {
        Blank::BLANK
    }

    /// How `code` takes its children.
    #[inline(always)]
    fn arity_byte(&self, code: usize) -> u8 {
        arity_byte::of(self.arity_bytes(), code)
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

    /// The first rule whose pattern fits, if any does.
    #[inline(always)]
    fn fitting_rule(&self, state: Self::State) -> Option<usize> {
        self.accepts(state).then(|| self.rule(state))
    }
}
