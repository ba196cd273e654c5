//! A matcher on slices: an automaton whose states list candidates, and a plan for each candidate.
//!
//! A candidate is a case of a rule, or a whole rule that the walker binds. Where the exact automaton
//! is small enough, a state knows which candidates fit, and their code only follows the paths to the
//! captures and runs the guard. A thousand real rules are too many for that. Then the automaton knows
//! only the top levels of each: `Add(Mul(Const[2], _), _)` cut to two levels is `Add(Mul(_, _), _)`,
//! and the code checks for the `Const[2]`.

use rte_format::candidates::{SURE, WALKED, walks};

use super::outputs::{labels_with, outputs};
use super::{Engine, fall_back, hidden, nfa, rule_with};
use crate::automata::codes::Codes;
use crate::automata::derivatives::{self, Terms};
use crate::automata::deterministic::{Automata, StateId};
use crate::automata::tables::{Dfa, Pool, Table, assert_valid};
use crate::diagnostic::{Fallible, Report};
use crate::front::resolve::{
    CaptureId, Count, ExprId, Graph, Item, Matcher, Resolved, Rule, RuleId,
};
use crate::front::syntax::ast::EngineChoice;
use crate::items::fixed::{Case, Checks, Firing, Patterns, Plan, Precision, Split, Splitting};
use crate::items::walk::Walk;
use crate::limits;

pub type Candidates = rte_format::candidates::Candidates<Vec<u8>>;

pub struct SliceMatcher {
    pub codes: Codes,
    pub engine: Engine,
    pub candidates: Candidates,
    /// The code of each candidate, and what that refers to.
    pub plans: Vec<Plan>,
    pub checks: Checks,
    /// Some candidate reads the nodes below it.
    pub keeps_nodes: bool,
    /// What the engine knows: the pattern of each candidate, and the subpatterns, in `graph`.
    #[cfg(feature = "internals")]
    pub graph: Graph,
    #[cfg(feature = "internals")]
    pub roots: Vec<ExprId>,
    #[cfg(feature = "internals")]
    pub subpatterns: Vec<ExprId>,
    pub exact: ExactEngine,
    /// What `explain` takes derivatives of, over the codes of the exact engine if there is one.
    pub terms: Terms,
}

/// The engine for a runner and for `explain`, which have no code to check candidates with.
pub enum ExactEngine {
    /// The matcher's own engine is exact, or the matcher has arms and so needs no other.
    Same,
    Other(Box<(Codes, Engine)>),
    /// The rules have too many payload tests, or are too large even for the NFA engine.
    None,
}

/// The precisions that are tried when the exact automaton is too large, the best first.
const CUTS: [Precision; 3] = [
    Precision { depth: 3, has_tests: false },
    Precision { depth: 2, has_tests: false },
    Precision { depth: 1, has_tests: false },
];

struct Builder<'a> {
    resolved: &'a Resolved,
    matcher: &'a Matcher,
    patterns: Patterns<'a>,
    /// For each rule, its cases, or `None` if it is walked.
    splits: Vec<Option<Split>>,
}

/// The candidates at one precision.
struct Draft {
    roots: Vec<ExprId>,
    subpatterns: Vec<ExprId>,
    cases: Vec<Case>,
    checks: Checks,
    walk: Table,
    codes: Codes,
    is_exact: bool,
}

impl SliceMatcher {
    pub fn new(resolved: &Resolved, matcher: &Matcher, report: &mut Report) -> Fallible<Self> {
        let mut patterns = Patterns::new(resolved, &matcher.roots());
        let split = |rule: &Rule| patterns.split_rule(rule, rule.captures(), Splitting::Needed);
        let splits = matcher.rules.iter().map(split).collect();
        Builder { resolved, matcher, patterns, splits }.build(report)
    }

    /// As [`new`](Self::new), with each rule as one candidate that the walker binds. It needs no code.
    pub fn walked(resolved: &Resolved, matcher: &Matcher, report: &mut Report) -> Fallible<Self> {
        let patterns = Patterns::new(resolved, &matcher.roots());
        let splits = matcher.rules.iter().map(|_| None).collect();
        Builder { resolved, matcher, patterns, splits }.build(report)
    }

