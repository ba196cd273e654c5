//! The Thompson automaton on sets of many words, its size, and its limit.

use rte_compiler::automata::thompson::Nfa;
use rte_compiler::items::matcher::Engine;
use rte_compiler::limits;
use rte_testing::loaded::{compile, load, outcome};
use rte_testing::naive::{Alphabet, Generator, Matcher, Notation};

use crate::for_seeds;

fn nfa(source: &str) -> Nfa {
    let compilation = compile(source);
    let Engine::Nfa(nfa) = &load(&compilation).compiled.engine else { panic!("{source}") };
    nfa.clone()
}

#[test]
fn matchers_of_many_words_and_rules_agree_with_the_interpreter() {
    for_seeds(8, |seed| {
        let alphabet = Alphabet::full(Notation::ALL[(seed % 4) as usize]);
        let mut generator = Generator::new(seed, alphabet.clone());
        let mut matcher = Matcher { overlapping: true, ..Matcher::default() };
        while matcher.rules.len() < 70 {
            generator.prefix = format!("t{}_", matcher.rules.len());
            let part = generator.matcher();
            matcher.lets.extend(part.lets);
            matcher.rules.extend(part.rules);
        }
        let source = format!("{alphabet}\n{}", matcher.source_with("#[engine(nfa)]", "Subject"));
        let compilation = compile(&source);
        let loaded = load(&compilation);
        assert!(matches!(&loaded.compiled.engine, Engine::Nfa(nfa) if nfa.partial_words > 1));
        for _ in 0..12 {
            let tokens = generator.stream(&matcher);
            let expected = matcher.outcome(&alphabet, &tokens);
            assert_eq!(outcome(&loaded, &matcher, &tokens), expected, "\n{source}{tokens:?}");
        }
    });
}

#[test]
fn the_tables_grow_linearly_with_the_pattern() {
    let steps = [
        "F(next) | G(next)",
        "C(next, next | A)",
        "F(next) & !G(next)",
        "(F('x) | G('x))*'x*'x .'x next",
        "L((next | A)*, next?, ..)",
        "P(K[number], next) | P(K, next)",
        "contains(F(next))",
    ];
    for step in steps {
        let bytes = |count: usize| {
            let level = |at: usize| {
                let body = step.replace("next", &format!("d{}", at + 1));
                format!("let d{at} = {};", body.replace("number", &at.to_string()))
            };
            let lets: String = (0..count).map(level).collect();
            let alphabet = Alphabet::full(Notation::PostfixBar);
            nfa(&format!("{alphabet} {lets} let d{count} = B; #[engine(nfa)] matcher M = d0;"))
                .bytes()
        };
        let (small, large) = (bytes(300), bytes(600));
        assert!(large < small * 21 / 10, "{step}: {small} and {large} bytes");
    }
}

#[test]
fn the_limit_on_bits_is_exact() {
    let source = |children: usize| {
        let (full, rest) = ("L(A{8191}) | ".repeat(children / 8192), children % 8192);
        format!(
            "{} #[engine(nfa)] matcher M = {full} L(A{{{rest}}});",
            Alphabet::full(Notation::Prefix)
        )
    };
    assert_eq!(nfa(&source(limits::THOMPSON_BITS - 1)).partial_words * 64, limits::THOMPSON_BITS);
    let errors = compile(&source(limits::THOMPSON_BITS)).report.diagnostics;
    assert_eq!(errors[0].message, "`M` needs more than 65536 bits in the NFA engine");
}
