//! The grammar and the decisions of the states, as the runtime's `Tiles`, which describes them.

use std::collections::HashMap;

use super::normal::{Grammar, Production, Source};
use super::states::State;
use super::vector::Vector;
use super::walked::Walked;
use crate::automata::tables::{Pool, Table};
use crate::front::resolve::CaptureKind;

/// The runtime's `select::tiles::kind`.
const ACTS: u8 = 1;
const ADVANCES: u8 = 2;
const WIDE: u8 = 4;
const WALKED: u8 = 8;
const CONDITIONAL: u8 = 16;

#[derive(Clone, Default)]
pub struct Tiles {
    pub nonterminals: usize,
    pub states: Table,
    pub rows: Table,
    pub decisions: Table,
    pub firsts: Table,
    pub goals: Table,
    pub wide_goals: Table,
    pub kinds: Vec<u8>,
    pub rules: Table,
    pub prices: Table,
    pub records: Table,
    pub places: Vec<u8>,
    pub costs: Vec<u64>,
    pub dynamic: Option<DynamicTiles>,
}

#[derive(Clone)]
pub struct DynamicTiles {
    pub productions: Table,
    pub by_code: Table,
    pub chains: Table,
    pub vectors: Table,
    pub sorted: Table,
    pub lists: Table,
    pub operands: Table,
    pub walk: Table,
}

/// The different costs, so that tables need only small indices.
#[derive(Default)]
struct Palette {
    costs: Vec<u64>,
    indices: HashMap<u64, usize>,
}

impl Palette {
    fn index(&mut self, cost: u64) -> usize {
        *self.indices.entry(cost).or_insert_with(|| {
            self.costs.push(cost);
            self.costs.len() - 1
        })
    }
}

impl Tiles {
    /// Without `states`, every node is priced at run time.
    pub fn new(
        source: Source<'_>,
        grammar: &Grammar,
        walked: &Walked,
        states: Option<&[&State]>,
    ) -> Self {
        let productions = &grammar.productions;
        let firsts: Vec<usize> = (0..grammar.items.len())
            .map(|item| productions.partition_point(|production| production.item < item))
            .map(|first| first % productions.len())
            .collect();
        let (mut palette, mut places, mut wide_goals) =
            (Palette::default(), Pool::default(), Pool::default());
        let goals: Vec<usize> = productions
            .iter()
            .flat_map(|production| goals(grammar, production, &mut wide_goals))
            .collect();
        // Only the tiles' roots are asked for the rest, and they come first.
        let roots = &productions
            [..productions.partition_point(|production| production.item <= grammar.nonterminals)];
        let table = |entry: &mut dyn FnMut(&Production) -> usize| {
            Table::new(&roots.iter().map(entry).collect::<Vec<_>>())
        };
        palette.index(0);
        let prices = table(&mut |production| palette.index(production.cost));
        let records = table(&mut |production| {
            places.add(&production.record.iter().map(|entry| *entry as u64).collect::<Vec<_>>())
        });
        let dynamic = (states.is_none() || grammar.has_walked()).then(|| {
            DynamicTiles::new(source, grammar, walked, states.unwrap_or_default(), &mut palette)
        });
        let (rows, decisions) = pack(
            states.into_iter().flatten().map(|state| decisions(grammar, &state.vector, &firsts)),
        );
        Self {
            nonterminals: grammar.nonterminals,
            states: Table::new(
                &states.into_iter().flatten().map(|state| summary(state)).collect::<Vec<_>>(),
            ),
            rows: Table::new(&rows),
            decisions: Table::new(&decisions),
            firsts: Table::new(&firsts),
            goals: Table::new(&goals),
            wide_goals: Table::new(&wide_goals.entries),
            kinds: productions.iter().map(|production| kind(source, production)).collect(),
            rules: table(&mut |production| production.tile.unwrap_or(0)),
            prices,
            records,
            places: places.entries.iter().map(|entry| *entry as u8).collect(),
            costs: palette.costs,
            dynamic,
        }
    }

    /// The size of the tables.
    pub fn bytes(&self) -> usize {
        let Self {
            states, rows, decisions, firsts, goals, wide_goals, rules, prices, records, ..
        } = self;
        let mut tables =
            vec![states, rows, decisions, firsts, goals, wide_goals, rules, prices, records];
        if let Some(DynamicTiles {
            productions,
            by_code,
            chains,
            vectors,
            sorted,
            lists,
            operands,
            walk,
        }) = &self.dynamic
        {
            tables.extend([productions, by_code, chains, vectors, sorted, lists, operands, walk]);
        }
        let others = self.kinds.len() + self.places.len() + size_of_val(&self.costs[..]);
        others + tables.iter().map(|table| table.bytes.len()).sum::<usize>()
    }
}

/// The runtime's `Tiles::states`.
pub fn summary(state: &State) -> usize {
    let (derives_goal, derives_any) =
        (state.vector.get(1).is_some(), !state.vector.entries.is_empty());
    usize::from(state.shape) << 2 | usize::from(derives_any) << 1 | usize::from(derives_goal)
}

/// A production that gives the cheapest item of `vector` from the children.
pub fn anchor(grammar: &Grammar, vector: &Vector) -> usize {
    let cheapest =
        vector.entries.iter().filter(|entry| entry.cost == 0).map(|entry| entry.production);
    { cheapest }.find(|production| !grammar.productions[*production].is_chain).unwrap_or(0)
}

