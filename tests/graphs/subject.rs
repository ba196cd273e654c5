//! The calls of an expanded matcher, behind function pointers, and what its rules call.

use rte_runtime::{Error, Subtree};
use rte_testing::naive::{Dag, Fired, Token, digest};

pub type Answer = Result<Option<Fired>, Error>;
/// Each node with a match, and what that gave.
pub type Found = Result<Vec<(usize, Fired)>, Error>;

pub enum Subject {
    Graph {
        /// Without arms, a match shows its captures, but no payloads and nothing of its guard.
        has_arms: bool,
        at: fn(&mut Dag, usize) -> Answer,
        /// `at_in` at each of the nodes, with one workspace.
        lent: fn(&mut Dag, &[usize]) -> Vec<Answer>,
        find_below: fn(&mut Dag, usize) -> Found,
    },
    Slice(fn(&[Token]) -> Answer),
}

/// A node or a payload, as [`Fired`] holds it.
pub trait Value {
    fn value(self) -> u64;
}

impl Value for usize {
    fn value(self) -> u64 {
        self as u64
    }
}

impl Value for &i8 {
    fn value(self) -> u64 {
        self.cast_unsigned().into()
    }
}

impl Value for Subtree<'_, Token> {
    fn value(self) -> u64 {
        digest(self.tokens().copied())
    }
}

/// A name of any type. `Kind` keeps the two implementations apart.
pub trait Name<Kind> {
    fn values(self) -> Vec<u64>;
}

impl<V: Value> Name<u8> for V {
    fn values(self) -> Vec<u64> {
        vec![self.value()]
    }
}

impl<I: IntoIterator<Item: Value>> Name<u16> for I {
    fn values(self) -> Vec<u64> {
        self.into_iter().map(Value::value).collect()
    }
}

pub fn values<Kind>(name: impl Name<Kind>) -> Vec<u64> {
    name.values()
}

pub fn fired<const N: usize>(rule: usize, values: [Vec<u64>; N], ticket: Option<u64>) -> Fired {
    Fired { rule, values: values.into(), ticket }
}

/// Defines `subjects()`, from an alphabet and then `form [rules and captures] { items }` for each.
macro_rules! subjects {
    ($alphabet:tt $($form:ident $rules:tt $items:tt)*) => {
        use rte_testing::naive::{Dag, Fired, Token, draw};
        use crate::subject::{self, fired, values};

        pub fn subjects() -> Vec<subject::Subject> {
            [$(|| { items!($alphabet $items); subject!($form $rules) }),*].map(|make| make()).into()
        }
    };
}

macro_rules! items {
    ({ $($alphabet:tt)* } { $($items:tt)* }) => {
        rte_runtime::rte! { $($alphabet)* $($items)* }
    };
}

macro_rules! subject {
    (slice []) => {
        subject::Subject::Slice(|tokens| Subject::at(tokens))
    };
    (graph []) => {
        subject!(true, |fired| fired, |found| found)
    };
    (named [$($rule:ident($($name:ident)*))*]) => {{
        fn shown(found: rte_runtime::Match<'_, Subject, rte_runtime::InGraph<usize>>) -> Fired {
            match found.captures() {
                $(SubjectCaptures::$rule { $($name),* } => fired(found.rule() as usize, [$(values($name)),*], None),)*
            }
        }
        subject!(false, shown, |found| (found.node(), shown(found)))
    }};
    ($has_arms:literal, $shown:expr, $with_node:expr) => {
        subject::Subject::Graph {
            has_arms: $has_arms,
            at: |dag, node| Ok(Subject::at(dag, node)?.map($shown)),
            lent: |dag, nodes| {
                let mut workspace = rte_runtime::Workspace::new();
                let at = |node: &usize| Ok(Subject::at_in(dag, *node, &mut workspace)?.map($shown));
                nodes.iter().map(at).collect()
            },
            find_below: |dag, root| Subject::find_below(dag, root).map(|it| it.map($with_node)).collect(),
        }
    };
}
