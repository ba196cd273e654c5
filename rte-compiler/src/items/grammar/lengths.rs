//! The fewest tokens from each node to the end of its definition, by Knuth's generalisation of
//! Dijkstra's algorithm: a node is settled once its callee and its best successor are.
//!
//! In `e = (Open, e, Close) | Num`, the ends are settled at 0, then `Close` and `Num` at 1, and so
//! `e` at 1. Only then can the call of `e` be settled, at 2, and `Open` at 3. The cost is
//! O(edges + nodes × log nodes).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::network::{Network, NodeId, Step};
use super::terminals::Terminals;

/// `None` where no tokens lead to an end. A length that does not fit is `u32::MAX`.
pub struct Lengths {
    from: Vec<Option<u32>>,
    after: Vec<Option<(u32, NodeId)>>,
}

impl Lengths {
    pub fn new(network: &Network, terminals: &Terminals) -> Self {
        let count = network.nodes.len();
        let mut predecessors = vec![Vec::new(); count];
        let mut callers = vec![Vec::new(); count];
        let mut queue = BinaryHeap::new();
        for id in network.ids() {
            network[id].successors.iter().for_each(|next| predecessors[next.index()].push(id));
            network.callee(id).into_iter().for_each(|start| callers[start.index()].push(id));
            queue.extend(matches!(network[id].step, Step::End(_)).then_some(Reverse((0, id))));
        }
        let is_impossible = |node: NodeId| matches!(network[node].step, Step::Read(terminal) if terminals.codes(terminal).is_empty());
        let mut this = Self { from: vec![None; count], after: vec![None; count] };
        while let Some(Reverse((length, node))) = queue.pop() {
            if this.from(node).is_some() {
                continue;
            }
            this.from[node.index()] = Some(length);
            let mut affected = std::mem::take(&mut predecessors[node.index()]);
            affected.retain(|earlier| this.after(*earlier).is_none());
            affected.iter().for_each(|earlier| this.after[earlier.index()] = Some((length, node)));
            for &other in affected.iter().chain(&callers[node.index()]) {
                if let Some(own) = this.own(network, other)
                    && let Some((rest, _)) = this.after(other)
                    && !is_impossible(other)
                {
                    queue.push(Reverse((own.saturating_add(rest), other)));
                }
            }
        }
        this
    }

    /// The fewest tokens to the end, those of `node` included.
    pub fn from(&self, node: NodeId) -> Option<u32> {
        self.from[node.index()]
    }

    /// The same without the tokens of `node`, and the successor that gives it.
    pub fn after(&self, node: NodeId) -> Option<(u32, NodeId)> {
        self.after[node.index()]
    }

    /// The fewest tokens that `node` itself takes.
    pub fn own(&self, network: &Network, node: NodeId) -> Option<u32> {
        let reads = matches!(network[node].step, Step::Read(_));
        network.callee(node).map_or(Some(u32::from(reads)), |start| self.from(start))
    }

    /// Whether the definition can end right after `node`.
    pub fn can_end_after(&self, node: NodeId) -> bool {
        matches!(self.after(node), Some((0, _)))
    }
}
