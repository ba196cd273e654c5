//! Runs an item on trees that were read from text.

mod classify;
mod matcher;
mod trace;

pub use classify::Classifier;
pub use matcher::MatcherRun;
pub use trace::{Step, trace};

use rte_compiler::diagnostic::Site;

use crate::problem::Problem;

/// What to take the answer of Rust code to be, as it cannot run here.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Assumption {
    Pass,
    Fail,
}

/// Why a tree has no verdict.
pub enum Stop {
    Input(Problem),
    /// It depends on the Rust at `site`, at the node with this index.
    NeedsRust {
        what: &'static str,
        site: Site,
        node: usize,
    },
}

/// Why a tree does not match, and the index of the node that shows it.
pub struct Refusal {
    pub node: usize,
    pub message: String,
}

/// What to find out about a tree.
#[derive(Clone, Copy)]
pub struct Questions {
    /// The matches at every node, not only at the root.
    pub all: bool,
    pub why: bool,
    pub states: bool,
}

#[derive(Default)]
pub struct Findings<'a> {
    /// Each node that matches, with the rule.
    pub matches: Vec<(usize, &'a str)>,
    pub refusal: Option<Refusal>,
    /// The state of each node, as `rte explain` names it.
    pub states: Vec<String>,
}
