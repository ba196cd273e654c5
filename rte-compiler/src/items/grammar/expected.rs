//! The numbered sets of terminals from which the runtime puts an error's list together.
//!
//! Generated code notes what each choice would have taken by such a number. And the error of a
//! grammar with very many terminals stores numbers instead of a bit for each terminal. For that, it
//! gets the set of what can come after each node, the largest first.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use super::analysis::Analysis;
use super::terminals::{TerminalSet, Terminals};
use crate::automata::tables::Table;

#[derive(Clone, Default)]
pub struct ExpectedSets {
    sets: Vec<TerminalSet>,
    numbers: HashMap<TerminalSet, usize>,
}

impl ExpectedSets {
    pub(super) fn new(
        Analysis { network, lookahead, .. }: &Analysis,
        terminals: &Terminals,
    ) -> Self {
        let mut this = Self::default();
        if rte_format::grammar::has_a_bit_for_each(terminals.names.len()) {
            return this;
        }
        let mut seen = HashSet::new();
        let mut sets = Vec::new();
        for node in network.nodes.iter().filter(|node| seen.insert(&node.successors)) {
            let mut set = terminals.empty_set();
            node.successors.iter().for_each(|next| set.unite(lookahead.first(*next)));
            sets.push((set.len(), set));
        }
        sets.sort_by_key(|(len, _)| Reverse(*len));
        for (_, set) in sets.iter().take_while(|(len, _)| *len > 1) {
            this.number(set);
        }
        this
    }

    /// Adds `set` if it is new.
    pub fn number(&mut self, set: &TerminalSet) -> usize {
        *self.numbers.entry(set.clone()).or_insert_with(|| {
            self.sets.push(set.clone());
            self.sets.len() - 1
        })
    }

    /// The runtime's `Vocabulary::sets`.
    pub fn table(&self) -> Table {
        let mut entries = vec![self.sets.len(); 1 + self.sets.len()];
        for (number, set) in self.sets.iter().enumerate() {
            let ranges = set.ranges();
            entries[1 + number] = entries.len();
            entries.push(2 * ranges.len());
            entries.extend(ranges.iter().flat_map(|range| [*range.start(), *range.end()]));
        }
        Table::new(&entries)
    }
}
