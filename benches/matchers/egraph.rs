//! The ten rules as patterns of `egg`, searched in an e-graph that is already built.

use egg::{EGraph, Id, Pattern, Searcher, Symbol, SymbolLang};

use crate::workload::Op;

/// A leaf's payload is its child, so that a pattern can leave it open.
const PATTERNS: [&str; 13] = [
    "(+ (* ?a ?b) ?c)",
    "(+ ?a (* ?b ?c))",
    "(@ (+ ?a (< ?b (k ?c))))",
    "(@ (+ ?a (k ?b)))",
    "(= (g ?a) (+ (@ (g ?b)) (k ?c)))",
    "(= (g ?a) (| (@ (g ?b)) (k ?c)))",
    "(= (g ?a) (& (@ (g ?b)) (k ?c)))",
    "(branch (c ?a ?b))",
    "(branch (! (& ?a (k ?b))))",
    "(& (> ?a (k ?b)) (k ?c))",
    "(- (k 0) ?a)",
    "(s (+ (g ?a) (k ?b)))",
    "(= ?a (k 0))",
];

pub struct Graph {
    graph: EGraph<SymbolLang, ()>,
    /// How many nodes of the input each class stands for. Equal subtrees share a class.
    uses: Vec<usize>,
    patterns: Vec<Pattern<SymbolLang>>,
}

impl Graph {
    pub fn new(ops: &[Op]) -> Self {
        let (mut graph, mut uses, mut stack) = (EGraph::default(), Vec::new(), Vec::<Id>::new());
        for op in ops.iter().filter(|op| **op != Op::Seq) {
            let mut payload = |text: String| vec![graph.add(SymbolLang::leaf(text))];
            let mut operands = || stack.split_off(stack.len() - op.arity());
            let (name, children) = match op {
                Op::Const(value) => (Symbol::new("k"), payload(value.to_string())),
                Op::Get(local) => (Symbol::new("g"), payload(local.to_string())),
                Op::BrIf(_) => (Symbol::new("branch"), operands()),
                _ => (Symbol::new(char::from(op.byte()).to_string()), operands()),
            };
            let class = graph.add(SymbolLang::new(name, children));
            uses.resize(uses.len().max(usize::from(class) + 1), 0);
            uses[usize::from(class)] += 1;
            stack.push(class);
        }
        graph.rebuild();
        Self { graph, uses, patterns: PATTERNS.map(|text| text.parse().expect("a pattern")).into() }
    }

    pub fn count(&self) -> usize {
        let mut uses = self.uses.clone();
        let found = self.patterns.iter().flat_map(|pattern| pattern.search(&self.graph));
        found.map(|found| std::mem::take(&mut uses[usize::from(found.eclass)])).sum()
    }
}
