//! Gives each node its state and finds its children, in one pass up the tree.
//!
//! In postfix a node's last child is the node before it, and each earlier child ends just before
//! the next one starts. So the start of each subtree is all that is kept, and no stack is needed:
//!
//! ```text
//! node     0    1    2    3    4
//! token    a    b    c    *    +
//! start    0    1    2    1    0      the children of 4 are 3, and start[3] - 1 = 0
//! ```
//!
//! A node takes one step of the engine, and one more for each guard or cost that it asks about.

use core::hint::select_unpredictable;

use rte_format::selector::{GOAL, state_flag};

use super::dynamic::Pricer;
use super::plan::Plan;
use super::{Fit, Job, Prices, SliceJob, SlicePrice, Spanned, TablesSource};
use crate::engine::{Engine, arity_byte};
use crate::input::program::Program;
use crate::input::reader::Reader;
use crate::input::short::Short;
use crate::memory::storage::{Blank, List, Storage};
use crate::notation::forest::{Forest, Links};
use crate::notation::postfix::children_of;
use crate::notation::{Machine, Notation, one_tree};
use crate::{Error, ErrorKind};

/// The memory of a selection. `D` holds what only pricing at run time uses.
pub struct Selection<E: Engine, N: Notation, S: Storage, D: Storage> {
    short: Short<E>,
    pub(super) states: S::List<E::State>,
    pub(super) forest: Forest<S, N::UnlessPostfix<S>>,
    reader: Reader<E, N, N::UnlessPostfix<S>>,
    pub(super) labeller: Labeller<E, S>,
    pub(super) pricer: Pricer<E, D>,
    pub(super) plan: Plan<S, D>,
}

impl<E: Engine, N: Notation, S: Storage, D: Storage> Blank for Selection<E, N, S, D> {
    const BLANK: Self = Self {
        short: Blank::BLANK,
        states: Blank::BLANK,
        forest: Blank::BLANK,
        reader: Blank::BLANK,
        labeller: Blank::BLANK,
        pricer: Blank::BLANK,
        plan: Blank::BLANK,
    };
}

/// A tree that has a cover.
pub struct Labelled<'a, E: Engine, C, S: Storage, D: Storage> {
    pub(super) states: &'a [E::State],
    pub(super) links: C,
    /// `None` if the states decide everything in this tree.
    pub(super) pricer: Option<&'a mut Pricer<E, D>>,
    pub(super) plan: &'a mut Plan<S, D>,
}

/// Finds the state of one node after another.
pub struct Labeller<E: Engine, S: Storage> {
    /// The states of the children of a node that folds them, from the last to the first.
    children: S::List<E::State>,
    /// Some node is priced at run time.
    needs_pricing: bool,
    /// The first cost that was out of range. A malformed input is reported rather than this.
    fault: Option<Error>,
}

impl<E: Engine, S: Storage> Blank for Labeller<E, S> {
    const BLANK: Self = Self { children: Blank::BLANK, needs_pricing: false, fault: None };
}

impl<E: Engine, S: Storage> Labeller<E, S> {
    #[inline(always)]
    pub(super) fn start(&mut self) {
        self.needs_pricing = false;
        self.fault = None;
    }

