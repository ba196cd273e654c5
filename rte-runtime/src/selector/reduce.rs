//! What the generated functions of the rules share while they run the actions of a cover.
//!
//! The function of `Add(a @ reg, b @ reg) => action` is, in effect:
//!
//! ```text
//! fn rule(reducer, node) -> Reg {
//!     let a = derive_reg(reducer, child(node, 0));
//!     let b = derive_reg(reducer, child(node, 1));
//!     action
//! }
//! ```
//!
//! `derive_reg` normally looks the child's state up in a table of such functions, and calls one.
//! That is the fastest way, as values stay in registers. Once [`STACK_BUDGET`] is spent, the subtree
//! is planned instead, and the same functions run in a loop, operands first. Then `derive_reg`
//! takes the next value from a stack. The actions run in the same order either way.

use core::cell::Cell;
use core::marker::PhantomData;
use core::mem::{MaybeUninit, needs_drop};

use rte_format::table::past_the_end;

use super::plan::{Choices, Kind, Plan};
use super::{Fit, Labelled, Prices, Selector, Spanned, Subject};
use crate::engine::Engine;
use crate::engine::table::Table;
use crate::memory::storage::{List, Slots, Storage};

use crate::{Error, ErrorKind};

/// The bytes of call stack that recursion may take. A plan can spend as much again on its subtrees.
const STACK_BUDGET: usize = 8 << 10;

/// The most nodes of a subtree that a plan leaves to recursion.
const SMALL_SUBTREE: usize = 32;

/// Recursion on a graph is tried if, with each node copied for every path to it, it would have at most
/// this many nodes for each of its own. Otherwise a plan first finds out whether the cover is too long.
const COPIES_PER_NODE: usize = 16;

type StateOf<M> = <<M as crate::input::program::Compiled>::Engine as Engine>::State;

/// The error for tables that do not fit their code, which would be a bug in the macro.
#[cold]
#[track_caller]
pub fn inconsistent<X: From<Error>>() -> X {
    debug_assert!(false, "rte! generated tables that do not fit their code");
    ErrorKind::Inconsistent.at(0).into()
}

/// The error for a rule that no longer applies at `node`, because of what earlier actions did.
#[cold]
pub fn changed<X: From<Error>>(links: impl Spanned, node: usize) -> X {
    ErrorKind::Changed.at(links.span(node).root).into()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Operands come from recursion, or past the budget from a new plan.
    Recursing,
    /// The same, under a step of a plan. A new plan then leaves nothing more to recursion.
    RecursingUnderPlan,
    /// The whole cover is planned, and no action has run yet.
    Planned,
    /// A step of a plan is running, and its operands are on the stack of values.
    Stepping,
}

/// The addresses that the call stack may reach. It does not matter which way that grows.
#[derive(Clone, Copy)]
struct Budget {
    lowest: usize,
    bytes: usize,
}

impl Budget {
    const NONE: Self = Self { lowest: 0, bytes: 0 };

    #[inline(always)]
    fn here() -> usize {
        let marker = MaybeUninit::<u8>::uninit();
        marker.as_ptr().addr()
    }

    #[inline(always)]
    fn from_here() -> Self {
        Self { lowest: Self::here().wrapping_sub(STACK_BUDGET), bytes: 2 * STACK_BUDGET }
    }

    #[inline(always)]
    fn has_room(self) -> bool {
        Self::here().wrapping_sub(self.lowest) < self.bytes
    }
}

/// One run of the actions of the selector `M` on the input `I`. `V` holds any nonterminal's value.
pub struct Reducer<'a, M: Selector, S: Storage, I, C, V> {
    pub subject: Subject<I, C>,
    states: &'a [StateOf<M>],
    budget: Budget,
    mode: Mode,
    plan: &'a mut Plan<S, M::Dynamic<S>>,
    /// `values[..height]` has a slot for each of the plan's `is_kept`, and then the values that wait for
    /// an action.
    values: &'a mut S::Slots<Option<V>>,
    height: usize,
    /// While stepping: the step, and its next operand in `values`.
    step: usize,
    next_operand: usize,
}

/// Values are dropped even if an action fails or panics.
impl<M: Selector, S: Storage, I, C, V> Drop for Reducer<'_, M, S, I, C, V> {
    #[inline(always)]
    fn drop(&mut self) {
        drop_values(self.values.as_mut(), 0..self.height);
    }
}

#[inline(always)]
fn drop_values<V>(values: &mut [Option<V>], range: core::ops::Range<usize>) {
    if needs_drop::<V>() {
        values.get_mut(range).unwrap_or_default().fill_with(|| None);
    }
}

