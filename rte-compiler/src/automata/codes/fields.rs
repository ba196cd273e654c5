//! Splits the values of one field exactly, by the literals, ranges and variants that test it.
//!
//! The written values cut the field's type into points and the gaps between them. Those that pass
//! the same tests form a class.

use std::collections::{BTreeMap, BTreeSet};

use crate::front::syntax::ast::{Condition, Endpoint, TestId, Value, Values};
use crate::util::{bits, integer::Integer, intern::Interner};

/// A value, and where it is written: its type is known only to rustc.
#[derive(Clone)]
pub struct Literal {
    pub value: Value,
    pub test: TestId,
    pub index: usize,
}

#[derive(Clone)]
pub enum Case {
    Equal(Literal),
    /// The ends count too, but an earlier case has taken them.
    Between(Option<Literal>, Option<Literal>),
}

#[derive(Clone)]
pub struct Class {
    /// One bit for each test of the symbol.
    pub passed: Vec<u64>,
    pub sample: Option<String>,
}

#[derive(Clone)]
pub struct FieldClasses {
    /// The field's name or index.
    pub key: String,
    /// Each with its class. The first that fits counts, and class 0 takes the rest.
    pub cases: Vec<(Case, usize)>,
    pub classes: Vec<Class>,
}

impl FieldClasses {
    /// The written values, in ascending order.
    pub(super) fn points(&self) -> impl Iterator<Item = &Value> {
        self.cases.iter().filter_map(|(case, _)| {
            if let Case::Equal(point) = case { Some(&point.value) } else { None }
        })
    }

    /// The class of a field that has this `value`.
    pub fn class_of(&self, value: &Value) -> usize {
        let takes = |case: &Case| match case {
            Case::Equal(point) => point.value == *value,
            Case::Between(low, high) => {
                low.iter().all(|low| low.value <= *value)
                    && high.iter().all(|high| *value <= high.value)
            }
        };
        self.cases.iter().find(|(case, _)| takes(case)).map_or(0, |(_, class)| *class)
    }

    /// Whether it takes two names for different values, which only rustc can confirm.
    pub fn separates_names(&self) -> bool {
        let is_name = |case: &&(Case, usize)| {
            matches!(
                &case.0,
                Case::Equal(Literal { value: Value::Variant(_) | Value::Constant(_), .. })
            )
        };
        self.cases.iter().filter(is_name).count() > 1
    }
}

/// What one of a symbol's tests, by its index, asks of a field.
type Use<'a> = (usize, &'a [Values]);

/// What to make of a test against named constants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Constants {
    /// Any two may be equal, so each test is opaque.
    MayBeEqual,
    /// They are different values, which rustc checks. Any may still equal a literal, so they split
    /// their field a second time.
    Different,
}

