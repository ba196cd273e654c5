//! The fewest tokens from each node to the end of its definition, by Knuth's generalisation of
//! Dijkstra's algorithm. O(edges + nodes × log nodes).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::network::{Network, Step};
use super::terminals::Terminals;

/// `None` where no tokens lead to an end. A length that does not fit is `u32::MAX`.
pub struct Lengths {
    /// The node itself included.
    pub from: Vec<Option<u32>>,
    /// Without the node, and with the successor that gives it.
    pub after: Vec<Option<(u32, usize)>>,
}

impl Lengths {
    pub fn new(network: &Network, terminals: &Terminals) -> Self {
        let count = network.nodes.len();
        let (mut before, mut callers) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let mut queue = BinaryHeap::new();
        for (at, node) in network.nodes.iter().enumerate() {
            node.follow.iter().for_each(|next| before[*next].push(at));
            network.callee(at).into_iter().for_each(|start| callers[start].push(at));
            queue.extend(matches!(node.step, Step::End(_)).then_some(Reverse((0, at))));
        }
        let mut this = Self { from: vec![None; count], after: vec![None; count] };
        while let Some(Reverse((length, node))) = queue.pop() {
            if this.from[node].is_some() {
                continue;
            }
            this.from[node] = Some(length);
            let mut affected = std::mem::take(&mut before[node]);
            affected.retain(|earlier| this.after[*earlier].is_none());
            affected.iter().for_each(|earlier| this.after[*earlier] = Some((length, node)));
            for &other in affected.iter().chain(&callers[node]) {
                let is_possible = !matches!(network.nodes[other].step, Step::Read(terminal) if terminals.codes[terminal].is_empty());
                if let (Some(own), Some((rest, _)), true) =
                    (this.own(network, other), this.after[other], is_possible)
                {
                    queue.push(Reverse((own.saturating_add(rest), other)));
                }
            }
        }
        this
    }

    /// The fewest tokens that `node` itself takes.
    pub fn own(&self, network: &Network, node: usize) -> Option<u32> {
        let reads = matches!(network.nodes[node].step, Step::Read(_));
        network.callee(node).map_or(Some(u32::from(reads)), |start| self.from[start])
    }

    /// Whether the definition can end right after `node`.
    pub fn can_end_after(&self, node: usize) -> bool {
        matches!(self.after[node], Some((0, _)))
    }
}
