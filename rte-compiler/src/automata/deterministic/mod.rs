//! The deterministic bottom-up automaton, and its minimal form.
//!
//! A node reads its children one at a time. A child's state is first mapped to a *column*, which
//! is all that this child of this symbol can observe of it (Chase's index maps). What is known
//! after some children is a *partial*. So nothing here grows as states to the power of the arity.
//!
//! The pattern `Add(_, Zero)` has three states: 0 is a `Zero`, 2 is a match, and 1 is anything else.
//! The [`Fold`] of `Add` has a [`Stage`] for each child:
//!
//! | | the column of each state | the next partial, for each partial and column |
//! |---|---|---|
//! | first child | `[0, 0, 0]`: nothing matters | `[[0]]` |
//! | second child | `[0, 1, 1]`: is it a `Zero`? | `[[0, 1]]` |
//!
//! Its exits are `[2, 1]`: the last partial 0 gives a match, and 1 does not.
//!
//! [`Automata::new`] runs the whole construction, from patterns to the minimal automaton.

mod blame;
mod determinise;
mod minimise;
mod subsets;
mod witness;

pub use determinise::{Construction, Determinised, Overrun, determinise};
pub use minimise::{Minimal, minimise};
pub use subsets::{Glushkov, Subsets};
pub use witness::{Witnesses, tree_text};

use crate::automata::codes::Codes;
use crate::front::resolve::{ExprId, Graph};
use crate::util::ids;

ids! {
    /// A state of an [`Automaton`].
    StateId;
}

/// The automaton of some patterns, before and after minimising.
pub struct Automata {
    pub subsets: Subsets,
    /// For each state of `subsets`, the indices of the roots that fit it, in ascending order.
    pub fitting: Vec<Vec<usize>>,
    pub minimal: Minimal,
}

impl Automata {
    /// Determinises `roots`, and then merges the states that `labels` does not tell apart, given the
    /// roots that fit each. Past `budget`, it gives the index of the root that is most to blame.
    pub fn new(
        graph: &Graph,
        codes: &Codes,
        roots: &[ExprId],
        budget: usize,
        labels: impl FnOnce(&[Vec<usize>]) -> Vec<u32>,
    ) -> Result<Self, usize> {
        let subsets = Subsets::within(graph, codes, roots, budget)?;
        let fitting = subsets.fitting();
        let minimal = minimise(&subsets.automaton, &labels(&fitting), budget);
        Ok(Self { subsets, fitting, minimal })
    }
}

#[derive(Clone, Default)]
pub struct Automaton {
    /// The number of states.
    pub states: usize,
    /// One for each family of codes.
    pub folds: Vec<Fold>,
}

/// How one family of codes gets from its children's states to its own. It starts at partial 0.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Fold {
    /// One for each child, each leading to the partials of the next.
    pub stages: Vec<Stage>,
    /// There is one stage, which leads to its own partials and takes any number of children.
    pub repeats: bool,
    /// For each code of the family, the state that each last partial gives.
    pub exits: Vec<Vec<StateId>>,
}

/// How one child takes a fold from a partial to the next.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Stage {
    /// The column of each state.
    pub columns: Vec<u32>,
    /// The number of columns.
    pub width: usize,
    /// For each partial and column, the next partial.
    pub next: Vec<Vec<u32>>,
}

impl Fold {
    /// The state of every node with the family's `nth` code, if its children make no difference.
    pub fn constant(&self, nth: usize) -> Option<StateId> {
        let (first, rest) = self.exits[nth].split_first()?;
        rest.iter().all(|exit| exit == first).then_some(*first)
    }

    /// The state of a node with the family's `nth` code.
    pub fn state(&self, nth: usize, children: &[StateId]) -> StateId {
        let last =
            children.iter().zip(self.stages.iter().cycle()).fold(0, |partial, (child, stage)| {
                stage.next[partial][stage.columns[child.index()] as usize] as usize
            });
        self.exits[nth][last]
    }

    /// The number of partials in each *level*: before each stage and, unless the fold repeats,
    /// after the last.
    pub fn levels(&self) -> Vec<usize> {
        let last = self.exits.first().filter(|_| !self.repeats).map(Vec::len);
        self.stages.iter().map(|stage| stage.next.len()).chain(last).collect()
    }

    /// The level that `stage` leads to.
    pub fn after(&self, stage: usize) -> usize {
        if self.repeats { stage } else { stage + 1 }
    }
}
