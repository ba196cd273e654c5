//! Which payload tests mean the same, and which names in them stand for the same value.
//!
//! The macro cannot look a path up, so it reads paths by Rust's conventions. Of the paths that test
//! one field:
//!
//! | paths | [`Reading::Cautious`] | [`Reading::Likely`] |
//! |---|---|---|
//! | `Cc::Eq`, `Cc::Ne` | different | different |
//! | `Eq`, `Cc::Eq`, `ir::Cc::Eq` | the same | the same |
//! | `Alias::Eq`, `Cc::Eq` | unknown | the same |
//! | `x86::Zero`, `arm::Zero` | unknown | different |
//! | `Ty::I32`, `Ty::I64`; `FP`, `S0` | unknown | different |
//!
//! Generated code has rustc confirm each "different" and "the same" that is relied on.

use std::collections::HashMap;

use super::rewriter::Rewriter;
use super::{Resolved, SymbolId};
use crate::front::syntax::ast::{Condition, Endpoint, Test, TestField, TestId, Value, Values};
use crate::front::syntax::hygiene::{Crates, identifiers, is_same_variable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Cautious,
    Likely,
}

/// Two spellings that are taken for one value of a field. Each is a test and one of its literals.
#[derive(Clone, PartialEq, Eq)]
pub struct SameValue {
    pub symbol: SymbolId,
    pub field: String,
    pub first: (TestId, usize),
    pub second: (TestId, usize),
}

/// A path, where it is first written, and the value that it is taken for.
struct Spelling {
    path: String,
    literal: (TestId, usize),
    value: Value,
}

impl Resolved {
    /// Sets what the later stages may assume of each of `tests`.
    pub fn read_names(&mut self, tests: &[Test], reading: Reading) {
        let rewriters = self.matchers.iter().filter_map(|matcher| matcher.rewriter.as_ref());
        let mut used = self.graph.tests();
        used.extend(rewriters.flat_map(Rewriter::built_tests));
        (self.conditions, self.same_values) = conditions(tests, used, reading);
    }
}

fn conditions(
    tests: &[Test],
    used: Vec<(SymbolId, TestId)>,
    reading: Reading,
) -> (Vec<Condition>, Vec<SameValue>) {
    let mut crates = Crates::default();
    let mut conditions: Vec<Condition> = tests
        .iter()
        .map(|test| Condition { key: key(test, &mut crates), ..test.condition.clone() })
        .collect();
    let mut same_values = Vec::new();
    let mut by_last_name: HashMap<(SymbolId, String, String), Vec<Spelling>> = HashMap::new();
    for (symbol, test) in used {
        for (field, values) in conditions[test.index()].exact.iter_mut().flatten() {
            for end in values.iter_mut().filter_map(named) {
                let path = crates.spelled(&tests[test.index()].literals[end.literal]);
                let last = segments(&path).pop().unwrap_or_default().to_owned();
                let earlier = by_last_name.entry((symbol, field.clone(), last)).or_default();
                if let Some(known) = earlier.iter().find(|known| known.path == path) {
                    end.value = known.value.clone();
                    continue;
                }
                let literal = (test, end.literal);
                let is_variant = matches!(end.value, Value::Variant(_));
                let is_same =
                    |known: &&Spelling| is_same_value(&known.path, &path, is_variant, reading);
                if let Some(known) = earlier.iter().find(is_same) {
                    end.value = known.value.clone();
                    let field = field.clone();
                    same_values.push(SameValue {
                        symbol,
                        field,
                        first: known.literal,
                        second: literal,
                    });
                } else if !is_variant || !earlier.is_empty() {
                    end.value = match reading {
                        Reading::Cautious => Value::Constant(path.clone()),
                        Reading::Likely => Value::Variant(path.clone()),
                    };
                }
                earlier.push(Spelling { path, literal, value: end.value.clone() });
            }
        }
    }
    (conditions, same_values)
}

/// Whether `condition` has a name whose value the cautious reading leaves open.
pub fn has_constant(condition: &Condition) -> bool {
    constants(condition).next().is_some()
}

/// Whether it has one such as `Ty::I32`, which is probably a variant.
pub fn has_capital_variant(condition: &Condition) -> bool {
    constants(condition)
        .any(|path| is_in_type(&segments(path)) && !path.ends_with(char::is_lowercase))
}

fn constants(condition: &Condition) -> impl Iterator<Item = &String> {
    let values = condition.exact.iter().flatten().flat_map(|(_, values)| values);
    values.filter_map(|values| match values.single()? {
        Value::Constant(path) => Some(path),
        _ => None,
    })
}

fn named(values: &mut Values) -> Option<&mut Endpoint> {
    match values {
        Values::One(end) if matches!(end.value, Value::Variant(_) | Value::Constant(_)) => {
            Some(end)
        }
        _ => None,
    }
}

/// Without a start such as `crate::` or `super::`.
fn segments(path: &str) -> Vec<&str> {
    path.split("::").skip_while(|first| ["", "crate", "self", "super"].contains(first)).collect()
}

fn is_in_type(segments: &[&str]) -> bool {
    let mut outer = segments.iter().rev().skip(1).filter(|segment| !segment.starts_with('<'));
    outer.next().is_some_and(|segment| segment.starts_with(char::is_uppercase))
}

/// For two different paths that end in the same name.
fn is_same_value(first: &str, second: &str, is_variant: bool, reading: Reading) -> bool {
    let mut paths = [segments(first), segments(second)];
    paths.sort_by_key(Vec::len);
    let [short, long] = &paths;
    match (reading, is_variant) {
        (Reading::Cautious, false) => false,
        (Reading::Cautious, true) => long.ends_with(short) && is_in_type(long),
        (Reading::Likely, false) => long.ends_with(short) && is_in_type(short),
        (Reading::Likely, true) => long.ends_with(short) || paths.iter().any(|it| is_in_type(it)),
    }
}

/// The text of `test`, and what it hides: which crate each `$crate` is, and which of two bindings
/// that are spelled alike each use refers to.
fn key(test: &Test, crates: &mut Crates) -> String {
    let patterns = test.fields.iter().map(|field| match field {
        TestField::Positional(tokens) | TestField::Named(_, tokens) | TestField::Rest(tokens) => {
            tokens
        }
    });
    let mut key = test.condition.text.clone();
    for (at, ident) in patterns.chain(&test.guard).flat_map(identifiers).enumerate() {
        let mut alike = test.bindings.iter().filter(|bound| **bound == ident).peekable();
        let choice = match alike.peek() {
            Some(_) => alike.position(|bound| is_same_variable(bound, &ident)),
            None => Some(crates.number(&ident)),
        };
        if choice != Some(0) {
            key += &format!("\n{at}: {choice:?}");
        }
    }
    key
}
