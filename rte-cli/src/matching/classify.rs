//! Finds a written token's code, as the generated classifier does for a Rust value.

use std::collections::HashMap;
use std::mem::discriminant;

use rte_compiler::automata::codes::{Case, Codes, FieldClasses};
use rte_compiler::front::resolve::Resolved;
use rte_compiler::front::syntax::ast::{Value, Values};
use rte_compiler::front::syntax::payload_condition;
use rte_compiler::util::bits;

use super::{Assumption, Rust, Stop};
use crate::problem::{Problem, quoted};
use crate::trees::{self, Node, Tree};

pub struct Classifier<'a> {
    resolved: &'a Resolved,
    codes: &'a Codes,
    assumption: Option<Assumption>,
    known: HashMap<&'a str, usize>,
}

/// Labels remembered at one time.
const REMEMBERED: usize = 1 << 16;

impl<'a> Classifier<'a> {
    pub fn new(resolved: &'a Resolved, codes: &'a Codes, assumption: Option<Assumption>) -> Self {
        Self { resolved, codes, assumption, known: HashMap::new() }
    }

    /// The code of each node.
    pub fn codes(&mut self, tree: &Tree<'a>) -> Result<Vec<usize>, Stop> {
        let code = |(index, node): (usize, &Node<'a>)| {
            if let [only] = self.codes.partitions[node.symbol.index()].codes[..] {
                return Ok(only.index());
            }
            if let Some(&known) = self.known.get(node.label) {
                return Ok(known);
            }
            if self.known.len() == REMEMBERED {
                self.known.clear();
            }
            let code = self.classify(index, node)?;
            self.known.insert(node.label, code);
            Ok(code)
        };
        tree.nodes.iter().enumerate().map(code).collect()
    }

    pub fn classify(&self, index: usize, node: &Node<'_>) -> Result<usize, Stop> {
        let partition = &self.codes.partitions[node.symbol.index()];
        let opaque = || partition.opaque.iter().map(|test| &self.resolved.conditions[test.index()]);
        let refuse = |message: String, help: &str| {
            Stop::Input(Problem::new(node.bytes(), message).help(help))
        };
        let (mut values, mut repeated) = (Vec::new(), Vec::new());
        for written in trees::brackets(node.label) {
            let not_values =
                || refuse(format!("{} is not a list of values", quoted(written)), PAYLOADS);
            let condition = payload_condition(written).ok_or_else(not_values)?;
            if opaque().any(|test| test.text == condition.text) {
                repeated.push(condition.text);
                continue;
            }
            // Only Rust could compare a float or a constant, and then the test is opaque too.
            let Some(fields) = condition.exact.filter(|_| condition.bindings.is_empty()) else {
                if partition.fields.is_empty() { continue } else { return Err(not_values()) }
            };
            for (key, written) in fields {
                let [Values::One(one)] = &written[..] else { return Err(not_values()) };
                values.push((key, one.value.clone()));
            }
        }
        let mut combination = 0;
        for field in &partition.fields {
            let class = class(field, &values).map_err(|why| refuse(why, PAYLOADS))?;
            combination = combination * field.classes.len() + class;
        }
        for test in opaque() {
            let passes = repeated.contains(&test.text)
                || match self.assumption {
                    Some(assumption) => assumption == Assumption::Pass,
                    None => {
                        return Err(Stop::NeedsRust {
                            rust: Rust::OpaqueTest,
                            site: test.site,
                            node: index,
                        });
                    }
                };
            combination = 2 * combination + usize::from(passes);
        }
        Ok(partition.codes[combination].index())
    }
}

const PAYLOADS: &str = "a payload is literals or variants, as in `Const[5]` or `Load[offset: 0]`";

fn class(field: &FieldClasses, values: &[(String, Value)]) -> Result<usize, String> {
    let key = &field.key;
    let is_index = |key: &str| key.parse::<usize>().is_ok();
    if values.iter().any(|(given, _)| is_index(given) != is_index(key)) {
        let style = if is_index(key) { "place" } else { "name" };
        return Err(format!(
            "the patterns test this symbol's fields by {style}, and the token must too"
        ));
    }
    let Some((_, value)) = values.iter().find(|(given, _)| given == key) else {
        // A value that is left out passes none of its field's tests.
        let mut always = field.classes[0].passed.clone();
        field.classes.iter().for_each(|class| bits::intersect(&mut always, &class.passed));
        let passing_none = field.classes.iter().position(|class| class.passed == always);
        return passing_none
            .ok_or_else(|| format!("this token needs a value for its field `{key}`"));
    };
    if let Some((Case::Equal(tested), _)) = field.cases.first()
        && discriminant(&tested.value) != discriminant(value)
    {
        let names_a_constant =
            [&tested.value, value].iter().any(|it| matches!(it, Value::Constant(_)));
        let (given, tested) = (quoted(&value.to_string()), quoted(&tested.value.to_string()));
        return Err(if names_a_constant {
            format!("only Rust can compare {given} with {tested}")
        } else {
            format!("{given} has another type than {tested}, which it is tested against")
        });
    }
    Ok(field.class_of(value))
}
