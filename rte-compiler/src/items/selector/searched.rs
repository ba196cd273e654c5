//! The tiles that are not in the tables: where they fit, and how their captures are bound.
//!
//! For `Call(Var, args @ reg*)` the automaton is asked whether `Call(Var, _*)` fits. Where it does,
//! the runtime walks the tile and adds up what its operands cost.

use std::collections::BTreeMap;

use super::normal::{NormalForm, Source};
use crate::diagnostic::Fallible;
use crate::front::resolve::{Expr, ExprId, Graph};
use crate::items::walk::Walk;

pub struct SearchedTiles {
    /// The patterns, with `_` for each operand: whether that can be derived is a matter of costs.
    pub graph: Graph,
    /// What the automaton is asked. The first are the tiles' own patterns.
    pub subpatterns: Vec<ExprId>,
    /// For each searched tile, its subpattern and its first step.
    pub entries: BTreeMap<usize, [usize; 2]>,
    /// For each of the first subpatterns, whether the tile can be more than a chain.
    pub has_node: Vec<bool>,
    pub instructions: Vec<usize>,
}

impl SearchedTiles {
    pub fn new(source: Source<'_>, normal: &NormalForm) -> Fallible<Self> {
        let Source { resolved, selector, .. } = source;
        let mut has_node: BTreeMap<usize, bool> = BTreeMap::new();
        for production in normal.productions.iter().filter(|production| production.is_searched) {
            if let Some(tile) = production.tile {
                *has_node.entry(tile).or_default() |= !production.is_chain;
            }
        }
        let root = |tile: &usize| selector.tiles[*tile].rule.root;
        let mut walk = Walk::new(0, has_node.keys().map(root).collect());
        let mut entries = BTreeMap::new();
        for (subpattern, tile) in has_node.keys().enumerate() {
            let step = walk.add(resolved, root(tile), &normal.tiles[*tile].wanted)?;
            entries.insert(*tile, [subpattern, step]);
        }
        let mut graph = if has_node.is_empty() { Graph::default() } else { resolved.graph.clone() };
        let operands =
            graph.exprs.iter_mut().filter(|expr| expr.operand(&resolved.captures).is_some());
        operands.for_each(|expr| *expr = Expr::Any);
        let has_node = has_node.into_values().collect();
        Ok(Self {
            graph,
            subpatterns: walk.subpatterns,
            entries,
            has_node,
            instructions: walk.instructions,
        })
    }
}
