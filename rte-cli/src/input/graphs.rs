//! Lets items that are written for graphs run on trees.

use proc_macro2::{Ident, Span, TokenStream};
use rte_compiler::front::syntax::ast::{
    Alphabet, Arity, Common, Entry, EntryPattern, Name, Notation,
};

/// A graph says where the children of a `/..` symbol end, so its alphabet needs no bar. The command
/// writes each tree as tokens, and those do need one.
pub fn add_bar(alphabet: &mut Alphabet) {
    let has = |arity| alphabet.entries.iter().any(|entry| entry.arity == arity);
    if !has(Arity::Barred) {
        return;
    }
    if !has(Arity::Bar) {
        // No symbol can have this name, and no Rust is written from this pattern.
        let ident = Ident::new("bar", Span::call_site());
        let name = Name { ident, text: "|".to_owned(), site: alphabet.site };
        let pattern =
            EntryPattern { pattern: TokenStream::new(), guard: None, bindings: Vec::new() };
        alphabet.entries.push(Entry {
            name,
            arity: Arity::Bar,
            count: None,
            pattern: Some(pattern),
            commutative: None,
            common: Common::default(),
        });
    }
    alphabet.notation = match alphabet.notation {
        Notation::Postfix | Notation::PostfixBar => Notation::PostfixBar,
        Notation::Prefix | Notation::PrefixBar => Notation::PrefixBar,
    };
}
