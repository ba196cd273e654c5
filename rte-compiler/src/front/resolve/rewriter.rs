//! Looks up the names on the right sides of a rewriter's rules, and checks their arities.

use proc_macro2::TokenStream;

use super::{CaptureKind, Count, Expr, ExprId, Field, Graph, Matcher, Resolved, Rule, SymbolId};
use crate::diagnostic::{Diagnostic, Fallible, Report, Site};
use crate::front::syntax::ast::{self, Arity, Entry, Name, TestId};
use crate::front::syntax::hygiene::Hygiene;
use crate::front::syntax::let_bindings;
use crate::front::syntax::rewriter::ast::{
    FieldValue, Payload, PayloadField, Template, TemplateKind,
};
use crate::front::syntax::rewriter::entries;
use crate::limits;
use crate::util::text::children as count_children;

/// What a rewriter has besides the arms of a matcher.
pub struct Rewriter {
    /// The attribute `#[preserves(E)]`, and the trees of `E`.
    pub preserves: Option<(Site, ExprId)>,
    /// The steps that one call may take, besides those that it gets for its input.
    pub limit: u32,
    /// The right side of each rule, unless the rewriter is broken.
    pub results: Vec<Built>,
}

/// A right side, or one child in it.
pub enum Built {
    /// The nodes of a capture, as they are. There is one, unless the capture is spliced.
    Kept {
        capture: Name,
        count: Count,
        /// It can be the very node that the rule fired at, with which rewriting is not done.
        may_be_root: bool,
    },
    Node {
        head: Head,
        children: Vec<Built>,
        site: Site,
    },
    /// Rust that gives a node of a graph.
    Block {
        code: TokenStream,
        site: Site,
    },
}

/// Where the token of a new node comes from.
pub enum Head {
    Symbol {
        symbol: SymbolId,
        payload: Payload,
        /// Earlier entries of the alphabet that might take the token first.
        rivals: Vec<SymbolId>,
        /// The fields, by name or index, that are copies of a payload on the left, and the name of that.
        copies: Vec<(String, Name)>,
    },
    /// The root of this capture.
    Reused(Name),
    Expression(TokenStream),
}

impl Rewriter {
    /// The payloads on the right sides that can be read as tests, with their symbols.
    pub fn built_tests(&self) -> Vec<(SymbolId, TestId)> {
        let mut tests = Vec::new();
        for result in &self.results {
            result.for_each(&mut |part| {
                if let Built::Node { head: Head::Symbol { symbol, payload, .. }, .. } = part {
                    tests.extend(payload.test.map(|test| (*symbol, test)));
                }
            });
        }
        tests
    }

    pub(super) fn new(limit: Option<u32>, preserves: Option<(Site, ExprId)>) -> Self {
        Self { preserves, limit: limit.unwrap_or(limits::REWRITE_STEPS), results: Vec::new() }
    }
}

impl Built {
    /// Calls `visit` with itself and all that is in it, parents first.
    pub fn for_each<'a>(&'a self, visit: &mut impl FnMut(&'a Built)) {
        visit(self);
        if let Built::Node { children, .. } = self {
            children.iter().for_each(|child| child.for_each(visit));
        }
    }

    /// Whether it stands for any number of children, rather than for one.
    pub fn is_spliced(&self) -> bool {
        matches!(self, Built::Kept { count: Count::Optional | Count::Many, .. })
    }
}

/// Fills in the results of every rewriter. The fields of the rules must be known.
pub(super) fn add_results(resolved: &mut Resolved, module: &ast::Module, report: &mut Report) {
    let entries = module.alphabet.as_ref().map_or(&[][..], |alphabet| &alphabet.entries);
    for (index, written) in module.matchers.iter().enumerate() {
        let Some(rewriter) = &written.rewriter else { continue };
        let Matcher { rules, reads_graph, .. } = &resolved.matchers[index];
        let mut is_valid = true;
        if let Some((name, _)) =
            ast::graph_parameter(&written.parameters).filter(|it| !it.1.is_mutable)
        {
            let error = Diagnostic::error(name.site, "a rewriter adds nodes to its graph");
            report.add(error.help("pass the graph by `&mut`"));
            is_valid = false;
        }
        let mut results = Vec::new();
        for ((rule, template), written) in rules.iter().zip(&rewriter.results).zip(&written.rules) {
            // After an error on the left, any name on the right may seem unbound.
            if resolved.alphabet.is_valid && resolved.graph.is_valid(&[rule.root]) {
                let (guard, reads_graph) = (written.guard.as_ref(), *reads_graph);
                let mut scope = Scope { resolved, entries, rule, guard, reads_graph, report };
                results.extend(scope.root(template));
            }
        }
        is_valid &= results.len() == rules.len();
        let matcher = &mut resolved.matchers[index];
        matcher.item.broken |= !is_valid;
        if let Some(rewriter) = &mut matcher.rewriter {
            rewriter.results = results;
        }
    }
}

