//! A grammar's position automata, with names for their parts.

use rte_compiler::diagnostic::Report;
use rte_compiler::items::grammar::outline::{Element, Outline, Phrase};
use rte_compiler::items::grammar::{self, CompiledGrammar, TerminalId};

use crate::input::Subject;
use crate::terminal::{self, Outcome};

pub struct GrammarAnalysis {
    pub compiled: CompiledGrammar,
    pub outline: Outline,
    /// A name or, for what fills a hole, the pattern.
    pub phrase_names: Vec<String>,
}

impl GrammarAnalysis {
    pub fn new(subject: &Subject, index: usize) -> Outcome<Self> {
        let (loaded, resolved) = (&subject.loaded, subject.resolved());
        let grammar = &resolved.grammars[index];
        let compile = || grammar::compile(resolved, grammar, &mut Report::default());
        let compiled = loaded.check(terminal::working("compiling", compile))?;
        let outline = loaded.check(Outline::new(resolved, grammar, &compiled.terminals))?;
        let phrase_names = outline.phrases.iter().map(|phrase| loaded.written(phrase.site));
        Ok(Self { phrase_names: phrase_names.collect(), compiled, outline })
    }

    /// Those that some sentence has, each with its number.
    pub fn phrases(&self) -> impl Iterator<Item = (usize, &Phrase)> + Clone {
        self.outline.phrases.iter().enumerate().filter(|(_, phrase)| phrase.shortest.is_some())
    }

    pub fn terminal(&self, terminal: TerminalId) -> &str {
        self.compiled.terminals.names.get(terminal.index()).map_or("⊣", |name| name)
    }

    pub fn position(&self, position: usize) -> String {
        let name = match self.outline.positions[position].element {
            Element::Terminal(terminal) => self.terminal(terminal),
            Element::Phrase(phrase) => &self.phrase_names[phrase],
        };
        format!("{name}#{}", position + 1)
    }
}
