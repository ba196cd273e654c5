//! What is proved of a rewriter's rules: `#[preserves(E)]`, and that a result does not always fit
//! its own rule again.
//!
//! An automaton has finitely many states, and trees of one state can stand in for one another. So a
//! rule can be tried on every tree by trying it on one tree for each combination of states that its
//! captures can have. Take `let int = Num | Neg(int); #[preserves(int | Not(int))]` and the rule
//! `Neg(?x) => Not(?x)`:
//!
//! 1. `matches` lists the left sides: `Neg(Num)`, `Neg(Not(Num))`, and one where `x` is ill typed.
//! 2. `results` builds the right side of each: `Not(Num)` for the first.
//! 3. `contexts` puts both into ever larger trees, until `E` takes the one and not the other:
//!    `Neg(Neg(Num))` becomes `Neg(Not(Num))`.
//!
//! Guards are taken to pass, and a Rust expression that is no plain copy to give any value, which can
//! only add counterexamples. The work is the number of states to the power of a rule's captures, plus
//! the size of the tables for each pair of states. It has a budget, past which the proof is refused.

mod contexts;
mod matches;
mod results;
mod samples;

use crate::diagnostic::{Diagnostic, Fallible, Lint, Report, Site};
use crate::front::resolve::rewriter::{Built, Head, at_same_node};
use crate::front::resolve::{Expr, ExprId, Matcher, Resolved, Rule};
use crate::limits;
use matches::LeftSide;
use samples::Undecided;

/// Checks every rewriter that has no error so far.
pub fn check(resolved: &Resolved, report: &mut Report) {
    for matcher in resolved.matchers.iter().filter(|matcher| !matcher.item.broken) {
        let Some(rewriter) = &matcher.rewriter else { continue };
        let preserved = rewriter.preserves.filter(|(_, trees)| resolved.graph.is_valid(&[*trees]));
        for (index, (rule, result)) in matcher.rules.iter().zip(&rewriter.results).enumerate() {
            if !rule.guarded && always_fits_again(resolved, rule, result) == Ok(true) {
                report.warn(&rule.allowed, endless(rule));
            }
            if let Some((_, trees)) = preserved {
                report.check(preserves(resolved, matcher, index, result, trees));
            }
        }
        if let Some((site, trees)) = preserved {
            report.check(check_variables(resolved, site, trees));
        }
    }
}

fn endless(rule: &Rule) -> Diagnostic {
    let message = format!("what `{}` builds always fits it again", rule.name);
    let help = "unless an earlier rule steps in, rewriting never ends; \
                narrow the pattern, or add a guard or `#[ordered]`";
    Diagnostic::warning(Lint::UnconditionalRecursion, rule.site, message).help(help)
}

fn always_fits_again(resolved: &Resolved, rule: &Rule, result: &Built) -> Result<bool, Undecided> {
    if !may_fit_again(resolved, rule, result) {
        return Ok(false);
    }
    let left = LeftSide::new(resolved, rule, result);
    let mut samples = left.samples(&[rule.root], limits::REFITTING_WORK)?;
    let mut has_result = false;
    for found in left.matches(&mut samples)? {
        for outcome in results::of(&mut samples, &left, &found, result, Some(rule.root))? {
            if !outcome.has_watched_node {
                return Ok(false);
            }
            has_result = true;
        }
    }
    Ok(has_result)
}

/// Rules out most rules without an automaton: they build no symbol that their pattern starts with.
fn may_fit_again(resolved: &Resolved, rule: &Rule, result: &Built) -> bool {
    let roots = at_same_node(&resolved.graph, &[rule.root]);
    let mut may_fit = false;
    result.for_each(&mut |part| {
        may_fit |= match part {
            Built::Node { head: Head::Symbol { symbol: built, .. }, .. } => {
                roots.iter().any(|root| match &resolved.graph[*root] {
                    Expr::Node { symbol, .. } => symbol == built,
                    other => matches!(other, Expr::Any | Expr::Not(_)),
                })
            }
            Built::Kept { may_be_root, .. } => *may_be_root,
            Built::Node { .. } | Built::Block { .. } => true,
        }
    });
    may_fit
}