/// What the right side of one rule can refer to.
struct Scope<'a> {
    resolved: &'a Resolved,
    entries: &'a [Entry],
    rule: &'a Rule,
    guard: Option<&'a ast::Code>,
    reads_graph: bool,
    report: &'a mut Report,
}

impl<'a> Scope<'a> {
    fn root(&mut self, template: &Template) -> Option<Built> {
        if let TemplateKind::Splice(_) = template.kind {
            let error = Diagnostic::error(template.site, "a rule builds exactly one tree");
            self.report.add(error.help("`..` can stand only among the children of a node"));
            return None;
        }
        self.built(template)
    }

    /// `None` after reporting every error in `template`.
    fn built(&mut self, template: &Template) -> Option<Built> {
        let site = template.site;
        let (head, children): (Fallible<Head>, &[Template]) = match &template.kind {
            TemplateKind::Splice(name) => return self.report.check(self.kept(name, true)),
            TemplateKind::Block(code) => return self.report.check(self.block(code, site)),
            TemplateKind::Token { expression, children } => {
                (Ok(Head::Expression(expression.clone())), children)
            }
            TemplateKind::Named { name, payload, children }
                if payload.is_some() || self.field(name).is_none() =>
            {
                let children = children.as_deref().unwrap_or_default();
                (self.symbol(name, payload.as_ref(), children, site), children)
            }
            TemplateKind::Named { name, children, .. }
            | TemplateKind::Variable { name, children } => match children {
                Some(children) => (self.reused(name, children, site), children),
                None => return self.report.check(self.kept(name, false)),
            },
        };
        let head = self.report.check(head);
        let children: Vec<Option<Built>> = children.iter().map(|child| self.built(child)).collect();
        Some(Built::Node {
            head: head?,
            children: children.into_iter().collect::<Option<_>>()?,
            site,
        })
    }

