//! Lists what one case asks of the nodes at and below its root.
//!
//! `Add(x @ _, Const[0])` gives three checks: the root is an `Add`, child 1 is a `Const`, and child 1
//! passes the test `0`. It binds `x` to child 0. Checks that the automaton has made are left out.

use std::collections::HashMap;

use super::lists::List;
use super::{Patterns, Plan, Precision, Split, Splitting};
use crate::diagnostic::Site;
use crate::front::resolve::{
    CaptureId, CaptureKind, Children, Equality, Expr, ExprId, RuleId, SymbolId,
};
use crate::front::syntax::ast::{Arity, TestId};
use crate::front::syntax::hygiene::Hygiene;
use crate::util::ids;

ids! {
    /// An index into [`Checks::places`].
    PlaceId;
    /// An index into [`Checks::predicates`].
    PredicateId;
}

impl PlaceId {
    pub const ROOT: Self = Self::new(0);
}

/// A node, by the way to it from the root of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Root,
    /// A child of a node that is known to have `count` of them.
    Child {
        parent: PlaceId,
        index: usize,
        count: usize,
    },
    /// A child of a node that may have any number. `index` counts from the first or from the last.
    OpenChild {
        parent: PlaceId,
        index: usize,
        from_last: bool,
        is_barred: bool,
    },
    /// An operand of a commutative node, in the order that [`Check::BothOrders`] is trying.
    Operand {
        parent: PlaceId,
        is_second: bool,
    },
}

impl Place {
    pub fn parent(self) -> Option<PlaceId> {
        match self {
            Place::Root => None,
            Place::Child { parent, .. }
            | Place::OpenChild { parent, .. }
            | Place::Operand { parent, .. } => Some(parent),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Check {
    /// Its symbol is one of these, which are in ascending order.
    Symbol(PlaceId, Vec<SymbolId>),
    Children {
        place: PlaceId,
        count: usize,
        or_more: bool,
        is_barred: bool,
    },
    /// It passes the test with this index in [`Checks::tests`].
    Payload(PlaceId, usize),
    SameNode(PlaceId, PlaceId),
    SamePayload([Compared; 2]),
    Predicate {
        place: PlaceId,
        predicate: PredicateId,
        expected: bool,
    },
    /// The subpattern with this index in [`Checks::subpatterns`] holds.
    Subpattern(PlaceId, usize),
    /// The checks after this one are made for each order of the node's two operands.
    BothOrders(PlaceId),
}

/// One occurrence of a payload's variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Compared {
    pub place: PlaceId,
    pub symbol: SymbolId,
    pub test: TestId,
    pub name: String,
    pub hygiene: Hygiene,
}

impl Check {
    /// The nodes that it reads. A check of one node gives that twice.
    pub fn places(&self) -> [PlaceId; 2] {
        match *self {
            Check::SameNode(first, second) => [first, second],
            Check::SamePayload([ref first, ref second]) => [first.place, second.place],
            Check::Symbol(place, _)
            | Check::Children { place, .. }
            | Check::Payload(place, _)
            | Check::Predicate { place, .. }
            | Check::Subpattern(place, _)
            | Check::BothOrders(place) => [place; 2],
        }
    }

    /// Cheap and telling checks come first, and a node's symbol before all that relies on it.
    fn stage(&self) -> u8 {
        match self {
            Check::BothOrders(_) => 0,
            Check::Symbol(..) | Check::Children { .. } => 1,
            Check::Payload(..) => 2,
            Check::SamePayload(_) | Check::Predicate { .. } => 3,
            Check::SameNode(..) | Check::Subpattern(..) => 4,
        }
    }
}

/// What happens when all the checks of a case pass.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Firing {
    pub rule: RuleId,
    /// The place of each capture, parents first. `None` if the runtime's walker binds them.
    pub bindings: Option<Vec<(CaptureId, PlaceId)>>,
    /// The rule can still refuse, so that the later cases get their turn.
    pub may_refuse: bool,
}

impl Firing {
    pub fn place_of(&self, capture: CaptureId) -> Option<PlaceId> {
        self.bindings.iter().flatten().find(|(id, _)| *id == capture).map(|(_, place)| *place)
    }
}

#[derive(Clone, Debug)]
pub struct Case {
    pub checks: Vec<Check>,
    pub firing: Firing,
}

/// What the checks of one item refer to.
pub struct Checks {
    pub places: Vec<Place>,
    /// One of each different payload test.
    pub tests: Vec<(SymbolId, TestId)>,
    /// The plan of each predicate, which fires if the predicate's pattern fits.
    pub predicates: Vec<Plan>,
    pub subpatterns: Vec<ExprId>,
    /// The first `?x` that compares nodes. It is kept out of [`Check::SameNode`], so that rules can
    /// share that check.
    pub first_variable: Option<Site>,
    place_ids: HashMap<Place, PlaceId>,
    test_indices: HashMap<(SymbolId, String), usize>,
    predicate_ids: HashMap<ExprId, PredicateId>,
    subpattern_indices: HashMap<ExprId, usize>,
}

impl Default for Checks {
    fn default() -> Self {
        Self {
            places: vec![Place::Root],
            tests: Vec::new(),
            predicates: Vec::new(),
            subpatterns: Vec::new(),
            first_variable: None,
            place_ids: HashMap::new(),
            test_indices: HashMap::new(),
            predicate_ids: HashMap::new(),
            subpattern_indices: HashMap::new(),
        }
    }
}

impl Checks {
    /// The checks of `pattern`, which is one of the cases of `split`, and the places of its captures.
    /// It leaves out what an automaton of the precision `known` has found already.
    pub fn case(
        &mut self,
        patterns: &mut Patterns<'_>,
        split: &Split,
        pattern: ExprId,
        equalities: &[Equality],
        known: Precision,
    ) -> (Vec<Check>, Vec<(CaptureId, PlaceId)>) {
        let mut lister =
            Lister { all: self, patterns, split, checks: Vec::new(), bindings: Vec::new() };
        lister.list(pattern, PlaceId::ROOT, known);
        equalities.iter().for_each(|equality| lister.compare(equality));
        let Lister { checks, bindings, .. } = lister;
        (self.in_order(checks), bindings)
    }

