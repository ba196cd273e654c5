//! Where the captures of one rule wait for its action.
//!
//! In `(name @ Word, sign @ Minus?, items @ value*)`, `name` and `sign` get a local variable each.
//! `items` can repeat, so it goes on the parser's stack. So does all that a `let` captures, since
//! that is another function.

use super::plan::{Keep, Place};
use crate::front::resolve::{CaptureId, Count, Field, RuleId};
use crate::items::grammar::definitions::Definitions;

pub struct Variables {
    /// For each variable, the index of its field in the rule.
    pub fields: Vec<usize>,
    /// Something may be put on the stack while the rule is read.
    pub uses_stack: bool,
}

impl Variables {
    pub(super) fn new(definitions: &Definitions<'_>, rule: RuleId) -> Self {
        let in_lets = definitions.captured_in_lets(rule);
        let all = &definitions.rule(rule).fields;
        let fits_variable = |field: &Field| {
            field.count != Count::Many
                && !field.captures.iter().any(|label| in_lets.contains(label))
        };
        let fields: Vec<usize> = (0..all.len()).filter(|at| fits_variable(&all[*at])).collect();
        Self { uses_stack: fields.len() < all.len() || !in_lets.is_empty(), fields }
    }

    /// The variable of the field with this index, if it has one.
    pub fn of_field(&self, field: usize) -> Option<usize> {
        self.fields.binary_search(&field).ok()
    }

    /// Where the capture `label` goes. A payload with several bindings serves several `fields`.
    pub(super) fn keeps(&self, fields: &[Field], label: CaptureId) -> Vec<Keep> {
        let mut keeps = Vec::new();
        for field in (0..fields.len()).filter(|at| fields[*at].captures.contains(&label)) {
            let keep =
                Keep { label, place: self.of_field(field).map_or(Place::Stack, Place::Variable) };
            if !keeps.contains(&keep) {
                keeps.push(keep);
            }
        }
        keeps
    }
}
