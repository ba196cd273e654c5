//! The transitions of the codes that read their children one at a time. `rte_format::folds` describes
//! the table, with an example.

use std::collections::HashMap;

use rte_format::folds::HEADER;

use super::{Folds, Table};
use crate::automata::codes::Codes;
use crate::automata::deterministic::{Automaton, Fold};
use crate::front::syntax::ast::Arity;

/// The folds of the codes of which `is_folded` is true. The table is empty if there are none.
pub fn table(automaton: &Automaton, codes: &Codes, is_folded: impl Fn(usize) -> bool) -> Folds {
    let mut entries = vec![0; HEADER * codes.codes.len()];
    let (mut starts, mut maps): (HashMap<&Fold, usize>, HashMap<&[u32], usize>) =
        Default::default();
    let bar = codes.codes.iter().position(|code| code.arity == Arity::Bar);
    for (fold, family) in automaton
        .folds
        .iter()
        .zip(&codes.families)
        .filter(|(_, family)| is_folded(family.codes[0].index()))
    {
        let start = *starts.entry(fold).or_insert_with(|| write(fold, &mut entries, &mut maps));
        for (exit, &code) in family.codes.iter().enumerate() {
            let constant = fold.constant(exit).map_or(0, |state| state.index() + 1);
            entries[HEADER * code.index()..][..HEADER].copy_from_slice(&[start, exit, constant]);
        }
        if let Some(bar) = bar.filter(|_| codes[family.codes[0]].arity == Arity::Barred) {
            entries[HEADER * bar] = start;
        }
    }
    // With no `/..` symbol any bar is an error. But a machine feeds it children before it finds that
    // out, so the bar needs a partial.
    let lone_bar = bar.filter(|bar| entries[HEADER * bar] == 0);
    if let Some(bar) = lone_bar {
        let map = entries.len();
        entries.resize(map + automaton.states, 0);
        let partial = entries.len();
        entries.extend([map, partial]);
        entries[HEADER * bar] = partial;
    }
    let is_empty = starts.is_empty() && lone_bar.is_none();
    rte_format::folds::Folds(if is_empty { Table::default() } else { Table::new(&entries) })
}

/// Appends the partials of `fold`, and returns the offset of the first.
fn write<'a>(
    fold: &'a Fold,
    entries: &mut Vec<usize>,
    maps: &mut HashMap<&'a [u32], usize>,
) -> usize {
    let exits = |partial: usize| fold.exits.iter().rev().map(move |exits| exits[partial].index());
    // The offset of a level's first partial, and the distance to the next.
    let mut after = (entries.len() + fold.exits.len(), fold.exits.len());
    if !fold.repeats {
        entries.extend((0..fold.exits[0].len()).flat_map(exits));
    }
    for stage in fold.stages.iter().rev() {
        let map = *maps.entry(&stage.columns).or_insert_with(|| {
            entries.extend(stage.columns.iter().map(|column| *column as usize));
            entries.len() - stage.columns.len()
        });
        let before = if fold.repeats { fold.exits.len() } else { 0 };
        let level = (entries.len() + before, before + 1 + stage.width);
        let (first, stride) = if fold.repeats { level } else { after };
        for (partial, row) in stage.next.iter().enumerate() {
            entries.extend(exits(partial).take(before));
            entries.push(map);
            entries.extend(row.iter().map(|next| first + *next as usize * stride));
        }
        after = level;
    }
    after.0
}
