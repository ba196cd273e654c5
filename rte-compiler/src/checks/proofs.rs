//! What is proved while compiling: assertions, `#[exhaustive]`, and rules that can never fire.
//!
//! Every state of a deterministic automaton is reached by some tree, so each question is whether a
//! state fits one set of patterns and not another. Opaque payload tests are taken to be independent,
//! which can only add counterexamples.

use crate::automata::codes::{Code, Codes};
use crate::automata::deterministic::{Subsets, Witnesses};
use crate::automata::positions::productive;
use crate::diagnostic::{Diagnostic, Fallible, Lint, Report, Site};
use crate::front::resolve::{Assertion, ExprId, Item, Matcher, Resolved, Rule};
use crate::front::syntax::ast::Claim;
use crate::util::components::{components, is_on_cycle};
use crate::util::text::listed;

/// Hiding rules that a warning points at.
const HIDERS_SHOWN: usize = 5;

/// Answers questions about which trees fit some patterns.
pub struct Prover {
    pub codes: Codes,
    pub subsets: Subsets,
}

impl Prover {
    /// `what` is the claim at `site`, for the error if it cannot be decided.
    pub fn new(resolved: &Resolved, roots: &[ExprId], site: Site, what: &str) -> Fallible<Self> {
        let codes = Codes::new(resolved, roots)?;
        let subsets = Subsets::new(&resolved.graph, &codes, roots).map_err(|_| {
            Diagnostic::error(
                site,
                format!("{what} cannot be decided: its automaton is too large to build"),
            )
            .help("prove it for smaller patterns, or remove it")
        })?;
        Ok(Self { codes, subsets })
    }

    /// A smallest tree that is `wanted`, given the indices of the roots that it fits.
    pub fn smallest(&self, wanted: impl Fn(&[usize]) -> bool) -> Option<Example> {
        let mut fitting = self.subsets.fitting();
        let mut states = (0..fitting.len()).filter(|state| wanted(&fitting[*state])).peekable();
        states.peek()?;
        let witnesses = Witnesses::new(&self.subsets.automaton, &self.codes);
        let state = witnesses.smallest(states)?;
        let is_untested = |code: &&Code| {
            code.passed.is_empty()
                && !code.text.contains('[')
                && self.codes.partitions[code.symbol.index()].codes.len() > 1
        };
        let untested = witnesses
            .codes(state)
            .into_iter()
            .map(|code| &self.codes.codes[code])
            .find(is_untested);
        Some(Example {
            tree: witnesses.text(state, &self.codes),
            fitting: fitting.swap_remove(state),
            untested: untested.map(|code| code.text.clone()),
        })
    }
}

pub struct Example {
    pub tree: String,
    /// The indices of the roots that it fits.
    pub fitting: Vec<usize>,
    /// A symbol in it whose payload passes no test, and cannot be shown.
    untested: Option<String>,
}

impl Example {
    fn refutes(&self, site: Site, message: String) -> Diagnostic {
        let help = self.untested.as_ref().map(|symbol| {
            format!("`{symbol}` here passes none of its payload tests; only rustc can tell if there is such a token, so cover it with a `{symbol}` that has no test")
        });
        Diagnostic { help, ..Diagnostic::error(site, message) }
    }
}

pub fn assertion(resolved: &Resolved, assertion: &Assertion) -> Fallible<()> {
    if !resolved.alphabet.is_valid || !resolved.graph.is_valid(&assertion.operands) {
        return Ok(());
    }
    let prover = Prover::new(resolved, &assertion.operands, assertion.site, "this assertion")?;
    let refutes = |fitting: &[usize]| match assertion.claim {
        Claim::Subset | Claim::Empty => fitting == [0],
        Claim::Equal => fitting.len() == 1,
        Claim::Disjoint => fitting.len() == 2,
    };
    let Some(example) = prover.smallest(refutes) else { return Ok(()) };
    let why = match (assertion.claim, &example.fitting[..]) {
        (Claim::Empty, _) => "the pattern",
        (_, [0]) => "the first pattern but not the second",
        (_, [1]) => "the second pattern but not the first",
        _ => "both patterns",
    };
    Err(example
        .refutes(assertion.site, format!("assertion failed: `{}` fits {why}", example.tree))
        .into())
}

