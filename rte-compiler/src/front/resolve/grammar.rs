//! Turns the patterns of a grammar into nodes of the graph.
//!
//! A terminal becomes a leaf. A rule, a `let` or what fills a hole becomes a [`SEQUENCE`] node,
//! whose children are the regular expression. So captures and tests mean what they do in a tree.

use std::collections::HashMap;

use super::children::any_children;
use super::lower::{ANY, Lowerer, Meaning};
use super::{
    Capture, CaptureId, CaptureKind, Children, Expr, ExprId, Let, Selector, Seq, SymbolId,
};
use crate::diagnostic::{Diagnostic, Fallible, Site};
use crate::front::syntax::ast::{self, Name, Pattern, PatternKind, TestId};

/// The symbol, in no alphabet, of a node that stands for a run of tokens.
pub const SEQUENCE: SymbolId = SymbolId::new(u32::MAX as usize);

pub struct Grammar {
    /// The nonterminals and their rules, which have the shape of a selector's.
    pub body: Selector,
    /// The `let`s that it uses, read as sequences.
    pub lets: Vec<Let>,
    /// For each nonterminal, the first whose type is written alike.
    pub value_types: Vec<usize>,
    /// For each rule, whether its action only hands on a value of the same type.
    pub passes_on: Vec<bool>,
}

impl Grammar {
    /// Drops the captures of tokens that no action reads, and finds the actions that do nothing.
    pub(super) fn settle_fields(&mut self, written: &ast::Grammar, captures: &[Capture]) {
        let productions =
            written.body.nonterminals.iter().flat_map(|nonterminal| &nonterminal.rules);
        for (tile, ast::Production { action, .. }) in self.body.tiles.iter_mut().zip(productions) {
            let value_type = |capture: &CaptureId| match captures[capture.index()].kind {
                CaptureKind::Operand(nonterminal) => self.value_types.get(nonterminal),
                _ => None,
            };
            tile.rule.fields.retain(|field| {
                value_type(&field.captures[0]).is_some()
                    || action.as_ref().is_some_and(|code| code.mentions(&field.name))
            });
            let is_alike = |capture| value_type(capture) == self.value_types.get(tile.nonterminal);
            self.passes_on.push(matches!((&tile.rule.fields[..], action), ([field], Some(code))
                if code.is_just(&field.name) && field.captures.iter().all(is_alike)));
        }
    }
}

pub fn lower<'a>(lowerer: &mut Lowerer<'a>, written: &'a ast::Grammar) -> Grammar {
    let mut lets = Lets::default();
    for written in lowerer.module.lets.iter().rev() {
        lets.by_name.insert(&written.name.text, (written, None));
    }
    let body = lowerer.productions(&written.header, &written.body, |lowerer, pattern| {
        Sequences { lowerer, lets: &mut lets }.rule(pattern)
    });
    Grammar { body, lets: lets.used, value_types: written.value_types(), passes_on: Vec::new() }
}

/// A `let` is read afresh for each grammar, because it may name that grammar's nonterminals.
#[derive(Default)]
struct Lets<'a> {
    by_name: HashMap<&'a str, (&'a ast::Let, Option<ExprId>)>,
    used: Vec<Let>,
    pending: Vec<(&'a Pattern, ExprId)>,
}

struct Sequences<'s, 'a> {
    lowerer: &'s mut Lowerer<'a>,
    lets: &'s mut Lets<'a>,
}

