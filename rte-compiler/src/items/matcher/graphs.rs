//! A matcher on graphs: one decision tree over all its rules, and an automaton for the subpatterns.
//!
//! For `Load(sum)` with a recursive `sum`, the tree checks for the `Load` and then asks whether the
//! subpattern `sum` holds of its child. Only that makes the runtime label any nodes. If code can check
//! all rules, there are no subpatterns, and the automaton has one state and serves only to give the
//! arities.

use rte_format::graph::{COUNT_CHILDREN, READ_CHILDREN, SHALLOW, child_bit};

use super::{Engine, automata, fall_back, hidden, nfa, outputs, rule_with};
use crate::automata::codes::Codes;
use crate::automata::deterministic::Automata;
use crate::automata::tables::{Dfa, Table};
use crate::diagnostic::{Fallible, Report};
use crate::front::resolve::{Children, Expr, ExprId, Graph, Matcher, Resolved, RuleId};
use crate::front::syntax::ast::EngineChoice;
use crate::items::fixed::{
    Case, Check, Checks, Firing, Patterns, PlaceId, Plan, Precision, Splitting,
};
use crate::items::walk::Walk;

pub type Reading = rte_format::graph::Reading<Vec<u8>>;

pub struct GraphMatcher {
    pub plan: Plan,
    pub checks: Checks,
    pub codes: Codes,
    pub engine: Engine,
    pub reading: Reading,
}

impl GraphMatcher {
    pub fn new(resolved: &Resolved, matcher: &Matcher, report: &mut Report) -> Fallible<Self> {
        hidden::check(resolved, matcher, None, report);
        let mut patterns = Patterns::new(resolved, &matcher.roots());
        let mut checks = Checks::default();
        let mut cases = Vec::new();
        let mut walked = Vec::new();
        for (index, rule) in matcher.rules.iter().enumerate() {
            let Some(split) = patterns.split_rule(rule, rule.captures(), Splitting::Thorough)
            else {
                walked.push((index, checks.subpattern(rule.root)));
                // Checking the root's symbol first spares labelling a node that cannot fit.
                let root = patterns
                    .root_symbols(rule.root)
                    .map(|symbols| Check::Symbol(PlaceId::ROOT, symbols));
                cases.push(Case {
                    checks: Vec::from_iter(root),
                    firing: Firing { rule: RuleId::new(index), bindings: None, may_refuse: true },
                });
                continue;
            };
            for &pattern in &split.cases {
                let (checks, bindings) =
                    checks.case(&mut patterns, &split, pattern, &rule.equalities, Precision::NONE);
                cases.push(Case {
                    checks,
                    firing: Firing {
                        rule: RuleId::new(index),
                        bindings: Some(bindings),
                        may_refuse: rule.has_if,
                    },
                });
            }
        }
        let mut walk = Walk::new(
            walked.last().map_or(0, |(rule, _)| 2 * rule + 2),
            checks.subpatterns.clone(),
        );
        for (index, subpattern) in walked {
            let rule = &matcher.rules[index];
            walk.instructions[2 * index] = subpattern;
            walk.instructions[2 * index + 1] = walk.add(resolved, rule.root, &rule.captures())?;
        }
        patterns.graph.rank();
        let codes = Codes::for_tests(resolved, patterns.graph.tests_in(&walk.subpatterns))?;
        let levels = |subpattern: &ExprId| {
            patterns
                .reach(*subpattern)
                .filter(|reach| *reach <= SHALLOW)
                .map_or(0, |reach| reach.max(1))
        };
        let reading = Reading {
            children: read_children(&patterns.graph, &walk.subpatterns, &codes),
            levels: Table::new(&walk.subpatterns.iter().map(levels).collect::<Vec<_>>()),
            walk: Table::new(&walk.instructions),
        };
        let engine = engine(resolved, matcher, &patterns.graph, &codes, &walk.subpatterns, report)?;
        Ok(Self { plan: Plan::new(&checks.places, &cases), checks, codes, engine, reading })
    }
}

fn engine(
    resolved: &Resolved,
    matcher: &Matcher,
    graph: &Graph,
    codes: &Codes,
    subpatterns: &[ExprId],
    report: &mut Report,
) -> Fallible<Engine> {
    let item = &matcher.item;
    let nfa = || nfa(item, graph, codes, &[], subpatterns);
    if item.engine == Some(EngineChoice::Nfa) {
        return nfa();
    }
    let Automata { fitting, minimal, .. } = match automata(graph, codes, &[], subpatterns) {
        Ok(automata) => automata,
        Err(subpattern) => {
            return fall_back(
                item,
                subpatterns
                    .get(subpattern)
                    .and_then(|subpattern| rule_with(resolved, matcher, *subpattern)),
                nfa,
                report,
            );
        }
    };

    let outputs = outputs(&fitting, &minimal.representatives, 0, subpatterns.len());
    Ok(Engine::Dfa(Dfa::new(&minimal.automaton, codes, outputs, item)?))
}

/// For each code, the children that some part of `subpatterns` looks at.
pub fn read_children(graph: &Graph, subpatterns: &[ExprId], codes: &Codes) -> Vec<u8> {
    let is_looked_at = |id: ExprId| !matches!(graph[graph.uncaptured(id)], Expr::Any);
    let mut of_symbol = vec![0; codes.partitions.len() + 1];
    for id in graph.reachable(subpatterns) {
        let Expr::Node { symbol, children, .. } = &graph[id] else { continue };
        let bits = &mut of_symbol[symbol.index()];
        match children {
            Children::Fixed(children) => (0..children.len())
                .filter(|at| is_looked_at(children[*at]))
                .for_each(|at| *bits |= child_bit(at)),
            Children::Regular(seq) => {
                *bits |= COUNT_CHILDREN;
                seq.for_each_child(&mut |child| {
                    *bits |= READ_CHILDREN * u8::from(is_looked_at(child))
                });
            }
        }
    }
    codes.codes.iter().map(|code| of_symbol[code.symbol.index()]).collect()
}
