//! The deterministic engine: a constant number of table loads for each node.
//!
//! The tables, and the loads, are in `rte-format`. An engine is a constant in generated code, so the
//! optimiser resolves each `match` on its layout, and links only that one.

use rte_format::dfa::{Dfa, Steps};

use super::{Engine, arity_byte};
use crate::memory::storage::{Blank, Fixed};

const IS_MICROCONTROLLER: bool = cfg!(all(target_os = "none", not(target_pointer_width = "64")));

/// The room for a short slice: 64 tokens, and two spare entries. Small targets keep their memory and
/// flash instead.
const SHORT: usize = if cfg!(feature = "alloc") && !IS_MICROCONTROLLER { 66 } else { 0 };

/// The narrowest integer that numbers an automaton's states.
pub trait StateId: Copy + Blank + Ord + Send + Sync + 'static {
    fn from_index(index: usize) -> Self;
    fn index(self) -> usize;
    fn as_bytes(states: &mut [Self]) -> Option<&mut [u8]>;
}

macro_rules! state_id {
    ($($integer:ty: $as_bytes:expr),*) => {$(
        impl StateId for $integer {
            #[inline(always)]
            fn from_index(index: usize) -> Self {
                debug_assert!(index <= Self::MAX as usize, "state {index} does not fit its type");
                index as Self
            }

            #[inline(always)]
            fn index(self) -> usize {
                self as usize
            }

            #[inline(always)]
            fn as_bytes(states: &mut [Self]) -> Option<&mut [u8]> {
                $as_bytes(states)
            }
        }
    )*};
}
state_id!(u8: Some, u16: |_| None);

impl<S: StateId> Engine for Dfa<'_, S> {
    type State = S;
    type Partial = usize;
    type Short = Fixed<SHORT>;

    #[inline(always)]
    fn arity_bytes(&self) -> &[u8] {
        self.arity_bytes
    }

    #[inline(always)]
    fn folds(&self) -> bool {
        !self.folds.0.is_empty()
    }

    #[inline(always)]
    fn step(&self, code: usize, second: S, top: S) -> S {
        let key = if let Steps::Fast(fast) = &self.steps { fast.key(code) } else { code };
        self.step_by_key(key, second, top)
    }

    #[inline(always)]
    fn key(&self, code: usize) -> usize {
        let code = if code < self.arity_bytes.len() { code } else { 0 };
        if let Steps::Fast(fast) = &self.steps { fast.key(code) } else { code }
    }

    #[inline(always)]
    fn step_by_key(&self, key: usize, second: S, top: S) -> S {
        let (second, top) = (second.index(), top.index());
        S::from_index(match &self.steps {
            Steps::Fast(fast) => fast.step(key, second, top),
            Steps::Small(small) => small.step(key, second, top),
            Steps::Packed(packed) => packed.step(key, second, top),
        })
    }

    #[inline(always)]
    fn is_binary(&self) -> bool {
        matches!(&self.steps, Steps::Packed(packed) if packed.is_binary)
    }

    #[inline(always)]
    fn arity_byte(&self, code: usize) -> u8 {
        match &self.steps {
            Steps::Fast(fast) => arity_byte::of(fast.arity_bytes, code),
            Steps::Small(_) => arity_byte::of(self.arity_bytes, code),
            Steps::Packed(packed) => packed.arity_byte(code),
        }
    }

    #[inline(always)]
    fn open(&self, code: usize) -> usize {
        self.folds.open(code)
    }

    #[inline(always)]
    fn feed(&self, partial: usize, child: S) -> usize {
        self.folds.feed(partial, child.index())
    }

    #[inline(always)]
    fn close(&self, code: usize, partial: usize) -> S {
        S::from_index(self.folds.close(code, partial))
    }

    #[inline(always)]
    fn constant(&self, code: usize) -> Option<S> {
        self.folds.constant(code).map(S::from_index)
    }

    #[inline(always)]
    fn index(&self, state: S) -> usize {
        state.index()
    }

    #[inline(always)]
    fn state(&self, index: usize) -> S {
        S::from_index(index)
    }

    #[inline(always)]
    fn as_bytes(states: &mut [S]) -> Option<&mut [u8]> {
        S::as_bytes(states)
    }

    #[inline(always)]
    fn has_subpatterns(&self) -> bool {
        self.outputs.subpattern_bytes != 0
    }

    #[inline(always)]
    fn accepts(&self, state: S) -> bool {
        state.index() >= self.outputs.first_accepting
    }

    #[inline(always)]
    fn rule(&self, state: S) -> usize {
        match &self.steps {
            Steps::Packed(packed) => packed.rule(state.index()),
            _ => self.outputs.rules.get(state.index()),
        }
    }

    #[inline(always)]
    fn holds(&self, state: S, subpattern: usize) -> bool {
        self.outputs.holds(state.index(), subpattern)
    }
}
