//! The simulation of a Thompson tree automaton on bit sets.
//!
//! A state has a bit for each sub-pattern that a parent or a rule asks about. A partial has one for
//! each place in the regular expressions over children. For one node each move is tried once and
//! each ε-edge is followed at most once, cycles included, so a tree `t` takes O(|t|·|E|).

use super::Engine;
use crate::engine::table::Table;

/// States are `W` words and partials are `P`. More words than the tables need do no harm.
///
/// Bit 0 of a state is always set, for `_`. The rules come next, one bit each.
#[derive(Clone, Copy, Debug)]
pub struct Nfa<'a, const W: usize, const P: usize = W> {
    pub shapes: &'a [u8],
    pub folds: bool,
    pub rule_count: usize,
    /// For each code, three offsets into `lists`: the moves of its symbol, those that need a payload
    /// test which it passes, and the bits that its partial starts with.
    ///
    /// A move is three entries: the bit wanted of the second child, that wanted of the top one, and
    /// the bit that results. A code that folds wants its first bit of the partial.
    pub codes: Table<'a>,
    /// The offset in `lists` of the bits that are visited at every node.
    pub always: usize,
    pub state_gates: Gates<'a>,
    /// For the lowest bits of a partial: `[the bit wanted of the next child, the bit that follows]`.
    pub waits: Table<'a>,
    pub wait_count: usize,
    pub partial_gates: Gates<'a>,
    pub lists: Table<'a>,
    /// For each fact, its bit.
    pub facts: Table<'a>,
}

/// The bits that have ε-edges or a condition. They are the highest of their set, and each is above
/// those that it depends on, cycles aside. So the other bits cost nothing in a closure.
#[derive(Clone, Copy, Debug)]
pub struct Gates<'a> {
    pub first: usize,
    /// `[ε-successors, bits that must be set, bits that must not]` for each: offsets into `lists`.
    pub entries: Table<'a>,
}

#[inline(always)]
fn has(set: &[u64], bit: usize) -> bool {
    let word = if let [only] = set { Some(only) } else { set.get(bit / 64) };
    word.is_some_and(|word| word >> (bit % 64) & 1 == 1)
}

#[inline(always)]
fn insert_if(set: &mut [u64], bit: usize, condition: bool) {
    // Without an index, a set of one word stays in a register.
    let word = if let [only] = set { Some(only) } else { set.get_mut(bit / 64) };
    if let Some(word) = word {
        *word |= u64::from(condition) << (bit % 64);
    }
}

impl Gates<'_> {
    /// Replaces `set` by its ε-closure. The gates in it are only candidates until they are visited,
    /// lowest first, so what a gate denies is final by then.
    #[inline]
    fn close<const N: usize>(&self, lists: &Table<'_>, set: &mut [u64; N]) {
        let mut pending = [0; N];
        let mut at = self.first / 64;
        let mut mask = u64::MAX << (self.first % 64);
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
            let list = |field: usize| lists.list(self.entries.get(3 * (bit - self.first) + field));
            if !list(1).all(|input| has(set, input)) || list(2).any(|input| has(set, input)) {
                continue;
            }
            insert_if(set, bit, true);
            for successor in list(0) {
                if successor < self.first {
                    insert_if(set, successor, true);
                } else if !has(set, successor) {
                    insert_if(&mut pending, successor, true);
                    at = at.min(successor / 64);
                }
            }
        }
    }
}

impl<const W: usize, const P: usize> Nfa<'_, W, P> {
    #[inline(always)]
    fn add_moves(&self, list: usize, second: &[u64], top: &[u64], reached: &mut [u64]) {
        let (mut at, end) = (list + 1, list + 1 + self.lists.get(list));
        while at < end {
            let fits = has(second, self.lists.get(at)) & has(top, self.lists.get(at + 1));
            insert_if(reached, self.lists.get(at + 2), fits);
            at += 3;
        }
    }

    #[inline(always)]
    fn node(&self, code: usize, second: &[u64], top: &[u64]) -> [u64; W] {
        let mut reached = [0; W];
        self.add_moves(self.codes.get(3 * code), second, top, &mut reached);
        self.add_moves(self.codes.get(3 * code + 1), second, top, &mut reached);
        for bit in self.lists.list(self.always) {
            insert_if(&mut reached, bit, true);
        }
        if !self.state_gates.entries.is_empty() {
            self.state_gates.close(&self.lists, &mut reached);
        }
        reached
    }

    /// The first rule that fits, or any number past the last rule.
    #[inline(always)]
    fn first_rule(&self, state: &[u64]) -> usize {
        let mut mask = !1;
        for (at, word) in state.iter().enumerate().take(self.rule_count / 64 + 1) {
            if word & mask != 0 || at == self.rule_count / 64 {
                return at * 64 + (word & mask).trailing_zeros() as usize - 1;
            }
            mask = u64::MAX;
        }
        self.rule_count
    }
}

// Unoptimised, a function that is always inlined adds its copies of wide sets to the caller's
// frame, so the methods that take a set leave that choice to the optimiser.
impl<const W: usize, const P: usize> Engine for Nfa<'_, W, P> {
    type State = [u64; W];
    type Partial = [u64; P];

    #[inline(always)]
    fn shapes(&self) -> &[u8] {
        self.shapes
    }

    #[inline(always)]
    fn folds(&self) -> bool {
        self.folds
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&self, code: usize, mut second: [u64; W], mut top: [u64; W]) -> [u64; W] {
        // A child that the node lacks is wanted as `_`, and may be a blank.
        insert_if(&mut second, 0, true);
        insert_if(&mut top, 0, true);
        self.node(code, &second, &top)
    }

    #[inline]
    fn open(&self, code: usize) -> [u64; P] {
        let mut starts = [0; P];
        for bit in self.lists.list(self.codes.get(3 * code + 2)) {
            insert_if(&mut starts, bit, true);
        }
        self.partial_gates.close(&self.lists, &mut starts);
        starts
    }

    #[inline]
    fn feed(&self, partial: [u64; P], child: [u64; W]) -> [u64; P] {
        let mut reached = [0; P];
        'waits: for (at, &word) in partial.iter().enumerate() {
            let mut word = word;
            while word != 0 {
                let bit = at * 64 + word.trailing_zeros() as usize;
                if bit >= self.wait_count {
                    break 'waits;
                }
                word &= word - 1;
                let fits = has(&child, self.waits.get(2 * bit));
                insert_if(&mut reached, self.waits.get(2 * bit + 1), fits);
            }
        }
        self.partial_gates.close(&self.lists, &mut reached);
        reached
    }

    #[inline]
    fn close(&self, code: usize, partial: [u64; P]) -> [u64; W] {
        self.node(code, &partial, &[1])
    }

    #[inline]
    fn accepts(&self, state: [u64; W]) -> bool {
        self.first_rule(&state) < self.rule_count
    }

    #[inline]
    fn rule(&self, state: [u64; W]) -> usize {
        self.first_rule(&state).min(self.rule_count)
    }

    #[inline]
    fn holds(&self, state: [u64; W], fact: usize) -> bool {
        has(&state, self.facts.get(fact))
    }
}
