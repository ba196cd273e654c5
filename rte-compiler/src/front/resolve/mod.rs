//! Stage 2: from the syntax tree to resolved expressions.
//!
//! Names are looked up, holes are filled and arities are checked. The graph is linear in the
//! source, except that each `contains` has a node for each child of each symbol.

mod alphabet;
pub mod binding;
mod captures;
mod children;
mod cycles;
mod expr;
mod grammar;
mod lower;
mod nodes;
mod readings;
pub mod rewriter;
pub mod sameness;
mod templates;
mod twins;

use std::collections::HashMap;

pub use alphabet::{Alphabet, Symbol};
pub use captures::{Capture, CaptureKind, Count, Equality, Field};
pub use expr::{CaptureId, Children, Expr, ExprId, Graph, RuleId, Seq, SymbolId};
pub use grammar::{Grammar, SEQUENCE};
pub use lower::ANY;

use crate::diagnostic::{Diagnostic, Fallible, Lint, Report, Site};
use crate::front::syntax::ast::{self, Claim, Condition, EngineChoice, Name, TablesChoice};
use lower::{Lowerer, Meaning};
use readings::Reading;

/// The items stand in the same order as in the syntax tree.
#[derive(Default)]
pub struct Resolved {
    pub alphabet: Alphabet,
    pub graph: Graph,
    pub conditions: Vec<Condition>,
    pub same_values: Vec<sameness::SameValue>,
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
    /// Its pattern alone does not decide: it has an `if`, or `equalities`.
    pub guarded: bool,
    pub has_if: bool,
    pub equalities: Vec<Equality>,
    /// The captures, and those payload bindings that its code uses.
    pub fields: Vec<Field>,
}

pub struct Matcher {
    pub item: Item,
    pub overlapping: bool,
    pub rules: Vec<Rule>,
    /// Its rules have actions rather than names, so nobody else sees their captures.
    pub has_arms: bool,
    pub reads_graph: bool,
    pub rewriter: Option<rewriter::Rewriter>,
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
    /// Its action runs once for each node of a graph, however often that is used.
    pub is_shared: bool,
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

impl Rule {
    fn new(name: String, site: Site, root: ExprId, allowed: Vec<Lint>, has_if: bool) -> Self {
        Self {
            name,
            site,
            root,
            allowed,
            guarded: has_if,
            has_if,
            equalities: Vec::new(),
            fields: Vec::new(),
        }
    }

    /// The captures of its fields and of its equalities.
    pub fn captures(&self) -> Vec<CaptureId> {
        let of_fields = self.fields.iter().flat_map(|field| &field.captures);
        let compared = self.equalities.iter().flat_map(|equality| &equality.captures);
        let mut captures: Vec<CaptureId> = of_fields.chain(compared).copied().collect();
        captures.sort_unstable();
        captures.dedup();
        captures
    }
}

impl Matcher {
    pub fn roots(&self) -> Vec<ExprId> {
        self.rules.iter().map(|rule| rule.root).collect()
    }

    pub fn is_guarded(&self) -> bool {
        self.rules.iter().any(|rule| rule.guarded)
    }

