//! Takes one selector from its resolved rules to its tables.
//!
//! | module | what it makes |
//! |---|---|
//! | `cases` | the cases of each tile |
//! | `normal` | productions that look no deeper than a node's children |
//! | `searched` | the walker's instructions that bind the tiles which have no fixed shape |
//! | `states` | an automaton whose states hold costs, with `questions` for guards |
//! | `attempt` | the first normal form whose automaton is finite, minimised |
//! | `tables` | the rest of what the runtime reads |
//!
//! If there is no end to the states, the automaton only says where the searched tiles fit, and the
//! runtime prices every node. `rte_format::selector` explains the terms with an example.

mod attempt;
mod cases;
mod checks;
mod drift;
mod normal;
mod questions;
mod searched;
mod stages;
mod states;
mod tables;
mod trim;
mod vector;

pub use cases::{Form, TileCase};
pub use normal::{ItemId, NormalForm, Production, ProductionId};
pub use stages::{Derivation, Stages, stages};
pub use tables::{Sparse, Tables, sparse};

use crate::automata::codes::Codes;
use crate::diagnostic::{Diagnostic, Fallible, Lint, Report};
use crate::front::resolve::{Resolved, Selector};
use crate::front::syntax::ast::EngineChoice;
use crate::items::matcher::Engine;
use attempt::Attempt;
use drift::Unbounded;
use normal::Source;

pub struct CompiledSelector {
    pub codes: Codes,
    pub engine: Engine,
    pub normal: NormalForm,
    pub tables: Tables,
    /// For each state, the cheapest production of each nonterminal that it derives.
    pub choices: Vec<Vec<ProductionId>>,
}

pub fn compile(
    resolved: &Resolved,
    selector: &Selector,
    report: &mut Report,
) -> Fallible<CompiledSelector> {
    report.check(checks::exhaustive(resolved, selector));
    let reached = checks::reached(resolved, selector, report);
    let codes = Codes::new(resolved, &selector.roots())?;
    let source = Source { resolved, selector, codes: &codes, reached: &reached };
    let attempt = Attempt::best(source)?;
    if let Some(Err(why)) = &attempt.costed {
        fall_back(selector, why, report)?;
    }
    let (engine, states) = attempt.engine(source)?;
    let choices: Vec<Vec<ProductionId>> = (states.iter().flatten())
        .map(|state| state.vector.choices(&attempt.normal).collect())
        .collect();
    let tables = tables::build(source, &attempt, states.as_deref(), &choices);
    let all_states = attempt.finite().filter(|_| tables.dynamic.is_none());
    checks::losing_rules(source, &attempt.normal, all_states.map(|it| &it.states[..]), report);
    Ok(CompiledSelector { engine, normal: attempt.normal, tables, choices, codes })
}

/// Warns that there are no tables of costs. Under `#[engine(dfa)]` that is an error.
fn fall_back(selector: &Selector, why: &Unbounded, report: &mut Report) -> Fallible<()> {
    let item = &selector.item;
    let name = |index: &usize| &selector.nonterminals[*index].name;
    let cause = match why {
        Unbounded::Drift(first, second) if first == second => {
            format!("the costs of the ways to derive `{}` drift apart without bound", name(first))
        }
        Unbounded::Drift(first, second) => format!(
            "the costs of `{}` and `{}` drift apart without bound",
            name(first),
            name(second)
        ),
        Unbounded::TooLarge => "the rules need too many states".to_owned(),
    };
    let cure = match why {
        Unbounded::Drift(first, second) if first != second => "add chain rules between the two",
        _ => "simplify the rules",
    };
    if item.engine == Some(EngineChoice::Dfa) {
        let error =
            Diagnostic::error(item.site, format!("{cause}, so `{}` has no tables", item.name));
        return Err(error.help(format!("{cure}, or remove `#[engine(dfa)]`")).into());
    }
    let message = format!(
        "{cause}, so `{}` falls back to slower dynamic programming, with the same covers",
        item.name
    );
    let warning = Diagnostic::warning(Lint::EngineFallback, item.site, message);
    report
        .warn(&item.allowed, warning.help(format!("{cure}, or accept this with `#[engine(nfa)]`")));
    Ok(())
}
