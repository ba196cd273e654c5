//! Runs a selector's tables on the real runtime, without expanding or compiling any Rust.

use rte_compiler::front::syntax::ast::Notation;
use rte_compiler::items::selector::{self, CompiledSelector};
use rte_runtime::__private::{self as runtime, Blank, Bound, CoverSteps, Job, Program, Selection};
pub use rte_runtime::__private::{Chosen, Price};
use rte_runtime::{Auto, Error};

use crate::load::{self, Task, Unit};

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
        states: tiles.states.view(),
        rows: tiles.rows.view(),
        decisions: tiles.decisions.view(),
        firsts: tiles.firsts.view(),
        goals: tiles.goals.view(),
        wide_goals: tiles.wide_goals.view(),
        kinds: &tiles.kinds,
        rules: tiles.rules.view(),
        prices: tiles.prices.view(),
        records: tiles.records.view(),
        places: &tiles.places,
        costs: &tiles.costs,
        dynamic: tiles.dynamic.as_ref().map(|dynamic| runtime::DynamicTiles {
            productions: dynamic.productions.view(),
            by_code: dynamic.by_code.view(),
            chains: dynamic.chains.view(),
            vectors: dynamic.vectors.view(),
            sorted: dynamic.sorted.view(),
            lists: dynamic.lists.view(),
            operands: dynamic.operands.view(),
            walk: dynamic.walk.view(),
        }),
    }
}
