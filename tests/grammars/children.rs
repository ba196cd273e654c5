//! The determinism test and the warning on ambiguous captures, against their definitions on the
//! Glushkov automaton.

use std::cell::Cell;
use std::collections::BTreeSet;

use proptest::prelude::*;
use rte_compiler::diagnostic::{Diagnostic, Lint};
use rte_testing::loaded::compile;

use crate::cyk::Expr;
use crate::random::{for_all, regular};

const ALPHABET: &str = "alphabet T { a/0, b/0, c/0, F/1, N/0, #[commutative] G/2, R/{0} }";

/// One tree of each kind that [`CHILDREN`] tell apart, as messages write it.
const TREES: [&str; 5] = ["a", "b", "c", "F(a)", "F(b)"];
/// Child patterns, with a bit for each of [`TREES`] that fits.
const CHILDREN: [(&str, u8); 11] = [
    ("a", 1),
    ("b", 2),
    ("c", 4),
    ("F(a)", 8),
    ("F(_)", 24),
    ("_", 31),
    ("(!a)", 30),
    ("(a & b)", 0),
    ("(x @ a)", 1),
    ("(x @ _)", 31),
    ("(y @ b)", 2),
];

fn diagnostics(items: &str) -> Vec<Diagnostic> {
    let mut all = compile(&format!("{ALPHABET} {items}")).report.diagnostics;
    all.retain(|diagnostic| matches!(diagnostic.lint, None | Some(Lint::AmbiguousCaptures)));
    all
}

/// The verdict on a `let`, which builds no automaton of its own.
fn conflict(children: &str) -> Option<String> {
    diagnostics(&format!("#[deterministic] let r = R({children});"))
        .pop()
        .map(|error| error.message)
}

/// The warning of two readings. That of a name bound twice has the same lint, and tests of its own.
fn warning(children: &str) -> Option<String> {
    let warnings = diagnostics(&format!("matcher M = R({children});")).into_iter();
    warnings.map(|warning| warning.message).rfind(|message| !message.contains("is bound twice"))
}

fn written(expr: &Expr) -> String {
    match expr {
        Expr::Terminal(child) | Expr::Nonterminal(child) => CHILDREN[*child].0.to_owned(),
        Expr::Sequence(parts) => {
            format!("({})", parts.iter().map(written).collect::<Vec<_>>().join(", "))
        }
        // The `()` makes it a choice of the list, not of one child's pattern.
        Expr::Either(left, right) => format!("(({}, ()) | {})", written(left), written(right)),
        Expr::Repeat(body, min, max) => format!(
            "({}){{{min},{}}}",
            written(body),
            max.map_or(String::new(), |max| max.to_string())
        ),
    }
}

/// The Glushkov automaton, with repetitions written out. Their copies share their marks.
#[derive(Default)]
struct Glushkov {
    /// The mark and the child of each state. State 0 is the start.
    states: Vec<(usize, usize)>,
    follow: Vec<BTreeSet<usize>>,
    last: BTreeSet<usize>,
}

impl Glushkov {
    fn new(expr: &Expr) -> Self {
        let mut this =
            Self { states: vec![(0, 0)], follow: vec![BTreeSet::new()], last: BTreeSet::new() };
        this.last = this.add(expr, BTreeSet::from([0]));
        this
    }

    /// Adds `expr` after the states `before`, and returns those in which it can end.
    fn add(&mut self, expr: &Expr, before: BTreeSet<usize>) -> BTreeSet<usize> {
        match expr {
            Expr::Terminal(child) | Expr::Nonterminal(child) => {
                let state = self.states.len();
                self.states.push((std::ptr::from_ref(expr).addr(), *child));
                self.follow.push(BTreeSet::new());
                before.iter().for_each(|earlier| self.follow[*earlier].extend([state]));
                BTreeSet::from([state])
            }
            Expr::Sequence(parts) => {
                parts.iter().fold(before, |before, part| self.add(part, before))
            }
            Expr::Either(left, right) => &self.add(left, before.clone()) | &self.add(right, before),
            Expr::Repeat(body, min, max) => {
                let required = (0..*min).fold(before, |before, _| self.add(body, before));
                let (anchor, fresh) = (required.first().copied().unwrap_or(0), self.states.len());
                let last = (*min..max.unwrap_or(min + 1))
                    .fold(required, |before, _| &self.add(body, before.clone()) | &before);
                let first: Vec<usize> = self.follow[anchor].range(fresh..).copied().collect();
                last.iter()
                    .filter(|_| max.is_none())
                    .for_each(|end| self.follow[*end].extend(&first));
                last
            }
        }
    }

