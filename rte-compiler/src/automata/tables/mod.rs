//! An automaton as the tables that the runtime's engines read.
//!
//! The crate `rte-format` defines each layout, and shows it with real numbers. Equal rows, maps and
//! matrices are stored once, so symbols that behave alike share all but their own entries. Building
//! takes time in proportion to the states times the codes that look at a child.

mod folds;
mod packed;
mod steps;
mod vector;

use std::marker::PhantomData;

pub use packed::{PackedCode, PackedImage};
use rte_format::dfa::Steps;
use rte_format::{Invalid, Validity, arity_byte};
pub use steps::Step;

use crate::automata::codes::Codes;
use crate::automata::deterministic::Automaton;
use crate::diagnostic::{Diagnostic, Fallible};
use crate::front::resolve::Item;
use crate::front::syntax::ast::{Arity, TablesChoice};
use crate::limits;

pub type Table = rte_format::table::Table<Vec<u8>>;
pub type Outputs = rte_format::dfa::Outputs<Vec<u8>>;
pub type Fast = rte_format::fast::Fast<Vec<u8>>;
pub type Small = rte_format::small::Small<Vec<u8>>;
pub type Folds = rte_format::folds::Folds<Vec<u8>>;
pub type VectorTables = rte_format::vector::VectorTables<Vec<u8>>;

/// Stops the build if tables are inconsistent, since they would give wrong answers.
#[track_caller]
pub fn assert_valid(validity: Validity) {
    if let Err(Invalid(fault)) = validity {
        panic!("rte! built inconsistent tables, which is a bug in it: {fault}");
    }
}

/// The byte for `arity`. A code `steps` if no child before its last two matters.
pub fn arity_byte(arity: Arity, steps: bool) -> u8 {
    const { assert!(limits::ARITY < (arity_byte::COUNTED - arity_byte::FOLDED) as usize) };
    match arity {
        Arity::Fixed(arity) => arity as u8 + if steps { 0 } else { arity_byte::FOLDED },
        Arity::Counted => arity_byte::COUNTED,
        Arity::Barred => arity_byte::BARRED,
        Arity::Bar => arity_byte::BAR,
        Arity::Terminal | Arity::Invalid => arity_byte::UNKNOWN,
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

    /// The offset of `items` as `Table::list` reads them.
    pub fn list(&mut self, items: &[usize]) -> usize {
        let run =
            std::iter::once(&items.len()).chain(items).map(|item| *item as u64).collect::<Vec<_>>();
        self.add(&run)
    }
}

/// A deterministic automaton, in every layout that some target may want. With both `fast` and
/// `small`, the second is for bare metal.
#[derive(Clone, Default)]
pub struct Dfa {
    pub states: usize,
    pub arity_bytes: Vec<u8>,
    pub fast: Option<Fast>,
    pub small: Option<Small>,
    /// Stands in for `fast`. It is `small` with a whole byte for each entry of a map.
    pub unpacked: Option<Small>,
    pub vector: Option<Box<VectorTables>>,
    pub folds: Folds,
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
        let arity_bytes: Vec<u8> = (codes.codes.iter().zip(&steps))
            .map(|(code, step)| arity_byte(code.arity, step.is_some()))
            .collect();
        // An alphabet without a leaf has no state, but a kernel still starts its lanes in state 0.
        let rows = automaton.states.max(1);
        let fast_within = |bytes: usize| steps::fast(&steps, &arity_bytes, rows, bytes);
        let fast = match item.tables {
            None => fast_within(limits::FAST_TABLE_BYTES),
            Some(TablesChoice::Small) => None,
            Some(TablesChoice::Fast) => {
                Some(fast_within(limits::FORCED_FAST_TABLE_BYTES).ok_or_else(|| too_large(item))?)
            }
        };
        let is_folded =
            |code: usize| steps[code].is_none() && codes.codes[code].arity != Arity::Terminal;
        let dfa = Self {
            states: automaton.states,
            arity_bytes,
            fast,
            small: (item.tables != Some(TablesChoice::Fast)).then(|| steps::small(&steps, rows)),
            unpacked: None,
            vector: vector::tables(automaton, codes, &steps).map(Box::new),
            folds: folds::table(automaton, codes, is_folded),
            outputs,
        };
        assert_valid(dfa.validate());
        Ok(dfa)
    }

    /// Makes the targets with an operating system read the small layout too, without its half bytes.
    pub fn replace_fast_by_small(&mut self) {
        self.fast = None;
        self.unpacked = self.small.clone().filter(|small| small.maps.width == 0).map(|small| {
            let maps = small.maps.view();
            let entries: Vec<usize> = (0..maps.len()).map(|index| maps.get(index)).collect();
            Small { maps: Table::new(&entries), ..small }
        });
    }

    fn validate(&self) -> Validity {
        let rows = self.states.max(1);
        self.fast.iter().try_for_each(|fast| fast.validate(rows))?;
        self.small.iter().try_for_each(|small| small.validate(&self.arity_bytes, rows))?;
        self.vector.iter().try_for_each(|vector| vector.validate(self.states))?;
        self.folds.validate(&self.arity_bytes, self.states)?;
        self.outputs.validate(self.states)
    }

    /// The automaton as the runtime holds it: in the `fast` layout, if that was built.
    pub fn view<S>(&self) -> rte_format::dfa::Dfa<'_, S> {
        let steps = match (&self.fast, &self.small) {
            (Some(fast), _) => Steps::Fast(fast.view()),
            (None, small) => Steps::Small(small.as_ref().map(Small::view).unwrap_or_default()),
        };
        rte_format::dfa::Dfa {
            arity_bytes: &self.arity_bytes,
            steps,
            folds: self.folds.view(),
            outputs: self.outputs.view(),
            state: PhantomData,
        }
    }

    /// The size of the tables in `layout`, if they were built in it.
    pub fn bytes(&self, layout: TablesChoice) -> Option<usize> {
        let (arity_bytes, steps) = match layout {
            TablesChoice::Fast => {
                let fast = self.fast.as_ref()?;
                (&fast.arity_bytes, [&fast.codes, &fast.rows, &fast.cells])
            }
            TablesChoice::Small => {
                let small = self.small.as_ref()?;
                (&self.arity_bytes, [&small.codes, &small.maps, &small.cells])
            }
        };
        let tables = steps.into_iter().chain([&self.folds.0, &self.outputs.rules]);
        let in_tables: usize = tables.map(|table| table.bytes.len()).sum();
        Some(arity_bytes.len() + self.outputs.subpatterns.len() + in_tables)
    }
}

fn too_large(item: &Item) -> Diagnostic {
    let limit = limits::FORCED_FAST_TABLE_BYTES >> 20;
    let message = format!("the `fast` tables of `{}` would take more than {limit} MiB", item.name);
    Diagnostic::error(item.site, message).help("remove `#[tables(fast)]`")
}
