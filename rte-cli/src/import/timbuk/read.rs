//! The syntax, which three tools spell in three ways.
//!
//! Timbuk ignores line ends, and has `(* comments *)`. libvata starts each section on a line of its
//! own, and lets a name be almost any text. DFTA also has a form with a dot after each transition,
//! and Prolog's comments, quotes and operators. Where they clash, libvata's reading is taken, unless
//! the file has those dots.

use super::prolog;
use crate::problem::{Problem, quoted};
use crate::scanner::{Scanner, Word, is_space};

/// The word that starts each section, in their order.
const SECTIONS: [&str; 5] = ["Ops", "Automaton", "States", "Final", "Transitions"];
/// Sections of Timbuk's own specifications, which describe rewriting.
const REWRITING: [&str; 5] = ["Vars", "TRS", "Equations", "Patterns", "Approximation"];

#[derive(Default)]
pub struct Automaton<'a> {
    /// With the arity, where it is given.
    pub operators: Vec<(Word<'a>, Option<usize>)>,
    pub states: Vec<Word<'a>>,
    /// `None` without that section.
    pub finals: Option<Vec<Word<'a>>>,
    pub transitions: Vec<Transition<'a>>,
}

pub struct Transition<'a> {
    pub symbol: Word<'a>,
    pub children: Vec<Word<'a>>,
    pub target: Word<'a>,
}

pub fn automaton(text: &str) -> Result<Automaton<'_>, Problem> {
    let plain = Reader::new(text, false);
    let mut dotted = Reader::new(text, true);
    let with_dots = dotted.automaton();
    // libvata's states may end in a dot, but its files have the sections that DFTA's lack.
    let may_be_libvatas = || SECTIONS[..3].iter().any(|word| plain.line_starters.contains(word));
    match with_dots {
        _ if !dotted.has_met_dot => plain.clone().automaton(),
        Err(problem) if may_be_libvatas() => plain.clone().automaton().map_err(|_| problem),
        read => read,
    }
}

/// Whether `text` starts as one of these files does.
pub fn is_start(text: &str) -> bool {
    let mut reader = Reader::new(text, true);
    reader.skip().is_ok()
        && (SECTIONS.iter().any(|word| reader.scanner.sees(word)) || reader.transition().is_ok())
}

/// Where a name stands, which decides what ends it.
#[derive(Clone, Copy)]
enum Context {
    List,
    Symbol,
    Child,
    Target,
}

