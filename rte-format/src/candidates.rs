//! What a matcher does at a node once its automaton has accepted it.
//!
//! A *candidate* is one way in which a rule can fit. A state names its first candidate, and lists
//! the others up to the first that cannot fail. For
//!
//! ```text
//! A = Add(Neg(x @ _), _) | Add(_, Neg(x @ _)) if small(x);    B = Add(_, _);
//! ```
//!
//! | table | entries | meaning |
//! |---|---|---|
//! | `rules` | 0 0 1 2 | `A` has two candidates and `B` one; the last entry stands for no match |
//! | `kinds` | 0 0 1 | only the third is [`SURE`] |
//! | `lists` | 0, 1 2, 2 1 2 | the lists `[]`, `[2]` and `[1, 2]`, each after its length |
//! | `later` | … 3 … | in the state of `Add(Neg(…), Neg(…))`, candidates 1 and 2 come after 0 |

#![allow(missing_docs, reason = "the table above describes the rest")]

use crate::table::Table;
use crate::{Validity, require};

/// The rule fires wherever the automaton names this candidate.
pub const SURE: u8 = 1;
/// The runtime's walker binds its captures, and generated code binds those of the others.
pub const WALKED: u8 = 2;

/// The entries of a rule at the start of [`Candidates::walk`]. Each is the first step of a walk.
pub mod walks {
    /// Binds all the rule's captures.
    pub const ALL: usize = 0;
    /// Binds all but those of [`REPEATING`].
    pub const SINGLE: usize = 1;
    /// Binds the repeating captures, if the rule's own code reads none of them. Otherwise it is 0.
    pub const REPEATING: usize = 2;
    /// The number of entries.
    pub const COUNT: usize = 3;
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Candidates<B> {
    pub count: usize,
    pub overlapping: bool,
    /// Every candidate is [`SURE`], so the states alone say which rule fires.
    pub are_sure: bool,
    /// The rule of each. It is empty if candidate `n` is rule `n`.
    pub rules: Table<B>,
    pub kinds: B,
    /// For each state, the offset in `lists` of the candidates after its first. It is empty if the
    /// first always decides, or the engine does not number its states.
    pub later: Table<B>,
    pub lists: Table<B>,
    /// Where states have no numbers, this subpattern and those after it say which candidates fit.
    pub first_subpattern: usize,
    /// The walker's instructions. They are empty if no candidate is [`WALKED`].
    pub walk: Table<B>,
}

impl<B: AsRef<[u8]>> Candidates<B> {
    pub fn view(&self) -> Candidates<&[u8]> {
        let Self { count, overlapping, are_sure, first_subpattern, .. } = *self;
        let [rules, later, lists, walk] =
            [&self.rules, &self.later, &self.lists, &self.walk].map(Table::view);
        Candidates {
            count,
            overlapping,
            are_sure,
            rules,
            kinds: self.kinds.as_ref(),
            later,
            lists,
            first_subpattern,
            walk,
        }
    }

    pub fn validate(&self) -> Validity {
        let Candidates { count, rules, kinds, later, lists, .. } = self.view();
        require(rules.is_empty() || rules.len() == count + 1, "not one rule for each candidate")?;
        require(kinds.len() == count, "not one kind for each candidate")?;
        let is_listed = |state: usize| lists.has_list_below(later.get(state), count);
        require((0..later.len()).all(is_listed), "a state lists what is no candidate")
    }
}

impl Candidates<&[u8]> {
    /// The rule of `candidate`. Past the last candidate, it is past the last rule.
    #[inline(always)]
    pub fn rule(&self, candidate: usize) -> usize {
        if self.rules.is_empty() { candidate } else { self.rules.get(candidate) }
    }

    #[inline(always)]
    pub fn is_sure(&self, candidate: usize) -> bool {
        self.are_sure || self.kinds.get(candidate).is_some_and(|kind| kind & SURE != 0)
    }

    #[inline(always)]
    pub fn is_walked(&self, candidate: usize) -> bool {
        !self.walk.is_empty() && self.kinds.get(candidate).is_some_and(|kind| kind & WALKED != 0)
    }
}