impl<'a> Sequences<'_, 'a> {
    fn rule(&mut self, pattern: &'a Pattern) -> ExprId {
        let root = self.lowerer.reserve(pattern.site);
        self.lets.pending.push((pattern, root));
        while let Some((pattern, root)) = self.lets.pending.pop() {
            let seq = self.sequence(pattern);
            self.define(root, seq);
        }
        root
    }

    fn define(&mut self, root: ExprId, seq: Seq) {
        let graph = &mut self.lowerer.graph;
        if !matches!(graph[root], Expr::Invalid(_)) {
            let children = Children::Regular(seq);
            graph.exprs[root.index()] = Expr::Node { symbol: SEQUENCE, test: None, children };
        }
    }

    fn sequence(&mut self, pattern: &'a Pattern) -> Seq {
        self.try_sequence(pattern).unwrap_or_else(|error| {
            if self.lowerer.module.alphabet.is_some() {
                self.lowerer.report.add(*error);
            }
            Seq::Child(
                self.lowerer.graph.add(Expr::Invalid(Vec::new()), pattern.site),
                pattern.site,
            )
        })
    }

    fn each(&mut self, parts: &'a [Pattern]) -> Vec<Seq> {
        parts.iter().map(|part| self.sequence(part)).collect()
    }

    fn try_sequence(&mut self, pattern: &'a Pattern) -> Fallible<Seq> {
        let site = pattern.site;
        Ok(match &pattern.kind {
            PatternKind::Any => Seq::Child(ANY, site),
            PatternKind::Rest => any_children(true, site),
            PatternKind::Hole(name) => Seq::Child(self.unreplaced(name)?, site),
            PatternKind::Named { name, children: Some(_), .. } if name.text == "contains" => {
                let error = Diagnostic::error(site, "a grammar has no `contains`");
                return Err(error.help("write what may stand around it: `(.., E, ..)`").into());
            }
            PatternKind::Named { name, children: Some(_), .. } => {
                let error = Diagnostic::error(site, "nothing in a grammar has children");
                let help = format!("write a sequence with commas: `({}, …)`", name.text);
                return Err(error.help(help).into());
            }
            PatternKind::Named { name, test, .. } => {
                Seq::Child(self.named(name, *test, site)?, site)
            }
            PatternKind::Union(parts) => Seq::Alt(self.each(parts)),
            PatternKind::Sequence(parts) => Seq::Concat(self.each(parts)),
            PatternKind::Repeat { body, min, max } => Seq::Repeat {
                body: Box::new(self.sequence(body)),
                min: *min,
                max: *max,
                greedy: true,
            },
            PatternKind::Capture(name, inner) => {
                let mut seq = self.sequence(inner);
                self.lowerer.capture_each(name, &mut seq);
                seq
            }
            PatternKind::Substitute { body, hole, with } => {
                let filler = self.lowerer.reserve(with.site);
                let body = self.with_hole(hole, filler, body);
                let with = self.sequence(with);
                self.define(filler, with);
                body
            }
            PatternKind::Iterate { body, hole } => {
                let root = self.lowerer.reserve(site);
                let body = self.with_hole(hole, root, body);
                let end = Seq::Child(self.unreplaced(hole)?, hole.site);
                self.define(root, Seq::Alt(vec![body, end]));
                Seq::Child(root, site)
            }
            PatternKind::Invalid(_) => Seq::Child(self.lowerer.tree(pattern), site),
            PatternKind::Variable(name) => {
                let error = Diagnostic::error(site, "a grammar has no variables");
                return Err(error
                    .help(format!("to capture any token, write `{} @ _`", name.text))
                    .into());
            }
            PatternKind::Intersection(_) | PatternKind::Not(_) => {
                let error = Diagnostic::error(site, "a grammar has no `&` and no `!`");
                return Err(error.help("context-free languages are closed under neither").into());
            }
        })
    }

    fn with_hole(&mut self, hole: &'a Name, filler: ExprId, body: &'a Pattern) -> Seq {
        if !hole.text.starts_with('\'') && !matches!(self.meaning(hole), Some(Meaning::Symbol(_))) {
            let message = format!("`{}` cannot stand for a hole: only a terminal can", hole.text);
            let help = "write a hole with a quote, as in `'x`, and a sequence with commas";
            self.lowerer.report.add(Diagnostic::error(hole.site, message).help(help));
            self.lowerer.graph.exprs[filler.index()] = Expr::Invalid(Vec::new());
        }
        self.lowerer.holes.push((&hole.text, filler));
        let seq = self.sequence(body);
        self.lowerer.holes.pop();
        seq
    }

    fn meaning(&self, name: &Name) -> Option<Meaning> {
        self.lowerer.names.get(&*name.text).map(|(meaning, _)| *meaning)
    }

    fn unreplaced(&mut self, hole: &'a Name) -> Fallible<ExprId> {
        match self.meaning(hole) {
            Some(Meaning::Symbol(_)) => self.named(hole, None, hole.site),
            _ => self.lowerer.unreplaced(hole),
        }
    }

    fn named(&mut self, name: &'a Name, test: Option<TestId>, site: Site) -> Fallible<ExprId> {
        let is_hole = self.lowerer.holes.iter().any(|(hole, _)| *hole == name.text);
        match self.meaning(name) {
            Some(Meaning::Symbol(symbol)) if !is_hole => self.terminal(symbol, test, site),
            Some(Meaning::Let(_)) if test.is_none() => Ok(self.use_let(name)),
            Some(Meaning::Template(_)) => {
                Err(Diagnostic::error(site, "a grammar cannot use a `let` with parameters").into())
            }
            None if !is_hole => {
                let error = Diagnostic::error(name.site, format!("unknown name `{}`", name.text));
                Err(error.suggest(&name.text, self.lowerer.names.keys().copied()).into())
            }
            _ => self.lowerer.named(name, test, None, site),
        }
    }

    fn terminal(&mut self, symbol: SymbolId, test: Option<TestId>, site: Site) -> Fallible<ExprId> {
        let lowerer = &mut *self.lowerer;
        test.map(|test| lowerer.check_test(symbol, test)).transpose()?;
        let children = Children::Fixed(Vec::new());
        let leaf = lowerer.graph.add(Expr::Node { symbol, test, children }, site);
        let binding = test.filter(|test| !lowerer.module.tests[test.index()].bindings.is_empty());
        Ok(binding.map_or(leaf, |test| {
            let capture = lowerer.capture_id(None, CaptureKind::Payload(symbol, test));
            lowerer.graph.add(Expr::Capture(capture, leaf), site)
        }))
    }

    fn use_let(&mut self, name: &Name) -> ExprId {
        let Some((written, root)) = self.lets.by_name.get_mut(&*name.text) else { return ANY };
        *root.get_or_insert_with(|| {
            let root = self.lowerer.reserve(written.name.site);
            self.lets.pending.push((&written.pattern, root));
            self.lets.used.push(Let::new(written, root));
            root
        })
    }
}
