//! The pipeline, from a syntax tree to tables.

use crate::checks::ambiguity;
use crate::checks::names::{Assumptions, Readings, Subject};
use crate::checks::proofs;
use crate::checks::rewrites;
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
    pub assumptions: Assumptions,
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
    let mut readings = Readings::new(&syntax.module, &resolved);
    readings.run(&Subject::of_all(&resolved), &mut report, ambiguity::check);
    readings.run(&Subject::of_rewriters(&resolved), &mut report, rewrites::check);
    for assertion in &resolved.assertions {
        readings.run(&Subject::of_claim(&assertion.operands), &mut report, |resolved, report| {
            report.check(proofs::assertion(resolved, assertion))
        });
    }
    let matchers = resolved.matchers.iter().map(|item| {
        readings.compile(&item.item, item.roots(), &mut report, |resolved, report| {
            matcher::compile(resolved, item, report)
        })
    });
    let matchers = matchers.collect();
    let selectors = resolved.selectors.iter().map(|item| {
        readings.compile(&item.item, item.roots(), &mut report, |resolved, report| {
            selector::compile(resolved, item, report)
        })
    });
    let selectors = selectors.collect();
    let grammars = resolved.grammars.iter().map(|item| {
        readings.compile(&item.item, item.roots(), &mut report, |resolved, report| {
            grammar::compile(resolved, item, report)
        })
    });
    let grammars = grammars.collect();
    let assumptions = readings.assumptions;
    report.diagnostics.sort_by_key(|diagnostic| diagnostic.site);
    Compilation { syntax, resolved, matchers, selectors, grammars, assumptions, report }
}
