//! Splits a file's text into Rust tokens, and says where it cannot be split.
//!
//! `proc_macro2` does the splitting, but its errors have no place, and it accepts some text that
//! rustc refuses. So the text is first read once, in linear time, by rustc's rules. For
//! `F(x; }` that finds the `}`, and the `(` that it fails to close.

use std::ops::Range;

use proc_macro2::{Literal, Span, TokenStream};

use super::source::{NOT_UTF8, Sources, UNDECODED};
use crate::diagnostic::{Diagnostic, Place, Site};

const PUNCTUATION: &str = "~!@#$%^&*-=+|;:,<.>/?";

/// What word processors and web pages put in the place of ASCII.
const LOOKALIKES: [(&str, &str); 7] = [
    ("“”„«»″", "\""),
    ("‘’‚′´`", "'"),
    ("‐‑‒–—−", "-"),
    ("…", ".."),
    ("→", "->"),
    ("⇒", "=>"),
    ("×∗", "*"),
];

/// Why a text is not Rust tokens.
#[derive(Debug)]
pub struct Fault {
    pub message: String,
    pub bytes: Range<usize>,
    /// The brackets that take part, each with its label.
    pub related: Vec<(Range<usize>, String)>,
    pub help: Option<String>,
}

/// Who reads the text when the user's crate is built.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    /// It takes every kind of space, the no-break space too, and comments in any encoding.
    Macro,
    Rustc,
}

impl Fault {
    fn new(bytes: Range<usize>, message: impl Into<String>) -> Self {
        Self { message: message.into(), bytes, related: Vec::new(), help: None }
    }

    fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// The error for a fault in the file with this index, whose tokens would all have had `span`.
    pub fn diagnostic(self, file: usize, span: Span, sources: &mut Sources) -> Diagnostic {
        let mut site = |bytes| {
            let at = sources.add(span, Some(Place { file, bytes }));
            Site { first: at, last: at }
        };
        let error = Diagnostic::error(site(self.bytes), self.message);
        let related = self.related.into_iter().map(|(bytes, label)| (site(bytes), label));
        Diagnostic { related: related.collect(), help: self.help, ..error }
    }
}

/// The tokens in `bytes` of `text`.
pub fn tokens(text: &str, bytes: Range<usize>, reader: Reader) -> Result<TokenStream, Fault> {
    let start = bytes.start;
    let mut lexer = Lexer {
        text: &text[..bytes.end],
        at: start,
        reader,
        open: Vec::new(),
        misaligned: None,
        blanks: Vec::new(),
    };
    while let Some(letter) = lexer.rest().chars().next() {
        let token = lexer.at;
        let read = lexer.token(letter);
        let is_blanked = lexer.blanks.last().is_some_and(|blank| blank.start == token);
        let seen = &text[token..lexer.at.max(token + letter.len_utf8())];
        if let Some(at) = seen.find(UNDECODED).filter(|_| !is_blanked || reader == Reader::Rustc) {
            return Err(Fault::new(token + at..token + at + UNDECODED.len_utf8(), NOT_UTF8));
        }
        read?;
    }
    if let Some(&opener) = lexer.open.last() {
        let message = format!("this `{}` is never closed", lexer.bracket(opener));
        return Err(lexer.with_misaligned(Fault::new(opener..opener + 1, message), opener));
    }
    let mut plain = text[bytes].to_owned();
    for blank in lexer.blanks {
        plain.replace_range(blank.start - start..blank.end - start, &" ".repeat(blank.len()));
    }
    plain.parse().map_err(|_| Fault::new(start..start, "the text from here on is not Rust tokens"))
}

/// Whether `letter` only separates tokens, for [`Reader::Macro`].
pub fn is_space(letter: char) -> bool {
    letter.is_whitespace() || is_rust_space(letter)
}

fn is_rust_space(letter: char) -> bool {
    matches!(
        letter,
        '\t'..='\r' | ' ' | '\u{85}' | '\u{200e}' | '\u{200f}' | '\u{2028}' | '\u{2029}'
    )
}

