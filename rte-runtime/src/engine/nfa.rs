//! The simulation of a Thompson tree automaton on bit sets of `W` words.
//!
//! Each bit is set at most once for a node and each edge is followed at most once, so a tree `t`
//! takes O(|t|·|E|) for an expression `E`, cycles of ε-edges included.

use super::Engine;
use crate::table::Table;

/// `bits[0]` is a bit that is always set, for `_`. The rules come next, one bit each.
#[derive(Clone, Copy, Debug)]
pub struct Nfa<'a, const W: usize> {
    pub shapes: &'a [u8],
    pub folds: bool,
    pub rule_count: usize,
    /// For each code, `[moves, starts]`: two offsets into `lists`. A move is three entries: the
    /// bit wanted of the second child, that wanted of the top one, and the bit that results. A
    /// code that folds wants its first bit of the partial.
    pub codes: Table<'a>,
    /// For each bit, `[ε-successors, kind, operand, next]`. The first is an offset into `lists`.
    pub bits: Table<'a>,
    pub lists: Table<'a>,
    /// The offset in `lists` of the bits that are visited at every node.
    pub always: usize,
    /// For each fact, its bit.
    pub facts: Table<'a>,
}

/// Set when the bits in the list `operand` are all set.
const ALL: usize = 1;
/// Set when the bit `operand` is not, which is final by then as it has a lower number.
const NOT: usize = 2;
/// In a partial, waits for a child with the bit `operand`, and then passes to the bit `next`.
const CHILD: usize = 3;

#[inline(always)]
fn has<const W: usize>(set: &[u64; W], bit: usize) -> bool {
    set.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
}

#[inline(always)]
fn insert_if<const W: usize>(set: &mut [u64; W], bit: usize, condition: bool) {
    if let Some(word) = set.get_mut(bit / 64) {
        *word |= u64::from(condition) << (bit % 64);
    }
}

impl<const W: usize> Nfa<'_, W> {
    /// The ε-closure of `pending`, lowest bit first.
    #[inline(always)]
    fn closure(&self, mut pending: [u64; W]) -> [u64; W] {
        let mut set = [0; W];
        let mut at = 0;
        while let Some(word) = pending.get_mut(at) {
            if *word == 0 {
                at += 1;
                continue;
            }
            let bit = at * 64 + word.trailing_zeros() as usize;
            *word &= *word - 1;
            let operand = self.bits.get(4 * bit + 2);
            let holds = match self.bits.get(4 * bit + 1) {
                ALL => self.lists.list(operand).all(|input| has(&set, input)),
                NOT => !has(&set, operand),
                _ => true,
            };
            if holds {
                insert_if(&mut set, bit, true);
                for successor in self.lists.list(self.bits.get(4 * bit)) {
                    let is_new = !has(&set, successor);
                    insert_if(&mut pending, successor, is_new);
                    at = at.min(successor / 64);
                }
            }
        }
        set
    }

    #[inline(always)]
    fn moves(&self, code: usize, second: &[u64; W], top: &[u64; W]) -> [u64; W] {
        let mut reached = [0; W];
        let list = self.codes.get(2 * code);
        for at in (list + 1..list + 1 + self.lists.get(list)).step_by(3) {
            let fits = has(second, self.lists.get(at)) & has(top, self.lists.get(at + 1));
            insert_if(&mut reached, self.lists.get(at + 2), fits);
        }
        for bit in self.lists.list(self.always) {
            insert_if(&mut reached, bit, true);
        }
        self.closure(reached)
    }
}

impl<const W: usize> Engine for Nfa<'_, W> {
    type State = [u64; W];
    type Partial = [u64; W];

    #[inline(always)]
    fn shapes(&self) -> &[u8] {
        self.shapes
    }

    #[inline(always)]
    fn folds(&self) -> bool {
        self.folds
    }

    #[inline(always)]
    fn step(&self, code: usize, mut second: [u64; W], mut top: [u64; W]) -> [u64; W] {
        // A child that the node lacks is wanted as `_`, and may be a blank.
        insert_if(&mut second, 0, true);
        insert_if(&mut top, 0, true);
        self.moves(code, &second, &top)
    }

    #[inline]
    fn open(&self, code: usize) -> [u64; W] {
        let mut starts = [0; W];
        for bit in self.lists.list(self.codes.get(2 * code + 1)) {
            insert_if(&mut starts, bit, true);
        }
        self.closure(starts)
    }

    #[inline]
    fn feed(&self, partial: [u64; W], child: [u64; W]) -> [u64; W] {
        let mut reached = [0; W];
        for (at, mut word) in partial.into_iter().enumerate() {
            while word != 0 {
                let entry = 4 * (at * 64 + word.trailing_zeros() as usize);
                word &= word - 1;
                let fits =
                    self.bits.get(entry + 1) == CHILD && has(&child, self.bits.get(entry + 2));
                insert_if(&mut reached, self.bits.get(entry + 3), fits);
            }
        }
        self.closure(reached)
    }

    #[inline]
    fn close(&self, code: usize, partial: [u64; W]) -> [u64; W] {
        self.step(code, partial, [0; W])
    }

    #[inline(always)]
    fn accepts(&self, state: [u64; W]) -> bool {
        self.rule(state) < self.rule_count
    }

    #[inline(always)]
    fn rule(&self, mut state: [u64; W]) -> usize {
        if let Some(first) = state.first_mut() {
            *first &= !1;
        }
        let lowest = state.iter().enumerate().find(|(_, word)| **word != 0);
        lowest.map_or(self.rule_count, |(at, word)| {
            (at * 64 + word.trailing_zeros() as usize - 1).min(self.rule_count)
        })
    }

    #[inline(always)]
    fn holds(&self, state: [u64; W], fact: usize) -> bool {
        has(&state, self.facts.get(fact))
    }
}
