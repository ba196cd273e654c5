//! A network without its useless nodes, and what is known of it.

use super::lengths::Lengths;
use super::lookahead::Lookahead;
use super::network::{Network, NodeId};
use super::terminals::Terminals;

pub struct Analysis {
    pub network: Network,
    pub lengths: Lengths,
    pub lookahead: Lookahead,
}

impl Analysis {
    pub fn new(mut network: Network, terminals: &Terminals) -> Self {
        let lengths = Lengths::new(&network, terminals);
        network.trim(|node| lengths.from(node).is_some());
        let lookahead = Lookahead::new(&network, &lengths, terminals);
        Self { network, lengths, lookahead }
    }

    /// The nodes that a definition can get to before it has read a token.
    pub fn leading_nodes(&self) -> Vec<NodeId> {
        let mut is_seen = vec![false; self.network.nodes.len()];
        let mut pending = self.network.starts.clone();
        while let Some(node) = pending.pop() {
            let is_new = !std::mem::replace(&mut is_seen[node.index()], true);
            if is_new && self.lengths.own(&self.network, node) == Some(0) {
                pending.extend(&self.network[node].successors);
            }
        }
        self.network.ids().filter(|node| is_seen[node.index()]).collect()
    }
}
