//! Seeded matchers, through real expansions, against the naive interpreter on random shared graphs.

use std::cell::Cell;

use rte_testing::expanded_arms::{alphabet, matchers};
use rte_testing::naive::{Arms, Dag, Fired, Generator, Nodes};

use crate::generated::subjects;
use crate::seeds::for_seeds;
use crate::subject::Subject;

/// Members and near misses of the rules, which share their parts.
fn graph(arms: &Arms, seed: u64) -> Dag {
    let mut generator = Generator::new(seed, alphabet());
    let mut dag = Dag { has_no_index: generator.random.one_in(4), ..Dag::default() };
    for _ in 0..6 {
        let (tree, before) = (generator.input(&arms.matcher), dag.nodes.len());
        dag.insert(&tree, &mut generator.random);
        if !(before..dag.nodes.len()).all(|node| arms.is_quick(&dag.unfold(node))) {
            dag.nodes.truncate(before);
        }
    }
    dag
}

/// What a matcher of named rules shows of `fired`.
fn without_arms(arms: &Arms, fired: Fired) -> Fired {
    let names = arms.matcher.names(&arms.matcher.rules[fired.rule]);
    let nodes = names.into_iter().zip(fired.values).filter(|((_, is_payload), _)| !is_payload);
    Fired { rule: fired.rule, values: nodes.map(|(_, values)| values).collect(), ticket: None }
}

fn compare(subject: &Subject, arms: &Arms, dag: &mut Dag, context: &str) {
    let nodes = 0..dag.nodes.len();
    match *subject {
        Subject::Slice(at) => {
            for tree in nodes.map(|node| dag.unfold(node)) {
                let tokens = alphabet().write(std::slice::from_ref(&tree));
                assert_eq!(at(&tokens), Ok(arms.at(&tree, Nodes::Subtrees)), "{context}: {tree}");
            }
        }
        Subject::Graph { has_arms, at, lent, find_below } => {
            let shown = |fired| if has_arms { fired } else { without_arms(arms, fired) };
            let wanted = |node| arms.at(&dag.unfold(node), Nodes::OfGraph).map(shown);
            let wanted: Vec<Option<Fired>> = nodes.clone().map(wanted).collect();
            // Parents first, and then again with every state remembered.
            let order: Vec<usize> = nodes.clone().rev().chain(nodes.clone()).collect();
            for (node, found) in order.iter().zip(lent(dag, &order)) {
                assert_eq!(
                    found,
                    Ok(wanted[*node].clone()),
                    "{context}: `at_in` {node} of {dag:?}"
                );
            }
            for node in nodes {
                assert_eq!(at(dag, node), Ok(wanted[node].clone()), "{context}: {node} of {dag:?}");
                let below = dag.below(node).into_iter();
                let below = below.filter_map(|node| Some((node, wanted[node].clone()?))).collect();
                assert_eq!(find_below(dag, node), Ok(below), "{context}: below {node} of {dag:?}");
            }
        }
    }
}

#[test]
fn every_call_agrees_with_the_interpreter() {
    let (subjects, matchers) = (subjects(), matchers());
    assert_eq!(subjects.len(), matchers.len());
    for_seeds(16, |seed| {
        for (index, (subject, arms)) in subjects.iter().zip(&matchers).enumerate() {
            compare(subject, arms, &mut graph(arms, seed), &format!("matcher {index}"));
        }
    });
}

/// Otherwise the test above could pass with a part of the language never tried.
#[test]
fn the_graphs_reach_every_feature() {
    let matchers = matchers();
    let features =
        ["no match", "a guard", "a `let` with parameters", "`?k`", "identity", "`#[ordered]`"];
    let counts = features.map(|feature| (feature, Cell::new(0)));
    for_seeds(8, |seed| {
        for arms in &matchers {
            let (dag, unordered) = (graph(arms, seed), Arms { ordered: vec![], ..arms.clone() });
            for tree in (0..dag.nodes.len()).map(|node| dag.unfold(node)) {
                let fired = arms.at(&tree, Nodes::OfGraph);
                let rule = fired.as_ref().map(|fired| &arms.matcher.rules[fired.rule]);
                let says = |text| rule.is_some_and(|rule| rule.pattern.to_string().contains(text));
                // A guard draws differently on subtrees, which would hide what `?x` does.
                let mut unguarded = arms.clone();
                unguarded.matcher.rules.iter_mut().for_each(|rule| rule.guard = None);
                let first = |nodes| unguarded.at(&tree, nodes).map(|fired| fired.rule);
                let seen = [
                    fired.is_none(),
                    rule.is_some_and(|rule| rule.guard.is_some()),
                    says("u("),
                    says("?k"),
                    first(Nodes::OfGraph) != first(Nodes::Subtrees),
                    unordered.at(&tree, Nodes::OfGraph) != fired,
                ];
                for ((_, count), is_seen) in counts.iter().zip(seen) {
                    count.set(count.get() + usize::from(is_seen));
                }
            }
        }
    });
    assert!(counts.iter().all(|(_, count)| count.get() >= 5), "{counts:?}");
}
