//! The stages of one item that the compiler does not keep, with names for their parts.

mod grammar;

pub use grammar::GrammarAnalysis;

use rte_compiler::automata::codes::Codes;
use rte_compiler::automata::deterministic::{Automata, Automaton, Witnesses};
use rte_compiler::automata::positions::{self, Positions, SetId};
use rte_compiler::automata::thompson;
use rte_compiler::diagnostic::Report;
use rte_compiler::front::resolve::{ExprId, Graph, Matcher, Selector, SymbolId};
use rte_compiler::front::syntax::ast::TestId;
use rte_compiler::items::matcher::{self, GraphMatcher, SliceMatcher};
use rte_compiler::items::selector::{self, CompiledSelector, Derivation, Stages};

use crate::input::{Kind, Subject};
use crate::terminal::{self, Outcome};

pub struct Analysis<'a> {
    pub subject: &'a Subject,
    /// A matcher's rules, or a selector's nonterminals.
    pub roots: Vec<(&'a str, ExprId)>,
    pub compiled: Compiled<'a>,
}

pub enum Compiled<'a> {
    Matcher(&'a Matcher, Box<SliceMatcher>),
    Selector(&'a Selector, Box<CompiledSelector>),
}

/// A deterministic automaton, with what there is to say of each state.
pub struct States {
    /// The letter before a state's number.
    pub letter: char,
    pub automaton: Automaton,
    pub accepting: Vec<bool>,
    /// What fits each state, in words. It is empty if nothing does.
    pub outputs: Vec<String>,
    pub witnesses: Witnesses,
}

impl States {
    fn new(
        letter: char,
        automaton: Automaton,
        codes: &Codes,
        outputs: impl Iterator<Item = (bool, String)>,
    ) -> Self {
        let (witnesses, (accepting, outputs)) =
            (Witnesses::new(&automaton, codes), outputs.unzip());
        Self { letter, automaton, accepting, outputs, witnesses }
    }

    pub fn name(&self, state: usize) -> String {
        format!("{}{state}", self.letter)
    }

    /// A selector has states that only a rule which is matched at run time leads to.
    pub fn smallest_tree(&self, state: usize, codes: &Codes) -> String {
        if self.witnesses.is_reached(state) {
            self.witnesses.text(state, codes)
        } else {
            "(at or above a run-time rule)".to_owned()
        }
    }
}

impl<'a> Analysis<'a> {
    pub fn new(subject: &'a Subject) -> Outcome<Self> {
        let (resolved, roots) = (subject.resolved(), subject.named_roots()?);
        let report = &mut Report::default();
        let compiled = terminal::working("compiling", || match subject.kind {
            Kind::Matcher(index) => {
                let matcher = &resolved.matchers[index];
                // The command has only trees to give it, also if it is written for graphs.
                Ok(Compiled::Matcher(matcher, SliceMatcher::new(resolved, matcher, report)?.into()))
            }
            Kind::Selector(index) => {
                let selector = &resolved.selectors[index];
                let compiled = selector::compile(resolved, selector, report)?;
                Ok(Compiled::Selector(selector, compiled.into()))
            }
            Kind::Grammar(_) => unreachable!("a grammar has no roots"),
        });
        Ok(Self { subject, roots, compiled: subject.loaded.check(compiled)? })
    }

    /// What the macro compiles instead, if this is a matcher of graphs.
    pub fn on_graphs(&self) -> Outcome<Option<GraphMatcher>> {
        match self.compiled {
            Compiled::Matcher(matcher, _) if matcher.reads_graph => {
                let compiled =
                    GraphMatcher::new(self.subject.resolved(), matcher, &mut Report::default());
                self.subject.loaded.check(compiled).map(Some)
            }
            _ => Ok(None),
        }
    }

    pub fn codes(&self) -> &Codes {
        match &self.compiled {
            Compiled::Matcher(_, compiled) => &compiled.codes,
            Compiled::Selector(_, compiled) => &compiled.codes,
        }
    }

    pub fn engine(&self) -> &matcher::Engine {
        match &self.compiled {
            Compiled::Matcher(_, compiled) => &compiled.engine,
            Compiled::Selector(_, compiled) => &compiled.engine,
        }
    }

    /// The graph that the engine is built from, its roots with their names, and its subpatterns.
    pub fn engine_roots(&self) -> (&Graph, Vec<(&str, ExprId)>, &[ExprId]) {
        match &self.compiled {
            Compiled::Matcher(_, compiled) => {
                let name =
                    |candidate: usize| self.roots[compiled.candidates.view().rule(candidate)].0;
                (
                    &compiled.graph,
                    (0..)
                        .map(name)
                        .zip(compiled.roots.iter().copied())
                        .take(compiled.roots.len())
                        .collect(),
                    &compiled.subpatterns,
                )
            }
            Compiled::Selector(..) => (&self.subject.resolved().graph, self.roots.clone(), &[]),
        }
    }

    pub fn root_exprs(&self) -> Vec<ExprId> {
        self.roots.iter().map(|(_, root)| *root).collect()
    }

    pub fn positions(&self) -> Option<NamedPositions> {
        let positions = Positions::new(&self.subject.resolved().graph, &self.root_exprs()).ok()?;
        // `_` is one position wherever it stands, and the thesis counts from 1.
        let mut numbers = 1..;
        let names = positions.positions.iter().map(|position| {
            let head = match &position.kind {
                positions::Kind::Any => return "_".to_owned(),
                positions::Kind::Node { symbol, test, .. } => self.head(*symbol, *test),
                positions::Kind::All(_) => "&".to_owned(),
                positions::Kind::Not(_) => "!".to_owned(),
            };
            format!("{head}#{}", numbers.next().unwrap_or_default())
        });
        Some(NamedPositions { names: names.collect(), positions })
    }

    /// A symbol with its payload test.
    pub fn head(&self, symbol: SymbolId, test: Option<TestId>) -> String {
        let resolved = self.subject.resolved();
        let test = test.map(|test| format!("[{}]", resolved.conditions[test.index()].text));
        resolved.alphabet[symbol].name.clone() + &test.unwrap_or_default()
    }

    /// The bits of the NFA engine's states, and what each means.
    pub fn thompson(&self) -> (thompson::States, Vec<String>) {
        let loaded = &self.subject.loaded;
        let (graph, named, subpatterns) = self.engine_roots();
        let roots: Vec<ExprId> = named.iter().map(|(_, root)| *root).collect();
        let exprs = graph.reachable(&[&roots[..], subpatterns].concat());
        let states = thompson::States::new(graph, &exprs, &roots, subpatterns);
        // Of the expressions that set a bit, the outermost says most.
        let mut outermost = vec![None; states.count()];
        for id in exprs {
            let (known, site) = (&mut outermost[states.bit(id)], graph.site(id));
            let rank = (graph.ranks[id.index()], site);
            *known = (*known).max(Some(rank));
        }
        let written = outermost
            .iter()
            .map(|known| known.map(|(_, site)| loaded.written(site)).unwrap_or_default());
        let names = ["_"].into_iter().chain(named.iter().map(|(name, _)| *name)).map(str::to_owned);
        let meanings = names.chain(written.skip(1 + roots.len())).collect();
        (states, meanings)
    }

    /// The deterministic automaton before and after minimising, unless it is too large. The states
    /// of the second have the numbers that the tables give them.
    pub fn automata(&self) -> Option<[States; 2]> {
        terminal::working("determinising", || match &self.compiled {
            Compiled::Matcher(_, compiled) => self.of_matcher(compiled),
            Compiled::Selector(selector, _) => self.of_selector(selector),
        })
    }

    /// States that differ only in their costs may be merged, so only the first automaton has those.
    fn of_selector(&self, selector: &Selector) -> Option<[States; 2]> {
        let codes = self.codes();
        let Stages { automaton, derivations, minimal } =
            selector::stages(self.subject.resolved(), selector, codes)?;
        let output = |state: usize, with_costs: bool| {
            let each = derivations[state].iter().map(|&Derivation { nonterminal, tile, cost }| {
                let mut text = self.roots[nonterminal].0.to_owned();
                text.extend(tile.map(|tile| format!(" by {tile}")));
                text.extend((with_costs && cost > 0).then(|| format!(" (+{cost})")));
                text
            });
            let has_goal = derivations[state].iter().any(|derived| derived.nonterminal == 0);
            (has_goal, each.collect::<Vec<_>>().join(", "))
        };
        let before = (0..automaton.states).map(|state| output(state, true));
        let after = minimal.representatives.iter().map(|state| output(state.index(), false));
        Some([
            States::new('d', automaton, codes, before),
            States::new('q', minimal.automaton, codes, after),
        ])
    }

    fn of_matcher(&self, compiled: &SliceMatcher) -> Option<[States; 2]> {
        let SliceMatcher { codes, candidates, .. } = compiled;
        let Automata { subsets, fitting, minimal } = compiled.automata()?;
        let (_, named, _) = self.engine_roots();
        let output = |fitting: &[usize]| {
            let mut names: Vec<&str> =
                fitting.iter().filter_map(|root| Some(named.get(*root)?.0)).collect();
            names.dedup();
            (!names.is_empty(), names.join(", "))
        };
        // The tables keep only the candidates that can get a turn.
        let kept = |fitting: &[usize]| {
            output(&fitting[..fitting.len().min(1 + matcher::later(fitting, candidates).len())])
        };
        let before = fitting.iter().map(|fitting| output(fitting));
        let after = minimal.representatives.iter().map(|state| kept(&fitting[state.index()]));
        Some([
            States::new('d', subsets.automaton, codes, before),
            States::new('q', minimal.automaton, codes, after),
        ])
    }
}

pub struct NamedPositions {
    pub positions: Positions,
    pub names: Vec<String>,
}

impl NamedPositions {
    pub fn members(&self, set: SetId) -> Vec<&str> {
        self.positions.sets[set.index()].iter().map(|member| &*self.names[member.index()]).collect()
    }

    pub fn set(&self, set: SetId) -> String {
        format!("{{{}}}", self.members(set).join(", "))
    }
}
