//! Stage 6: an automaton as the tables that the runtime's engines read.
//!
//! The runtime's `engine` module describes the layouts. Equal rows, maps and matrices are stored
//! once, so symbols that behave alike share all but their own entries.

mod folds;
mod packed;
mod pages;
mod steps;

pub use packed::{Packed, PackedCode};
pub use pages::{Paged, Pages};
pub use steps::{Fast, Small, Step};

use crate::automata::codes::Codes;
use crate::automata::deterministic::Automaton;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::front::resolve::Item;
use crate::front::syntax::ast::{Arity, TablesChoice};
use crate::limits;

/// The runtime's `engine::shape`.
pub mod shape {
    pub const WIDE: u8 = 128;
    pub const COUNTED: u8 = 252;
    pub const BARRED: u8 = 253;
    pub const BAR: u8 = 254;
    pub const UNKNOWN: u8 = 255;

    use crate::front::syntax::ast::Arity;

    /// `is_narrow` if a fixed arity needs no more than the last two children.
    pub fn of(arity: Arity, is_narrow: bool) -> u8 {
        match arity {
            Arity::Fixed(arity) => arity as u8 + if is_narrow { 0 } else { WIDE },
            Arity::Counted => COUNTED,
            Arity::Barred => BARRED,
            Arity::Bar => BAR,
            Arity::Terminal | Arity::Invalid => UNKNOWN,
        }
    }
}

/// Little-endian integers of the narrowest width that holds them all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub bytes: Vec<u8>,
    pub width: u8,
}

impl Table {
    pub fn new(entries: &[usize]) -> Self {
        let (mut all, mut at) = (0, 0);
        while at < entries.len() {
            (all, at) = (all | entries[at], at + 1);
        }
        let width = width_for(all);
        let mut bytes = vec![0; entries.len() * width];
        let (out, mut at) = (bytes.as_mut_slice(), 0);
        while at < out.len() {
            out[at] = (entries[at / width] >> (at % width * 8)) as u8;
            at += 1;
        }
        Self { bytes, width: width as u8 }
    }

    /// Two entries to a byte if they fit, which the width 0 stands for. That is slower to read.
    fn halved(entries: &[usize]) -> Self {
        if entries.iter().any(|entry| *entry > 15) {
            return Self::new(entries);
        }
        let byte = |pair: &[usize]| (pair[0] | pair.get(1).unwrap_or(&0) << 4) as u8;
        Self { bytes: entries.chunks(2).map(byte).collect(), width: 0 }
    }
}

impl Default for Table {
    fn default() -> Self {
        Self::new(&[])
    }
}

fn width_for(largest: usize) -> usize {
    match largest {
        ..=0xFF => 1,
        0x100..=0xFFFF => 2,
        _ => 4,
    }
}

/// Stores each different run of entries once.
#[derive(Default)]
pub struct Pool {
    pub entries: Vec<usize>,
    seen: crate::util::intern::Interner,
    offsets: Vec<usize>,
}

impl Pool {
    /// The offset of `run`.
    pub fn add(&mut self, run: &[u64]) -> usize {
        let id = self.seen.intern(run) as usize;
        if id == self.offsets.len() {
            self.offsets.push(self.entries.len());
            self.entries.extend(run.iter().map(|entry| *entry as usize));
        }
        self.offsets[id]
    }

    /// The offset of `items` as the runtime's `Table::list` reads them.
    pub fn list(&mut self, items: &[usize]) -> usize {
        let run =
            std::iter::once(&items.len()).chain(items).map(|item| *item as u64).collect::<Vec<_>>();
        self.add(&run)
    }
}

/// What the caller of an engine learns from a state.
#[derive(Clone, Default)]
pub struct Outputs {
    /// The first rule that fits each state, or the number of rules.
    pub rules: Table,
    pub first_accepting: usize,
    pub facts: Vec<u8>,
    pub fact_bytes: usize,
}

/// The runtime's `Dfa`. With both layouts, `small` is for bare-metal targets.
#[derive(Clone, Default)]
pub struct Dfa {
    pub states: usize,
    pub shapes: Vec<u8>,
    pub fast: Option<Fast>,
    pub small: Option<Small>,
    pub pages: Option<Box<Pages>>,
    pub folds: Table,
    pub outputs: Outputs,
}

impl Dfa {
    /// The tables of `automaton`, in the layout that `item` asks for.
    pub fn new(
        automaton: &Automaton,
        codes: &Codes,
        outputs: Outputs,
        item: &Item,
    ) -> Fallible<Self> {
        let steps = Step::all(automaton, codes);
        let shapes: Vec<u8> = codes
            .codes
            .iter()
            .zip(&steps)
            .map(|(code, step)| shape::of(code.arity, step.is_some()))
            .collect();
        let fast = match item.tables {
            None => Fast::new(&steps, &shapes, automaton.states, limits::FAST_TABLE_BYTES),
            Some(TablesChoice::Small) => None,
            Some(TablesChoice::Fast) => Some(
                Fast::new(&steps, &shapes, automaton.states, limits::FORCED_FAST_TABLE_BYTES)
                    .ok_or_else(|| {
                        let limit = limits::FORCED_FAST_TABLE_BYTES >> 20;
                        let message = format!(
                            "the `fast` tables of `{}` would take more than {limit} MiB",
                            item.name
                        );
                        Diagnostic::error(item.site, message).help("remove `#[tables(fast)]`")
                    })?,
            ),
        };
        let small =
            (item.tables != Some(TablesChoice::Fast)).then(|| Small::new(&steps, automaton.states));
        let is_folded =
            |code: usize| steps[code].is_none() && codes.codes[code].arity != Arity::Terminal;
        Ok(Self {
            states: automaton.states,
            shapes,
            fast,
            small,
            pages: Pages::new(automaton, codes, &steps).map(Box::new),
            folds: folds::table(automaton, codes, is_folded),
            outputs,
        })
    }

    /// The size of the tables in `layout`, if they were built in it.
    pub fn bytes(&self, layout: TablesChoice) -> Option<usize> {
        let (shapes, steps) = match layout {
            TablesChoice::Fast => {
                self.fast.as_ref().map(|it| (&it.shapes, [&it.codes, &it.rows, &it.cells]))?
            }
            TablesChoice::Small => {
                self.small.as_ref().map(|it| (&self.shapes, [&it.codes, &it.maps, &it.cells]))?
            }
        };
        let tables = steps.into_iter().chain([&self.folds, &self.outputs.rules]);
        Some(
            shapes.len()
                + self.outputs.facts.len()
                + tables.map(|table| table.bytes.len()).sum::<usize>(),
        )
    }
}
