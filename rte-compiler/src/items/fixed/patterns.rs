//! A copy of the pattern graph that can grow, and what is known of the size of each pattern in it.

use std::collections::HashMap;

use super::lists::List;
use crate::front::resolve::{ANY, Children, Expr, ExprId, Graph, Resolved, SymbolId};
use crate::front::syntax::ast::TestId;
use crate::limits;
use crate::util::components::{components, is_on_cycle};

pub struct Patterns<'a> {
    pub resolved: &'a Resolved,
    pub graph: Graph,
    /// By expression. Those that the roots do not reach have the default.
    extents: Vec<Extent>,
    cuts: HashMap<(ExprId, Precision), ExprId>,
}

/// How much of the patterns an automaton tells apart. Code checks the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Precision {
    /// The levels of nodes whose symbols it knows, the root's included.
    pub depth: usize,
    pub has_tests: bool,
}

impl Precision {
    pub const EXACT: Self = Self { depth: usize::MAX, has_tests: true };
    pub const NONE: Self = Self { depth: 0, has_tests: false };

    /// What is left for the children of a node.
    pub fn below(self) -> Self {
        if self == Self::EXACT {
            self
        } else {
            Self { depth: self.depth.saturating_sub(1), ..self }
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Extent {
    /// Code can check it. If not, it is a subpattern, and counts as one plain node in all fields but
    /// `reach`.
    is_code: bool,
    nodes: usize,
    /// Levels of expressions, which is how deep the functions here recurse on it.
    nesting: usize,
    /// Levels of nodes.
    depth: usize,
    commutative_nodes: usize,
    has_tests: bool,
    /// Levels of nodes, those inside subpatterns too. `None` if it is recursive.
    reach: Option<usize>,
}

impl<'a> Patterns<'a> {
    pub fn new(resolved: &'a Resolved, roots: &[ExprId]) -> Self {
        let graph = resolved.graph.clone();
        let extents = vec![Extent::default(); graph.exprs.len()];
        let mut this = Self { resolved, graph, extents, cuts: HashMap::new() };
        let reached = this.graph.reachable(&[roots, &[ANY]].concat());
        let number = |part: ExprId| reached.partition_point(|other| *other < part);
        let edges: Vec<Vec<usize>> =
            reached.iter().map(|id| this.parts(*id).into_iter().map(number).collect()).collect();
        let component = components(&edges);
        let mut parts_first: Vec<usize> = (0..reached.len()).collect();
        parts_first.sort_unstable_by_key(|at| component[*at]);
        for at in parts_first {
            let is_recursive = is_on_cycle(&edges, &component, at);
            this.extents[reached[at].index()] =
                if is_recursive { Extent::subpattern(None) } else { this.measure(reached[at]) };
        }
        this
    }

    /// The expressions directly inside `id`. A selector's operand has none, as what is below a
    /// nonterminal belongs to another rule.
    fn parts(&self, id: ExprId) -> Vec<ExprId> {
        let mut parts = Vec::new();
        if !self.is_operand(id) {
            self.graph[id].for_each_part(|part| parts.push(part));
        }
        parts
    }

    pub fn is_operand(&self, id: ExprId) -> bool {
        self.graph[id].operand(&self.resolved.captures).is_some()
    }

    fn measure(&self, id: ExprId) -> Extent {
        let written_order = self.graph.written_order(id);
        let mut extent = Extent { is_code: true, reach: Some(0), ..Extent::default() };
        // Both orders of a commutative node share their code.
        for part in written_order.map_or_else(|| self.parts(id), |written| vec![written]) {
            let part = self.extents[part.index()];
            extent.nodes += part.nodes;
            extent.commutative_nodes += part.commutative_nodes;
            extent.nesting = extent.nesting.max(part.nesting);
            extent.depth = extent.depth.max(part.depth);
            extent.has_tests |= part.has_tests;
            extent.reach = extent.reach.zip(part.reach).map(|(own, other)| own.max(other));
        }
        extent.nodes = extent.nodes.max(usize::from(!matches!(self.graph[id], Expr::Node { .. })));
        extent.nesting += 1;
        extent.commutative_nodes += usize::from(written_order.is_some());
        match &self.graph[id] {
            Expr::Node { test, children, .. } => {
                extent.nodes += 1;
                extent.depth += 1;
                extent.reach = extent.reach.map(|reach| reach + 1);
                extent.has_tests |= self.real_test(*test).is_some();
                if let Children::Regular(seq) = children {
                    extent.is_code = seq.written_out() <= limits::CODE_NODES
                        && List::all(&self.graph, seq).is_some();
                }
            }
            Expr::Capture(..) => extent.nodes += 1,
            // Alternatives are tried one after the other, so their orders do not multiply.
            Expr::Union(members) if written_order.is_none() => {
                let counts =
                    members.iter().map(|member| self.extents[member.index()].commutative_nodes);
                extent.commutative_nodes = counts.max().unwrap_or(0);
            }
            _ => {}
        }
        let is_small = extent.nodes <= limits::CODE_NODES
            && extent.nesting <= limits::CODE_NESTING
            && extent.commutative_nodes <= limits::CODE_COMMUTATIVE_NODES;
        if extent.is_code && is_small { extent } else { Extent::subpattern(extent.reach) }
    }

    /// `test`, unless it only binds names.
    pub fn real_test(&self, test: Option<TestId>) -> Option<TestId> {
        test.filter(|test| {
            !self.resolved.conditions[test.index()].exact.as_ref().is_some_and(Vec::is_empty)
        })
    }

    /// Whether code checks the root of `id`. If not, it asks the automaton.
    pub fn is_code(&self, id: ExprId) -> bool {
        self.extents[id.index()].is_code
    }

    /// How many levels of nodes decide whether `id` fits. `None` if it is recursive.
    pub fn reach(&self, id: ExprId) -> Option<usize> {
        self.extents[id.index()].reach
    }

    /// Whether an automaton of this precision knows all of `id`.
    pub fn is_known(&self, id: ExprId, precision: Precision) -> bool {
        let extent = self.extents[id.index()];
        let is_trivial = matches!(self.graph[id], Expr::Any);
        is_trivial
            || (extent.depth.max(1) <= precision.depth
                && (precision.has_tests || !extent.has_tests))
    }

    /// The symbols of which `id` is the union, if it asks nothing else of a node.
    pub fn symbols(&self, id: ExprId) -> Option<Vec<SymbolId>> {
        self.symbols_of(id, |test, children| {
self.real_test(test).is_none() && matches!(children, Children::Fixed(children) if children.iter().all(|child| *child == ANY))
})
    }

    /// The symbols that the root of `id` can have, unless it may have any.
    pub fn root_symbols(&self, id: ExprId) -> Option<Vec<SymbolId>> {
        self.symbols_of(id, |_, _| true)
    }

    fn symbols_of(
        &self,
        id: ExprId,
        is_allowed: impl Fn(Option<TestId>, &Children) -> bool,
    ) -> Option<Vec<SymbolId>> {
        let inside = |expr: &Expr| match expr {
            Expr::Capture(_, inner) if expr.operand(&self.resolved.captures).is_none() => {
                Some(*inner)
            }
            _ => None,
        };
        let symbol = |member: ExprId| match &self.graph[member] {
            Expr::Node { symbol, test, children } if is_allowed(*test, children) => Some(*symbol),
            _ => None,
        };
        let mut symbols: Vec<SymbolId> =
            self.graph.alternatives(id, inside).into_iter().map(symbol).collect::<Option<_>>()?;
        symbols.sort_unstable();
        symbols.dedup();
        Some(symbols).filter(|symbols| !symbols.is_empty())
    }

    /// Adds `expr`, which stands where `original` is written.
    pub fn add(&mut self, expr: Expr, original: ExprId) -> ExprId {
        let id = self.graph.add(expr, self.graph.site(original));
        // A part of what code can check is no larger than the whole.
        self.extents.push(Extent { is_code: true, ..self.measure(id) });
        id
    }

    /// A pattern that fits every tree that `id` fits, and asks no more of a tree than `precision`
    /// allows.
    pub fn cut(&mut self, id: ExprId, precision: Precision) -> ExprId {
        if precision.depth == 0 {
            return ANY;
        }
        if self.is_known(id, precision) {
            return id;
        }
        if let Some(&known) = self.cuts.get(&(id, precision)) {
            return known;
        }
        let mut expr = self.graph[id].clone();
        match &mut expr {
            Expr::Not(_) => return ANY,
            Expr::Capture(_, inner) => return self.cut(*inner, precision),
            Expr::Node { test, children, .. } => {
                *test = test.filter(|_| precision.has_tests);
                children.for_each_mut(&mut |child| *child = self.cut(*child, precision.below()));
            }
            other => {
                other.same_node_mut().iter_mut().for_each(|part| *part = self.cut(*part, precision))
            }
        }
        let cut = self.add(expr, id);
        self.cuts.insert((id, precision), cut);
        cut
    }
}

impl Extent {
    fn subpattern(reach: Option<usize>) -> Self {
        Self { nodes: 1, nesting: 1, depth: 1, reach, ..Self::default() }
    }
}
