//! Tells apart what a `macro_rules!` keeps apart although it is spelled alike: a macro's variable
//! from its caller's, and one crate's `$crate` from another's.
//!
//! Stable Rust shows the hygiene of a span only in its `Debug` text, `#7 bytes(120..121)`. Where
//! that has another form, as outside rustc, all tokens have the same hygiene.

use std::collections::HashMap;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};

/// Variables are the same if they have the same name and the same hygiene. What the programmer
/// wrote outside any macro has the least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hygiene(u32);

impl Hygiene {
    pub fn of(name: &Ident) -> Self {
        described(name.span()).0
    }
}

pub fn is_same_variable(first: &Ident, second: &Ident) -> bool {
    first == second && Hygiene::of(first) == Hygiene::of(second)
}

/// The hygiene of `span`, and its place in the source.
fn described(span: Span) -> (Hygiene, String) {
    let text = format!("{span:?}");
    let parts = text.strip_prefix('#').and_then(|rest| rest.split_once(' '));
    let parsed = parts.and_then(|(number, place)| Some((Hygiene(number.parse().ok()?), place)));
    parsed.map(|(hygiene, place)| (hygiene, place.to_owned())).unwrap_or_default()
}

/// Numbers the crates that `$crate` stands for. Two are known to be one if they come from one
/// expansion, or from one place in a macro.
#[derive(Default)]
pub struct Crates {
    seen: Vec<(Hygiene, String, usize)>,
    count: usize,
}

impl Crates {
    /// 0 for the first crate, and for any other identifier.
    pub fn number(&mut self, ident: &Ident) -> usize {
        if ident != "$crate" {
            return 0;
        }
        let (hygiene, place) = described(ident.span());
        let known = self.seen.iter().find(|seen| seen.0 == hygiene || seen.1 == place);
        let number = known.map_or(self.count, |seen| seen.2);
        self.count = self.count.max(number + 1);
        self.seen.push((hygiene, place, number));
        number
    }

    /// `tokens` without spaces between them, and with the second crate written `$crate#1`.
    pub fn spelled(&mut self, tokens: &TokenStream) -> String {
        let spell = |tree: TokenTree| match tree {
            TokenTree::Ident(ident) => match self.number(&ident) {
                0 => ident.to_string(),
                number => format!("{ident}#{number}"),
            },
            TokenTree::Group(group) if group.delimiter() == proc_macro2::Delimiter::None => {
                self.spelled(&group.stream())
            }
            other => other.to_string(),
        };
        tokens.clone().into_iter().map(spell).collect()
    }
}

/// For each of `types`, the index of the first that is known to be the same type.
pub fn first_alike<'a>(types: impl IntoIterator<Item = &'a TokenStream>) -> Vec<usize> {
    let mut crates = Crates::default();
    let mut earliest = HashMap::new();
    let first = |(at, ty): (usize, &TokenStream)| {
        let numbers: Vec<usize> =
            identifiers(ty).iter().map(|ident| crates.number(ident)).collect();
        *earliest.entry((ty.to_string(), numbers)).or_insert(at)
    };
    types.into_iter().enumerate().map(first).collect()
}

/// Every identifier in `tokens`, from left to right.
pub fn identifiers(tokens: &TokenStream) -> Vec<Ident> {
    let of_tree = |tree: TokenTree| match tree {
        TokenTree::Ident(ident) => vec![ident],
        TokenTree::Group(group) => identifiers(&group.stream()),
        _ => Vec::new(),
    };
    tokens.clone().into_iter().flat_map(of_tree).collect()
}
