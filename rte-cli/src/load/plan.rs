//! Follows the plan of a candidate, as the code that the macro writes for it would.

use std::ops::Range;

use rte_compiler::front::resolve::{CaptureId, CaptureKind, Resolved, Rule, SymbolId};
use rte_compiler::front::syntax::ast::TestId;
use rte_compiler::items::fixed::{Check, Checks, Compared, Firing, Place, PlaceId, Plan};
use rte_compiler::items::matcher::SliceMatcher;
use rte_runtime::__private::{Engine, Focus, check};

use super::{Captures, Unit};

/// Where a node's tokens are, and which of them is its own.
#[derive(Clone, Debug)]
pub struct Tokens {
    pub range: Range<usize>,
    pub root: usize,
}

/// Stands in for what only Rust, or the caller's own tokens, can tell. A token is an index.
pub trait Answers {
    fn guard(&self, rule: usize, at: &Tokens, captures: &Captures<'_>) -> bool;

    fn passes(&self, token: usize, test: TestId) -> bool;

    fn are_equal(&self, first: &Tokens, second: &Tokens) -> bool;

    /// Whether the binding `name` has the same value in two tokens, each of which passes its test.
    fn have_equal_payloads(&self, name: &str, tokens: [(usize, TestId); 2]) -> bool;
}

/// The captures of a rule that has fired, each with its node.
pub type CapturedTokens = Vec<(CaptureId, Tokens)>;

pub struct Interpreter<'a, 'f, E: Engine> {
    pub resolved: &'a Resolved,
    pub rules: &'a [Rule],
    pub compiled: &'a SliceMatcher,
    pub answers: &'f dyn Answers,
    pub focus: &'f Focus<'f, 'f, E, Unit>,
}

/// The root of a plan, and the commutative nodes that are being tried in their other order.
#[derive(Clone)]
struct Position {
    root: usize,
    swapped: Vec<PlaceId>,
}

/// Called with the position where a plan fires. It says whether the rule takes the match.
type Fire<'c> = &'c mut dyn FnMut(&Firing, &Position) -> bool;

impl<E: Engine> Interpreter<'_, '_, E> {
    /// What `candidate` binds at the focus, if it fires there.
    pub fn fire(&self, candidate: usize) -> Option<CapturedTokens> {
        let mut taken = None;
        let position = Position { root: self.focus.root, swapped: Vec::new() };
        self.follow(&self.compiled.plans[candidate], &position, &mut |firing, position| {
            let rule = &self.rules[firing.rule.index()];
            let bound: CapturedTokens = match &firing.bindings {
                Some(places) => places
                    .iter()
                    .map(|(id, place)| (*id, self.tokens(self.node(*place, position))))
                    .collect(),
                None => self
                    .focus
                    .bindings()
                    .map(|(id, node)| (CaptureId::new(id), self.tokens(node)))
                    .collect(),
            };
            let is_taken = (firing.bindings.is_some() || self.are_variables_equal(rule, &bound))
                && (!rule.has_if
                    || self.answers.guard(
                        firing.rule.index(),
                        &self.tokens(position.root),
                        &super::matcher::captures(self.resolved, rule, &bound),
                    ));
            taken = is_taken.then_some(bound);
            is_taken
        });
        taken
    }

    fn are_variables_equal(&self, rule: &Rule, bound: &CapturedTokens) -> bool {
        rule.equalities.iter().all(|equality| {
            let own: Vec<_> =
                bound.iter().filter(|(id, _)| equality.captures.contains(id)).collect();
            own.windows(2).all(|pair| {
                match [pair[0], pair[1]]
                    .map(|(id, tokens)| (self.resolved.captures[id.index()].kind, tokens))
                {
                    [
                        (CaptureKind::Payload(_, this), first),
                        (CaptureKind::Payload(_, that), second),
                    ] => self.answers.have_equal_payloads(
                        &equality.name,
                        [(first.root, this), (second.root, that)],
                    ),
                    [(_, first), (_, second)] => self.answers.are_equal(first, second),
                }
            })
        })
    }

    fn follow(&self, plan: &Plan, position: &Position, fire: Fire<'_>) -> bool {
        match plan {
            Plan::InTurn(plans) => plans.iter().any(|plan| self.follow(plan, position, fire)),
            Plan::Switch { place, arms } => {
                let symbol = self.symbol(self.node(*place, position));
                arms.iter().any(|(symbols, plan)| {
                    symbols.contains(&symbol) && self.follow(plan, position, fire)
                })
            }
            Plan::When(checks, then) => self.when(checks, then, position, fire),
            Plan::Fire(firing) => fire(firing, position),
        }
    }

    fn when(&self, checks: &[Check], then: &Plan, position: &Position, fire: Fire<'_>) -> bool {
        for (at, check) in checks.iter().enumerate() {
            if let Check::BothOrders(place) = check {
                let swapped = Position {
                    root: position.root,
                    swapped: [&position.swapped[..], &[*place]].concat(),
                };
                return [position, &swapped]
                    .into_iter()
                    .any(|position| self.when(&checks[at + 1..], then, position, fire));
            }
            if !self.passes(check, position) {
                return false;
            }
        }
        self.follow(then, position, fire)
    }

    fn passes(&self, check: &Check, position: &Position) -> bool {
        let Checks { tests, predicates, .. } = &self.compiled.checks;
        let [node, other] = check.places().map(|place| self.node(place, position));
        match check {
            Check::Symbol(_, symbols) => symbols.contains(&self.symbol(node)),
            Check::Children { count, or_more, .. } => {
                let children = check::count(self.focus, node);
                children == *count || (*or_more && children > *count)
            }
            Check::Payload(_, test) => self.answers.passes(self.tokens(node).root, tests[*test].1),
            Check::SameNode(..) => self.answers.are_equal(&self.tokens(node), &self.tokens(other)),
            Check::SamePayload(
                [Compared { name, test: this, .. }, Compared { test: that, .. }],
            ) => self.answers.have_equal_payloads(
                name,
                [(self.tokens(node).root, *this), (self.tokens(other).root, *that)],
            ),
            Check::Predicate { predicate, expected, .. } => {
                let position = Position { root: node, swapped: Vec::new() };
                self.follow(&predicates[predicate.index()], &position, &mut |_, _| true)
                    == *expected
            }
            Check::Subpattern(_, subpattern) => self.focus.holds(node, *subpattern),
            Check::BothOrders(_) => true,
        }
    }

    fn node(&self, place: PlaceId, position: &Position) -> usize {
        let way = self.compiled.checks.places[place.index()];
        let Some(parent) = way.parent().map(|parent| self.node(parent, position)) else {
            return position.root;
        };
        let count = check::count(self.focus, parent);
        let index = match way {
            Place::OpenChild { index, from_last: true, .. } => count - 1 - index,
            Place::Child { index, .. } | Place::OpenChild { index, .. } => index,
            Place::Operand { parent, is_second } => {
                usize::from(is_second != position.swapped.contains(&parent))
            }
            Place::Root => 0,
        };
        assert!(index < count, "a plan reads only children that it knows to be there");
        check::child(self.focus, parent, index, count).expect("a slice has every child")
    }

    fn symbol(&self, node: usize) -> SymbolId {
        self.compiled.codes.codes[check::ask(self.focus, node, |unit| unit.code)].symbol
    }

    fn tokens(&self, node: usize) -> Tokens {
        let span = self.focus.span(node);
        Tokens { range: span.start..span.end, root: span.root }
    }
}
