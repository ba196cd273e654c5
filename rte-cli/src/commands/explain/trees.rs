//! The stages of a matcher or a selector.

use std::io;

use rte_compiler::automata::positions::{ChildAutomaton, Kind, SetId};
use rte_compiler::front::resolve::Selector;
use rte_compiler::front::syntax::ast::TablesChoice;
use rte_compiler::items::matcher::{Engine, GraphMatcher};
use rte_compiler::items::selector::CompiledSelector;

use super::{Page, titled};
use crate::analysis::{Analysis, Compiled, NamedPositions, States};
use crate::problem::counted;

/// A position with more pushdown transitions has them shown as one, over sets.
const LISTED: u128 = 16;

/// `on_graphs` is what the macro makes of a matcher of graphs.
pub fn write(
    page: &mut Page<'_>,
    analysis: &Analysis<'_>,
    on_graphs: Option<&GraphMatcher>,
) -> io::Result<()> {
    let mut stages = Stages { page, analysis };
    if let Compiled::Selector(selector, compiled) = &analysis.compiled {
        stages.rules(selector, compiled)?;
    }
    match analysis.positions() {
        Some(positions) => stages.positions(&positions)?,
        None => stages.page.heading("Positions: too many to show")?,
    }
    match (analysis.automata(), &analysis.compiled) {
        (Some([before, after]), _) => {
            stages.states("States before minimising", &before)?;
            stages.states("States after minimising", &after)?;
        }
        (None, Compiled::Matcher(..)) => {
            stages.page.heading("States: too many for a deterministic automaton")?;
        }
        (None, Compiled::Selector(..)) => stages.page.heading("States: none with costs")?,
    }
    match on_graphs {
        Some(on_graphs) => stages.decision_tree(on_graphs),
        None => stages.engine(),
    }
}

struct Stages<'a, 'p> {
    page: &'a mut Page<'p>,
    analysis: &'a Analysis<'a>,
}

impl Stages<'_, '_> {
    fn rules(&mut self, selector: &Selector, compiled: &CompiledSelector) -> io::Result<()> {
        let rows = selector
            .tiles
            .iter()
            .zip(compiled.normal.tiles.iter().map(|it| it.is_searched))
            .enumerate();
        let rows = rows.map(|(index, (tile, is_searched))| {
            let nonterminal = &selector.nonterminals[tile.nonterminal].name;
            [
                index.to_string(),
                tile.cost.map_or("computed".to_owned(), |cost| cost.to_string()),
                if is_searched { "at run time" } else { "by tables" }.to_owned(),
                format!("{nonterminal} <- {}", tile.rule.name),
            ]
        });
        let searched = compiled.normal.tiles.iter().filter(|tile| tile.is_searched).count();
        self.page.table(
            &format!("Rules: {}, {searched} of them matched at run time", selector.tiles.len()),
            titled(["index", "cost", "matched", "rule"], rows),
        )
    }

    fn positions(&mut self, named: &NamedPositions) -> io::Result<()> {
        let (loaded, positions) = (&self.analysis.subject.loaded, &named.positions);
        let each = || positions.positions.iter().zip(&named.names);
        let written = each().map(|(position, name)| match position.kind {
            Kind::Any => [name.clone(), "any tree".to_owned()],
            _ => [name.clone(), loaded.written(loaded.resolved.graph.site(position.expr))],
        });
        self.page.table(&format!("Positions: {}", named.names.len()), written)?;
        let roots = || self.analysis.roots.iter().zip(&positions.root_sets);
        let first_sets = roots().map(|((name, _), set)| [(*name).to_owned(), named.set(*set)]);
        self.page.detail("First", first_sets)?;
        let follows = each().filter(|(position, _)| !position.kind.sets().is_empty());
        let follows = follows.map(|(position, name)| [name.clone(), follow(named, &position.kind)]);
        self.page.detail("Follow, as one set for each child", follows)?;

        let (mut rows, mut count) = (Vec::new(), Some(0_u128));
        for (position, name) in each() {
            let more = self.transitions(named, &position.kind, name, &mut rows);
            count = count.zip(more).map(|(count, more)| count.saturating_add(more));
        }
        let goals = self.analysis.subject.language().map_or(0, |roots| roots.len());
        let mut first_sets: Vec<_> = positions.root_sets[..goals]
            .iter()
            .flat_map(|set| &positions.sets[set.index()])
            .collect();
        first_sets.sort_unstable();
        first_sets.dedup();
        rows.extend(first_sets.iter().map(|first| {
            [format!("δ(q, ⊣, ⊥ {})", named.names[first.index()]), "∋ (f, ε)".to_owned()]
        }));
        let count = match count.map(|count| count.saturating_add(first_sets.len() as u128)) {
            Some(count) if count < u128::MAX => count.to_string(),
            _ => counted(rows.len(), "schema"),
        };
        self.page.table(&format!("Pushdown transitions: {count}"), rows.into_iter())
    }