    /// The state of `node` from the `states` of its children, before any question is asked.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        engine: &E,
        code: usize,
        states: &[E::State],
        children_backwards: impl Iterator<Item = usize>,
    ) -> Result<E::State, ErrorKind> {
        let mut children = children_backwards.filter_map(|child| states.get(child).copied());
        if !engine.folds() || engine.arity_byte(code) < arity_byte::FOLDED {
            let top = children.next().unwrap_or(Blank::BLANK);
            return Ok(engine.step(code, children.next().unwrap_or(Blank::BLANK), top));
        }
        self.children.cut(0);
        children.try_for_each(|child| self.children.add(child))?;
        Ok(engine.fold(code, self.children.iter().rev().copied()))
    }

    /// The state of `node` once the guards and costs that `state` asks about have answered.
    #[inline(always)]
    pub(super) fn settle<C: Spanned, J: Prices<C, Engine = E>>(
        &mut self,
        job: &J,
        links: C,
        node: usize,
        state: E::State,
    ) -> E::State {
        let tables = job.tables();
        let has_special = !tables.questions.offsets.is_empty() || tables.dynamic.is_some();
        if !has_special || !tables.has_costs() || !job.engine().accepts(state) {
            return state;
        }
        let mut index = job.engine().index(state);
        while let Some(question) = tables.questions.of(index) {
            let fit = Fit { links, root: node, bindings: &[] };
            let cost = job.price(tables.questions.productions.get(question), &fit).unwrap_or_else(
                |kind| {
                    self.fault = self.fault.or(Some(kind.at(links.span(node).root)));
                    None
                },
            );
            index = tables.questions.next(question, cost);
        }
        let state = job.engine().state(index);
        self.needs_pricing |= job.engine().accepts(state);
        state
    }

    /// Fills the start of `states` and `starts`, for a slice that is not [`Short`] or is malformed.
    #[cfg_attr(not(target_os = "none"), inline(never))]
    #[cfg_attr(target_os = "none", inline(always))]
    fn postfix<P, T, F>(
        &mut self,
        job: &SliceJob<'_, P, T, F>,
        states: &mut impl List<E::State>,
        starts: &mut impl List<usize>,
    ) -> Result<(), Error>
    where
        P: Program<Engine = E>,
        T: TablesSource,
        F: SlicePrice,
    {
        let engine = job.engine();
        let count = job.units.len();
        resize(states, count)?;
        resize(starts, count)?;
        let (Some(states), Some(starts)) = (states.get_mut(..count), starts.get_mut(..count))
        else {
            return Err(ErrorKind::Inconsistent.at(0));
        };
        // The trees that wait for a parent, and the state and the start of the last of them.
        let mut trees = 0;
        let mut top = E::State::BLANK;
        let mut top_start = 0_usize;
        for (node, unit) in job.units.iter().enumerate() {
            let code = job.program.code(unit);
            let mut arity = usize::from(engine.arity_byte(code));
            // A child that the node lacks is read all the same, which saves a branch on the arity. A
            // microcontroller predicts no branches, so there this path is left out to save flash.
            let second = top_start.saturating_sub(1);
            if cfg!(not(target_os = "none")) && arity <= trees.min(2) && second < count {
                let with_children = select_unpredictable(arity == 2, starts[second], top_start);
                top_start = select_unpredictable(arity == 0, node, with_children);
                top = engine.step(code, states[second], top);
            } else {
                let here = |kind: ErrorKind| kind.at(node);
                arity = children_of(engine, code, || job.program.arity(unit)).map_err(here)?;
                if arity > trees {
                    return Err(here(ErrorKind::MissingOperand));
                }
                let links = Links::postfix(starts);
                top_start = links.first_above(node, arity);
                let children =
                    core::iter::successors(Some(node), |next| Some(links.first_above(*next, 1)));
                let children = children.take(arity).map(|next| next.wrapping_sub(1));
                top = self.step(engine, code, states, children).map_err(here)?;
            }
            trees = trees + 1 - arity;
            starts.get_mut(node).into_iter().for_each(|start| *start = top_start);
            top = self.settle(job, Links::postfix(starts), node, top);
            states.get_mut(node).into_iter().for_each(|state| *state = top);
        }
        one_tree(trees, ()).map_err(|kind| kind.at(count))
    }

    /// Prices what the tables could not, and checks that the root has a cover.
    #[inline(always)]
    pub(super) fn finish<'a, C: Spanned, J: Prices<C, Engine = E>, D: Storage>(
        &mut self,
        job: &J,
        states: &'a mut [E::State],
        links: C,
        pricer: &'a mut Pricer<E, D>,
        plan: &'a mut Plan<S, D>,
    ) -> Result<Labelled<'a, E, C, S, D>, Error> {
        let tables = job.tables();
        let is_priced = tables.dynamic.is_some() && (self.needs_pricing || !tables.has_costs());
        if is_priced && self.fault.is_none() {
            pricer.price_tree(job, self, states, links)?;
        }
        if let Some(fault) = self.fault.filter(|_| !tables.questions.offsets.is_empty()) {
            return Err(fault);
        }
        if tables.shared_count > 0 {
            let slots = links
                .unshared_size()
                .filter(|size| *size > states.len())
                .map_or(0, |_| states.len() * tables.shared_count);
            plan.is_kept.cut(0);
            plan.is_kept.pad(slots).map_err(|kind| kind.at(0))?;
        }
        let labelled = Labelled { states, links, pricer: is_priced.then_some(pricer), plan };
        let root = labelled.root();
        let is_covered = match labelled.pricer.as_ref().and_then(|pricer| pricer.row(root)) {
            Some(row) => row.find(GOAL).is_some(),
            None => tables.state_is(labelled.state(job.engine(), root), state_flag::DERIVES_GOAL),
        };
        if is_covered {
            Ok(labelled)
        } else {
            Err(blame(job, labelled.states, links, labelled.pricer.as_deref()))
        }
    }
}

