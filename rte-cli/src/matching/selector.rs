//! Finds a selector's cover on the runtime.

use std::cell::Cell;

use rte_compiler::front::resolve::{CaptureId, CaptureKind, Equality, Resolved, Selector};
use rte_compiler::items::selector::CompiledSelector;
use rte_runtime::__private::Span;
use rte_runtime::ErrorKind;

use super::{Assumption, Findings, Refusal, Rust, Stop, Tokens, equality};
use crate::cover::{self, Price};
use crate::trees::Node;

use crate::problem::quoted;

pub struct SelectorRun<'a> {
    pub resolved: &'a Resolved,
    pub selector: &'a Selector,
    pub compiled: &'a CompiledSelector,
    pub assumption: Option<Assumption>,
    /// Stands for every cost that Rust computes.
    pub assumed_cost: Option<u64>,
}

/// The rules of a cheapest cover, in the order in which their actions would run.
pub struct Cover<'a> {
    pub cost: u64,
    pub rules: Vec<Applied<'a>>,
}

pub struct Applied<'a> {
    pub node: usize,
    /// Among all the selector's rules.
    pub index: usize,
    pub nonterminal: &'a str,
    pub pattern: &'a str,
    pub cost: u64,
}

impl<'a> SelectorRun<'a> {
    pub fn run(&self, tokens: &Tokens<'_>) -> Result<Findings<'a>, Stop> {
        let Selector { item, nonterminals, tiles } = self.selector;
        // The runtime knows the node of a rule that cannot be priced, and puts it in the error.
        let unpriced = Cell::new(None);
        let price = |rule: usize, bound: &[(CaptureId, Span)]| -> Price {
            self.price(tokens, rule, bound).map_err(|rust| {
                unpriced.set(Some((rust, tiles[rule].rule.site)));
                ErrorKind::CostOutOfRange
            })
        };
        let root = tokens.tree.root();
        let chosen = match cover::cover(self.compiled, tokens.notation, &tokens.units, &price) {
            Ok(chosen) => chosen,
            Err(error) => {
                let node = tokens.node_at(error.position());
                return match unpriced.get() {
                    Some((rust, site)) => Err(Stop::NeedsRust { rust, site, node }),
                    None if error.kind() == ErrorKind::NoCover => {
                        let refusal = Some(self.refusal(tokens, node));
                        Ok(Findings { refusal, ..Findings::default() })
                    }
                    None => Err(tokens.stop(error)),
                };
            }
        };
        let mut cover = Cover { cost: 0, rules: Vec::new() };
        for cover::Chosen { rule: index, span, cost } in chosen {
            let (node, tile) = (tokens.node_at(span.root), &tiles[index]);
            let too_high = || Stop::at(tokens.tree, node, ErrorKind::CostOutOfRange);
            cover.cost = cover.cost.checked_add(cost).ok_or_else(too_high)?;
            let (nonterminal, pattern) = (&*nonterminals[tile.nonterminal].name, &*tile.rule.name);
            cover.rules.push(Applied { node, index, nonterminal, pattern, cost });
        }
        Ok(Findings { matches: vec![(root, &item.name)], cover: Some(cover), refusal: None })
    }

    /// `None` if the rule's guard fails.
    fn price(
        &self,
        tokens: &Tokens<'_>,
        rule: usize,
        bound: &[(CaptureId, Span)],
    ) -> Result<Option<u64>, Rust> {
        let tile = &self.selector.tiles[rule];
        let mut needs_rust = tile.rule.has_if;
        for equality in &tile.rule.equalities {
            match self.holds(tokens, equality, bound) {
                Some(false) => return Ok(None),
                Some(true) => {}
                None => needs_rust = true,
            }
        }
        if needs_rust && self.assumption.ok_or(Rust::Guard)? == Assumption::Fail {
            return Ok(None);
        }
        tile.cost.or(self.assumed_cost).map(Some).ok_or(Rust::Cost)
    }

    /// Whether the places of a `?x` agree, unless only Rust can say.
    fn holds(
        &self,
        tokens: &Tokens<'_>,
        variable: &Equality,
        bound: &[(CaptureId, Span)],
    ) -> Option<bool> {
        let nodes = &tokens.tree.nodes;
        let places = bound.iter().filter(|(capture, _)| variable.captures.contains(capture));
        let (mut trees, mut values) = (Vec::new(), Vec::new());
        for (capture, span) in places {
            let root = tokens.node_at(span.root);
            match self.resolved.captures[capture.index()].kind {
                CaptureKind::Payload(_, test) => {
                    let test = &self.resolved.conditions[test.index()];
                    values.push(equality::bound_value(test, &variable.name, nodes[root].label)?);
                }
                _ => trees.push(&nodes[nodes[root].start..=root]),
            }
        }
        let are_alike = |pair: &[&[Node<'_>]]| {
            pair[0].len() == pair[1].len()
                && pair[0].iter().zip(pair[1]).all(|(a, b)| equality::are_alike(a, b))
        };
        Some(trees.windows(2).all(are_alike) && values.windows(2).all(|pair| pair[0] == pair[1]))
    }

    fn refusal(&self, tokens: &Tokens<'_>, node: usize) -> Refusal {
        let label = quoted(tokens.tree.nodes[node].label);
        let message = if node == tokens.tree.root() {
            format!(
                "no rule covers this {label} as the goal, `{}`",
                self.selector.nonterminals[0].name
            )
        } else {
            format!("no rule covers this {label}")
        };
        Refusal { node, message }
    }
}
