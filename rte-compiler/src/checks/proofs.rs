//! What is proved while compiling: assertions, `#[exhaustive]`, and rules that can never fire.
//!
//! A claim holds if [the search](super::inclusion) finds no tree that refutes it. Opaque payload
//! tests are taken to be independent, which can only add counterexamples.

use super::inclusion::{Question, Undecided, Witness};
use crate::automata::codes::{Code, Codes};
use crate::automata::deterministic::Subsets;
use crate::automata::positions::productive;
use crate::diagnostic::{Diagnostic, Fallible, Lint, Report, Site};
use crate::front::resolve::{Assertion, ExprId, Item, Matcher, Resolved, Rule};
use crate::front::syntax::ast::Claim;
use crate::limits::PROVING_WORK;
use crate::util::components::{components, is_on_cycle};
use crate::util::text::listed;

/// Hiding rules that a warning points at.
const HIDERS_SHOWN: usize = 5;

/// The whole deterministic automaton of some patterns, for a claim about every tree's patterns.
pub struct Prover {
    pub codes: Codes,
    pub subsets: Subsets,
}

impl Prover {
    /// `what` is the claim at `site`, for the error if it cannot be decided.
    pub fn new(resolved: &Resolved, roots: &[ExprId], site: Site, what: &str) -> Fallible<Self> {
        let codes = Codes::new(resolved, roots)?;
        let subsets =
            Subsets::new(&resolved.graph, &codes, roots).map_err(|_| undecided(site, what))?;
        Ok(Self { codes, subsets })
    }
}

fn undecided(site: Site, what: &str) -> Diagnostic {
    let message = format!("{what} cannot be decided: its automaton is too large to build");
    Diagnostic::error(site, message).help("prove it for smaller patterns, or remove it")
}

/// The error for a claim that `witness` refutes.
fn refuted(site: Site, message: String, witness: &Witness, codes: &Codes) -> Diagnostic {
    // A payload that passes no test cannot be shown, and may not exist.
    let is_untested = |code: &&Code| {
        code.passed.is_empty()
            && !code.text.contains('[')
            && codes.partitions[code.symbol.index()].codes.len() > 1
    };
    let untested = witness.codes.iter().map(|code| &codes.codes[*code]).find(is_untested);
    let help = untested.map(|Code { text: symbol, .. }| {
        format!("`{symbol}` here passes none of its payload tests; only rustc can tell if there is such a token, so cover it with a `{symbol}` that has no test")
    });
    Diagnostic { help, ..Diagnostic::error(site, message) }
}

pub fn assertion(resolved: &Resolved, assertion: &Assertion) -> Fallible<()> {
    let (graph, operands) = (&resolved.graph, &assertion.operands[..]);
    if !resolved.alphabet.is_valid || !graph.is_valid(operands) {
        return Ok(());
    }
    let codes = &Codes::new(resolved, operands)?;
    let (first, second) = operands.split_at(1);
    let only = |among, except| Question { graph, codes, among: Some(among), also: None, except };
    let only_first = (only(first, second), "the first pattern but not the second");
    let only_second = (only(second, first), "the second pattern but not the first");
    let refutations = match assertion.claim {
        Claim::Empty => vec![(only(first, &[]), "the pattern")],
        Claim::Subset => vec![only_first],
        Claim::Equal => vec![only_first, only_second],
        Claim::Disjoint => {
            vec![(Question { also: second.first().copied(), ..only(first, &[]) }, "both patterns")]
        }
    };
    let mut found = Vec::new();
    let mut is_decided = true;
    for (question, what) in refutations {
        match question.smallest(PROVING_WORK) {
            Ok(witness) => found.extend(witness.map(|witness| (witness, what))),
            Err(Undecided) => is_decided = false,
        }
    }
    match found.into_iter().min_by_key(|(witness, _)| witness.size) {
        Some((witness, what)) => {
            let message = format!("assertion failed: `{}` fits {what}", witness.text(codes));
            Err(refuted(assertion.site, message, &witness, codes).into())
        }
        None if is_decided => Ok(()),
        None => Err(undecided(assertion.site, "this assertion").into()),
    }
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
    let codes = &Codes::new(resolved, &[&[domain], roots].concat())?;
    let graph = &resolved.graph;
    let uncovered = Question { graph, codes, among: Some(&[domain]), also: None, except: roots }
        .smallest(PROVING_WORK)
        .map_err(|Undecided| undecided(site, &format!("whether `{}` is exhaustive", item.name)))?;
    let Some(witness) = uncovered else { return Ok(()) };
    let message = format!("`{}` is not exhaustive: `{}` {failure}", item.name, witness.text(codes));
    let error = refuted(site, message, &witness, codes);
    Err(if has_guards {
        error.help("a rule with an `if` guard or a repeated `?x` proves nothing")
    } else {
        error
    }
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
