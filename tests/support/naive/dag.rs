//! Graphs with shared nodes and no cycles.

use std::borrow::Borrow;

use super::{Random, Token, Tree};

/// A node is its place in `nodes`, which is after those of its children.
#[derive(Clone, Debug, Default)]
pub struct Dag {
    pub nodes: Vec<(Token, Vec<usize>)>,
    pub has_no_index: bool,
}

impl Dag {
    /// Adds about `tree`, and gives its root. Most parts that the graph has already are shared, and
    /// some are copied, so that equal nodes need not be the same. A few become any earlier node.
    pub fn insert(&mut self, tree: &Tree, random: &mut Random) -> usize {
        if !self.nodes.is_empty() && random.one_in(16) {
            return random.below(self.nodes.len());
        }
        let node = (tree.token, tree.children.iter().map(|it| self.insert(it, random)).collect());
        let known = self.nodes.iter().rposition(|known| *known == node);
        known.filter(|_| !random.one_in(6)).unwrap_or_else(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    /// The tree that has a copy of each node for each path to it. A copy's range starts at its node.
    pub fn unfold(&self, node: usize) -> Tree {
        let (token, children) = &self.nodes[node];
        let children = children.iter().map(|child| self.unfold(*child)).collect();
        Tree { token: *token, children, range: node..node + 1 }
    }

    /// The nodes that `find_below` visits, in order.
    pub fn below(&self, root: usize) -> Vec<usize> {
        let mut visited = Vec::new();
        for copy in self.unfold(root).nodes() {
            if self.has_no_index || !visited.contains(&copy.range.start) {
                visited.push(copy.range.start);
            }
        }
        visited
    }
}

impl rte_runtime::Graph for Dag {
    type Node = usize;
    type Token = Token;

    fn token(&self, node: usize) -> impl Borrow<Token> {
        &self.nodes[node].0
    }

    fn child(&self, node: usize, index: usize) -> Option<usize> {
        self.nodes[node].1.get(index).copied()
    }

    fn index(&self, node: usize) -> Option<usize> {
        (!self.has_no_index).then_some(node)
    }
}
