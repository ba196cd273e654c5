//! Orders each nonterminal's rules so that a selector breaks ties as lburg does.
//!
//! In a selector the earlier rule wins a tie. lburg keeps the first that it comes upon: it tries a
//! node's own rules from the top of the file, and after each that improves a cost, the chain rules
//! from that nonterminal, from the bottom. So of `con: LIT`, `stmt: LIT` and `stmt: con`, it finds
//! `stmt: con` before `stmt: LIT`, and the two must change places.
//!
//! To learn which ties happen, lburg's way of labelling is run on every kind of node, from the
//! leaves up. Two nodes are of one kind if their costs differ by a constant. The kinds may have no
//! end, so the search stops after [`TIE_WORK`] steps.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, HashMap, HashSet, VecDeque};

use super::read::{Cost, Rule, Tree};
use crate::limits::TIE_WORK;

/// The cost of what a node does not derive. Sums saturate at it.
const NEVER: u64 = u64::MAX;
/// What a cost in C usually gives.
const LIKELY: [u64; 3] = [NEVER, 0, 1];
/// What it may give. A tie that only these show is followed if it can be, and never reported.
const POSSIBLE: [u64; 7] = [NEVER, 0, 1, 2, 3, 4, 5];
/// The work of a new tie, which covers the ordering too.
const NEW_TIE: usize = 5000;

/// Of two rules that can cost the same, by their indices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tie {
    pub winner: usize,
    pub loser: usize,
}

pub struct Order {
    /// The indices of all the rules.
    pub rules: Vec<usize>,
    /// The ties between constant costs that go the other way, since they contradict commoner ones.
    pub lost: Vec<Tie>,
}

/// `is_terminal` tells terminals from nonterminals. Each terminal has one arity.
pub fn order(rules: &[Rule<'_>], is_terminal: &dyn Fn(&str) -> bool) -> Order {
    let is_guess = |tie: &Tie| {
        [tie.winner, tie.loser].iter().any(|rule| matches!(rules[*rule].cost, Cost::C(_)))
    };
    let grammar = NormalRules::new(rules, is_terminal);
    let likely = Labeller::new(&grammar, &LIKELY).ties();
    let mut ties: Vec<_> =
        likely.iter().map(|(tie, count)| (is_guess(tie), Reverse(*count), *tie)).collect();
    ties.sort_unstable();
    if rules.iter().any(|rule| matches!(rule.cost, Cost::C(_))) {
        let mut possible = Labeller::new(&grammar, &POSSIBLE).ties();
        possible.retain(|tie, _| !likely.contains_key(tie));
        ties.extend(possible.into_iter().map(|(tie, count)| (true, Reverse(count), tie)));
    }
    let mut beats = vec![Vec::new(); rules.len()];
    let mut lost = Vec::new();
    for (is_guess, _, tie) in ties {
        if !reaches(&beats, tie.loser, tie.winner) {
            beats[tie.winner].push(tie.loser);
        } else if !is_guess {
            lost.push(tie);
        }
    }
    Order { rules: winners_first(&beats), lost }
}

fn reaches(beats: &[Vec<usize>], from: usize, to: usize) -> bool {
    let mut seen = HashSet::new();
    let mut pending = vec![from];
    while let Some(rule) = pending.pop() {
        if seen.insert(rule) {
            pending.extend(&beats[rule]);
        }
    }
    seen.contains(&to)
}

/// The file's order, except that a rule waits for all that beat it.
fn winners_first(beats: &[Vec<usize>]) -> Vec<usize> {
    let mut waits_for = vec![0_usize; beats.len()];
    beats.iter().flatten().for_each(|loser| waits_for[*loser] += 1);
    let mut ready: BinaryHeap<_> =
        (0..beats.len()).filter(|rule| waits_for[*rule] == 0).map(Reverse).collect();
    let mut order = Vec::new();
    while let Some(Reverse(rule)) = ready.pop() {
        order.push(rule);
        for &loser in &beats[rule] {
            waits_for[loser] -= 1;
            ready.extend((waits_for[loser] == 0).then_some(Reverse(loser)));
        }
    }
    order
}

/// One level of a pattern. An *item* is a nonterminal, or an inner node of a pattern.
struct Production {
    item: usize,
    /// The items of the children.
    parts: Vec<usize>,
    /// `None` if it is in C.
    cost: Option<u64>,
    /// `None` for an inner node.
    rule: Option<usize>,
}

#[derive(Default)]
struct NormalRules<'a> {
    /// Numbers the items, by their names and parts.
    items: HashMap<(&'a str, Vec<usize>), usize>,
    by_terminal: BTreeMap<&'a str, Vec<Production>>,
    chains_from: HashMap<usize, Vec<Production>>,
}

impl<'a> NormalRules<'a> {
    fn new(rules: &[Rule<'a>], is_terminal: &dyn Fn(&str) -> bool) -> Self {
        let mut this = Self::default();
        for (index, Rule { nonterminal, tree, cost, .. }) in rules.iter().enumerate() {
            let cost = match *cost {
                Cost::Constant(cost) => Some(cost),
                Cost::C(_) => None,
                Cost::Never => continue,
            };
            let item = this.number(nonterminal.text, &[]);
            let production = |parts| Production { item, parts, cost, rule: Some(index) };
            if is_terminal(tree.name.text) {
                let parts = this.parts(tree, is_terminal);
                this.by_terminal.entry(tree.name.text).or_default().push(production(parts));
            } else {
                let source = this.number(tree.name.text, &[]);
                this.chains_from.entry(source).or_default().push(production(Vec::new()));
            }
        }
        this
    }

    fn number(&mut self, name: &'a str, parts: &[usize]) -> usize {
        let next = self.items.len();
        *self.items.entry((name, parts.to_vec())).or_insert(next)
    }

    /// The items of the children of `tree`.
    fn parts(&mut self, tree: &Tree<'a>, is_terminal: &dyn Fn(&str) -> bool) -> Vec<usize> {
        let item_of = |child: &Tree<'a>| {
            let parts = self.parts(child, is_terminal);
            let known = self.items.len();
            let item = self.number(child.name.text, &parts);
            if item == known && is_terminal(child.name.text) {
                let inner = Production { item, parts, cost: Some(0), rule: None };
                self.by_terminal.entry(child.name.text).or_default().push(inner);
            }
            item
        };
        tree.children.iter().map(item_of).collect()
    }
}

/// What one child adds to the cost of each production of its parent's terminal.
type Column = Vec<u64>;

struct Labeller<'a> {
    grammar: &'a NormalRules<'a>,
    /// What each cost in C is tried as.
    guesses: &'a [u64],
    /// The cost of each item, for each kind of node found.
    kinds: HashSet<Vec<u64>>,
    /// The kinds that have not been tried as children.
    pending: VecDeque<Vec<u64>>,
    /// How many nodes have shown each tie.
    counts: BTreeMap<Tie, usize>,
    work: usize,
}

