//! `match`, `sample` and `compare` on seeded patterns, against the naive interpreter.

use rte_testing::naive::{Alphabet, Features, Generator, Interpreter, Matcher, Notation, Tree};
use serde_json::Value;

use crate::Folder;

const SEEDS: u64 = 40;

fn generator(seed: u64) -> Generator {
    let notations =
        [Notation::Postfix, Notation::Prefix, Notation::PostfixBar, Notation::PrefixBar];
    let mut generator = Generator::new(seed, Alphabet::full(notations[seed as usize % 4]));
    generator.features = Features::LANGUAGES;
    generator
}

fn source(generator: &Generator, matcher: &Matcher) -> String {
    format!("{}\n{}", generator.alphabet, matcher.source("M"))
}

fn first_rule(matcher: &Matcher, tree: &Tree) -> Option<usize> {
    let mut interpreter = Interpreter::new(&matcher.lets);
    matcher.rules.iter().position(|rule| interpreter.matches(&rule.pattern, tree))
}

#[test]
fn verdicts_are_the_interpreters() {
    for seed in 0..SEEDS {
        let mut generator = generator(seed);
        let matcher = generator.matcher();
        let trees: Vec<Tree> = (0..20).map(|_| generator.input(&matcher)).collect();
        let text: String = trees.iter().map(|tree| format!("{tree}\n")).collect();
        let engine = if seed / 4 % 2 == 0 { "" } else { "--engine nfa" };
        let run = Folder::with(&source(&generator, &matcher))
            .pipe(&text, &format!("match p.rte --json {engine}"));
        let rule = |line: &str| {
            serde_json::from_str::<Value>(line).unwrap()["rules"][0].as_str().map(str::to_owned)
        };
        let expected =
            trees.iter().map(|tree| first_rule(&matcher, tree).map(|rule| format!("R{rule}")));
        assert_eq!(
            run.out.lines().map(rule).collect::<Vec<_>>(),
            expected.collect::<Vec<_>>(),
            "seed {seed}: {}",
            run.err
        );
    }
}

#[test]
fn samples_are_members_and_near_misses_are_not() {
    let mut judged = 0;
    for seed in 0..SEEDS {
        let mut generator = generator(seed);
        let matcher = generator.matcher();
        let folder = Folder::with(&source(&generator, &matcher));
        for (flag, is_member) in [("", true), ("--near-misses", false)] {
            let sample = |notation: &str| {
                folder.run(&format!("sample p.rte --seed {seed} --notation {notation} {flag}"))
            };
            let terms = sample("term");
            assert!(terms.status < 2, "seed {seed}: {}", terms.err);
            for line in terms.out.lines() {
                assert_eq!(
                    first_rule(&matcher, &Tree::parse(line)).is_some(),
                    is_member,
                    "seed {seed}: {line}"
                );
                judged += 1;
            }
            let notation = generator.alphabet.notation.name();
            let run = folder
                .pipe(&sample(notation).out, &format!("match p.rte -c --notation {notation}"));
            let count = if is_member { terms.out.lines().count() } else { 0 };
            assert_eq!(run.out, format!("{count}\n"), "seed {seed}: {}", run.err);
        }
    }
    assert!(judged > 10 * SEEDS);
}

#[test]
fn witnesses_are_right_and_none_is_missed() {
    for seed in 0..SEEDS {
        let mut generators = [generator(seed), generator(seed + 1001)];
        let matchers = generators.each_mut().map(Generator::matcher);
        let folder = Folder::with(&source(&generators[0], &matchers[0]));
        folder.write("q.rte", source(&generators[1], &matchers[1]));
        let out = folder.run("compare p.rte q.rte").gives(0);
        let fits =
            |tree: &Tree| matchers.each_ref().map(|matcher| first_rule(matcher, tree).is_some());
        let trees: Vec<Tree> =
            (0..40).map(|at| generators[at % 2].input(&matchers[at % 2])).collect();
        for (case, wanted) in [
            ("only in A: ", [true, false]),
            ("only in B: ", [false, true]),
            ("in both: ", [true, true]),
        ] {
            let witness = out.lines().find_map(|line| line.strip_prefix(case)).map(Tree::parse);
            assert!(witness.iter().all(|tree| fits(tree) == wanted), "seed {seed}: {out}");
            for tree in trees.iter().filter(|tree| fits(tree) == wanted) {
                assert!(
                    witness.as_ref().is_some_and(|least| least.size() <= tree.size()),
                    "seed {seed}: {tree}\n{out}"
                );
            }
        }
    }
}