    /// Each `BothOrders` starts a loop over two orders. This moves each check out of the loops that it
    /// does not need, and sorts those of one loop.
    fn in_order(&self, checks: Vec<Check>) -> Vec<Check> {
        let loops: Vec<PlaceId> = checks
            .iter()
            .filter(|check| matches!(check, Check::BothOrders(_)))
            .map(|check| check.places()[0])
            .collect();
        let level = |looped: PlaceId| {
            loops.iter().position(|other| *other == looped).map_or(0, |at| at + 1)
        };
        let innermost = |place: PlaceId| {
            let path = std::iter::successors(Some(self.places[place.index()]), |place| {
                Some(self.places[place.parent()?.index()])
            });
            path.filter_map(|place| {
                if let Place::Operand { parent, .. } = place { Some(level(parent)) } else { None }
            })
            .max()
            .unwrap_or(0)
        };
        let mut checks = checks;
        checks.sort_by_cached_key(|check| match check {
            Check::BothOrders(place) => (level(*place), 0),
            other => (other.places().map(innermost).into_iter().max().unwrap_or(0), other.stage()),
        });
        checks
    }

    /// The number of a place that some check has.
    pub fn place_id(&self, place: Place) -> PlaceId {
        self.place_ids[&place]
    }

    pub fn subpattern(&mut self, pattern: ExprId) -> usize {
        *self.subpattern_indices.entry(pattern).or_insert_with(|| {
            self.subpatterns.push(pattern);
            self.subpatterns.len() - 1
        })
    }

    fn place(&mut self, place: Place) -> PlaceId {
        *self.place_ids.entry(place).or_insert_with(|| {
            self.places.push(place);
            PlaceId::new(self.places.len() - 1)
        })
    }

    fn test(&mut self, patterns: &Patterns<'_>, symbol: SymbolId, test: TestId) -> usize {
        let key = patterns.resolved.conditions[test.index()].key.clone();
        *self.test_indices.entry((symbol, key)).or_insert_with(|| {
            self.tests.push((symbol, test));
            self.tests.len() - 1
        })
    }