/// Proves the `#[exhaustive]` of `item`, if it has one. A tree must fit one of `roots`, which leave
/// out the rules with guards, if it `has_guards`. `failure` says what is wrong with any other tree.
pub fn exhaustive(
    resolved: &Resolved,
    item: &Item,
    roots: &[ExprId],
    has_guards: bool,
    failure: &str,
) -> Fallible<()> {
    let Some((site, domain)) =
        item.exhaustive.filter(|(_, domain)| resolved.graph.is_valid(&[*domain]))
    else {
        return Ok(());
    };
    let what = format!("whether `{}` is exhaustive", item.name);
    let prover = Prover::new(resolved, &[&[domain], roots].concat(), site, &what)?;
    let Some(example) = prover.smallest(|fitting| fitting == [0]) else { return Ok(()) };
    let error = example
        .refutes(site, format!("`{}` is not exhaustive: `{}` {failure}", item.name, example.tree));
    Err(if has_guards { error.help("a rule with an `if` guard proves nothing") } else { error }
        .into())
}

/// Warns of each `let` whose recursion never ends, if a rule that has other trees uses it. A rule
/// without any has a warning of its own.
pub fn endless_lets(resolved: &Resolved, report: &mut Report) {
    let graph = &resolved.graph;
    let tiles =
        resolved.selectors.iter().flat_map(|selector| &selector.tiles).map(|tile| &tile.rule);
    let rules = resolved.matchers.iter().flat_map(|matcher| &matcher.rules).chain(tiles);
    let mut roots: Vec<ExprId> = rules.map(|rule| rule.root).collect();
    let has_tree = productive(graph, &roots);
    roots.retain(|root| has_tree[root.index()]);
    let used = graph.reachable(&roots);
    if used.iter().all(|id| has_tree[id.index()]) {
        return;
    }
    let mut needs = vec![Vec::new(); graph.exprs.len()];
    for id in used.iter().filter(|id| !has_tree[id.index()]) {
        graph[*id].for_each_part(|part| needs[id.index()].push(part.index()));
    }
    let component = components(&needs);
    for written in
        resolved.lets.iter().filter(|written| is_on_cycle(&needs, &component, written.root.index()))
    {
        let message = format!("`{}` matches nothing: its recursion never ends", written.name);
        let warning =
            Diagnostic::warning(Lint::UnreachablePatterns, graph.site(written.root), message);
        report.warn(&written.allowed, warning.help("give it an alternative that does not recurse"));
    }
}

/// Warns of each rule that never fires. `fitting` has, for each state, the rules that fit first.
pub fn unreachable_rules(matcher: &Matcher, fitting: &[Vec<usize>], report: &mut Report) {
    let rules = &matcher.rules;
    let hides =
        |rule: &usize| rules.get(*rule).is_some_and(|rule| !rule.guarded && !matcher.overlapping);
    let (mut fires, mut states_of) = (vec![false; rules.len()], vec![Vec::new(); rules.len()]);
    for fitting in fitting {
        let winner = fitting.iter().copied().find(hides).unwrap_or(usize::MAX);
        for &rule in fitting.iter().take_while(|rule| **rule < rules.len()) {
            fires[rule] |= rule <= winner;
            states_of[rule].push((winner, fitting));
        }
    }
    for (index, states) in states_of.iter().enumerate().filter(|(index, _)| !fires[*index]) {
        let candidates = states.first().map_or(&[][..], |(_, fitting)| fitting).iter().copied();
        let hides_all =
            |other: &usize| states.iter().all(|(_, fitting)| fitting.binary_search(other).is_ok());
        let alone = candidates.take_while(|other| *other < index).filter(hides).find(hides_all);
        let mut hiders: Vec<usize> = alone
            .map_or_else(|| states.iter().map(|(winner, _)| *winner).collect(), |only| vec![only]);
        hiders.sort_unstable();
        hiders.dedup();
        let hiders: Vec<&Rule> = hiders.into_iter().map(|hider| &rules[hider]).collect();
        report.warn(&rules[index].allowed, unreachable(&rules[index], &hiders));
    }
}

/// The warning for a rule that `hiders` take every tree from. Without any, it has no trees.
pub fn unreachable(rule: &Rule, hiders: &[&Rule]) -> Diagnostic {
    let shown = &hiders[..hiders.len().min(HIDERS_SHOWN)];
    let names = listed(shown.iter().map(|hider| &hider.name), "and");
    let why = match hiders.len() {
        0 => "its pattern matches nothing".to_owned(),
        1 => format!("{names} comes first and matches every tree that it does"),
        2..=HIDERS_SHOWN => {
            format!("{names} come first and together match every tree that it does")
        }
        count => format!(
            "{count} rules come first and together match every tree that it does, among them {names}"
        ),
    };
    let warning = Diagnostic::warning(
        Lint::UnreachablePatterns,
        rule.site,
        format!("`{}` is unreachable: {why}", rule.name),
    );
    shown.iter().fold(warning, |warning, hider| {
        warning.related(hider.site, format!("`{}` hides `{}`", hider.name, rule.name))
    })
}