impl<'a> Labeller<'a> {
    fn new(grammar: &'a NormalRules<'a>, guesses: &'a [u64]) -> Self {
        let (kinds, pending, counts) = Default::default();
        Self { grammar, guesses, kinds, pending, counts, work: 0 }
    }

    fn ties(mut self) -> BTreeMap<Tie, usize> {
        self.explore();
        self.counts
    }

    /// `None` if the work runs out.
    fn explore(&mut self) -> Option<()> {
        let mut terminals = Vec::new();
        for productions in self.grammar.by_terminal.values() {
            match productions[0].parts.len() {
                0 => self.label_each(productions, &[])?,
                arity => terminals.push((productions, vec![Vec::<Column>::new(); arity])),
            }
        }
        while let Some(kind) = self.pending.pop_front() {
            for (productions, columns) in &mut terminals {
                for child in 0..columns.len() {
                    self.spend(10 + productions.len() + columns[child].len())?;
                    let costs = productions.iter().map(|production| kind[production.parts[child]]);
                    let column = relative(costs.collect());
                    if let Some(column) = column.filter(|new| !columns[child].contains(new)) {
                        let mut choices: Vec<&[Column]> =
                            columns.iter().map(Vec::as_slice).collect();
                        choices[child] = std::slice::from_ref(&column);
                        self.label_each(productions, &choices)?;
                        columns[child].push(column);
                    }
                }
            }
        }
        Some(())
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.work += work;
        (self.work <= TIE_WORK).then_some(())
    }

    /// Labels a node for each way to take one of the `choices` for each child.
    fn label_each(&mut self, productions: &[Production], choices: &[&[Column]]) -> Option<()> {
        let count = choices.iter().fold(1_usize, |count, of| count.saturating_mul(of.len()));
        for mut combination in 0..count {
            self.spend(productions.len() * choices.len())?;
            let mut below = vec![0_u64; productions.len()];
            for of_child in choices {
                let column = &of_child[combination % of_child.len()];
                combination /= of_child.len();
                below
                    .iter_mut()
                    .zip(column)
                    .for_each(|(sum, cost)| *sum = sum.saturating_add(*cost));
            }
            for &guess in self.guesses {
                if !self.label(productions, &below, guess)? {
                    break;
                }
            }
        }
        Some(())
    }

    /// Labels one node as lburg does, given what its children cost for each production. Says
    /// whether a cost in C came up, which it takes to be `guess`.
    fn label(&mut self, productions: &[Production], below: &[u64], guess: u64) -> Option<bool> {
        let mut costs = vec![NEVER; self.grammar.items.len()];
        let mut winners: Vec<Option<usize>> = vec![None; costs.len()];
        self.spend(50 + costs.len())?;
        let applicable = productions.iter().zip(below.iter().copied());
        let mut stack: Vec<_> = applicable.filter(|(_, below)| *below != NEVER).rev().collect();
        let mut offers = Vec::new();
        while let Some((production, below)) = stack.pop() {
            self.spend(10)?;
            let cost = below.saturating_add(production.cost.unwrap_or(guess));
            offers.push((production, cost));
            if cost < costs[production.item] {
                costs[production.item] = cost;
                winners[production.item] = production.rule;
                let chains = self.grammar.chains_from.get(&production.item);
                stack.extend(chains.into_iter().flatten().map(|chain| (chain, cost)));
            }
        }
        for &(offer, _) in offers.iter().filter(|(offer, cost)| *cost == costs[offer.item]) {
            let winner = winners[offer.item];
            let Some((winner, loser)) = winner.zip(offer.rule).filter(|(a, b)| a != b) else {
                continue;
            };
            let count = self.counts.entry(Tie { winner, loser }).or_default();
            self.work += if *count == 0 { NEW_TIE } else { 20 };
            *count += 1;
        }
        if let Some(kind) = relative(costs).filter(|kind| !self.kinds.contains(kind)) {
            self.work += 4 * kind.len();
            self.kinds.insert(kind.clone());
            self.pending.push_back(kind);
        }
        Some(offers.iter().any(|(offer, _)| offer.cost.is_none()))
    }
}

/// `costs` less the least of them. `None` if all are [`NEVER`].
fn relative(mut costs: Vec<u64>) -> Option<Vec<u64>> {
    let least = costs.iter().copied().min().filter(|least| *least != NEVER)?;
    costs.iter_mut().filter(|cost| **cost != NEVER).for_each(|cost| *cost -= least);
    Some(costs)
}
