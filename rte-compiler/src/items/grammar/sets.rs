//! The FIRST matrix: for each node, the terminals that can be next. O(edges × terminals / 64).

use super::lengths::Lengths;
use super::network::{Network, Step};
use super::terminals::Terminals;
use crate::util::bits;
use crate::util::components::components;

pub struct Sets {
    /// The terminals that the rest of the definition can start with.
    pub first: Vec<Vec<u64>>,
    /// Those and, if the rest can be empty, the terminals that can follow the definition.
    pub predict: Vec<Vec<u64>>,
}

impl Sets {
    pub fn new(network: &Network, lengths: &Lengths, terminals: &Terminals) -> Self {
        let count = network.nodes.len();
        let mut own = vec![vec![0; bits::words_for(terminals.codes.len())]; count];
        let mut includes = vec![Vec::new(); count];
        for (at, node) in network.nodes.iter().enumerate() {
            if let Step::Read(terminal) = node.step {
                bits::insert(&mut own[at], terminal);
            }
            if lengths.own(network, at) == Some(0) {
                includes[at].extend(&node.follow);
            }
        }
        let mut through_calls = includes.clone();
        (0..count).for_each(|node| through_calls[node].extend(network.callee(node)));
        let first = closure(own, &through_calls);

        // One more set for each definition: the terminals that can follow it.
        let mut own = first.clone();
        own.resize(count + network.definitions.len(), vec![0; first[0].len()]);
        includes.resize(own.len(), Vec::new());
        for (at, node) in network.nodes.iter().enumerate() {
            match node.step {
                Step::Call(callee) => includes[count + callee].extend(&node.follow),
                Step::End(_) => includes[at].push(count + node.definition),
                _ => {}
            }
        }
        Self { first, predict: closure(own, &includes) }
    }
}

/// The least sets that have their `own` members and those of all that they include.
fn closure(own: Vec<Vec<u64>>, includes: &[Vec<usize>]) -> Vec<Vec<u64>> {
    let component = components(includes);
    let mut order: Vec<usize> = (0..own.len()).collect();
    order.sort_by_key(|node| component[*node]);
    let mut shared: Vec<Vec<u64>> = Vec::new();
    for members in order.chunk_by(|a, b| component[*a] == component[*b]) {
        let mut set = vec![0; own[0].len()];
        for &member in members {
            bits::unite(&mut set, &own[member]);
            let earlier = includes[member].iter().filter_map(|other| shared.get(component[*other]));
            earlier.for_each(|other| bits::unite(&mut set, other));
        }
        shared.push(set);
    }
    component.iter().map(|component| shared[*component].clone()).collect()
}