#[derive(Clone)]
struct Reader<'a> {
    scanner: Scanner<'a>,
    /// The sections' words that start some line. Elsewhere in a line, those are names.
    line_starters: Vec<&'static str>,
    is_dotted: bool,
    has_met_dot: bool,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, is_dotted: bool) -> Self {
        let starts_line =
            |word: &&str| text.lines().any(|line| line.split_whitespace().next() == Some(*word));
        let line_starters = SECTIONS.into_iter().filter(starts_line).collect();
        Self { scanner: Scanner::new(text), line_starters, is_dotted, has_met_dot: false }
    }

    fn is_at_line_start(&self) -> bool {
        let is_blank = |letter: char| letter != '\n' && is_space(letter);
        let before = self.scanner.since(0).text.trim_end_matches(is_blank);
        before.is_empty() || before.ends_with('\n')
    }

    /// Whether a whole transition starts here, and ends on this line.
    fn is_at_transition(&mut self) -> bool {
        let (scanner, has_met_dot) = (self.scanner, self.has_met_dot);
        let is_transition =
            self.transition().is_ok() && !self.scanner.since(scanner.at).text.contains('\n');
        (self.scanner, self.has_met_dot) = (scanner, has_met_dot);
        is_transition
    }

    /// Skips white space and `(* comments *)`.
    fn skip_space(&mut self) -> Result<(), Problem> {
        self.scanner.take_while(is_space);
        while self.scanner.sees("(*") {
            self.skip_block("*)")?;
            self.scanner.take_while(is_space);
        }
        Ok(())
    }

    fn skip_block(&mut self, close: &str) -> Result<(), Problem> {
        let open = self.scanner.take(2);
        let unclosed = || open.problem(format!("this `{}` has no `{close}`", open.text));
        self.scanner.take(self.scanner.rest().find(close).ok_or_else(unclosed)? + 2);
        Ok(())
    }

    /// Skips all comments. What starts with `#`, `%` or `/*` is none if it reads as a transition.
    fn skip(&mut self) -> Result<(), Problem> {
        self.skip_unless(Self::is_at_transition)
    }

    fn skip_unless(&mut self, is_content: fn(&mut Self) -> bool) -> Result<(), Problem> {
        loop {
            self.skip_space()?;
            let Some(marker) =
                ["#", "%", "/*"].into_iter().find(|marker| self.scanner.sees(marker))
            else {
                return Ok(());
            };
            let is_prolog_comment = self.is_dotted && marker != "#";
            if !is_prolog_comment && is_content(self) {
                return Ok(());
            }
            if marker == "/*" {
                self.skip_block("*/")?;
            } else {
                self.scanner.take_line();
            }
        }
    }

    /// In a list, `#text` is a name. `# text` is a comment, and so is `#text` at the start of a line.
    fn is_at_listed_name(&mut self) -> bool {
        let mut ahead = self.scanner;
        let word = ahead.take_while(|letter| !is_space(letter));
        let is_marker = word.text.trim_matches(['#', '%', '/', '*']).is_empty();
        with_arity(word).1.is_some() || !(is_marker || self.is_at_line_start())
    }

    /// Skips what may stand inside a transition, where `#` always starts a name.
    fn skip_inside(&mut self) -> Result<(), Problem> {
        self.skip_unless(|_| true)
    }

    fn eat(&mut self, punctuation: &str) -> Result<bool, Problem> {
        self.skip_inside()?;
        Ok(self.scanner.eat(punctuation))
    }

    fn eat_dot(&mut self) -> Result<bool, Problem> {
        if !self.is_dotted {
            return Ok(false);
        }
        self.skip_inside()?;
        let is_dot = prolog::is_full_stop(self.scanner.rest()) && self.scanner.eat(".");
        self.has_met_dot |= is_dot;
        Ok(is_dot)
    }

    /// Any text up to a space, an arrow, or punctuation that is not between brackets.
    fn name(&mut self, context: Context, what: &str) -> Result<Word<'a>, Problem> {
        self.skip_inside()?;
        let rest = self.scanner.rest();
        if self.is_dotted && rest.starts_with('\'') {
            return prolog::quoted_name(&mut self.scanner);
        }
        let (punctuation, openers, closers) = match context {
            Context::List => (",()", "[{(", "]})"),
            Context::Symbol => ("()", "[{", "]}"),
            Context::Child => (",()", "[{", "]}"),
            Context::Target => ("", "", ""),
        };
        // A bracket that is never closed is a letter like any other.
        let mut first_mark = None;
        let mut depth = 0_usize;
        let mut letters = rest.char_indices();
        let end = loop {
            let Some((at, letter)) = letters.next() else { break rest.len() };
            let is_full_stop = self.is_dotted && prolog::is_full_stop(&rest[at..]);
            if is_space(letter) || rest[at..].starts_with("->") || is_full_stop {
                break at;
            }
            if closers.contains(letter) && depth > 0 {
                depth -= 1;
                first_mark = first_mark.filter(|_| depth > 0);
                continue;
            }
            depth += usize::from(openers.contains(letter));
            if punctuation.contains(letter) {
                if depth == 0 {
                    break at;
                }
                first_mark.get_or_insert(at);
            }
        };
        match first_mark.unwrap_or(end) {
            0 => Err(self.scanner.expected(what)),
            length => Ok(self.scanner.take(length)),
        }
    }

    fn is_at_section(&mut self) -> bool {
        let mut ahead = self.scanner;
        let word = ahead.take_while(|letter| !is_space(letter) && letter != '.').text;
        let is_elsewhere = match word {
            _ if SECTIONS.contains(&word) => self.line_starters.contains(&word),
            _ if REWRITING.contains(&word) => self.line_starters.contains(&"Transitions"),
            _ => return false,
        };
        ahead.take_while(is_space);
        let may_start = !is_elsewhere && (word != "Final" || ahead.sees("States"));
        (may_start || self.is_at_line_start()) && !self.is_at_transition()
    }

    /// The names up to the next section.
    fn list(&mut self, what: &str) -> Result<Vec<Word<'a>>, Problem> {
        let mut words = Vec::new();
        loop {
            self.skip_unless(Self::is_at_listed_name)?;
            if self.scanner.is_done() || self.eat_dot()? || self.is_at_section() {
                return Ok(words);
            }
            if self.is_at_transition() {
                let symbol = self.name(Context::Symbol, what)?;
                return Err(symbol.problem("this transition comes before the word `Transitions`"));
            }
            if !self.scanner.sees(",") {
                words.push(self.name(Context::List, what)?);
            }
            while self.scanner.eat(",") {
                if self.scanner.rest().starts_with(char::is_alphanumeric) {
                    words.push(self.name(Context::List, what)?);
                }
            }
        }
    }

    fn automaton(&mut self) -> Result<Automaton<'a>, Problem> {
        let mut automaton = Automaton::default();
        let mut seen = Vec::new();
        self.skip()?;
        while !self.scanner.is_done() {
            // DFTA needs no word before the transitions.
            let section = if self.is_dotted && !self.is_at_section() {
                if seen.contains(&"Transitions") {
                    return Err(self
                        .scanner
                        .expected("a section, as the transitions came earlier"));
                }
                Word { text: "Transitions", at: self.scanner.at }
            } else {
                self.name(Context::List, "a section, such as `Ops`")?
            };
            if seen.contains(&section.text) {
                return Err(section
                    .problem(format!("this is a second `{}` section", section.text))
                    .help("put each automaton in a file of its own"));
            }
            seen.push(section.text);
            self.section(section, &mut automaton)?;
            self.skip()?;
        }
        if !seen.contains(&"Transitions") && !self.has_met_dot {
            return Err(self.scanner.expected("a `Transitions` section"));
        }
        Ok(automaton)
    }

    fn section(&mut self, word: Word<'a>, automaton: &mut Automaton<'a>) -> Result<(), Problem> {
        match word.text {
            "Ops" => automaton.operators = self.operators()?,
            "Automaton" => {
                self.scanner.skip_blanks();
                if !self.is_at_section() && !self.scanner.sees("(*") && !self.scanner.sees("# ") {
                    self.scanner.take_while(|letter| !is_space(letter));
                }
                self.list("the automaton's name")?;
            }
            "States" => automaton.states = self.states()?,
            "Final" if self.eat("States")? => automaton.finals = Some(self.states()?),
            "Final" => return Err(self.scanner.expected("`States`")),
            "Transitions" => automaton.transitions = self.transitions()?,
            other if REWRITING.contains(&other) => {
                return Err(word
                    .problem(format!("`{other}` is about rewriting, which is not imported"))
                    .help("keep only `Ops` and one `Automaton`"));
            }
            other => {
                return Err(word
                    .decoded()?
                    .problem(format!("{} starts no section of a Timbuk file", quoted(other)))
                    .help(
                        "they are `Ops`, `Automaton`, `States`, `Final States` and `Transitions`",
                    ));
            }
        }
        Ok(())
    }

    fn operators(&mut self) -> Result<Vec<(Word<'a>, Option<usize>)>, Problem> {
        let mut words = self.list("a symbol, such as `f:2`")?.into_iter().peekable();
        let mut operators = Vec::new();
        while let Some(mut word) = words.next() {
            // There may be spaces around the colon.
            while let Some(next) = words.next_if(|next| {
                with_arity(word).1.is_none()
                    && (word.text.ends_with(':') || next.text.starts_with(':'))
            }) {
                word.text = &self.scanner.since(word.at).text[..next.bytes().end - word.at];
            }
            operators.push(with_arity(word.decoded()?));
        }
        Ok(operators)
    }

    fn states(&mut self) -> Result<Vec<Word<'a>>, Problem> {
        self.list("a state")?.into_iter().map(|word| with_arity(word).0.decoded()).collect()
    }

    fn transitions(&mut self) -> Result<Vec<Transition<'a>>, Problem> {
        let mut transitions = Vec::new();
        self.eat_dot()?;
        self.skip()?;
        while !self.scanner.is_done() && !self.is_at_section() {
            let transition = self.transition()?;
            for name in transition.children.iter().chain([&transition.symbol, &transition.target]) {
                name.decoded()?;
            }
            let has_dot = |child: &&Word<'_>| self.is_dotted && child.text.ends_with('.');
            if let Some(child) = transition.children.iter().find(has_dot) {
                return Err(child.problem("a dot ends a transition here, so it cannot end a name"));
            }
            transitions.push(transition);
            self.skip()?;
        }
        Ok(transitions)
    }

    fn transition(&mut self) -> Result<Transition<'a>, Problem> {
        let operation = self.is_dotted.then(|| prolog::operation(&mut self.scanner)).flatten();
        let (symbol, children) = match operation {
            Some(left_side) => left_side,
            None => {
                let what = "a transition, such as `f(q0, q1) -> q2`";
                (self.name(Context::Symbol, what)?, self.children()?)
            }
        };
        if !self.eat("->")? {
            return Err(self.scanner.expected("`->`"));
        }
        let target = self.name(Context::Target, "a state")?;
        let mut end = self.scanner;
        if self.is_dotted && !self.eat_dot()? {
            end.skip_blanks();
            return Err(end.expected("`.`"));
        }
        Ok(Transition { symbol, children, target })
    }

    fn children(&mut self) -> Result<Vec<Word<'a>>, Problem> {
        let mut children = Vec::new();
        // Right after a symbol, `(*` starts no comment.
        if !(self.scanner.eat("(") || self.eat("(")?) || self.eat(")")? {
            return Ok(children);
        }
        loop {
            children.push(self.name(Context::Child, "a state")?);
            if self.eat(")")? {
                return Ok(children);
            }
            if !self.eat(",")? {
                return Err(self.scanner.expected("`,` or `)`"));
            }
        }
    }
}

/// Splits `name:2`.
fn with_arity(word: Word<'_>) -> (Word<'_>, Option<usize>) {
    let split = word.text.rsplit_once(':').and_then(|(name, arity)| {
        let name = Some(name.trim_end()).filter(|name| !name.is_empty())?;
        Some((Word { text: name, ..word }, Some(arity.trim_start().parse().ok()?)))
    });
    split.unwrap_or((word, None))
}
