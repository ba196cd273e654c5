//! Finds a cheapest cover of a tree and runs its actions, in four passes without recursion.
//!
//! 1. `label` gives each node a state, which says by which rule each nonterminal is cheapest there.
//! 2. `revise` prices at run time the nodes for which the tables cannot say that.
//! 3. `plan` goes from the root down, and lists the rules of the cover.
//! 4. `reduce` runs their actions on a stack of values.
//!
//! Each takes time linear in the tree, besides the bindings that a guard is offered.

mod calls;
mod costs;
mod cover;
mod label;
mod plan;
mod reduce;
mod revise;
mod tiles;
mod walked;

pub use calls::{Cover, Selector, SelectorSpace, choose, cost, cover, label, reduce};
pub use cover::{Applied, Chosen, Steps as CoverSteps};
pub use reduce::{TileOperands, unfit_tables};
pub use tiles::{DynamicTiles, Tiles, Tiling};
pub use walked::{Price, computed_cost};

use crate::Error;
use crate::engine::Engine;
use crate::input::program::Program;
use crate::matcher::search::Bound;
use crate::memory::storage::{Blank, Storage};
use crate::notation::Notation;

/// One selector on one input.
pub struct Job<'a, P: Program, G> {
    pub program: P,
    pub units: &'a [P::Unit],
    pub tiling: G,
    /// Evaluates the guard and the cost of a rule.
    pub price: &'a dyn Fn(usize, &Bound<'_, P::Token>) -> Price,
}

/// The memory of a selection, and the cover found last. `D` is what pricing at run time uses.
pub struct Selection<E: Engine, N: Notation, S: Storage, D: Storage> {
    labels: label::Labels<E, N, S>,
    reviser: revise::Reviser<E, D>,
    plan: plan::Plan<S, D>,
}

impl<E: Engine, N: Notation, S: Storage, D: Storage> Blank for Selection<E, N, S, D> {
    const BLANK: Self = Self { labels: Blank::BLANK, reviser: Blank::BLANK, plan: Blank::BLANK };
}

impl<E: Engine, N: Notation, S: Storage, D: Storage> Selection<E, N, S, D> {
    /// Finds the cover of the one tree of `job`. Its notation is `N` or postfix.
    pub fn choose<P, G>(&mut self, job: &Job<'_, P, G>) -> Result<(), Error>
    where
        P: Program<Engine = E>,
        G: Tiling,
    {
        let Self { labels, reviser, plan } = self;
        labels.read(job)?;
        labels.find_starts(job)?;
        if job.tiling.tiles().dynamic.is_some() {
            reviser.revise(job, &mut labels.states, labels.forest.shape())?;
        }
        plan.make(job, &labels.states, labels.forest.shape(), reviser)
    }
}
