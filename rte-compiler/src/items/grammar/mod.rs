//! Takes one grammar from its resolved rules to a plan for code, or to tables.
//!
//! | module | what it finds |
//! |---|---|
//! | `terminals` | the different terminals, and the codes that each takes |
//! | `definitions` | the nonterminals, `let`s and holes, each as a list of alternatives |
//! | `precedence` | the operators and their levels |
//! | `network` | an automaton for each definition |
//! | `analysis` | for each node, the fewest tokens left (`lengths`) and what can be next (`lookahead`) |
//! | `conflict` | a choice that one token does not decide |
//! | `descent` | without a conflict: the functions of a recursive-descent parser |
//! | `general` | with one: the tables of the general engine |
//! | `expected` | the sets of terminals that errors are made of |

mod analysis;
mod conflict;
mod definitions;
pub mod descent;
mod expected;
mod general;
mod lengths;
mod lookahead;
mod network;
pub mod outline;
mod precedence;
mod terminals;

pub use definitions::DefinitionId;
pub use expected::ExpectedSets;
pub use terminals::{TerminalId, TerminalSet, Terminals};

use crate::automata::codes::Codes;
use crate::diagnostic::{Diagnostic, Fallible, Lint, Report};
use crate::front::resolve::{CaptureId, Grammar, Resolved};
use analysis::Analysis;
use definitions::Definitions;
use descent::Descent;
use lengths::Lengths;
use network::Network;
use precedence::Operators;

pub enum Engine {
    Descent(Descent),
    General {
        tables: rte_format::grammar::Tables<Vec<u8>>,
        /// Why it is not deterministic, as the error to report where there is no `alloc`.
        reason: Diagnostic,
    },
}

pub struct CompiledGrammar {
    pub codes: Codes,
    pub terminals: Terminals,
    pub expected: ExpectedSets,
    /// For each rule, its captures that take a run of tokens rather than one.
    pub runs: Vec<Vec<CaptureId>>,
    pub engine: Engine,
}

pub fn compile(
    resolved: &Resolved,
    grammar: &Grammar,
    report: &mut Report,
) -> Fallible<CompiledGrammar> {
    let item = &grammar.item;
    let roots = grammar.roots();
    let codes = Codes::new(resolved, &roots)?;
    let terminals = Terminals::new(resolved, &roots, &codes, item)?;
    let definitions = Definitions::new(resolved, grammar, &terminals);
    let operators = Operators::new(&definitions, report)?;
    let network = Network::new(&definitions, &operators)?;
    warn_of_dead_parts(&definitions, &network, report);

    let looped = Analysis::new(network.with_loops(), &terminals);
    let conflict = conflict::find(&looped, &definitions);
    let describe =
        |conflict: conflict::Conflict| conflict.diagnostic(&looped, &definitions, &codes);
    let reason = match (conflict, grammar.asks_for_general) {
        (Some(conflict), _) if conflict.is_forbidden => return Err(describe(conflict).into()),
        (_, Some(site)) => {
            let error = Diagnostic::error(site, "the general engine needs the feature `alloc`");
            Some(error.help("remove this attribute, or turn on that feature of `rte-runtime`"))
        }
        (Some(conflict), None) => {
            let error = describe(conflict);
            report.warn(&item.allowed, fallback_warning(&error, &item.name));
            Some(error.help(
                "without `alloc`, one token must decide every choice: \
                 rewrite the rules, or turn on that feature of `rte-runtime`",
            ))
        }
        (None, None) => None,
    };
    let (engine, expected) = match reason {
        None => {
            let descent = Descent::new(&definitions, &operators, &looped);
            (Engine::Descent(descent), ExpectedSets::new(&looped, &terminals))
        }
        Some(reason) => {
            let analysis =
                Analysis::new(network.with_levels(&definitions, &operators)?, &terminals);
            let tables = general::tables(&analysis, &terminals);
            (Engine::General { tables, reason }, ExpectedSets::new(&analysis, &terminals))
        }
    };
    let runs = definitions.rules().map(|rule| definitions.runs(rule)).collect();
    Ok(CompiledGrammar { codes, terminals, expected, runs, engine })
}

fn fallback_warning(conflict: &Diagnostic, name: &str) -> Diagnostic {
    let remedy = conflict.help.as_deref().unwrap_or("rewrite the rules so that one token decides");
    let help = format!(
        "`{name}` runs on the general engine, which is far slower and allocates; \
         {remedy}, or accept this with `#[engine(general)]`"
    );
    Diagnostic { lint: Some(Lint::EngineFallback), ..conflict.clone() }.help(help)
}

fn warn_of_dead_parts(definitions: &Definitions<'_>, network: &Network, report: &mut Report) {
    let lengths = Lengths::new(network, definitions.terminals);
    for (rule, entry) in definitions.rules().zip(&network.entries) {
        if lengths.from(*entry).is_none() {
            let rule = definitions.rule(rule);
            let message =
                format!("`{}` is unreachable: no finite run of tokens fits it", rule.name);
            let warning = Diagnostic::warning(Lint::UnreachablePatterns, rule.site, message);
            report.warn(&rule.allowed, warning);
        }
    }
    let grammar = definitions.grammar;
    let used = definitions.resolved.graph.reachable(&grammar.roots()[..1]);
    for unused in
        grammar.nonterminals.iter().filter(|other| used.binary_search(&other.root).is_err())
    {
        let message = format!("`{}` is never used: the goal does not lead to it", unused.name);
        report.warn(&unused.allowed, Diagnostic::warning(Lint::DeadCode, unused.site, message));
    }
}
