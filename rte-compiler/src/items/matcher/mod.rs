//! Takes one matcher from its resolved rules to its tables and the plans of its code.
//!
//! On slices, an automaton labels every node, and its state lists the *candidates* to try there: see
//! `slices`. On a graph a call is about one node, and labelling all below it would cost too much. So
//! one decision tree looks only at the nodes that the rules need: see `graphs`.

mod graphs;
mod hidden;
mod outputs;
mod slices;

pub use graphs::GraphMatcher;
pub use outputs::{labels, outputs};
#[cfg(feature = "internals")]
pub use slices::later;
pub use slices::{Candidates, ExactEngine, SliceMatcher};

use crate::automata::codes::Codes;
use crate::automata::deterministic::Automata;
use crate::automata::tables::Dfa;
use crate::automata::thompson::Nfa;
use crate::checks::proofs;
use crate::diagnostic::{Diagnostic, Fallible, Lint, Report};
use crate::front::resolve::{ExprId, Graph, Item, Matcher, Resolved, Rule};
use crate::front::syntax::ast::EngineChoice;
use crate::limits;

pub enum Engine {
    Dfa(Dfa),
    Nfa(Nfa),
}

pub enum CompiledMatcher {
    Slices(Box<SliceMatcher>),
    Graphs(Box<GraphMatcher>),
}

pub fn compile(
    resolved: &Resolved,
    matcher: &Matcher,
    report: &mut Report,
) -> Fallible<CompiledMatcher> {
    let unguarded: Vec<ExprId> =
        matcher.rules.iter().filter(|rule| !rule.guarded).map(|rule| rule.root).collect();
    report.check(proofs::exhaustive(
        resolved,
        &matcher.item,
        &unguarded,
        matcher.is_guarded(),
        "fits no rule",
    ));
    Ok(match matcher.reads_graph {
        true => CompiledMatcher::Graphs(GraphMatcher::new(resolved, matcher, report)?.into()),
        false => CompiledMatcher::Slices(SliceMatcher::new(resolved, matcher, report)?.into()),
    })
}

/// The automata for `rules` and `subpatterns`, or the index of the one that is too large.
pub fn automata(
    graph: &Graph,
    codes: &Codes,
    rules: &[ExprId],
    subpatterns: &[ExprId],
) -> Result<Automata, usize> {
    let roots = [rules, subpatterns].concat();
    Automata::new(graph, codes, &roots, limits::DETERMINISING_WORK, |it| labels(it, rules.len()))
}

fn nfa(
    item: &Item,
    graph: &Graph,
    codes: &Codes,
    roots: &[ExprId],
    subpatterns: &[ExprId],
) -> Fallible<Engine> {
    let nfa = Nfa::new(graph, codes, roots, subpatterns).ok_or_else(|| {
        let (name, limit) = (&item.name, limits::THOMPSON_BITS);
        let message = format!("`{name}` needs more than {limit} bits in the NFA engine");
        Diagnostic::error(item.site, message)
            .help("split the matcher, or write `*` or `+` for a long `{m,n}`")
    })?;
    Ok(Engine::Nfa(nfa))
}

/// The engine that `nfa` makes, with a warning that `culprit` has too many states for a deterministic
/// one. Under `#[engine(dfa)]` that is an error.
fn fall_back(
    item: &Item,
    culprit: Option<&Rule>,
    nfa: impl FnOnce() -> Fallible<Engine>,
    report: &mut Report,
) -> Fallible<Engine> {
    let (site, name, allowed) = culprit.map_or((item.site, &item.name, &item.allowed), |rule| {
        (rule.site, &rule.name, &rule.allowed)
    });
    let overrun = format!("`{name}` needs too many states for a deterministic automaton");
    if item.engine == Some(EngineChoice::Dfa) {
        let help = "remove `#[engine(dfa)]` to use the slower NFA engine, or simplify the pattern";
        return Err(Diagnostic::error(site, overrun).help(help).into());
    }
    let engine = nfa()?;
    let message = format!("{overrun}, so the matcher falls back to the slower NFA engine");
    let help = format!("put `#[engine(nfa)]` on `{}` to accept this and build faster", item.name);
    report.warn(allowed, Diagnostic::warning(Lint::EngineFallback, site, message).help(help));
    Ok(engine)
}

/// The first rule that has `subpattern` as a part.
fn rule_with<'a>(
    resolved: &Resolved,
    matcher: &'a Matcher,
    subpattern: ExprId,
) -> Option<&'a Rule> {
    matcher.rules.iter().find(|rule| resolved.graph.reachable(&[rule.root]).contains(&subpattern))
}
