//! Proofs and warnings, against an enumeration of the small trees.

use std::sync::LazyLock;

use rte_compiler::diagnostic::{Diagnostic, Lint};
use rte_testing::loaded::compile;
use rte_testing::naive::{
    Alphabet, Features, Generator, Guard, Interpreter, Matcher, Notation, Pattern, Symbol, Tree,
};

use crate::for_seeds;

fn alphabet(notation: Notation) -> Alphabet {
    use Symbol::*;
    Alphabet { notation, symbols: vec![A, B, K, F, C, L] }
}

/// The payloads are those that patterns mention, and one on either side.
static TREES: LazyLock<Vec<Tree>> =
    LazyLock::new(|| alphabet(Notation::Postfix).trees(4, &[-2, -1, 0, 1, 2, 3]));

/// Patterns that share their `let`s.
struct Problem {
    header: String,
    matcher: Matcher,
}

impl Problem {
    fn new(seed: u64) -> Self {
        let mut generator = Generator::new(seed, alphabet(Notation::ALL[seed as usize % 4]));
        generator.features = Features::LANGUAGES;
        let mut matchers = std::iter::repeat_with(|| generator.matcher());
        let matcher = matchers.find(|matcher| matcher.rules.len() > 1).unwrap();
        Self { header: format!("{}\n{}", generator.alphabet, matcher.lets_source()), matcher }
    }

    fn pattern(&self, rule: usize) -> &Pattern {
        &self.matcher.rules[rule].pattern
    }

    fn diagnostics(&self, item: &str, lint: Option<Lint>) -> Vec<Diagnostic> {
        let mut all = compile(&format!("{}{item}", self.header)).report.diagnostics;
        all.retain(|diagnostic| diagnostic.lint == lint);
        all
    }

    /// `item` must fail exactly if some tree `refutes` it, given the rules that it fits, and then
    /// show a smallest one. Says whether it holds.
    fn decide(&self, item: &str, refutes: impl Fn(&[bool]) -> bool) -> bool {
        let errors = self.diagnostics(item, None);
        assert!(errors.len() <= 1, "{errors:?}");
        let witness = errors.first().map(|error| {
            let (_, why) = error.message.split_once(": `").expect(&error.message);
            Tree::parse(why.split('`').next().unwrap())
        });
        let size = witness.as_ref().map_or(usize::MAX, Tree::size);
        let mut interpreter = Interpreter::new(&self.matcher.lets);
        for tree in TREES.iter().take_while(|tree| tree.size() < size).chain(&witness) {
            let fits: Vec<bool> = self
                .matcher
                .rules
                .iter()
                .map(|rule| interpreter.matches(&rule.pattern, tree))
                .collect();
            assert_eq!(
                refutes(&fits),
                tree.size() == size,
                "{tree}: {}{item}\n{errors:?}",
                self.header
            );
        }
        witness.is_none()
    }
}

#[test]
fn assertions_are_decided_with_smallest_witnesses() {
    for_seeds(40, |seed| {
        let problem = Problem::new(seed);
        let (e, f) = (problem.pattern(0), problem.pattern(1));
        problem.decide(&format!("assert subset({e}, {f});"), |fits| fits[0] && !fits[1]);
        problem.decide(&format!("assert equal({e}, {f});"), |fits| fits[0] != fits[1]);
        problem.decide(&format!("assert disjoint({e}, {f});"), |fits| fits[0] && fits[1]);
        problem.decide(&format!("assert empty({e});"), |fits| fits[0]);
    });
}

#[test]
fn the_laws_of_boolean_algebra_are_proved() {
    for_seeds(40, |seed| {
        let problem = Problem::new(seed);
        let laws = format!(
            "let e = {}; let f = {};
            assert equal(!(e | f), !e & !f);
            assert equal(C(e, f), C(f, e));
            assert equal(L(e*, e), L(e+));
            assert subset(F(e & f), contains(e));
            assert disjoint(e & !f, f);
            assert empty(L(e, f) & !L(.., f));",
            problem.pattern(0),
            problem.pattern(1),
        );
        assert_eq!(problem.diagnostics(&laws, None), [], "{}{laws}", problem.header);
    });
}

