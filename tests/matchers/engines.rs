//! Every engine and layout, in every notation, on tables that are loaded rather than expanded.

use rte_compiler::automata::deterministic::{Subsets, minimise};
use rte_compiler::automata::tables::Dfa;
use rte_compiler::automata::tables::{Pool, Table};
use rte_compiler::driver::Compilation;
use rte_compiler::items::matcher::{CompiledMatcher, Engine, labels, later, outputs};
use rte_testing::loaded::{Naive, compile, load, outcome};
use rte_testing::naive::{Alphabet, Generator, Matcher, Notation, Token, cases, verdict};

use crate::for_seeds;

#[derive(Clone, Copy, Debug)]
pub enum Build {
    Nfa,
    Fast,
    Small,
    UnminimisedFast,
    UnminimisedSmall,
}

impl Build {
    const ALL: [Build; 5] =
        [Build::Nfa, Build::Fast, Build::Small, Build::UnminimisedFast, Build::UnminimisedSmall];

    pub fn compile(self, alphabet: &Alphabet, matcher: &Matcher) -> Compilation {
        let attributes = match self {
            Build::Nfa => "#[engine(nfa)]",
            Build::Fast | Build::UnminimisedFast => "#[engine(dfa)] #[tables(fast)]",
            Build::Small | Build::UnminimisedSmall => "#[engine(dfa)] #[tables(small)]",
        };
        let source = format!("{alphabet}\n{}", matcher.source_with(attributes, "Subject"));
        let mut compilation = compile(&source);
        assert_eq!(compilation.report.diagnostics, [], "{source}");
        if matches!(self, Build::UnminimisedFast | Build::UnminimisedSmall) {
            skip_minimising(&mut compilation);
        }
        compilation
    }
}

fn skip_minimising(Compilation { resolved, matchers, .. }: &mut Compilation) {
    let matcher = &resolved.matchers[0];
    let Some(CompiledMatcher::Slices(compiled)) = &mut matchers[0] else { panic!() };
    let (roots, rules) =
        ([&compiled.roots[..], &compiled.subpatterns].concat(), compiled.roots.len());
    let subsets = Subsets::new(&compiled.graph, &compiled.codes, &roots).unwrap();
    let fitting = subsets.fitting();
    // With no work to spend, it only puts the accepting states last.
    let whole = minimise(&subsets.automaton, &labels(&fitting, rules), 0);
    assert_eq!(whole.automaton.states, subsets.automaton.states);
    let outputs = outputs(&fitting, &whole.representatives, rules, compiled.subpatterns.len());
    let dfa = Dfa::new(&whole.automaton, &compiled.codes, outputs, &matcher.item);
    compiled.engine = Engine::Dfa(dfa.unwrap());
    let mut lists = Pool::default();
    let offsets = whole
        .representatives
        .iter()
        .map(|state| lists.list(later(&fitting[state.index()], &compiled.candidates)));
    compiled.candidates.later = Table::new(&offsets.collect::<Vec<_>>());
    compiled.candidates.lists = Table::new(&lists.entries);
}

fn compare(alphabet: &Alphabet, matcher: &Matcher, streams: &[Vec<Token>]) {
    let expected: Vec<_> = streams.iter().map(|tokens| matcher.outcome(alphabet, tokens)).collect();
    for build in Build::ALL {
        let compilation = build.compile(alphabet, matcher);
        for (tokens, expected) in streams.iter().zip(&expected) {
            let (found, source) =
                (outcome(&load(&compilation), matcher, tokens), matcher.source("M"));
            assert_eq!(&found, expected, "\n{build:?} {alphabet}\n{source}{tokens:?}");
        }
    }
}

#[test]
fn the_table_of_cases_holds() {
    for alphabet in Notation::ALL.map(Alphabet::full) {
        for (case, build) in cases().iter().flat_map(|case| Build::ALL.map(|build| (case, build))) {
            let compilation = build.compile(&alphabet, &case.matcher);
            for (tree, expected) in &case.examples {
                let tokens = alphabet.write(std::slice::from_ref(tree));
                let found = outcome(&load(&compilation), &case.matcher, &tokens);
                let (text, notation) = (case.text, alphabet.notation);
                let message = format!("{build:?}, {notation:?}: {text} on {tree}");
                assert_eq!(verdict(&found, &alphabet, &tokens), *expected, "{message}");
                assert_eq!(found, case.matcher.outcome(&alphabet, &tokens), "{message}");
            }
        }
    }
}

fn random_matchers_agree(alphabet: &Alphabet) {
    for_seeds(100, |seed| {
        let mut generator = Generator::new(seed, alphabet.clone());
        let matcher = generator.matcher();
        let streams: Vec<Vec<Token>> = (0..16).map(|_| generator.stream(&matcher)).collect();
        compare(alphabet, &matcher, &streams);
    });
}

#[test]
fn random_matchers_agree_on_binary_trees() {
    random_matchers_agree(&Alphabet::binary(Notation::Postfix));
}

#[test]
fn random_matchers_agree_in_postfix() {
    random_matchers_agree(&Alphabet::full(Notation::Postfix));
}

#[test]
fn random_matchers_agree_in_prefix() {
    random_matchers_agree(&Alphabet::full(Notation::Prefix));
}

#[test]
fn random_matchers_agree_in_postfix_with_bars() {
    random_matchers_agree(&Alphabet::full(Notation::PostfixBar));
}

#[test]
fn random_matchers_agree_in_prefix_with_bars() {
    random_matchers_agree(&Alphabet::full(Notation::PrefixBar));
}

#[test]
fn every_short_stream_has_the_same_first_error() {
    let letters =
        [Token::A, Token::F, Token::P, Token::T, Token::V(2), Token::L(1), Token::Bar, Token::Junk];
    let mut streams = vec![Vec::new()];
    for at in 0.. {
        let stream: Vec<Token> = streams[at].clone();
        if stream.len() == 4 {
            break;
        }
        streams.extend(letters.map(|letter| [&stream[..], &[letter]].concat()));
    }
    for alphabet in Notation::ALL.map(Alphabet::full) {
        compare(&alphabet, &Matcher::parse("L(..) | T(A, _, _) | x @ A"), &streams);
    }
}

#[test]
fn large_index_maps_take_half_a_byte_an_entry() {
    let list = |count, text: fn(usize) -> String| (0..count).map(text).collect::<String>();
    let compilation = compile(&format!(
        "alphabet T {{ {} {} }} #[tables(small)] matcher M {{ {} {} }}",
        list(301, |n| format!("L{n}/0,")),
        list(20, |n| format!("U{n}/1,")),
        list(301, |n| format!("Leaf{n} = L{n};")),
        list(20 * 15, |n| format!("Over{n} = U{}(L{n});", n / 15)),
    ));
    let loaded = load(&compilation);
    let Engine::Dfa(Dfa { small: Some(small), .. }) = &loaded.compiled.engine else { panic!() };
    assert_eq!(small.maps.width, 0);
    // No rule has a guard or a test, so nothing is asked.
    let answers = Naive { resolved: loaded.resolved, matcher: &Matcher::parse("A"), tokens: &[] };
    for (leaf, parent) in (0..301).flat_map(|leaf| (0..20).map(move |parent| (leaf, parent))) {
        let units = [leaf, 301 + parent].map(|code| rte_cli::load::Unit { code, children: 0 });
        let expected = (leaf / 15 == parent).then_some(301 + leaf);
        assert_eq!(loaded.results(&units, &answers).classify, Ok(expected));
    }
}