/// An automaton reads `?x` as `_`, so it would prove the claim for other trees than those meant.
fn check_variables(resolved: &Resolved, site: Site, trees: ExprId) -> Fallible<()> {
    let is_variable = |id: &ExprId| matches!(resolved.graph[*id], Expr::Capture(capture, _) if resolved.captures[capture.index()].is_variable);
    if resolved.graph.reachable(&[trees]).iter().any(is_variable) {
        let message = "`#[preserves]` cannot be decided for a pattern with a variable";
        return Err(Diagnostic::error(site, message).help("write `_` for any tree").into());
    }
    Ok(())
}

fn preserves(
    resolved: &Resolved,
    matcher: &Matcher,
    index: usize,
    result: &Built,
    trees: ExprId,
) -> Fallible<()> {
    let rule = &matcher.rules[index];
    let left = LeftSide::new(resolved, rule, result);
    let mut broken = counterexample(&left, result, trees, &[]);
    // The earlier rules make the automaton larger, so they are heeded only where it matters.
    let earlier = matcher.rules[..index].iter().filter(|rule| !rule.guarded);
    let earlier: Vec<ExprId> = earlier.map(|rule| rule.root).collect();
    if matches!(broken, Ok(Some(_))) && !earlier.is_empty() {
        broken = counterexample(&left, result, trees, &earlier).or(broken);
    }
    let error = match broken {
        Ok(None) => return Ok(()),
        Ok(Some([before, after])) => {
            let message =
                format!("this rule breaks `#[preserves]`: it turns `{before}` into `{after}`");
            let mut help =
                "the first tree fits the preserved pattern, and the second does not".to_owned();
            if rule.has_if || has_rust(result) {
                help += "; the proof takes every guard to pass, and Rust to give any value";
            }
            Diagnostic::error(rule.site, message).help(help)
        }
        Err(undecided) => {
            let (why, help) = match undecided {
                Undecided::TooLarge => {
                    ("it has too many cases", "split the rule, or preserve a simpler pattern")
                }
                Undecided::UnknownArity => {
                    ("it splices into a token of unknown arity", "name a variadic symbol there")
                }
            };
            let message = format!("`#[preserves]` cannot be decided for this rule: {why}");
            Diagnostic::error(rule.site, message).help(help)
        }
    };
    Err(error.into())
}

/// A smallest tree of `trees` that the rule takes out of them, and what it becomes. The rule does
/// not fire where one of `earlier` fits.
fn counterexample(
    left: &LeftSide<'_>,
    result: &Built,
    trees: ExprId,
    earlier: &[ExprId],
) -> Result<Option<[String; 2]>, Undecided> {
    let mut samples = left.samples(&[&[trees], earlier].concat(), limits::PRESERVING_WORK)?;
    let mut changes = Vec::new();
    for found in left.matches(&mut samples)? {
        if !earlier.iter().any(|rule| samples.fits(found.tree(), *rule)) {
            let outcomes = results::of(&mut samples, left, &found, result, None)?;
            changes.extend(outcomes.iter().map(|outcome| [found.tree(), outcome.tree]));
        }
    }
    let broken = contexts::smallest_breaking(&mut samples, &changes, trees)?;
    Ok(broken.map(|change| change.map(|tree| samples.text(tree))))
}

/// Whether the proof cannot see all of `result`.
fn has_rust(result: &Built) -> bool {
    let mut found = false;
    result.for_each(&mut |part| {
        found |= match part {
            Built::Node { head: Head::Symbol { payload, copies, .. }, .. } => {
                payload.unknown_fields() > copies.len()
            }
            Built::Node { head: Head::Expression(_), .. } | Built::Block { .. } => true,
            Built::Node { .. } | Built::Kept { .. } => false,
        }
    });
    found
}
