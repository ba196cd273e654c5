//! Derivatives: their verdicts, the nodes that they blame and what they expect instead.

mod completer;

use std::cell::Cell;
use std::slice;

use rte_cli::load::{Loaded, Task, Unit};
use rte_runtime::__private::{Program, Terms, first_fault};
use rte_runtime::{Error, Explanation};
use rte_testing::loaded::{compile, load, outcome, units};
use rte_testing::naive::{
    Alphabet, Arity, Features, Generator, Matcher, Notation, Test, Token, Tree, cases,
};

use crate::for_seeds;
use completer::{Completer, Label, Open, label};

struct Derive<'a>(&'a [Unit], Terms<'a>);

impl Task for Derive<'_> {
    type Output = Result<Option<Explanation>, Error>;

    fn run<P: Program<Unit = Unit, Token = Unit>>(self, program: P) -> Self::Output {
        first_fault(program, self.0, &self.1)
    }
}

fn derive(loaded: &Loaded<'_>, tokens: &[Token]) -> Result<Option<Explanation>, Error> {
    loaded.run(Derive(&units(loaded, tokens), loaded.compiled.terms.view()))
}

fn source(alphabet: &Alphabet, matcher: &Matcher, engine: &str) -> String {
    format!("{alphabet}\n{}", matcher.source_with(&format!("#[engine({engine})]"), "Subject"))
}

/// The three constructions and the interpreter, on the patterns of `matcher` without its guards.
fn all_agree(alphabet: &Alphabet, matcher: &Matcher, streams: &[Vec<Token>]) {
    let mut matcher = matcher.clone();
    matcher.rules.iter_mut().for_each(|rule| rule.guard = None);
    let sources = ["dfa", "nfa"].map(|engine| source(alphabet, &matcher, engine));
    let compilations = sources.each_ref().map(|source| compile(source));
    let [glushkov, thompson] = compilations.each_ref().map(load);
    for tokens in streams {
        let context = format!("\n{}{tokens:?}", sources[0]);
        let expected = matcher.outcome(alphabet, tokens).classify;
        assert_eq!(outcome(&glushkov, &matcher, tokens).classify, expected, "{context}");
        assert_eq!(outcome(&thompson, &matcher, tokens).classify, expected, "{context}");
        let derived = derive(&glushkov, tokens);
        assert_eq!(derive(&thompson, tokens), derived, "{context}");
        let verdict = derived.map(|why| why.is_none()).map_err(|it| (it.kind(), it.position()));
        // Widened tables may let a tree pass, but never refuse a member.
        if glushkov.compiled.terms.is_exact || verdict != Ok(true) {
            assert_eq!(verdict, expected.map(|rule| rule.is_some()), "{context}");
        }
    }
}

#[test]
fn the_three_constructions_agree_on_the_table_of_cases() {
    for alphabet in Notation::ALL.map(Alphabet::full) {
        for case in cases() {
            let write = |(tree, _): &(Tree, _)| alphabet.write(slice::from_ref(tree));
            all_agree(&alphabet, &case.matcher, &Vec::from_iter(case.examples.iter().map(write)));
        }
    }
}

#[test]
fn the_three_constructions_agree_on_random_matchers() {
    for_seeds(120, |seed| {
        let alphabet = Alphabet::full(Notation::ALL[(seed % 4) as usize]);
        let mut generator = Generator::new(seed, alphabet.clone());
        let matcher = generator.matcher();
        let mut streams: Vec<Vec<Token>> = (0..16).map(|_| generator.stream(&matcher)).collect();
        // Nested repetitions take the interpreter exponential time in the number of children.
        streams.retain(|tokens| tokens.iter().all(|token| token.children() <= 8));
        all_agree(&alphabet, &matcher, &streams);
    });
}

/// A fault, as the definition gives it.
struct Blame<'t> {
    /// `None` for a missing child.
    node: Option<&'t Tree>,
    parent: Option<(&'t Tree, usize)>,
    expected: Vec<Label>,
    expects_end: bool,
}

