//! One node's own text: `Name`, `Name[payload]`, or the string that the alphabet gives it.

use std::collections::HashMap;

use rte_compiler::front::resolve::{Alphabet, SymbolId};
use rte_compiler::front::syntax::ast::{self, Arity};
use rte_compiler::util::text::nearest;

use crate::problem::{Problem, quoted};
use crate::scanner::{Scanner, Word, is_space};

/// Finds the symbols of an alphabet by what they are called.
pub struct Symbols<'a> {
    pub alphabet: &'a Alphabet,
    by_name: HashMap<&'a str, SymbolId>,
    /// For an entry such as `Add/2 = "+"`.
    by_string: HashMap<String, SymbolId>,
}

#[derive(Clone, Copy)]
pub struct Label<'a> {
    pub symbol: SymbolId,
    pub word: Word<'a>,
}

impl<'a> Symbols<'a> {
    pub fn new(alphabet: &'a Alphabet, written: &ast::Module) -> Self {
        let names = alphabet.symbols.iter().map(|symbol| symbol.name.as_str());
        let by_name = names.enumerate().map(|(at, name)| (name, SymbolId::new(at))).collect();
        let mut by_string = HashMap::new();
        for (at, entry) in written.alphabet.iter().flat_map(|all| &all.entries).enumerate() {
            if let Some(string) = string_of(entry) {
                by_string.entry(string).or_insert(SymbolId::new(at));
            }
        }
        Self { alphabet, by_name, by_string }
    }

    pub fn arity(&self, symbol: SymbolId) -> Arity {
        self.alphabet[symbol].arity
    }

    /// Whether a `|` is a bar, and not what a symbol is called.
    pub fn at_bar(&self, scanner: &Scanner<'_>) -> bool {
        let mut ahead = *scanner;
        scanner.sees("|") && !self.by_string.contains_key(bare_word(&mut ahead).text)
    }

    pub fn read<'t>(&self, scanner: &mut Scanner<'t>) -> Result<Label<'t>, Problem> {
        let (start, before) = (scanner.at, *scanner);
        let (name, symbol) = if scanner.sees("\"") {
            let name = scanner.take_quoted('"')?;
            let string = syn::parse_str::<syn::LitStr>(name.text).ok();
            (name, string.and_then(|string| self.by_string.get(&string.value())))
        } else {
            let name = bare_word(scanner);
            let symbol = self.by_name.get(name.text.trim_start_matches("r#"));
            (name, symbol.or_else(|| self.by_string.get(name.text)))
        };
        if name.text.is_empty() {
            return Err(before.expected("a symbol"));
        }
        name.decoded()?;
        let &symbol = symbol.ok_or_else(|| self.unknown(name))?;
        while scanner.sees("[") {
            take_brackets(scanner)?;
        }
        Ok(Label { symbol, word: scanner.since(start).decoded()? })
    }

    fn unknown(&self, name: Word<'_>) -> Problem {
        let problem = name.problem(format!("{} is not in the alphabet", quoted(name.text)));
        match nearest(name.text, self.by_name.keys().copied()) {
            Some(nearest) => problem.help(format!("did you mean `{nearest}`?")),
            None if name.text == "_" => problem.help("this is a tree, so it has no wildcards"),
            None => problem,
        }
    }
}

/// The string in an entry's pattern `"text"` or `("text", …)`.
fn string_of(entry: &ast::Entry) -> Option<String> {
    let pattern = entry.pattern.as_ref().filter(|pattern| pattern.guard.is_none())?;
    let first = match pattern.pattern.clone().into_iter().collect::<Vec<_>>().as_slice() {
        [proc_macro2::TokenTree::Group(tuple)] => tuple.stream().into_iter().next()?,
        [only] => only.clone(),
        _ => return None,
    };
    Some(syn::parse2::<syn::LitStr>(first.into()).ok()?.value())
}

/// Up to punctuation. A bar needs no space around it, and `/` and a digit start an arity.
fn bare_word<'t>(scanner: &mut Scanner<'t>) -> Word<'t> {
    let rest = scanner.rest();
    let is_identifier = rest.starts_with(|letter: char| letter.is_alphanumeric() || letter == '_');
    let ends = |&(at, letter): &(usize, char)| match letter {
        '(' | ')' | ',' | '[' => true,
        '|' => is_identifier,
        '/' => at > 0 && rest[at + 1..].starts_with(|next: char| next.is_ascii_digit()),
        _ => is_space(letter) || (at > 0 && rest.starts_with('|') && letter.is_alphanumeric()),
    };
    scanner.take(rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at))
}

/// Reads `[…]`, and gives what is inside.
fn take_brackets<'t>(scanner: &mut Scanner<'t>) -> Result<&'t str, Problem> {
    let (open, mut depth) = (scanner.take(1), 1_usize);
    while depth > 0 {
        scanner.take_while(|letter| !"[]\"'\n".contains(letter));
        if scanner.eat("[") {
            depth += 1;
        } else if scanner.eat("]") {
            depth -= 1;
        } else if let Some(quote) = scanner.rest().chars().next().filter(|next| *next != '\n') {
            scanner.take_quoted(quote)?;
        } else {
            return Err(open.problem("this `[` is not closed on its line"));
        }
    }
    let whole = scanner.since(open.at).text;
    Ok(&whole[1..whole.len() - 1])
}

/// What is inside each pair of brackets of a label that has been read.
pub fn brackets(label: &str) -> impl Iterator<Item = &str> {
    let mut scanner = Scanner::new(label);
    if !(scanner.sees("\"") && scanner.take_quoted('"').is_ok()) {
        bare_word(&mut scanner);
    }
    std::iter::from_fn(move || scanner.sees("[").then(|| take_brackets(&mut scanner).ok())?)
}