/// Makes `list` at least as long as the input. What it held is not wiped, as it will all be written.
fn resize<T: Blank>(list: &mut impl List<T>, nodes: usize) -> Result<(), Error> {
    list.pad(nodes.saturating_sub(list.len())).map_err(|kind| kind.at(list.len()))
}

impl<E: Engine, N: Notation, S: Storage, D: Storage> Selection<E, N, S, D> {
    /// Labels the one tree of `job`, whose notation is `N` or postfix.
    #[inline(always)]
    pub fn label<'a, P, T, F>(
        &'a mut self,
        job: &SliceJob<'_, P, T, F>,
    ) -> Result<Labelled<'a, E, Links<'a>, S, D>, Error>
    where
        P: Program<Engine = E>,
        T: TablesSource,
        F: SlicePrice,
    {
        let Self { short, states, forest, reader, labeller, pricer, plan } = self;
        let count = job.units.len();
        labeller.start();
        if P::Notation::IS_POSTFIX {
            let settle = |links: Links<'_>, node, state| labeller.settle(job, links, node, state);
            let (states, links) = if S::GROWS
                && short.label(job.program, job.units, settle) == Some(1)
            {
                let (states, links) = short.nodes();
                (states.get_mut(..count).unwrap_or_default(), links)
            } else {
                labeller.postfix(job, states, &mut forest.first_nodes)?;
                (states.get_mut(..count).unwrap_or_default(), Links::postfix(&forest.first_nodes))
            };
            return labeller.finish(job, states, links, pricer, plan);
        }
        states.cut(0);
        forest.clear();
        reader.rewind();
        while let Some(read) = reader.next(job.program, job.units)? {
            let here = |kind: ErrorKind| kind.at(read.span.root);
            let node = states.len();
            forest.add(&read).map_err(here)?;
            let links = forest.links();
            let mut state = read.state;
            // The reader's states know nothing of guards and costs, so step again from the settled
            // ones.
            if !job.tables().questions.offsets.is_empty() {
                let children = links.children_backwards(node);
                let code = job.code(links, node);
                state = labeller.step(job.engine(), code, states, children).map_err(here)?;
            }
            states.add(labeller.settle(job, links, node, state)).map_err(here)?;
        }
        reader.machine.root().map_err(|kind| kind.at(count))?;
        labeller.finish(job, states, forest.links(), pricer, plan)
    }
}

impl<E: Engine, C: Spanned, S: Storage, D: Storage> Labelled<'_, E, C, S, D> {
    #[inline(always)]
    pub fn root(&self) -> usize {
        self.states.len().wrapping_sub(1)
    }

    /// The number of the state of `node`.
    #[inline(always)]
    pub(super) fn state(&self, engine: &E, node: usize) -> usize {
        debug_assert!(node < self.states.len());
        self.states.get(node).map_or(0, |state| engine.index(*state))
    }
}

/// The error for a tree without a cover. The node to blame is reached from the root through nodes that
/// derive nothing, going left wherever there is a choice.
#[cold]
fn blame<E: Engine>(
    job: &impl Job<Engine = E>,
    states: &[E::State],
    links: impl Spanned,
    pricer: Option<&Pricer<E, impl Storage>>,
) -> Error {
    let derives_any = |state: &E::State| {
        job.tables().state_is(job.engine().index(*state), state_flag::DERIVES_ANY)
    };
    let derives_nothing = |node: &usize| match pricer.and_then(|pricer| pricer.row(*node)) {
        Some(row) => !row.has_item_below(job.tables().plain_items),
        None => !states.get(*node).is_some_and(derives_any),
    };
    let mut blamed = states.len().wrapping_sub(1);
    let mut next = Some(blamed).filter(derives_nothing);
    while let Some(node) = next {
        blamed = node;
        next = links.children_backwards(node).filter(derives_nothing).last();
    }
    ErrorKind::NoCover.at(links.span(blamed).root)
}