/// The classes of each field that `tests` look at, and the indices of those tests that are opaque.
pub fn classes(
    tests: &[TestId],
    conditions: &[Condition],
    constants: Constants,
) -> (Vec<FieldClasses>, Vec<usize>) {
    let exact = |index: usize| conditions[tests[index].index()].exact.as_deref();
    let is_literal =
        |values: &Values| !matches!(values.single(), Some(Value::Variant(_) | Value::Constant(_)));
    let with_literals: BTreeSet<&String> = (0..tests.len())
        .flat_map(|index| exact(index).unwrap_or_default())
        .filter_map(|(key, values)| values.iter().any(is_literal).then_some(key))
        .collect();
    // Among literals, any name is a constant.
    let is_constant = |key: &String, values: &Values| match values.single() {
        Some(Value::Variant(_)) => with_literals.contains(key),
        value => matches!(value, Some(Value::Constant(_))),
    };
    let is_exact = |(key, values): &(String, Vec<Values>)| {
        let named = values.iter().filter(|values| is_constant(key, values)).count();
        named == 0 || (named == values.len() && constants == Constants::Different)
    };
    let (mut uses, mut opaque) = (BTreeMap::<(&str, bool), Vec<Use<'_>>>::new(), Vec::new());
    for index in 0..tests.len() {
        let Some(fields) = exact(index).filter(|fields| fields.iter().all(is_exact)) else {
            opaque.push(index);
            continue;
        };
        for (key, values) in fields {
            let is_named = values.iter().any(|values| is_constant(key, values));
            uses.entry((key, is_named)).or_default().push((index, values));
        }
    }
    (uses.into_iter().map(|((key, _), uses)| field(key, &uses, tests)).collect(), opaque)
}

fn field(key: &str, uses: &[Use<'_>], tests: &[TestId]) -> FieldClasses {
    let (points, domain) = points(uses, tests);
    let passed = cells(uses, &points, tests.len());
    let (mut seen, mut field) = (
        Interner::default(),
        FieldClasses { key: key.to_owned(), cases: Vec::new(), classes: Vec::new() },
    );
    let mut class_of = |cell: usize, sample: Option<Value>| {
        let class = seen.intern(&passed[cell]) as usize;
        if class == field.classes.len() {
            field.classes.push(Class {
                passed: passed[cell].clone(),
                sample: sample.map(|value| value.to_string()),
            });
        }
        class
    };
    // The highest gap comes first, so that a counterexample has an ordinary value if it can.
    let mut gaps = Vec::new();
    for gap in (0..=points.len()).rev() {
        let (low, high) = (gap.checked_sub(1).map(|at| &points[at]), points.get(gap));
        match inside(low.map(|low| &low.value), high.map(|high| &high.value), domain) {
            Gap::Has(sample) => gaps.push((
                Case::Between(low.cloned(), high.cloned()),
                class_of(2 * gap, Some(sample)),
            )),
            Gap::Unordered if gap == points.len() => drop(class_of(2 * gap, None)),
            _ => {}
        }
    }
    for (at, point) in points.iter().enumerate() {
        let class = class_of(2 * at + 1, Some(point.value.clone()));
        field.cases.push((Case::Equal(point.clone()), class));
    }
    field.cases.extend(gaps.into_iter().filter(|(_, class)| *class != 0));
    field
}

/// The written values in ascending order, and the bounds of their type if one of them shows it.
fn points(uses: &[Use<'_>], tests: &[TestId]) -> (Vec<Literal>, Option<(Integer, Integer)>) {
    let (mut points, mut domain) = (Vec::new(), None);
    for &(test, values) in uses {
        let ends = values.iter().flat_map(|values| match values {
            Values::One(only) => [Some(only), None],
            Values::Range { low, high, .. } => [low.as_ref(), high.as_ref()],
        });
        for end in ends.flatten() {
            domain = domain.or(end.domain);
            points.push(Literal {
                value: end.value.clone(),
                test: tests[test],
                index: end.literal,
            });
        }
    }
    points.sort_by(|a, b| a.value.cmp(&b.value));
    points.dedup_by(|a, b| a.value == b.value);
    (points, domain)
}

/// The tests that pass in each cell. Cell `2i + 1` is point `i`, and cell `2i` is the gap below it.
fn cells(uses: &[Use<'_>], points: &[Literal], tests: usize) -> Vec<Vec<u64>> {
    let mut indifferent = vec![u64::MAX; bits::words_for(tests)];
    uses.iter().for_each(|(test, _)| bits::remove(&mut indifferent, *test));
    let mut cells = vec![indifferent; 2 * points.len() + 1];
    let cell = |end: &Endpoint| 2 * points.partition_point(|point| point.value < end.value) + 1;
    for &(test, values) in uses {
        for values in values {
            let range = match values {
                Values::One(only) => cell(only)..cell(only) + 1,
                Values::Range { low, high, inclusive } => {
                    low.as_ref().map_or(0, cell)
                        ..high
                            .as_ref()
                            .map_or(cells.len(), |high| cell(high) + usize::from(*inclusive))
                }
            };
            range.for_each(|at| bits::insert(&mut cells[at], test));
        }
    }
    cells
}

/// The values just above and just below `value`, where there are any.
pub(super) fn neighbours(value: &Value) -> impl Iterator<Item = Value> + use<> {
    let gaps = [inside(Some(value), None, None), inside(None, Some(value), None)];
    gaps.into_iter().filter_map(|gap| if let Gap::Has(sample) = gap { Some(sample) } else { None })
}

enum Gap {
    Empty,
    Has(Value),
    /// Strings, variants or constants: there are taken to be others, which cannot be named.
    Unordered,
}

fn inside(low: Option<&Value>, high: Option<&Value>, domain: Option<(Integer, Integer)>) -> Gap {
    let (min, max) = domain.unwrap_or((Integer::MIN, Integer::MAX));
    let sample = match (low, high) {
        (Some(Value::Int(low)), _) => low.successor().filter(|next| *next <= max).map(Value::Int),
        (None, Some(Value::Int(high))) => {
            high.predecessor().filter(|next| *next >= min).map(Value::Int)
        }
        (Some(Value::Char(low)), _) => (*low..=char::MAX).nth(1).map(Value::Char),
        (None, Some(Value::Char(high))) => ('\0'..*high).next_back().map(Value::Char),
        (Some(Value::Bool(low)), _) => (!low).then_some(Value::Bool(true)),
        (None, Some(Value::Bool(high))) => high.then_some(Value::Bool(false)),
        _ => return Gap::Unordered,
    };
    sample.filter(|sample| Some(sample) != high).map_or(Gap::Empty, Gap::Has)
}
