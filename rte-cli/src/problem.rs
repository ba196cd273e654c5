//! What the readers of this crate find wrong with a text.

use std::ops::Range;

use rte_compiler::front::syntax::lexical::Fault;

/// An error or a warning about some bytes of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub message: String,
    pub bytes: Range<usize>,
    /// Other bytes that take part, each with its label.
    pub related: Vec<(Range<usize>, String)>,
    pub help: Option<String>,
}

impl Problem {
    pub fn new(bytes: Range<usize>, message: impl Into<String>) -> Self {
        Self { message: message.into(), bytes, related: Vec::new(), help: None }
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn related(mut self, bytes: Range<usize>, label: impl Into<String>) -> Self {
        self.related.push((bytes, label.into()));
        self
    }
}

impl From<Fault> for Problem {
    fn from(Fault { message, bytes, related, help }: Fault) -> Self {
        Self { message, bytes, related, help }
    }
}

/// `text` in backquotes, cut to a length that suits a message.
pub fn quoted(text: &str) -> String {
    format!("`{}`", shortened(text, 40))
}

/// The first `most` characters, and `…` if there are more.
pub fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or(text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// "1 rule" or "2 rules".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