/// The first token of `tree`, in prefix bar notation, with which no member starts.
fn blame<'t>(
    completer: &Completer<'_>,
    path: &[Open<'t>],
    parent: Option<(&'t Tree, usize)>,
    tree: &'t Tree,
) -> Option<Blame<'t>> {
    let with = |path: &[Open<'t>], open: Open<'t>| [path, &[open]].concat();
    let fault = |path: &[Open<'t>], node, parent: Option<(&'t Tree, usize)>| {
        let could_stand = |label: &Label| completer.is_possible(&with(path, (*label, &[])), false);
        let may_end = parent.is_some_and(|(tree, _)| tree.symbol().arity() == Arity::Variadic);
        let expects_end = may_end && completer.is_possible(path, true);
        Blame {
            node,
            parent,
            expected: completer.labels().filter(could_stand).collect(),
            expects_end,
        }
    };
    let after = |children: usize| with(path, (label(tree), &tree.children[..children]));
    if !completer.is_possible(&after(0), false) {
        return Some(fault(path, Some(tree), parent));
    }
    let mut children = tree.children.iter().enumerate();
    children.find_map(|(at, child)| blame(completer, &after(at), Some((tree, at)), child)).or_else(
        || {
            let (count, path) = (tree.children.len(), after(tree.children.len()));
            (!completer.is_possible(&path, true)).then(|| fault(&path, None, Some((tree, count))))
        },
    )
}

/// Whether an item of `expected` allows `label`. `None` if it does not say.
fn allows(item: &str, (symbol, payload): Label) -> Option<bool> {
    let fits = |part: &str| match part.split_once('[') {
        None => Some(part == symbol.name()),
        Some((name, _)) if name != symbol.name() => Some(false),
        Some((_, "…]")) => None,
        Some((_, test)) => Some(Test::parse(test.strip_suffix(']').unwrap()).passes(payload)),
    };
    let mut parts = item.split(" & !");
    Some(fits(parts.next().unwrap())? && parts.all(|denied| fits(denied) == Some(false)))
}

fn check(why: &Explanation, blame: &Blame<'_>, alphabet: &Alphabet, completer: &Completer<'_>) {
    let is_prefix = alphabet.notation.is_prefix();
    let token = |tree: &Tree| if is_prefix { tree.range.start } else { tree.range.end - 1 };
    let position = match (blame.node, blame.parent.map(|(parent, _)| parent)) {
        (None, Some(parent)) if alphabet.is_barred(parent.symbol()) => parent.range.end - 1,
        (node, parent) => token(node.or(parent).unwrap()),
    };
    assert_eq!(why.position(), position);
    assert_eq!(why.found(), blame.node.map(|node| node.symbol().name()));
    assert_eq!(why.parent(), blame.parent.map(|(parent, _)| parent.symbol().name()));
    assert_eq!(why.parent_position(), blame.parent.map(|(parent, _)| token(parent)));
    assert_eq!(why.child_index(), blame.parent.map(|(_, index)| index));
    assert_eq!(why.expects_end(), blame.expects_end);
    for label in completer.labels() {
        match why.expected().map(|item| allows(item, label)).collect::<Option<Vec<bool>>>() {
            Some(allowed) => assert_eq!(allowed.contains(&true), blame.expected.contains(&label)),
            None => assert!(blame.expected.iter().any(|(symbol, _)| *symbol == label.0)),
        }
    }
}

#[test]
fn the_blamed_node_and_the_expected_symbols_follow_the_definition() {
    let (deep, missing) = (Cell::new(0), Cell::new(0));
    for_seeds(120, |seed| {
        let alphabet = Alphabet::full(Notation::ALL[(seed % 4) as usize]);
        let mut generator = Generator::new(seed, alphabet.clone());
        generator.features = Features::LANGUAGES;
        let matcher = generator.matcher();
        let source = source(&alphabet, &matcher, "dfa");
        let compilation = compile(&source);
        let loaded = load(&compilation);
        assert!(loaded.compiled.terms.is_exact, "{source}");
        let Some(completer) = Completer::new(&alphabet, &matcher, &loaded) else { return };
        for _ in 0..12 {
            let tokens = alphabet.write(&[generator.input(&matcher)]);
            let (reading, why) = (alphabet.read(&tokens), derive(&loaded, &tokens).unwrap());
            let Some(why) = why else { continue };
            println!("{source}{}: {why}", reading.trees[0]);
            let blame = blame(&completer, &[], None, &reading.trees[0]).expect("a fault");
            check(&why, &blame, &alphabet, &completer);
            deep.set(deep.get() + usize::from(blame.parent.is_some()));
            missing.set(missing.get() + usize::from(blame.node.is_none()));
        }
    });
    assert!(deep.get() > 50 && missing.get() > 10, "{deep:?} below the root, {missing:?} at ends");
}
