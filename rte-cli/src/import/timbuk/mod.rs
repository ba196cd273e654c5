//! Timbuk's tree automata. Each state becomes a `let`, and the final states a matcher.
//!
//! The transitions decide: files in use leave `Ops` and `States` empty, or contradict them.

mod prolog;
mod read;

use std::collections::{HashMap, HashSet};

use rte_compiler::util::text::nearest;

use super::Imported;
use super::names;
use super::ranked::{self, RankedAlphabet};
use crate::limits::DIAGNOSTICS;
use crate::problem::{Problem, quoted};
use crate::scanner::Word;
pub use read::is_start;
use read::{Automaton, Transition};

pub fn import(text: &str, item: &str) -> Result<Imported, Problem> {
    let automaton = read::automaton(text)?;
    let mut warnings = automaton.doubtful_finals();
    let alphabet = automaton.alphabet(&mut warnings);
    Ok(Imported { text: automaton.write(&alphabet, item), warnings })
}

impl Automaton<'_> {
    /// Warns if there is no `Final States`, or of each final state that stands nowhere else.
    fn doubtful_finals(&self) -> Vec<Problem> {
        let Some(finals) = &self.finals else {
            let place = self.transitions.first().map_or(0..0, |first| first.symbol.bytes());
            return vec![Problem::new(place, "there is no `Final States`, so no tree is accepted")];
        };
        let used = self.transitions.iter().flat_map(|all| all.children.iter().chain([&all.target]));
        let known: HashSet<&str> = used.chain(&self.states).map(|state| state.text).collect();
        let warn = |state: &Word<'_>| {
            let name = quoted(state.text);
            let message = format!("the final state {name} is in no transition, nor under `States`");
            let help = nearest(state.text, known.iter().copied())
                .map(|nearest| format!("did you mean {}?", quoted(nearest)));
            Problem { help, ..state.problem(message) }
        };
        let unknown = finals.iter().filter(|state| !known.contains(state.text));
        unknown.take(DIAGNOSTICS).map(warn).collect()
    }

    /// Whether each transition is `p -> q` between two states, which reads no symbol.
    fn empty_moves(&self) -> Vec<bool> {
        let symbols: HashSet<&str> = self.operators.iter().map(|(name, _)| name.text).collect();
        let states: HashSet<&str> = self.states.iter().map(|state| state.text).collect();
        let is_empty = |Transition { symbol, children, .. }: &Transition| {
            let is_undeclared = !symbols.is_empty() && !symbols.contains(symbol.text);
            children.is_empty() && is_undeclared && states.contains(symbol.text)
        };
        self.transitions.iter().map(is_empty).collect()
    }

    fn alphabet(&self, warnings: &mut Vec<Problem>) -> RankedAlphabet {
        let ranked = self.operators.iter().filter_map(|(name, arity)| Some((name.text, (*arity)?)));
        let declared: HashSet<(&str, usize)> = ranked.clone().collect();
        let arities: HashMap<&str, usize> = ranked.clone().collect();
        let symbols: HashSet<&str> = self.operators.iter().map(|(name, _)| name.text).collect();
        let (mut alphabet, mut used) = (RankedAlphabet::default(), HashSet::new());
        let targets: HashSet<&str> = self.transitions.iter().map(|all| all.target.text).collect();
        let mut warned = HashSet::new();
        for (transition, is_empty) in self.transitions.iter().zip(self.empty_moves()) {
            let (symbol, arity) = (transition.symbol, transition.children.len());
            let name = || quoted(symbol.text);
            if is_empty {
                let message = format!("{} is a state, so this move reads no symbol", name());
                let help = "libvata would read it as a leaf; for that, declare it under `Ops`";
                warnings
                    .extend(warned.insert(symbol.text).then(|| symbol.problem(message).help(help)));
                continue;
            }
            alphabet.add(symbol.text, arity);
            used.insert(symbol.text);
            if let Some(other) = arities.get(symbol.text)
                && !declared.contains(&(symbol.text, arity))
                && warned.insert(symbol.text)
            {
                let message = format!("{} has arity {arity} here, but {other} under `Ops`", name());
                warnings.push(symbol.problem(message).help("the transitions are followed"));
            }
            if symbols.contains(symbol.text) {
                continue;
            }
            if arity == 0 && targets.contains(symbol.text) && warned.insert(symbol.text) {
                let message = format!("{} is a state too, but is read as a leaf", name());
                let help = "to move from state to state, declare it under `States` and the symbols under `Ops`";
                warnings.push(symbol.problem(message).help(help));
            }
            let may_be_comment = symbol.text.starts_with(['#', '%']) && !symbols.is_empty();
            if may_be_comment && warned.insert(symbol.text) {
                let message =
                    format!("{} is read as a symbol, though it is not under `Ops`", name());
                let help = "to make this a comment, put a space after its first character";
                warnings.push(symbol.problem(message).help(help));
            }
        }
        for (name, arity) in ranked.filter(|(name, _)| !used.contains(name)) {
            alphabet.add(name, arity);
        }
        alphabet
    }

    fn write(&self, alphabet: &RankedAlphabet, item: &str) -> String {
        let mut states = States::default();
        let finals: Vec<usize> =
            self.finals.iter().flatten().map(|state| states.number(state)).collect();
        let mut moves = Vec::new();
        for (transition, is_empty) in self.transitions.iter().zip(self.empty_moves()) {
            let sources = if is_empty { &[transition.symbol][..] } else { &transition.children };
            let target = states.number(&transition.target);
            let sources: Vec<usize> = sources.iter().map(|state| states.number(state)).collect();
            moves.push((target, (!is_empty).then_some(transition.symbol.text), sources));
        }
        let mut scope = alphabet.scope();
        let names: Vec<String> = states.written.iter().map(|name| scope.fresh(name)).collect();
        let named =
            |states: &[usize]| states.iter().map(|at| names[*at].clone()).collect::<Vec<_>>();
        let mut members = vec![Vec::new(); names.len()];
        let mut below = vec![Vec::new(); names.len()];
        for (target, symbol, sources) in moves {
            let children = named(&sources);
            members[target]
                .push(symbol.map_or(children.concat(), |name| ranked::node(name, &children)));
            below[target].extend(sources);
        }
        let mut is_used = vec![false; names.len()];
        let mut pending = finals.clone();
        while let Some(state) = pending.pop() {
            is_used[state] = true;
            pending.append(&mut below[state]);
        }

        let mut text = alphabet.declaration() + "\n";
        for (state, name) in names.iter().enumerate() {
            if name != states.written[state] {
                text += &format!("// The state {}\n", names::comment(states.written[state]));
            }
            if !is_used[state] {
                text += "#[allow(dead_code)]\n";
            }
            text += &format!("let {name} ={};\n", union(&members[state]));
        }
        let about = "/// The trees that reach a final state.";
        text + &format!("\n{about}\npub matcher {item} ={};\n", union(&named(&finals)))
    }
}

/// The states in the order of their first uses.
#[derive(Default)]
struct States<'a> {
    written: Vec<&'a str>,
    numbers: HashMap<&'a str, usize>,
}

impl<'a> States<'a> {
    fn number(&mut self, state: &Word<'a>) -> usize {
        *self.numbers.entry(state.text).or_insert_with(|| {
            self.written.push(state.text);
            self.written.len() - 1
        })
    }
}

/// What follows the `=`: on its line if that is short, and otherwise one member a line.
fn union(members: &[String]) -> String {
    match members.join(" | ") {
        none if none.is_empty() => " !_".to_owned(),
        short if short.len() <= 80 => format!(" {short}"),
        _ => members.iter().map(|member| format!("\n    | {member}")).collect(),
    }
}
