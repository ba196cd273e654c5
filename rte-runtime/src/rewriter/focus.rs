//! One node of a slice that is being rewritten, as the code of a candidate sees it.

use core::ops::ControlFlow;

use rte_format::candidates::walks;

use super::order::Parts;
use super::term::Term;
use super::trees::{Index, Trees};
use crate::engine::Engine;
use crate::input::access::Access;
use crate::matcher::Candidates;
use crate::matcher::search::Turns;
use crate::memory::storage::Storage;
use crate::memory::switch::Switch;
use crate::walk::{Binding, Children, Labelled, Walker};
use crate::{Error, ErrorKind};

/// It has the calls of a matcher's [`Focus`](crate::matcher::focus::Focus), so that one emitter
/// writes the checks for both.
pub struct Focus<'a, E: Engine, T> {
    /// The node at which the candidate is tried.
    pub root: usize,
    pub(super) trees: &'a Trees<'a, T>,
    pub(super) engine: &'a E,
    pub(super) states: &'a [E::State],
    /// What the walker has bound. For a candidate of a fixed shape it is empty.
    pub(super) bindings: &'a [Binding],
}

/// The code of the candidates. If the one with this number fires, it adds its parts and gives its rule.
pub trait Fire<E: Engine, T, S: Storage>:
    FnMut(usize, &Focus<'_, E, T>, &mut Parts<T, Index, S>) -> Result<Option<usize>, Error>
{
}

impl<E: Engine, T, S: Storage, F> Fire<E, T, S> for F where
    F: FnMut(usize, &Focus<'_, E, T>, &mut Parts<T, Index, S>) -> Result<Option<usize>, Error>
{
}

impl<'a, E: Engine, T> Focus<'a, E, T> {
    /// Whether the subpattern with this number fits `node`.
    #[inline]
    pub fn holds(&self, node: usize, subpattern: usize) -> bool {
        self.states.get(node).is_some_and(|state| self.engine.holds(*state, subpattern))
    }

    /// The nodes that the walker has bound to any of `captures`, each with its capture.
    #[inline]
    pub fn nodes<'c>(
        &self,
        captures: &'c [usize],
    ) -> impl Iterator<Item = (usize, Term<'a, T>)> + Clone + use<'a, 'c, E, T> {
        let trees = self.trees;
        let wanted = self.bindings.iter().filter(|binding| captures.contains(&binding.capture));
        wanted
            .filter_map(move |binding| Some((binding.capture, trees.term(binding.node as Index)?)))
    }

    /// All that the walker has bound, as captures and nodes.
    pub fn bindings(&self) -> impl Iterator<Item = (usize, usize)> {
        self.bindings.iter().map(|binding| (binding.capture, binding.node))
    }

    /// The first node that is bound to any of `captures`.
    #[inline]
    pub fn first(&self, captures: &[usize]) -> Option<usize> {
        let mut bindings = self.bindings.iter();
        bindings.find(|binding| captures.contains(&binding.capture)).map(|binding| binding.node)
    }

    /// Offers `fire` the candidates of `state` in turn, and gives the rule of the one that it takes.
    #[inline(always)]
    pub(super) fn try_candidates<W: Switch, S: Storage>(
        &self,
        state: E::State,
        candidates: &Candidates<'_>,
        walker: &mut Walker<S>,
        mut fire: impl FnMut(usize, &Focus<'_, E, T>) -> Result<bool, ErrorKind>,
    ) -> Result<Option<usize>, ErrorKind> {
        let mut next = Some(Turns::new(self.engine, state));
        while let Some(turn @ Turns { candidate, .. }) = next {
            let rule = candidates.rule(candidate);
            let has_fired = if W::IS_ON && candidates.is_walked(candidate) {
                let Self { engine, states, trees: links, .. } = *self;
                let labelled = Labelled { instructions: candidates.walk, engine, states, links };
                let step = candidates.walk.get(walks::COUNT * rule + walks::ALL);
                walker.each(&labelled, step, self.root, |bindings| {
                    let is_taken = fire(candidate, &Focus { bindings, ..*self })?;
                    Ok(if is_taken { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
                })?
            } else {
                fire(candidate, self)?
            };
            if has_fired {
                return Ok(Some(rule));
            }
            next = turn.next(self.engine, candidates);
        }
        Ok(None)
    }
}

impl<'a, E: Engine, T> Access for Focus<'a, E, T> {
    type Node = usize;
    type Token = T;
    type Capture = Term<'a, T>;

    #[inline]
    fn child(&self, node: usize, index: usize, count: usize) -> Option<usize> {
        Some(self.trees.child(node as Index, index, count) as usize)
    }

    #[inline]
    fn count(&self, node: usize) -> usize {
        self.trees.child_count(node as Index)
    }

    #[inline]
    fn ask<R: Default>(&self, node: usize, question: impl FnOnce(&T) -> R) -> R {
        self.trees.token(node as Index).map(question).unwrap_or_default()
    }

    #[inline]
    fn capture(&self, node: usize) -> Option<Term<'a, T>> {
        self.trees.term(node as Index)
    }

    /// A new node has no position, so the caller gives that of the input's subtree instead.
    fn position(&self, _node: usize) -> usize {
        0
    }
}

impl<T> Children for &Trees<'_, T> {
    #[inline]
    fn children_backwards(self, node: usize) -> impl Iterator<Item = usize> + Clone {
        Trees::children_backwards(self, node as Index).map(|child| child as usize)
    }

    fn nodes_below(self, node: usize) -> usize {
        self.size(node as Index) as usize
    }
}
