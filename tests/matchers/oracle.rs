//! The naive interpreter is right, and its generators reach what they are meant to.

use std::collections::BTreeSet;

use rte_runtime::ErrorKind;
use rte_testing::naive::{
    Alphabet, Features, Generator, Interpreter, Matcher, Notation, Pattern, Symbol, Tree, cases,
    verdict,
};

#[test]
fn it_agrees_with_the_table_of_cases() {
    for alphabet in Notation::ALL.map(Alphabet::full) {
        for case in cases() {
            for (tree, expected) in case.examples {
                let tokens = alphabet.write(std::slice::from_ref(&tree));
                let outcome = case.matcher.outcome(&alphabet, &tokens);
                assert_eq!(
                    verdict(&outcome, &alphabet, &tokens),
                    expected,
                    "{} on {tree}",
                    case.text
                );
            }
        }
    }
}

/// Trees as text, in which a hole is one more leaf.
type Language = BTreeSet<String>;

const SIZE: usize = 5;

fn small(trees: impl IntoIterator<Item = String>) -> Language {
    let size = |tree: &String| 1 + tree.matches(['(', ',']).count();
    trees.into_iter().filter(|tree| size(tree) <= SIZE).collect()
}

fn append(heads: &Language, glue: &str, tails: &Language) -> Language {
    small(heads.iter().flat_map(|head| tails.iter().map(move |tail| format!("{head}{glue}{tail}"))))
}

fn substitute(trees: &Language, hole: &str, fillers: &Language) -> Language {
    let fill = |tree: &String| {
        let pieces = tree.split(hole).map(|piece| small([piece.to_owned()]));
        pieces.reduce(|done, piece| append(&append(&done, "", fillers), "", &piece))
    };
    trees.iter().filter_map(fill).flatten().collect()
}

/// The small members of a pattern, by the papers' definitions on sets.
fn language(pattern: &Pattern) -> Option<Language> {
    Some(match pattern {
        Pattern::Hole(hole) => small([hole.clone()]),
        // A `_` holds no written `B`, so it cannot be a set of trees in this reading.
        Pattern::Any => return None,
        Pattern::Node(symbol, _, children) => {
            let mut trees = small([symbol.name().to_owned()]);
            for (index, child) in children.iter().enumerate() {
                trees = append(&trees, if index == 0 { "(" } else { ", " }, &language(child)?);
            }
            append(&trees, if children.is_empty() { "" } else { ")" }, &small([String::new()]))
        }
        Pattern::Union(members) => members
            .iter()
            .map(language)
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect(),
        Pattern::Substitute(body, hole, with) => {
            substitute(&language(body)?, hole, &language(with)?)
        }
        Pattern::Iterate(body, hole) => {
            let (body, mut trees) = (language(body)?, small([hole.clone()]));
            loop {
                let more = substitute(&body, hole, &trees);
                if more.is_subset(&trees) {
                    break trees;
                }
                trees.extend(more);
            }
        }
        _ => return None,
    })
}

#[test]
fn holes_in_scopes_mean_what_substitution_on_sets_does() {
    let symbols = vec![Symbol::A, Symbol::B, Symbol::F, Symbol::P];
    let alphabet = Alphabet { notation: Notation::Postfix, symbols };
    let (trees, mut compared) = (alphabet.trees(SIZE, &[]), 0);
    for seed in 0..3000 {
        let mut generator = Generator::new(seed, alphabet.clone());
        generator.features = Features { boolean: false, ..Features::LANGUAGES };
        for rule in &generator.matcher().rules {
            let Some(expected) = language(&rule.pattern) else { continue };
            let mut interpreter = Interpreter::new(&[]);
            let members = trees.iter().filter(|tree| interpreter.matches(&rule.pattern, tree));
            assert_eq!(small(members.map(Tree::to_string)), expected, "{}", rule.pattern);
            compared += usize::from(rule.pattern.to_string().contains('*'));
        }
    }
    assert!(compared > 30, "only {compared} iterations were compared");
}

#[test]
fn what_is_written_is_read_back() {
    for seed in 0..200 {
        let alphabet = Alphabet::full(Notation::ALL[seed % 4]);
        let mut generator = Generator::new(seed as u64, alphabet.clone());
        let matcher = generator.matcher();
        for rule in &matcher.rules {
            assert_eq!(Pattern::parse(&rule.pattern.to_string()), rule.pattern);
        }
        let trees = [generator.input(&matcher), generator.tree(3)];
        let reading = alphabet.read(&alphabet.write(&trees));
        assert_eq!((&reading.trees[..], reading.fault), (&trees[..], None));
    }
}

#[test]
fn generated_streams_hit_miss_capture_and_fail() {
    let (mut hits, mut misses, mut captures, mut faults) = (0, 0, 0, Vec::<ErrorKind>::new());
    for seed in 0..1000 {
        let alphabet = Alphabet::full(Notation::ALL[seed % 4]);
        let mut generator = Generator::new(seed as u64, alphabet.clone());
        let matcher: Matcher = generator.matcher();
        let outcome = matcher.outcome(&alphabet, &generator.stream(&matcher));
        captures += usize::from(outcome.matches.iter().any(|found| !found.captures.is_empty()));
        match outcome.classify {
            Ok(Some(_)) => hits += 1,
            Ok(None) => misses += 1,
            Err((kind, _)) => faults.extend((!faults.contains(&kind)).then_some(kind)),
        }
    }
    assert!(hits > 300 && misses > 100 && captures > 300, "{hits}, {misses}, {captures}");
    assert_eq!(faults.len(), 5, "{faults:?}");
}
