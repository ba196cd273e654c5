//! Takes one selector from its resolved rules to its tables.
//!
//! rules → variants → normal form → states with costs → minimal automaton → tables
//!
//! Tiles that the states cannot hold are walked at run time. If there is no end to the states, the
//! automaton only says where those tiles fit, and the runtime prices every node.

mod checks;
mod normal;
mod stages;
mod states;
mod tiles;
mod trim;
mod variants;
mod vector;
mod walked;

pub use stages::{Derivation, Stages, stages};
pub use tiles::{DynamicTiles, Tiles};

use crate::automata::codes::Codes;
use crate::automata::deterministic::{Minimal, Subsets, minimise};
use crate::automata::tables::{Dfa, Outputs, Table};
use crate::automata::thompson::Nfa;
use crate::diagnostic::{Diagnostic, Fallible, Lint, Report};
use crate::front::resolve::{Resolved, Selector};
use crate::front::syntax::ast::EngineChoice;
use crate::items::matcher::{self, Engine};
use crate::limits;
use crate::util::intern::Interner;
use normal::{Grammar, Source};
use states::{Costed, State, Unbounded};
use walked::Walked;

pub struct CompiledSelector {
    pub codes: Codes,
    pub engine: Engine,
    pub tiles: Tiles,
    /// For each tile, whether its bindings are looked for at run time.
    pub is_walked: Vec<bool>,
}

pub fn compile(
    resolved: &Resolved,
    selector: &Selector,
    report: &mut Report,
) -> Fallible<CompiledSelector> {
    report.check(checks::exhaustive(resolved, selector));
    let (reached, codes) =
        (checks::reached(resolved, selector, report), Codes::new(resolved, &selector.roots())?);
    let source = Source { resolved, selector, codes: &codes, reached: &reached };
    let attempt = Attempt::best(source)?;
    let Attempt { grammar, walked, subsets, costed } = &attempt;
    let costed = costed
        .as_ref()
        .map(|costed| costed.as_ref().map_err(|why| fall_back(selector, why, report)));
    let (engine, tiles) = match (costed, subsets) {
        (Some(Ok(costed)), Some(subsets)) => attempt.tables(source, costed, subsets)?,
        (Some(Err(Err(error))), _) => return Err(error),
        _ => (attempt.only_facts(source)?, Tiles::new(source, grammar, walked, None)),
    };
    let all_states = attempt
        .costed
        .as_ref()
        .and_then(|costed| costed.as_ref().ok())
        .filter(|_| !grammar.has_walked());
    checks::losing_rules(source, grammar, all_states.map(|costed| &costed.states[..]), report);
    let is_walked = grammar.tiles.iter().map(|tile| tile.is_walked).collect();
    Ok(CompiledSelector { codes, engine, tiles, is_walked })
}

/// One normal form, and as much of its automaton as could be built.
struct Attempt {
    grammar: Grammar,
    walked: Walked,
    subsets: Option<Subsets>,
    /// `None` under `#[engine(nfa)]`.
    costed: Option<Result<Costed, Unbounded>>,
}

impl Attempt {
    fn best(source: Source<'_>) -> Fallible<Self> {
        let mut attempt = Self::new(source, true)?;
        // A recursive pattern costs nothing however large its tree, which is a common cause of drift.
        if attempt.grammar.has_recursion && matches!(attempt.costed, Some(Err(_))) {
            attempt = Some(Self::new(source, false)?)
                .filter(|other| matches!(other.costed, Some(Ok(_))))
                .unwrap_or(attempt);
        }
        Ok(attempt)
    }

    fn new(source: Source<'_>, tables_recursion: bool) -> Fallible<Self> {
        let (grammar, item) = (Grammar::new(source, tables_recursion), &source.selector.item);
        if grammar.productions.len().max(grammar.items.len()) > limits::PRODUCTIONS {
            let message = format!(
                "written out, the rules of `{}` have more than {} different nodes",
                item.name,
                limits::PRODUCTIONS
            );
            return Err(Diagnostic::error(item.site, message)
                .help("give the alternatives that many rules share a nonterminal")
                .into());
        }
        let walked = Walked::new(source, &grammar)?;
        if item.engine == Some(EngineChoice::Nfa) {
            return Ok(Self { grammar, walked, subsets: None, costed: None });
        }
        let subsets = Subsets::new(&walked.graph, source.codes, &walked.facts).ok();
        let costed = subsets.as_ref().map_or(Err(Unbounded::TooLarge), |subsets| {
            states::build(&grammar, source.codes, &subsets.automaton)
        });
        Ok(Self { grammar, walked, subsets, costed: Some(costed) })
    }

    /// Whether some walked production may apply in `state`, whose `facts` hold.
    fn accepts(&self, state: &State, facts: &[usize]) -> bool {
        let Self { grammar, walked, .. } = self;
        let mut chains = state.vector.entries.iter().flat_map(|entry| &grammar.chains[entry.item]);
        facts.iter().any(|fact| walked.has_node.get(*fact) == Some(&true))
            || chains.any(|chain| grammar.productions[*chain].is_walked)
    }

