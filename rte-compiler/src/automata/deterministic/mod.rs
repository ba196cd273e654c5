//! Stages 4 and 5: the deterministic bottom-up automaton, and its minimal form.
//!
//! A node reads its children one at a time. A child's state is first mapped to a *column*, which
//! is all that this child of this symbol can observe of it (Chase's index maps). What is known
//! after some children is a *partial*. So nothing here grows as states to the power of the arity.

mod blame;
mod determinise;
mod minimise;
mod subsets;
mod witness;

pub use determinise::{Construction, Determinised, Overrun, determinise};
pub use minimise::{Minimal, minimise};
pub use subsets::{Glushkov, Subsets};
pub use witness::{Witnesses, tree_text};

#[derive(Clone, Default)]
pub struct Automaton {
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
    pub exits: Vec<Vec<u32>>,
}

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
    /// The state of a node with the family's `nth` code.
    pub fn state(&self, nth: usize, children: &[usize]) -> usize {
        let last =
            children.iter().zip(self.stages.iter().cycle()).fold(0, |partial, (child, stage)| {
                stage.next[partial][stage.columns[*child] as usize] as usize
            });
        self.exits[nth][last] as usize
    }

    /// The number of partials before each stage and, unless it repeats, after the last.
    pub fn levels(&self) -> Vec<usize> {
        let last = self.exits.first().filter(|_| !self.repeats).map(Vec::len);
        self.stages.iter().map(|stage| stage.next.len()).chain(last).collect()
    }

    /// The level that `stage` leads to.
    pub fn after(&self, stage: usize) -> usize {
        if self.repeats { stage } else { stage + 1 }
    }
}