    /// The automata behind its tables, which it does not keep. `None` if they are too large.
    #[cfg(feature = "internals")]
    pub fn automata(&self) -> Option<Automata> {
        let roots = [&self.roots[..], &self.subpatterns].concat();
        automata(&self.graph, &self.codes, &roots, &self.candidates, limits::DETERMINISING_WORK)
            .ok()
    }
}

impl Builder<'_> {
    fn build(mut self, report: &mut Report) -> Fallible<SliceMatcher> {
        let choice = self.matcher.item.engine;
        let exact = self.draft(Precision::EXACT);
        if choice == Some(EngineChoice::Nfa) {
            hidden::check(self.resolved, self.matcher, None, report);
            return self.with_nfa(exact?, |_, nfa| nfa());
        }
        // Only a runner needs the exact automaton. A matcher with guards has no runner, so it gives up
        // sooner.
        let is_patient = choice.is_some() || !self.matcher.is_guarded();
        let budget = if is_patient { limits::DETERMINISING_WORK } else { limits::FILTER_WORK };
        let mut culprit = match exact.as_ref().map(|draft| self.automata(draft, budget)) {
            Ok(Ok(automata)) => return self.with_dfa(exact?, &automata, report),
            Ok(Err(culprit)) => culprit,
            Err(_) => 0,
        };
        let mut tried = exact.as_ref().map(|draft| draft.roots.clone()).unwrap_or_default();
        for precision in CUTS.into_iter().filter(|_| choice.is_none() || exact.is_err()) {
            let draft = self.draft(precision)?;
            if std::mem::replace(&mut tried, draft.roots.clone()) != draft.roots {
                // A third level saves a little time, where a second saves most of it.
                let budget = if precision.depth > 2 {
                    limits::FILTER_WORK
                } else {
                    limits::DETERMINISING_WORK
                };
                if let Ok(automata) = self.automata(&draft, budget) {
                    return self.with_dfa(draft, &automata, report);
                }
            }
        }
        let draft = exact.or_else(|_| self.draft(CUTS[0]))?;
        if !is_patient || !draft.is_exact {
            match self.automata(&draft, limits::DETERMINISING_WORK) {
                Ok(automata) => return self.with_dfa(draft, &automata, report),
                Err(index) => culprit = index,
            }
        }
        let matcher = self.matcher;
        let culprit = match draft.cases.get(culprit) {
            Some(case) => matcher.rules.get(case.firing.rule.index()),
            None => {
                rule_with(self.resolved, matcher, draft.subpatterns[culprit - draft.cases.len()])
            }
        };
        hidden::check_without_automaton(self.resolved, matcher, report);
        self.with_nfa(draft, |item, nfa| fall_back(item, culprit, nfa, report))
    }

    fn draft(&mut self, precision: Precision) -> Fallible<Draft> {
        let mut checks = Checks::default();
        let mut roots = Vec::new();
        let mut cases = Vec::new();
        let mut is_exact = true;
        for (index, (rule, split)) in self.matcher.rules.iter().zip(&self.splits).enumerate() {
            let Some(split) = split else {
                roots.push(rule.root);
                cases.push(Case {
                    checks: Vec::new(),
                    firing: Firing {
                        rule: RuleId::new(index),
                        bindings: None,
                        may_refuse: rule.guarded,
                    },
                });
                continue;
            };
            for &pattern in &split.cases {
                roots.push(self.patterns.cut(pattern, precision));
                let is_known = self.patterns.is_known(pattern, precision);
                is_exact &= is_known;
                let (checks, bindings) =
                    checks.case(&mut self.patterns, split, pattern, &rule.equalities, precision);
                let may_refuse = rule.guarded || !is_known;
                cases.push(Case {
                    checks,
                    firing: Firing {
                        rule: RuleId::new(index),
                        bindings: Some(bindings),
                        may_refuse,
                    },
                });
            }
        }
        let (walk, subpatterns) = self.walk(checks.subpatterns.clone())?;
        self.patterns.graph.rank();
        // `explain` reads the rules as they are written, so exact codes know all their tests.
        let written = if is_exact { self.matcher.roots() } else { Vec::new() };
        let tests = self.patterns.graph.tests_in(&[&roots[..], &subpatterns, &written].concat());
        let codes = Codes::for_tests(self.resolved, tests)?;
        Ok(Draft { roots, subpatterns, cases, checks, walk, codes, is_exact })
    }

    /// The walker's instructions, and `subpatterns` extended by those that the walker asks about.
    fn walk(&self, subpatterns: Vec<ExprId>) -> Fallible<(Table, Vec<ExprId>)> {
        if self.splits.iter().all(Option::is_some) {
            return Ok((Table::default(), subpatterns));
        }
        let mut walk = Walk::new(walks::COUNT * self.splits.len(), subpatterns);
        for (index, rule) in
            self.matcher.rules.iter().enumerate().filter(|(at, _)| self.splits[*at].is_none())
        {
            let header = walks::COUNT * index;
            let all = rule.captures();
            walk.instructions[header + walks::ALL] = walk.add(self.resolved, rule.root, &all)?;
            let repeating = || rule.fields.iter().filter(|field| field.count == Count::Many);
            if repeating().next().is_some() && repeating().all(|field| !field.is_read) {
                let repeats = |id: &CaptureId| repeating().any(|field| field.captures.contains(id));
                let (repeating, single): (Vec<_>, Vec<_>) = all.into_iter().partition(repeats);
                walk.instructions[header + walks::SINGLE] =
                    walk.add(self.resolved, rule.root, &single)?;
                walk.instructions[header + walks::REPEATING] =
                    walk.add(self.resolved, rule.root, &repeating)?;
            }
        }
        Ok((Table::new(&walk.instructions), walk.subpatterns))
    }

    /// Past the budget, it gives the index of a candidate or, after those, of a subpattern.
    fn automata(&self, draft: &Draft, budget: usize) -> Result<Automata, usize> {
        let roots = [&draft.roots[..], &draft.subpatterns].concat();
        automata(
            &self.patterns.graph,
            &draft.codes,
            &roots,
            &draft.candidates(self.matcher),
            budget,
        )
    }

    fn with_dfa(
        self,
        draft: Draft,
        automata: &Automata,
        report: &mut Report,
    ) -> Fallible<SliceMatcher> {
        let Automata { fitting, minimal, .. } = automata;
        let count = draft.cases.len();
        if draft.is_exact {
            hidden::check(self.resolved, self.matcher, Some(&draft.fitting_rules(fitting)), report);
        } else {
            hidden::check_without_automaton(self.resolved, self.matcher, report);
        }

        let outputs = outputs(fitting, &minimal.representatives, count, draft.subpatterns.len());
        let dfa = Dfa::new(&minimal.automaton, &draft.codes, outputs, &self.matcher.item)?;
        let mut candidates = draft.candidates(self.matcher);
        if candidates.overlapping || !candidates.are_sure {
            let mut lists = Pool::default();
            let list = |state: &StateId| lists.list(later(&fitting[state.index()], &candidates));
            let offsets: Vec<usize> = minimal.representatives.iter().map(list).collect();
            candidates.later = Table::new(&offsets);
            candidates.lists = Table::new(&lists.entries);
        }
        Ok(self.finish(draft, Engine::Dfa(dfa), candidates))
    }

    /// `make` is given the way to build the engine.
    fn with_nfa(
        self,
        mut draft: Draft,
        make: impl FnOnce(&Item, &dyn Fn() -> Fallible<Engine>) -> Fallible<Engine>,
    ) -> Fallible<SliceMatcher> {
        let mut candidates = draft.candidates(self.matcher);
        if self.matcher.overlapping || !candidates.are_sure {
            candidates.first_subpattern = draft.subpatterns.len();
            draft.subpatterns.extend(&draft.roots);
        }
        let item = &self.matcher.item;
        let engine = make(item, &|| {
            nfa(item, &self.patterns.graph, &draft.codes, &draft.roots, &draft.subpatterns)
        })?;
        Ok(self.finish(draft, engine, candidates))
    }

    fn finish(self, draft: Draft, engine: Engine, candidates: Candidates) -> SliceMatcher {
        assert_valid(candidates.validate());
        let Self { resolved, matcher, patterns, .. } = self;
        let Draft { roots, cases, checks, codes, is_exact, .. } = draft;
        let exact = if is_exact || matcher.has_arms {
            ExactEngine::Same
        } else {
            exact_engine(resolved, matcher)
        };
        let terms = match &exact {
            _ if matcher.has_arms && !is_exact => Terms::default(),
            ExactEngine::Same => {
                derivatives::terms(resolved, matcher, &resolved.graph, &matcher.roots(), &codes)
            }
            ExactEngine::Other(other) => {
                derivatives::terms(resolved, matcher, &resolved.graph, &matcher.roots(), &other.0)
            }
            ExactEngine::None => {
                derivatives::terms(resolved, matcher, &patterns.graph, &roots, &codes)
            }
        };
        let reads_nodes = |case: &Case| {
            !case.checks.is_empty()
                || case.firing.bindings.as_ref().is_none_or(|bound| !bound.is_empty())
        };
        let keeps_nodes = cases.iter().any(reads_nodes);
        let plans = cases.into_iter().map(Plan::of).collect();
        SliceMatcher {
            codes,
            engine,
            candidates,
            plans,
            checks,
            keeps_nodes,

            #[cfg(feature = "internals")]
            graph: patterns.graph,
            #[cfg(feature = "internals")]
            roots,
            #[cfg(feature = "internals")]
            subpatterns: draft.subpatterns,
            exact,
            terms,
        }
    }
}

