//! Turns the patterns of a grammar into nodes of the graph.
//!
//! A terminal becomes a leaf. A rule, a `let` or what fills a hole becomes a [`SEQUENCE`] node,
//! whose children are the regular expression. So captures and tests mean what they do in a tree.

use std::collections::HashMap;

use super::captures::Fields;
use super::children::any_children;
use super::lower::{ANY, Lowerer, Meaning};
use super::templates::endless;
use super::{
    CaptureId, CaptureKind, Children, Count, Expr, ExprId, Item, Let, Nonterminal, Rule, Seq,
    SymbolId,
};
use crate::diagnostic::{Diagnostic, Fallible, Report, Site};
use crate::front::syntax::ast::{self, Name, Pattern, PatternKind, Precedence, TestId};

/// The symbol, in no alphabet, of a node that stands for a run of tokens.
pub const SEQUENCE: SymbolId = SymbolId::new(u32::MAX as usize);

pub struct Grammar {
    pub item: Item,
    /// The attribute `#[engine(general)]`.
    pub asks_for_general: Option<Site>,
    /// The first is the goal.
    pub nonterminals: Vec<Nonterminal>,
    /// For each nonterminal, the first whose type is written alike.
    pub value_types: Vec<usize>,
    /// Those of all nonterminals, in the order in which they are written.
    pub rules: Vec<GrammarRule>,
    /// The `let`s that it uses, read as sequences.
    pub lets: Vec<Let>,
}

pub struct GrammarRule {
    pub rule: Rule,
    pub nonterminal: usize,
    pub precedence: Option<Precedence>,
    /// Its action only hands on the one value that it captures, which has the right type.
    pub passes_on: bool,
}

impl Grammar {
    pub fn roots(&self) -> Vec<ExprId> {
        self.nonterminals.iter().map(|nonterminal| nonterminal.root).collect()
    }

    /// Finds what each rule binds, without the tokens that its action does not read. That needs the
    /// finished graph.
    pub(super) fn fill_fields(
        &mut self,
        written: &ast::Grammar,
        fields: &Fields<'_>,
        report: &mut Report,
    ) {
        let value_type = |capture: &CaptureId| match fields.captures[capture.index()].kind {
            CaptureKind::Operand(nonterminal) => self.value_types.get(nonterminal),
            _ => None,
        };
        for (own, ast::Production { action, .. }) in self.rules.iter_mut().zip(productions(written))
        {
            self.item.broken |= !fields.fill(&mut own.rule, action.iter(), report);
            own.rule.fields.retain(|field| {
                value_type(&field.captures[0]).is_some()
                    || action.as_ref().is_some_and(|code| code.mentions(&field.name))
            });
            if let ([field], Some(code)) = (&own.rule.fields[..], action) {
                let is_alike =
                    |capture| value_type(capture) == self.value_types.get(own.nonterminal);
                own.passes_on = code.is_just(&field.name)
                    && field.count == Count::One
                    && field.captures.iter().all(is_alike);
            }
        }
        self.item.broken |= !fields.graph.is_valid(&self.roots());
    }
}

fn productions(written: &ast::Grammar) -> impl Iterator<Item = &ast::Production> {
    written.body.nonterminals.iter().flat_map(|nonterminal| &nonterminal.rules)
}

pub fn lower<'a>(lowerer: &mut Lowerer<'a>, written: &'a ast::Grammar) -> Grammar {
    let mut lets = Lets::default();
    for written in lowerer.module.lets.iter().rev() {
        lets.by_name.insert(&written.name.text, written);
    }
    let body = lowerer.productions(&written.header, &written.body, |lowerer, pattern| {
        Sequences { lowerer, lets: &mut lets }.rule(pattern)
    });
    let rules =
        body.tiles.into_iter().zip(productions(written)).map(|(lowered, written)| GrammarRule {
            rule: lowered.rule,
            nonterminal: lowered.nonterminal,
            precedence: written.precedence,
            passes_on: false,
        });
    Grammar {
        item: body.item,
        asks_for_general: written.asks_for_general,
        nonterminals: body.nonterminals,
        value_types: written.value_types(),
        rules: rules.collect(),
        lets: lets.instances.iter().map(|used| Let::new(used.written, used.root)).collect(),
    }
}

