//! The stack on which captures wait for the action of their rule.
//!
//! A rule that always binds the same captures in the same order finds them by their place. Any
//! other starts with a mark, and finds them by their labels.

use core::cell::Cell;

use super::ParseError;
use crate::ErrorKind;
use crate::memory::storage::Blank;

/// One step on the stack. The numbers in `Keep`, `Close` and `Label` are captures.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    Mark,
    /// Puts the mark under the top value, with which a left-recursive rule starts.
    MarkUnder,
    /// Pushes the token just read.
    Keep(u32),
    /// Pushes a run of tokens that starts here and goes on until its `Close`.
    Open,
    Close(u32),
    /// Labels the top value.
    Label(u32),
    /// Drops the top value.
    Discard,
    /// Replaces so many operands, or all from the mark on, by the value of the rule's action.
    Reduce {
        rule: u32,
        operands: Option<u32>,
    },
}

/// Runs the action of a rule.
pub trait Action<'t, T: 't, V, E>: FnMut(usize, Operands<'_, 't, T, V>) -> Result<V, E> {}

impl<'t, T: 't, V, E, F: FnMut(usize, Operands<'_, 't, T, V>) -> Result<V, E>> Action<'t, T, V, E>
    for F
{
}

pub enum Slot<V> {
    Empty,
    Mark,
    /// `outer` is the index of the run around it.
    Open {
        start: usize,
        outer: usize,
    },
    Tokens {
        label: u32,
        start: usize,
        end: usize,
    },
    Value {
        label: u32,
        value: V,
    },
}

impl<V> Blank for Slot<V> {
    const BLANK: Self = Self::Empty;
}

/// All of a stack but its memory, so that it can move to a larger one.
#[derive(Clone, Copy, Default)]
pub struct Height {
    pub len: usize,
    /// The index of the innermost open run.
    open: usize,
}

impl Height {
    /// `slots` has room for one more. An `op` that does not fit what they hold does no harm.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply<'t, T, V, E>(
        &mut self,
        op: Op,
        slots: &mut [Slot<V>],
        (tokens, position): (&'t [T], usize),
        action: &mut impl Action<'t, T, V, E>,
    ) -> Result<(), E> {
        let top = self.len.wrapping_sub(1);
        match op {
            Op::Mark => self.push(slots, Slot::Mark),
            Op::MarkUnder => {
                let value = replace(slots, top, Slot::Mark);
                self.push(slots, value);
            }
            Op::Keep(label) => {
                self.push(
                    slots,
                    Slot::Tokens { label, start: position.wrapping_sub(1), end: position },
                );
            }
            Op::Open => {
                let outer = core::mem::replace(&mut self.open, self.len);
                self.push(slots, Slot::Open { start: position, outer });
            }
            Op::Close(label) => {
                if let Some(&Slot::Open { start, outer }) = slots.get(self.open) {
                    replace(slots, self.open, Slot::Tokens { label, start, end: position });
                    self.open = outer;
                }
            }
            Op::Label(capture) => {
                if let Some(Slot::Value { label, .. }) = slots.get_mut(top) {
                    *label = capture;
                }
            }
            Op::Discard => self.cut(slots, top),
            Op::Reduce { rule, operands } => {
                let first = match operands {
                    Some(count) => self.len.wrapping_sub(count as usize),
                    None => self.last_mark(slots),
                };
                let own = Cell::from_mut(slots.get_mut(first..self.len).unwrap_or_default());
                let value =
                    action(rule as usize, Operands { slots: own.as_slice_of_cells(), tokens })?;
                self.cut(slots, first);
                self.push(slots, Slot::Value { label: 0, value });
            }
        }
        Ok(())
    }

    fn last_mark<V>(self, slots: &[Slot<V>]) -> usize {
        let used = slots.get(..self.len).unwrap_or_default();
        used.iter().rposition(|slot| matches!(slot, Slot::Mark)).unwrap_or(0)
    }

    #[inline(always)]
    fn push<V>(&mut self, slots: &mut [Slot<V>], slot: Slot<V>) {
        // What lies above the top holds no value, so there is nothing to drop.
        core::mem::forget(replace(slots, self.len, slot));
        self.len = self.len.wrapping_add(1);
    }

    #[inline(always)]
    fn cut<V>(&mut self, slots: &mut [Slot<V>], len: usize) {
        if core::mem::needs_drop::<V>() {
            slots.get_mut(len..self.len).unwrap_or_default().fill_with(|| Slot::Empty);
        }
        self.len = len;
    }
}

#[inline(always)]
fn replace<V>(slots: &mut [Slot<V>], index: usize, slot: Slot<V>) -> Slot<V> {
    match slots.get_mut(index) {
        Some(place) => core::mem::replace(place, slot),
        None => Slot::Empty,
    }
}

/// The value of the goal, once the parse is over.
pub fn result<V, E: From<ParseError>>(slots: &mut [Slot<V>]) -> Result<V, E> {
    match replace(slots, 0, Slot::Empty) {
        Slot::Value { value, .. } => Ok(value),
        _ => Err(inconsistent()),
    }
}

/// The error for tables that do not fit their actions, as generated ones always do.
#[cold]
pub fn inconsistent<E: From<ParseError>>() -> E {
    ParseError::plain(ErrorKind::Syntax, 0).into()
}

/// What one rule has captured.
pub struct Operands<'s, 't, T, V> {
    slots: &'s [Cell<Slot<V>>],
    tokens: &'t [T],
}

impl<'s, 't, T, V> Operands<'s, 't, T, V> {
    /// Takes the value in this place.
    #[inline(always)]
    pub fn value(&self, place: usize) -> Option<V> {
        match self.slots.get(place)?.replace(Slot::Empty) {
            Slot::Value { value, .. } => Some(value),
            _ => None,
        }
    }

    /// The capture and the tokens in this place.
    #[inline(always)]
    pub fn run(&self, place: usize) -> Option<(u32, &'t [T])> {
        run(self.slots.get(place)?, self.tokens)
    }

    /// Takes the values of any of `captures`.
    #[inline]
    pub fn values(
        &self,
        captures: &'static [u32],
    ) -> impl DoubleEndedIterator<Item = V> + use<'s, T, V> {
        self.slots.iter().filter_map(|cell| match cell.replace(Slot::Empty) {
            Slot::Value { label, value } if captures.contains(&label) => Some(value),
            other => {
                cell.set(other);
                None
            }
        })
    }

    /// The tokens of any of `captures`, each with its capture.
    #[inline]
    pub fn runs(
        &self,
        captures: &'static [u32],
    ) -> impl DoubleEndedIterator<Item = (u32, &'t [T])> + Clone + use<'s, 't, T, V> {
        let tokens = self.tokens;
        let runs = self.slots.iter().filter_map(move |cell| run(cell, tokens));
        runs.filter(|(label, _)| captures.contains(label))
    }
}

/// It leaves the slot as it is, because one token can have several payload bindings.
#[inline(always)]
fn run<'t, T, V>(cell: &Cell<Slot<V>>, tokens: &'t [T]) -> Option<(u32, &'t [T])> {
    let slot = cell.replace(Slot::Empty);
    let run = match slot {
        Slot::Tokens { label, start, end } => tokens.get(start..end).map(|run| (label, run)),
        _ => None,
    };
    cell.set(slot);
    run
}
