//! Walks a regular expression over the children of one node.
//!
//! A pass from the last child back to the first writes a record for each: the child's number, and one
//! bit for each slot that can take it with the later children matched too. A first record stands for
//! the end, and has only the end's bit. The walk then goes forwards through those slots, and so meets
//! no dead end.
//!
//! `(x @ A)*, y @ A` has the slots `x` and `y`. Of two children `A`, only `y` can take the last, as the
//! end cannot follow `x`. So only `x` can take the first.
//!
//! For each child, the pass reads each slot's `follow` list at most once.

use super::{Children, Goal, Labelled, Task, Walker};
use crate::ErrorKind;
use crate::engine::Engine;
use crate::engine::table::Table;
use crate::memory::storage::{List, Storage};

const BITS: usize = usize::BITS as usize;

fn record_len(slots: usize) -> usize {
    2 + slots / BITS
}

fn is_viable(records: &[usize], record: usize, slot: usize) -> bool {
    records.get(record + 1 + slot / BITS).is_some_and(|word| word >> (slot % BITS) & 1 == 1)
}

impl<S: Storage> Walker<S> {
    fn add_record(&mut self, slots: usize, child: usize) -> Result<usize, ErrorKind> {
        let record = self.records.len();
        self.records.add(child)?;
        self.records.pad(record_len(slots) - 1)?;
        Ok(record)
    }

    fn mark_viable(&mut self, record: usize, slot: usize) {
        if let Some(word) = self.records.get_mut(record + 1 + slot / BITS) {
            *word |= 1 << (slot % BITS);
        }
    }

    pub(super) fn open_sequence<E: Engine>(
        &mut self,
        labelled: &Labelled<'_, E, impl Children>,
        step: usize,
        node: usize,
    ) -> Result<(), ErrorKind> {
        let instructions = labelled.instructions;
        let slots = instructions.get(step + 1);
        let mut later = self.add_record(slots, node)?;
        self.mark_viable(later, slots);
        for child in labelled.links.children_backwards(node) {
            let record = self.add_record(slots, child)?;
            for slot in 0..slots {
                let entry = step + 3 + 3 * slot;
                let mut follow = instructions.list(instructions.get(entry + 2));
                if labelled.holds(child, instructions.get(entry))
                    && follow.any(|next| is_viable(&self.records, later, next))
                {
                    self.mark_viable(record, slot);
                }
            }
            later = record;
        }
        self.plan(Task::Siblings { step, list: instructions.get(step + 2), record: later })
    }

    pub(super) fn next_sibling(
        &mut self,
        instructions: Table<'_>,
        goal: Goal,
        step: usize,
        list: usize,
        record: usize,
        from: usize,
    ) -> Result<(), ErrorKind> {
        let slots = instructions.get(step + 1);
        let mut viable = (from..instructions.get(list))
            .filter(|index| is_viable(&self.records, record, instructions.get(list + 1 + index)));
        let best_two = [viable.next(), viable.next()];
        let chosen = self.choose(best_two.into_iter().flatten())?;
        self.retire(goal);
        let slot = chosen.map_or(slots, |index| instructions.get(list + 1 + index));
        let (true, Some(&child)) = (slot < slots, self.records.get(record)) else { return Ok(()) };
        let entry = step + 3 + 3 * slot;
        let record = record.wrapping_sub(record_len(slots));
        self.plan(Task::Siblings { step, list: instructions.get(entry + 2), record })?;
        self.visit(instructions.get(entry + 1), child)
    }
}
