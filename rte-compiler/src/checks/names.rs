//! Runs a stage under both [readings](Reading) of the names in payload tests.
//!
//! `Ty::I32` and `Ty::I64` could be constants with one value, so tables are built for the cautious
//! reading, which is right either way. But `assert disjoint(Neg[Ty::I32](_), Neg[Ty::I64](_))` holds
//! only under the likely one. What fails is therefore tried again under that, and then rustc is
//! given the job of confirming that the names differ. Warnings need no such confirmation.

use std::cell::OnceCell;

use crate::automata::codes::{Codes, FieldClasses};
use crate::diagnostic::{Diagnostic, Fallible, Lint, Report};
use crate::front::resolve::sameness::{self, Reading, SameValue};
use crate::front::resolve::{self, ExprId, Item, Resolved, SymbolId};
use crate::front::syntax::ast::{Module, TestId};
use crate::limits;

/// What generated code must have rustc confirm.
#[derive(Default)]
pub struct Assumptions {
    pub same: Vec<SameValue>,
    /// The names that each of these fields is split by are different values.
    pub different: Vec<(SymbolId, FieldClasses)>,
}

pub struct Readings<'a> {
    module: &'a Module,
    cautious: &'a Resolved,
    likely: OnceCell<Resolved>,
    pub assumptions: Assumptions,
}

/// The patterns that a stage looks at.
pub struct Subject {
    roots: Vec<ExprId>,
    /// The groups of them about which it proves something.
    claims: Vec<Claim>,
}

/// Patterns that one proof reads together.
struct Claim {
    roots: Vec<ExprId>,
    /// The payloads that a rewriter builds.
    built: Vec<(SymbolId, TestId)>,
}

impl Claim {
    fn about(roots: &[ExprId]) -> Self {
        Self { roots: roots.to_vec(), built: Vec::new() }
    }
}

impl Subject {
    pub fn of_claim(operands: &[ExprId]) -> Self {
        Self { roots: operands.to_vec(), claims: vec![Claim::about(operands)] }
    }

    pub fn of_item(item: &Item, mut roots: Vec<ExprId>) -> Self {
        roots.extend(item.exhaustive.map(|(_, domain)| domain));
        let proves = item.exhaustive.is_some() || item.deterministic;
        Self { claims: Vec::from_iter(proves.then(|| Claim::about(&roots))), roots }
    }

    /// The rewriters that have a `#[preserves]`.
    pub fn of_rewriters(resolved: &Resolved) -> Self {
        let claim = |matcher: &resolve::Matcher| {
            let rewriter = matcher.rewriter.as_ref().filter(|_| !matcher.item.broken)?;
            let roots = [matcher.roots(), vec![rewriter.preserves?.1]].concat();
            Some(Claim { roots, built: rewriter.built_tests() })
        };
        let claims: Vec<Claim> = resolved.matchers.iter().filter_map(claim).collect();
        Self { roots: claims.iter().flat_map(|claim| claim.roots.clone()).collect(), claims }
    }

    /// All patterns, of which some are claimed to be `#[deterministic]`.
    pub fn of_all(resolved: &Resolved) -> Self {
        let lets = resolved.lets.iter().map(|it| (it.deterministic, vec![it.root]));
        let matchers = resolved.matchers.iter().map(|it| (it.item.deterministic, it.roots()));
        let selectors = resolved.selectors.iter().map(|it| (it.item.deterministic, it.roots()));
        let mut all = Self { roots: Vec::new(), claims: Vec::new() };
        for (is_claimed, roots) in lets.chain(matchers).chain(selectors) {
            all.roots.extend(&roots);
            all.claims.extend(is_claimed.then(|| Claim::about(&roots)));
        }
        all
    }
}

impl<'a> Readings<'a> {
    pub fn new(module: &'a Module, cautious: &'a Resolved) -> Self {
        let assumptions = Assumptions { same: cautious.same_values.clone(), different: Vec::new() };
        Self { module, cautious, likely: OnceCell::new(), assumptions }
    }

    pub fn run<T>(
        &mut self,
        subject: &Subject,
        report: &mut Report,
        stage: impl Fn(&Resolved, &mut Report) -> T,
    ) -> T {
        let mut found = Report::default();
        let mut result = stage(self.cautious, &mut found);
        if !found.has_errors() {
            subject.claims.iter().for_each(|claim| self.assumptions.rely_on(self.cautious, claim));
        }
        if self.may_differ(&subject.roots, found.has_errors()) {
            let likely = self.likely.get_or_init(|| likely(self.module));
            let mut again = Report::default();
            let likely_result = stage(likely, &mut again);
            if found.has_errors() {
                if !again.has_errors() {
                    let whole = subject.claims.is_empty().then(|| Claim::about(&subject.roots));
                    subject
                        .claims
                        .iter()
                        .chain(&whole)
                        .for_each(|claim| self.assumptions.rely_on(likely, claim));
                }
                (result, found) = (likely_result, again);
            } else if !again.has_errors() {
                // This warning is about the tables that are kept.
                let is_of_tables = |it: &Diagnostic| it.lint == Some(Lint::EngineFallback);
                found.diagnostics.retain(is_of_tables);
                found
                    .diagnostics
                    .extend(again.diagnostics.into_iter().filter(|it| !is_of_tables(it)));
            }
        }
        found.diagnostics.into_iter().for_each(|diagnostic| report.add(diagnostic));
        result
    }

    /// Compiles `item` unless it has an error already.
    pub fn compile<T>(
        &mut self,
        item: &Item,
        roots: Vec<ExprId>,
        report: &mut Report,
        compile: impl Fn(&Resolved, &mut Report) -> Fallible<T>,
    ) -> Option<T> {
        if item.broken {
            return None;
        }
        self.run(&Subject::of_item(item, roots), report, |resolved, report| {
            let compiled = compile(resolved, report);
            report.check(compiled)
        })
    }

    /// Whether a second run is worth its time.
    fn may_differ(&self, roots: &[ExprId], has_errors: bool) -> bool {
        let conditions = &self.cautious.conditions;
        let is_open =
            if has_errors { sameness::has_constant } else { sameness::has_capital_variant };
        if !conditions.iter().any(is_open) {
            return false;
        }
        let graph = &self.cautious.graph;
        (has_errors || graph.reachable(roots).len() <= limits::NODES_READ_TWICE)
            && graph.tests_in(roots).any(|(_, test)| is_open(&conditions[test.index()]))
    }
}

impl Assumptions {
    fn rely_on(&mut self, resolved: &Resolved, claim: &Claim) {
        let tests: Vec<_> =
            resolved.graph.tests_in(&claim.roots).chain(claim.built.iter().copied()).collect();
        for same in
            resolved.same_values.iter().filter(|same| tests.contains(&(same.symbol, same.second.0)))
        {
            if !self.same.contains(same) {
                self.same.push(same.clone());
            }
        }
        let partitions =
            Codes::for_tests(resolved, tests.into_iter()).map(|codes| codes.partitions);
        for (symbol, partition) in partitions.unwrap_or_default().into_iter().enumerate() {
            let fields = partition.fields.into_iter().filter(FieldClasses::separates_names);
            self.different.extend(fields.map(|field| (SymbolId::new(symbol), field)));
        }
    }
}

/// Resolving is repeatable, so this differs from the cautious reading only in its conditions.
fn likely(module: &Module) -> Resolved {
    let mut resolved = resolve::resolve(module, &mut Report::default());
    resolved.read_names(&module.tests, Reading::Likely);
    resolved
}
