//! Binds captures by walking down from a matched node, steered by the states already computed.
//!
//! The states say which alternatives fit, so the walk never meets a dead end, and it skips every part
//! of the pattern that has no capture. The preferred bindings of recursive patterns are remembered,
//! which keeps a search linear in the input plus what it reports. Only when the preferred bindings are
//! refused does the walk backtrack through the others.
//!
//! For `let sum = Add(sum, sum) | terms @ Digit;` on `Add(1, 2)`, the root's state says that the first
//! alternative fits, so the walk goes on to both children. There the second fits, and binds `terms`.
//!
//! `rte_format::walk` has the instructions. Here a *step* is one of those.

mod cheapest;
mod memo;
mod sequence;

use core::ops::ControlFlow;

use rte_format::walk::{ALL, BIND, CHILDREN, CHOICE, SEQUENCE};

pub use cheapest::{Cheapest, CostQuery};

use crate::ErrorKind;
use crate::engine::Engine;
use crate::engine::table::Table;
use crate::memory::storage::{Blank, List, Storage};
use crate::notation::forest::Links;

/// The steps that backtracking may take at one node, besides 64 for each node below it.
const BACKTRACKING_LIMIT: u64 = 1 << 24;
/// The bindings of one match, besides 64 for each node below it. Recursion on both sides of an `&`
/// doubles them at each level.
const BINDINGS_LIMIT: u64 = 1 << 20;

#[derive(Clone, Copy)]
pub struct Binding {
    pub capture: usize,
    pub node: usize,
}

impl Blank for Binding {
    const BLANK: Self = Self { capture: 0, node: 0 };
}

/// A walk's instructions and the labelled nodes that they run on.
pub struct Labelled<'a, E: Engine, C = Links<'a>> {
    pub instructions: Table<'a>,
    pub engine: &'a E,
    pub states: &'a [E::State],
    pub links: C,
}

/// The links from numbered nodes to their children, in a tree or a graph.
pub trait Children: Copy {
    /// The children of `node`, from the last to the first.
    fn children_backwards(self, node: usize) -> impl Iterator<Item = usize> + Clone;

    /// At least the number of different nodes below `node`.
    fn nodes_below(self, node: usize) -> usize;
}

impl Children for Links<'_> {
    #[inline(always)]
    fn children_backwards(self, node: usize) -> impl Iterator<Item = usize> + Clone {
        Links::children_backwards(self, node)
    }

    #[inline(always)]
    fn nodes_below(self, node: usize) -> usize {
        node.saturating_sub(self.first(node))
    }
}

/// The most bindings that a match at `node` may have.
pub fn most_bindings<E: Engine>(labelled: &Labelled<'_, E, impl Children>, node: usize) -> u64 {
    BINDINGS_LIMIT + 64 * labelled.links.nodes_below(node) as u64
}

impl<E: Engine, C> Labelled<'_, E, C> {
    #[inline(always)]
    pub fn holds(&self, node: usize, subpattern: usize) -> bool {
        self.states.get(node).is_some_and(|state| self.engine.holds(*state, subpattern))
    }
}

#[derive(Clone, Copy)]
enum Task {
    Visit {
        step: usize,
        node: usize,
    },
    /// Matches the child described at `record`, and the later ones, by a slot in `list`.
    Siblings {
        step: usize,
        list: usize,
        record: usize,
    },
    Remember {
        memo: usize,
    },
}

/// An entry of the linked list of tasks still to do. `next` is an index into the goals, counted from 1,
/// or 0 at the end. Choices share the tails of this list.
#[derive(Clone, Copy)]
pub struct Goal {
    task: Task,
    next: usize,
}

/// Where backtracking resumes: an alternative of a goal, and the lengths of the lists then.
#[derive(Clone, Copy)]
pub struct Choice {
    goal: usize,
    alternative: usize,
    goals: usize,
    log: usize,
    records: usize,
}

impl Blank for Goal {
    const BLANK: Self = Self { task: Task::Visit { step: 0, node: 0 }, next: 0 };
}

impl Blank for Choice {
    const BLANK: Self = Self { goal: 0, alternative: 0, goals: 0, log: 0, records: 0 };
}