#[test]
fn claims_need_no_deterministic_automaton() {
    let header = format!("{}\nlet far = L(.., A, _{{40}});", alphabet(Notation::Postfix));
    let errors = |claim: &str| {
        let all = compile(&format!("{header}{claim}")).report.diagnostics.into_iter();
        all.filter(|found| found.lint.is_none()).map(|error| error.message).collect::<String>()
    };
    assert_eq!(errors("assert subset(far, L(_+));"), "");
    assert_eq!(errors("assert equal(far, L(.., A, _{20}, _{20}));"), "");
    assert_eq!(errors("assert disjoint(far, L(.., B, _{40}));"), "");
    assert_eq!(errors("#[engine(nfa)] #[exhaustive] matcher M { Far = far; Other = _; }"), "");
    let refuted = errors("assert subset(far, L(_{42,}));");
    assert_eq!(Tree::parse(refuted.split('`').nth(1).unwrap()).size(), 42, "{refuted}");
}

#[test]
fn exhaustiveness_is_decided_without_the_guarded_rules() {
    for_seeds(40, |seed| {
        let problem = Problem::new(seed);
        let mut matcher = Matcher { lets: Vec::new(), ..problem.matcher.clone() };
        problem.decide(&matcher.source_with("#[exhaustive]", "All"), |fits| !fits.contains(&true));
        matcher.rules[0].guard = Some(Guard::Lottery(0));
        let within = matcher.source_with(&format!("#[exhaustive({})]", problem.pattern(0)), "All");
        problem.decide(&within, |fits| fits[0] && !fits[1..].contains(&true));
    });
}

#[test]
fn a_rule_is_unreachable_exactly_if_no_tree_reaches_it() {
    for_seeds(60, |seed| {
        let problem = Problem::new(seed);
        let rules = 0..problem.matcher.rules.len();
        let is_guarded = |rule: usize| (seed >> (8 + 2 * rule)).is_multiple_of(4);
        let guard = |rule| if is_guarded(rule) { "if coin()" } else { "" };
        let written =
            rules.clone().map(|at| format!("R{at} = {} {};", problem.pattern(at), guard(at)));
        let item = format!("matcher Rules {{ {} }}", written.collect::<String>());
        let warnings = problem.diagnostics(&item, Some(Lint::UnreachablePatterns));
        for rule in rules {
            let hiders: Vec<usize> = (0..rule).filter(|earlier| !is_guarded(*earlier)).collect();
            let union: String =
                hiders.iter().map(|at| format!(" | {}", problem.pattern(*at))).collect();
            let claim = format!("assert subset({}, !_{union});", problem.pattern(rule));
            let is_hidden =
                problem.decide(&claim, |fits| fits[rule] && !hiders.iter().any(|at| fits[*at]));
            let start = format!("`R{rule}` is unreachable");
            let is_warned = warnings.iter().any(|warning| warning.message.starts_with(&start));
            assert_eq!(is_warned, is_hidden, "R{rule} of {}{item}", problem.header);
        }
    });
}

#[test]
fn a_variable_in_another_field_does_not_hide_a_rule() {
    let warnings = |first: &str, second: &str| {
        let rules = format!("A = Add(P{first}, P{first}); B = Add(P{second}, P{second});");
        let source = format!("alphabet Op {{ P/0, Add/2 }} matcher M {{ {rules} }}");
        rte_testing::loaded::compile(&source).report.diagnostics.len()
    };
    assert_eq!(warnings("{ ?a, .. }", "{ ?b, .. }"), 0);
    assert_eq!(warnings("{ a: ?x, .. }", "{ b: ?x, .. }"), 0);
    assert_eq!(warnings("[?a, _]", "[_, ?a]"), 0);
    assert_eq!(warnings("{ ?a, .. }", "{ ?a, .. }"), 1);
    assert_eq!(warnings("[?a, _]", "[?b, _]"), 1);
}