/// The length of the comment that starts `text`, or 0. `None` if it is never closed.
pub fn comment_len(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    if !text.starts_with("/*") {
        return Some(0);
    }
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        match text.as_bytes()[at..] {
            [b'/', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth, at) = (depth - 1, at + 2),
            [_, ..] => at += 1,
            [] => return None,
        }
    }
    Some(at)
}

/// Whether `text` starts with a comment that becomes a `#[doc]` attribute.
pub fn is_doc_comment(text: &str) -> bool {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| text.starts_with(prefix));
    starts(&["///", "//!", "/**", "/*!"]) && !starts(&["////", "/***", "/**/"])
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    reader: Reader,
    /// Where each bracket that is still open stands.
    open: Vec<usize>,
    /// The first pair of brackets in the latest item whose lines are indented differently. Where a
    /// bracket is missing, that is usually the place.
    misaligned: Option<(usize, usize)>,
    /// What must become spaces before rustc sees the text.
    blanks: Vec<Range<usize>>,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn bracket(&self, at: usize) -> &'a str {
        &self.text[at..=at]
    }

    /// Reads the token, space or comment that starts with `letter`.
    fn token(&mut self, letter: char) -> Result<(), Fault> {
        let start = self.at;
        match letter {
            '/' if self.rest().starts_with("//") || self.rest().starts_with("/*") => {
                return self.comment();
            }
            '"' => return self.string(start),
            '\'' => return self.character_or_lifetime(start),
            '0'..='9' => return self.number(),
            '#' if self.rest()[1..].starts_with(['#', '"']) => {
                self.at += 1;
                return self.reserved(start);
            }
            '(' | '[' | '{' => self.open.push(start),
            ')' | ']' | '}' => self.close(letter)?,
            _ if is_rust_space(letter) || PUNCTUATION.contains(letter) => {}
            _ if is_space(letter) && self.reader == Reader::Macro => {
                self.blanks.push(start..start + letter.len_utf8());
            }
            _ if starts_word(letter) => return self.word(),
            _ => return Err(stray(start, letter)),
        }
        self.at += letter.len_utf8();
        Ok(())
    }

    fn comment(&mut self) -> Result<(), Fault> {
        let start = self.at;
        let unclosed = || {
            Fault::new(start..start + 2, "this comment is never closed")
                .help("comments nest, so each `/*` inside it needs a `*/` too")
        };
        let length = comment_len(self.rest()).ok_or_else(unclosed)?;
        // rustc refuses marks that reorder text even in a comment.
        if !is_doc_comment(self.rest()) {
            self.blanks.push(start..start + length);
        }
        self.at += length;
        Ok(())
    }

    fn close(&mut self, closer: char) -> Result<(), Fault> {
        let bytes = self.at..self.at + 1;
        let Some(opener) = self.open.pop() else {
            let fault = Fault::new(bytes, format!("this `{closer}` closes nothing"));
            return Err(self.with_misaligned(fault, 0));
        };
        let opened = self.bracket(opener);
        if !matches!((opened, closer), ("(", ')') | ("[", ']') | ("{", '}')) {
            let mut fault =
                Fault::new(bytes, format!("this `{closer}` does not match the open `{opened}`"));
            fault.related.push((opener..opener + 1, format!("this `{opened}` is still open")));
            return Err(fault);
        }
        let item = self.open.first().map_or(opener, |outermost| *outermost);
        let starts_line = self.text[..self.at].trim_end_matches([' ', '\t']).ends_with('\n');
        if starts_line
            && self.misaligned.is_none_or(|(earlier, _)| earlier < item)
            && self.indentation(opener) != self.indentation(self.at)
        {
            self.misaligned = Some((opener, self.at));
        }
        Ok(())
    }

    fn indentation(&self, at: usize) -> usize {
        let line = &self.text[self.text[..at].rfind('\n').map_or(0, |end| end + 1)..];
        line.len() - line.trim_start_matches([' ', '\t']).len()
    }

    /// Adds the misaligned pair, if it opens at `from` or later.
    fn with_misaligned(&self, mut fault: Fault, from: usize) -> Fault {
        if let Some((opener, closer)) = self.misaligned.filter(|(opener, _)| *opener >= from) {
            let (opened, closed) = (self.bracket(opener), self.bracket(closer));
            fault.related = vec![
                (opener..opener + 1, format!("this `{opened}` may be the cause")),
                (closer..closer + 1, format!("its `{closed}` is this one, indented differently")),
            ];
        }
        fault
    }

    fn skip_word(&mut self) {
        let rest = self.rest();
        self.at += rest.find(|letter| !continues_word(letter)).unwrap_or(rest.len());
    }

    /// An identifier, or a literal with a prefix.
    fn word(&mut self) -> Result<(), Fault> {
        let start = self.at;
        self.skip_word();
        let (word, rest) = (&self.text[start..self.at], self.rest());
        match (word, rest.chars().next()) {
            ("b" | "c", Some('"')) => self.string(start),
            ("b", Some('\'')) => self.character_or_lifetime(start),
            ("r", Some('#')) if rest[1..].starts_with(starts_word) => {
                self.at += 1;
                self.skip_word();
                match &self.text[start + 2..self.at] {
                    name @ ("_" | "crate" | "self" | "Self" | "super") => Err(Fault::new(
                        start..self.at,
                        format!("`{name}` cannot be a raw identifier"),
                    )),
                    _ => Ok(()),
                }
            }
            ("r" | "br" | "cr", Some('"' | '#')) => self.raw_string(start),
            (_, Some('"' | '#' | '\'')) => self.reserved(start),
            _ => Ok(()),
        }
    }

    /// The token from `start` has a `#` or a quote right after it, which only old editions allow.
    fn reserved(&self, start: usize) -> Result<(), Fault> {
        if self.reader == Reader::Rustc {
            return Ok(());
        }
        let (token, next) = (&self.text[start..self.at], &self.rest()[..1]);
        let message = format!("Rust reserves `{token}` with a `{next}` right after it");
        Err(Fault::new(start..self.at + 1, message).help("put a space between them"))
    }

    /// From the opening quote on. The literal starts at `start`.
    fn string(&mut self, start: usize) -> Result<(), Fault> {
        let length = quoted_len(self.rest(), '"')
            .ok_or_else(|| Fault::new(start..self.at + 1, "this string is never closed"))?;
        self.at += length;
        self.end_literal(start, "string")
    }

    fn raw_string(&mut self, start: usize) -> Result<(), Fault> {
        let hashes = self.rest().len() - self.rest().trim_start_matches('#').len();
        let closer = format!("\"{}", "#".repeat(hashes));
        let length = self.rest()[hashes..].strip_prefix('"').and_then(|body| body.find(&closer));
        let unclosed = || {
            let message = format!("this raw string is never closed by `{closer}`");
            Fault::new(start..self.at + hashes, message)
        };
        self.at += length.ok_or_else(unclosed)? + 2 * closer.len();
        self.end_literal(start, "string")
    }

    fn character_or_lifetime(&mut self, start: usize) -> Result<(), Fault> {
        let quote = self.at;
        if start == quote && self.rest()[1..].starts_with(starts_word) {
            let is_raw =
                self.rest().strip_prefix("'r#").is_some_and(|name| name.starts_with(starts_word));
            self.at += if is_raw { 3 } else { 1 };
            self.skip_word();
            match self.rest().chars().next() {
                Some('\'') => self.at = quote,
                Some('#') if !is_raw => return self.reserved(start),
                _ => return Ok(()),
            }
        }
        let length = quoted_len(self.rest(), '\'')
            .filter(|length| !self.rest()[..*length].contains('\n'))
            .ok_or_else(|| Fault::new(start..quote + 1, "this `'` is not closed on its line"))?;
        self.at += length;
        self.end_literal(start, "character")
    }

    fn number(&mut self) -> Result<(), Fault> {
        let start = self.at;
        let is_decimal = !matches!(self.rest().as_bytes(), [b'0', b'b' | b'o' | b'x', ..]);
        if is_decimal {
            self.skip_digits()
        } else {
            self.skip_word()
        };
        let fraction = self.rest().strip_prefix('.');
        let has_point = fraction
            .is_some_and(|after| !after.starts_with('.') && !after.starts_with(starts_word));
        if has_point {
            self.at += 1;
            self.skip_digits();
        }
        let mut is_valid = is_decimal || !has_point;
        if is_decimal && self.rest().starts_with(['e', 'E']) {
            self.at += 1 + usize::from(self.rest()[1..].starts_with(['+', '-']));
            is_valid = self
                .rest()
                .trim_start_matches('_')
                .starts_with(|digit: char| digit.is_ascii_digit());
            self.skip_digits();
        }
        self.skip_suffix();
        let is_valid =
            is_valid && (is_decimal || self.text[start..self.at].parse::<Literal>().is_ok());
        if is_valid {
            Ok(())
        } else {
            Err(Fault::new(start..self.at, "this is not a valid number literal"))
        }
    }

    fn skip_suffix(&mut self) {
        if self.rest().starts_with(starts_word) {
            self.skip_word();
        }
    }

    fn skip_digits(&mut self) {
        let rest =
            self.rest().trim_start_matches(|digit: char| digit.is_ascii_digit() || digit == '_');
        self.at = self.text.len() - rest.len();
    }

    /// Reads the suffix of the literal from `start`, and checks what it holds.
    fn end_literal(&mut self, start: usize, kind: &str) -> Result<(), Fault> {
        self.skip_suffix();
        let literal = &self.text[start..self.at];
        let is_plain = literal.starts_with('"') && !literal.contains('\\');
        let is_bare_tab = kind == "character" && literal.contains('\t');
        if is_plain || (!is_bare_tab && literal.parse::<Literal>().is_ok()) {
            return Ok(());
        }
        let fault = Fault::new(start..self.at, format!("this is not a valid {kind} literal"));
        Err(fault.help(if is_bare_tab {
            "write a tab as `\\t`"
        } else if literal.starts_with('b') && !literal.is_ascii() {
            "a byte is ASCII, or an escape such as `\\xE9`"
        } else if literal.contains('\\') {
            "write a backslash as `\\\\`"
        } else {
            "single quotes hold one character; a string has double quotes"
        }))
    }
}

