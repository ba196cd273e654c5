//! Merges cases into a decision tree that finds the first of them to fit.
//!
//! The cases `Add(Zero, _)`, `Sub(_, Zero)` and `Add(Neg(_), _)` become
//!
//! ```text
//! switch on the root:  Add => switch on child 0:  Zero => case 1
//!                                                 Neg  => case 3
//!                      Sub => when child 1 is Zero: case 2
//! ```
//!
//! A case joins an earlier one's check if it needs that check too, and no tree fits both it and a
//! case that it jumps over. No case is copied, so the tree is no larger than the cases together.

use super::{Case, Check, Firing, Place, PlaceId};
use crate::front::resolve::SymbolId;

/// The most cases that a case may jump over. Without a limit, each group would be compared with all
/// later cases.
const MOST_PASSED: usize = 16;

/// A decision tree. If no rule fires in it, the plan after it gets its turn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Plan {
    InTurn(Vec<Plan>),
    /// No symbol is in two arms.
    Switch {
        place: PlaceId,
        arms: Vec<(Vec<SymbolId>, Plan)>,
    },
    When(Vec<Check>, Box<Plan>),
    Fire(Firing),
}

/// A case, and those of its checks that the plan has not made yet.
struct Row<'a> {
    case: &'a Case,
    left: Vec<&'a Check>,
}

impl Plan {
    pub fn new(places: &[Place], cases: &[Case]) -> Self {
        let rows = cases.iter().map(|case| Row { case, left: case.checks.iter().collect() });
        Planner { places }.plan(rows.collect())
    }

    /// The plan that makes all the checks of one case in turn.
    pub fn of(case: Case) -> Self {
        Self::when(case.checks, Self::Fire(case.firing))
    }

    fn when(mut checks: Vec<Check>, then: Self) -> Self {
        match then {
            then if checks.is_empty() => then,
            Self::When(more, then) => {
                checks.extend(more);
                Self::When(checks, then)
            }
            then => Self::When(checks, Box::new(then)),
        }
    }

    /// Calls `visit` with every firing in it.
    pub fn for_each_firing<'a>(&'a self, visit: &mut impl FnMut(&'a Firing)) {
        match self {
            Self::InTurn(plans) => plans.iter().for_each(|plan| plan.for_each_firing(visit)),
            Self::Switch { arms, .. } => {
                arms.iter().for_each(|(_, plan)| plan.for_each_firing(visit))
            }
            Self::When(_, then) => then.for_each_firing(visit),
            Self::Fire(firing) => visit(firing),
        }
    }
}

struct Planner<'a> {
    places: &'a [Place],
}

/// The rows that share one check: for each, its index, that of its own check, and its arm.
#[derive(Default)]
struct Group<'a> {
    members: Vec<(usize, usize, usize)>,
    arms: Vec<&'a Check>,
}

