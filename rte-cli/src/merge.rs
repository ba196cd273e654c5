//! Puts the patterns of two invocations over one alphabet, so that one automaton decides both.
//!
//! Symbols are the same if their names are, and a node has as many children as it has. `_` and `!`
//! keep to the trees of their own alphabet.

use std::collections::HashMap;

use rte_compiler::diagnostic::Site;
use rte_compiler::front::resolve::{Children, Expr, ExprId, Resolved, Seq, Symbol, SymbolId};
use rte_compiler::front::syntax::ast::{Arity, TestId};

/// The merged patterns, and for each side one root that is the union of its own.
pub fn merge(sides: [(&Resolved, &[ExprId]); 2]) -> (Resolved, [ExprId; 2]) {
    let mut merged = Resolved::default();
    let mut ids = HashMap::new();
    for (_, symbol) in sides.iter().flat_map(|(side, _)| side.alphabet.nodes()) {
        let symbols = &mut merged.alphabet.symbols;
        let arity = if symbol.arity == Arity::Barred { Arity::Counted } else { symbol.arity };
        let id = *ids.entry(&*symbol.name).or_insert_with(|| {
            symbols.push(Symbol { arity, ..symbol.clone() });
            SymbolId::new(symbols.len() - 1)
        });
        if symbols[id.index()].arity != arity {
            symbols[id.index()].arity = Arity::Counted;
        }
    }
    let roots = sides.map(|(side, roots)| {
        let (first_test, reachable) = (merged.conditions.len(), side.graph.reachable(roots));
        merged.conditions.extend_from_slice(&side.conditions);
        let first_expr = merged.graph.exprs.len();
        Copier { side, merged: &mut merged, ids: &ids, reachable, first_expr, first_test }
            .copy(roots)
    });
    (merged, roots)
}

struct Copier<'a> {
    side: &'a Resolved,
    merged: &'a mut Resolved,
    ids: &'a HashMap<&'a str, SymbolId>,
    /// The expressions to copy, which get the numbers from `first_expr` on.
    reachable: Vec<ExprId>,
    first_expr: usize,
    first_test: usize,
}

impl Copier<'_> {
    fn copy(mut self, roots: &[ExprId]) -> ExprId {
        // Ranks are doubled, to make room for a `!` under each `&` that confines it.
        let rank = |id: &ExprId| 2 * self.side.graph.ranks[id.index()] + 2;
        let ranks: Vec<usize> = self.reachable.iter().map(rank).collect();
        for &rank in &ranks {
            self.add(Expr::Any, rank);
        }
        let own_trees = self.own_trees();
        for (at, rank) in ranks.into_iter().enumerate() {
            self.merged.graph.exprs[self.first_expr + at] =
                match &self.side.graph[self.reachable[at]] {
                    Expr::Any => Expr::Union(vec![own_trees]),
                    Expr::Not(inner) => Expr::Intersection(vec![
                        self.add(Expr::Not(self.id(*inner)), rank - 1),
                        own_trees,
                    ]),
                    Expr::Intersection(parts) => Expr::Intersection(self.each(parts)),
                    Expr::Node { symbol, test, children } => {
                        let test = test.map(|test| TestId::new(self.first_test + test.index()));
                        let children = match children {
                            Children::Fixed(children) => Children::Fixed(self.each(children)),
                            Children::Regular(seq) => Children::Regular(self.sequence(seq)),
                        };
                        self.node(*symbol, test, children)
                    }
                    union => Expr::Union(self.each(union.same_node())),
                };
        }
        self.add(Expr::Union(self.each(roots)), usize::MAX)
    }

    fn add(&mut self, expr: Expr, rank: usize) -> ExprId {
        self.merged.graph.ranks.push(rank);
        self.merged.graph.add(expr, Site::default())
    }

    /// Any tree over this side's alphabet.
    fn own_trees(&mut self) -> ExprId {
        let all = self.add(Expr::Any, 0);
        let mut members = Vec::new();
        for (id, symbol) in self.side.alphabet.nodes() {
            let children = if let Arity::Fixed(arity) = symbol.arity {
                Children::Fixed(vec![all; arity])
            } else {
                let body = Box::new(Seq::Child(all, Site::default()));
                Children::Regular(Seq::Repeat { body, min: 0, max: None, greedy: true })
            };
            members.push(self.add(self.node(id, None, children), 0));
        }
        self.merged.graph.exprs[all.index()] = Expr::Union(members);
        all
    }

    fn node(&self, symbol: SymbolId, test: Option<TestId>, children: Children) -> Expr {
        let symbol = self.ids[&*self.side.alphabet[symbol].name];
        let children = match children {
            Children::Fixed(children) if self.merged.alphabet[symbol].arity == Arity::Counted => {
                let child = |child: ExprId| Seq::Child(child, Site::default());
                Children::Regular(Seq::Concat(children.into_iter().map(child).collect()))
            }
            children => children,
        };
        Expr::Node { symbol, test, children }
    }

    fn id(&self, id: ExprId) -> ExprId {
        ExprId::new(self.first_expr + self.reachable.partition_point(|other| *other < id))
    }

    fn each(&self, ids: &[ExprId]) -> Vec<ExprId> {
        ids.iter().map(|id| self.id(*id)).collect()
    }

    fn sequence(&self, seq: &Seq) -> Seq {
        let each = |parts: &[Seq]| parts.iter().map(|part| self.sequence(part)).collect();
        match seq {
            Seq::Child(child, site) => Seq::Child(self.id(*child), *site),
            Seq::Concat(parts) => Seq::Concat(each(parts)),
            Seq::Alt(parts) => Seq::Alt(each(parts)),
            &Seq::Repeat { ref body, min, max, greedy } => {
                Seq::Repeat { body: Box::new(self.sequence(body)), min, max, greedy }
            }
        }
    }
}