/// A `let` is read afresh for each grammar, because it may name that grammar's nonterminals. One with
/// parameters is read once for each list of arguments.
#[derive(Default)]
struct Lets<'a> {
    by_name: HashMap<&'a str, &'a ast::Let>,
    instances: Vec<Instance<'a>>,
    by_arguments: HashMap<(&'a str, Vec<ExprId>), ExprId>,
    /// The instances whose pattern is still to be read, and the one that is being read.
    pending: Vec<usize>,
    current: Option<usize>,
}

struct Instance<'a> {
    written: &'a ast::Let,
    arguments: Vec<ExprId>,
    root: ExprId,
    /// The instance in whose pattern it is first used.
    user: Option<usize>,
}

impl Lets<'_> {
    fn argument(&self, parameter: &Name) -> Option<ExprId> {
        let Instance { written, arguments, .. } = &self.instances[self.current?];
        let index = written.parameters.iter().position(|name| name.text == parameter.text)?;
        arguments.get(index).copied()
    }

    /// Whether a use within its own pattern brings a new argument, so that there is no last copy.
    fn is_endless(&self, name: &Name, arguments: &[ExprId]) -> bool {
        let users = std::iter::successors(self.current, |at| self.instances[*at].user);
        let mut own =
            users.map(|at| &self.instances[at]).filter(|it| it.written.name.text == name.text);
        own.any(|user| arguments.iter().any(|id| *id != ANY && !user.arguments.contains(id)))
    }
}

struct Sequences<'s, 'a> {
    lowerer: &'s mut Lowerer<'a>,
    lets: &'s mut Lets<'a>,
}

impl<'a> Sequences<'_, 'a> {
    fn rule(&mut self, pattern: &'a Pattern) -> ExprId {
        let root = self.lowerer.reserve(pattern.site);
        let seq = self.sequence(pattern);
        self.define(root, seq);
        while let Some(next) = self.lets.pending.pop() {
            self.lets.current = Some(next);
            let Instance { written, root, .. } = self.lets.instances[next];
            let seq = self.sequence(&written.pattern);
            self.define(root, seq);
        }
        self.lets.current = None;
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
        if let PatternKind::Named { name, test, children } = &pattern.kind
            && let Some(child) =
                self.parameter_or_template(name, *test, children.as_deref(), site)?
        {
            return Ok(Seq::Child(child, site));
        }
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
            Some(Meaning::Let(_)) if test.is_none() => Ok(self.use_let(name, Vec::new())),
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

    /// What `name` stands for, if it is a parameter, or a `let` that has some.
    fn parameter_or_template(
        &mut self,
        name: &'a Name,
        test: Option<TestId>,
        arguments: Option<&'a [Pattern]>,
        site: Site,
    ) -> Fallible<Option<ExprId>> {
        if let Some(argument) = self.lets.argument(name) {
            if test.is_some() || arguments.is_some() {
                let message =
                    format!("`{}` is a parameter, so it takes no test and no children", name.text);
                return Err(Diagnostic::error(site, message).into());
            }
            return Ok(Some(argument));
        }
        let Some(Meaning::Template(template)) = self.meaning(name) else { return Ok(None) };
        let arguments = arguments.unwrap_or_default();
        self.lowerer.check_use(template, test, arguments, site)?;
        let arguments = arguments.iter().map(|argument| match self.sequence(argument) {
            Seq::Child(only, _) => only,
            seq => {
                let root = self.lowerer.reserve(argument.site);
                self.define(root, seq);
                root
            }
        });
        let arguments: Vec<ExprId> = arguments.collect();
        if self.lets.is_endless(name, &arguments) {
            return Err(endless(&name.text, site).into());
        }
        Ok(Some(self.use_let(name, arguments)))
    }

    fn use_let(&mut self, name: &'a Name, arguments: Vec<ExprId>) -> ExprId {
        let Lets { by_name, instances, by_arguments, pending, current } = &mut *self.lets;
        let Some(&written) = by_name.get(&*name.text) else { return ANY };
        *by_arguments.entry((&name.text, arguments.clone())).or_insert_with(|| {
            let root = self.lowerer.reserve(written.name.site);
            pending.push(instances.len());
            instances.push(Instance { written, arguments, root, user: *current });
            root
        })
    }
}
