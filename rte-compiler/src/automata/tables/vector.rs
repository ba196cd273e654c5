//! The tables of the vector kernels, for the automata that are small enough.
//! `rte_format::vector` describes them.

use rte_format::vector::{CLASSES, PAGE, PagedRows};

use super::VectorTables;
use super::steps::{Step, spread};
use crate::automata::codes::Codes;
use crate::automata::deterministic::{Automaton, StateId};
use crate::front::syntax::ast::Arity;
use crate::util::intern::Interner;

/// The most pages in each table. The kernel reads all of them at each step.
const MOST_PAGES: usize = 24;

/// `None` if the automaton is too large, or a node needs more than its last two children.
pub fn tables(
    automaton: &Automaton,
    codes: &Codes,
    steps: &[Option<Step<'_>>],
) -> Option<VectorTables> {
    let states = automaton.states;
    if !(1..=PAGE).contains(&states) || codes.codes.len() >= PAGE {
        return None;
    }
    let mut tables: [Builder; 3] = Default::default();
    let mut seen = Interner::default();
    let mut class_of = |arity: u8, rows: [Vec<u64>; 3]| {
        let mut key = vec![arity.into()];
        for (table, row) in tables.iter_mut().zip(&rows) {
            key.push(table.add(row)?);
        }
        Some(seen.intern(&key) as usize).filter(|class| *class < CLASSES)
    };
    let constant = |state: StateId| [vec![0; states], vec![0; states], vec![state.index() as u64]];
    let mut classes = [class_of(u8::MAX, constant(StateId::new(0)))? as u8; PAGE];
    for (fold, family) in automaton.folds.iter().zip(&codes.families) {
        for (nth, &code) in family.codes.iter().enumerate() {
            let arity = if let Arity::Fixed(arity) = codes[code].arity { arity } else { 0 };
            let rows = match &steps[code.index()] {
                Some(step) => rows(step, states)?,
                None => constant(fold.constant(nth)?),
            };
            classes[code.index()] = class_of(arity as u8, rows)? as u8;
        }
    }
    // One byte of one word of each class's key.
    let column = |word: usize, byte: usize| {
        let key = |class: usize| (class < seen.len()).then(|| seen.get(class)[word]);
        std::array::from_fn(|class| key(class).unwrap_or(0).to_le_bytes()[byte])
    };
    let [left, right, cells] = [0, 1, 2].map(|at| {
        let mut bytes = std::mem::take(&mut tables[at].bytes);
        let used = bytes.len();
        bytes.resize(used.next_multiple_of(PAGE), 0);
        PagedRows { page: column(1 + at, 1), offset: column(1 + at, 0), bytes, used }
    });
    let (code_count, class_count) = (codes.codes.len(), seen.len());
    Some(VectorTables {
        classes,
        code_count,
        class_count,
        arities: column(0, 0),
        left,
        right,
        cells,
    })
}

/// The left map, the right map and the cells of `step`. The left one gives the offset of a row.
fn rows(step: &Step<'_>, states: usize) -> Option<[Vec<u64>; 3]> {
    let (row_of, column_of, width, cells) = step.merged();
    (cells.len() <= PAGE).then(|| {
        let offsets: Vec<u64> = row_of.iter().map(|row| row * width as u64).collect();
        [spread(step.left, &offsets, states), spread(step.right, &column_of, states), cells]
    })
}

#[derive(Default)]
struct Builder {
    bytes: Vec<u8>,
    seen: Interner,
    places: Vec<usize>,
}

impl Builder {
    /// The offset of `row`, which lies within one page. `None` if the table has too many pages.
    fn add(&mut self, row: &[u64]) -> Option<u64> {
        let id = self.seen.intern(row) as usize;
        if id == self.places.len() {
            if self.bytes.len() % PAGE + row.len() > PAGE {
                self.bytes.resize(self.bytes.len().next_multiple_of(PAGE), 0);
            }
            self.places.push(self.bytes.len());
            self.bytes.extend(row.iter().map(|entry| *entry as u8));
        }
        (self.bytes.len() <= MOST_PAGES * PAGE).then(|| self.places[id] as u64)
    }
}