/// The length of the literal that starts `text` with `quote`, if it ends.
fn quoted_len(text: &str, quote: char) -> Option<usize> {
    let mut is_escaped = false;
    let end = text[1..].find(|letter| {
        let closes = letter == quote && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        closes
    });
    end.map(|end| end + 2)
}

fn starts_word(letter: char) -> bool {
    letter == '_' || unicode_ident::is_xid_start(letter)
}

fn continues_word(letter: char) -> bool {
    unicode_ident::is_xid_continue(letter)
}

fn stray(at: usize, letter: char) -> Fault {
    let (bytes, code) = (at..at + letter.len_utf8(), u32::from(letter));
    if letter.is_whitespace() {
        return Fault::new(
            bytes,
            format!("rustc does not take this character, U+{code:04X}, as a space"),
        )
        .help("replace it with an ordinary space");
    }
    let is_visible = letter.is_ascii_graphic() || letter.escape_debug().len() == 1;
    if !is_visible {
        return Fault::new(bytes, format!("there is an invisible character here, U+{code:04X}"))
            .help("delete it");
    }
    let fault = Fault::new(bytes, format!("`{letter}` (U+{code:04X}) is not a Rust token"));
    match LOOKALIKES.iter().find(|(lookalikes, _)| lookalikes.contains(letter)) {
        Some((_, ascii)) => fault.help(format!("did you mean `{ascii}`?")),
        None => fault,
    }
}
