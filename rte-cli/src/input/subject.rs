//! Picks the item that a command is about.
//!
//! Only the first two stages run here. So a command compiles no more than its own item, and can be
//! used to look into an assertion that fails.

use std::ops::Range;
use std::rc::Rc;

use rte_compiler::diagnostic::{Diagnostic, Fallible, Report, Site};
use rte_compiler::front::resolve::{self, Expr, ExprId, Item, Resolved, Rule};
use rte_compiler::front::syntax::Syntax;
use rte_compiler::front::syntax::ast::EngineChoice;
use rte_compiler::front::syntax::lexical::{self, Reader};
use rte_compiler::util::text::{listed, nearest};

use super::Input;
use super::graphs::add_bar;
use crate::problem::shortened;
use crate::terminal::{self, Excerpt, Failure, Message, Outcome};

/// The matcher that `--pattern` becomes, under a name that no file is likely to have.
const TRIED: &str = "__Pattern";
/// Characters shown of a pattern.
const WRITTEN: usize = 72;

#[derive(clap::Args, Clone, Default)]
pub struct Choice {
    /// The matcher, selector or grammar to use, where the file has several
    #[arg(short, long, value_name = "NAME")]
    pub item: Option<String>,
    /// A pattern to use instead, over the file's alphabet and `let`s
    #[arg(short = 'e', long)]
    pub pattern: Option<String>,
    /// Stands for an `#[engine]` on every item.
    #[arg(skip)]
    pub engine: Option<EngineChoice>,
}

/// One invocation, resolved.
pub struct Loaded {
    pub syntax: Syntax,
    pub resolved: Resolved,
    /// Where `--pattern` stands in the first file's text.
    tried: Option<Range<usize>>,
}

/// With its index among its kind.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Matcher(usize),
    Selector(usize),
    Grammar(usize),
}

pub struct Subject {
    pub loaded: Rc<Loaded>,
    pub kind: Kind,
}

impl Input {
    /// The chosen item or, without a choice, all.
    pub fn subjects(&self, choice: &Choice) -> Outcome<Vec<Subject>> {
        self.require_invocation()?;
        let parse = |body: &Range<usize>| self.parse(&self.source.text, body.clone());
        let mut parsed: Vec<_> =
            terminal::working(&format!("reading {}", self.source.name), || {
                self.bodies.iter().map(|body| (body, parse(body))).collect()
            });
        if let Some(name) = &choice.item {
            let has = |syntax: &Syntax| syntax.module.headers().any(|item| item.name.text == *name);
            if parsed.iter().any(|(_, (syntax, _))| has(syntax)) {
                parsed.retain(|(_, (syntax, _))| has(syntax));
            } else if !parsed.iter().any(|(_, (_, report))| report.has_errors()) {
                return Err(self.unknown(name, parsed.iter().map(|(_, (syntax, _))| syntax)));
            }
        }
        if let Some(pattern) = &choice.pattern {
            let [(body, (syntax, report))] = &parsed[..] else {
                let message =
                    Message::new(format!("`{}` has several invocations", self.source.name));
                return Err(message.help("name an item of one of them with `--item`").fail());
            };
            if !report.has_errors() {
                let is_for_graphs = syntax.module.reads_only_graphs();
                return Ok(vec![self.tried(body, pattern, is_for_graphs, choice)?]);
            }
        }
        let mut subjects = Vec::new();
        for (_, (mut syntax, report)) in parsed {
            if syntax.module.reads_only_graphs() {
                syntax.module.alphabet.iter_mut().for_each(add_bar);
            }
            subjects.extend(Loaded::new(syntax, report, None, choice)?.subjects());
        }
        subjects
            .retain(|subject| choice.item.as_ref().is_none_or(|name| *name == subject.item().name));
        if subjects.is_empty() {
            let message =
                Message::new(format!("`{}` has no matcher, selector or grammar", self.source.name));
            return Err(message
                .help("give a pattern, or the name of a `let`, with `--pattern`")
                .fail());
        }
        Ok(subjects)
    }

    /// The one item that is meant. `flag` is how the command names one.
    pub fn subject(&self, choice: &Choice, flag: &str) -> Outcome<Subject> {
        let mut subjects = self.subjects(choice)?;
        let names = listed(subjects.iter().map(|subject| &subject.item().name), "or");
        let help = match choice.item {
            Some(_) => {
                format!("several are called {names}: rename one, or move it to a file of its own")
            }
            None => format!("choose {names} with `{flag}`"),
        };
        let several = Message::new(format!("`{}` has several items", self.source.name)).help(help);
        subjects.pop().filter(|_| subjects.is_empty()).ok_or_else(|| several.fail())
    }

