//! Goes from the root down, asking each node for the item that its parent's tile wants of it.
//!
//! Parents come after their children, so one pass backwards does it. Where the tables decide, no
//! branch depends on the rule.

use core::hint::select_unpredictable;

use super::costs::{Nodes, find};
use super::revise::Reviser;
use super::tiles::{GOAL, kind, state};
use super::{Job, Tiling};
use crate::engine::Engine;
use crate::input::program::Program;
use crate::memory::storage::{Blank, List, Slots, Storage};
use crate::notation::forest::Shape;
use crate::walk::Binding;
use crate::{Error, ErrorKind};

/// A production with an action, and the node that it is applied at.
#[derive(Clone, Copy)]
pub struct Application(u64);

impl Application {
    #[inline(always)]
    fn new(node: usize, production: usize) -> Self {
        Self((node as u64) << 16 | production as u64)
    }

    #[inline(always)]
    pub fn node(self) -> usize {
        (self.0 >> 16) as usize
    }

    #[inline(always)]
    pub fn production(self) -> usize {
        usize::from(self.0 as u16)
    }
}

impl Blank for Application {
    const BLANK: Self = Self(0);
}

/// What was found for one application of a walked production.
#[derive(Clone, Copy)]
pub struct Fit {
    pub cost: u64,
    /// A range of the plan's bindings.
    pub start: usize,
    pub end: usize,
}

impl Blank for Fit {
    const BLANK: Self = Self { cost: 0, start: 0, end: 0 };
}

/// A cover. Its lists are in the reverse of the order in which the actions run.
pub struct Plan<S: Storage, D: Storage> {
    /// For each node that has not been passed yet, the item wanted of it.
    goals: S::List<u16>,
    applications: S::Slots<Application>,
    len: usize,
    pub fits: D::List<Fit>,
    pub bindings: D::List<Binding>,
}

impl<S: Storage, D: Storage> Blank for Plan<S, D> {
    const BLANK: Self = Self {
        goals: Blank::BLANK,
        applications: Blank::BLANK,
        len: 0,
        fits: Blank::BLANK,
        bindings: Blank::BLANK,
    };
}

impl<S: Storage, D: Storage> Plan<S, D> {
    #[inline(always)]
    pub fn applications(&self) -> &[Application] {
        self.applications.as_ref().get(..self.len).unwrap_or_default()
    }

    pub fn make<P: Program, G: Tiling>(
        &mut self,
        job: &Job<'_, P, G>,
        states: &[<P::Engine as Engine>::State],
        shape: Shape<'_>,
        reviser: &mut Reviser<P::Engine, D>,
    ) -> Result<(), Error> {
        let (tiles, nodes) =
            (job.tiling.tiles(), Nodes { engine: job.program.engine(), states, shape });
        let (mut node, mut goal, mut len) = (states.len().wrapping_sub(1), GOAL, 0);
        self.len = 0;
        check_covered(job, &nodes, reviser, node)?;
        self.goals.cut(0);
        self.fits.cut(0);
        self.bindings.cut(0);
        self.goals.pad(states.len()).map_err(|kind| kind.at(0))?;
        let (goals, mut applications) = (&mut *self.goals, self.applications.as_mut());
        let decisions_at = |node: usize| tiles.rows.get_or_zero(nodes.state(node));
        let mut decisions = decisions_at(node);
        while node < states.len() {
            let row = tiles.dynamic.as_ref().and_then(|_| reviser.costs.row(node));
            let production = match row {
                Some(row) => find(row, goal).map_or(0, |entry| entry.production.into()),
                None => tiles.decide(decisions, goal),
            };
            let (kind, here) =
                (tiles.kind(production), move |kind: ErrorKind| kind.at(shape.span(node).root));
            let application = Application::new(node, production);
            if let Some(slot) = applications.get_mut(len) {
                *slot = application;
            } else if S::GROWS || kind & kind::ACTS != 0 {
                self.applications.put(len, application).map_err(here)?;
                applications = self.applications.as_mut();
            }
            len += usize::from(kind & kind::ACTS);
            let (second, before) = (tiles.goals.get(2 * production), node.wrapping_sub(1));
            if !tiles.wide_goals.is_empty() && kind & kind::WIDE != 0 {
                let wanted =
                    tiles.wide_goals.list(second).rev().zip(shape.children_backwards(node));
                wanted.for_each(|(item, child)| want(goals, child, item));
            } else if let Some(dynamic) =
                tiles.dynamic.as_ref().filter(|_| kind & kind::WALKED != 0)
            {
                let (start, Reviser { binder, costs, .. }) = (self.bindings.len(), &mut *reviser);
                let cost = binder.bind(job, &nodes, costs, (node, production), &mut self.bindings);
                let fit = Fit { cost: cost.map_err(here)?, start, end: self.bindings.len() };
                self.fits.add(fit).map_err(here)?;
                for binding in self.bindings.get(start..).unwrap_or_default() {
                    want(goals, binding.node, dynamic.operands.get(binding.capture));
                }
            } else {
                // With fewer than two children this is some other node, and `second` is 0.
                want(goals, shape.first(before).wrapping_sub(1), second);
            }
            let advances = kind & kind::ADVANCES != 0;
            let waiting = goals.get(before).map_or(0, |item| usize::from(*item));
            goal = tiles.goals.get(2 * production + 1) | select_unpredictable(advances, waiting, 0);
            // Loading the next node's either way keeps that off the path from step to step.
            decisions = select_unpredictable(advances, decisions_at(before), decisions);
            node = select_unpredictable(advances, before, node);
        }
        self.len = len;
        Ok(())
    }
}

#[inline(always)]
fn want(goals: &mut [u16], node: usize, item: usize) {
    if let Some(goal) = goals.get_mut(node) {
        *goal |= item as u16;
    }
}

/// Without a cover, the node to blame is reached from the root through nodes that derive nothing.
fn check_covered<P: Program, G: Tiling, D: Storage>(
    job: &Job<'_, P, G>,
    nodes: &Nodes<'_, P::Engine>,
    reviser: &Reviser<P::Engine, D>,
    root: usize,
) -> Result<(), Error> {
    let tiles = job.tiling.tiles();
    let row = |node: usize| tiles.dynamic.as_ref().and_then(|_| reviser.costs.row(node));
    let has = |node: usize, bit: usize| tiles.states.get_or_zero(nodes.state(node)) & bit != 0;
    if row(root).map_or(has(root, state::DERIVES_GOAL), |row| find(row, GOAL).is_some()) {
        return Ok(());
    }
    let is_barren =
        |node: &usize| row(*node).map_or(!has(*node, state::DERIVES_ANY), <[_]>::is_empty);
    let leftmost = |node: &usize| nodes.shape.children_backwards(*node).filter(is_barren).last();
    let blamed = core::iter::successors(Some(root).filter(is_barren), leftmost).last();
    Err(ErrorKind::NoCover.at(nodes.shape.span(blamed.unwrap_or(root)).root))
}
