//! The subset construction on Glushkov positions.
//!
//! A subset of positions matters only through the First and Follow sets that it meets, so a state is
//! one bit for each of those sets. (`automata::positions` explains them.) A partial is one bit for each
//! position of the family that is still possible or, in a variadic family, for each child pattern
//! (*slot*) that can come next, and for each position that can end here.
//!
//! `Add₁(_₂, Zero₃)` has the sets `{Add₁}`, `{_₂}` and `{Zero₃}`. A `Zero` fits both `_₂` and `Zero₃`,
//! so its state is `011`, with the bits in that order. An `Add` starts with position 1 possible, and
//! keeps it if its first child meets `{_₂}` and its second `{Zero₃}`; its state is then `110`. There
//! can be a state for every combination of the sets.

use std::collections::{BTreeMap, HashMap};

use super::{Automaton, Construction, determinise};
use crate::automata::codes::Codes;
use crate::automata::positions::{Kind, Positions};
use crate::front::resolve::{ExprId, Graph};
use crate::front::syntax::ast::TestId;
use crate::limits;
use crate::util::{bits, intern::Interner};

/// The deterministic automaton that tells, of every tree, which of some roots it fits.
pub struct Subsets {
    pub positions: Positions,
    pub automaton: Automaton,
    states: Interner,
}

impl Subsets {
    /// Past the budget, it gives the index of the root that is most to blame.
    pub fn new(graph: &Graph, codes: &Codes, roots: &[ExprId]) -> Result<Self, usize> {
        Self::within(graph, codes, roots, limits::DETERMINISING_WORK)
    }

    /// As [`new`](Self::new), with another budget.
    pub fn within(
        graph: &Graph,
        codes: &Codes,
        roots: &[ExprId],
        budget: usize,
    ) -> Result<Self, usize> {
        let positions = Positions::new(graph, roots)?;
        let mut construction = Glushkov::new(graph, codes, &positions, budget);
        match determinise(&codes.families, &mut construction) {
            Ok(done) => Ok(Self { automaton: done.automaton, states: done.states, positions }),
            Err(overrun) => {
                let owners = construction
                    .families
                    .get(overrun.family)
                    .map_or(&[][..], |family| &family.owners);
                Err(super::blame::root(&positions, &overrun, owners))
            }
        }
    }

    /// Whether the trees that reach `state` fit the root with this index.
    #[inline(always)]
    pub fn holds(&self, state: usize, root: usize) -> bool {
        bits::contains(self.states.get(state), self.positions.root_sets[root].index())
    }

    /// For each state, the indices of the roots that it fits, in ascending order.
    pub fn fitting(&self) -> Vec<Vec<usize>> {
        let mut roots_of = vec![Vec::new(); self.positions.sets.len()];
        self.positions
            .root_sets
            .iter()
            .enumerate()
            .for_each(|(root, set)| roots_of[set.index()].push(root));
        let of_state = |state: usize| {
            let mut roots = Vec::new();
            bits::for_each(self.states.get(state), |set| roots.extend_from_slice(&roots_of[set]));
            roots.sort_unstable();
            roots
        };
        (0..self.automaton.states).map(of_state).collect()
    }
}

/// The bits of one family's partials.
#[derive(Default)]
struct Bits {
    /// The position that each belongs to.
    owners: Vec<usize>,
    start: Vec<usize>,
    /// For each child: the bits that wait for each set.
    waiting: Vec<Vec<(usize, Vec<usize>)>>,
    /// For each child: the bits that each bit leads to. It is empty where they lead to themselves.
    follow: Vec<Vec<Vec<usize>>>,
}

/// The subset construction's states and steps. Some callers run it on single trees, with no automaton.
pub struct Glushkov<'a> {
    positions: &'a Positions,
    families: Vec<Bits>,
    /// For each code, the bits at which a position is complete and its test is passed.
    ends: Vec<Vec<u64>>,
    /// For each position, the sets that it is in.
    memberships: Vec<Vec<usize>>,
    /// The `&` and `!` positions, in groups of one rank, operands first.
    gates: Vec<Vec<usize>>,
    /// The sets with `_`.
    always: Vec<u64>,
    /// The sets that a parent or the caller asks about.
    observed: Vec<u64>,
    /// Those that a parent asks about.
    followed: Vec<u64>,
    scratch: Vec<u64>,
    work: usize,
    budget: usize,
}

