//! What code decides after the automaton: `?x`, `K[?k]`, and the rest of rules that were cut.

use rte_compiler::items::matcher::{Engine, ExactEngine};
use rte_compiler::limits;
use rte_testing::loaded::{compile, load, outcome};
use rte_testing::naive::{Alphabet, Generator, Guard, Matcher, Notation, Outcome, Rule, Token};

use crate::engines::Build;
use crate::for_seeds;

/// A variable's nodes are equal, so any may stand for it. This picks the first with their tokens.
fn with_first_copies(mut outcome: Outcome, tokens: &[Token]) -> Outcome {
    let captures = outcome.matches.iter_mut().flat_map(|found| &mut found.captures);
    let variables = captures.filter(|(name, _)| ["v", "w"].contains(&name.as_str()));
    for node in variables.flat_map(|(_, nodes)| nodes) {
        let is_copy = |window: &[Token]| *window == tokens[node.clone()];
        let start = tokens.windows(node.len()).position(is_copy).unwrap();
        *node = start..start + node.len();
    }
    outcome
}

#[track_caller]
fn compare(found: Outcome, alphabet: &Alphabet, matcher: &Matcher, tokens: &[Token]) {
    assert_eq!(
        with_first_copies(found, tokens),
        with_first_copies(matcher.outcome(alphabet, tokens), tokens),
        "\n{alphabet}\n{}{tokens:?}",
        matcher.source("M")
    );
}

#[test]
fn random_matchers_with_variables_agree() {
    for_seeds(60, |seed| {
        let alphabet = Alphabet::full(Notation::ALL[(seed % 4) as usize]);
        let mut generator = Generator::new(seed, alphabet.clone());
        let mut matcher = generator.matcher();
        matcher.rules.insert(0, Rule { pattern: generator.fixed_shape(3), guard: None });
        matcher.rules.iter_mut().for_each(|rule| generator.add_variables(&mut rule.pattern));
        let streams: Vec<Vec<Token>> = (0..24).map(|_| generator.stream(&matcher)).collect();
        for build in [Build::Nfa, Build::Fast] {
            let compilation = build.compile(&alphabet, &matcher);
            let loaded = load(&compilation);
            for tokens in &streams {
                compare(outcome(&loaded, &matcher, tokens), &alphabet, &matcher, tokens);
            }
        }
    });
}

/// Runs `count` random rules of a fixed shape, and then those in `last`.
fn cut_rules_agree(seeds: u32, count: u64, last: &[Rule]) {
    for_seeds(seeds, |seed| {
        let alphabet = Alphabet::full(Notation::ALL[(seed % 4) as usize]);
        let mut generator = Generator::new(seed, alphabet.clone());
        let mut matcher = Matcher { overlapping: generator.random.one_in(4), ..Matcher::default() };
        for index in 0..count {
            let mut pattern = generator.fixed_shape(5);
            if index % 3 == 0 {
                generator.add_variables(&mut pattern);
            }
            let guard = (index % 4 == 0).then_some(Guard::Lottery(index));
            matcher.rules.push(Rule { pattern, guard });
        }
        matcher.rules.extend_from_slice(last);
        let compilation = compile(&format!("{alphabet}\n{}", matcher.source("M")));
        let loaded = load(&compilation);
        assert!(matches!(loaded.compiled.engine, Engine::Dfa(_)), "it fell back");
        assert!(!matches!(loaded.compiled.exact, ExactEngine::Same), "nothing was cut");
        for _ in 0..40 {
            let tokens = generator.stream(&matcher);
            compare(outcome(&loaded, &matcher, &tokens), &alphabet, &matcher, &tokens);
        }
    });
}

#[test]
fn rules_with_too_many_states_are_cut_and_agree() {
    cut_rules_agree(2, 500, &[]);
}

#[test]
fn rules_with_too_many_opaque_tests_are_cut_and_agree() {
    let rule = |divisor| format!("F(K[n if *n % {divisor} == 0]);");
    let rules: String = (2..=2 + limits::OPAQUE_TESTS).rev().map(rule).collect();
    cut_rules_agree(12, 12, &Matcher::parse(&rules).rules);
}
