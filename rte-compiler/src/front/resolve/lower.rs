//! Turns one pattern into nodes of the graph.

use std::collections::HashMap;

use super::templates::Templates;
use super::{Alphabet, Capture, CaptureId, CaptureKind, Expr, ExprId, Graph, SymbolId};
use crate::diagnostic::{Diagnostic, Fallible, Report, Site};
use crate::front::syntax::ast::{Arity, Module, Name, Pattern, PatternKind, TestId};
use crate::front::syntax::hygiene::Hygiene;
use crate::limits;

/// Every `_` is this one expression.
pub const ANY: ExprId = ExprId::new(0);

#[derive(Clone, Copy)]
pub enum Meaning {
    Symbol(SymbolId),
    Let(ExprId),
    /// A `let` with parameters, by its index among all `let`s.
    Template(usize),
    Nonterminal(usize, ExprId),
}

pub struct Lowerer<'a> {
    pub module: &'a Module,
    pub alphabet: &'a Alphabet,
    pub report: &'a mut Report,
    pub graph: Graph,
    pub captures: Vec<Capture>,
    capture_ids: HashMap<(Option<&'a str>, Hygiene, CaptureKind, bool), CaptureId>,
    pub templates: Templates<'a>,
    pub names: HashMap<&'a str, (Meaning, Site)>,
    /// The holes in scope, innermost last.
    pub holes: Vec<(&'a str, ExprId)>,
    /// Inside `&` or `!`: the operator, and how many of `holes` are outside it.
    boolean: Option<(&'static str, usize)>,
    /// The innermost operator that allows no nonterminal.
    pub no_nonterminals: Option<&'static str>,
    /// Where the graph outgrew its limit, so that this is reported once.
    first_too_large: Option<Site>,
}

impl<'a> Lowerer<'a> {
    pub fn new(module: &'a Module, alphabet: &'a Alphabet, report: &'a mut Report) -> Self {
        let mut graph = Graph::default();
        graph.add(Expr::Any, Site::default());
        let mut names = HashMap::new();
        for (index, entry) in
            module.alphabet.iter().flat_map(|written| &written.entries).enumerate()
        {
            names
                .entry(&*entry.name.text)
                .or_insert((Meaning::Symbol(SymbolId::new(index)), entry.name.site));
        }
        let (captures, capture_ids, holes) = (Vec::new(), HashMap::new(), Vec::new());
        Self {
            module,
            alphabet,
            report,
            graph,
            captures,
            capture_ids,
            templates: Templates::default(),
            names,
            holes,
            boolean: None,
            no_nonterminals: None,
            first_too_large: None,
        }
    }

    pub fn finish(self) -> (Graph, Vec<Capture>) {
        (self.graph, self.captures)
    }

    /// Gives `name` an expression, to be defined later, so that recursion needs no order.
    pub fn declare(&mut self, name: &'a Name, meaning: impl FnOnce(ExprId) -> Meaning) -> ExprId {
        let root = self.reserve(name.site);
        let (_, first) = *self.names.entry(&name.text).or_insert((meaning(root), name.site));
        if first != name.site {
            self.report.add(super::defined_twice(name, first));
        }
        root
    }

    pub fn define(&mut self, root: ExprId, members: Vec<ExprId>) {
        self.graph.exprs[root.index()] = Expr::Union(members);
    }

    pub fn forget_nonterminals(&mut self) {
        self.names.retain(|_, (meaning, _)| !matches!(meaning, Meaning::Nonterminal(..)));
    }

    pub fn reserve(&mut self, site: Site) -> ExprId {
        self.graph.add(Expr::Union(Vec::new()), site)
    }

    pub fn tree(&mut self, pattern: &'a Pattern) -> ExprId {
        self.try_tree(pattern).unwrap_or_else(|error| {
            // Without an alphabet every symbol is unknown, and that is said already.
            if self.module.alphabet.is_some() {
                self.report.add(*error);
            }
            let parts = match &pattern.kind {
                PatternKind::Named { children: Some(parts), .. } | PatternKind::Sequence(parts) => {
                    &parts[..]
                }
                _ => &[],
            };
            self.invalid(parts, pattern.site)
        })
    }

    /// Still looks into `parts`, for their errors and their captures.
    pub fn invalid(&mut self, parts: &'a [Pattern], site: Site) -> ExprId {
        let mut kept = Vec::new();
        parts
            .iter()
            .for_each(|part| self.sequence(part).for_each_child(&mut |child| kept.push(child)));
        self.graph.add(Expr::Invalid(kept), site)
    }

    fn try_tree(&mut self, pattern: &'a Pattern) -> Fallible<ExprId> {
        let site = pattern.site;
        let expr = match &pattern.kind {
            PatternKind::Any => return Ok(ANY),
            PatternKind::Hole(name) => return self.unreplaced(name),
            PatternKind::Named { name, test, children } => {
                return self.named(name, *test, children.as_deref(), site);
            }
            PatternKind::Union(members) => {
                Expr::Union(members.iter().map(|member| self.tree(member)).collect())
            }
            PatternKind::Intersection(parts) => {
                Expr::Intersection(parts.iter().map(|part| self.operand_of("&", part)).collect())
            }
            PatternKind::Not(inner) if matches!(inner.kind, PatternKind::Any) => {
                Expr::Union(Vec::new())
            }
            PatternKind::Not(inner) => Expr::Not(self.operand_of("!", inner)),
            PatternKind::Capture(name, inner) => {
                let inner = self.tree(inner);
                return Ok(self.capture(name, inner));
            }
            PatternKind::Variable(name) => {
                let capture = self.intern_capture(Some(name), CaptureKind::Node, true);
                Expr::Capture(capture, ANY)
            }
            PatternKind::Substitute { body, hole, with } => {
                let filler = self.reserve(with.site);
                let body = self.with_hole(hole, filler, |this| this.tree(body));
                let with = self.tree(with);
                self.define(filler, vec![with]);
                return Ok(body);
            }
            // The body comes first, so that the longest repetition is preferred.
            PatternKind::Iterate { body, hole } => {
                let root = self.reserve(site);
                let body = self.with_hole(hole, root, |this| this.tree(body));
                let end = self.unreplaced(hole)?;
                self.define(root, vec![body, end]);
                return Ok(root);
            }
            PatternKind::Invalid(names) => {
                Expr::Invalid(names.iter().map(|name| self.capture(name, ANY)).collect())
            }
            PatternKind::Rest | PatternKind::Sequence(_) | PatternKind::Repeat { .. } => {
                return Err(not_one_tree(pattern).into());
            }
        };
        Ok(self.graph.add(expr, site))
    }

    fn operand_of(&mut self, operator: &'static str, operand: &'a Pattern) -> ExprId {
        let outer = (
            self.boolean.replace((operator, self.holes.len())),
            self.no_nonterminals.replace(operator),
        );
        let id = self.tree(operand);
        (self.boolean, self.no_nonterminals) = outer;
        id
    }

    pub fn with_hole<T>(
        &mut self,
        hole: &'a Name,
        filler: ExprId,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let is_leaf = |meaning: Meaning| matches!(meaning, Meaning::Symbol(id) if matches!(self.alphabet[id].arity, Arity::Fixed(0) | Arity::Invalid));
        let meaning = self.names.get(&*hole.text).map(|(meaning, _)| *meaning);
        if !hole.text.starts_with('\'')
            && !meaning.is_some_and(is_leaf)
            && self.module.alphabet.is_some()
        {
            let message =
                format!("`{}` cannot stand for a hole: only a childless symbol can", hole.text);
            self.report.add(
                Diagnostic::error(hole.site, message).help("write a hole with a quote, as in `'x`"),
            );
            self.graph.exprs[filler.index()] = Expr::Invalid(Vec::new());
            if meaning.is_some() {
                return lower(self);
            }
        }
        self.holes.push((&hole.text, filler));
        let lowered = lower(self);
        self.holes.pop();
        lowered
    }

    /// What replaces the hole or symbol `name` here, if anything does.
    fn filler(&self, name: &Name) -> Fallible<Option<ExprId>> {
        let Some(index) = self.holes.iter().rposition(|(hole, _)| *hole == name.text) else {
            return Ok(None);
        };
        if let Some((operator, _)) = self.boolean.filter(|(_, outside)| index < *outside) {
            let message = format!(
                "the hole `{}` is not filled inside this operand of `{operator}`",
                name.text
            );
            return Err(Diagnostic::error(name.site, message)
                .help("use a recursive `let` instead of a hole")
                .into());
        }
        Ok(Some(self.holes[index].1))
    }

    /// An occurrence of a hole, written or left by an iteration.
    pub fn unreplaced(&mut self, hole: &'a Name) -> Fallible<ExprId> {
        match (self.filler(hole)?, self.names.get(&*hole.text)) {
            (Some(filler), _) => Ok(filler),
            (None, Some(&(Meaning::Symbol(symbol), _)))
                if self.alphabet[symbol].arity == Arity::Fixed(0) =>
            {
                self.node(symbol, None, &[], hole.site)
            }
            (None, _) if !hole.text.starts_with('\'') => Ok(self.invalid(&[], hole.site)),
            (None, _) => Err(Diagnostic::error(
                hole.site,
                format!("the hole `{}` is never filled", hole.text),
            )
            .help(format!("say what stands in it: `… .{} pattern`", hole.text))
            .into()),
        }
    }

    pub fn named(
        &mut self,
        name: &'a Name,
        test: Option<TestId>,
        children: Option<&'a [Pattern]>,
        site: Site,
    ) -> Fallible<ExprId> {
        let bare = |what: &str| match (test, children) {
            (None, None | Some([])) => Ok(()),
            _ => Err(Diagnostic::error(
                site,
                format!("`{}` {what}, so it takes no test and no children", name.text),
            )),
        };
        if let Some(filler) = self.filler(name)? {
            bare("stands for a hole here")?;
            return Ok(filler);
        }
        if let Some(argument) = self.templates.argument(name) {
            bare("is a parameter")?;
            return self.checked_argument(argument, name);
        }
        match self.names.get(&*name.text).map(|(meaning, _)| *meaning) {
            Some(Meaning::Symbol(symbol)) => {
                self.node(symbol, test, children.unwrap_or_default(), site)
            }
            Some(Meaning::Let(root)) => Ok(bare("is a `let`").map(|()| root)?),
            Some(Meaning::Template(index)) => {
                self.instantiate(index, test, children.unwrap_or_default(), site)
            }
            Some(Meaning::Nonterminal(index, root)) => {
                bare("is a nonterminal")?;
                if let Some(operator) = self.no_nonterminals {
                    let message =
                        format!("the nonterminal `{}` cannot stand inside `{operator}`", name.text);
                    return Err(Diagnostic::error(site, message)
                        .help("use a `let` pattern here")
                        .into());
                }
                let capture = self.capture_id(None, CaptureKind::Operand(index));
                Ok(self.graph.add(Expr::Capture(capture, root), site))
            }
            None if name.text == "contains" => match (test, children) {
                (None, Some([inner])) => self.contains(inner, site),
                _ => {
                    Err(Diagnostic::error(site, "`contains` takes one pattern: `contains(E)`")
                        .into())
                }
            },
            None => {
                let mut error =
                    Diagnostic::error(name.site, format!("unknown name `{}`", name.text));
                if children.is_none() && test.is_none() && name.text.starts_with(char::is_lowercase)
                {
                    error = error
                        .help(format!("to capture any tree, write `?{0}` or `{0} @ _`", name.text));
                } else {
                    error = error.help("a pattern can name an entry of the alphabet or a `let`");
                }
                if self.report.diagnostics.len() < limits::SUGGESTIONS {
                    error =
                        error.suggest(&name.text, self.names.keys().copied().chain(["contains"]));
                }
                Err(error.into())
            }
        }
    }

    /// A nonterminal may come under `&` or `!` as the argument of a `let`.
    fn checked_argument(&self, argument: ExprId, parameter: &Name) -> Fallible<ExprId> {
        let is_operand = |id: &ExprId| self.graph[*id].operand(&self.captures).is_some();
        let Some(operator) = self.no_nonterminals else { return Ok(argument) };
        let Some(operand) = self.graph.reachable(&[argument]).into_iter().rfind(is_operand) else {
            return Ok(argument);
        };
        let error = Diagnostic::error(
            self.graph.site(operand),
            format!("a nonterminal cannot stand inside `{operator}`"),
        );
        Err(error
            .related(parameter.site, format!("the parameter `{}` stands there", parameter.text))
            .into())
    }

    pub fn capture_id(&mut self, name: Option<&'a Name>, kind: CaptureKind) -> CaptureId {
        let has_variables = match kind {
            CaptureKind::Payload(_, test) => {
                self.module.tests[test.index()].condition.binders.iter().any(|it| it.is_variable)
            }
            _ => false,
        };
        self.intern_capture(name, kind, has_variables)
    }

    fn intern_capture(
        &mut self,
        name: Option<&'a Name>,
        kind: CaptureKind,
        is_variable: bool,
    ) -> CaptureId {
        let hygiene = name.map(Name::hygiene).unwrap_or_default();
        *self
            .capture_ids
            .entry((name.map(|name| &*name.text), hygiene, kind, is_variable))
            .or_insert_with(|| {
                self.captures.push(Capture {
                    name: name.map(|name| name.text.clone()),
                    hygiene,
                    kind,
                    is_variable,
                });
                CaptureId::new(self.captures.len() - 1)
            })
    }

    /// `name @ inner`. A name on a nonterminal takes its value, and any other takes the node.
    pub fn capture(&mut self, name: &'a Name, inner: ExprId) -> ExprId {
        let expr = match (self.unnamed_operand(inner), self.graph[inner].clone()) {
            (Some((kind, root)), _) => Expr::Capture(self.capture_id(Some(name), kind), root),
            (_, Expr::Union(members))
                if members.iter().any(|member| self.unnamed_operand(*member).is_some()) =>
            {
                Expr::Union(members.into_iter().map(|member| self.capture(name, member)).collect())
            }
            _ => Expr::Capture(self.capture_id(Some(name), CaptureKind::Node), inner),
        };
        self.graph.add(expr, name.site)
    }

    fn unnamed_operand(&self, id: ExprId) -> Option<(CaptureKind, ExprId)> {
        let Expr::Capture(capture, root) = self.graph[id] else { return None };
        let Capture { name: None, kind: kind @ CaptureKind::Operand(_), .. } =
            self.captures[capture.index()]
        else {
            return None;
        };
        Some((kind, root))
    }

    /// Only what is written out at each use can take the graph past its limit.
    pub fn check_size(&mut self, site: Site, help: &str) -> Fallible<()> {
        if self.graph.exprs.len() <= limits::EXPRESSIONS {
            return Ok(());
        }
        let message =
            format!("the patterns of this invocation have more than {} nodes", limits::EXPRESSIONS);
        Err(Diagnostic::error(*self.first_too_large.get_or_insert(site), message).help(help).into())
    }
}

fn not_one_tree(pattern: &Pattern) -> Diagnostic {
    let (what, help) = match pattern.kind {
        PatternKind::Rest => ("`..`", "write `_` for any one tree"),
        PatternKind::Repeat { min: 0, max: None, .. } => {
            ("a repetition", "to iterate a tree, name the hole: `E*'x`")
        }
        PatternKind::Repeat { .. } => {
            ("a repetition", "only the children of a `/{…}` or `/..` symbol can repeat")
        }
        _ => ("a sequence", "only the children of a `/{…}` or `/..` symbol form a sequence"),
    };
    Diagnostic::error(pattern.site, format!("expected one tree, found {what}")).help(help)
}
