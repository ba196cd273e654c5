//! Compares written tokens, for the variables `?x` and `Const[?k]`.

use rte_compiler::front::syntax::ast::{Condition, Value};
use rte_compiler::front::syntax::payload_condition;

use crate::trees::{self, Node};

/// Whether two nodes have equal tokens, however their values are spelled.
pub fn are_alike(first: &Node<'_>, second: &Node<'_>) -> bool {
    let has_equal_values =
        || values(first.label).is_some_and(|own| Some(own) == values(second.label));
    first.symbol == second.symbol
        && first.children == second.children
        && (first.label == second.label || has_equal_values())
}

/// The value that `test` binds to `name` in the token `label`. The inner `None` is a value that the
/// token leaves out, and the outer one a binding that only Rust can follow.
pub fn bound_value(test: &Condition, name: &str, label: &str) -> Option<Option<Value>> {
    let pattern = test.text.split(" if ").next()?;
    if pattern.contains(['(', '[', '{', '"', '\'']) {
        return None;
    }
    let has_names = pattern.replace("::", "").contains(':');
    let mut fields =
        pattern.split(',').map(str::trim).take_while(|field| has_names || *field != "..");
    let key = fields.by_ref().enumerate().find_map(|(index, field)| {
        let (key, binding) = field.split_once(": ").unwrap_or((name, field));
        let is_bound = binding.trim_start_matches('?').split(" @").next() == Some(name);
        is_bound.then(|| if has_names { key.to_owned() } else { index.to_string() })
    })?;
    Some(values(label)?.into_iter().find(|(given, _)| *given == key).map(|(_, value)| value))
}

/// The value of each field that `label` gives, unless one is not a literal.
pub fn values(label: &str) -> Option<Vec<(String, Value)>> {
    let mut values = Vec::new();
    for written in trees::brackets(label) {
        for (key, written) in payload_condition(written)?.exact? {
            let [only] = &written[..] else { return None };
            values.push((key, only.single()?.clone()));
        }
    }
    values.sort();
    Some(values)
}
