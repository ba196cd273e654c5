//! For each node, the terminals that can be next: the FIRST and FOLLOW sets of the textbooks.
//!
//! In `call = (Name, Open, args, Close)` with `args = Num*`, the start of `args` has the *first*
//! set {`Num`}. As `args` can be empty, and `Close` *follows* it, the start *predicts* both.
//!
//! Each set includes some others, so they are united along the strongly connected components of that
//! relation. The cost is O(edges × terminals / 64).

use super::definitions::DefinitionId;
use super::lengths::Lengths;
use super::network::{Network, NodeId, Role, Step};
use super::terminals::{TerminalSet, Terminals};
use crate::util::components::components;

pub struct Lookahead {
    first: Closure,
    /// A set for each node, and then one for each definition.
    predict: Closure,
    node_count: usize,
}

impl Lookahead {
    pub fn new(network: &Network, lengths: &Lengths, terminals: &Terminals) -> Self {
        let node_count = network.nodes.len();
        let successors = |node: NodeId| network[node].successors.iter().map(|next| next.index());
        // What a node that can be passed without a token includes.
        let mut includes = vec![Vec::new(); node_count];
        for node in network.ids().filter(|node| lengths.own(network, *node) == Some(0)) {
            includes[node.index()].extend(successors(node));
        }
        let mut through_calls = includes.clone();
        for node in network.ids() {
            through_calls[node.index()].extend(network.callee(node).map(NodeId::index));
        }
        let first = Closure::new(&through_calls, terminals, |node, set| {
            if let Step::Read(terminal) = network.nodes[node].step {
                set.insert(terminal);
            }
        });

        includes.resize(node_count + network.starts.len(), Vec::new());
        for node in network.ids() {
            match network[node].step {
                // Only its own nonterminal's operators, and what follows that anyway, come after
                // it. Precedence decides who takes an operator, so that is no conflict.
                Step::Call(_) if network[node].role == Role::RightOperand => {}
                Step::Call(callee) => {
                    includes[node_count + callee.index()].extend(successors(node))
                }
                Step::End(_) => {
                    includes[node.index()].push(node_count + network[node].definition.index());
                }
                _ => {}
            }
        }
        let predict = Closure::new(&includes, terminals, |node, set| {
            if node < node_count {
                set.unite(first.get(node));
            }
        });
        Self { first, predict, node_count }
    }

    /// The terminals that the rest of the definition can start with, from `node` on.
    pub fn first(&self, node: NodeId) -> &TerminalSet {
        self.first.get(node.index())
    }

    /// Those and, if the rest can be empty, the terminals that can follow the definition.
    pub fn predict(&self, node: NodeId) -> &TerminalSet {
        self.predict.get(node.index())
    }

    pub fn follow(&self, definition: DefinitionId) -> &TerminalSet {
        self.predict.get(self.node_count + definition.index())
    }
}

/// The least sets that have their own members and those of all that they include.
struct Closure {
    component: Vec<usize>,
    /// The members of a component share their set.
    sets: Vec<TerminalSet>,
}

impl Closure {
    fn new(
        includes: &[Vec<usize>],
        terminals: &Terminals,
        add_own: impl Fn(usize, &mut TerminalSet),
    ) -> Self {
        let component = components(includes);
        let mut order: Vec<usize> = (0..includes.len()).collect();
        order.sort_by_key(|index| component[*index]);
        let mut sets: Vec<TerminalSet> = Vec::new();
        for members in order.chunk_by(|a, b| component[*a] == component[*b]) {
            let mut set = terminals.empty_set();
            for &member in members {
                add_own(member, &mut set);
                let earlier =
                    includes[member].iter().filter_map(|other| sets.get(component[*other]));
                earlier.for_each(|other| set.unite(other));
            }
            sets.push(set);
        }
        Self { component, sets }
    }

    fn get(&self, index: usize) -> &TerminalSet {
        &self.sets[self.component[index]]
    }
}