    fn unknown<'a>(&self, name: &str, all: impl Iterator<Item = &'a Syntax> + Clone) -> Failure {
        let headers = all.clone().flat_map(|syntax| syntax.module.headers());
        let names: Vec<&str> = headers.map(|header| &*header.name.text).collect();
        let is_let = all.flat_map(|syntax| &syntax.module.lets).any(|item| item.name.text == name);
        let help = match nearest(name, names.iter().copied()) {
            _ if is_let => format!("it is a `let`, so write `--pattern {name}`"),
            Some(nearest) => format!("did you mean `{nearest}`?"),
            None if names.is_empty() => "it has no items at all".to_owned(),
            None => format!("it has {}", listed(names, "and")),
        };
        Message::new(format!("`{}` has no item `{name}`", self.source.name)).help(help).fail()
    }

    /// Reads `body` with one more matcher at its end.
    fn tried(
        &self,
        body: &Range<usize>,
        pattern: &str,
        is_for_graphs: bool,
        choice: &Choice,
    ) -> Outcome<Subject> {
        let head = format!("{}\nmatcher {TRIED} = ", &self.source.text[..body.end]);
        let pattern = pattern.trim_end().trim_end_matches(';');
        lexical::tokens(pattern, 0..pattern.len(), Reader::Macro)
            .map_err(|fault| Message::about("--pattern", pattern, &fault.into()).fail())?;
        let text = format!("{head}{pattern}\n;");
        let (mut syntax, report) = self.parse(&text, body.start..text.len());
        if is_for_graphs {
            syntax.module.alphabet.iter_mut().for_each(add_bar);
        }
        let mut loaded =
            Loaded::new(syntax, report, Some(head.len()..head.len() + pattern.len()), choice)?;
        let index = loaded.resolved.matchers.iter().position(|matcher| matcher.item.name == TRIED);
        let index = index
            .ok_or_else(|| Message::new("the file ends in a `#[cfg]` without an item").fail())?;
        let matcher = &mut loaded.resolved.matchers[index];
        for name in [&mut matcher.item.name, &mut matcher.rules[0].name] {
            name.retain(|letter| letter != '_');
        }
        Ok(Subject { loaded: Rc::new(loaded), kind: Kind::Matcher(index) })
    }
}

impl Loaded {
    fn new(
        syntax: Syntax,
        mut report: Report,
        tried: Option<Range<usize>>,
        choice: &Choice,
    ) -> Outcome<Self> {
        let mut resolved = resolve::resolve(&syntax.module, &mut report);
        let matchers = resolved.matchers.iter_mut().map(|matcher| &mut matcher.item);
        for item in matchers.chain(resolved.selectors.iter_mut().map(|selector| &mut selector.item))
        {
            item.engine = choice.engine.or(item.engine);
        }
        let this = Self { syntax, resolved, tried };
        report.diagnostics.sort_by_key(|diagnostic| diagnostic.site);
        let errors = report.diagnostics.iter().filter(|diagnostic| diagnostic.lint.is_none());
        super::show(errors.map(|error| this.message(error)));
        if report.has_errors() { Err(Failure::Reported) } else { Ok(this) }
    }

    fn subjects(self) -> Vec<Subject> {
        let Resolved { matchers, selectors, grammars, .. } = &self.resolved;
        let kinds = (0..matchers.len()).map(Kind::Matcher);
        let kinds = kinds.chain((0..selectors.len()).map(Kind::Selector));
        let kinds = kinds.chain((0..grammars.len()).map(Kind::Grammar));
        let loaded = Rc::new(self);
        let mut all: Vec<_> =
            kinds.map(|kind| Subject { loaded: Rc::clone(&loaded), kind }).collect();
        all.sort_by_key(|subject| subject.item().site);
        all
    }

