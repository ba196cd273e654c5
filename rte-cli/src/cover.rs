//! Runs a selector's tables on the real runtime, without expanding or compiling any Rust.

use rte_compiler::front::syntax::ast::Notation;
use rte_compiler::items::selector::{self, CompiledSelector};
use rte_runtime::__private::{self as runtime, Blank, Bound, CoverSteps, Job, Program, Selection};
pub use rte_runtime::__private::{Chosen, Price};
use rte_runtime::{Auto, Error};

use crate::load::{self, Task, Unit, table};

/// Stands in for the guards and computed costs, which are Rust: it prices a rule with its bindings.
pub type Pricer<'p> = &'p dyn Fn(usize, &Bound<'_, Unit>) -> Price;

/// The rules of the cheapest cover of `units`, in the order in which their actions would run.
pub fn cover(
    compiled: &CompiledSelector,
    notation: Notation,
    units: &[Unit],
    price: Pricer<'_>,
) -> Result<Vec<Chosen>, Error> {
    load::run(&compiled.engine, notation, Covering { tiles: &tiles(&compiled.tiles), units, price })
}

struct Covering<'a> {
    tiles: &'a runtime::Tiles<'a>,
    units: &'a [Unit],
    price: Pricer<'a>,
}

impl Task for Covering<'_> {
    type Output = Result<Vec<Chosen>, Error>;

    fn run<P: Program<Unit = Unit, Token = Unit>>(self, program: P) -> Self::Output {
        let Self { tiles, units, price } = self;
        let mut selection = Selection::<P::Engine, P::Notation, Auto, Auto>::BLANK;
        selection.choose(&Job { program, units, tiling: tiles, price })?;
        let mut done = CoverSteps::default();
        Ok(std::iter::from_fn(|| selection.next_chosen(tiles, &mut done)).collect())
    }
}

fn tiles(tiles: &selector::Tiles) -> runtime::Tiles<'_> {
    runtime::Tiles {
        nonterminals: tiles.nonterminals,
        states: table(&tiles.states),
        rows: table(&tiles.rows),
        decisions: table(&tiles.decisions),
        firsts: table(&tiles.firsts),
        goals: table(&tiles.goals),
        wide_goals: table(&tiles.wide_goals),
        kinds: &tiles.kinds,
        rules: table(&tiles.rules),
        prices: table(&tiles.prices),
        records: table(&tiles.records),
        places: &tiles.places,
        costs: &tiles.costs,
        dynamic: tiles.dynamic.as_ref().map(|dynamic| runtime::DynamicTiles {
            productions: table(&dynamic.productions),
            by_code: table(&dynamic.by_code),
            chains: table(&dynamic.chains),
            vectors: table(&dynamic.vectors),
            sorted: table(&dynamic.sorted),
            lists: table(&dynamic.lists),
            operands: table(&dynamic.operands),
            walk: table(&dynamic.walk),
        }),
    }
}
