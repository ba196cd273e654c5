//! Identifiers for names that may be any text.

use std::collections::{HashMap, HashSet};

use rte_compiler::front::syntax::is_keyword;
use rte_compiler::front::syntax::source::UNDECODED;

const PUNCTUATION: &str = "+plus -minus *star /slash .dot <lt >gt =eq !not &and |or ^xor %rem \
    _low ?query @at $dollar #hash ~tilde 'prime :colon ;semi";

fn is_identifier(name: &str) -> bool {
    name.starts_with(|letter: char| letter.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
        && !is_keyword(name)
        && name != "gen"
}

/// Different symbols get different identifiers, and a symbol gets the same one in every file, so
/// that files can be compared.
pub fn symbol(name: &str) -> String {
    if is_identifier(name) {
        return name.to_owned();
    }
    let mut spelled = "_".to_owned();
    for letter in name.chars() {
        match PUNCTUATION.split(' ').find_map(|entry| entry.strip_prefix(letter)) {
            _ if letter.is_ascii_alphanumeric() => spelled.push(letter),
            Some(word) => spelled += &format!("_{word}_"),
            None => spelled += &format!("_u{:x}_", u32::from(letter)),
        }
    }
    spelled.strip_suffix('_').unwrap_or(&spelled).to_owned()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty())
}

/// A name in upper camel case, from a file's.
pub fn type_name(stem: &str) -> String {
    let name: String = words(stem).map(|word| word[..1].to_uppercase() + &word[1..]).collect();
    // A type of one of these names would hide the prelude's from the code around it.
    let is_taken = ["Box", "Err", "None", "Ok", "Option", "Result", "Some", "String", "Vec"];
    if is_identifier(&name) && !is_taken.contains(&name.as_str()) {
        name
    } else {
        format!("Imported{name}")
    }
}

/// Gives out identifiers for states, nonterminals and holes, each different from all before it.
pub struct Scope {
    taken: HashSet<String>,
    /// The last number put after each stem.
    numbers: HashMap<String, usize>,
}

impl Scope {
    pub fn beside<'a>(symbols: impl Iterator<Item = &'a str>) -> Self {
        Self { taken: symbols.map(symbol).collect(), numbers: HashMap::new() }
    }

    pub fn fresh(&mut self, name: &str) -> String {
        let mut stem = name.to_owned();
        if !is_identifier(&stem) {
            stem = words(name).collect::<Vec<_>>().join("_");
        }
        if !is_identifier(&stem) {
            let is_keyword = stem.starts_with(char::is_alphabetic);
            stem = if is_keyword { format!("{stem}_") } else { format!("q{stem}") };
        }
        let mut identifier = stem.clone();
        while !self.taken.insert(identifier.clone()) {
            let number = self.numbers.entry(stem.clone()).or_insert(1);
            *number += 1;
            identifier = format!("{stem}_{number}");
        }
        identifier
    }
}

/// `text` as it may stand in a line comment: rustc refuses marks that reorder text even there.
pub fn comment(text: &str) -> String {
    let shown = |letter: char| match letter {
        '"' | '\'' | '\\' => letter.to_string(),
        UNDECODED => char::REPLACEMENT_CHARACTER.to_string(),
        _ => letter.escape_debug().to_string(),
    };
    text.chars().map(shown).collect()
}
