//! The checked alphabet.

use super::SymbolId;
use crate::diagnostic::{Diagnostic, Report};
use crate::front::syntax::ast::{self, Arity, Notation};

#[derive(Clone, Default)]
pub struct Alphabet {
    pub notation: Notation,
    pub symbols: Vec<Symbol>,
    /// False if it is missing or has an error.
    pub is_valid: bool,
}

#[derive(Clone)]
pub struct Symbol {
    pub name: String,
    pub arity: Arity,
    pub commutative: bool,
}

impl std::ops::Index<SymbolId> for Alphabet {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.index()]
    }
}

impl Alphabet {
    /// The symbols that can be nodes of a tree.
    pub fn nodes(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        let all =
            self.symbols.iter().enumerate().map(|(index, symbol)| (SymbolId::new(index), symbol));
        all.filter(|(_, symbol)| {
            matches!(symbol.arity, Arity::Fixed(_) | Arity::Counted | Arity::Barred)
        })
    }
}

pub fn resolve(module: &ast::Module, report: &mut Report) -> Alphabet {
    let Some(written) = &module.alphabet else {
        let first = module.matchers.iter().map(|item| item.header.name.site);
        let first = first.chain(module.selectors.iter().map(|item| item.header.name.site));
        let first = first.chain(module.grammars.iter().map(|item| item.header.name.site));
        let first = first.chain(module.lets.iter().map(|item| item.name.site));
        let first = first.chain(module.assertions.iter().map(|item| item.site)).min();
        if let Some(site) = first.filter(|_| !report.has_errors()) {
            let error = Diagnostic::error(site, "this invocation has no alphabet");
            report.add(error.help("declare one, as in `alphabet Op { Const/0, Add/2 }`, or `include` a file that does"));
        }
        return Alphabet::default();
    };
    let errors = report.diagnostics.len();
    // A graph says where the children of a `/..` symbol end.
    if !module.reads_only_graphs() {
        check_bars(written, report);
    }
    for entry in written
        .entries
        .iter()
        .filter(|entry| !matches!(entry.arity, Arity::Fixed(2) | Arity::Invalid))
    {
        if let Some(site) = entry.commutative {
            report.add(Diagnostic::error(site, "`#[commutative]` belongs on a symbol of arity 2"));
        }
    }
    let symbols: Vec<Symbol> = (written.entries.iter())
        .map(|entry| Symbol {
            name: entry.name.text.clone(),
            arity: entry.arity,
            commutative: entry.commutative.is_some() && entry.arity == Arity::Fixed(2),
        })
        .collect();
    let is_valid = super::check_unique(written.entries.iter().map(|entry| &entry.name), report)
        && report.diagnostics.len() == errors
        && symbols.iter().all(|symbol| symbol.arity != Arity::Invalid);
    Alphabet { notation: written.notation, symbols, is_valid }
}

fn check_bars(written: &ast::Alphabet, report: &mut Report) {
    let find = |arity: Arity| written.entries.iter().find(|entry| entry.arity == arity);
    if let Some(bar) = find(Arity::Bar).filter(|bar| bar.pattern.is_none()) {
        let error = Diagnostic::error(bar.name.site, "`bar` needs a pattern");
        report.add(error.help("say which token is the bar, as in `bar = Event::End`"));
    }
    let Some(barred) = find(Arity::Barred) else { return };
    let lacks = |what: &str| {
        Diagnostic::error(
            barred.name.site,
            format!("the children of `{}` run up to a bar, but {what}", barred.name.text),
        )
    };
    if matches!(written.notation, Notation::Postfix | Notation::Prefix) {
        report.add(lacks("the notation has no bars").help(
            "put `#[notation(prefix_bar)]` or `#[notation(postfix_bar)]` before `alphabet`, or let the token give the arity: `/{…}`",
        ));
    } else if find(Arity::Bar).or(find(Arity::Invalid)).is_none() {
        report.add(lacks("no token is the bar").help("add an entry such as `bar = Event::End`"));
    }
}
