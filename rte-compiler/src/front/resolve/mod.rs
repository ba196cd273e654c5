//! Stage 2: from the syntax tree to resolved expressions.
//!
//! Names are looked up, holes are filled and arities are checked. The graph is linear in the
//! source, except that each `contains` has a node for each child of each symbol.

mod alphabet;
mod captures;
mod children;
mod cycles;
mod expr;
mod grammar;
mod lower;
mod readings;

use std::collections::HashMap;

pub use alphabet::{Alphabet, Symbol};
pub use captures::{Capture, CaptureKind, Count, Field};
pub use expr::{CaptureId, Children, Expr, ExprId, Graph, Seq, SymbolId};
pub use grammar::{Grammar, SEQUENCE};

use crate::diagnostic::{Diagnostic, Lint, Report, Site};
use crate::front::syntax::ast::{self, Claim, Condition, EngineChoice, Name, TablesChoice};
use lower::{Lowerer, Meaning};
use readings::Reading;

/// The items stand in the same order as in the syntax tree.
#[derive(Default)]
pub struct Resolved {
    pub alphabet: Alphabet,
    pub graph: Graph,
    pub conditions: Vec<Condition>,
    pub captures: Vec<Capture>,
    /// Those that are tree patterns.
    pub lets: Vec<Let>,
    pub matchers: Vec<Matcher>,
    pub selectors: Vec<Selector>,
    pub grammars: Vec<Grammar>,
    pub assertions: Vec<Assertion>,
}

pub struct Let {
    pub name: String,
    pub root: ExprId,
    pub allowed: Vec<Lint>,
    pub deterministic: bool,
}

pub struct Item {
    pub name: String,
    pub site: Site,
    pub allowed: Vec<Lint>,
    pub engine: Option<EngineChoice>,
    pub tables: Option<TablesChoice>,
    /// The attribute, and the trees that must be matched.
    pub exhaustive: Option<(Site, ExprId)>,
    pub deterministic: bool,
    /// It has an error, which is reported already.
    pub broken: bool,
}

pub struct Rule {
    /// A matcher's rule has a name. A selector's goes by its pattern.
    pub name: String,
    pub site: Site,
    pub root: ExprId,
    /// Its own `#[allow]`s and those around it.
    pub allowed: Vec<Lint>,
    pub guarded: bool,
    /// The captures, and those payload bindings that its code uses.
    pub fields: Vec<Field>,
}

pub struct Matcher {
    pub item: Item,
    pub overlapping: bool,
    pub rules: Vec<Rule>,
}

pub struct Selector {
    pub item: Item,
    pub nonterminals: Vec<Nonterminal>,
    pub tiles: Vec<Tile>,
}

pub struct Nonterminal {
    pub name: String,
    pub site: Site,
    /// The union of its tiles.
    pub root: ExprId,
    pub allowed: Vec<Lint>,
}

pub struct Tile {
    pub rule: Rule,
    pub nonterminal: usize,
    /// `None` where it is computed at run time.
    pub cost: Option<u64>,
}

pub struct Assertion {
    pub claim: Claim,
    pub site: Site,
    pub operands: Vec<ExprId>,
}

impl Let {
    fn new(written: &ast::Let, root: ExprId) -> Self {
        let (name, allowed) = (written.name.text.clone(), written.allowed.clone());
        Self { name, root, allowed, deterministic: written.deterministic }
    }
}

impl Matcher {
    pub fn roots(&self) -> Vec<ExprId> {
        self.rules.iter().map(|rule| rule.root).collect()
    }

    pub fn is_guarded(&self) -> bool {
        self.rules.iter().any(|rule| rule.guarded)
    }
}

impl Selector {
    pub fn roots(&self) -> Vec<ExprId> {
        self.nonterminals.iter().map(|nonterminal| nonterminal.root).collect()
    }
}

pub fn resolve(module: &ast::Module, report: &mut Report) -> Resolved {
    let alphabet = alphabet::resolve(module, report);
    let mut lowerer = Lowerer::new(module, &alphabet, report);
    let lets = lowerer.lets();
    check_unique(module.headers().map(|header| &header.name), lowerer.report);
    let mut matchers: Vec<Matcher> =
        module.matchers.iter().map(|written| lowerer.matcher(written)).collect();
    let mut selectors: Vec<Selector> = module
        .selectors
        .iter()
        .map(|written| lowerer.productions(&written.header, &written.body, Lowerer::tree))
        .collect();
    let mut grammars: Vec<Grammar> =
        module.grammars.iter().map(|written| grammar::lower(&mut lowerer, written)).collect();
    let assertions = module.assertions.iter().map(|written| Assertion {
        claim: written.claim,
        site: written.site,
        operands: written.operands.iter().map(|operand| lowerer.tree(operand)).collect(),
    });
    let assertions = assertions.collect();
    let (mut graph, captures) = lowerer.finish();
    cycles::check(&mut graph, &captures, report);

    let conditions: Vec<Condition> =
        module.tests.iter().map(|test| test.condition.clone()).collect();
    let fields = captures::Fields { graph: &graph, captures: &captures, conditions: &conditions };
    for (matcher, written) in matchers.iter_mut().zip(&module.matchers) {
        for (rule, written) in matcher.rules.iter_mut().zip(&written.rules) {
            matcher.item.broken |= !fields.fill(rule, written.guard.iter(), report);
        }
        matcher.item.broken |= !graph.is_valid(&matcher.roots());
    }
    let bodies = module.selectors.iter().map(|item| &item.body);
    let bodies = bodies.chain(module.grammars.iter().map(|item| &item.body));
    let of_grammars = grammars.iter_mut().map(|grammar| &mut grammar.body);
    for (selector, written) in selectors.iter_mut().chain(of_grammars).zip(bodies) {
        let productions = written.nonterminals.iter().flat_map(|nonterminal| &nonterminal.rules);
        for (tile, written) in selector.tiles.iter_mut().zip(productions) {
            let cost =
                if let ast::Cost::Computed(code) = &written.cost { Some(code) } else { None };
            let code = written.guard.iter().chain(&written.action).chain(cost);
            selector.item.broken |= !fields.fill(&mut tile.rule, code, report);
        }
        selector.item.broken |= !graph.is_valid(&selector.roots());
    }
    for (grammar, written) in grammars.iter_mut().zip(&module.grammars) {
        grammar.settle_fields(written, &captures);
    }
    Resolved {
        alphabet,
        graph,
        conditions,
        captures,
        lets,
        matchers,
        selectors,
        grammars,
        assertions,
    }
}

