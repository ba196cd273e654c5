//! The plan of a recursive-descent parser, for a grammar without conflicts.
//!
//! Each definition becomes a [`Function`], which picks a [`Branch`] by the next token. The branches
//! of left-recursive alternatives form a loop around the value so far. For
//! `sum = (l @ sum, Plus, r @ term) | term`:
//!
//! ```text
//! start, on Num or Open:    call term
//! loop, on Plus:            l = the value so far; advance; r = call term; the action
//! ```
//!
//! `lower` turns regular expressions into these statements, `variables` says where captures are kept,
//! and `calls` finds the calls that can nest without end. The plan is linear in the rules as they are
//! written: a bounded repetition is a loop with a counter.

mod calls;
mod lower;
mod plan;
mod variables;

pub use calls::Calls;
pub use plan::{Branch, Choice, Function, Keep, Place, Statement};
pub use variables::Variables;

use super::analysis::Analysis;
use super::definitions::Definitions;
use super::precedence::Operators;

pub struct Descent {
    /// One for each definition. `None` for the root, and for those that no sentence uses.
    pub functions: Vec<Option<Function>>,
    /// One for each rule.
    pub variables: Vec<Variables>,
    pub calls: Calls,
}

impl Descent {
    pub(super) fn new(
        definitions: &Definitions<'_>,
        operators: &Operators,
        looped: &Analysis,
    ) -> Self {
        let variables: Vec<_> =
            definitions.rules().map(|rule| Variables::new(definitions, rule)).collect();
        let lowerer =
            lower::Lowerer { definitions, operators, analysis: looped, variables: &variables };
        let functions: Vec<_> = definitions.ids().map(|id| lowerer.function(id)).collect();
        let calls = Calls::new(looped, &functions);
        Self { functions, variables, calls }
    }
}
