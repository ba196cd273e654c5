//! The simulation of a Thompson tree automaton on sets of bits.
//!
//! The state of a node is found in two parts. First each move of its code is tried on the states of
//! its children. Then the gates that those moves reached are visited, and may set further bits: that
//! is the ε-closure. `rte_format::nfa` shows the tables of `Add(_, !Zero)`; with them,
//!
//! | node | the moves set | with `always` | the gate of `!Zero`, bit 3 | state |
//! |---|---|---|---|---|
//! | `Zero` | 2 | 0, 2, 3 | fails, as 2 is set | 0, 2 |
//! | `Neg(…)` | nothing | 0, 3 | passes | 0, 3 |
//! | `Add(…, Neg(…))` | 1, the rule | 0, 1, 3 | passes | 0, 1, 3 |
//!
//! For one node each move is tried once and each ε-edge is followed at most once, cycles included,
//! so a tree `t` and an expression `E` take O(|t|·|E|).

use rte_format::nfa::{self, Gates};

use super::Engine;
use super::table::Table;
use crate::memory::storage::Fixed;

/// States are `W` words and partials are `P`. More words than the tables need do no harm.
#[derive(Clone, Copy, Debug)]
pub struct Nfa<'a, const W: usize, const P: usize = W>(pub nfa::Nfa<&'a [u8]>);

#[inline(always)]
fn has(set: &[u64], bit: usize) -> bool {
    debug_assert!(bit / 64 < set.len(), "bit {bit} is outside its set");
    let word = if let [only] = set { Some(only) } else { set.get(bit / 64) };
    word.is_some_and(|word| word >> (bit % 64) & 1 == 1)
}

#[inline(always)]
fn insert_if(set: &mut [u64], bit: usize, condition: bool) {
    debug_assert!(bit / 64 < set.len(), "bit {bit} is outside its set");
    // Without an index, a set of one word stays in a register.
    let word = if let [only] = set { Some(only) } else { set.get_mut(bit / 64) };
    if let Some(word) = word {
        *word |= u64::from(condition) << (bit % 64);
    }
}

/// Replaces `set` by its ε-closure. A gate's bit is first taken out of the set, and is put back if
/// its condition passes. Gates are visited lowest first, so the bits that one reads are final.
#[inline]
fn follow_gates<const N: usize>(gates: &Gates<&[u8]>, lists: &Table<'_>, set: &mut [u64; N]) {
    let mut pending = [0; N];
    let mut at = gates.first / 64;
    let mut mask = u64::MAX << (gates.first % 64);
    for (word, candidates) in set.iter_mut().zip(&mut pending).skip(at) {
        (*candidates, *word) = (*word & mask, *word & !mask);
        mask = u64::MAX;
    }
    while let Some(word) = pending.get_mut(at) {
        if *word == 0 {
            at += 1;
            continue;
        }
        let bit = at * 64 + word.trailing_zeros() as usize;
        *word &= *word - 1;
        let list = |field: usize| lists.list(gates.entries.get(3 * (bit - gates.first) + field));
        if !list(1).all(|input| has(set, input)) || list(2).any(|input| has(set, input)) {
            continue;
        }
        insert_if(set, bit, true);
        for successor in list(0) {
            if successor < gates.first {
                insert_if(set, successor, true);
            } else if !has(set, successor) {
                insert_if(&mut pending, successor, true);
                at = at.min(successor / 64);
            }
        }
    }
}

impl<const W: usize, const P: usize> Nfa<'_, W, P> {
    #[inline(always)]
    fn add_moves(&self, list: usize, second: &[u64], top: &[u64], reached: &mut [u64]) {
        let (mut at, end) = (list + 1, list + 1 + self.0.lists.get(list));
        while at < end {
            let fits = has(second, self.0.lists.get(at)) & has(top, self.0.lists.get(at + 1));
            insert_if(reached, self.0.lists.get(at + 2), fits);
            at += 3;
        }
    }

    #[inline(always)]
    fn node(&self, code: usize, second: &[u64], top: &[u64]) -> [u64; W] {
        let mut reached = [0; W];
        self.add_moves(self.0.codes.get(3 * code), second, top, &mut reached);
        self.add_moves(self.0.codes.get(3 * code + 1), second, top, &mut reached);
        for bit in self.0.lists.list(self.0.always) {
            insert_if(&mut reached, bit, true);
        }
        if !self.0.state_gates.entries.is_empty() {
            follow_gates(&self.0.state_gates, &self.0.lists, &mut reached);
        }
        reached
    }

    /// The first rule that fits, or any number past the last rule.
    #[inline(always)]
    fn first_rule(&self, state: &[u64]) -> usize {
        let mut mask = !1;
        for (at, word) in state.iter().enumerate().take(self.0.rule_count / 64 + 1) {
            if word & mask != 0 || at == self.0.rule_count / 64 {
                return at * 64 + (word & mask).trailing_zeros() as usize - 1;
            }
            mask = u64::MAX;
        }
        self.0.rule_count
    }
}

// Unoptimised, a function that is always inlined adds its copies of wide sets to the caller's
// frame, so the methods that take a set leave that choice to the optimiser.
impl<const W: usize, const P: usize> Engine for Nfa<'_, W, P> {
    type State = [u64; W];
    type Partial = [u64; P];
    // Bit sets would take too much of the stack.
    type Short = Fixed<0>;

    #[inline(always)]
    fn arity_bytes(&self) -> &[u8] {
        self.0.arity_bytes
    }

    #[inline(always)]
    fn folds(&self) -> bool {
        self.0.folds
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&self, code: usize, mut second: [u64; W], mut top: [u64; W]) -> [u64; W] {
        // A move wants `_` of a child that the node lacks, and the caller may pass a blank for that.
        insert_if(&mut second, 0, true);
        insert_if(&mut top, 0, true);
        self.node(code, &second, &top)
    }

    #[inline]
    fn open(&self, code: usize) -> [u64; P] {
        let mut starts = [0; P];
        for bit in self.0.lists.list(self.0.codes.get(3 * code + 2)) {
            insert_if(&mut starts, bit, true);
        }
        follow_gates(&self.0.partial_gates, &self.0.lists, &mut starts);
        starts
    }

    #[inline]
    fn feed(&self, partial: [u64; P], child: [u64; W]) -> [u64; P] {
        let mut reached = [0; P];
        'waits: for (at, &word) in partial.iter().enumerate() {
            let mut word = word;
            while word != 0 {
                let bit = at * 64 + word.trailing_zeros() as usize;
                if bit >= self.0.waits.len() / 2 {
                    break 'waits;
                }
                word &= word - 1;
                let fits = has(&child, self.0.waits.get(2 * bit));
                insert_if(&mut reached, self.0.waits.get(2 * bit + 1), fits);
            }
        }
        follow_gates(&self.0.partial_gates, &self.0.lists, &mut reached);
        reached
    }

    #[inline]
    fn close(&self, code: usize, partial: [u64; P]) -> [u64; W] {
        self.node(code, &partial, &[1])
    }

    #[inline]
    fn any_state(&self) -> [u64; W] {
        let mut state = [0; W];
        insert_if(&mut state, 0, true);
        state
    }

    #[inline]
    fn accepts(&self, state: [u64; W]) -> bool {
        self.first_rule(&state) < self.0.rule_count
    }

    #[inline]
    fn rule(&self, state: [u64; W]) -> usize {
        self.first_rule(&state).min(self.0.rule_count)
    }

    #[inline]
    fn holds(&self, state: [u64; W], subpattern: usize) -> bool {
        has(&state, self.0.subpatterns.get(subpattern))
    }
}