impl Planner<'_> {
    fn plan(&self, mut rows: Vec<Row<'_>>) -> Plan {
        let mut plans = Vec::new();
        while let Some(first) = rows.first() {
            // Only symbols are checked out of turn, as other checks may cost more.
            let pivots = (0..first.left.len())
                .filter(|at| *at == 0 || matches!(first.left[*at], Check::Symbol(..)));
            let groups = pivots
                .filter(|at| self.is_ready(first, *at))
                .map(|at| self.group(&rows, first.left[at]));
            let group = groups.rev().max_by_key(|group| group.members.len()).unwrap_or_default();
            if group.members.len() > 1 {
                plans.push(self.shared(&mut rows, &group));
                continue;
            }
            let Row { case, left } = rows.remove(0);
            if left.is_empty() && !case.firing.may_refuse {
                rows.clear();
            }
            plans.push(Plan::when(
                left.into_iter().cloned().collect(),
                Plan::Fire(case.firing.clone()),
            ));
        }
        if plans.len() == 1 { plans.swap_remove(0) } else { Plan::InTurn(plans) }
    }

    /// Whether `row` has made all the checks without which this one could read a wrong node.
    fn is_ready(&self, row: &Row<'_>, at: usize) -> bool {
        let places = row.left[at].places();
        let is_needed = |earlier: PlaceId| {
            places.iter().any(|place| {
                *place == earlier || self.places[place.index()].parent() == Some(earlier)
            })
        };
        !matches!(row.left[at], Check::BothOrders(_))
            && row.left[..at].iter().all(|earlier| match earlier {
                Check::BothOrders(_) => false,
                Check::Symbol(place, _) | Check::Children { place, .. } => !is_needed(*place),
                _ => true,
            })
    }

    /// The rows that can make the check `pivot` of the first row together with it.
    fn group<'a>(&self, rows: &[Row<'a>], pivot: &'a Check) -> Group<'a> {
        let mut group = Group::default();
        let mut passed: Vec<&Row<'_>> = Vec::new();
        let mut arm_of_symbol: Vec<Option<usize>> = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            let own = row.left.iter().position(|check| match (check, pivot) {
                (Check::Symbol(own, _), Check::Symbol(place, _)) => own == place,
                _ => *check == pivot,
            });
            let own = own.filter(|at| {
                self.is_ready(row, *at) && passed.iter().all(|other| are_disjoint(row, other))
            });
            match own.and_then(|at| Some((at, group.arm(row.left[at], &mut arm_of_symbol)?))) {
                Some((at, arm)) => group.members.push((index, at, arm)),
                None if passed.len() == MOST_PASSED => break,
                None => passed.push(row),
            }
        }
        group
    }

    /// Takes the rows of `group` out of `rows`, and plans them.
    fn shared<'a>(&self, rows: &mut Vec<Row<'a>>, group: &Group<'a>) -> Plan {
        let mut arms: Vec<Vec<Row<'a>>> = group.arms.iter().map(|_| Vec::new()).collect();
        let mut members = group.members.iter().peekable();
        for (index, mut row) in std::mem::take(rows).into_iter().enumerate() {
            if let Some(&(_, at, arm)) = members.next_if(|member| member.0 == index) {
                row.left.remove(at);
                arms[arm].push(row);
            } else {
                rows.push(row);
            }
        }
        let mut merged: Vec<(Vec<SymbolId>, Plan)> = Vec::new();
        for (check, rows) in group.arms.iter().zip(arms) {
            let plan = self.plan(rows);
            let Check::Symbol(_, symbols) = check else {
                return Plan::when(vec![(*check).clone()], plan);
            };
            match merged.last_mut().filter(|(_, last)| *last == plan) {
                Some((known, _)) => known.extend(symbols),
                None => merged.push((symbols.clone(), plan)),
            }
        }
        let place = group.arms[0].places()[0];
        match <[_; 1]>::try_from(merged) {
            Ok([(mut symbols, plan)]) => {
                symbols.sort_unstable();
                Plan::when(vec![Check::Symbol(place, symbols)], plan)
            }
            Err(arms) => Plan::Switch { place, arms },
        }
    }
}

impl<'a> Group<'a> {
    /// The arm for `check`, which may be new. `None` if its symbols overlap an arm's without being the
    /// same.
    fn arm(&mut self, check: &'a Check, arm_of_symbol: &mut Vec<Option<usize>>) -> Option<usize> {
        let Check::Symbol(_, symbols) = check else {
            self.arms = vec![check];
            return Some(0);
        };
        arm_of_symbol.resize(arm_of_symbol.len().max(symbols[symbols.len() - 1].index() + 1), None);
        if let Some(known) = symbols.iter().find_map(|symbol| arm_of_symbol[symbol.index()]) {
            return (self.arms[known] == check).then_some(known);
        }
        symbols.iter().for_each(|symbol| arm_of_symbol[symbol.index()] = Some(self.arms.len()));
        self.arms.push(check);
        Some(self.arms.len() - 1)
    }
}

/// Whether the rows want different symbols at one place, outside any loop.
fn are_disjoint(first: &Row<'_>, second: &Row<'_>) -> bool {
    let outside_loops = |check: &&&Check| !matches!(check, Check::BothOrders(_));
    first.left.iter().take_while(outside_loops).any(|one| {
        second.left.iter().take_while(outside_loops).any(|other| match (one, other) {
            (Check::Symbol(here, these), Check::Symbol(there, those)) => {
                here == there && !these.iter().any(|symbol| those.contains(symbol))
            }
            _ => false,
        })
    })
}
