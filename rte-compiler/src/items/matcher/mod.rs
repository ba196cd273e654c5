//! Takes one matcher from its resolved rules to its tables.

use crate::automata::codes::Codes;
use crate::automata::derivatives::{self, Terms};
use crate::automata::deterministic::{Automata, Subsets};
use crate::automata::positions::productive;
use crate::automata::tables::{Dfa, Outputs, Table};
use crate::automata::thompson::Nfa;
use crate::checks::proofs;
use crate::diagnostic::{Diagnostic, Fallible, Lint, Report};
use crate::front::resolve::{CaptureId, ExprId, Graph, Matcher, Resolved, Rule};
use crate::front::syntax::ast::EngineChoice;
use crate::items::walk::Walk;
use crate::limits;
use crate::util::intern::Interner;

pub enum Engine {
    Dfa(Dfa),
    Nfa(Nfa),
}

pub struct CompiledMatcher {
    pub codes: Codes,
    pub engine: Engine,
    /// The runtime's `Rules::walk`.
    pub walk: Table,
    /// The patterns that the engine can be asked about.
    pub facts: Vec<ExprId>,
    /// What `explain` takes derivatives of.
    pub terms: Terms,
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
    let codes = Codes::new(resolved, &matcher.roots())?;
    let (walk, facts) = walk(resolved, matcher)?;
    let engine = engine(resolved, matcher, &codes, &facts, report)?;
    let terms = derivatives::terms(resolved, matcher, &codes);
    Ok(CompiledMatcher { codes, engine, walk, facts, terms })
}

/// The deterministic engine, unless the matcher asks for the other or is too large for it.
fn engine(
    resolved: &Resolved,
    matcher: &Matcher,
    codes: &Codes,
    facts: &[ExprId],
    report: &mut Report,
) -> Fallible<Engine> {
    let (graph, item, roots) = (&resolved.graph, &matcher.item, matcher.roots());
    if item.engine == Some(EngineChoice::Nfa) {
        match Subsets::within(graph, codes, &roots, limits::SIDE_WORK) {
            Ok(subsets) => proofs::unreachable_rules(matcher, &subsets.fitting(), report),
            Err(_) => warn_of_empty_rules(resolved, matcher, report),
        }
        return nfa(resolved, matcher, codes, facts);
    }
    let culprit = match automata(graph, codes, &roots, facts) {
        Ok(Automata { fitting, minimal, .. }) => {
            proofs::unreachable_rules(matcher, &fitting, report);
            let outputs = outputs(&fitting, &minimal.representatives, roots.len(), facts.len());
            return Ok(Engine::Dfa(Dfa::new(&minimal.automaton, codes, outputs, item)?));
        }
        Err(culprit) => rule_of(resolved, matcher, facts, culprit),
    };
    let (site, name, allowed) = culprit.map_or((item.site, &item.name, &item.allowed), |rule| {
        (rule.site, &rule.name, &rule.allowed)
    });
    let overrun = format!("`{name}` needs too many states for a deterministic automaton");
    if item.engine == Some(EngineChoice::Dfa) {
        let help = "remove `#[engine(dfa)]` to use the slower NFA engine, or simplify the pattern";
        return Err(Diagnostic::error(site, overrun).help(help).into());
    }
    let engine = nfa(resolved, matcher, codes, facts)?;
    let message = format!("{overrun}, so the matcher falls back to the slower NFA engine");
    let help = format!("put `#[engine(nfa)]` on `{}` to accept this and build faster", item.name);
    report.warn(allowed, Diagnostic::warning(Lint::EngineFallback, site, message).help(help));
    warn_of_empty_rules(resolved, matcher, report);
    Ok(engine)
}

/// The automata behind a matcher's tables, or the index of the rule or the fact that is too large.
pub fn automata(
    graph: &Graph,
    codes: &Codes,
    rules: &[ExprId],
    facts: &[ExprId],
) -> Result<Automata, usize> {
    let roots = [rules, facts].concat();
    Automata::new(graph, codes, &roots, limits::DETERMINISING_WORK, |it| labels(it, rules.len()))
}

