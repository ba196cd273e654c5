//! Every call of an expanded matcher, behind function pointers.

use std::ops::Range;

use rte_runtime::{Error, Postorder, Subtree};
use rte_testing::naive::{Found, Outcome, Token, Tree};

pub struct Subject {
    pub slice: fn(&[Token]) -> Outcome,
    pub is_match: fn(&[Token]) -> Result<bool, Error>,
    /// The items of `find_iter_in` on each stream in turn, in one small workspace.
    pub lent: fn(&[Vec<Token>]) -> Vec<Items>,
    pub tree: for<'a> fn(&Postorder<'a, &'a Tree>) -> Outcome,
    /// A runner with room to spare, and one without. A matcher with guards has neither.
    pub runners: Vec<Box<dyn Stream>>,
}

pub type Items = Vec<Result<Found, Error>>;

/// A runner, with rules by their numbers.
pub trait Stream {
    fn push(&mut self, token: Token) -> Result<Option<usize>, Error>;
    fn push_each(&mut self, token: Token, rules: &mut Vec<usize>) -> Result<(), Error>;
    fn finish(&self) -> Result<Option<usize>, Error>;
    fn reset(&mut self);
}

/// A node of either kind of input.
pub trait Node {
    fn span(self) -> Range<usize>;
}

impl Node for Subtree<'_, Token> {
    fn span(self) -> Range<usize> {
        self.range()
    }
}

impl Node for &Tree {
    fn span(self) -> Range<usize> {
        self.range.clone()
    }
}

/// A capture of any type. `Kind` keeps the two implementations apart.
pub trait Capture<N, Kind> {
    fn nodes(self) -> Vec<N>;
}

impl<N: Node> Capture<N, u8> for N {
    fn nodes(self) -> Vec<N> {
        vec![self]
    }
}

impl<N: Node, I: IntoIterator<Item = N>> Capture<N, u16> for I {
    fn nodes(self) -> Vec<N> {
        self.into_iter().collect()
    }
}

pub fn spans<N: Node, Kind>(capture: impl Capture<N, Kind>) -> Vec<Range<usize>> {
    capture.nodes().into_iter().map(N::span).collect()
}

/// What the generated guards call.
pub fn tokens<'a, Kind>(capture: impl Capture<Subtree<'a, Token>, Kind>) -> Vec<Vec<Token>> {
    capture.nodes().iter().map(|node| node.tokens().copied().collect()).collect()
}

/// Defines `subjects()`, from an alphabet and then `kind [rules and captures] { items }` for each.
macro_rules! subjects {
    ($alphabet:tt $($kind:ident $rules:tt $items:tt)*) => {
        use rte_testing::naive::{Found, Guard, Outcome, Token};
        use crate::subject::{self, Node, Stream, spans, tokens};

        pub fn subjects() -> Vec<subject::Subject> {
            [$(|| subject!($alphabet $kind $rules $items)),*].map(|make| make()).into()
        }
    };
}

macro_rules! subject {
    ({ $($alphabet:tt)* } $kind:ident $rules:tt { $($items:tt)* }) => {{
        rte_runtime::rte! { $($alphabet)* $($items)* }
        subject::Subject {
            slice: |tokens| {
                let items = found!(Subject::find_iter(tokens), $rules);
                Outcome::new(numbered!(Subject::classify(tokens)), Subject::count(tokens), items)
            },
            is_match: Subject::is_match,
            lent: |streams| {
                let mut space = rte_runtime::Workspace::<Subject, rte_runtime::Fixed<12>>::fixed();
                let items = |tokens: &Vec<Token>| {
                    found!(Subject::find_iter_in(tokens, &mut space), $rules).collect()
                };
                streams.iter().map(items).collect()
            },
            tree: |tree| {
                let (root, items) = (Subject::classify_tree(tree), Subject::find_iter_tree(tree));
                assert_eq!(Subject::is_match_tree(tree), root.map(|rule| rule.is_some()));
                Outcome::new(numbered!(root), Subject::count_tree(tree), found!(items, $rules))
            },
            runners: runners!($kind),
        }
    }};
}

macro_rules! numbered {
    ($result:expr) => {
        $result.map(|rule| rule.map(|rule| rule as usize))
    };
}

macro_rules! found {
    ($items:expr, []) => {
        $items.map(|item| item.map(|it| Found::new(it.rule() as usize, it.node().span(), Vec::new())))
    };
    ($items:expr, [$($rule:ident($($name:ident)*))*]) => {
        $items.map(|item| item.map(|it| {
            let captures = match it.captures() {
                $(SubjectCaptures::$rule { $($name),* } => vec![$((stringify!($name), spans($name))),*],)*
            };
            Found::new(it.rule() as usize, it.node().span(), captures)
        }))
    };
}

macro_rules! runners {
    (guarded) => {
        Vec::new()
    };
    (streams) => {{
        struct Numbered<const N: usize>(rte_runtime::Runner<Subject, N>);

        impl<const N: usize> Stream for Numbered<N> {
            fn push(&mut self, token: Token) -> Result<Option<usize>, rte_runtime::Error> {
                numbered!(self.0.push(&token))
            }

            fn push_each(
                &mut self,
                token: Token,
                rules: &mut Vec<usize>,
            ) -> Result<(), rte_runtime::Error> {
                self.0.push_each(&token, |rule| rules.push(rule as usize))
            }

            fn finish(&self) -> Result<Option<usize>, rte_runtime::Error> {
                numbered!(self.0.finish())
            }

            fn reset(&mut self) {
                self.0.reset();
            }
        }

        vec![
            Box::new(Numbered::<128>(Subject::runner())),
            Box::new(Numbered::<2>(Subject::runner())),
        ]
    }};
}