    fn trees(&self, state: usize) -> u8 {
        CHILDREN[self.states[state].1].1
    }

    /// The successors of `states` from which some children lead to the end.
    fn next(&self, states: &BTreeSet<usize>) -> BTreeSet<usize> {
        let is_live = |state: &usize| {
            let mut reached = BTreeSet::from([*state]);
            for _ in 0..self.states.len() {
                reached.retain(|state| self.trees(*state) != 0);
                let more: BTreeSet<usize> = reached
                    .iter()
                    .flat_map(|state| &self.follow[*state])
                    .copied()
                    .filter(|state| self.trees(*state) != 0)
                    .collect();
                if more.is_subset(&reached) {
                    break;
                }
                reached.extend(more);
            }
            !reached.is_disjoint(&self.last)
        };
        let all: BTreeSet<usize> =
            states.iter().flat_map(|state| &self.follow[*state]).copied().collect();
        all.into_iter().filter(is_live).collect()
    }

    /// For each mark that can take `tree` after `states`, the states after it.
    fn step(&self, states: &BTreeSet<usize>, tree: usize) -> BTreeSet<BTreeSet<usize>> {
        let next = self.next(states);
        let alike = |state: &usize| {
            next.iter()
                .copied()
                .filter(|other| self.states[*other] == self.states[*state])
                .collect()
        };
        next.iter().filter(|state| self.trees(**state) >> tree & 1 == 1).map(alike).collect()
    }

    /// Whether two marks never take the same tree after the same marks.
    fn is_deterministic(&self) -> bool {
        let (mut pending, mut seen) = (vec![BTreeSet::from([0])], BTreeSet::new());
        while let Some(states) = pending.pop() {
            for choices in (0..TREES.len()).map(|tree| self.step(&states, tree)) {
                if choices.len() > 1 {
                    return false;
                }
                pending.extend(choices.into_iter().filter(|next| seen.insert(next.clone())));
            }
        }
        true
    }

    /// Whether two marks can take `tree` after some marks have taken the trees `before`.
    fn has_choice(&self, before: &[usize], tree: usize) -> bool {
        let start = BTreeSet::from([BTreeSet::from([0])]);
        let runs = before.iter().fold(start, |runs, tree| {
            runs.iter().flat_map(|states| self.step(states, *tree)).collect()
        });
        runs.iter().any(|states| self.step(states, tree).len() > 1)
    }

    /// The number of different ways to bind the captures on these `trees`.
    fn readings(&self, trees: &[usize]) -> usize {
        let name =
            |state: usize| CHILDREN[self.states[state].1].0.split_once('@').map(|(name, _)| name);
        let runs = trees.iter().fold(BTreeSet::from([(0, Vec::new())]), |runs, tree| {
            let steps = runs.iter().flat_map(|(state, names)| {
                self.follow[*state].iter().map(move |next| (*next, names))
            });
            let fitting = steps.filter(|(next, _)| self.trees(*next) >> tree & 1 == 1);
            fitting.map(|(next, names)| (next, [&names[..], &[name(next)]].concat())).collect()
        });
        runs.into_iter()
            .filter(|(state, _)| self.last.contains(state))
            .map(|(_, names)| names)
            .collect::<BTreeSet<_>>()
            .len()
    }
}

/// The children that a message lists after `words`. Any tree that is not among [`TREES`] is like `c`
/// or `F(b)` to the patterns that take it.
fn listed(message: &str, words: &str) -> Vec<usize> {
    let list = message.split_once(words).and_then(|(_, rest)| rest.split('`').next());
    let trees = list.into_iter().flat_map(|list| list.split(", "));
    trees
        .map(|tree| {
            TREES.iter().position(|known| *known == tree).unwrap_or(if tree.starts_with('F') {
                4
            } else {
                2
            })
        })
        .collect()
}

fn agrees_on_determinism(lists: impl Strategy<Value = Expr>) {
    let counts = [Cell::new(0), Cell::new(0)];
    for_all(256, lists, |expr| {
        let (automaton, text) = (Glushkov::new(&expr), written(&expr));
        let found = conflict(&text);
        assert_eq!(found.is_none(), automaton.is_deterministic(), "{text}");
        if let Some(message) = &found {
            assert!(
                automaton.has_choice(&listed(message, "after `"), listed(message, ", `")[0]),
                "{text}: {message}"
            );
        }
        counts[usize::from(found.is_some())].update(|count| count + 1);
    });
    assert!(counts.iter().all(|count| count.get() >= 30), "both verdicts occur: {counts:?}");
}