    pub fn excerpt(&self, site: Site) -> Option<Excerpt<'_>> {
        let whole = super::excerpt(&self.syntax.sources, site)?;
        let is_first_file = std::ptr::eq(whole.text, &*self.syntax.sources.files[0].text);
        let Some(tried) = self.tried.as_ref().filter(|_| is_first_file) else { return Some(whole) };
        let line = whole.text[..tried.start].rfind('\n').unwrap_or(0);
        if whole.bytes.start < line {
            return Some(whole);
        }
        let inside = |at: usize| at.clamp(tried.start, tried.end) - tried.start;
        let bytes = inside(whole.bytes.start)..inside(whole.bytes.end);
        Some(Excerpt { name: "--pattern", text: &whole.text[tried.clone()], bytes })
    }

    /// What is written at `site`, on one short line.
    pub fn written(&self, site: Site) -> String {
        let text = self.excerpt(site).map_or("", |excerpt| &excerpt.text[excerpt.bytes]);
        let lines: Vec<&str> = text.lines().take(WRITTEN).map(str::trim).collect();
        shortened(&lines.join(" "), WRITTEN)
    }

    pub fn message<'a>(&'a self, diagnostic: &'a Diagnostic) -> Message<'a> {
        super::message(diagnostic, |site| self.excerpt(site))
    }

    /// The value, or a failure once the error is shown.
    pub fn check<T>(&self, result: Fallible<T>) -> Outcome<T> {
        result.map_err(|error| self.message(&error).fail())
    }
}

impl Subject {
    pub fn resolved(&self) -> &Resolved {
        &self.loaded.resolved
    }

    pub fn item(&self) -> &Item {
        match self.kind {
            Kind::Matcher(index) => &self.resolved().matchers[index].item,
            Kind::Selector(index) => &self.resolved().selectors[index].item,
            Kind::Grammar(index) => &self.resolved().grammars[index].item,
        }
    }

    /// A matcher's rules, or a selector's nonterminals with the goal first.
    pub fn named_roots(&self) -> Outcome<Vec<(&str, ExprId)>> {
        Ok(match self.kind {
            Kind::Matcher(index) => {
                let rules = &self.resolved().matchers[index].rules;
                rules.iter().map(|rule| (&*rule.name, rule.root)).collect()
            }
            Kind::Selector(index) => {
                let nonterminals = &self.resolved().selectors[index].nonterminals;
                nonterminals
                    .iter()
                    .map(|nonterminal| (&*nonterminal.name, nonterminal.root))
                    .collect()
            }
            Kind::Grammar(_) => return Err(self.refuse_grammar()),
        })
    }

    /// Its trees are those that fit any of these.
    pub fn language(&self) -> Outcome<Vec<ExprId>> {
        let count = if matches!(self.kind, Kind::Selector(_)) { 1 } else { usize::MAX };
        Ok(self.named_roots()?.into_iter().take(count).map(|(_, root)| root).collect())
    }

    pub fn refuse_grammar(&self) -> Failure {
        let message = format!("`{}` is a grammar, so it has no trees to work on", self.item().name);
        self.fail(&Diagnostic::error(self.item().site, message))
    }

    pub fn fail(&self, error: &Diagnostic) -> Failure {
        self.loaded.message(error).fail()
    }

    fn rules(&self) -> Vec<&Rule> {
        match self.kind {
            Kind::Matcher(index) => self.resolved().matchers[index].rules.iter().collect(),
            Kind::Selector(index) => {
                self.resolved().selectors[index].tiles.iter().map(|tile| &tile.rule).collect()
            }
            Kind::Grammar(_) => Vec::new(),
        }
    }

    /// Warns of the first guard, repeated variable and opaque test. Work on whole languages ignores
    /// them.
    pub fn warn_of_rust(&self) {
        let (rules, resolved) = (self.rules(), self.resolved());
        let warn = |site, title: &str, help: &str| {
            Message { place: self.loaded.excerpt(site), ..Message::new(title) }.help(help).warn();
        };
        if let Some(rule) = rules.iter().find(|rule| rule.has_if) {
            warn(rule.site, "Rust guards cannot run here", "every guard is taken to pass");
        }
        if let Some(variable) = rules.iter().find_map(|rule| rule.equalities.first()) {
            let help = "a variable is taken for `_` in each of its places";
            warn(variable.site, "variables are not compared here", help);
        }
        let roots: Vec<ExprId> = rules.iter().map(|rule| rule.root).collect();
        let conditions =
            resolved.graph.reachable(&roots).into_iter().filter_map(|id| {
                match resolved.graph[id] {
                    Expr::Node { test, .. } => Some(&resolved.conditions[test?.index()]),
                    _ => None,
                }
            });
        if let Some(opaque) = conditions.into_iter().find(|condition| condition.needs_rust()) {
            let help = "any token is taken to be able to pass or fail it; one that passes has it in brackets";
            warn(opaque.site, "opaque tests cannot run here", help);
        }
    }
}