    fn field(&self, name: &Name) -> Option<&'a Field> {
        self.rule.fields.iter().find(|field| refers_to(name, &field.name, field.hygiene))
    }

    fn is_node(&self, field: &Field) -> bool {
        self.resolved.captures[field.captures[0].index()].kind == CaptureKind::Node
    }

    fn bound(&self, name: &Name) -> Fallible<&'a Field> {
        self.field(name).ok_or_else(|| {
            let message = format!("`{}` is not bound on the left of this rule", name.text);
            let error = Diagnostic::error(name.site, message);
            error.suggest(&name.text, self.captured_names()).into()
        })
    }

    /// The names of all the nodes that the left side captures, used or not.
    fn captured_names(&self) -> Vec<&'a str> {
        let Resolved { graph, captures, .. } = self.resolved;
        let name = |id: ExprId| match graph[id] {
            Expr::Capture(capture, _) => captures[capture.index()].name.as_deref(),
            _ => None,
        };
        graph.reachable(&[self.rule.root]).into_iter().filter_map(name).collect()
    }

    fn node_field(&self, name: &Name, is_spliced: bool) -> Fallible<&'a Field> {
        let (field, text) = (self.bound(name)?, &name.text);
        let splice =
            format!("`..{text}` puts all its nodes among the children of a variadic symbol");
        let (fault, help) = match field.count {
            _ if !self.is_node(field) => {
                ("is a payload, not a tree", format!("give it to a symbol: `Symbol[?{text}]`"))
            }
            _ if self.guard.is_some_and(|guard| binds(guard, text)) => {
                ("is bound again by the guard", "give the guard's variable another name".to_owned())
            }
            Count::Optional if !is_spliced => (
                "is not bound by every match",
                format!(
                    "bind it in every alternative, or write `..{text}` among the children of a variadic symbol"
                ),
            ),
            Count::Many if !is_spliced => ("can be bound several times", splice),
            _ => return Ok(field),
        };
        Err(Diagnostic::error(name.site, format!("`{text}` {fault}")).help(help).into())
    }

    fn kept(&self, name: &Name, is_spliced: bool) -> Fallible<Built> {
        let field = self.node_field(name, is_spliced)?;
        let graph = &self.resolved.graph;
        let is_ours = |id: &ExprId| matches!(graph[*id], Expr::Capture(capture, _) if field.captures.contains(&capture));
        let may_be_root = at_same_node(graph, &[self.rule.root]).iter().any(is_ours);
        Ok(Built::Kept { capture: name.clone(), count: field.count, may_be_root })
    }

    fn block(&self, code: &TokenStream, site: Site) -> Fallible<Built> {
        if !self.reads_graph {
            let error = Diagnostic::error(site, "only on a graph can a block give a node");
            return Err(error.help("for a token that Rust gives, write `[expression]`").into());
        }
        Ok(Built::Block { code: code.clone(), site })
    }

    /// `x(children)`.
    fn reused(&self, name: &Name, children: &[Template], site: Site) -> Fallible<Head> {
        let field = self.node_field(name, false)?;
        let graph = &self.resolved.graph;
        let mut symbols = Vec::new();
        for id in graph.reachable(&[self.rule.root]) {
            if matches!(graph[id], Expr::Capture(capture, _) if field.captures.contains(&capture)) {
                symbols.extend(root_symbols(graph, id, &mut Vec::new()).ok_or_else(|| {
                    let message =
                        format!("the pattern does not say which symbols `{}` can be", name.text);
                    let help =
                        format!("to reuse its token, capture a node: `{} @ Symbol(…)`", name.text);
                    Diagnostic::error(name.site, message).help(help)
                })?);
            }
        }
        for symbol in symbols {
            self.check_arity(symbol, children, site)?;
        }
        Ok(Head::Reused(name.clone()))
    }

    fn check_arity(&self, symbol: SymbolId, children: &[Template], site: Site) -> Fallible<()> {
        let Entry { name, arity, .. } = &self.entries[symbol.index()];
        let name = &name.text;
        let arity = match arity {
            Arity::Fixed(arity) => *arity,
            Arity::Counted | Arity::Barred => return Ok(()),
            _ => {
                let message = format!("`{name}` has no arity, so it cannot be a node");
                return Err(Diagnostic::error(site, message).into());
            }
        };
        let has = format!("`{name}` has {}", count_children(arity));
        let is_splice = |child: &&Template| matches!(child.kind, TemplateKind::Splice(_));
        if let Some(splice) = children.iter().find(is_splice) {
            let error = Diagnostic::error(splice.site, format!("{has}, so none can be spliced in"));
            return Err(error.help("only a `/{…}` or `/..` symbol takes any number").into());
        }
        if children.len() != arity {
            let message = format!("{has}, but this rule gives it {}", children.len());
            return Err(Diagnostic::error(site, message).into());
        }
        Ok(())
    }

    fn symbol(
        &self,
        name: &Name,
        payload: Option<&Payload>,
        children: &[Template],
        site: Site,
    ) -> Fallible<Head> {
        let index = self.entries.iter().position(|entry| entry.name.text == name.text);
        let index = index.ok_or_else(|| {
            let message = format!("`{}` is neither a symbol nor a capture of this rule", name.text);
            let symbols = self.entries.iter().map(|entry| &*entry.name.text);
            Diagnostic::error(name.site, message)
                .suggest(&name.text, symbols.chain(self.captured_names()))
        })?;
        let (symbol, entry) = (SymbolId::new(index), &self.entries[index]);
        self.check_arity(symbol, children, site)?;
        let payload = payload.cloned().unwrap_or_else(|| implied_payload(entry, name.site));
        payload.fields.iter().try_for_each(|field| self.check_field(field))?;
        check_buildable(entry, &payload, name)?;
        if entry.arity == Arity::Barred && !self.reads_graph {
            self.check_bar(name)?;
        }
        let earlier = (0..index).filter(|at| entries::may_overlap(&self.entries[*at], entry));
        let copies = payload
            .fields
            .iter()
            .enumerate()
            .filter_map(|(at, field)| {
                let key = field.name.as_ref().map_or(at.to_string(), |name| name.ident.to_string());
                Some((key, self.copied(&field.value)?.clone()))
            })
            .collect();
        Ok(Head::Symbol { symbol, payload, rivals: earlier.map(SymbolId::new).collect(), copies })
    }

    /// The payload of the left side that `value` is a copy of.
    fn copied<'v>(&self, value: &'v FieldValue) -> Option<&'v Name> {
        let (FieldValue::Variable(name) | FieldValue::Expression { dereferences: Some(name), .. }) =
            value
        else {
            return None;
        };
        let is_payload =
            self.field(name).is_some_and(|it| it.count == Count::One && !self.is_node(it));
        (is_payload && !self.guard.is_some_and(|guard| binds(guard, &name.text))).then_some(name)
    }

    fn check_field(&self, field: &PayloadField) -> Fallible<()> {
        let FieldValue::Variable(name) = &field.value else { return Ok(()) };
        let bound = self.bound(name)?;
        let fault = match bound.count {
            _ if self.is_node(bound) => "is a tree, not a payload",
            Count::One => return Ok(()),
            _ => "is not bound exactly once",
        };
        Err(Diagnostic::error(name.site, format!("`{}` {fault}", name.text)).into())
    }

    fn check_bar(&self, barred: &Name) -> Fallible<()> {
        if bar_token(self.entries).is_some() {
            return Ok(());
        }
        let message =
            format!("`{}` needs a bar, and the pattern of `bar` is not one token", barred.text);
        let help = format!(
            "reuse the token and the bar of a captured node: `x @ {}(..) => x(…)`",
            barred.text
        );
        Err(Diagnostic::error(barred.site, message).help(help).into())
    }
}

