//! The deterministic engine: a constant number of table loads for each node.

use core::marker::PhantomData;

use super::{Engine, Packed, shape};
use crate::engine::table::Table;
use crate::memory::storage::Blank;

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

/// The transitions of the codes that look at no more than their last two children.
#[derive(Clone, Copy, Debug)]
pub enum Steps<'a> {
    /// `cells[rows[codes[code] + second] + top]`: one load waits for the top of the stack.
    ///
    /// The offsets in `codes` and `rows` are stored shifted right. Where that makes them bytes, the
    /// tables are padded for any byte, and the optimiser drops every bounds check.
    Fast { shapes: &'a [u8], codes: Table<'a>, rows: Table<'a>, cells: Table<'a>, shifts: [u8; 2] },
    /// `cells[base + maps[left + second] * stride + maps[right + top]]`, where `codes` holds
    /// `[base, stride, left, right]` for each code and the index maps are shared.
    Small { codes: Table<'a>, maps: Table<'a>, cells: Table<'a> },
    /// `Small` in bytes. It has its own copy of the shapes and the rules, so those are not linked.
    Packed(Packed<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Dfa<'a, S> {
    pub shapes: &'a [u8],
    pub steps: Steps<'a>,
    /// Starts with `[first partial, exit]` for each code. A partial is the offset of
    /// `[index map, next partial for each column…]`; its exit states stand before it, backwards.
    pub folds: Table<'a>,
    pub rules: Table<'a>,
    /// The accepting states are numbered last, so that accepting is one comparison.
    pub first_accepting: usize,
    /// For each state, `fact_bytes` bytes of one bit a fact.
    pub facts: &'a [u8],
    pub fact_bytes: usize,
    pub state: PhantomData<S>,
}

impl<S: StateId> Engine for Dfa<'_, S> {
    type State = S;
    type Partial = usize;

    #[inline(always)]
    fn shapes(&self) -> &[u8] {
        self.shapes
    }

    #[inline(always)]
    fn folds(&self) -> bool {
        !self.folds.is_empty()
    }

    #[inline(always)]
    fn step(&self, code: usize, second: S, top: S) -> S {
        self.step_by_key(self.key(code), second, top)
    }

    #[inline(always)]
    fn key(&self, code: usize) -> usize {
        match &self.steps {
            Steps::Fast { codes, .. } => codes.get(code),
            _ => code,
        }
    }

    #[inline(always)]
    fn step_by_key(&self, key: usize, second: S, top: S) -> S {
        S::from_index(match &self.steps {
            Steps::Fast { codes, rows, cells, shifts, .. } => {
                let key = if codes.width == 1 { key % 256 } else { key };
                let row = rows.get((key << shifts[0]) + second.index());
                cells.get((row << shifts[1]) + top.index())
            }
            Steps::Small { codes, maps, cells } => {
                let row = maps.get(codes.get(4 * key + 2) + second.index());
                let column = maps.get(codes.get(4 * key + 3) + top.index());
                cells.get(codes.get(4 * key) + row * codes.get(4 * key + 1) + column)
            }
            Steps::Packed(packed) => packed.step(key, second.index(), top.index()),
        })
    }

    #[inline(always)]
    fn is_binary(&self) -> bool {
        matches!(&self.steps, Steps::Packed(packed) if packed.is_binary)
    }

    #[inline(always)]
    fn shape(&self, code: usize) -> u8 {
        match &self.steps {
            Steps::Packed(packed) => packed.shape(code).unwrap_or(shape::UNKNOWN),
            Steps::Fast { shapes, .. } => shape::of(shapes, code),
            Steps::Small { .. } => shape::of(self.shapes, code),
        }
    }

    #[inline(always)]
    fn open(&self, code: usize) -> usize {
        self.folds.get(2 * code)
    }

    #[inline(always)]
    fn feed(&self, partial: usize, child: S) -> usize {
        let column = self.folds.get(self.folds.get(partial) + child.index());
        self.folds.get(partial + 1 + column)
    }

    #[inline(always)]
    fn close(&self, code: usize, partial: usize) -> S {
        S::from_index(self.folds.get(partial.wrapping_sub(1 + self.folds.get(2 * code + 1))))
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
    fn accepts(&self, state: S) -> bool {
        state.index() >= self.first_accepting
    }

    #[inline(always)]
    fn rule(&self, state: S) -> usize {
        match &self.steps {
            Steps::Packed(packed) => packed.rule(state.index()),
            _ => self.rules.get(state.index()),
        }
    }

    #[inline(always)]
    fn holds(&self, state: S, fact: usize) -> bool {
        let byte = self.facts.get(state.index() * self.fact_bytes + fact / 8);
        byte.is_some_and(|byte| byte >> (fact % 8) & 1 == 1)
    }
}