fn is_wide(production: &Production) -> bool {
    production.parts.len() > 2
}

fn kind(source: Source<'_>, production: &Production) -> u8 {
    let tile = production.tile.map(|tile| &source.selector.tiles[tile]);
    let flags = [
        (ACTS, tile.is_some()),
        (ADVANCES, !production.is_chain),
        (WIDE, is_wide(production)),
        (WALKED, production.is_walked),
        (CONDITIONAL, tile.is_some_and(|tile| tile.rule.guarded || tile.cost.is_none())),
    ];
    flags.into_iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag).sum()
}

fn goals(grammar: &Grammar, production: &Production, wide: &mut Pool) -> [usize; 2] {
    let goal = |item: &usize| if grammar.items[*item].acts { *item } else { 0 };
    let goals: Vec<usize> = production.parts.iter().map(goal).collect();
    if is_wide(production) {
        return [wide.list(&goals), 0];
    }
    [1, 0].map(|back| goals.iter().nth_back(back).copied().unwrap_or(0))
}

/// Each nonterminal that `vector` derives, and by which of its productions.
fn decisions(grammar: &Grammar, vector: &Vector, firsts: &[usize]) -> Vec<(usize, usize)> {
    let entries = vector.entries.iter().filter(|entry| grammar.is_nonterminal(entry.item));
    entries.map(|entry| (entry.item, entry.production.saturating_sub(firsts[entry.item]))).collect()
}

/// Lays sparse rows over one another wherever they agree, and returns their offsets and the cells.
fn pack(rows: impl Iterator<Item = Vec<(usize, usize)>>) -> (Vec<usize>, Vec<usize>) {
    /// How far back from the end a place is looked for, which keeps the time linear.
    const WINDOW: usize = 2048;
    const FREE: usize = usize::MAX;
    let rows: Vec<Vec<(usize, usize)>> = rows.collect();
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by_key(|row| (std::cmp::Reverse(rows[*row].len()), &rows[*row]));
    let (mut offsets, mut cells, mut previous) = (vec![0; rows.len()], Vec::new(), None);
    for index in order {
        let row = rows[index].as_slice();
        let (mut offset, mut at) = (cells.len().saturating_sub(WINDOW), 0);
        if let Some(previous) = previous.replace(index).filter(|previous| rows[*previous] == row) {
            offset = offsets[previous];
        }
        let taken = cells.as_slice();
        while at < row.len() && offset + row[at].0 < taken.len() {
            let cell = taken[offset + row[at].0];
            (offset, at) =
                if cell == FREE || cell == row[at].1 { (offset, at + 1) } else { (offset + 1, 0) };
        }
        for &(item, decision) in row {
            cells.resize(cells.len().max(offset + item + 1), FREE);
            cells[offset + item] = decision;
        }
        offsets[index] = offset;
    }
    // No item is 0, so the first cell stays free. Inner items read it, and get their one production.
    (offsets, cells.into_iter().map(|cell| if cell == FREE { 0 } else { cell }).collect())
}

impl DynamicTiles {
    fn new(
        source: Source<'_>,
        grammar: &Grammar,
        walked: &Walked,
        states: &[&State],
        palette: &mut Palette,
    ) -> Self {
        let mut lists = Pool::default();
        lists.list(&[]);
        let (mut productions, mut walked_by_code) =
            (Vec::new(), vec![Vec::new(); grammar.by_code.len()]);
        for (index, production) in grammar.productions.iter().enumerate() {
            let (fact, step) = production
                .tile
                .filter(|_| production.is_walked)
                .map_or((0, 0), |tile| walked.entries[&tile]);
            productions.extend([production.item, lists.list(&production.parts), fact, step]);
            production
                .codes
                .iter()
                .filter(|_| production.is_walked)
                .for_each(|code| walked_by_code[*code].push(index));
        }
        let by_code: Vec<usize> = walked_by_code
            .iter()
            .zip(&grammar.by_code)
            .flat_map(|(walked, others)| [lists.list(walked), lists.list(others)])
            .collect();
        let chains: Vec<usize> = grammar.chains[..=grammar.nonterminals]
            .iter()
            .map(|chains| lists.list(chains))
            .collect();
        let costs = |state: &usize| {
            states[*state].vector.entries.iter().map(|entry| (entry.item, entry.cost as u64))
        };
        let mut vectors = Vec::new();
        for (index, state) in states.iter().enumerate() {
            let pairs: Vec<usize> =
                costs(&index).flat_map(|(item, cost)| [item, palette.index(cost)]).collect();
            vectors.extend([lists.list(&pairs), anchor(grammar, &state.vector)]);
        }
        let mut sorted: Vec<usize> = (0..states.len()).collect();
        sorted.sort_by(|a, b| costs(a).cmp(costs(b)));
        sorted.dedup_by_key(|state| vectors[2 * *state]);
        sorted.insert(0, sorted.len());
        let item = |kind: CaptureKind| {
            if let CaptureKind::Operand(nonterminal) = kind { nonterminal + 1 } else { 0 }
        };
        let operands: Vec<usize> =
            source.resolved.captures.iter().map(|capture| item(capture.kind)).collect();
        Self {
            productions: Table::new(&productions),
            by_code: Table::new(&by_code),
            chains: Table::new(&chains),
            vectors: Table::new(&vectors),
            sorted: Table::new(&sorted),
            lists: Table::new(&lists.entries),
            operands: Table::new(&operands),
            walk: Table::new(&walked.program),
        }
    }
}