/// The NFA engine for the rules as they are written. Each rule is one candidate. In an overlapping
/// matcher it is a subpattern too, so that a state tells all rules that fit.
fn exact_engine(resolved: &Resolved, matcher: &Matcher) -> ExactEngine {
    let roots = matcher.roots();
    let subpatterns = if matcher.overlapping { &roots[..] } else { &[] };
    let built = Codes::new(resolved, &roots).and_then(|codes| {
        let engine = nfa(&matcher.item, &resolved.graph, &codes, &roots, subpatterns)?;
        Ok((codes, engine))
    });
    built.map_or(ExactEngine::None, |built| ExactEngine::Other(built.into()))
}

/// The automata for `roots`, which are the patterns of `candidates` and then the subpatterns.
fn automata(
    graph: &Graph,
    codes: &Codes,
    roots: &[ExprId],
    candidates: &Candidates,
    budget: usize,
) -> Result<Automata, usize> {
    Automata::new(graph, codes, roots, budget, |fitting| {
        labels_with(fitting, candidates.count, |fitting| later(fitting, candidates))
    })
}

/// The candidates that may get a turn after the first. `fitting` lists the candidates that fit a state,
/// and then its subpatterns.
pub fn later<'f>(fitting: &'f [usize], candidates: &Candidates) -> &'f [usize] {
    let fitting = &fitting[..fitting.partition_point(|root| *root < candidates.count)];
    let is_last =
        |candidate: &usize| !candidates.overlapping && candidates.kinds[*candidate] & SURE != 0;
    fitting
        .get(1..fitting.iter().position(is_last).map_or(fitting.len(), |last| last + 1))
        .unwrap_or_default()
}

