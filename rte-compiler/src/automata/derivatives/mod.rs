//! The tables that `explain` takes derivatives of (Kořař, with Antimirov's sets of terms).
//!
//! A derivative of `E & F` or `!E` does not show whether it is empty, so the patterns become a tree
//! grammar without either, trimmed so that every term has a member. Without them it is linear in
//! the graph. If they pass a limit, each is widened to a superset and the tables say so.
//!
//! `rte_format::terms` shows the grammar of one pattern, term by term.

mod booleans;
mod grammar;

use std::collections::{HashMap, HashSet};

use crate::automata::codes::Codes;
use crate::automata::positions::productive;
use crate::automata::tables::{Pool, Table, assert_valid};
use crate::automata::thompson::Places;
use crate::front::resolve::{Expr, ExprId, Graph, Matcher, Resolved};
use booleans::Eliminator;
use grammar::{Term, TreeGrammar};

pub type Terms = rte_format::terms::Terms<Vec<u8>>;

/// The union of `roots`, which are the patterns of `matcher` or have more trees than those.
pub fn terms(
    resolved: &Resolved,
    matcher: &Matcher,
    graph: &Graph,
    roots: &[ExprId],
    codes: &Codes,
) -> Terms {
    let is_boolean = |expr: &Expr| matches!(expr, Expr::Intersection(_) | Expr::Not(_));
    let mut booleans = graph.reachable_while(roots, |expr| !is_boolean(expr));
    booleans.retain(|id| is_boolean(&graph[*id]));

    let mut lowering = Lowering::new(graph, codes);
    let is_exact = booleans.is_empty() || lowering.eliminate(codes, &booleans).is_some();
    if !is_exact {
        lowering = Lowering::new(graph, codes);
    }
    let start = lowering.lower(roots);
    let Lowering { grammar, mut lists, letters, .. } = lowering;
    let terms = grammar.trimmed(start, &mut lists);

    let symbols = resolved.alphabet.symbols.iter().map(|symbol| &*symbol.name);
    let mut names: Vec<&str> =
        symbols.chain(matcher.rules.iter().map(|rule| &*rule.name)).collect();
    let nodes = letters.describe(resolved, codes, &mut names, &mut lists);
    let terms = Terms {
        terms: Table::new(&terms),
        lists: Table::new(&lists.entries),
        symbols: Table::new(
            &codes.codes.iter().map(|code| code.symbol.index()).collect::<Vec<_>>(),
        ),
        nodes,
        names: names.iter().map(|name| name.replace('\0', "\\0") + "\0").collect::<String>().into(),
        first_rule_name: resolved.alphabet.symbols.len(),
        is_exact,
    };
    assert_valid(terms.validate());
    terms
}

/// The offsets of the lists of codes that a node may have. `None` stands for an empty list.
struct Letters {
    of_symbol: Vec<Option<usize>>,
    /// Up to the last test that some code passes.
    of_test: Vec<Option<usize>>,
}

impl Letters {
    fn new(codes: &Codes, lists: &mut Pool) -> Self {
        let (mut of_symbol, mut of_test) = (vec![Vec::new(); codes.partitions.len()], Vec::new());
        for (index, code) in
            codes.codes.iter().enumerate().filter(|(_, code)| code.family.is_some())
        {
            of_symbol[code.symbol.index()].push(index);
            for test in &code.passed {
                of_test.resize(of_test.len().max(test.index() + 1), Vec::new());
                of_test[test.index()].push(index);
            }
        }
        let mut stored = |all: Vec<Vec<usize>>| {
            all.iter().map(|codes| (!codes.is_empty()).then(|| lists.list(codes))).collect()
        };
        Self { of_symbol: stored(of_symbol), of_test: stored(of_test) }
    }

    /// The runtime's `Terms::nodes`. It adds the tests to `names`, one for each set of codes.
    fn describe<'a>(
        &self,
        resolved: &'a Resolved,
        codes: &Codes,
        names: &mut Vec<&'a str>,
        lists: &mut Pool,
    ) -> usize {
        let (mut tests_of, mut seen) = (vec![Vec::new(); self.of_symbol.len()], HashSet::new());
        for (condition, passing) in resolved.conditions.iter().zip(&self.of_test) {
            if let Some(passing) = passing.filter(|passing| seen.insert(*passing)) {
                let symbol = codes.codes[lists.entries[passing + 1]].symbol;
                tests_of[symbol.index()].extend([names.len(), passing]);
                names.push(&condition.text);
            }
        }
        let mut nodes = Vec::new();
        for (symbol, (codes, tests)) in self.of_symbol.iter().zip(&tests_of).enumerate() {
            if let Some(codes) = *codes {
                nodes.extend([symbol, codes, lists.list(tests)]);
            }
        }
        lists.list(&nodes)
    }
}

