//! Timbuk's tree automata. Each state becomes a `let`, and the final states a matcher.
//!
//! The transitions decide: files in use leave `Ops` and `States` empty, or contradict them.

use std::collections::{HashMap, HashSet};

use super::Imported;
use super::names;
use super::ranked::{self, RankedAlphabet};
use crate::problem::{Problem, quoted};
use crate::scanner::{Scanner, Word, is_space};

/// The word that starts each section, in their order.
pub const SECTIONS: [&str; 5] = ["Ops", "Automaton", "States", "Final", "Transitions"];
/// Sections of Timbuk's own specifications, which describe rewriting.
const REWRITING: [&str; 5] = ["Vars", "TRS", "Equations", "Patterns", "Approximation"];

#[derive(Default)]
struct Automaton<'a> {
    operators: Vec<(Word<'a>, usize)>,
    states: Vec<&'a str>,
    finals: Vec<Word<'a>>,
    transitions: Vec<Transition<'a>>,
}

struct Transition<'a> {
    symbol: Word<'a>,
    children: Vec<Word<'a>>,
    target: Word<'a>,
}

pub fn import(text: &str, item: &str) -> Result<Imported, Problem> {
    let automaton = Reader(Scanner::new(text)).automaton()?;
    let mut warnings = Vec::new();
    let alphabet = automaton.alphabet(&mut warnings);
    Ok(Imported { text: automaton.write(&alphabet, item), warnings })
}

struct Reader<'a>(Scanner<'a>);

impl<'a> Reader<'a> {
    fn skip(&mut self) {
        self.0.skip_space_and_comments("#");
        while let Some(end) = self.0.sees("(*").then(|| self.0.rest().find("*)")).flatten() {
            self.0.take(end + 2);
            self.0.skip_space_and_comments("#");
        }
    }

    fn eat(&mut self, punctuation: &str) -> bool {
        self.skip();
        self.0.eat(punctuation)
    }

    /// A name is any text without spaces and punctuation, which it may have between brackets.
    fn name(&mut self, what: &str) -> Result<Word<'a>, Problem> {
        self.skip();
        let (rest, mut depth) = (self.0.rest(), 0_usize);
        let end = rest.char_indices().find(|&(at, letter)| {
            match letter {
                '[' | '{' => depth += 1,
                ']' | '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            is_space(letter)
                || (depth == 0 && "(),".contains(letter))
                || rest[at..].starts_with("->")
        });
        match end.map_or(rest.len(), |(at, _)| at) {
            0 => Err(self.0.expected(what)),
            length => Ok(self.0.take(length)),
        }
    }

    /// Whether the word just read has children or an arrow after it.
    fn is_in_transition(&self) -> bool {
        let mut ahead = Reader(self.0);
        ahead.eat("(") || ahead.eat("->")
    }

    /// The names up to the next section.
    fn list(&mut self, what: &str) -> Result<Vec<Word<'a>>, Problem> {
        let mut words = Vec::new();
        loop {
            self.eat(",");
            self.skip();
            let before = self.0;
            if self.0.is_done() {
                return Ok(words);
            }
            let word = self.name(what)?;
            if SECTIONS.contains(&word.text) || REWRITING.contains(&word.text) {
                self.0 = before;
                return Ok(words);
            }
            if self.is_in_transition() {
                return Err(word.problem("this transition comes before the word `Transitions`"));
            }
            words.push(word);
        }
    }

    fn automaton(mut self) -> Result<Automaton<'a>, Problem> {
        let (mut automaton, mut seen) = (Automaton::default(), Vec::new());
        self.skip();
        while !self.0.is_done() {
            let section = self.name("a section, such as `Ops`")?;
            if seen.contains(&section.text) {
                return Err(section
                    .problem(format!("this is a second `{}` section", section.text))
                    .help("put each automaton in a file of its own"));
            }
            seen.push(section.text);
            match section.text {
                "Ops" => automaton.operators = self.operators()?,
                "Automaton" => drop(self.list("the automaton's name")?),
                "States" => automaton.states.extend(self.states()?.iter().map(|state| state.text)),
                "Final" if self.eat("States") => automaton.finals = self.states()?,
                "Final" => return Err(self.0.expected("`States`")),
                "Transitions" => automaton.transitions = self.transitions()?,
                other if REWRITING.contains(&other) => {
                    return Err(section
                        .problem(format!("`{other}` is about rewriting, which is not imported"))
                        .help("keep only `Ops` and one `Automaton`"));
                }
                other => {
                    return Err(section
                        .problem(format!("{} starts no section of a Timbuk file", quoted(other)))
                        .help("they are `Ops`, `Automaton`, `States`, `Final States` and `Transitions`"));
                }
            }
            self.skip();
        }
        for (word, section) in [("Final", "`Final States`"), ("Transitions", "`Transitions`")] {
            if !seen.contains(&word) {
                return Err(self.0.expected(&format!("a {section} section")));
            }
        }
        Ok(automaton)
    }

    fn operators(&mut self) -> Result<Vec<(Word<'a>, usize)>, Problem> {
        let what = "a symbol and its arity, such as `f:2`";
        let mut words = self.list(what)?.into_iter().peekable();
        let mut operators = Vec::new();
        while let Some(mut word) = words.next() {
            // There may be spaces around the colon.
            while let Some(next) =
                words.next_if(|next| word.text.ends_with(':') || next.text.starts_with(':'))
            {
                word.text = &self.0.since(word.at).text[..next.bytes().end - word.at];
            }
            let missing = || word.problem(format!("expected {what}, found {}", quoted(word.text)));
            operators.push(with_arity(word).ok_or_else(missing)?);
        }
        Ok(operators)
    }

    fn states(&mut self) -> Result<Vec<Word<'a>>, Problem> {
        let bare = |word| with_arity(word).map_or(word, |(name, _)| name);
        Ok(self.list("a state")?.into_iter().map(bare).collect())
    }

    fn transitions(&mut self) -> Result<Vec<Transition<'a>>, Problem> {
        let mut transitions = Vec::new();
        self.skip();
        while !self.0.is_done() {
            let before = self.0;
            let symbol = self.name("a transition, such as `f(q0, q1) -> q2`")?;
            let starts_section =
                SECTIONS.contains(&symbol.text) || REWRITING.contains(&symbol.text);
            if starts_section && !self.is_in_transition() {
                self.0 = before;
                break;
            }
            let children = self.children()?;
            if !self.eat("->") {
                return Err(self.0.expected("`->`"));
            }
            transitions.push(Transition { symbol, children, target: self.name("a state")? });
            self.skip();
        }
        Ok(transitions)
    }

    fn children(&mut self) -> Result<Vec<Word<'a>>, Problem> {
        let mut children = Vec::new();
        if !self.eat("(") || self.eat(")") {
            return Ok(children);
        }
        loop {
            children.push(self.name("a state")?);
            if self.eat(")") {
                return Ok(children);
            }
            if !self.eat(",") {
                return Err(self.0.expected("`,` or `)`"));
            }
        }
    }
}

