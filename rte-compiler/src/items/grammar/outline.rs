//! A grammar's network without its ops, for the command to show.

use super::Analysis;
use super::network::{Network, Step};
use crate::diagnostic::{Fallible, Site};
use crate::front::resolve::{Grammar, Resolved};
use crate::util::bits;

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
    pub first: Vec<usize>,
    /// The terminals that can come after it. The end is the terminal after the last.
    pub follow: Vec<usize>,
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
    Terminal(usize),
    Phrase(usize),
}

#[derive(Default)]
pub struct Successors {
    /// In ascending order.
    pub positions: Vec<usize>,
    pub can_end: bool,
}

impl Outline {
    pub fn new(
        resolved: &Resolved,
        grammar: &Grammar,
        compiled: &super::CompiledGrammar,
    ) -> Fallible<Self> {
        let network = Network::new(resolved, grammar, &compiled.terminals, &compiled.operands)?;
        let Analysis { network, lengths, sets } = Analysis::new(network, &compiled.terminals);
        // Definition 0 only calls the goal and reads the end.
        let nodes = || network.nodes.iter().enumerate().filter(|(_, node)| node.definition > 0);
        let elements = nodes().filter_map(|(at, node)| match node.step {
            Step::Read(terminal) => Some((at, Element::Terminal(terminal))),
            Step::Call(callee) => Some((at, Element::Phrase(callee - 1))),
            _ => None,
        });
        let elements: Vec<(usize, Element)> = elements.collect();
        // Every cycle passes through an element, so this ends.
        let after = |node: usize| {
            let (mut next, mut pending) =
                (Successors::default(), network.nodes[node].follow.clone());
            while let Some(node) = pending.pop() {
                next.can_end |= matches!(network.nodes[node].step, Step::End(_));
                match elements.binary_search_by_key(&node, |(at, _)| *at) {
                    Ok(position) => next.positions.push(position),
                    Err(_) => pending.extend(&network.nodes[node].follow),
                }
            }
            next.positions.sort_unstable();
            next.positions.dedup();
            next
        };
        let members = |set: &[u64]| {
            let mut members = Vec::new();
            bits::for_each(set, |terminal| members.push(terminal));
            members
        };
        let phrases = network.definitions[1..].iter().map(|definition| {
            let start = &network.nodes[definition.start];
            Phrase {
                site: start.site,
                shortest: lengths.from[definition.start].filter(|_| !start.follow.is_empty()),
                first: members(&sets.first[definition.start]),
                follow: Vec::new(),
                start: after(definition.start),
            }
        });
        let mut phrases: Vec<Phrase> = phrases.collect();
        for (at, node) in nodes().filter(|(_, node)| matches!(node.step, Step::End(_))) {
            phrases[node.definition - 1].follow = members(&sets.predict[at]);
        }
        let positions = elements.iter().map(|&(at, element)| Position {
            phrase: network.nodes[at].definition - 1,
            element,
            next: after(at),
        });
        Ok(Self { phrases, positions: positions.collect() })
    }
}