pub struct Walker<S: Storage> {
    goals: S::List<Goal>,
    current: usize,
    choices: S::List<Choice>,
    backtracks: bool,
    /// How often a second alternative fitted.
    ambiguities: usize,
    log: S::List<Binding>,
    records: S::List<usize>,
    memos: memo::Memos<S>,
}

impl<S: Storage> Blank for Walker<S> {
    const BLANK: Self = Self {
        goals: Blank::BLANK,
        current: 0,
        choices: Blank::BLANK,
        backtracks: false,
        ambiguities: 0,
        log: Blank::BLANK,
        records: Blank::BLANK,
        memos: Blank::BLANK,
    };
}

impl<S: Storage> Walker<S> {
    /// Forgets the previous input.
    pub fn clear(&mut self) {
        self.memos.clear();
    }

    /// The bindings found last.
    #[inline]
    pub fn bindings(&self) -> &[Binding] {
        &self.log
    }

    /// Offers `visit` each way to bind the captures of `step` at `node`, which it fits, in order
    /// of preference. Returns whether `visit` stopped it.
    pub fn each<E: Engine>(
        &mut self,
        labelled: &Labelled<'_, E, impl Children>,
        step: usize,
        node: usize,
        mut visit: impl FnMut(&[Binding]) -> Result<ControlFlow<()>, ErrorKind>,
    ) -> Result<bool, ErrorKind> {
        self.preferred(labelled, step, node)?;
        self.unfold(labelled, node)?;
        if visit(&self.log)?.is_break() {
            return Ok(true);
        }
        if self.has_others() { self.others(labelled, step, node, visit) } else { Ok(false) }
    }

    /// Finds the preferred bindings. Until they are unfolded, one may stand for a remembered run.
    pub fn preferred<E: Engine>(
        &mut self,
        labelled: &Labelled<'_, E, impl Children>,
        step: usize,
        node: usize,
    ) -> Result<(), ErrorKind> {
        self.start(step, node, false)?;
        self.run(labelled, 0, &mut { u64::MAX })
    }

    /// Writes out each remembered run among the bindings, which are those of `node`.
    pub fn unfold<E: Engine>(
        &mut self,
        labelled: &Labelled<'_, E, impl Children>,
        node: usize,
    ) -> Result<(), ErrorKind> {
        let is_unfolded =
            self.memos.unfold(&mut self.log, &mut self.records, most_bindings(labelled, node))?;
        if is_unfolded { Ok(()) } else { Err(ErrorKind::TooManyBindings) }
    }

    /// Whether the preferred bindings are not the only ones.
    pub fn has_others(&self) -> bool {
        self.ambiguities != 0
    }