/// Splits `name:2`.
fn with_arity(word: Word<'_>) -> Option<(Word<'_>, usize)> {
    let (name, arity) = word.text.rsplit_once(':')?;
    let name = Word { text: name.trim_end(), ..word };
    Some((name, arity.trim_start().parse().ok()?)).filter(|_| !name.text.is_empty())
}

impl<'a> Automaton<'a> {
    /// Whether each transition is `p -> q` between two states, which reads no symbol.
    fn empty_moves(&self) -> Vec<bool> {
        let symbols: HashSet<&str> = self.operators.iter().map(|(name, _)| name.text).collect();
        let states: HashSet<&str> = self.states.iter().copied().collect();
        let is_empty = |Transition { symbol, children, .. }: &Transition| {
            let is_undeclared = !symbols.is_empty() && !symbols.contains(symbol.text);
            children.is_empty() && is_undeclared && states.contains(symbol.text)
        };
        self.transitions.iter().map(is_empty).collect()
    }

    fn alphabet(&self, warnings: &mut Vec<Problem>) -> RankedAlphabet {
        let declared: HashSet<(&str, usize)> =
            self.operators.iter().map(|(name, arity)| (name.text, *arity)).collect();
        let arities: HashMap<&str, usize> =
            self.operators.iter().map(|(name, arity)| (name.text, *arity)).collect();
        let (mut alphabet, mut used) = (RankedAlphabet::default(), HashSet::new());
        let targets: HashSet<&str> = self.transitions.iter().map(|all| all.target.text).collect();
        let mut warned = HashSet::new();
        for (transition, is_empty) in self.transitions.iter().zip(self.empty_moves()) {
            let (symbol, arity) = (transition.symbol, transition.children.len());
            if is_empty {
                continue;
            }
            alphabet.add(symbol.text, arity);
            used.insert(symbol.text);
            if let Some(other) = arities.get(symbol.text)
                && !declared.contains(&(symbol.text, arity))
                && warned.insert(symbol.text)
            {
                let name = quoted(symbol.text);
                let message = format!("{name} has arity {arity} here, but {other} under `Ops`");
                warnings.push(symbol.problem(message).help("the transitions are followed"));
            }
            let may_be_state = arity == 0 && targets.contains(symbol.text);
            if may_be_state && !arities.contains_key(symbol.text) && warned.insert(symbol.text) {
                let message =
                    format!("{} is a state too, but is read as a leaf", quoted(symbol.text));
                let help = "to move from state to state, declare it under `States` and the symbols under `Ops`";
                warnings.push(symbol.problem(message).help(help));
            }
        }
        for (name, arity) in self.operators.iter().filter(|(name, _)| !used.contains(name.text)) {
            alphabet.add(name.text, *arity);
        }
        alphabet
    }

    fn write(&self, alphabet: &RankedAlphabet, item: &str) -> String {
        let mut states = States::default();
        let finals: Vec<usize> = self.finals.iter().map(|state| states.number(state)).collect();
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
