//! Whether two fields, of tokens of which only the codes are known, can hold the same value.
//!
//! With the tests `Add[I32]` and `Const[I32, _]`, the first field of an `Add` that passes its test is
//! never that of a `Const` that fails. Where it cannot tell, the answer is yes.

use super::fields::{Case, FieldClasses, neighbours};
use super::{CodeId, Codes};
use crate::front::syntax::ast::Value;

impl Codes {
    /// Each of `fields` is a code, and the name or index of one of its token's fields.
    pub fn may_be_equal(&self, fields: [(CodeId, &str); 2]) -> bool {
        let [these, those] = fields.map(|(code, key)| self.classes_of(code, key));
        these.iter().all(|(this, own)| {
            those.iter().all(|(that, others)| {
                shared_classes(this, that)
                    .iter()
                    .any(|[a, b]| own.contains(a) && others.contains(b))
            })
        })
    }

    /// Each way in which the field `key` is split, with the classes that a token of `code` can have.
    fn classes_of(&self, code: CodeId, key: &str) -> Vec<(&FieldClasses, Vec<usize>)> {
        let partition = &self.partitions[self[code].symbol.index()];
        let combinations = || (0..partition.codes.len()).filter(|at| partition.codes[*at] == code);
        let (mut weight, mut splits) = (partition.codes.len(), Vec::new());
        for field in &partition.fields {
            weight /= field.classes.len();
            if field.key == key {
                splits.push((
                    field,
                    combinations().map(|at| at / weight % field.classes.len()).collect(),
                ));
            }
        }
        splits
    }
}

/// The pairs of a class of each field that may have a value in common.
fn shared_classes(this: &FieldClasses, that: &FieldClasses) -> Vec<[usize; 2]> {
    let classes = |value: &Value| [this.class_of(value), that.class_of(value)];
    let written = || this.points().chain(that.points());
    if written().all(|value| matches!(value, Value::Int(_) | Value::Char(_) | Value::Bool(_))) {
        let samples = written().flat_map(|value| neighbours(value).chain([value.clone()]));
        return samples.map(|value| classes(&value)).collect();
    }
    // Only rustc knows whether a name that one field tests is another name for one that the other does.
    let is_shared =
        |value: &Value| [this, that].iter().all(|it| it.points().any(|own| own == value));
    let [these, those] = [this, that].map(|field| {
        let own = field
            .cases
            .iter()
            .filter(|(case, _)| !matches!(case, Case::Equal(point) if is_shared(&point.value)));
        Vec::from_iter(own.map(|(_, class)| *class).chain([0]))
    });
    let unknown = these.iter().flat_map(|a| those.iter().map(|b| [*a, *b]));
    this.points().filter(|value| is_shared(value)).map(classes).chain(unknown).collect()
}
