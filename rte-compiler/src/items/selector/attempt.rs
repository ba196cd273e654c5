//! Looks for a normal form whose automaton is finite, and makes the engine from it.
//!
//! The first attempt puts all that it can into the states. If they get too many, later attempts leave
//! recursive patterns, and then guards and computed costs, to be searched at run time. Each attempt
//! has a budget of about a second.

use super::drift::Unbounded;
use super::normal::{NormalForm, Source, Tabled};
use super::searched::SearchedTiles;
use super::states::{self, Costed, State, Status};
use super::tables;
use crate::automata::codes::Codes;
use crate::automata::deterministic::{Minimal, StateId, Subsets, minimise};
use crate::automata::tables::{Dfa, Outputs, Table};
use crate::automata::thompson::Nfa;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::front::syntax::ast::{EngineChoice, TablesChoice};
use crate::items::matcher::{self, Engine};
use crate::limits;
use crate::util::intern::Interner;

/// One normal form, and as much of its automaton as could be built.
pub struct Attempt {
    pub normal: NormalForm,
    pub searched: SearchedTiles,
    /// The automaton that says where the searched tiles fit.
    subsets: Option<Subsets>,
    /// `None` under `#[engine(nfa)]`.
    pub costed: Option<Result<Costed, Unbounded>>,
}

/// A state of the minimal automaton.
pub struct FinalState<'a> {
    state: &'a State,
    /// For a question: the state after a refusal, and then after each cost from 0.
    pub answers: Vec<usize>,
}

impl std::ops::Deref for FinalState<'_> {
    type Target = State;

    fn deref(&self) -> &State {
        self.state
    }
}

/// States are numbered in this order, so that one comparison finds those that need attention.
#[derive(Clone, Copy)]
enum Attention {
    None,
    Pricing,
    Question,
}

/// Where a state's [`Attention`] stands in its label.
const ATTENTION_SHIFT: u32 = 30;

impl Attempt {
    pub fn best(source: Source<'_>) -> Fallible<Self> {
        let everything = Tabled { recursion: true, conditions: true };
        let mut first = Self::new(source, everything);
        let used = first.as_ref().map_or(everything, |attempt| attempt.normal.tabled);
        for (recursion, conditions) in [(false, true), (true, false), (false, false)] {
            if first.as_ref().is_ok_and(|attempt| !matches!(attempt.costed, Some(Err(_)))) {
                break;
            }
            if (recursion || used.recursion) && (conditions || used.conditions) {
                let other = Self::new(source, Tabled { recursion, conditions });
                if first.is_err() || other.as_ref().is_ok_and(|other| other.finite().is_some()) {
                    first = other;
                }
            }
        }
        first
    }

    fn new(source: Source<'_>, tabled: Tabled) -> Fallible<Self> {
        let item = &source.selector.item;
        let normal = NormalForm::new(source, tabled);
        if normal.productions.len().max(normal.items.len()) > limits::PRODUCTIONS {
            let message = format!(
                "written out, the rules of `{}` have more than {} different nodes",
                item.name,
                limits::PRODUCTIONS
            );
            let help = "give the alternatives that many rules share a nonterminal";
            return Err(Diagnostic::error(item.site, message).help(help).into());
        }
        let searched = SearchedTiles::new(source, &normal)?;
        if item.engine == Some(EngineChoice::Nfa) {
            return Ok(Self { normal, searched, subsets: None, costed: None });
        }
        let subsets = Subsets::new(&searched.graph, source.codes, &searched.subpatterns).ok();
        let costed = subsets.as_ref().map_or(Err(Unbounded::TooLarge), |subsets| {
            states::build(&normal, source.codes, &subsets.automaton)
        });
        Ok(Self { normal, searched, subsets, costed: Some(costed) })
    }

    /// The automaton with costs, if there is one.
    pub fn finite(&self) -> Option<&Costed> {
        self.costed.as_ref()?.as_ref().ok()
    }

    /// Whether some node may be priced at run time.
    pub fn is_dynamic(&self) -> bool {
        let is_unsure = |state: &State| state.status == Status::Unsure;
        self.normal.has_searched() || self.finite().is_none_or(|it| it.states.iter().any(is_unsure))
    }

    /// `subpatterns` are those that hold in `state`.
    fn attention(&self, state: &State, subpatterns: &[usize]) -> Attention {
        let normal = &self.normal;
        let mut chains = state.vector.entries.iter().flat_map(|it| normal.chains_from(it.item));
        let may_search = subpatterns
            .iter()
            .any(|subpattern| self.searched.has_node.get(*subpattern) == Some(&true))
            || chains.any(|chain| normal[*chain].is_searched);
        match state.status {
            Status::Asks(_) => Attention::Question,
            Status::Sure if !may_search => Attention::None,
            _ => Attention::Pricing,
        }
    }

