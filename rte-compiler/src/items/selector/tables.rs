//! Fills the tables that `rte_format::selector` lays out.

use std::collections::HashMap;

use rte_format::selector::{Dynamic, Questions, production_flag, state_flag};

use super::attempt::{Attempt, FinalState};
use super::normal::{ItemId, NormalForm, Production, ProductionId, Source};
use super::states::{State, Status};
use super::vector::Entry;
use crate::automata::tables::{Pool, Table, assert_valid};
use crate::front::resolve::{Capture, CaptureKind};

pub type Tables = rte_format::selector::Tables<Vec<u8>>;
pub type Sparse = rte_format::selector::Sparse<Vec<u8>>;

fn table(entries: impl IntoIterator<Item = usize>) -> Table {
    Table::new(&Vec::from_iter(entries))
}

/// The different costs, so that tables need only small indices.
#[derive(Default)]
struct Palette {
    bytes: Vec<u8>,
    indices: HashMap<u64, usize>,
}

impl Palette {
    fn index(&mut self, cost: u64) -> usize {
        let next = self.indices.len();
        *self.indices.entry(cost).or_insert_with(|| {
            self.bytes.extend(cost.to_le_bytes());
            next
        })
    }
}

/// Without `states`, every node is priced at run time. `choices` are those of the states.
pub fn build(
    source: Source<'_>,
    attempt: &Attempt,
    states: Option<&[FinalState<'_>]>,
    choices: &[Vec<ProductionId>],
) -> Tables {
    let normal = &attempt.normal;
    let productions = &normal.productions;
    let states = states.unwrap_or_default();
    let first_of = |item: usize| productions.partition_point(|it| it.item.index() < item);
    let first_productions: Vec<usize> = (normal.items.iter().enumerate())
        .map(|(index, item)| if item.acts { first_of(index) % productions.len() } else { 0 })
        .collect();
    // A seed derives its nonterminal by no production, and nothing asks it for one.
    let decisions = choices.iter().map(|choices| {
        let real = choices.iter().filter(|id| **id != ProductionId::NONE);
        let items = real.map(|id| (normal[*id].item.index(), id.index()));
        items.map(|(item, production)| (item, production - first_productions[item])).collect()
    });
    let mut lists = Pool::default();
    let parts = table(productions.iter().map(|production| {
        lists.list(&production.parts.iter().map(|item| item.index()).collect::<Vec<_>>())
    }));
    let mut palette = Palette::default();
    let cost_indices = table(productions.iter().map(|production| palette.index(production.cost)));
    let dynamic = (attempt.is_dynamic() || states.is_empty())
        .then(|| dynamic(source, attempt, states, &mut palette));
    let with_rules = &productions[..first_of(normal.nonterminals + 1)];
    let (shared, shared_count) = shared(source);
    let tables = Tables {
        nonterminals: normal.nonterminals,
        plain_items: normal.plain_items,
        state_flags: states.iter().map(|state| state_flags(normal, state)).collect(),
        decisions: sparse(decisions.collect()),
        first_productions: Table::new(&first_productions),
        production_flags: productions.iter().map(production_flags).collect(),
        parts,
        lists: Table::new(&lists.entries),
        rules: table(with_rules.iter().map(|production| production.tile.unwrap_or(0))),
        operand_counts: table(with_rules.iter().map(|production| operands(normal, production))),
        cost_indices,
        costs: palette.bytes,
        shared,
        shared_count,
        questions: questions(states),
        dynamic,
    };
    assert_valid(tables.validate());
    tables
}

pub fn state_flags(normal: &NormalForm, state: &State) -> u8 {
    let is_plain = |entry: &Entry| entry.item.index() < normal.plain_items;
    flags([
        (state_flag::DERIVES_GOAL, state.vector.get(ItemId::of_nonterminal(0)).is_some()),
        (state_flag::DERIVES_ANY, state.vector.entries.iter().any(is_plain)),
        (state_flag::UNSURE, state.status == Status::Unsure),
    ])
}

fn production_flags(production: &Production) -> u8 {
    flags([
        (production_flag::CHAIN, production.is_chain),
        (production_flag::SEARCHED, production.is_searched),
        (production_flag::GUARDED, production.is_guarded),
        (production_flag::COMPUTED, production.is_computed),
    ])
}

fn flags<const N: usize>(each: [(u8, bool); N]) -> u8 {
    each.into_iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag).sum()
}

fn operands(normal: &NormalForm, production: &Production) -> usize {
    let tile = production.tile.filter(|_| !production.is_searched);
    let cases = tile.and_then(|tile| normal.tiles[tile].cases.as_ref());
    cases.map_or(0, |cases| cases[production.case].operands())
}

/// The table of the `#[shared]` nonterminals, and how many there are.
fn shared(source: Source<'_>) -> (Table, usize) {
    let mut count = 0;
    let mut numbers = vec![0];
    for nonterminal in &source.selector.nonterminals {
        count += usize::from(nonterminal.is_shared);
        numbers.push(if nonterminal.is_shared { count } else { 0 });
    }
    (if count == 0 { Table::default() } else { Table::new(&numbers) }, count)
}

