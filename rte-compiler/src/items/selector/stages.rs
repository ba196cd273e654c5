//! The automata of a selector, which [`compile`](super::compile) does not keep, for the command.

use super::attempt::Attempt;
use super::normal::Source;
use crate::automata::codes::Codes;
use crate::automata::deterministic::{Automaton, Minimal};
use crate::diagnostic::Report;
use crate::front::resolve::{Resolved, Selector};

/// A nonterminal that the trees of a state derive.
pub struct Derivation {
    pub nonterminal: usize,
    /// The rule that is cheapest for it. `None` where that is one which is searched at run time.
    pub tile: Option<usize>,
    /// How much more it costs than the cheapest thing that the state derives.
    pub cost: u128,
}

pub struct Stages {
    pub automaton: Automaton,
    /// For each state of `automaton`.
    pub derivations: Vec<Vec<Derivation>>,
    /// Its states have the numbers that the tables give them.
    pub minimal: Minimal,
}

/// `None` if the selector has no tables of costs.
pub fn stages(resolved: &Resolved, selector: &Selector, codes: &Codes) -> Option<Stages> {
    let reached = super::checks::reached(resolved, selector, &mut Report::default());
    let attempt = Attempt::best(Source { resolved, selector, codes, reached: &reached }).ok()?;
    let normal = &attempt.normal;
    let costed = attempt.finite()?;
    let derivations = costed.states.iter().map(|state| {
        let entries = state.vector.entries.iter().filter(|entry| normal.is_nonterminal(entry.item));
        let derivation = entries.map(|entry| Derivation {
            nonterminal: normal.owner(entry.item),
            tile: normal[entry.production].tile,
            cost: entry.cost,
        });
        derivation.collect()
    });
    let mut automaton = costed.automaton.clone();
    automaton.folds.truncate(codes.families.len());
    let (minimal, _) = attempt.minimal(codes)?;
    Some(Stages { automaton, derivations: derivations.collect(), minimal })
}
