//! Which rule's function gives each nonterminal in each state.
//!
//! Each nonterminal has a row with a cell for every state that derives it. The rows of one type are laid
//! over one another, so a jump reads the cell `offset + state`, and the offset is a constant.
//!
//! A chain rule that only hands a value on, as `a @ reg => a` does, is never called: its cell has the
//! rule behind it.

use super::Parts;
use crate::automata::tables::Table;
use crate::front::resolve::CaptureKind;
use crate::items::selector::{ItemId, Production, ProductionId, sparse};

/// The most cells that hold a function itself. That saves a load, for which a mispredicted jump would
/// wait, and takes a word and a relocation for each.
const FUNCTION_CELLS: usize = 8 << 10;

pub struct Jumps {
    /// For each nonterminal.
    pub offsets: Vec<usize>,
    /// For each type: the place of each cell's function among those of that type.
    pub cells: Vec<Table>,
    /// There are few enough cells to be written out as functions.
    pub hold_functions: bool,
}

impl Parts<'_> {
    /// `choices` are the productions of each state, and `places` has the place of each one's function.
    pub(super) fn jumps(&self, choices: &[Vec<ProductionId>], places: &[usize]) -> Jumps {
        let count = self.types.len();
        let handed_on: Vec<_> = self.productions.iter().map(|it| self.hands_on(it)).collect();
        let item = |id: &ProductionId| self.productions[id.index()].item;
        let mut rows = vec![Vec::new(); count];
        for (state, choices) in choices.iter().enumerate() {
            let behind = |id: &ProductionId| {
                let source = handed_on[id.index()]?;
                choices.iter().copied().find(|other| item(other) == source)
            };
            for id in choices.iter().filter(|id| **id != ProductionId::NONE) {
                let end = std::iter::successors(Some(*id), behind).last().unwrap_or(*id);
                rows[item(id).index() - 1].push((state, places[end.index()]));
            }
        }
        let (mut offsets, mut cells) = (vec![0; count], vec![Table::default(); count]);
        for ty in self.distinct_types() {
            let own: Vec<usize> = (0..count).filter(|it| self.types[*it] == ty).collect();
            let laid = sparse(own.iter().map(|it| std::mem::take(&mut rows[*it])).collect());
            for (row, nonterminal) in own.into_iter().enumerate() {
                offsets[nonterminal] = laid.rows.view().get(row);
            }
            cells[ty] = laid.cells;
        }
        let total: usize = cells.iter().map(|cells| cells.view().len()).sum();
        Jumps { offsets, cells, hold_functions: total <= FUNCTION_CELLS }
    }

    /// The source of `production`, if that is a chain whose action only gives the source's value.
    fn hands_on(&self, production: &Production) -> Option<ItemId> {
        let rule = &self.rules[production.tile.filter(|_| production.is_chain)?];
        let capture = *rule.cases?[production.case].captures.first()?;
        let CaptureKind::Operand(source) = self.kind(capture) else { return None };
        let action = rule.written.action.as_ref()?.tokens.to_string();
        let named = rule.tile.rule.fields.iter().find(|field| field.captures.contains(&capture));
        let gives_source = (action == "()" && self.signature.values[source].to_string() == "()")
            || named.is_some_and(|field| field.name == action);
        let is_plain = rule.written.guard.is_none() && !self.item.nonterminals[source].is_shared;
        let has_type = self.types[source] == self.types[rule.tile.nonterminal];
        (gives_source && is_plain && has_type).then_some(production.parts[0])
    }
}
