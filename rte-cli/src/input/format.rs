//! Tells the formats apart. Timbuk files and lburg's have no extension of their own.

use std::path::Path;

use crate::import::{Importer, burg, timbuk, xml};
use crate::scanner::Scanner;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// The body of an `rte!` invocation
    Rte,
    /// Rust source with `rte!` invocations
    #[value(alias = "rs")]
    Rust,
    /// A Timbuk tree automaton
    Timbuk,
    /// A grammar for burg, iburg or lburg
    #[value(aliases = ["iburg", "lburg"])]
    Burg,
    /// A FormalRTE document, as Pecka's thesis describes it
    Xml,
}

impl Format {
    pub fn of(path: &Path, text: &str) -> Self {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            "rte" => Format::Rte,
            "rs" => Format::Rust,
            "tmb" | "timbuk" => Format::Timbuk,
            "brg" | "burg" => Format::Burg,
            "xml" => Format::Xml,
            _ => Self::of_contents(text),
        }
    }

    fn of_contents(text: &str) -> Self {
        let mut start = Scanner::new(text);
        start.skip_space_and_comments("#");
        let has_line = |words: &[&str]| {
            let mut first_words = text.lines().filter_map(|line| line.split_whitespace().next());
            first_words.any(|word| words.contains(&word))
        };
        if start.sees("<") {
            Format::Xml
        } else if start.sees("(*") || timbuk::is_start(text) {
            Format::Timbuk
        } else if has_line(&["%%", "%{", "%term", "%start"]) {
            Format::Burg
        } else if super::rust::invocations(text).is_ok_and(|found| !found.bodies.is_empty()) {
            Format::Rust
        } else if burg::dialect::refusal(text).is_some() {
            Format::Burg
        } else {
            Format::Rte
        }
    }

    pub fn importer(self) -> Option<Importer> {
        match self {
            Format::Rte | Format::Rust => None,
            Format::Timbuk => Some(timbuk::import),
            Format::Burg => Some(burg::import),
            Format::Xml => Some(xml::import),
        }
    }
}
