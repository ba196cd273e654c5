//! Shortest lists of children that show a fault, by a breadth-first search for two runs of the
//! position automaton on the same children. It gives up after [`limits::AMBIGUITY_WORK`] steps.

use std::collections::{HashMap, HashSet};

use super::kinds::Kinds;
use super::list::List;
use crate::automata::positions::ChildAutomaton;
use crate::limits;

/// A position, and the state after it.
type Edge = (usize, usize);

/// The position automaton. Slots with the same successors are one state, and state 0 is the start.
struct States {
    /// In the order of their positions.
    edges: Vec<Vec<Edge>>,
    can_end: Vec<bool>,
}

/// The states of the two runs, and whether they have bound anything differently.
type Pair = (usize, usize, bool);

impl States {
    fn new(list: &List) -> Option<Self> {
        let ChildAutomaton { slots, first, follow } = ChildAutomaton::new(&list.seq)?;
        let (mut lists, mut numbers) = (Vec::new(), HashMap::new());
        let mut number = |successors| {
            *numbers.entry(successors).or_insert_with(|| {
                lists.push(successors);
                lists.len() - 1
            })
        };
        number(&first);
        let after: Vec<usize> = follow.iter().map(number).collect();
        let edges = |successors: &&Vec<usize>| {
            let edges = successors
                .iter()
                .filter_map(|slot| Some((slots.get(*slot)?.0.index(), after[*slot])));
            let mut edges: Vec<Edge> = edges.collect();
            edges.sort_unstable();
            edges
        };
        let can_end = lists.iter().map(|successors| successors.contains(&slots.len())).collect();
        Some(Self { edges: lists.iter().map(edges).collect(), can_end })
    }

    fn edges_at(&self, state: usize, position: usize) -> &[Edge] {
        let edges = &self.edges[state];
        let below = |limit: usize| edges.partition_point(|(other, _)| *other < limit);
        &edges[below(position)..below(position + 1)]
    }

    /// The positions of both runs, child by child. The second run takes one of the `partners` of
    /// the first's position; `step` says whether it can, and then whether they bind differently.
    fn search<'a>(
        &'a self,
        partners: impl Fn(usize, usize) -> &'a [Edge],
        step: impl Fn(usize, usize) -> Option<bool>,
        is_goal: impl Fn(Pair) -> bool,
    ) -> Option<Vec<[usize; 2]>> {
        let (mut found, mut seen) =
            (vec![((0, 0, false), 0, [0; 2])], HashSet::from([(0, 0, false)]));
        let (mut at, mut work) = (0, limits::AMBIGUITY_WORK);
        while !is_goal(found.get(at)?.0) {
            let (one, other, differs) = found[at].0;
            for &(position, after) in &self.edges[one] {
                let partners = partners(other, position);
                work = work.checked_sub(1 + partners.len())?;
                for &(partner, other_after) in partners {
                    let next =
                        step(position, partner).map(|now| (after, other_after, differs || now));
                    found.extend(
                        next.filter(|next| seen.insert(*next))
                            .map(|next| (next, at, [position, partner])),
                    );
                }
            }
            at += 1;
        }
        let back =
            std::iter::successors(Some(at), |at| Some(found[*at].1)).take_while(|at| *at != 0);
        let mut path: Vec<[usize; 2]> = back.map(|at| found[at].2).collect();
        path.reverse();
        Some(path)
    }
}

fn kinds_along(path: &[[usize; 2]], kinds: &Kinds) -> Option<Vec<usize>> {
    path.iter().map(|[a, b]| kinds.shared(*a, *b)).collect()
}

/// The kinds of the children after which both `rivals` can come.
pub fn to_rivals(list: &List, kinds: &Kinds, rivals: [usize; 2]) -> Option<Vec<usize>> {
    let states = States::new(list)?;
    let is_goal = |(one, other, _): Pair| {
        !states.edges_at(one, rivals[0]).is_empty() && !states.edges_at(other, rivals[1]).is_empty()
    };
    kinds_along(
        &states.search(
            |state, position| states.edges_at(state, position),
            |_, _| Some(false),
            is_goal,
        )?,
        kinds,
    )
}

/// The kinds of children that fit in two ways, and two positions that take the same one of those
/// children and `differ`.
pub fn with_two_readings(
    list: &List,
    kinds: &Kinds,
    differ: impl Fn(usize, usize) -> bool,
) -> Option<(Vec<usize>, [usize; 2])> {
    let states = States::new(list)?;
    let path = states.search(
        |state, _| &states.edges[state],
        |a, b| kinds.shared(a, b).map(|_| differ(a, b)),
        |(one, other, differs)| differs && states.can_end[one] && states.can_end[other],
    )?;
    Some((kinds_along(&path, kinds)?, *path.iter().find(|[a, b]| differ(*a, *b))?))
}
