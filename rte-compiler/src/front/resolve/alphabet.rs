//! The checked alphabet.

use super::SymbolId;
use crate::diagnostic::{Diagnostic, Lint, Report};
use crate::front::syntax::ast::{self, Arity, Notation};
use crate::util::text::listed;

#[derive(Clone, Default)]
pub struct Alphabet {
    pub notation: Notation,
    pub symbols: Vec<Symbol>,
    /// False if it is missing or has an error.
    pub is_valid: bool,
    /// No symbol can be a leaf, and some have the warning that they lack an arity.
    pub forgot_leaves: bool,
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
    let has_leaves = symbols
        .iter()
        .any(|it| matches!(it.arity, Arity::Fixed(0) | Arity::Counted | Arity::Barred));
    let forgot_leaves = is_valid && warn_of_missing_arities(module, written, report) && !has_leaves;
    Alphabet { notation: written.notation, symbols, is_valid, forgot_leaves }
}

/// An entry without an arity is a grammar's terminal. If no pattern names it and some item reads
/// trees, its arity was probably forgotten. Says whether there is such an entry.
fn warn_of_missing_arities(
    module: &ast::Module,
    written: &ast::Alphabet,
    report: &mut Report,
) -> bool {
    const NAMES_SHOWN: usize = 5;
    let matchers = module.matchers.iter().map(|item| &item.header.name);
    let mut readers = matchers.chain(module.selectors.iter().map(|item| &item.header.name));
    let Some(reader) = readers.next() else { return false };
    let mut forgotten: Vec<&ast::Name> = (written.entries.iter())
        .filter(|entry| {
            entry.arity == Arity::Terminal && !entry.common.allowed.contains(&Lint::MissingArity)
        })
        .map(|entry| &entry.name)
        .collect();
    if !forgotten.is_empty() {
        let used = super::readings::names_used(module);
        forgotten.retain(|name| !used.contains(&name.text));
    }
    let Some(first) = forgotten.first() else { return false };
    let names = listed(forgotten.iter().take(NAMES_SHOWN).map(|name| &name.text), "and");
    let message = match forgotten.len() {
        1 => format!("{names} has no arity, so its tokens are an error in any tree"),
        2..=NAMES_SHOWN => format!("{names} have no arity, so their tokens are errors in any tree"),
        count => format!(
            "{count} entries have no arity, so their tokens are errors in any tree: among them {names}"
        ),
    };
    let warning = Diagnostic::warning(Lint::MissingArity, first.site, message)
        .help(format!("write the number of children, as in `{}/0`", first.text))
        .related(reader.site, format!("`{}` reads trees", reader.text));
    report.add(warning);
    true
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