    /// Adds the transitions that push a position, and gives their number if the thesis has them.
    fn transitions(
        &self,
        named: &NamedPositions,
        kind: &Kind,
        name: &str,
        rows: &mut Vec<[String; 2]>,
    ) -> Option<u128> {
        let mut add = |symbol: &str, popped: &str, condition: &str| {
            rows.push([format!("δ(q, {symbol}, {popped})"), format!("∋ (q, {name}){condition}")]);
        };
        let &Kind::Node { symbol, test, follow: ref sets, ref children } = kind else {
            let condition = if matches!(kind, Kind::Any) {
                String::new()
            } else {
                format!(" if the node is {}", follow(named, kind))
            };
            add("any symbol", "its children", &condition);
            return None;
        };
        let symbol = self.analysis.head(symbol, test);
        if children.is_some() {
            add(&symbol, "its children", &format!(" if they fit Follow({name})"));
            return None;
        }
        let sizes = sets.iter().map(|set| named.positions.sets[set.index()].len() as u128);
        let count = sizes.fold(1, u128::saturating_mul);
        if sets.is_empty() {
            add(&symbol, "ε", "");
        } else if count > LISTED {
            add(&symbol, &sets.iter().map(|set| named.set(*set)).collect::<Vec<_>>().join(" "), "");
        } else if count > 0 {
            tuples(named, sets).iter().for_each(|tuple| add(&symbol, tuple, ""));
        }
        Some(count)
    }

    fn states(&mut self, heading: &str, states: &States) -> io::Result<()> {
        let (count, codes) = (states.automaton.states, self.analysis.codes());
        let row = |state| {
            [states.name(state), states.outputs[state].clone(), states.smallest_tree(state, codes)]
        };
        let rows = titled(["state", "fits", "a smallest tree"], (0..count).map(row));
        self.page.table(&format!("{heading}: {count}"), rows)
    }

    fn engine(&mut self) -> io::Result<()> {
        let (engine, mut more_bytes) = (self.analysis.engine(), 0);
        match (&self.analysis.compiled, engine) {
            (Compiled::Matcher(..), Engine::Dfa(_)) => self.page.heading("Engine: dfa")?,
            (Compiled::Matcher(..), Engine::Nfa(_)) => {
                let bits = self.analysis.thompson().1;
                let rows = bits.iter().enumerate().map(|(bit, set)| [bit.to_string(), set.clone()]);
                let heading =
                    format!("Engine: nfa, with {} in a state", counted(bits.len(), "bit"));
                self.page.table(&heading, rows)?;
            }
            (Compiled::Selector(_, compiled), _) => {
                more_bytes = compiled.tables.bytes();
                self.page.heading(if compiled.tables.state_flags.is_empty() {
                    "Engine: nfa, which prices every node by dynamic programming"
                } else {
                    "Engine: dfa"
                })?;
            }
        }
        self.tables(engine, more_bytes)
    }

    fn decision_tree(
        &mut self,
        GraphMatcher { checks, engine, .. }: &GraphMatcher,
    ) -> io::Result<()> {
        let kind = if matches!(engine, Engine::Dfa(_)) { "a dfa" } else { "an nfa" };
        self.page.heading(&match checks.subpatterns.len() {
            0 => "Engine: a decision tree in code".to_owned(),
            count => format!(
                "Engine: a decision tree in code, and {kind} for {} without a fixed shape",
                counted(count, "pattern")
            ),
        })?;
        self.tables(engine, 0)
    }

    fn tables(&mut self, engine: &Engine, more_bytes: usize) -> io::Result<()> {
        let tables = match engine {
            Engine::Nfa(nfa) => format!("{} bytes", nfa.bytes() + more_bytes),
            Engine::Dfa(dfa) => {
                let layouts = [TablesChoice::Fast, TablesChoice::Small];
                match layouts.map(|layout| Some(dfa.bytes(layout)? + more_bytes)) {
                    [Some(fast), Some(small)] => {
                        format!("{fast} bytes (fast); on bare metal {small} bytes (small)")
                    }
                    [Some(fast), None] => format!("{fast} bytes (fast)"),
                    [None, small] => format!("{} bytes (small)", small.unwrap_or(0)),
                }
            }
        };
        self.page.heading(&format!("Tables: {tables}"))
    }
}

/// What a position asks of its children or, for `&` and `!`, of its own node.
fn follow(named: &NamedPositions, kind: &Kind) -> String {
    let sets: Vec<String> = kind.sets().iter().map(|set| named.set(*set)).collect();
    match kind {
        Kind::All(_) => format!("in {}", sets.join(" and in ")),
        Kind::Not(_) => format!("not in {}", sets.concat()),
        Kind::Node { children: Some(children), .. } => slots(children, &sets),
        _ => sets.join(" "),
    }
}

/// Variadic children: the slots that can come first, then each slot's set and those after it.
fn slots(children: &ChildAutomaton, sets: &[String]) -> String {
    let list = |slots: &[usize]| {
        let name = |slot: &usize| {
            if *slot == sets.len() { "end".to_owned() } else { format!("c{}", slot + 1) }
        };
        slots.iter().map(name).collect::<Vec<_>>().join("|")
    };
    let each = sets.iter().zip(&children.follow).enumerate();
    let each = each.map(|(slot, (set, next))| format!("; c{} {set} → {}", slot + 1, list(next)));
    format!("start → {}{}", list(&children.first), each.collect::<String>())
}

/// Each way to take one position from each set.
fn tuples(named: &NamedPositions, sets: &[SetId]) -> Vec<String> {
    sets.iter().fold(vec![String::new()], |tuples, set| {
        let longer = |tuple: &String| -> Vec<String> {
            named
                .members(*set)
                .iter()
                .map(|member| format!("{tuple} {member}").trim_start().to_owned())
                .collect()
        };
        tuples.iter().flat_map(longer).collect()
    })
}