impl<'a, M: Selector, S: Storage, I, C: Spanned, V> Reducer<'a, M, S, I, C, V> {
    /// Fixed memory must run out before the first action or not at all, so there the whole cover is
    /// planned first. Bare metal always plans too.
    const CAN_RECURSE: bool = S::GROWS && cfg!(not(target_os = "none"));

    /// It consumes the `job`, because the guards in it borrow what the actions may change.
    #[inline(always)]
    pub fn new(
        job: impl Prices<C, Engine = M::Engine>,
        mut labelled: Labelled<'a, M::Engine, C, S, M::Dynamic<S>>,
        input: I,
        values: &'a mut S::Slots<Option<V>>,
    ) -> Result<Self, Error> {
        let (mut budget, mut mode) = (Budget::from_here(), Mode::Recursing);
        let is_priced = M::TABLES.dynamic.is_some() && labelled.pricer.is_some();
        let most_copies = COPIES_PER_NODE.saturating_mul(labelled.states.len());
        let is_dense = labelled.links.unshared_size().is_some_and(|size| size > most_copies);
        if !Self::CAN_RECURSE || is_priced || is_dense {
            labelled.plan(&job)?;
            (budget, mode) = (Budget::NONE, Mode::Planned);
        }
        let Labelled { states, links, plan, .. } = labelled;
        let subject = Subject { input, links };
        let height = if M::TABLES.shared_count > 0 { plan.is_kept.len() } else { 0 };
        (0..height).try_for_each(|slot| values.put(slot, None)).map_err(|kind| kind.at(0))?;
        Ok(Self { subject, states, budget, mode, plan, values, height, step: 0, next_operand: 0 })
    }

    #[inline(always)]
    pub fn root(&self) -> usize {
        self.states.len().wrapping_sub(1)
    }

    /// The number of the state of `node`. Only recursion needs it.
    #[inline(always)]
    pub fn state(&self, node: usize) -> usize {
        let state = self.states.get(node).filter(|_| Self::CAN_RECURSE);
        state.map_or_else(past_the_end, |state| M::ENGINE.index(*state))
    }

    /// Whether an operand's rule can be called at once. If not, ask [`Self::planned`].
    #[inline(always)]
    pub fn may_recurse(&self) -> bool {
        Self::CAN_RECURSE && self.budget.has_room()
    }

    /// The value of the shared nonterminal with this `number` at `node`, if its action has run.
    #[inline(always)]
    pub fn kept(&self, node: usize, number: usize) -> Option<&V> {
        let slot = node * M::TABLES.shared_count + number;
        self.values.as_ref().get(slot).filter(|_| slot < self.plan.is_kept.len())?.as_ref()
    }

    /// Keeps such a value, unless no node has several uses.
    #[inline(always)]
    pub fn keep(&mut self, node: usize, number: usize, value: impl FnOnce() -> Option<V>) {
        let slot = node * M::TABLES.shared_count + number;
        if let (Some(is_kept), Some(kept)) =
            (self.plan.is_kept.get_mut(slot), self.values.as_mut().get_mut(slot))
        {
            (*is_kept, *kept) = (1, value());
        }
    }

    /// The value of the nonterminal `item` at `node`, by way of a plan. `apply` calls the function
    /// of a production at a node, and `share` clones the value of a shared nonterminal.
    #[inline(always)]
    pub fn planned<X: From<Error>>(
        &mut self,
        node: usize,
        item: usize,
        share: fn(&V) -> Option<V>,
        mut apply: impl FnMut(&mut Self, usize, usize) -> Result<V, X>,
    ) -> Result<V, X> {
        if self.mode == Mode::Stepping {
            self.next_operand += 1;
            return self.take(self.next_operand - 1);
        }
        let (outer_mode, outer_budget) = (self.mode, self.budget);
        let mut first = 0;
        if Self::CAN_RECURSE && outer_mode != Mode::Planned {
            if outer_mode == Mode::Recursing {
                self.plan.clear();
            }
            // In a graph, recursion would run shared actions that the plan has listed for later.
            let may_recurse =
                outer_mode == Mode::Recursing && self.subject.links.unshared_size().is_none();
            first = self.plan.steps.len();
            let links = self.subject.links;
            let mut choices =
                States::<M, C> { states: self.states, links, may_recurse, selector: PhantomData };
            self.plan.extend(M::TABLES, links, &mut choices, node, item)?;
        }
        for at in first..self.plan.steps.len() {
            self.run(at, share, &mut apply)?;
        }
        self.plan.steps.cut(first);
        (self.mode, self.budget) = (outer_mode, outer_budget);
        self.height = self.height.wrapping_sub(1);
        self.take(self.height)
    }

