//! Says why a tree does not match, by derivatives of the matcher's patterns.
//!
//! Whatever its notation, the input is read as if in prefix bar notation, with a stack on the heap.
//! So the same tree gets the same explanation in all four, apart from the positions.

mod derivation;
mod expected;
mod explainer;
mod explanation;

use alloc::vec;

pub use explainer::{Explainer, explainer};
pub use explanation::{Explanation, Reason};

use crate::Error;
use crate::engine::{Engine, arity_byte};
use crate::input::Input;
use crate::input::program::Program;
use crate::input::reader::Reader;
use crate::matcher::{Candidates, HasCandidates, Matcher, MatcherOf};
use crate::memory::storage::{Auto, Blank};
use crate::notation::Machine;
use crate::notation::forest::Forest;
use derivation::Derivation;
use explanation::Refusing;

/// A matcher's patterns as a tree grammar.
#[doc(hidden)]
pub type Terms<'a> = rte_format::terms::Terms<&'a [u8]>;

/// A matcher's tables for `explain`. They are linked only where they are used.
#[doc(hidden)]
pub trait Explains: Matcher {
    const TERMS: &'static Terms<'static>;
    /// The index of each rule that repeats a variable, and whether it has a guard too.
    const COMPARING: &'static [(usize, bool)];
}

#[doc(hidden)]
pub fn explain<M: MatcherOf<I::Token> + Explains, I: Input>(
    input: I,
    is_match: Result<bool, Error>,
) -> Result<Option<Explanation>, Error> {
    if is_match? {
        return Ok(None);
    }
    refusal(I::program::<M::Exact>(), input.units(), M::TERMS, M::Exact::CANDIDATES, M::COMPARING)
        .map(Some)
}

/// Why no rule fires at the root of the one tree in `units`, given that none does.
#[doc(hidden)]
pub fn refusal<P: Program>(
    program: P,
    units: &[P::Unit],
    terms: &Terms<'_>,
    candidates: &Candidates<'_>,
    comparing: &[(usize, bool)],
) -> Result<Explanation, Error> {
    let tree = Outline::read(program, units)?;
    Ok(tree.first_fault(program, units, terms).unwrap_or_else(|| {
        let position = tree.forest.links().span(tree.root).root;
        let symbol = terms.symbol_name(program.code(&units[position]));
        let rule = tree.rule.map(|first| candidates.rule(first)).map(|rule| {
            let own = comparing.iter().find(|(index, _)| *index == rule);
            Refusing {
                name: terms.rule_name(rule).into(),
                has_variable: own.is_some(),
                has_guard: own.is_none_or(|(_, has_guard)| *has_guard),
            }
        });
        Explanation::of_root(position, symbol, rule)
    }))
}

/// The verdict of the derivatives alone: `None` if the one tree in `units` is a member of `terms`.
#[doc(hidden)]
pub fn first_fault<P: Program>(
    program: P,
    units: &[P::Unit],
    terms: &Terms<'_>,
) -> Result<Option<Explanation>, Error> {
    Ok(Outline::read(program, units)?.first_fault(program, units, terms))
}

/// The links of a well-formed tree.
struct Outline {
    forest: Forest<Auto, Auto>,
    root: usize,
    /// The first candidate that fits the root.
    rule: Option<usize>,
}

enum Visit {
    Open(usize),
    Close { bar: Option<usize> },
}

impl Outline {
    fn read<P: Program>(program: P, units: &[P::Unit]) -> Result<Self, Error> {
        let mut reader = Reader::<P::Engine, P::Notation, Auto>::BLANK;
        let (mut forest, mut nodes) = (Forest::BLANK, 0);
        while let Some(node) = reader.next(program, units)? {
            forest.add(&node).map_err(|kind| kind.at(node.span.root))?;
            nodes += 1;
        }
        let state = reader.machine.root().map_err(|kind| kind.at(units.len()))?;
        Ok(Self { forest, root: nodes - 1, rule: program.engine().fitting_rule(state) })
    }

    fn first_fault<P: Program>(
        &self,
        program: P,
        units: &[P::Unit],
        terms: &Terms<'_>,
    ) -> Option<Explanation> {
        let (nodes, mut derivation) = (self.forest.links(), Derivation::new(terms));
        let mut visits = vec![Visit::Open(self.root)];
        while let Some(visit) = visits.pop() {
            let derived = match visit {
                Visit::Open(node) => {
                    let span = nodes.span(node);
                    let code = program.code(&units[span.root]);
                    let is_barred = program.engine().arity_byte(code) == arity_byte::BARRED;
                    visits.push(Visit::Close { bar: is_barred.then(|| span.end - 1) });
                    visits.extend(nodes.children_backwards(node).map(Visit::Open));
                    derivation.open(code, span.root)
                }
                Visit::Close { bar } => derivation.close(bar),
            };
            if derived.is_err() {
                return derived.err();
            }
        }
        None
    }
}
