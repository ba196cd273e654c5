//! Where each token came from: its span and, in a file that the compiler read, its bytes.

use std::io::Read;
use std::path::{Path, PathBuf};

use proc_macro2::{Span, TokenStream};

use super::lexical;
use crate::diagnostic::{Place, Site};
use crate::limits;

/// Stands for bytes that are not UTF-8, which are an error only in text that is kept. Unicode sets
/// this code point aside for a program's own use, so no file should have it.
pub const UNDECODED: char = '\u{fdd0}';
/// That error.
pub const NOT_UTF8: &str = "this is not valid UTF-8; save the file as UTF-8";

#[derive(Default)]
pub struct Sources {
    origins: Vec<(Span, Option<Place>)>,
    pub files: Vec<File>,
}

pub struct File {
    /// As the user wrote it.
    pub name: String,
    pub path: PathBuf,
    pub text: String,
    /// If it is included: the expression that leads `include_bytes!` to it.
    pub tracked_as: Option<TokenStream>,
}

impl Sources {
    pub fn add(&mut self, span: Span, place: Option<Place>) -> usize {
        self.origins.push((span, place));
        self.origins.len() - 1
    }

    /// The spans of the first and last tokens.
    pub fn spans(&self, site: Site) -> (Span, Span) {
        let span = |at: usize| self.origins.get(at).map_or_else(Span::call_site, |origin| origin.0);
        (span(site.first), span(site.last))
    }

    pub fn place(&self, site: Site) -> Option<Place> {
        let first = self.origins.get(site.first)?.1.clone()?;
        let last = self.origins.get(site.last)?.1.clone().filter(|last| last.file == first.file);
        let end = last.map_or(0, |last| last.bytes.end).max(first.bytes.end);
        Some(Place { file: first.file, bytes: first.bytes.start..end })
    }

    /// `file:line:column`, for a token of a file that the compiler read.
    pub fn location(&self, site: Site) -> Option<String> {
        let place = self.place(site)?;
        let file = self.files.get(place.file)?;
        let before = &file.text[..place.bytes.start];
        let column = before.chars().rev().take_while(|letter| *letter != '\n').count() + 1;
        Some(format!("{}:{}:{column}", file.name, before.matches('\n').count() + 1))
    }
}

/// Reads a text file as people save them: UTF-8 or UTF-16, with or without a byte-order mark.
pub fn read_text(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| error.to_string())?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(format!("it is larger than the limit of {} MiB", limits::FILE_BYTES >> 20));
    }
    decode(bytes)
}

/// The text in `bytes`, with `\n` for every kind of line end, and [`UNDECODED`] for what is in
/// another encoding.
pub fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = bytes.as_chunks();
        let text = String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>());
        text.ok().filter(|_| odd.is_empty()).ok_or_else(|| "it is not valid UTF-16".to_owned())
    };
    let text = match bytes[..] {
        [0xFF, 0xFE, ..] | [1..=127, 0, ..] => utf16(u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=127, ..] => utf16(u16::from_be_bytes)?,
        _ => {
            let mut text = String::with_capacity(bytes.len());
            for chunk in bytes.utf8_chunks() {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().first().map(|_| UNDECODED));
            }
            text
        }
    };
    let text = text.trim_start_matches('\u{feff}');
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    })
}

/// Finds tokens, given in order, in the text that they were lexed from. Inside a macro, lexing
/// gives them all the same span.
pub struct Locator<'a> {
    file: usize,
    text: &'a str,
    at: usize,
    /// The last doc comment, which was lexed as `#[doc = "…"]`, until its `]` has passed.
    doc: Option<std::ops::Range<usize>>,
}

impl<'a> Locator<'a> {
    pub fn new(file: usize, text: &'a str, at: usize) -> Self {
        Self { file, text, at, doc: None }
    }

    pub fn next(&mut self, token: &str) -> Place {
        if self.doc.is_none() {
            self.skip_trivia();
        }
        if let Some(bytes) = self.doc.clone() {
            self.doc.take_if(|_| token == "]");
            return Place { file: self.file, bytes };
        }
        let start = self.at;
        if self.text[start..].starts_with(token) {
            self.at += token.len();
        }
        Place { file: self.file, bytes: start..self.at }
    }

    fn skip_trivia(&mut self) {
        while self.doc.is_none() {
            let rest = self.text[self.at..].trim_start_matches(lexical::is_space);
            let start = self.text.len() - rest.len();
            self.at = start + lexical::comment_len(rest).unwrap_or(rest.len());
            if self.at == start {
                return;
            }
            if lexical::is_doc_comment(rest) {
                self.doc = Some(start..self.at);
            }
        }
    }
}