impl<'a> Glushkov<'a> {
    pub fn new(graph: &Graph, codes: &Codes, positions: &'a Positions, budget: usize) -> Self {
        let mut memberships = vec![Vec::new(); positions.positions.len()];
        for (set, members) in positions.sets.iter().enumerate() {
            members.iter().for_each(|position| memberships[position.index()].push(set));
        }
        let mut always = vec![0; bits::words_for(positions.sets.len())];
        let (mut followed, mut gates) = (always.clone(), BTreeMap::<usize, Vec<usize>>::new());
        let mut members = vec![Vec::new(); codes.families.len()];
        for (at, position) in positions.positions.iter().enumerate() {
            match &position.kind {
                Kind::Any => memberships[at].iter().for_each(|set| bits::insert(&mut always, *set)),
                Kind::All(_) | Kind::Not(_) => {
                    gates.entry(graph.ranks[position.expr.index()]).or_default().push(at)
                }
                Kind::Node { symbol, follow, .. } => {
                    follow.iter().for_each(|set| bits::insert(&mut followed, set.index()));
                    codes.codes[symbol.index()]
                        .family
                        .into_iter()
                        .for_each(|family| members[family].push(at));
                }
            }
        }
        let mut observed = followed.clone();
        positions.root_sets.iter().for_each(|set| bits::insert(&mut observed, set.index()));
        let mut ends = vec![Vec::new(); codes.codes.len()];
        let families = (members.iter().enumerate()).map(|(family, members)| {
            lay_out(codes, family, members, positions, &memberships, &mut ends)
        });
        let (families, gates) = (families.collect(), gates.into_values().collect());
        Self {
            positions,
            families,
            ends,
            memberships,
            gates,
            always,
            observed,
            followed,
            scratch: Vec::new(),
            work: 0,
            budget,
        }
    }

    /// The position that each bit of this family's partials belongs to.
    pub fn owners(&self, family: usize) -> &[usize] {
        &self.families[family].owners
    }

    /// Adds the `&` and `!` that hold. Only `&` can be on a cycle, so repeating finds the least set.
    fn evaluate_gates(&mut self, state: &mut [u64]) {
        for group in &self.gates {
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for &gate in group {
                    let kind = &self.positions.positions[gate].kind;
                    let all_hold = kind.sets().iter().all(|set| bits::contains(state, set.index()));
                    self.work += 30 + 3 * self.memberships[gate].len();
                    if all_hold == matches!(kind, Kind::All(_)) {
                        for &set in &self.memberships[gate] {
                            changed |= group.len() > 1 && !bits::contains(state, set);
                            bits::insert(state, set);
                        }
                    }
                }
            }
        }
    }
}

/// Numbers the bits of the positions `members`, and sets the `ends` of the family's codes.
fn lay_out(
    codes: &Codes,
    family: usize,
    members: &[usize],
    positions: &Positions,
    memberships: &[Vec<usize>],
    ends: &mut [Vec<u64>],
) -> Bits {
    let family = &codes.families[family];
    let (mut owners, mut start, mut follows) = (Vec::new(), Vec::new(), Vec::new());
    let mut waiting = vec![BTreeMap::<usize, Vec<usize>>::new(); family.arity.unwrap_or(1)];
    let mut ends_of: HashMap<(usize, Option<TestId>), Vec<usize>> = HashMap::new();
    for &member in members {
        let Kind::Node { symbol, test, follow, children } = &positions.positions[member].kind
        else {
            continue;
        };
        let base = owners.len();
        let shifted = |slots: &Vec<usize>| slots.iter().map(|slot| base + slot).collect::<Vec<_>>();
        for (at, set) in follow.iter().enumerate() {
            let (child, bit) = if children.is_some() { (0, base + at) } else { (at, base) };
            waiting[child].entry(set.index()).or_default().push(bit);
        }
        start.extend(children.as_ref().map_or(vec![base], |children| shifted(&children.first)));
        follows.extend(children.iter().flat_map(|children| &children.follow).map(shifted));
        follows.push(Vec::new());
        owners.resize(follows.len(), member);
        ends_of.entry((symbol.index(), *test)).or_default().push(owners.len() - 1);
    }
    for &id in &family.codes {
        let (code, index) = (&codes[id], id.index());
        ends[index] = vec![0; bits::words_for(owners.len())];
        let tests = code.passed.iter().copied().map(Some).chain([None]);
        let passed = tests.filter_map(|test| ends_of.get(&(code.symbol.index(), test)));
        passed.flatten().for_each(|end| bits::insert(&mut ends[index], *end));
    }
    let waiting = waiting.into_iter().map(|by_set| by_set.into_iter().collect()).collect();
    let follow = match family.arity {
        None => vec![follows],
        Some(..=2) => Vec::new(),
        Some(arity) => merged(arity, members, positions, memberships),
    };
    Bits { owners, start, waiting, follow }
}