    /// The index of each rule that repeats a variable, and whether it has a guard too.
    pub fn comparing_rules(&self) -> Vec<(usize, bool)> {
        let comparing =
            self.rules.iter().enumerate().filter(|(_, rule)| !rule.equalities.is_empty());
        comparing.map(|(index, rule)| (index, rule.has_if)).collect()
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
    let mut lets = lowerer.lets();
    check_unique(module.headers().map(|header| &header.name), lowerer.report);
    let mut matchers: Vec<Matcher> =
        module.matchers.iter().map(|written| lowerer.matcher(written)).collect();
    let mut selectors: Vec<Selector> = module
        .selectors
        .iter()
        .map(|written| lowerer.productions(&written.header, &written.body, Lowerer::whole))
        .collect();
    let mut grammars: Vec<Grammar> =
        module.grammars.iter().map(|written| grammar::lower(&mut lowerer, written)).collect();
    let assertions = module.assertions.iter().map(|written| Assertion {
        claim: written.claim,
        site: written.site,
        operands: written.operands.iter().map(|operand| lowerer.whole(operand)).collect(),
    });
    let mut assertions: Vec<Assertion> = assertions.collect();
    lets.append(&mut lowerer.templates.deterministic);
    let (mut graph, captures) = lowerer.finish();
    cycles::check(&mut graph, &captures, report);

    let conditions: Vec<Condition> =
        module.tests.iter().map(|test| test.condition.clone()).collect();
    let fields = captures::Fields {
        graph: &graph,
        captures: &captures,
        conditions: &conditions,
        lets: &module.lets,
    };
    for (matcher, written) in matchers.iter_mut().zip(&module.matchers) {
        for (rule, written) in matcher.rules.iter_mut().zip(&written.rules) {
            let code = written.guard.iter().chain(&written.action);
            matcher.item.broken |= !fields.fill(rule, code.clone(), report);
            if written.action.is_some() {
                rule.fields.retain(|field| code.clone().any(|code| code.mentions(&field.name)));
            }
        }
        matcher.item.broken |= !graph.is_valid(&matcher.roots());
    }
    assertions.retain(|assertion| report.check(check_variables(assertion, &fields)).is_some());
    for (selector, written) in selectors.iter_mut().zip(&module.selectors) {
        let productions =
            written.body.nonterminals.iter().flat_map(|nonterminal| &nonterminal.rules);
        for (tile, written) in selector.tiles.iter_mut().zip(productions) {
            let cost =
                if let ast::Cost::Computed(code) = &written.cost { Some(code) } else { None };
            let code = written.guard.iter().chain(&written.action).chain(cost);
            selector.item.broken |= !fields.fill(&mut tile.rule, code, report);
        }
        selector.item.broken |= !graph.is_valid(&selector.roots());
    }
    for (grammar, written) in grammars.iter_mut().zip(&module.grammars) {
        grammar.fill_fields(written, &fields, report);
    }
    let mut resolved = Resolved {
        alphabet,
        graph,
        conditions,
        same_values: Vec::new(),
        captures,
        lets,
        matchers,
        selectors,
        grammars,
        assertions,
    };
    rewriter::add_results(&mut resolved, module, report);
    resolved.read_names(&module.tests, sameness::Reading::Cautious);
    resolved
}

/// Proofs read `?x` as `_`. That is sound only for a pattern that may have more trees than it does.
fn check_variables(assertion: &Assertion, fields: &captures::Fields<'_>) -> Fallible<()> {
    let needed_exactly = match assertion.claim {
        Claim::Equal => &assertion.operands[..],
        Claim::Subset => &assertion.operands[1..],
        Claim::Disjoint | Claim::Empty => &[],
    };
    let Some(equality) = needed_exactly.iter().flat_map(|root| fields.equalities(*root)).next()
    else {
        return Ok(());
    };
    let message = format!(
        "this assertion cannot be decided: no automaton compares the places of `?{}`",
        equality.name
    );
    let help =
        "a variable can repeat in `disjoint`, in `empty` and in the first pattern of `subset`";
    Err(Diagnostic::error(equality.site, message).help(help).into())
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

/// As [`check_unique`], except that a macro's parameter differs from its caller's.
fn check_parameters(parameters: &[ast::Parameter], report: &mut Report) -> bool {
    let mut names: Vec<&Name> = parameters.iter().map(|parameter| &parameter.name).collect();
    names.sort_by_key(|name| name.hygiene());
    let scopes = names.chunk_by(|first, second| first.hygiene() == second.hygiene());
    scopes.filter(|names| !check_unique(names.iter().copied(), report)).count() == 0
}

impl<'a> Lowerer<'a> {
    fn lets(&mut self) -> Vec<Let> {
        let written = &self.module.lets;
        let declare = |(index, written): (usize, &'a ast::Let)| match written.parameters[..] {
            [] => self.declare(&written.name, Meaning::Let),
            _ => self.declare(&written.name, |_| Meaning::Template(index)),
        };
        let roots: Vec<ExprId> = written.iter().enumerate().map(declare).collect();
        let mut lets = Vec::new();
        for (index, reading) in readings::of_lets(self.module).into_iter().enumerate() {
            let (written, root) = (&written[index], roots[index]);
            if reading == Reading::Tree && !written.parameters.is_empty() {
                self.check_template(index);
            } else if reading == Reading::Tree {
                let body = self.whole(&written.pattern);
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
            (*site, domain.as_ref().map_or(lower::ANY, |domain| self.whole(domain)))
        });
        let mut allowed = header.common.allowed.clone();
        // Without leaves no pattern matches anything, and the alphabet has the warning for that.
        allowed.extend(self.alphabet.forgot_leaves.then_some(Lint::UnreachablePatterns));
        Item {
            name: header.name.text.clone(),
            site: header.name.site,
            allowed,
            engine: header.engine,
            tables: header.tables,
            exhaustive,
            deterministic: header.deterministic,
            broken: header.broken || !self.alphabet.is_valid,
        }
    }

    fn matcher(&mut self, written: &'a ast::Matcher) -> Matcher {
        let mut item = self.item(&written.header);
        let has_arms = written.output.is_some();
        item.broken |=
            !has_arms && !check_unique(written.rules.iter().map(|rule| &rule.name), self.report);
        item.broken |= !check_parameters(&written.parameters, self.report);
        let rules = written.rules.iter().map(|rule| {
            let allowed = [&item.allowed[..], &rule.common.allowed].concat();
            let root = self.whole(&rule.pattern);
            let root = rule.ordered.map_or(root, |site| self.ordered(root, site, &allowed));
            Rule::new(rule.name.text.clone(), rule.name.site, root, allowed, rule.guard.is_some())
        });
        let reads_graph = ast::graph_parameter(&written.parameters).is_some();
        let rules = rules.collect();
        let rewriter = written.rewriter.as_ref().map(|written| {
            let preserves =
                written.preserves.as_ref().map(|(site, trees)| (*site, self.whole(trees)));
            rewriter::Rewriter::new(written.limit, preserves)
        });
        Matcher { rules, rewriter, overlapping: written.overlapping, has_arms, reads_graph, item }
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
        check_parameters(&body.context, self.report);
        let declare = |(index, written): (usize, &'a ast::Nonterminal)| Nonterminal {
            name: written.name.text.clone(),
            site: written.name.site,
            root: self.declare(&written.name, |root| Meaning::Nonterminal(index, root)),
            allowed: [&item.allowed[..], &written.common.allowed].concat(),
            is_shared: written.shared.is_some() && ast::graph_parameter(&body.context).is_some(),
        };
        let nonterminals: Vec<Nonterminal> =
            body.nonterminals.iter().enumerate().map(declare).collect();
        let mut tiles: Vec<Tile> = Vec::new();
        for (index, (nonterminal, written)) in
            nonterminals.iter().zip(&body.nonterminals).enumerate()
        {
            let first = tiles.len();
            for production in &written.rules {
                let allowed = [&nonterminal.allowed[..], &production.common.allowed].concat();
                let root = lower(self, &production.pattern);
                let root =
                    production.ordered.map_or(root, |site| self.ordered(root, site, &allowed));
                let rule = Rule::new(
                    production.text.clone(),
                    production.pattern.site,
                    root,
                    allowed,
                    production.guard.is_some(),
                );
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
