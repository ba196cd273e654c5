//! The tiles that are not in the tables: where they fit, and how their captures are bound.

use std::collections::BTreeMap;

use super::normal::{Grammar, Source};
use super::variants::operand;
use crate::diagnostic::Fallible;
use crate::front::resolve::{Expr, ExprId, Graph};
use crate::items::walk::Walk;

pub struct Walked {
    /// The patterns, with `_` for each operand: whether that can be derived is a matter of costs.
    pub graph: Graph,
    /// What the automaton is asked. The first are the tiles' own patterns.
    pub facts: Vec<ExprId>,
    /// For each walked tile, its fact and its first step.
    pub entries: BTreeMap<usize, (usize, usize)>,
    /// For each of the first facts, whether the tile can be more than a chain.
    pub has_node: Vec<bool>,
    pub program: Vec<usize>,
}

impl Walked {
    pub fn new(source: Source<'_>, grammar: &Grammar) -> Fallible<Self> {
        let Source { resolved, selector, .. } = source;
        let mut tiles: BTreeMap<usize, bool> = BTreeMap::new();
        for production in grammar.productions.iter().filter(|production| production.is_walked) {
            production
                .tile
                .into_iter()
                .for_each(|tile| *tiles.entry(tile).or_default() |= !production.is_chain);
        }
        let root = |tile: &usize| selector.tiles[*tile].rule.root;
        let (mut walk, mut entries) =
            (Walk::new(0, tiles.keys().map(root).collect()), BTreeMap::new());
        for (fact, tile) in tiles.keys().enumerate() {
            entries.insert(
                *tile,
                (fact, walk.add(resolved, root(tile), &grammar.tiles[*tile].wanted)?),
            );
        }
        let mut graph = Graph::default();
        if !tiles.is_empty() {
            graph = resolved.graph.clone();
            graph
                .exprs
                .iter_mut()
                .filter(|expr| operand(resolved, expr).is_some())
                .for_each(|expr| *expr = Expr::Any);
        }
        Ok(Self {
            graph,
            facts: walk.facts,
            entries,
            has_node: tiles.into_values().collect(),
            program: walk.program,
        })
    }
}
