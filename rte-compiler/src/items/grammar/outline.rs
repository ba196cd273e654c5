//! A grammar's network in the user's terms, for the command to show.

use super::analysis::Analysis;
use super::definitions::{DefinitionId, Definitions};
use super::network::{Network, NodeId, Step};
use super::precedence::Operators;
use super::terminals::{TerminalId, Terminals};
use crate::diagnostic::{Fallible, Report, Site};
use crate::front::resolve::{Grammar, Resolved};

/// Only what some sentence uses.
pub struct Outline {
    /// The goal is first.
    pub phrases: Vec<Phrase>,
    pub positions: Vec<Position>,
}

/// A nonterminal, a `let`, or what fills a hole.
pub struct Phrase {
    pub site: Site,
    /// Its fewest tokens, or `None` if no sentence has it.
    pub shortest: Option<u32>,
    /// The terminals that it can start with.
    pub first: Vec<TerminalId>,
    /// The terminals that can come after it. The end is the terminal after the last.
    pub follow: Vec<TerminalId>,
    pub start: Successors,
}

/// One written terminal or phrase.
pub struct Position {
    pub phrase: usize,
    pub element: Element,
    pub next: Successors,
}

#[derive(Clone, Copy)]
pub enum Element {
    Terminal(TerminalId),
    Phrase(usize),
}

#[derive(Default)]
pub struct Successors {
    /// In ascending order.
    pub positions: Vec<usize>,
    pub can_end: bool,
}

impl Outline {
    pub fn new(resolved: &Resolved, grammar: &Grammar, terminals: &Terminals) -> Fallible<Self> {
        let definitions = Definitions::new(resolved, grammar, terminals);
        let operators = Operators::new(&definitions, &mut Report::default())?;
        let network = Network::new(&definitions, &operators)?;
        let Analysis { network, lengths, lookahead } = Analysis::new(network, terminals);
        // The root is not shown.
        let phrase = |definition: DefinitionId| definition.index() - DefinitionId::GOAL.index();
        let nodes = network.ids().filter(|node| network[*node].definition != DefinitionId::ROOT);
        let elements = nodes.filter_map(|node| match network[node].step {
            Step::Read(terminal) => Some((node, Element::Terminal(terminal))),
            Step::Call(callee) => Some((node, Element::Phrase(phrase(callee)))),
            _ => None,
        });
        let elements: Vec<(NodeId, Element)> = elements.collect();
        // Every cycle passes through an element, so this ends.
        let after = |node: NodeId| {
            let mut next = Successors::default();
            let mut pending = network[node].successors.clone();
            while let Some(node) = pending.pop() {
                next.can_end |= matches!(network[node].step, Step::End(_));
                match elements.binary_search_by_key(&node, |(other, _)| *other) {
                    Ok(position) => next.positions.push(position),
                    Err(_) => pending.extend(&network[node].successors),
                }
            }
            next.positions.sort_unstable();
            next.positions.dedup();
            next
        };
        let phrases = definitions.ids().skip(DefinitionId::GOAL.index()).map(|definition| {
            let start = network.start(definition);
            Phrase {
                site: network[start].site,
                shortest: lengths.from(start).filter(|_| !network[start].successors.is_empty()),
                first: lookahead.first(start).members(),
                follow: lookahead.follow(definition).members(),
                start: after(start),
            }
        });
        let positions = elements.iter().map(|&(node, element)| Position {
            phrase: phrase(network[node].definition),
            element,
            next: after(node),
        });
        Ok(Self { phrases: phrases.collect(), positions: positions.collect() })
    }
}