fn questions(states: &[FinalState<'_>]) -> Questions<Vec<u8>> {
    let mut records = Pool::default();
    let offsets = table(states.iter().filter_map(|state| {
        state.question()?;
        // The last cost that is kept stands for all higher ones.
        let mut answers = &state.answers[..];
        while let [_, .., before, last] = answers
            && before == last
        {
            answers = &answers[..answers.len() - 1];
        }
        let record = [answers.len() - 2].into_iter().chain(answers.iter().copied());
        Some(records.add(&record.map(|entry| entry as u64).collect::<Vec<_>>()))
    }));
    let first_state = states.partition_point(|state| state.question().is_none());
    let productions = table(states.iter().filter_map(|state| Some(state.question()?.index())));
    Questions { first_state, productions, offsets, records: Table::new(&records.entries) }
}

/// Lays `rows` of columns and values over one another wherever they agree.
pub fn sparse(rows: Vec<Vec<(usize, usize)>>) -> Sparse {
    /// How far back from the end a place is looked for, which keeps the time linear.
    const WINDOW: usize = 2048;
    const FREE: usize = usize::MAX;
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by_key(|row| (std::cmp::Reverse(rows[*row].len()), &rows[*row]));
    let mut offsets = vec![0; rows.len()];
    let mut cells: Vec<usize> = Vec::new();
    let mut previous = None;
    for index in order {
        let row = rows[index].as_slice();
        let equal = previous.replace(index).filter(|previous| rows[*previous] == row);
        let mut offset = equal.map_or(cells.len().saturating_sub(WINDOW), |equal| offsets[equal]);
        let taken = cells.as_slice();
        let mut at = 0;
        while at < row.len() && offset + row[at].0 < taken.len() {
            let cell = taken[offset + row[at].0];
            (offset, at) =
                if cell == FREE || cell == row[at].1 { (offset, at + 1) } else { (offset + 1, 0) };
        }
        for &(column, value) in row {
            cells.resize(cells.len().max(offset + column + 1), FREE);
            cells[offset + column] = value;
        }
        offsets[index] = offset;
    }
    let cells = table(cells.into_iter().map(|cell| if cell == FREE { 0 } else { cell }));
    Sparse { rows: Table::new(&offsets), cells }
}

fn dynamic(
    source: Source<'_>,
    Attempt { normal, searched, .. }: &Attempt,
    states: &[FinalState<'_>],
    palette: &mut Palette,
) -> Dynamic<Vec<u8>> {
    let mut lists = Pool::default();
    let mut list =
        |ids: &[ProductionId]| lists.list(&Vec::from_iter(ids.iter().map(|id| id.index())));
    let mut searches = Vec::new();
    let mut searched_by_code = vec![Vec::new(); normal.by_code.len()];
    for (index, production) in normal.productions.iter().enumerate() {
        let tile = production.tile.filter(|_| production.is_searched);
        searches.extend(tile.map_or([0, 0], |tile| searched.entries[&tile]));
        for code in production.codes.iter().filter(|_| production.is_searched) {
            searched_by_code[*code].push(ProductionId::new(index));
        }
    }
    let by_code = searched_by_code.iter().zip(&normal.by_code);
    let by_code = table(by_code.flat_map(|(searched, others)| [list(searched), list(others)]));
    let nonterminals = (0..=normal.nonterminals).map(ItemId::new);
    let chains = table(nonterminals.map(|item| list(normal.chains_from(item))));

    let costs = |state: &usize| {
        states[*state].vector.entries.iter().map(|entry| (entry.item.index(), entry.cost as u64))
    };
    let vector = |state: usize| {
        let pairs = costs(&state).flat_map(|(item, cost)| [item, palette.index(cost)]);
        lists.list(&pairs.collect::<Vec<_>>())
    };
    let vectors: Vec<usize> = (0..states.len()).map(vector).collect();
    let mut sorted: Vec<usize> =
        (0..states.len()).filter(|state| states[*state].question().is_none()).collect();
    sorted.sort_by(|a, b| costs(a).cmp(costs(b)));
    sorted.dedup_by_key(|state| vectors[*state]);

    let item = |capture: &Capture| match capture.kind {
        CaptureKind::Operand(nonterminal) => ItemId::of_nonterminal(nonterminal).index(),
        _ => 0,
    };
    // Captures of other selectors are never bound here.
    let operands = source.resolved.captures.iter().map(item);
    Dynamic {
        items: table(normal.productions.iter().map(|production| production.item.index())),
        searches: Table::new(&searches),
        by_code,
        chains,
        vectors: Table::new(&vectors),
        anchors: table(states.iter().map(|state| state.vector.anchor(normal).index())),
        sorted: Table::new(&sorted),
        lists: Table::new(&lists.entries),
        operands: table(operands.map(|item| if item <= normal.nonterminals { item } else { 0 })),
        walk: Table::new(&searched.instructions),
    }
}
