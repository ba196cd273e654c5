//! A deterministic bottom-up automaton: a constant number of table loads for each node.
//!
//! In the [running example](crate), `arity_bytes` is `[0, 1, 2]`, nothing is folded, and the outputs
//! say that only state 2 fits a rule:
//!
//! ```
//! use rte_format::{dfa::Outputs, table::Table};
//!
//! let rules = Table { bytes: &[1, 1, 0][..], width: 1 };
//! let outputs = Outputs { rules, first_accepting: 2, subpatterns: &[][..], subpattern_bytes: 0 };
//! assert_eq!(outputs.validate(3), Ok(()));
//! assert!(outputs.validate(4).is_err());
//! ```

use core::marker::PhantomData;

use crate::fast::Fast;
use crate::folds::Folds;
use crate::packed::Packed;
use crate::small::Small;
use crate::table::Table;
use crate::{Validity, require};

/// The automaton as the runtime holds it. `S` is the integer that numbers its states.
#[derive(Clone, Copy, Debug)]
pub struct Dfa<'a, S> {
    /// One [`arity_byte`](crate::arity_byte) for each code.
    pub arity_bytes: &'a [u8],
    /// The transitions of the codes that need no more than their last two children.
    pub steps: Steps<'a>,
    /// The transitions of the others.
    pub folds: Folds<&'a [u8]>,
    /// What each state means.
    pub outputs: Outputs<&'a [u8]>,
    /// Takes no memory.
    pub state: PhantomData<S>,
}

/// The steps, in the one layout that a build links.
#[derive(Clone, Copy, Debug)]
pub enum Steps<'a> {
    /// The fewest loads.
    Fast(Fast<&'a [u8]>),
    /// The fewest bytes.
    Small(Small<&'a [u8]>),
    /// The fewest instructions on a microcontroller.
    Packed(Packed<'a>),
}

/// What the caller of an engine learns from a state.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outputs<B> {
    /// The first rule that fits each state, or the number of rules. Empty in a selector.
    pub rules: Table<B>,
    /// The accepting states are numbered last, so that accepting is one comparison.
    pub first_accepting: usize,
    /// For each state, `subpattern_bytes` bytes with one bit for each subpattern.
    pub subpatterns: B,
    /// The bytes of one state in `subpatterns`.
    pub subpattern_bytes: usize,
}

impl<B: AsRef<[u8]>> Outputs<B> {
    /// The outputs as the runtime reads them.
    pub fn view(&self) -> Outputs<&[u8]> {
        let Self { first_accepting, subpattern_bytes, .. } = *self;
        Outputs {
            rules: self.rules.view(),
            first_accepting,
            subpatterns: self.subpatterns.as_ref(),
            subpattern_bytes,
        }
    }

    /// Checks that each of `states` has its outputs.
    pub fn validate(&self, states: usize) -> Validity {
        let Outputs { rules, first_accepting, subpatterns, subpattern_bytes } = self.view();
        require(rules.is_empty() || rules.len() == states, "not one rule for each state")?;
        require(first_accepting <= states, "the first accepting state is past the last state")?;
        require(
            subpatterns.len() == states * subpattern_bytes,
            "not one row of subpatterns for each state",
        )
    }
}

impl Outputs<&[u8]> {
    /// Whether `subpattern` holds of the subtrees in `state`.
    #[inline(always)]
    pub fn holds(&self, state: usize, subpattern: usize) -> bool {
        debug_assert!(
            subpattern / 8 < self.subpattern_bytes,
            "rte! asked for subpattern {subpattern}, which has no bit"
        );
        let byte = self.subpatterns.get(state * self.subpattern_bytes + subpattern / 8);
        byte.is_some_and(|byte| byte >> (subpattern % 8) & 1 == 1)
    }
}
