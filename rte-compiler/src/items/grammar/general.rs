//! The tables of any grammar: its network as it is, with the lengths and the FIRST matrix.

use std::collections::HashMap;

use super::Analysis;
use super::network::Step;
use super::operands::Op;
use super::terminals::Terminals;
use crate::automata::tables::{Pool, Table};
use crate::util::components::components;

/// The runtime's `general::Tables`.
pub struct General {
    pub nodes: Table,
    pub follow: Table,
    pub first: Vec<u8>,
    pub definitions: Table,
    pub ops: Vec<Op>,
}

impl General {
    pub(super) fn new(analysis: &Analysis, terminals: &Terminals) -> Self {
        let Analysis { network, lengths, sets } = analysis;
        let (mut nodes, mut follow, mut first, mut ops) =
            (Vec::new(), Pool::default(), Vec::new(), Vec::new());
        let (mut rows, mut op_numbers) = (HashMap::new(), HashMap::new());
        for (at, node) in network.nodes.iter().enumerate() {
            let (kind, number) = match node.step {
                Step::Pass => (0, 0),
                Step::Act(op) => {
                    let number = *op_numbers.entry(op).or_insert(ops.len());
                    ops.extend((number == ops.len()).then_some(op));
                    (1, number)
                }
                Step::Read(terminal) => (2, terminal),
                Step::Call(definition) => (3, definition),
                Step::End(entry) => (4, entry),
            };
            let row = *rows.entry(&sets.predict[at]).or_insert_with(|| {
                let row = first.len();
                first.resize(row + terminals.end_code / 8 + 1, 0);
                terminals.for_each_code(&sets.predict[at], |code| {
                    first[row + code / 8] |= 1 << (code % 8)
                });
                row
            });
            nodes.extend([
                kind,
                number,
                follow.list(&node.follow),
                lengths.from[at].unwrap_or(0) as usize,
                row,
            ]);
        }
        let starts = network.definitions.iter().map(|definition| definition.start);
        let mut definitions: Vec<usize> =
            starts.zip(cycles(analysis)).flat_map(<[usize; 2]>::from).collect();
        definitions.push(network.nodes.len());
        let (nodes, follow) = (Table::new(&nodes), Table::new(&follow.entries));
        Self { nodes, follow, first, definitions: Table::new(&definitions), ops }
    }
}

/// The same number for definitions that can derive one another with no other tokens around.
fn cycles(Analysis { network, lengths, .. }: &Analysis) -> Vec<usize> {
    let mut alone = vec![Vec::new(); network.definitions.len()];
    let mut is_seen = vec![false; network.nodes.len()];
    let mut pending: Vec<usize> =
        network.definitions.iter().map(|definition| definition.start).collect();
    while let Some(at) = pending.pop() {
        let node = &network.nodes[at];
        if std::mem::replace(&mut is_seen[at], true) {
            continue;
        }
        if let (Step::Call(callee), true) = (node.step, lengths.can_end_after(at)) {
            alone[node.definition].push(callee);
        }
        if lengths.own(network, at) == Some(0) {
            pending.extend(&node.follow);
        }
    }
    components(&alone)
}
