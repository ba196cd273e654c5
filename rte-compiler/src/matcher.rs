//! Takes one matcher from its resolved rules to its tables.

use crate::automaton::{Subsets, minimise};
use crate::codes::Codes;
use crate::diagnostic::{Diagnostic, Fallible, Report};
use crate::resolve::{CaptureId, ExprId, Matcher, Resolved};
use crate::tables::{Dfa, Outputs, Table};
use crate::util::intern::Interner;
use crate::walk::Walk;
use crate::{limits, proofs};

pub enum Engine {
    Dfa(Dfa),
}

pub struct CompiledMatcher {
    pub codes: Codes,
    pub engine: Engine,
    /// The runtime's `Rules::walk`.
    pub walk: Table,
    /// The patterns that the engine can be asked about.
    pub facts: Vec<ExprId>,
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
    let roots = matcher.roots();
    let codes = Codes::new(resolved, &roots)?;
    let (walk, facts) = walk(resolved, matcher)?;
    let subsets = Subsets::new(&resolved.graph, &codes, &[&roots[..], &facts].concat())
        .map_err(|culprit| too_large(resolved, matcher, &facts, culprit))?;
    let fitting = subsets.fitting();
    proofs::unreachable_rules(matcher, &fitting, report);
    let minimal =
        minimise(&subsets.automaton, &labels(&fitting, roots.len()), limits::MINIMISING_WORK);
    let outputs = outputs(&fitting, &minimal.representatives, roots.len(), facts.len());
    let engine = Engine::Dfa(Dfa::new(&minimal.automaton, &codes, outputs, &matcher.item)?);
    Ok(CompiledMatcher { codes, engine, walk, facts })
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
fn too_large(
    resolved: &Resolved,
    matcher: &Matcher,
    facts: &[ExprId],
    culprit: usize,
) -> Diagnostic {
    let rules = &matcher.rules;
    let has_fact =
        |root: ExprId| resolved.graph.reachable(&[root]).contains(&facts[culprit - rules.len()]);
    let rule = rules.get(culprit).or_else(|| rules.iter().find(|rule| has_fact(rule.root)));
    let (site, name) =
        rule.map_or((matcher.item.site, &matcher.item.name), |rule| (rule.site, &rule.name));
    Diagnostic::error(site, format!("`{name}` needs too many states for a deterministic automaton"))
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