    fn predicate(&mut self, patterns: &mut Patterns<'_>, pattern: ExprId) -> PredicateId {
        if let Some(&known) = self.predicate_ids.get(&pattern) {
            return known;
        }
        let case = |checks: Vec<Check>| Case {
            checks,
            firing: Firing { rule: RuleId::new(0), bindings: Some(Vec::new()), may_refuse: false },
        };
        let cases: Vec<Case> = match patterns.split(pattern, Vec::new(), Splitting::Root, false) {
            Some(split) => split
                .cases
                .iter()
                .map(|id| case(self.case(patterns, &split, *id, &[], Precision::NONE).0))
                .collect(),
            None => vec![case(vec![Check::Subpattern(PlaceId::ROOT, self.subpattern(pattern))])],
        };
        let plan = Plan::new(&self.places, &cases);
        self.predicates.push(plan);
        let id = PredicateId::new(self.predicates.len() - 1);
        self.predicate_ids.insert(pattern, id);
        id
    }
}

struct Lister<'l, 'a> {
    all: &'l mut Checks,
    patterns: &'l mut Patterns<'a>,
    split: &'l Split,
    checks: Vec<Check>,
    bindings: Vec<(CaptureId, PlaceId)>,
}

impl Lister<'_, '_> {
    fn list(&mut self, id: ExprId, place: PlaceId, known: Precision) {
        let binds = self.split.binding.contains(&id);
        if !binds && self.patterns.is_known(id, known) {
            return;
        }
        if !self.patterns.is_code(id) {
            return self.checks.push(Check::Subpattern(place, self.all.subpattern(id)));
        }
        match self.patterns.graph[id].clone() {
            Expr::Any | Expr::Invalid(_) => {}
            Expr::Capture(capture, inner) => {
                if self.split.wanted.contains(&capture) {
                    self.bindings.push((capture, place));
                }
                if !self.patterns.is_operand(id) {
                    self.list(inner, place, known);
                }
            }
            Expr::Intersection(parts) => {
                parts.into_iter().for_each(|part| self.list(part, place, known))
            }
            Expr::Not(inner) => self.predicate(inner, place, false),
            Expr::Node { .. } => self.node(id, place, known, false),
            Expr::Union(members) => match (self.patterns.graph.written_order(id), &members[..]) {
                (_, [only]) => self.list(*only, place, known),
                (Some(written), _) if binds => self.node(written, place, known, true),
                _ => match self.patterns.symbols(id) {
                    Some(symbols) => self.checks.push(Check::Symbol(place, symbols)),
                    None => self.predicate(id, place, true),
                },
            },
        }
    }

    fn predicate(&mut self, pattern: ExprId, place: PlaceId, expected: bool) {
        let predicate = self.all.predicate(self.patterns, pattern);
        self.checks.push(Check::Predicate { place, predicate, expected });
    }

    fn node(&mut self, id: ExprId, place: PlaceId, known: Precision, in_both_orders: bool) {
        let Expr::Node { symbol, test, children } = self.patterns.graph[id].clone() else { return };
        let is_barred = self.patterns.resolved.alphabet[symbol].arity == Arity::Barred;
        let list = match &children {
            Children::Fixed(children) => List { children: children.clone(), gap: None },
            Children::Regular(seq) => match List::all(&self.patterns.graph, seq).as_deref() {
                Some([only]) => only.clone(),
                _ => return self.predicate(id, place, true),
            },
        };
        let count = list.children.len();
        if known.depth == 0 {
            self.checks.push(Check::Symbol(place, vec![symbol]));
            if matches!(children, Children::Regular(_)) && (count > 0 || list.gap.is_none()) {
                self.checks.push(Check::Children {
                    place,
                    count,
                    or_more: list.gap.is_some(),
                    is_barred,
                });
            }
        }
        if let Some(test) =
            self.patterns.real_test(test).filter(|_| known.depth == 0 || !known.has_tests)
        {
            self.checks.push(Check::Payload(place, self.all.test(self.patterns, symbol, test)));
        }
        if in_both_orders {
            self.checks.push(Check::BothOrders(place));
        }
        for (index, child) in list.children.into_iter().enumerate() {
            let parent = place;
            let way = match list.gap {
                _ if in_both_orders => Place::Operand { parent, is_second: index == 1 },
                None => Place::Child { parent, index, count },
                Some(gap) if index < gap => {
                    Place::OpenChild { parent, index, from_last: false, is_barred }
                }
                Some(_) => Place::OpenChild {
                    parent,
                    index: count - 1 - index,
                    from_last: true,
                    is_barred,
                },
            };
            let place = self.all.place(way);
            // The automaton knows that some order fits, and not which.
            self.list(child, place, if in_both_orders { Precision::NONE } else { known.below() });
        }
    }

    /// Compares each later occurrence of a variable with the first.
    fn compare(&mut self, equality: &Equality) {
        let captures = &self.patterns.resolved.captures;
        let payload =
            |&(capture, place): &(CaptureId, PlaceId)| match captures[capture.index()].kind {
                CaptureKind::Payload(symbol, test) => Some(Compared {
                    place,
                    symbol,
                    test,
                    name: equality.name.clone(),
                    hygiene: equality.hygiene,
                }),
                _ => None,
            };
        let mut bound =
            self.bindings.iter().filter(|(capture, _)| equality.captures.contains(capture));
        let Some(first) = bound.next() else { return };
        self.checks.extend(bound.map(|other| match payload(first).zip(payload(other)) {
            Some(pair) => Check::SamePayload(pair.into()),
            None => {
                self.all.first_variable.get_or_insert(equality.site);
                Check::SameNode(first.1, other.1)
            }
        }));
    }
}