/// Whether `name`, on a right side, stands for the variable of the left side that is so spelled.
pub fn refers_to(name: &Name, spelled: &str, hygiene: Hygiene) -> bool {
    name.text == spelled && Hygiene::of(&name.ident) == hygiene
}

/// Whether a `let` of `guard` has `name` in its pattern.
fn binds(guard: &ast::Code, name: &str) -> bool {
    let mut bound = guard.conditions.iter().filter_map(let_bindings).flatten();
    bound.any(|bound| bound.to_string().trim_start_matches("r#") == name)
}

/// An expression for the bar, if its pattern is one.
pub fn bar_token(entries: &[Entry]) -> Option<TokenStream> {
    let bar = entries.iter().find(|entry| entry.arity == Arity::Bar)?.pattern.as_ref()?;
    entries::expression(&bar.pattern, &[]).ok().filter(|_| bar.bindings.is_empty())
}

/// The payload of a symbol without brackets: none, or the count where that is all its token holds.
fn implied_payload(entry: &Entry, site: Site) -> Payload {
    let has_one_binding = entry.pattern.as_ref().is_some_and(|it| it.bindings.len() == 1);
    let count = (entry.arity == Arity::Counted && has_one_binding).then_some(PayloadField {
        name: None,
        value: FieldValue::Count,
        site,
    });
    Payload { site, fields: count.into_iter().collect(), test: None }
}

/// Checks a payload against an entry with `=`. For a variant, rustc checks it.
fn check_buildable(entry: &Entry, payload: &Payload, name: &Name) -> Fallible<()> {
    let Some(pattern) = &entry.pattern else { return Ok(()) };
    let (symbol, bound, given) = (&name.text, pattern.bindings.len(), payload.fields.len());
    let error = if let Err(obstacle) = entries::expression(&pattern.pattern, &[]) {
        Diagnostic::error(
            name.site,
            format!("`{symbol}` cannot be built: its pattern has {obstacle}"),
        )
        .help("give the token as `[expression]`, or reuse that of a capture: `x(…)`")
    } else if payload.fields.iter().any(|field| field.name.is_some()) {
        let message = format!(
            "`{symbol}` is declared with `=`, so it takes values for its bindings, without names"
        );
        Diagnostic::error(payload.site, message)
    } else if given != bound {
        let plural = if bound == 1 { "" } else { "s" };
        let message = format!(
            "the pattern of `{symbol}` has {bound} binding{plural}, but this rule gives {given}"
        );
        Diagnostic::error(payload.site, message)
    } else {
        return Ok(());
    };
    Err(error.related(entry.name.site, format!("`{symbol}` is declared here")).into())
}

/// `roots`, and all that they ask of the same node.
pub fn at_same_node(graph: &Graph, roots: &[ExprId]) -> Vec<ExprId> {
    graph.reachable_while(roots, |expr| !matches!(expr, Expr::Node { .. } | Expr::Not(_)))
}

/// The symbols that the root of a tree of `id` can have, if the pattern names them.
fn root_symbols(graph: &Graph, id: ExprId, path: &mut Vec<ExprId>) -> Option<Vec<SymbolId>> {
    let inner = |expr: &Expr| if let Expr::Capture(_, inner) = expr { Some(*inner) } else { None };
    let mut symbols = Vec::new();
    for alternative in graph.alternatives(id, inner) {
        match &graph[alternative] {
            Expr::Node { symbol, .. } => symbols.push(*symbol),
            Expr::Intersection(parts)
                if !path.contains(&alternative) && path.len() < limits::NESTING =>
            {
                path.push(alternative);
                let named = parts.iter().filter_map(|part| root_symbols(graph, *part, path));
                let common = named.reduce(|mut these, those| {
                    these.retain(|symbol| those.contains(symbol));
                    these
                });
                symbols.extend(common?);
            }
            _ => return None,
        }
    }
    Some(symbols)
}
