//! Takes one grammar from its resolved rules to its tables.
//!
//! rules → `network` of position automata → `lengths` and `sets` → `predictive` tables if
//! there is no `conflict`, and `general` ones otherwise

mod conflict;
mod general;
mod lengths;
mod network;
mod operands;
pub mod outline;
mod predictive;
mod sets;
mod terminals;

pub use general::General;
pub use operands::{Op, Operands};
pub use predictive::{Move, Next, Predictive, SPECIALISED_MOVES};
pub use terminals::Terminals;

use crate::automata::codes::Codes;
use crate::diagnostic::{Diagnostic, Fallible, Lint, Report};
use crate::front::resolve::{Grammar, Resolved};
use lengths::Lengths;
use network::Network;
use sets::Sets;

pub enum Engine {
    Predictive(Predictive),
    /// With the error to report where there is no `alloc`.
    General(General, Diagnostic),
}

pub struct CompiledGrammar {
    pub codes: Codes,
    pub terminals: Terminals,
    pub operands: Operands,
    pub engine: Engine,
}

/// A trimmed network, and what is known of it.
struct Analysis {
    network: Network,
    lengths: Lengths,
    sets: Sets,
}

impl Analysis {
    fn new(mut network: Network, terminals: &Terminals) -> Self {
        let lengths = Lengths::new(&network, terminals);
        network.trim(|node| lengths.from[node].is_some());
        let sets = Sets::new(&network, &lengths, terminals);
        Self { network, lengths, sets }
    }
}

pub fn compile(
    resolved: &Resolved,
    grammar: &Grammar,
    report: &mut Report,
) -> Fallible<CompiledGrammar> {
    let (item, roots) = (&grammar.body.item, grammar.body.roots());
    let codes = Codes::new(resolved, &roots)?;
    let terminals = Terminals::new(resolved, &roots, &codes, item)?;
    let operands = Operands::new(resolved, grammar);
    let network = Network::new(resolved, grammar, &terminals, &operands)?;
    warn_of_dead_parts(resolved, grammar, &network, &terminals, report);
    let looped = Analysis::new(network.with_loops(), &terminals);
    let engine = match conflict::find(&looped, &terminals) {
        None => Engine::Predictive(Predictive::new(&looped, &terminals)),
        Some(conflict) => {
            let error = conflict.diagnostic(&looped, &terminals, &codes, item);
            if conflict.is_forbidden {
                return Err(error.into());
            }
            let help = "without `alloc`, one token must decide every choice: rewrite the rules, or turn on that feature of `rte-runtime`";
            Engine::General(
                General::new(&Analysis::new(network, &terminals), &terminals),
                error.help(help),
            )
        }
    };
    Ok(CompiledGrammar { codes, terminals, operands, engine })
}

fn warn_of_dead_parts(
    resolved: &Resolved,
    grammar: &Grammar,
    network: &Network,
    terminals: &Terminals,
    report: &mut Report,
) {
    let (body, lengths) = (&grammar.body, Lengths::new(network, terminals));
    for (tile, entry) in body.tiles.iter().zip(&network.rules) {
        if lengths.from[*entry].is_none() {
            let message =
                format!("`{}` is unreachable: no finite run of tokens fits it", tile.rule.name);
            let warning = Diagnostic::warning(Lint::UnreachablePatterns, tile.rule.site, message);
            report.warn(&tile.rule.allowed, warning);
        }
    }
    let used = resolved.graph.reachable(&body.roots()[..1]);
    for unused in body.nonterminals.iter().filter(|other| used.binary_search(&other.root).is_err())
    {
        let message = format!("`{}` is never used: the goal does not lead to it", unused.name);
        report.warn(&unused.allowed, Diagnostic::warning(Lint::DeadCode, unused.site, message));
    }
}
