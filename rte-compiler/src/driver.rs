//! The pipeline, from a syntax tree to tables.

use crate::checks::ambiguity;
use crate::checks::proofs;
use crate::diagnostic::Report;
use crate::front::resolve::{self, Resolved};
use crate::front::syntax::{self, Body, Options, Syntax};
use crate::items::grammar::{self, CompiledGrammar};
use crate::items::matcher::{self, CompiledMatcher};
use crate::items::selector::{self, CompiledSelector};

/// The results of all stages. An item is `None` if it has an error.
pub struct Compilation {
    pub syntax: Syntax,
    pub resolved: Resolved,
    pub matchers: Vec<Option<CompiledMatcher>>,
    pub selectors: Vec<Option<CompiledSelector>>,
    pub grammars: Vec<Option<CompiledGrammar>>,
    pub report: Report,
}

/// Takes a `#[cfg]` that `options` does not decide to hold.
pub fn compile(body: Body, options: &Options) -> Compilation {
    let mut report = Report::default();
    let syntax = syntax::parse(body, options, &mut report);
    compile_parsed(syntax, report)
}

pub fn compile_parsed(syntax: Syntax, mut report: Report) -> Compilation {
    let resolved = resolve::resolve(&syntax.module, &mut report);
    proofs::endless_lets(&resolved, &mut report);
    ambiguity::check(&resolved, &mut report);
    for assertion in &resolved.assertions {
        report.check(proofs::assertion(&resolved, assertion));
    }
    let matchers = resolved.matchers.iter().map(|item| {
        let compiled =
            (!item.item.broken).then(|| matcher::compile(&resolved, item, &mut report))?;
        report.check(compiled)
    });
    let matchers = matchers.collect();
    let selectors = resolved.selectors.iter().map(|item| {
        let compiled =
            (!item.item.broken).then(|| selector::compile(&resolved, item, &mut report))?;
        report.check(compiled)
    });
    let selectors = selectors.collect();
    let grammars = resolved.grammars.iter().map(|item| {
        let compiled =
            (!item.item.broken).then(|| grammar::compile(&resolved, item, &mut report))?;
        report.check(compiled)
    });
    let grammars = grammars.collect();
    report.diagnostics.sort_by_key(|diagnostic| diagnostic.site);
    Compilation { syntax, resolved, matchers, selectors, grammars, report }
}
