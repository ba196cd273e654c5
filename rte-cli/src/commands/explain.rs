use std::io::{self, Write};

use rte_compiler::matcher;
use rte_compiler::positions::{ChildAutomaton, Kind, SetId};
use rte_compiler::syntax::ast::TablesChoice;
use rte_compiler::tables::Dfa;
use rte_compiler::thompson::Nfa;

use super::{Answer, Engine, Patterns};
use crate::analysis::{Analysis, Compiled, NamedPositions, States};
use crate::input;
use crate::problem::counted;
use crate::terminal::Outcome;

/// A position with more pushdown transitions has them shown as one, over sets.
const LISTED: u128 = 16;

/// Shows each stage of an item: positions, First and Follow, the pushdown transitions, the states
/// before and after minimising, and the tables
#[derive(clap::Args)]
pub struct Explain {
    #[command(flatten)]
    patterns: Patterns,
    /// Prints only the counts, the engine and the size of the tables
    #[arg(short, long)]
    summary: bool,
    /// Overrides the item's engine
    #[arg(long)]
    engine: Option<Engine>,
}

impl Explain {
    pub fn run(&self, out: &mut impl Write) -> Outcome<Answer> {
        for (at, subject) in self.patterns.all(self.engine)?.iter().enumerate() {
            let keyword = match subject.kind {
                input::Kind::Matcher(_) => "matcher",
                input::Kind::Selector(_) => "selector",
                input::Kind::Grammar(_) => "grammar",
            };
            writeln!(out, "{}{keyword} {}", if at == 0 { "" } else { "\n" }, subject.item().name)?;
            Page { out, analysis: &Analysis::new(subject)?, is_summary: self.summary }.write()?;
        }
        Ok(Answer::Yes)
    }
}

struct Page<'a, W> {
    out: &'a mut W,
    analysis: &'a Analysis<'a>,
    is_summary: bool,
}

impl<W: Write> Page<'_, W> {
    fn write(&mut self) -> io::Result<()> {
        match self.analysis.positions() {
            Some(positions) => self.positions(&positions)?,
            None => self.heading("Positions: too many to show")?,
        }
        match self.analysis.automata() {
            Some([before, after]) => {
                self.states("States before minimising", &before)?;
                self.states("States after minimising", &after)?;
            }
            None => self.heading("States: too many for a deterministic automaton")?,
        }
        match &self.analysis.compiled {
            Compiled::Matcher(compiled) => match &compiled.engine {
                matcher::Engine::Dfa(dfa) => self.dfa(dfa),
                matcher::Engine::Nfa(nfa) => self.nfa(nfa, &compiled.facts),
            },
        }
    }

    fn heading(&mut self, heading: &str) -> io::Result<()> {
        writeln!(self.out, "{}{heading}", if self.is_summary { "  " } else { "\n" })
    }

    /// The rows under a heading, with their cells lined up.
    fn table<const N: usize>(
        &mut self,
        heading: &str,
        rows: impl Iterator<Item = [String; N]> + Clone,
    ) -> io::Result<()> {
        self.heading(heading)?;
        if self.is_summary {
            return Ok(());
        }
        let widen = |widths: [usize; N], row: [String; N]| {
            std::array::from_fn(|at| widths[at].max(row[at].chars().count().min(40)))
        };
        let widths = rows.clone().fold([0; N], widen);
        for row in rows {
            let cells = row.iter().zip(widths).filter(|(_, width)| *width > 0);
            let line: String = cells.map(|(cell, width)| format!("  {cell:width$}")).collect();
            writeln!(self.out, "{}", line.trim_end())?;
        }
        Ok(())
    }

    fn positions(&mut self, named: &NamedPositions) -> io::Result<()> {
        let (loaded, positions) = (&self.analysis.subject.loaded, &named.positions);
        let each = || positions.positions.iter().zip(&named.names);
        let written = each().map(|(position, name)| match position.kind {
            Kind::Any => [name.clone(), "any tree".to_owned()],
            _ => [name.clone(), loaded.written(loaded.resolved.graph.site(position.expr))],
        });
        self.table(&format!("Positions: {}", named.names.len()), written)?;
        let roots = || self.analysis.roots.iter().zip(&positions.firsts);
        if !self.is_summary {
            self.table(
                "First",
                roots().map(|((name, _), set)| [(*name).to_owned(), named.set(*set)]),
            )?;
            let follows = each().filter(|(position, _)| !position.kind.sets().is_empty());
            let follows =
                follows.map(|(position, name)| [name.clone(), follow(named, &position.kind)]);
            self.table("Follow, as one set for each child", follows)?;
        }

        let (mut rows, mut count) = (Vec::new(), Some(0_u128));
        for (position, name) in each() {
            let more = self.transitions(named, &position.kind, name, &mut rows);
            count = count.zip(more).map(|(count, more)| count.saturating_add(more));
        }
        let goals = self.analysis.subject.language().map_or(0, |roots| roots.len());
        let mut firsts: Vec<_> =
            positions.firsts[..goals].iter().flat_map(|set| &positions.sets[set.index()]).collect();
        firsts.sort_unstable();
        firsts.dedup();
        rows.extend(firsts.iter().map(|first| {
            [format!("δ(q, ⊣, ⊥ {})", named.names[first.index()]), "∋ (f, ε)".to_owned()]
        }));
        let count = match count.map(|count| count.saturating_add(firsts.len() as u128)) {
            Some(count) if count < u128::MAX => count.to_string(),
            _ => counted(rows.len(), "schema"),
        };
        self.table(&format!("Pushdown transitions: {count}"), rows.into_iter())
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
            [states.name(state), states.outputs[state].clone(), states.witnesses.text(state, codes)]
        };
        let titles = ["state", "fits", "a smallest tree"].map(str::to_owned);
        self.table(
            &format!("{heading}: {count}"),
            std::iter::once(titles).chain((0..count).map(row)),
        )
    }

    fn dfa(&mut self, dfa: &Dfa) -> io::Result<()> {
        self.heading("Engine: dfa")?;
        let tables = match [TablesChoice::Fast, TablesChoice::Small].map(|layout| dfa.bytes(layout))
        {
            [Some(fast), Some(small)] => {
                format!("{fast} bytes (fast); on bare metal {small} bytes (small)")
            }
            [Some(fast), None] => format!("{fast} bytes (fast)"),
            [None, small] => format!("{} bytes (small)", small.unwrap_or(0)),
        };
        self.heading(&format!("Tables: {tables}"))
    }

    fn nfa(&mut self, nfa: &Nfa, facts: &[rte_compiler::resolve::ExprId]) -> io::Result<()> {
        let bits = self.analysis.thompson(facts).1;
        let rows = bits.iter().enumerate().map(|(bit, meaning)| [bit.to_string(), meaning.clone()]);
        self.table(&format!("Engine: nfa, with {} in a state", counted(bits.len(), "bit")), rows)?;
        self.heading(&format!("Tables: {} bytes", nfa.bytes()))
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
