//! The transitions of the codes that need no more than their last two children. `rte_format::fast` and
//! `rte_format::small` describe the two layouts, with examples.

use rte_format::arity_byte;
use rte_format::table::width_for;

use super::{Fast, Pool, Small, Table};
use crate::automata::codes::Codes;
use crate::automata::deterministic::{Automaton, Fold, StateId};
use crate::limits;
use crate::util::intern::Interner;

/// The state of a node is `cells[left[second]][right[top]]`. `top` is the state of its last child, and
/// `second` that of the one before. A missing map gives 0 for any state.
#[derive(Clone)]
pub struct Step<'a> {
    pub left: Option<&'a [u32]>,
    pub right: Option<&'a [u32]>,
    pub cells: Vec<Vec<u64>>,
}

impl<'a> Step<'a> {
    /// One for each code, or `None` if it folds its children or is not a node.
    pub fn all(automaton: &'a Automaton, codes: &Codes) -> Vec<Option<Self>> {
        let mut steps = vec![None; codes.codes.len()];
        for (fold, family) in automaton.folds.iter().zip(&codes.families) {
            let earlier = &fold.stages[..fold.stages.len().saturating_sub(2)];
            if !fold.repeats && earlier.iter().all(|stage| stage.width <= 1) {
                family
                    .codes
                    .iter()
                    .zip(&fold.exits)
                    .for_each(|(code, exits)| steps[code.index()] = Some(Self::new(fold, exits)));
            }
        }
        steps
    }

    /// The new number of each row and of each column, the width, and the cells, once equal rows and
    /// columns are merged. One code of a symbol may tell fewer apart than all of them together.
    pub(super) fn merged(&self) -> (Vec<u64>, Vec<u64>, usize, Vec<u64>) {
        let (row_of, rows) = distinct(self.cells.iter().cloned());
        let (column_of, columns) = distinct(transposed(&rows));
        (row_of, column_of, columns.len(), transposed(&columns).flatten().collect())
    }

    fn new(fold: &'a Fold, exits: &[StateId]) -> Self {
        let row = |partials: &Vec<u32>| {
            partials.iter().map(|partial| exits[*partial as usize].index() as u64).collect()
        };
        let map = |back: usize| {
            let stage = &fold.stages[fold.stages.len().checked_sub(back)?];
            (stage.width > 1).then_some(&stage.columns[..])
        };
        let cells = match &fold.stages[..] {
            // Without a leaf in the alphabet there are no states.
            _ if exits.is_empty() => vec![vec![0]],
            [] => vec![vec![exits[0].index() as u64]],
            [top] => vec![row(&top.next[0])],
            [.., second, top] => {
                second.next[0].iter().map(|partial| row(&top.next[*partial as usize])).collect()
            }
        };
        Self { left: map(2), right: map(1), cells }
    }
}

/// `values[map[state]]` for each state.
pub(super) fn spread(map: Option<&[u32]>, values: &[u64], states: usize) -> Vec<u64> {
    let mut spread = vec![values[0]; states];
    let (out, map, mut at) = (spread.as_mut_slice(), map.unwrap_or_default(), 0);
    while at < map.len() {
        out[at] = values[map[at] as usize];
        at += 1;
    }
    spread
}

/// The number of values of a byte.
const BYTE: usize = 256;

/// Spaces `runs` of `states` entries so that their `offsets` fit a byte once they are shifted, and
/// pads them so that any two bytes index an entry. Returns the shift, or 0 if that cannot be done.
fn index_by_bytes(offsets: &mut [usize], runs: &mut Vec<usize>, states: usize) -> u8 {
    if !(1..=BYTE).contains(&states) || runs.len() > BYTE * states {
        return 0;
    }
    let last = (runs.len() / states).saturating_sub(1);
    let shift = (0..8).find(|shift| last * states.div_ceil(1 << shift) < BYTE).unwrap_or(8);
    let (units, mut spaced) = (states.div_ceil(1 << shift), vec![0; ((BYTE - 1) << shift) + BYTE]);
    for (index, run) in runs.chunks(states).enumerate() {
        spaced[(index * units) << shift..][..states].copy_from_slice(run);
    }
    offsets.iter_mut().for_each(|offset| *offset = *offset / states * units);
    *runs = spaced;
    shift
}

/// The `fast` layout, or `None` if it would take more than about `most` bytes.
pub fn fast(
    steps: &[Option<Step<'_>>],
    arity_bytes: &[u8],
    states: usize,
    most: usize,
) -> Option<Fast> {
    let mut rows = Pool::default();
    let mut cells = Pool::default();
    let mut codes = vec![0; steps.len()];
    for (code, step) in steps.iter().enumerate() {
        let Some(step) = step else { continue };
        let mut offsets = Vec::new();
        for row in &step.cells {
            offsets.push(cells.add(&spread(step.right, row, states)) as u64);
            let entries = cells.entries.len();
            if entries * width_for(states - 1) + rows.entries.len() * width_for(entries) > most {
                return None;
            }
        }
        codes[code] = rows.add(&spread(step.left, &offsets, states));
    }
    let cell_shift = index_by_bytes(&mut rows.entries, &mut cells.entries, states);
    let row_shift = index_by_bytes(&mut codes, &mut rows.entries, states);
    let mut arity_bytes = arity_bytes.to_vec();
    arity_bytes.resize(arity_bytes.len().max(BYTE), arity_byte::UNKNOWN);
    codes.resize(arity_bytes.len(), 0);
    Some(Fast {
        arity_bytes,
        shifts: [row_shift, cell_shift],
        codes: Table::new(&codes),
        rows: Table::new(&rows.entries),
        cells: Table::new(&cells.entries),
    })
}

/// The `small` layout.
pub fn small(steps: &[Option<Step<'_>>], states: usize) -> Small {
    let mut maps = Pool::default();
    let mut cells = Pool::default();
    let mut codes = Vec::new();
    let zeros = maps.add(&vec![0; states]);
    for step in steps {
        let Some(step) = step else {
            codes.extend([0; 4]);
            continue;
        };
        let (row_of, column_of, width, matrix) = step.merged();
        let mut map = |map: Option<&[u32]>, merged: &[u64]| {
            map.map_or(zeros, |_| maps.add(&spread(map, merged, states)))
        };
        codes.extend([
            cells.add(&matrix),
            width,
            map(step.left, &row_of),
            map(step.right, &column_of),
        ]);
    }
    let is_large = maps.entries.len() > limits::PACKED_MAP_BYTES;
    Small {
        codes: Table::new(&codes),
        maps: if is_large { Table::halved(&maps.entries) } else { Table::new(&maps.entries) },
        cells: Table::new(&cells.entries),
    }
}

/// The number of each line among the different ones, and those.
fn distinct(lines: impl Iterator<Item = Vec<u64>>) -> (Vec<u64>, Vec<Vec<u64>>) {
    let mut seen = Interner::default();
    let numbers = lines.map(|line| seen.intern(&line).into()).collect();
    (numbers, (0..seen.len()).map(|id| seen.get(id).to_vec()).collect())
}

fn transposed(lines: &[Vec<u64>]) -> impl Iterator<Item = Vec<u64>> {
    (0..lines[0].len()).map(|at| lines.iter().map(|line| line.as_slice()[at]).collect())
}