    /// States are told apart only by what the runtime reads of them. The accepting ones come last.
    fn labels(&self, states: &[State], fitting: &[Vec<usize>]) -> Vec<u32> {
        let (grammar, mut seen) = (&self.grammar, Interner::default());
        let shows_costs = grammar.has_walked();
        let label = |state: &State| {
            let (facts, entries) = (&fitting[state.fitting], &state.vector.entries);
            let mut words = vec![tiles::summary(state), facts.len()];
            words.extend(facts);
            words.extend(
                entries
                    .iter()
                    .filter(|entry| grammar.is_nonterminal(entry.item))
                    .map(|entry| entry.production),
            );
            words.extend(shows_costs.then(|| tiles::anchor(grammar, &state.vector)));
            let mut words: Vec<u64> = words.into_iter().map(|word| word as u64).collect();
            if shows_costs {
                words.extend(
                    entries.iter().flat_map(|entry| [entry.item as u64, entry.cost as u64]),
                );
                words.push(entries.len() as u64);
            }
            seen.intern(&words) | u32::from(shows_costs && self.accepts(state, facts)) << 31
        };
        states.iter().map(label).collect()
    }

    fn tables(
        &self,
        source: Source<'_>,
        costed: &Costed,
        subsets: &Subsets,
    ) -> Fallible<(Engine, Tiles)> {
        let fitting = subsets.fitting();
        let labels = self.labels(&costed.states, &fitting);
        let minimal = minimal(costed, &labels, source.codes);
        let states: Vec<&State> =
            minimal.representatives.iter().map(|state| &costed.states[*state]).collect();
        let of_fitting: Vec<usize> = states.iter().map(|state| state.fitting).collect();
        let first_accepting =
            minimal.representatives.partition_point(|state| labels[*state] >> 31 == 0);
        let outputs = Outputs { first_accepting, ..self.facts(&fitting, &of_fitting) };
        let dfa = Dfa::new(&minimal.automaton, source.codes, outputs, &source.selector.item)?;
        Ok((Engine::Dfa(dfa), Tiles::new(source, &self.grammar, &self.walked, Some(&states))))
    }

    fn facts(&self, fitting: &[Vec<usize>], states: &[usize]) -> Outputs {
        Outputs {
            rules: Table::default(),
            ..matcher::outputs(fitting, states, 0, self.walked.facts.len())
        }
    }

    /// An engine that knows nothing of costs.
    fn only_facts(&self, source: Source<'_>) -> Fallible<Engine> {
        let (Walked { graph, facts, .. }, item) = (&self.walked, &source.selector.item);
        let Some(subsets) = &self.subsets else {
            return Nfa::new(graph, source.codes, &[], facts).map(Engine::Nfa).ok_or_else(|| {
                let message = format!(
                    "`{}` needs more than {} bits in the NFA engine",
                    item.name,
                    limits::THOMPSON_BITS
                );
                Diagnostic::error(item.site, message)
                    .help("write `*` or `+` for a long `{m,n}`")
                    .into()
            });
        };
        let fitting = subsets.fitting();
        let minimal =
            minimise(&subsets.automaton, &matcher::labels(&fitting, 0), limits::MINIMISING_WORK);
        let outputs = self.facts(&fitting, &minimal.representatives);
        Ok(Engine::Dfa(Dfa::new(&minimal.automaton, source.codes, outputs, item)?))
    }
}

/// Without the folds of the seeds, which no token has.
fn minimal(costed: &Costed, labels: &[u32], codes: &Codes) -> Minimal {
    let mut minimal = minimise(&costed.automaton, labels, limits::MINIMISING_WORK);
    minimal.automaton.folds.truncate(codes.families.len());
    minimal
}

/// Warns that there are no tables of costs. Under `#[engine(dfa)]` that is an error.
fn fall_back(selector: &Selector, why: &Unbounded, report: &mut Report) -> Fallible<()> {
    let (item, name) = (&selector.item, |index: &usize| &selector.nonterminals[*index].name);
    let cause = match why {
        Unbounded::Drift(first, second) if first == second => {
            format!("the costs of the ways to derive `{}` drift apart without bound", name(first))
        }
        Unbounded::Drift(first, second) => format!(
            "the costs of `{}` and `{}` drift apart without bound",
            name(first),
            name(second)
        ),
        Unbounded::TooLarge => "the rules need too many states".to_owned(),
    };
    let cure = match why {
        Unbounded::Drift(first, second) if first != second => "add chain rules between the two",
        _ => "simplify the rules",
    };
    if item.engine == Some(EngineChoice::Dfa) {
        let error =
            Diagnostic::error(item.site, format!("{cause}, so `{}` has no tables", item.name));
        return Err(error.help(format!("{cure}, or remove `#[engine(dfa)]`")).into());
    }
    let message = format!(
        "{cause}, so `{}` falls back to slower dynamic programming, with the same covers",
        item.name
    );
    let warning = Diagnostic::warning(Lint::EngineFallback, item.site, message);
    report
        .warn(&item.allowed, warning.help(format!("{cure}, or accept this with `#[engine(nfa)]`")));
    Ok(())
}