fn nfa(
    resolved: &Resolved,
    matcher: &Matcher,
    codes: &Codes,
    facts: &[ExprId],
) -> Fallible<Engine> {
    let nfa = Nfa::new(&resolved.graph, codes, &matcher.roots(), facts).ok_or_else(|| {
        let (name, limit) = (&matcher.item.name, limits::THOMPSON_BITS);
        let message = format!("`{name}` needs more than {limit} bits in the NFA engine");
        Diagnostic::error(matcher.item.site, message)
            .help("split the matcher, or write `*` or `+` for a long `{m,n}`")
    })?;
    Ok(Engine::Nfa(nfa))
}

/// What can be said of unreachable rules without a deterministic automaton.
fn warn_of_empty_rules(resolved: &Resolved, matcher: &Matcher, report: &mut Report) {
    let productive = productive(&resolved.graph, &matcher.roots());
    for rule in matcher.rules.iter().filter(|rule| !productive[rule.root.index()]) {
        report.warn(&rule.allowed, proofs::unreachable(rule, &[]));
    }
}

fn walk(resolved: &Resolved, matcher: &Matcher) -> Fallible<(Table, Vec<ExprId>)> {
    let has_choice = matcher.is_guarded() || matcher.overlapping;
    let facts = if has_choice { matcher.roots() } else { Vec::new() };
    if !matcher.is_guarded() && matcher.rules.iter().all(|rule| rule.fields.is_empty()) {
        return Ok((Table::default(), facts));
    }
    let mut walk = Walk::new(2 * matcher.rules.len(), facts);
    for (index, rule) in matcher.rules.iter().enumerate() {
        let wanted: Vec<CaptureId> =
            rule.fields.iter().flat_map(|field| &field.captures).copied().collect();
        walk.program[2 * index] = usize::from(rule.guarded);
        walk.program[2 * index + 1] = walk.add(resolved, rule.root, &wanted)?;
    }
    Ok((Table::new(&walk.program), walk.facts))
}

/// `culprit` is the index of a rule or, past those, of a fact.
fn rule_of<'a>(
    resolved: &Resolved,
    matcher: &'a Matcher,
    facts: &[ExprId],
    culprit: usize,
) -> Option<&'a Rule> {
    let rules = &matcher.rules;
    let has_fact =
        |root: ExprId| resolved.graph.reachable(&[root]).contains(&facts[culprit - rules.len()]);
    rules.get(culprit).or_else(|| rules.iter().find(|rule| has_fact(rule.root)))
}

/// The first of `rules` that fits, or their number, and the facts that hold. In `fitting`, the
/// facts are numbered after the rules.
fn output(fitting: &[usize], rules: usize) -> (usize, &[usize]) {
    let (fitting_rules, facts) = fitting.split_at(fitting.partition_point(|root| *root < rules));
    (fitting_rules.first().copied().unwrap_or(rules), facts)
}

/// A label for each state: the same for the same output, and higher if some rule fits.
pub fn labels(fitting: &[Vec<usize>], rules: usize) -> Vec<u32> {
    let mut seen = Interner::default();
    let label = |fitting: &Vec<usize>| {
        let (rule, facts) = output(fitting, rules);
        let words: Vec<u64> = facts.iter().chain([&rule]).map(|word| *word as u64).collect();
        seen.intern(&words) | u32::from(rule < rules) << 31
    };
    fitting.iter().map(label).collect()
}

/// The outputs of `states`, which are in the order of their [`labels`].
pub fn outputs(fitting: &[Vec<usize>], states: &[usize], rules: usize, facts: usize) -> Outputs {
    let fact_bytes = facts.div_ceil(8);
    let (mut firsts, mut facts) = (Vec::new(), vec![0; states.len() * fact_bytes]);
    for (at, &state) in states.iter().enumerate() {
        let (rule, holding) = output(&fitting[state], rules);
        firsts.push(rule);
        holding
            .iter()
            .map(|root| root - rules)
            .for_each(|fact| facts[at * fact_bytes + fact / 8] |= 1 << (fact % 8));
    }
    let first_accepting = firsts.partition_point(|rule| *rule == rules);
    Outputs { rules: Table::new(&firsts), first_accepting, facts, fact_bytes }
}
