//! A position in a text, for the hand-written readers.

use std::ops::Range;

use rte_compiler::front::syntax::source::{NOT_UTF8, UNDECODED};

use crate::problem::{Problem, quoted};

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    /// The text up to where reading stops.
    text: &'a str,
    pub at: usize,
}

/// A piece of the text, and where it starts.
#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    pub text: &'a str,
    pub at: usize,
}

impl Word<'_> {
    pub fn bytes(&self) -> Range<usize> {
        self.at..self.at + self.text.len()
    }

    pub fn problem(&self, message: impl Into<String>) -> Problem {
        Problem::new(self.bytes(), message)
    }

    /// For text that is kept. What is thrown away may be in any encoding.
    pub fn decoded(self) -> Result<Self, Problem> {
        if self.text.contains(UNDECODED) { Err(self.problem(NOT_UTF8)) } else { Ok(self) }
    }
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    pub fn within(text: &'a str, bytes: Range<usize>) -> Self {
        Self { text: &text[..bytes.end], at: bytes.start }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn is_done(&self) -> bool {
        self.at == self.text.len()
    }

    pub fn sees(&self, prefix: &str) -> bool {
        self.rest().starts_with(prefix)
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let seen = self.sees(prefix);
        self.at += if seen { prefix.len() } else { 0 };
        seen
    }

    pub fn take(&mut self, length: usize) -> Word<'a> {
        let word = Word { text: &self.rest()[..length], at: self.at };
        self.at += length;
        word
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> Word<'a> {
        self.take(self.rest().find(|letter| !wanted(letter)).unwrap_or(self.rest().len()))
    }

    /// Up to the end of the line.
    pub fn take_line(&mut self) -> Word<'a> {
        self.take_while(|letter| letter != '\n')
    }

    /// What has been read since `start`.
    pub fn since(&self, start: usize) -> Word<'a> {
        Word { text: &self.text[start..self.at], at: start }
    }

    /// Skips white space within a line.
    pub fn skip_blanks(&mut self) {
        self.take_while(|letter| letter != '\n' && is_space(letter));
    }

    /// Skips white space, and comments from `marker` to the end of the line.
    pub fn skip_space_and_comments(&mut self, marker: &str) {
        self.take_while(is_space);
        while self.sees(marker) {
            self.take_line();
            self.take_while(is_space);
        }
    }

    /// A literal between `quote`s on one line, quotes included, with backslash escapes.
    pub fn take_quoted(&mut self, quote: char) -> Result<Word<'a>, Problem> {
        let mut escaped = false;
        for (at, letter) in self.rest().char_indices().skip(1) {
            match letter {
                '\n' => break,
                _ if letter == quote && !escaped => return Ok(self.take(at + 1)),
                _ => escaped = letter == '\\' && !escaped,
            }
        }
        Err(Problem::new(self.at..self.at + 1, format!("this `{quote}` is not closed on its line")))
    }

    pub fn expected(&self, what: &str) -> Problem {
        let mut ahead = *self;
        let word = ahead.take_while(|letter| letter.is_alphanumeric() || letter == '_');
        let (length, found) = match self.rest().chars().next() {
            None | Some('\n') => {
                let end = self.text[..self.at].trim_end().len();
                return Problem::new(end..end, format!("expected {what} after this"));
            }
            Some(UNDECODED) => return Problem::new(self.at..self.at, NOT_UTF8),
            Some(letter) if word.text.is_empty() => {
                (letter.len_utf8(), format!("`{}`", letter.escape_debug()))
            }
            Some(_) => (word.text.len(), quoted(word.text)),
        };
        Problem::new(self.at..self.at + length, format!("expected {what}, found {found}"))
    }
}

/// Joined files have byte-order marks inside, and DOS editors leave a Ctrl-Z at the end.
pub fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{1a}')
}
