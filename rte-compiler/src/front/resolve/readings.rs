//! Which `let`s are tree patterns. `let` has one syntax for trees and for the sequences of a
//! grammar, so its uses decide, and its shape if it has none.

use std::collections::{HashMap, HashSet};

use super::children::is_one_tree;
use crate::front::syntax::ast::{Arity, Module, Pattern, PatternKind, Productions};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    /// A tree pattern, which grammars may use as well.
    Tree,
    Sequence,
    UnusedSequence,
}

/// The reading of each `let`.
pub fn of_lets(module: &Module) -> Vec<Reading> {
    let entries = module.alphabet.iter().flat_map(|alphabet| &alphabet.entries);
    let terminals: Vec<&str> = entries
        .filter(|entry| entry.arity == Arity::Terminal)
        .map(|entry| &*entry.name.text)
        .collect();
    if module.grammars.is_empty() && terminals.is_empty() {
        return vec![Reading::Tree; module.lets.len()];
    }
    let numbers: HashMap<&str, usize> =
        module.lets.iter().enumerate().map(|(at, written)| (&*written.name.text, at)).collect();
    let lets_in = |pattern: &Pattern| {
        let mut found = Vec::new();
        for_each_name(pattern, &mut |name| found.extend(numbers.get(name)));
        found
    };
    let uses: Vec<Vec<usize>> =
        module.lets.iter().map(|written| lets_in(&written.pattern)).collect();
    let in_grammars = module.grammars.iter().flat_map(|grammar| patterns(&grammar.body));
    let by_grammars = spread(in_grammars.flat_map(lets_in).collect(), &uses);
    let by_trees = spread(tree_patterns(module).flat_map(lets_in).collect(), &uses);

    let mut users = vec![Vec::new(); uses.len()];
    let mut sequences = Vec::new();
    for (at, written) in module.lets.iter().enumerate() {
        uses[at].iter().for_each(|used| users[*used].push(at));
        let mut is_sequence = by_grammars[at] || !is_one_tree(&written.pattern);
        for_each_name(&written.pattern, &mut |name| is_sequence |= terminals.contains(&name));
        sequences.extend((is_sequence && !by_trees[at]).then_some(at));
    }
    let sequences = spread(sequences, &users);
    let reading = |at: usize| match (by_trees[at] || !sequences[at], by_grammars[at]) {
        (true, _) => Reading::Tree,
        (false, true) => Reading::Sequence,
        (false, false) => Reading::UnusedSequence,
    };
    (0..uses.len()).map(reading).collect()
}

/// Every name that some pattern uses.
pub fn names_used(module: &Module) -> HashSet<String> {
    let in_grammars = module.grammars.iter().flat_map(|grammar| patterns(&grammar.body));
    let in_lets = module.lets.iter().map(|written| &written.pattern);
    let mut names = HashSet::new();
    for pattern in tree_patterns(module).chain(in_grammars).chain(in_lets) {
        for_each_name(pattern, &mut |name| names.extend([name.to_owned()]));
    }
    names
}

fn spread(mut pending: Vec<usize>, edges: &[Vec<usize>]) -> Vec<bool> {
    let mut reached = vec![false; edges.len()];
    while let Some(at) = pending.pop() {
        if !std::mem::replace(&mut reached[at], true) {
            pending.extend(&edges[at]);
        }
    }
    reached
}

fn patterns(body: &Productions) -> impl Iterator<Item = &Pattern> {
    body.nonterminals.iter().flat_map(|nonterminal| &nonterminal.rules).map(|rule| &rule.pattern)
}

fn tree_patterns(module: &Module) -> impl Iterator<Item = &Pattern> {
    let headers = module.matchers.iter().map(|matcher| &matcher.header);
    let headers = headers.chain(module.selectors.iter().map(|selector| &selector.header));
    (module.matchers.iter().flat_map(|matcher| &matcher.rules).map(|rule| &rule.pattern))
        .chain(module.selectors.iter().flat_map(|selector| patterns(&selector.body)))
        .chain(module.assertions.iter().flat_map(|assertion| &assertion.operands))
        .chain(headers.filter_map(|header| header.exhaustive.as_ref()?.1.as_ref()))
}

fn for_each_name(pattern: &Pattern, visit: &mut impl FnMut(&str)) {
    let parts = match &pattern.kind {
        PatternKind::Any
        | PatternKind::Rest
        | PatternKind::Hole(_)
        | PatternKind::Variable(_)
        | PatternKind::Invalid(_) => &[],
        PatternKind::Named { name, children, .. } => {
            visit(&name.text);
            children.as_deref().unwrap_or_default()
        }
        PatternKind::Union(parts)
        | PatternKind::Intersection(parts)
        | PatternKind::Sequence(parts) => parts,
        PatternKind::Not(inner)
        | PatternKind::Capture(_, inner)
        | PatternKind::Iterate { body: inner, .. }
        | PatternKind::Repeat { body: inner, .. } => std::slice::from_ref(&**inner),
        PatternKind::Substitute { body, with, .. } => {
            for_each_name(body, visit);
            std::slice::from_ref(&**with)
        }
    };
    parts.iter().for_each(|part| for_each_name(part, visit));
}