fn defined_twice(name: &Name, first: Site) -> Diagnostic {
    Diagnostic::error(name.site, format!("the name `{}` is defined twice", name.text))
        .related(first, format!("`{}` is first defined here", name.text))
}

/// Reports each name that an earlier one has already, and says whether there was none.
pub fn check_unique<'a>(names: impl Iterator<Item = &'a Name>, report: &mut Report) -> bool {
    let mut seen: HashMap<&str, Site> = HashMap::new();
    let mut unique = true;
    for name in names {
        let first = *seen.entry(&name.text).or_insert(name.site);
        if first != name.site {
            report.add(defined_twice(name, first));
            unique = false;
        }
    }
    unique
}

impl<'a> Lowerer<'a> {
    fn lets(&mut self) -> Vec<Let> {
        let written = &self.module.lets;
        let roots: Vec<ExprId> =
            written.iter().map(|written| self.declare(&written.name, Meaning::Let)).collect();
        let mut lets = Vec::new();
        for ((written, root), reading) in
            written.iter().zip(roots).zip(readings::of_lets(self.module))
        {
            if reading == Reading::Tree {
                let body = self.tree(&written.pattern);
                self.define(root, vec![body]);
                lets.push(Let::new(written, root));
            } else if reading == Reading::UnusedSequence {
                let message = format!("`{}` is never used", written.name.text);
                self.report.warn(
                    &written.allowed,
                    Diagnostic::warning(Lint::DeadCode, written.name.site, message),
                );
            }
        }
        lets
    }

    fn item(&mut self, header: &'a ast::Header) -> Item {
        let exhaustive = header.exhaustive.as_ref().map(|(site, domain)| {
            (*site, domain.as_ref().map_or(lower::ANY, |domain| self.tree(domain)))
        });
        Item {
            name: header.name.text.clone(),
            site: header.name.site,
            allowed: header.common.allowed.clone(),
            engine: header.engine,
            tables: header.tables,
            exhaustive,
            deterministic: header.deterministic,
            broken: header.broken || !self.alphabet.is_valid,
        }
    }

    fn matcher(&mut self, written: &'a ast::Matcher) -> Matcher {
        let mut item = self.item(&written.header);
        item.broken |= !check_unique(written.rules.iter().map(|rule| &rule.name), self.report);
        let rules = written.rules.iter().map(|rule| Rule {
            name: rule.name.text.clone(),
            site: rule.name.site,
            root: self.tree(&rule.pattern),
            allowed: [&item.allowed[..], &rule.common.allowed].concat(),
            guarded: rule.guard.is_some(),
            fields: Vec::new(),
        });
        Matcher { rules: rules.collect(), overlapping: written.overlapping, item }
    }

    /// The nonterminals of a selector or a grammar. `lower` reads the pattern of one rule.
    fn productions(
        &mut self,
        header: &'a ast::Header,
        body: &'a ast::Productions,
        mut lower: impl FnMut(&mut Self, &'a ast::Pattern) -> ExprId,
    ) -> Selector {
        let mut item = self.item(header);
        let errors = self.report.diagnostics.len();
        check_unique(body.context.iter().map(|parameter| &parameter.name), self.report);
        let declare = |(index, written): (usize, &'a ast::Nonterminal)| Nonterminal {
            name: written.name.text.clone(),
            site: written.name.site,
            root: self.declare(&written.name, |root| Meaning::Nonterminal(index, root)),
            allowed: [&item.allowed[..], &written.common.allowed].concat(),
        };
        let nonterminals: Vec<Nonterminal> =
            body.nonterminals.iter().enumerate().map(declare).collect();
        let mut tiles: Vec<Tile> = Vec::new();
        for (index, (nonterminal, written)) in
            nonterminals.iter().zip(&body.nonterminals).enumerate()
        {
            let first = tiles.len();
            for production in &written.rules {
                let rule = Rule {
                    name: production.text.clone(),
                    site: production.pattern.site,
                    root: lower(self, &production.pattern),
                    allowed: [&nonterminal.allowed[..], &production.common.allowed].concat(),
                    guarded: production.guard.is_some(),
                    fields: Vec::new(),
                };
                let cost =
                    if let ast::Cost::Constant(cost) = production.cost { Some(cost) } else { None };
                tiles.push(Tile { rule, nonterminal: index, cost });
            }
            self.define(
                nonterminal.root,
                tiles[first..].iter().map(|tile| tile.rule.root).collect(),
            );
        }
        self.forget_nonterminals();
        item.broken |= self.report.diagnostics.len() > errors;
        Selector { item, nonterminals, tiles }
    }
}
