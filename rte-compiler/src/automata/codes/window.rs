//! Chooses the integers of a field whose classes are looked up in a table.
//!
//! The tests `[0]`, `[2..=3]` and `[65535]` give a table of the classes of 0, 1, 2 and 3.

use std::collections::BTreeMap;

use super::{Case, FieldClasses, Literal};
use crate::front::syntax::ast::Value;
use crate::util::integer::Integer;

/// The class of each integer from one written value to another.
pub struct Window<'a> {
    pub ends: [&'a Literal; 2],
    pub least: i64,
    pub classes: Vec<usize>,
}

/// With fewer written values, the optimiser compares without a branch.
const FEWEST_POINTS: usize = 3;
/// The entries that a window may have for each written value in it, and in all.
const ENTRIES_PER_POINT: usize = 256;
const MOST_ENTRIES: usize = 8 << 10;

impl Literal {
    fn integer(&self) -> Option<i64> {
        let Value::Int(Integer::Signed(value)) = self.value else { return None };
        value.try_into().ok()
    }
}

impl FieldClasses {
    /// The stretch of integers where a table saves the most comparisons. The optimiser makes its own
    /// tables unless there are ranges.
    pub fn window(&self) -> Option<Window<'_>> {
        let mut points = Vec::new();
        let mut class_above = BTreeMap::new();
        for (case, class) in &self.cases {
            match case {
                Case::Equal(point) => {
                    points.extend(point.integer().map(|value| (value, point, *class)))
                }
                Case::Between(low, _) => {
                    _ = class_above.insert(low.as_ref().and_then(Literal::integer), *class)
                }
            }
        }
        if class_above.is_empty() {
            return None;
        }
        let from = |first: usize| {
            let distance = |last: usize| points[last].0.abs_diff(points[first].0);
            let near =
                (first..points.len()).take_while(move |last| distance(*last) < MOST_ENTRIES as u64);
            let is_dense =
                |last: &usize| distance(*last) < (ENTRIES_PER_POINT * (last + 1 - first)) as u64;
            near.filter(is_dense).last().map(|last| &points[first..=last])
        };
        let inside = (0..points.len()).filter_map(from).max_by_key(|inside| inside.len());
        let inside = inside.filter(|inside| inside.len() >= FEWEST_POINTS)?;
        let ((least, first, _), (_, last, _)) = (inside[0], inside[inside.len() - 1]);
        let (mut classes, mut gap) = (Vec::new(), 0);
        for &(value, _, class) in inside {
            classes.resize(value.abs_diff(least) as usize, gap);
            classes.push(class);
            gap = class_above.get(&Some(value)).copied().unwrap_or(0);
        }
        Some(Window { ends: [first, last], least, classes })
    }
}
