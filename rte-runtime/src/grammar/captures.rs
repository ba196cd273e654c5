//! Captures that wait on a stack for the action of their rule.
//!
//! Each has a label, which is the number that the compiler gave its name. When the rule
//! `(Open, items @ value*, last @ Close)` has read `(1 2)`, the top of the stack is
//! `[items: 1, items: 2, last: tokens 3..4]`, and its action gets an iterator for each name. Each
//! iterator takes one pass over the rule's part of the stack.

use core::cell::Cell;

/// One entry of the stack. `V` is an enum of the types of the nonterminals.
pub enum Capture<V> {
    Tokens { label: u32, start: usize, end: usize },
    Value { label: u32, value: V },
}

/// What one rule has captured.
pub struct Captures<'s, 't, T, V> {
    /// Cells, because the iterators of all names are alive together, and they move values out.
    entries: &'s [Cell<Option<Capture<V>>>],
    tokens: &'t [T],
}

impl<'s, 't, T, V> Captures<'s, 't, T, V> {
    #[inline]
    pub(super) fn new(entries: &'s mut [Option<Capture<V>>], tokens: &'t [T]) -> Self {
        Self { entries: Cell::from_mut(entries).as_slice_of_cells(), tokens }
    }

    /// Takes the values that have any of these `labels`.
    #[inline]
    pub fn values(
        &self,
        labels: &'static [u32],
    ) -> impl DoubleEndedIterator<Item = V> + use<'s, T, V> {
        self.entries.iter().filter_map(|cell| match cell.take() {
            Some(Capture::Value { label, value }) if labels.contains(&label) => Some(value),
            other => {
                cell.set(other);
                None
            }
        })
    }

    /// The runs of tokens that have any of these `labels`, each with its label. They stay on the
    /// stack, because one token can have several payload bindings.
    #[inline]
    pub fn runs(
        &self,
        labels: &'static [u32],
    ) -> impl DoubleEndedIterator<Item = (u32, &'t [T])> + Clone + use<'s, 't, T, V> {
        let tokens = self.tokens;
        self.entries.iter().filter_map(move |cell| {
            let entry = cell.take();
            let run = match entry {
                Some(Capture::Tokens { label, start, end }) if labels.contains(&label) => {
                    tokens.get(start..end).map(|run| (label, run))
                }
                _ => None,
            };
            cell.set(entry);
            run
        })
    }
}
