//! The tables of any grammar: its network as it is, with the lengths and the look-ahead of each
//! node. [`rte_format::grammar`] shows their layout. Equal lists and rows are stored once.

use std::collections::HashMap;

use rte_format::grammar::{self as format, NodeField, Tables};

use super::analysis::Analysis;
use super::network::Step;
use super::terminals::Terminals;
use crate::automata::tables::{Pool, Table};
use crate::front::resolve::{CaptureId, RuleId};
use crate::util::components::components;

pub fn tables(analysis: &Analysis, terminals: &Terminals) -> Tables<Vec<u8>> {
    let Analysis { network, lengths, lookahead } = analysis;
    let mut nodes = Vec::new();
    let mut lists = Pool::default();
    let mut rows = Vec::new();
    let mut row_offsets = HashMap::new();
    for id in network.ids() {
        let node = &network[id];
        let (step, value) = match node.step {
            Step::Pass => (format::Step::Pass, None),
            Step::Read(terminal) => (format::Step::Read { terminal: terminal.index() }, None),
            Step::Call(callee) => (
                format::Step::Call { definition: callee.index() },
                node.labels.value.map(CaptureId::index),
            ),
            Step::End(entry) => {
                (format::Step::End { entry: entry.index() }, node.rule.map(RuleId::index))
            }
        };
        let row = *row_offsets.entry(lookahead.predict(id)).or_insert_with(|| {
            let offset = rows.len();
            rows.extend(terminals.code_bits(lookahead.predict(id)));
            offset
        });
        let successors: Vec<_> = node.successors.iter().map(|next| next.index()).collect();
        let labels: Vec<_> = node.labels.tokens.iter().map(|label| label.index()).collect();
        let mut fields = [0; NodeField::COUNT];
        fields[NodeField::Step as usize] = step.encode();
        fields[NodeField::Successors as usize] = lists.list(&successors);
        fields[NodeField::Shortest as usize] = lengths.from(id).unwrap_or(0) as usize;
        fields[NodeField::Lookahead as usize] = row;
        fields[NodeField::TokenLabels as usize] = lists.list(&labels);
        fields[NodeField::Value as usize] = value.map_or(0, |value| value + 1);
        nodes.extend(fields);
    }
    let starts = network.starts.iter().map(|start| start.index());
    let mut definitions: Vec<usize> =
        starts.zip(cycles(analysis)).flat_map(<[usize; 2]>::from).collect();
    definitions.push(network.nodes.len());
    let tables = Tables {
        nodes: Table::new(&nodes),
        lists: Table::new(&lists.entries),
        lookahead: rows,
        definitions: Table::new(&definitions),
    };
    debug_assert_eq!(tables.view().validate(terminals.end_code + 1), Ok(()));
    tables
}

/// The same number for definitions that can derive one another with no other tokens around.
fn cycles(analysis: &Analysis) -> Vec<usize> {
    let Analysis { network, lengths, .. } = analysis;
    let mut derives_alone = vec![Vec::new(); network.starts.len()];
    for node in analysis.leading_nodes() {
        if let Step::Call(callee) = network[node].step
            && lengths.can_end_after(node)
        {
            derives_alone[network[node].definition.index()].push(callee.index());
        }
    }
    components(&derives_alone)
}