/// For each child and each of `members`, the first member that asks the same of the later children and
/// ends in the same sets. Only that one's bit is kept. Otherwise a pattern such as `contains` would
/// take a partial for each subset of a wide node's children.
fn merged(
    arity: usize,
    members: &[usize],
    positions: &Positions,
    memberships: &[Vec<usize>],
) -> Vec<Vec<Vec<usize>>> {
    let (mut futures, mut bit_of_future) = (Interner::default(), HashMap::new());
    let mut follow = vec![Vec::new(); arity];
    for (bit, &member) in members.iter().enumerate() {
        let Kind::Node { test, follow: sets, .. } = &positions.positions[member].kind else {
            continue;
        };
        let ending = memberships[member]
            .iter()
            .copied()
            .chain([test.map_or(0, |test| test.index() + 1), arity]);
        let mut future = futures.intern(&ending.map(|word| word as u64).collect::<Vec<_>>());
        for (child, set) in sets.iter().enumerate().rev() {
            follow[child].push(vec![*bit_of_future.entry(future).or_insert(bit)]);
            future = futures.intern(&[future.into(), set.index() as u64, child as u64]);
        }
    }
    follow
}

/// Inserts `members`, and returns the work that it took.
#[inline(always)]
fn insert_all(set: &mut [u64], members: &[usize]) -> usize {
    let mut at = 0;
    while at < members.len() {
        bits::insert(set, members[at]);
        at += 1;
    }
    4 + at
}

impl Construction for Glushkov<'_> {
    fn start(&mut self, family: usize, partial: &mut Vec<u64>) {
        let family = &self.families[family];
        partial.resize(bits::words_for(family.owners.len()), 0);
        insert_all(partial, &family.start);
    }

    fn project(&mut self, family: usize, child: usize, state: &[u64], column: &mut Vec<u64>) {
        let family = &self.families[family];
        column.resize(bits::words_for(family.owners.len()), 0);
        let (waiting, column, mut at) =
            (family.waiting[child].as_slice(), column.as_mut_slice(), 0);
        while at < waiting.len() {
            if bits::contains(state, waiting[at].0) {
                self.work += insert_all(column, &waiting[at].1);
            }
            at += 1;
        }
        self.work += at + 3 * column.len();
    }

    fn seen_by_parents(&self, state: &[u64], seen: &mut Vec<u64>) {
        seen.extend_from_slice(state);
        bits::intersect(seen, &self.followed);
    }

    fn step(
        &mut self,
        family: usize,
        child: usize,
        partial: &[u64],
        column: &[u64],
        next: &mut Vec<u64>,
    ) {
        next.extend_from_slice(partial);
        bits::intersect(next, column);
        if let Some(follow) = self.families[family].follow.as_slice().get(child) {
            self.scratch.clone_from(next);
            bits::clear(next);
            bits::for_each(&self.scratch, |slot| self.work += insert_all(next, &follow[slot]));
            self.work += 20 + 2 * next.len();
        }
    }

    fn finish(&mut self, family: usize, code: usize, partial: &[u64], state: &mut Vec<u64>) {
        state.extend_from_slice(&self.always);
        self.scratch.clone_from(&self.ends[code]);
        bits::intersect(&mut self.scratch, partial);
        let (owners, memberships) =
            (self.families[family].owners.as_slice(), self.memberships.as_slice());
        bits::for_each(&self.scratch, |end| {
            self.work += insert_all(state, &memberships[owners[end]])
        });
        self.evaluate_gates(state);
        bits::intersect(state, &self.observed);
        self.work += 30 + 2 * partial.len();
    }

    #[inline(always)]
    fn work(&self) -> usize {
        self.work
    }

    #[inline(always)]
    fn budget(&self) -> usize {
        self.budget
    }
}