    /// Runs the step of the plan at `index`.
    #[inline(always)]
    fn run<X: From<Error>>(
        &mut self,
        index: usize,
        share: fn(&V) -> Option<V>,
        apply: &mut impl FnMut(&mut Self, usize, usize) -> Result<V, X>,
    ) -> Result<(), X> {
        let step = *self.plan.steps.get(index).ok_or_else(inconsistent::<X>)?;
        let node = self.plan.node(step);
        let production = usize::from(step.number);
        (self.mode, self.budget, self.step) = (Mode::Stepping, Budget::NONE, index);
        let operands = match step.kind {
            Kind::Keep if M::TABLES.shared_count > 0 => {
                let top = self.values.as_ref().get(self.height.wrapping_sub(1));
                let clone = top.and_then(Option::as_ref).and_then(share);
                self.keep(node, step.number.into(), || clone);
                return Ok(());
            }
            Kind::Reuse if M::TABLES.shared_count > 0 => {
                let clone = self.kept(node, step.number.into()).and_then(share);
                return self.push(node, clone.ok_or_else(inconsistent::<X>)?);
            }
            Kind::Recurse if Self::CAN_RECURSE => {
                (self.mode, self.budget) = (Mode::RecursingUnderPlan, Budget::from_here());
                0
            }
            Kind::ApplySearched if M::TABLES.dynamic.is_some() => self.searched().count(),
            _ => M::TABLES.operand_counts.get(production),
        };
        let first_operand = self.height.wrapping_sub(operands);
        self.next_operand = first_operand;
        let value = apply(self, production, node)?;
        drop_values(self.values.as_mut(), first_operand..self.height);
        self.height = first_operand;
        self.push(node, value)
    }

    #[inline(always)]
    fn push<X: From<Error>>(&mut self, node: usize, value: V) -> Result<(), X> {
        let root = self.subject.links.span(node).root;
        self.values.put(self.height, Some(value)).map_err(|kind| kind.at(root))?;
        self.height += 1;
        Ok(())
    }

    /// What the action of the searched production that is running is given.
    #[inline(always)]
    pub fn searched(&mut self) -> Operands<'_, C, V> {
        let step = self.plan.steps.get(self.step);
        let found = step.and_then(|step| self.plan.search_of(*step));
        let bindings = found.and_then(|found| self.plan.bindings.get(found.start..found.end));
        let values = self.values.as_mut().get_mut(self.next_operand..self.height);
        Operands {
            fit: Fit {
                links: self.subject.links,
                root: found.map_or(0, |found| found.node),
                bindings: bindings.unwrap_or_default(),
            },
            items: M::TABLES.dynamic.map_or(Table::EMPTY, |dynamic| dynamic.operands),
            values: Cell::from_mut(values.unwrap_or_default()).as_slice_of_cells(),
        }
    }

    #[inline(always)]
    fn take<X: From<Error>>(&mut self, index: usize) -> Result<V, X> {
        self.values.as_mut().get_mut(index).and_then(Option::take).ok_or_else(inconsistent)
    }
}

/// The bindings of a searched tile, and the values of those that are nonterminals.
pub struct Operands<'a, C, V> {
    pub fit: Fit<'a, C>,
    /// For each capture, the item of its nonterminal, or 0.
    items: Table<'a>,
    values: &'a [Cell<Option<V>>],
}

impl<'a, C, V> Operands<'a, C, V> {
    /// The capture of each value.
    #[inline]
    fn captures(&self) -> impl Iterator<Item = usize> + use<'a, C, V> {
        let items = self.items;
        let captures = self.fit.bindings.iter().map(|binding| binding.capture);
        captures.filter(move |capture| items.get(*capture) != 0)
    }

    #[inline]
    fn count(&self) -> usize {
        self.captures().count()
    }

    /// Takes the values bound to any of `captures`.
    #[inline]
    pub fn values(&self, captures: &'static [usize]) -> impl Iterator<Item = V> + use<'a, C, V> {
        let wanted = self.captures().zip(self.values).filter(|(own, _)| captures.contains(own));
        wanted.filter_map(|(_, value)| value.take())
    }
}

/// The choices in a tree where no node was priced at run time.
struct States<'a, M: Selector, C> {
    states: &'a [StateOf<M>],
    links: C,
    may_recurse: bool,
    selector: PhantomData<M>,
}

impl<M: Selector, C: Spanned> Choices for States<'_, M, C> {
    #[inline(always)]
    fn production(&self, node: usize, item: usize) -> usize {
        self.states.get(node).map_or(0, |state| M::TABLES.decide(M::ENGINE.index(*state), item))
    }

    #[inline(always)]
    fn recurses(&self, node: usize) -> bool {
        self.may_recurse && self.links.nodes_below(node) < SMALL_SUBTREE
    }
}