    /// Tells states apart only by what the runtime reads of them.
    fn labels(&self, states: &[State], fitting: &[Vec<usize>]) -> Vec<u32> {
        let shows_costs = self.is_dynamic();
        let mut seen = Interner::default();
        let label = |state: &State| {
            let subpatterns = &fitting[state.fitting];
            let asked = state.question().map_or(0, |production| production.index());
            let mut words =
                vec![tables::state_flags(&self.normal, state).into(), asked, subpatterns.len()];
            words.extend(subpatterns);
            words.extend(state.vector.choices(&self.normal).map(|choice| choice.index()));
            let mut words: Vec<u64> = words.into_iter().map(|word| word as u64).collect();
            if shows_costs {
                let entries = &state.vector.entries;
                words
                    .extend(entries.iter().flat_map(|it| [it.item.index() as u64, it.cost as u64]));
                words.push(state.vector.anchor(&self.normal).index() as u64);
                words.push(entries.len() as u64);
            }
            seen.intern(&words) | (self.attention(state, subpatterns) as u32) << ATTENTION_SHIFT
        };
        states.iter().map(label).collect()
    }

    /// The minimal automaton with only the folds that tokens have, and its states.
    pub fn minimal(&self, codes: &Codes) -> Option<(Minimal, Vec<FinalState<'_>>)> {
        let costed = self.finite()?;
        let labels = self.labels(&costed.states, &self.subsets.as_ref()?.fitting());
        let mut minimal = minimise(&costed.automaton, &labels, limits::MINIMISING_WORK);
        let of_answers = minimal.automaton.folds.drain(codes.families.len()..).next_back();
        let state = |(number, representative): (usize, &StateId)| {
            let state = &costed.states[representative.index()];
            let fold = of_answers.iter().filter(|_| state.question().is_some());
            let answers = fold.flat_map(|fold| {
                (0..fold.exits.len())
                    .map(move |answer| fold.state(answer, &[StateId::new(number)]).index())
            });
            FinalState { state, answers: answers.collect() }
        };
        let states = minimal.representatives.iter().enumerate().map(state).collect();
        Some((minimal, states))
    }

    /// The engine, and its states if they hold costs.
    pub fn engine(&self, source: Source<'_>) -> Fallible<(Engine, Option<Vec<FinalState<'_>>>)> {
        let (Some((minimal, states)), Some(subsets)) = (self.minimal(source.codes), &self.subsets)
        else {
            return Ok((self.only_subpatterns(source)?, None));
        };
        let fitting = subsets.fitting();
        let of_fitting: Vec<StateId> =
            states.iter().map(|state| StateId::new(state.fitting)).collect();
        let first_accepting = states.partition_point(|state| {
            matches!(self.attention(state, &fitting[state.fitting]), Attention::None)
        });
        let outputs = Outputs { first_accepting, ..self.subpatterns(&fitting, &of_fitting) };
        let item = &source.selector.item;
        let mut dfa = Dfa::new(&minimal.automaton, source.codes, outputs, item)?;
        let is_cached =
            dfa.bytes(TablesChoice::Fast).is_some_and(|bytes| bytes <= limits::FAST_SELECTOR_BYTES);
        if item.tables.is_none() && !is_cached {
            dfa.replace_fast_by_small();
        }
        // Only matchers run the vector kernels.
        dfa.vector = None;
        Ok((Engine::Dfa(dfa), Some(states)))
    }

    fn subpatterns(&self, fitting: &[Vec<usize>], states: &[StateId]) -> Outputs {
        let outputs = matcher::outputs(fitting, states, 0, self.searched.subpatterns.len());
        Outputs { rules: Table::default(), ..outputs }
    }

    /// An engine that knows nothing of costs.
    fn only_subpatterns(&self, source: Source<'_>) -> Fallible<Engine> {
        let SearchedTiles { graph, subpatterns, .. } = &self.searched;
        let item = &source.selector.item;
        let Some(subsets) = &self.subsets else {
            return Nfa::new(graph, source.codes, &[], subpatterns).map(Engine::Nfa).ok_or_else(
                || {
                    let message = format!(
                        "`{}` needs more than {} bits in the NFA engine",
                        item.name,
                        limits::THOMPSON_BITS
                    );
                    let help = "write `*` or `+` for a long `{m,n}`";
                    Diagnostic::error(item.site, message).help(help).into()
                },
            );
        };
        let fitting = subsets.fitting();
        let labels = matcher::labels(&fitting, 0);
        let minimal = minimise(&subsets.automaton, &labels, limits::MINIMISING_WORK);
        let outputs = self.subpatterns(&fitting, &minimal.representatives);
        Ok(Engine::Dfa(Dfa::new(&minimal.automaton, source.codes, outputs, item)?))
    }
}