struct Lowering<'a> {
    graph: &'a Graph,
    grammar: TreeGrammar,
    lists: Pool,
    letters: Letters,
    /// The term of `_`.
    any: usize,
    term_of: Vec<Option<usize>>,
    /// Expressions whose term is still an empty choice, and that term.
    pending: Vec<(ExprId, usize)>,
}

impl<'a> Lowering<'a> {
    fn new(graph: &'a Graph, codes: &Codes) -> Self {
        let (mut grammar, mut lists) = (TreeGrammar::default(), Pool::default());
        let letters = Letters::new(codes, &mut lists);
        // The input is well formed, so `_` need not count its children.
        let nodes = (0..codes.codes.len()).filter(|code| codes.codes[*code].family.is_some());
        let (any, end) = grammar.node(lists.list(&nodes.collect::<Vec<_>>()));
        let children = grammar.choice(vec![end]);
        let more = grammar.add(Term::Then { tree: any, rest: children });
        grammar.add_member(children, more);
        grammar.set_children(any, children);
        let (term_of, pending) = (vec![None; graph.exprs.len()], Vec::new());
        Self { graph, grammar, lists, letters, any, term_of, pending }
    }

    fn eliminate(&mut self, codes: &Codes, booleans: &[ExprId]) -> Option<()> {
        let (grammar, lists) = (&mut self.grammar, &mut self.lists);
        let mut eliminator = Eliminator { grammar, lists, any: self.any, choices: HashMap::new() };
        for (id, term) in booleans.iter().zip(eliminator.eliminate(self.graph, codes, booleans)?) {
            self.term_of[id.index()] = Some(term);
        }
        Some(())
    }

    fn term(&mut self, id: ExprId) -> usize {
        *self.term_of[id.index()].get_or_insert_with(|| {
            let choice = self.grammar.choice(Vec::new());
            self.pending.push((id, choice));
            choice
        })
    }

    /// The term of an input that is one tree of one of `roots`.
    fn lower(&mut self, roots: &[ExprId]) -> usize {
        let (graph, end) = (self.graph, self.grammar.add(Term::End { of: self.any }));
        let starts: Vec<usize> = roots.iter().map(|root| self.wait(*root, end)).collect();
        let productive = productive(graph, roots);
        while let Some((id, choice)) = self.pending.pop() {
            let members = match &graph[id] {
                _ if !productive[id.index()] => Vec::new(),
                Expr::Node { symbol, test, children } => {
                    let codes = test.map_or(self.letters.of_symbol[symbol.index()], |test| {
                        self.letters.of_test.get(test.index()).copied().flatten()
                    });
                    let Some(codes) = codes else { continue };
                    let (node, end) = self.grammar.node(codes);
                    let start = self.children(children, end);
                    self.grammar.set_children(node, start);
                    vec![node]
                }
                // An `&` or `!` comes here only if it could not be rewritten.
                Expr::Any | Expr::Not(_) => vec![self.any],
                Expr::Intersection(parts) => {
                    let positive = parts.iter().find(|part| !matches!(graph[**part], Expr::Not(_)));
                    vec![positive.map_or(self.any, |part| self.term(*part))]
                }
                union => union.same_node().iter().map(|member| self.term(*member)).collect(),
            };
            members.into_iter().for_each(|member| self.grammar.add_member(choice, member));
        }
        self.grammar.choice(starts)
    }
}

impl Places for Lowering<'_> {
    fn wait(&mut self, child: ExprId, rest: usize) -> usize {
        let tree = self.term(child);
        self.grammar.add(Term::Then { tree, rest })
    }

    fn fork(&mut self) -> usize {
        self.grammar.choice(Vec::new())
    }

    fn connect(&mut self, fork: usize, to: usize) {
        self.grammar.add_member(fork, to);
    }
}
