//! A grammar as a list of *definitions*: its nonterminals, the `let`s that it uses, and what fills
//! its holes. Each has alternatives, which are regular expressions over *elements*.
//!
//! `sum -> i64 { (l @ sum, Plus, r @ term) => …, term => … }` is one definition with two
//! alternatives. The first has three elements: a call whose value is captured, a terminal, and
//! another such call. An alternative of a nonterminal is a *rule*, and has an action. What a `let`
//! captures belongs to the rule that uses it.

use std::collections::{HashMap, HashSet};

use super::terminals::{TerminalId, Terminals};
use crate::diagnostic::Site;
use crate::front::resolve::{
    CaptureId, CaptureKind, Children, Expr, ExprId, Grammar, Resolved, Rule, RuleId, Seq,
};
use crate::util::ids;

ids! {
    /// A nonterminal, a `let` or what fills a hole. The nonterminals come first, after the root.
    DefinitionId;
}

impl DefinitionId {
    /// It calls the goal, and then reads the end.
    pub const ROOT: Self = Self::new(0);
    pub const GOAL: Self = Self::new(1);
}

pub struct Definition<'a> {
    /// `None` for a hole.
    pub name: Option<&'a str>,
    pub site: Site,
    /// Its index among the nonterminals, if it is one.
    pub nonterminal: Option<usize>,
    /// It is under `#[deterministic]`.
    pub is_strict: bool,
    pub alternatives: Vec<Alternative<'a>>,
}

#[derive(Clone, Copy)]
pub struct Alternative<'a> {
    pub seq: &'a Seq,
    pub site: Site,
    pub rule: Option<RuleId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    Terminal(TerminalId),
    Definition(DefinitionId),
}

/// The captures that some action reads, of one element.
#[derive(Clone, Default)]
pub struct Labels {
    /// Those of its tokens, outermost first.
    pub tokens: Vec<CaptureId>,
    /// That of a nonterminal's value.
    pub value: Option<CaptureId>,
}

pub struct Element {
    pub symbol: Symbol,
    pub labels: Labels,
}

impl Element {
    /// Whether it is a call of `definition` that a loop can stand in for, as no action needs to
    /// know where its tokens start.
    pub fn is_plain_call(&self, definition: DefinitionId) -> bool {
        self.symbol == Symbol::Definition(definition) && self.labels.tokens.is_empty()
    }
}

pub struct Definitions<'a> {
    pub resolved: &'a Resolved,
    pub grammar: &'a Grammar,
    pub terminals: &'a Terminals,
    /// The root has no alternatives here.
    list: Vec<Definition<'a>>,
    of_expr: HashMap<ExprId, DefinitionId>,
    /// The captures that any action reads.
    wanted: HashSet<CaptureId>,
}

impl<'a> Definitions<'a> {
    pub fn new(resolved: &'a Resolved, grammar: &'a Grammar, terminals: &'a Terminals) -> Self {
        let fields = grammar.rules.iter().flat_map(|own| &own.rule.fields);
        let root = Definition {
            name: None,
            site: grammar.item.site,
            nonterminal: None,
            is_strict: false,
            alternatives: Vec::new(),
        };
        let mut this = Self {
            resolved,
            grammar,
            terminals,
            list: vec![root],
            of_expr: HashMap::new(),
            wanted: fields.flat_map(|field| &field.captures).copied().collect(),
        };
        for (index, nonterminal) in grammar.nonterminals.iter().enumerate() {
            let id =
                this.add(nonterminal.root, Some(&nonterminal.name), grammar.item.deterministic);
            this.list[id.index()].nonterminal = Some(index);
        }
        for (rule, own) in grammar.rules.iter().enumerate() {
            this.list[DefinitionId::GOAL.index() + own.nonterminal].alternatives.push(
                Alternative {
                    seq: sequence(resolved, own.rule.root),
                    site: own.rule.site,
                    rule: Some(RuleId::new(rule)),
                },
            );
        }
        let lets: HashMap<_, _> = grammar.lets.iter().map(|named| (named.root, named)).collect();
        let mut next = 0;
        while let Some(definition) = this.list.get(next) {
            let mut used = Vec::new();
            for alternative in &definition.alternatives {
                alternative
                    .seq
                    .for_each_child(&mut |child| used.push(resolved.graph.uncaptured(child)));
            }
            for root in used {
                if terminals.of_expr(root).is_none() && !this.of_expr.contains_key(&root) {
                    let named = lets.get(&root);
                    let is_strict = grammar.item.deterministic
                        || named.is_some_and(|named| named.deterministic);
                    let id = this.add(root, named.map(|named| &*named.name), is_strict);
                    this.list[id.index()].alternatives = alternatives(resolved, root);
                }
            }
            next += 1;
        }
        this
    }

    fn add(&mut self, root: ExprId, name: Option<&'a str>, is_strict: bool) -> DefinitionId {
        let id = DefinitionId::new(self.list.len());
        let site = self.resolved.graph.site(root);
        let alternatives = Vec::new();
        self.list.push(Definition { name, site, nonterminal: None, is_strict, alternatives });
        self.of_expr.insert(root, id);
        id
    }