#[test]
fn determinism_agrees_with_the_definition() {
    let child = prop_oneof![4 => 0..5_usize, 1 => 5..CHILDREN.len()];
    agrees_on_determinism(
        prop::collection::vec(regular(child.prop_map(Expr::Terminal), 4), 1..4)
            .prop_map(Expr::Sequence),
    );
}

/// Whether a count is certain depends on all the bounds around and inside it.
#[test]
fn nested_bounds_agree_with_the_definition() {
    let bounds = || (1..4_usize, 0..3_usize).prop_map(|(min, more)| (min, Some(min + more / 2)));
    let layers = prop::collection::vec((bounds(), 0..5), 1..4);
    agrees_on_determinism((layers, 0..3_usize).prop_map(|(layers, choice_at)| {
        let (b, c) = (Expr::Terminal(1), Expr::Terminal(2));
        let nested = layers.into_iter().enumerate().fold(
            Expr::Terminal(0),
            |inner, (at, ((min, max), extra))| {
                let body = match extra {
                    _ if at == choice_at => Expr::Either(inner.into(), b.clone().into()),
                    0 => Expr::Sequence(vec![inner, Expr::Repeat(c.clone().into(), 0, Some(1))]),
                    _ => inner,
                };
                Expr::Repeat(body.into(), min, max)
            },
        );
        Expr::Sequence(vec![nested, b])
    }));
}

#[test]
fn a_warning_means_two_readings_and_silence_means_one() {
    let warned = Cell::new(0);
    let lists =
        prop::collection::vec(regular((0..CHILDREN.len()).prop_map(Expr::Terminal), 2), 2..4);
    for_all(256, lists.prop_map(Expr::Sequence), |expr| {
        let (automaton, text) = (Glushkov::new(&expr), written(&expr));
        if let Some(message) = warning(&text) {
            assert!(automaton.readings(&listed(&message, "children `")) > 1, "{text}: {message}");
            warned.update(|count| count + 1);
            return;
        }
        for length in 0..4 {
            for number in 0..TREES.len().pow(length) {
                let trees: Vec<usize> =
                    (0..length).map(|at| number / TREES.len().pow(at) % TREES.len()).collect();
                assert!(automaton.readings(&trees) <= 1, "{text} on {trees:?}");
            }
        }
    });
    assert!(warned.get() >= 10, "{warned:?}");
}

#[test]
fn known_verdicts() {
    let deterministic = [
        "(c?, ((a, b*), (a?, c)))*, (b, a)",
        "a{2}, a",
        "(a{1,2}){2}",
        "(a{2,3} | b){2}, b",
        "N[0..5]*, N[5..]",
        "F(a)?, F(b)",
        "G(a, _)*, c",
        "contains(a)",
        "a*, !a",
    ];
    for children in deterministic {
        assert_eq!(conflict(children), None, "{children}");
    }
    let faulty = [
        ("(a | b)*, a", "at the start, `a`"),
        ("c, (a | b | a)", "after `c`, `a`"),
        ("(a{2,3} | b){3}, b", "after `a, a, a, a, a, a`, `b`"),
        ("F(c), N[0..=5]?, N[5..]", "after `F(c)`, `N[5]`"),
        (".., last @ _", "at the start, `a`"),
    ];
    for (children, place) in faulty {
        let message =
            format!("the children of `R` are not deterministic: {place} fits two positions");
        assert_eq!(conflict(children), Some(message), "{children}");
    }
}

#[test]
fn only_an_ambiguity_that_changes_a_capture_warns() {
    let quiet = [
        "first @ _, ..",
        "rest @ ..",
        ".., last @ _",
        ".., a, ..",
        "x @ _, .., a, ..",
        "x @ _*, x @ _*",
        "F(x @ _)*, F(x @ _)?",
        "contains(x @ a)",
        ".., N[unread], ..",
        "x @ a*, y @ b*",
    ];
    for children in quiet {
        assert_eq!(warning(children), None, "{children}");
    }
    for children in [".., x @ a, ..", "x @ _*, y @ _*", "x @ a?, a?", ".., F(x @ _), .."] {
        assert!(warning(children).is_some(), "{children}");
    }
}

#[test]
fn the_warning_can_be_allowed_at_each_level() {
    let (allow, pattern) = ("#[allow(ambiguous_captures)]", "R(.., x @ a, ..)");
    let places = |on: [&str; 3]| {
        diagnostics(&format!(
            "{} let r = {pattern}; {} matcher M {{ {} A = r; }}",
            on[0], on[1], on[2]
        ))
        .len()
    };
    assert_eq!(
        [["", "", ""], [allow, "", ""], ["", allow, ""], ["", "", allow]].map(places),
        [1, 0, 0, 0]
    );
}
