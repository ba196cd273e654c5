//! Runs an item on trees that were read from text.

mod classify;
mod equality;
mod matcher;
mod rewriter;
mod selector;
mod tokens;
mod trace;

pub use classify::Classifier;
pub use matcher::MatcherRun;
pub use rewriter::{RewriterRun, Rewritten};
pub use selector::{Applied, Cover, SelectorRun};
pub use tokens::Tokens;
pub use trace::{Step, trace};

use rte_compiler::diagnostic::Site;
use rte_runtime::ErrorKind;

use crate::problem::Problem;
use crate::trees::Tree;

/// What to take the answer of Rust code to be, as it cannot run here.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Assumption {
    Pass,
    Fail,
}

/// Code that only the macro can run.
#[derive(Clone, Copy)]
pub enum Rust {
    Guard,
    OpaqueTest,
    Cost,
    /// In a payload that a rewriter builds.
    Expression,
    /// A whole token or node that a rewriter builds.
    Node,
}

/// Why a tree has no verdict.
pub enum Stop {
    Input(Problem),
    /// It depends on the Rust at `site`, at the node with this index.
    NeedsRust {
        rust: Rust,
        site: Site,
        node: usize,
    },
    /// The rewriter's rule at `site` has failed.
    Rule {
        kind: ErrorKind,
        site: Site,
        node: usize,
    },
}

impl Stop {
    fn at(tree: &Tree<'_>, node: usize, kind: ErrorKind) -> Self {
        Stop::Input(Problem::new(tree.nodes[node].bytes(), kind.to_string()))
    }
}

/// Why a tree does not match, and the index of the node that shows it.
pub struct Refusal {
    pub node: usize,
    pub message: String,
}

/// What to ask a matcher about a tree.
#[derive(Clone, Copy)]
pub struct Questions {
    /// The matches at every node, not only at the root.
    pub all: bool,
    pub why: bool,
}

#[derive(Default)]
pub struct Findings<'a> {
    /// Each node that matches, with the rule.
    pub matches: Vec<(usize, &'a str)>,
    pub refusal: Option<Refusal>,
    pub cover: Option<Cover<'a>>,
}