impl Draft {
    /// For each state, the rules whose patterns fit.
    fn fitting_rules(&self, fitting: &[Vec<usize>]) -> Vec<Vec<usize>> {
        let rules_of = |fitting: &Vec<usize>| {
            let mut rules: Vec<usize> = fitting
                .iter()
                .filter_map(|root| Some(self.cases.get(*root)?.firing.rule.index()))
                .collect();
            rules.dedup();
            rules
        };
        fitting.iter().map(rules_of).collect()
    }

    /// All but what depends on the engine.
    fn candidates(&self, matcher: &Matcher) -> Candidates {
        let firings = || self.cases.iter().map(|case| &case.firing);
        let rules: Vec<usize> =
            firings().map(|firing| firing.rule.index()).chain([matcher.rules.len()]).collect();
        let is_identity = rules.iter().copied().eq(0..rules.len());
        let kind = |firing: &Firing| {
            SURE * u8::from(!firing.may_refuse) + WALKED * u8::from(firing.bindings.is_none())
        };
        Candidates {
            count: self.cases.len(),
            overlapping: matcher.overlapping,
            are_sure: firings().all(|firing| !firing.may_refuse),
            rules: if is_identity { Table::default() } else { Table::new(&rules) },
            kinds: firings().map(kind).collect(),
            walk: self.walk.clone(),
            ..Candidates::default()
        }
    }
}
