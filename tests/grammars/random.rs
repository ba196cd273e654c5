//! Random grammars on both engines, against the CYK table.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rte_compiler::items::grammar::Engine;
use rte_runtime::ErrorKind;
use rte_testing::loaded::compile;

use crate::cyk::{Expr, Grammar, TERMINALS};
use crate::loaded::Loaded;

/// Runs `test` on the same values every time.
pub fn for_all<S: Strategy>(values: S, test: impl Fn(S::Value)) {
    let config =
        Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&values, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure:?}"));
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
fn grammars(guarded: bool) -> impl Strategy<Value = Grammar> {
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

/// Checks each start of a sentence up to some length, and each with one wrong token after it.
/// Returns whether the grammar is deterministic.
fn check(grammar: &Grammar) -> bool {
    let compilation = compile(&grammar.to_string());
    let compiled = compilation.grammars[0]
        .as_ref()
        .unwrap_or_else(|| panic!("{grammar}: {:?}", compilation.report.diagnostics));
    let (loaded, has_cycle) = (Loaded::new(compiled), grammar.has_cycle());
    let mut inputs = std::collections::VecDeque::from([Vec::new()]);
    for _ in 0..24 {
        let Some(input) = inputs.pop_front().filter(|input| input.len() < 9) else { break };
        let with = |token: usize| [&input[..], &[token]].concat();
        let (is_sentence, context) =
            (grammar.derives(&input, false), format!("{grammar} on {input:?}"));
        let (expected, wrong): (Vec<usize>, _) =
            (0..TERMINALS.len()).partition(|token| grammar.derives(&with(*token), true));
        let mut faults: Vec<_> =
            wrong.into_iter().map(|token| [with(token), vec![0]].concat()).collect();
        if is_sentence {
            let phrase = loaded.parse(compiled, &input).expect(&context);
            assert_eq!(phrase.positions(), Vec::from_iter(0..input.len()), "{context}");
            assert!(has_cycle || phrase == grammar.preferred(&input), "{context}: {phrase:?}");
            assert_eq!(loaded.is_match(&input), Ok(true), "{context}");
        } else {
            faults.push(input.clone());
        }
        for fault in faults {
            let error = loaded.parse(compiled, &fault).expect_err(&context);
            assert_eq!(
                (error.kind(), error.position()),
                (ErrorKind::Syntax, input.len()),
                "{context}"
            );
            assert!(
                error.expected().eq(expected.iter().map(|token| TERMINALS[*token])),
                "{context}: {error}"
            );
            assert_eq!(
                (error.expects_end(), loaded.is_match(&fault)),
                (is_sentence, Ok(false)),
                "{context}"
            );
        }
        inputs.extend(expected.into_iter().map(with));
    }
    let Engine::General(_, conflict) = &compiled.engine else { return true };
    let quoted =
        conflict.message.split('`').skip(3).step_by(2).flat_map(|tokens| tokens.split(", "));
    let witness: Vec<usize> =
        quoted.filter_map(|name| TERMINALS.iter().position(|known| *known == name)).collect();
    let goes_on = !conflict.message.contains("the end");
    assert!(
        witness.len() > 30 || grammar.derives(&witness, goes_on),
        "{grammar}: {}",
        conflict.message
    );
    false
}

fn check_many(guarded: bool) {
    let counts = [Cell::new(0), Cell::new(0)];
    for_all(grammars(guarded), |grammar| {
        counts[usize::from(check(&grammar))].update(|count| count + 1)
    });
    assert!(counts.iter().all(|count| count.get() >= 30), "both engines run: {counts:?}");
}

#[test]
fn any_grammar_agrees_with_cyk() {
    check_many(false);
}

#[test]
fn mostly_deterministic_grammars_agree_with_cyk() {
    check_many(true);
}
