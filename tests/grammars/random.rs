//! Random grammars against the CYK table. `expanded` does the same for generated code.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rte_compiler::items::grammar::Engine;

use crate::cyk::{Expr, Grammar, TERMINALS};
use crate::parser::{Parser, compiled};

fn runner(seed: u64, cases: u32) -> TestRunner {
    let rng_seed = RngSeed::Fixed(seed);
    TestRunner::new(Config { cases, rng_seed, failure_persistence: None, ..Config::default() })
}

/// Runs `test` on so many values, the same every time.
pub fn for_all<S: Strategy>(cases: u32, values: S, test: impl Fn(S::Value)) {
    let outcome = runner(7, cases).run(&values, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure:?}"));
}

/// The one of `values` that this `seed` gives.
pub fn drawn<S: Strategy>(seed: u64, values: S) -> S::Value {
    values.new_tree(&mut runner(seed, 1)).unwrap().current()
}

/// A regular expression over `leaf`.
pub fn regular(
    leaf: impl Strategy<Value = Expr> + 'static,
    depth: u32,
) -> impl Strategy<Value = Expr> {
    let bounds = [(0, None), (1, None), (0, Some(1)), (2, Some(2)), (1, Some(2)), (2, Some(3))];
    leaf.prop_recursive(depth, 12, 2, move |part| {
        prop_oneof![
            3 => prop::collection::vec(part.clone(), 0..4).prop_map(Expr::Sequence),
            1 => (part.clone(), part.clone()).prop_map(|(left, right)| Expr::Either(left.into(), right.into())),
            2 => (part, prop::sample::select(bounds.to_vec())).prop_map(|(body, (min, max))| Expr::Repeat(body.into(), min, max)),
        ]
    })
}

/// If it is `guarded`, each rule starts with its own terminal, or with a left-recursive call and
/// that. Many such grammars are deterministic.
pub fn grammars(guarded: bool) -> impl Strategy<Value = Grammar> {
    let of_size = move |count: usize| {
        let leaf = prop_oneof![3 => (0..TERMINALS.len()).prop_map(Expr::Terminal), 2 => (0..count).prop_map(Expr::Nonterminal)];
        let rules = prop::collection::vec((regular(leaf, 2), prop::bool::weighted(0.4)), 1..4);
        prop::collection::vec(rules, count).prop_map(move |nonterminals| {
            let rules = nonterminals.into_iter().enumerate().map(|(own, rules)| {
                let rules = rules.into_iter().enumerate().map(|(at, (rest, recurses))| {
                    let call = (recurses && at > 0).then_some(Expr::Nonterminal(own));
                    let start =
                        call.into_iter().chain([Expr::Terminal((own + at) % TERMINALS.len())]);
                    if guarded { Expr::Sequence(start.chain([rest]).collect()) } else { rest }
                });
                rules.collect()
            });
            Grammar(rules.collect())
        })
    };
    (1..4_usize).prop_flat_map(of_size)
}

/// Checks so many of the shortest starts of sentences, and each with one wrong token after it.
pub fn check(grammar: &Grammar, parser: &Parser, count: usize) {
    let has_cycle = grammar.has_cycle();
    let mut inputs = std::collections::VecDeque::from([Vec::new()]);
    for _ in 0..count {
        let Some(input) = inputs.pop_front().filter(|input| input.len() < 9) else { break };
        let with = |token: usize| [&input[..], &[token]].concat();
        let is_sentence = grammar.derives(&input, false);
        let (expected, wrong): (Vec<usize>, _) =
            (0..TERMINALS.len()).partition(|token| grammar.derives(&with(*token), true));
        let mut faults: Vec<_> =
            wrong.into_iter().map(|token| [with(token), vec![0]].concat()).collect();
        if is_sentence {
            let phrase = parser.accept(&input);
            let context = format!("{grammar} on {input:?}: {phrase:?}");
            assert_eq!(phrase.positions(), Vec::from_iter(0..input.len()), "{context}");
            assert!(has_cycle || phrase == grammar.preferred(&input), "{context}");
        } else {
            faults.push(input.clone());
        }
        let names: Vec<&str> = expected.iter().map(|token| TERMINALS[*token]).collect();
        faults.iter().for_each(|fault| parser.refuse(fault, input.len(), &names, is_sentence));
        inputs.extend(expected.into_iter().map(with));
    }
}

/// Whether the grammar is deterministic. If not, the input in the message must be possible.
fn is_deterministic(grammar: &Grammar) -> bool {
    let Engine::General { reason, .. } = compiled(&grammar.to_string()).engine else { return true };
    let quoted = reason.message.split('`').skip(3).step_by(2).flat_map(|tokens| tokens.split(", "));
    let witness: Vec<usize> =
        quoted.filter_map(|name| TERMINALS.iter().position(|known| *known == name)).collect();
    let goes_on = !reason.message.contains("the end");
    assert!(
        witness.len() > 30 || grammar.derives(&witness, goes_on),
        "{grammar}: {}",
        reason.message
    );
    false
}

fn check_many(guarded: bool) {
    let counts = [Cell::new(0), Cell::new(0)];
    for_all(256, grammars(guarded), |grammar| {
        check(&grammar, &Parser::general(&grammar.to_string()), 24);
        counts[usize::from(is_deterministic(&grammar))].update(|count| count + 1)
    });
    assert!(counts.iter().all(|count| count.get() >= 30), "both verdicts occur: {counts:?}");
}

/// Most rules end with a call, so most calls are chained, and the derivation has to restore them.
#[test]
fn right_recursive_grammars_agree_with_cyk() {
    let terminals = prop::collection::vec((0..2_usize).prop_map(Expr::Terminal), 0..3);
    let call = prop::option::weighted(0.7, (0..3_usize).prop_map(Expr::Nonterminal));
    let rule = (terminals, call)
        .prop_map(|(terminals, call)| Expr::Sequence(terminals.into_iter().chain(call).collect()));
    let nonterminals = prop::collection::vec(prop::collection::vec(rule, 1..4), 3);
    for_all(100, nonterminals.prop_map(Grammar), |grammar| {
        check(&grammar, &Parser::general(&grammar.to_string()), 40);
    });
}

#[test]
fn any_grammar_agrees_with_cyk() {
    check_many(false);
}

#[test]
fn mostly_deterministic_grammars_agree_with_cyk() {
    check_many(true);
}