    /// As [`each`](Self::each), without the preferred bindings.
    pub fn others<E: Engine>(
        &mut self,
        labelled: &Labelled<'_, E, impl Children>,
        step: usize,
        node: usize,
        mut visit: impl FnMut(&[Binding]) -> Result<ControlFlow<()>, ErrorKind>,
    ) -> Result<bool, ErrorKind> {
        let mut fuel = BACKTRACKING_LIMIT + 64 * labelled.links.nodes_below(node) as u64;
        self.start(step, node, true)?;
        self.run(labelled, 0, &mut fuel)?;
        while let Some(choice) = self.choices.take_last() {
            self.goals.cut(choice.goals);
            self.log.cut(choice.log);
            self.records.cut(choice.records);
            self.current = choice.goal;
            self.run(labelled, choice.alternative, &mut fuel)?;
            fuel = fuel.saturating_sub(self.log.len() as u64 / 8);
            if visit(&self.log)?.is_break() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn start(&mut self, step: usize, node: usize, backtracks: bool) -> Result<(), ErrorKind> {
        self.goals.cut(0);
        self.choices.cut(0);
        self.log.cut(0);
        self.records.cut(0);
        (self.current, self.backtracks, self.ambiguities) = (0, backtracks, 0);
        self.visit(step, node)
    }

    fn plan(&mut self, task: Task) -> Result<(), ErrorKind> {
        self.goals.add(Goal { task, next: self.current })?;
        self.current = self.goals.len();
        Ok(())
    }

    fn visit(&mut self, step: usize, node: usize) -> Result<(), ErrorKind> {
        if step == 0 { Ok(()) } else { self.plan(Task::Visit { step, node }) }
    }

    /// Takes the current goal off the list, and frees it unless a choice may return to it.
    fn retire(&mut self, goal: Goal) {
        self.current = goal.next;
        self.goals.cut(goal.next.max(self.choices.last().map_or(0, |choice| choice.goals)));
    }

    /// The first of `fitting`, after noting the second for later.
    fn choose(
        &mut self,
        mut fitting: impl Iterator<Item = usize>,
    ) -> Result<Option<usize>, ErrorKind> {
        let first = fitting.next();
        if let Some(alternative) = fitting.next() {
            self.ambiguities = self.ambiguities.saturating_add(1);
            if self.backtracks {
                let (goals, log, records) = (self.goals.len(), self.log.len(), self.records.len());
                self.choices.add(Choice {
                    goal: self.current,
                    alternative,
                    goals,
                    log,
                    records,
                })?;
            }
        }
        Ok(first)
    }

    /// Runs the goals until none is left. The first of them skips its alternatives before `from`.
    fn run<E: Engine>(
        &mut self,
        labelled: &Labelled<'_, E, impl Children>,
        mut from: usize,
        fuel: &mut u64,
    ) -> Result<(), ErrorKind> {
        while let Some(&goal) = self.goals.get(self.current.wrapping_sub(1)) {
            *fuel = fuel.checked_sub(1).ok_or(ErrorKind::TooManyBindings)?;
            match goal.task {
                Task::Visit { step, node } => self.enter(labelled, goal, step, node, from)?,
                Task::Siblings { step, list, record } => {
                    self.next_sibling(labelled.instructions, goal, step, list, record, from)?;
                }
                Task::Remember { memo } => {
                    self.retire(goal);
                    self.memos.finish(memo, &mut self.log, self.ambiguities)?;
                }
            }
            from = 0;
        }
        Ok(())
    }

    fn enter<E: Engine>(
        &mut self,
        labelled: &Labelled<'_, E, impl Children>,
        goal: Goal,
        step: usize,
        node: usize,
        from: usize,
    ) -> Result<(), ErrorKind> {
        let instructions = labelled.instructions;
        let (kind, operand) = (instructions.get(step), instructions.get(step + 1));
        if kind == CHOICE {
            let fits = |index: &usize| labelled.holds(node, instructions.get(step + 2 + 2 * index));
            let chosen = self.choose((from..operand / 2).filter(fits))?;
            self.retire(goal);
            return self
                .visit(chosen.map_or(0, |index| instructions.get(step + 3 + 2 * index)), node);
        }
        self.retire(goal);
        match kind {
            BIND => {
                self.log.add(Binding { capture: operand, node })?;
                self.visit(instructions.get(step + 2), node)
            }
            ALL => instructions.list(step + 1).rev().try_for_each(|part| self.visit(part, node)),
            CHILDREN => (instructions.list(step + 1).rev())
                .zip(labelled.links.children_backwards(node))
                .try_for_each(|(part, child)| self.visit(part, child)),
            SEQUENCE => self.open_sequence(labelled, step, node),
            _ if self.backtracks => self.visit(operand, node),
            _ => match self.memos.recall(step, node, &mut self.log)? {
                Some(ambiguous) => {
                    self.ambiguities = self.ambiguities.saturating_add(usize::from(ambiguous));
                    Ok(())
                }
                None => {
                    let memo = self.memos.begin(step, node, self.log.len(), self.ambiguities)?;
                    self.plan(Task::Remember { memo })?;
                    self.visit(operand, node)
                }
            },
        }
    }
}

/// What matches need in order to share the remembered runs rather than unfold them.
#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
impl<S: Storage> Walker<S> {
    /// Unfolds the bindings if they are at most about `most`, and says whether it has.
    pub fn unfold_few(&mut self, most: usize) -> Result<bool, ErrorKind> {
        self.memos.unfold(&mut self.log, &mut self.records, most as u64)
    }

    /// All runs in a row. Each comes after those inside it.
    pub fn remembered(&self) -> &[Binding] {
        &self.memos.bindings
    }

    /// The run that `binding` stands for, if it is not a node.
    pub fn run_of(&self, binding: &Binding) -> Option<core::ops::Range<usize>> {
        self.memos.run_of(binding)
    }
}