    pub fn get(&self, id: DefinitionId) -> &Definition<'a> {
        &self.list[id.index()]
    }

    /// All, the root included.
    pub fn ids(&self) -> impl Iterator<Item = DefinitionId> + use<> {
        (0..self.list.len()).map(DefinitionId::new)
    }

    pub fn rules(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.grammar.rules.len()).map(RuleId::new)
    }

    pub fn rule(&self, id: RuleId) -> &'a Rule {
        &self.grammar.rules[id.index()].rule
    }

    /// The element that `expr` is, in this `rule` or else in a `let`.
    pub fn element(&self, mut expr: ExprId, rule: Option<RuleId>) -> Element {
        let is_read = |capture: &CaptureId| match rule {
            Some(rule) => {
                self.rule(rule).fields.iter().any(|field| field.captures.contains(capture))
            }
            None => self.wanted.contains(capture),
        };
        let mut labels = Labels::default();
        while let Expr::Capture(capture, inner) = self.resolved.graph[expr] {
            let label = Some(capture).filter(is_read);
            match self.resolved.captures[capture.index()].kind {
                CaptureKind::Operand(_) => labels.value = label,
                _ => labels.tokens.extend(label),
            }
            expr = inner;
        }
        let symbol = match self.terminals.of_expr(expr) {
            Some(terminal) => Symbol::Terminal(terminal),
            None => Symbol::Definition(self.of_expr[&expr]),
        };
        Element { symbol, labels }
    }

    /// The captures of `rule` that take a run of tokens rather than one.
    pub fn runs(&self, rule: RuleId) -> Vec<CaptureId> {
        let graph = &self.resolved.graph;
        let parts = self.reached_through_lets(&[self.rule(rule).root]).into_iter();
        let runs = parts.filter_map(|part| match graph[part] {
            Expr::Capture(capture, inner) => {
                let is_call = self.of_expr.contains_key(&self.resolved.graph.uncaptured(inner));
                (is_call && self.resolved.captures[capture.index()].kind == CaptureKind::Node)
                    .then_some(capture)
            }
            _ => None,
        });
        runs.collect()
    }

    /// The captures that the `let`s and holes of `rule` make, whether or not its action reads them.
    pub fn captured_in_lets(&self, rule: RuleId) -> Vec<CaptureId> {
        let mut called = Vec::new();
        sequence(self.resolved, self.rule(rule).root)
            .for_each_child(&mut |child| called.push(self.resolved.graph.uncaptured(child)));
        let parts = self.reached_through_lets(&called).into_iter();
        let captures = parts.filter_map(|part| match self.resolved.graph[part] {
            Expr::Capture(capture, _) => self.wanted.get(&capture).copied(),
            _ => None,
        });
        captures.collect()
    }

    /// What `roots` reach through `let`s and holes, but not through nonterminals.
    fn reached_through_lets(&self, roots: &[ExprId]) -> Vec<ExprId> {
        self.resolved.graph.reachable_while(roots, |expr| !matches!(expr, Expr::Union(_)))
    }
}

/// The regular expression of a rule, a `let` or a hole.
fn sequence(resolved: &Resolved, id: ExprId) -> &Seq {
    const NOTHING: &Seq = &Seq::Alt(Vec::new());
    match &resolved.graph[id] {
        Expr::Node { children: Children::Regular(seq), .. } => seq,
        _ => NOTHING,
    }
}

/// Those of a `let` or a hole.
fn alternatives(resolved: &Resolved, root: ExprId) -> Vec<Alternative<'_>> {
    let parts = match sequence(resolved, root) {
        Seq::Alt(parts) => &parts[..],
        whole => std::slice::from_ref(whole),
    };
    let site = |seq: &Seq| extent(seq).unwrap_or(resolved.graph.site(root));
    parts.iter().map(|seq| Alternative { seq, site: site(seq), rule: None }).collect()
}

/// From the first element of `seq` to its last.
fn extent(seq: &Seq) -> Option<Site> {
    match seq {
        Seq::Child(_, site) => Some(*site),
        Seq::Concat(parts) | Seq::Alt(parts) => parts.iter().filter_map(extent).reduce(Site::to),
        Seq::Repeat { body, .. } => extent(body),
    }
}

/// Whether some element that can come first in `seq` passes the `test`.
pub fn can_start_with(seq: &Seq, test: &impl Fn(ExprId) -> bool) -> bool {
    match seq {
        Seq::Child(child, _) => test(*child),
        Seq::Concat(parts) => {
            let skipped = parts.iter().take_while(|part| part.can_be_empty()).count();
            parts.iter().take(skipped + 1).any(|part| can_start_with(part, test))
        }
        Seq::Alt(parts) => parts.iter().any(|part| can_start_with(part, test)),
        Seq::Repeat { body, max, .. } => *max != Some(0) && can_start_with(body, test),
    }
}
