//! The states of a selector: costs relative to the cheapest, and the productions that give them.
//!
//! This is bottom-up rewrite system (BURS) theory, as a construction for the one determiniser. It
//! runs in step with the automaton that says where the walked tiles fit. Every slice starts with
//! that automaton's own number, and goes on with pairs of a key and a relative cost. The key is an
//! item in a column, a production in a partial, and both in a state.

use super::normal::Grammar;
use super::trim::{Child, Trimmer};
use super::vector::{Entry, Vector};
use crate::automata::codes::{Codes, Family};
use crate::automata::deterministic::{Automaton, Construction, determinise};
use crate::automata::tables::arity_byte;
use crate::limits;

pub struct State {
    /// The state of the automaton of the walked tiles.
    pub fitting: usize,
    /// The arity byte of its nodes.
    pub shape: u8,
    pub vector: Vector,
}

pub struct Costed {
    /// After the folds of the families, it has one for each seed.
    pub automaton: Automaton,
    pub states: Vec<State>,
}

/// Why there are no tables.
pub enum Unbounded {
    /// The costs of these two nonterminals drift apart. They may be one, if a rule's own parts do.
    Drift(usize, usize),
    TooLarge,
}

pub fn build(grammar: &Grammar, codes: &Codes, fitting: &Automaton) -> Result<Costed, Unbounded> {
    let trimmer = Trimmer::new(grammar);
    let members = |family: &Family| {
        let mut members: Vec<usize> =
            family.codes.iter().flat_map(|code| &grammar.by_code[*code]).copied().collect();
        members.sort_unstable();
        members.dedup();
        (trimmer.children(family, &members), members)
    };
    let (children, members) = codes.families.iter().map(members).unzip();
    // Pretending that a leaf derives what only a walked tile may, gives the tables states to take
    // over again above such a tile.
    let walked =
        grammar.productions.iter().filter(|production| production.is_walked && fitting.states > 0);
    let mut seeds: Vec<usize> = walked.map(|production| production.item).collect();
    seeds.dedup();
    let mut families = codes.families.clone();
    families.extend(seeds.iter().map(|item| Family {
        symbols: Vec::new(),
        codes: vec![*item],
        arity: Some(0),
    }));
    let mut burs = Burs {
        grammar,
        codes,
        fitting,
        members,
        children,
        vector: Vector::default(),
        costs: Vec::new(),
        seen: vec![Vec::new(); grammar.items.len()],
        plausible: 4 * grammar
            .productions
            .iter()
            .map(|production| u128::from(production.cost))
            .sum::<u128>(),
        widest: (0, Vector::default()),
        work: 0,
    };
    let Ok(done) = determinise(&families, &mut burs) else { return Err(burs.culprit()) };
    let state = |index: usize| {
        let words = done.states.get(index);
        let entry = |pair: &[u64]| Entry {
            item: (pair[0] >> 32) as usize,
            production: pair[0] as u32 as usize,
            cost: pair[1].into(),
        };
        let vector = Vector { entries: words[1..].chunks(2).map(entry).collect() };
        State { fitting: words[0] as u32 as usize, shape: (words[0] >> 32) as u8, vector }
    };
    Ok(Costed {
        states: (0..done.automaton.states).map(state).collect(),
        automaton: done.automaton,
    })
}

struct Burs<'a> {
    grammar: &'a Grammar,
    codes: &'a Codes,
    fitting: &'a Automaton,
    /// For each family: its productions, and what each child is asked.
    members: Vec<Vec<usize>>,
    children: Vec<Vec<Child>>,
    vector: Vector,
    costs: Vec<(usize, u64)>,
    /// For each item, the relative costs that it has had, in ascending order.
    seen: Vec<Vec<u128>>,
    /// A relative cost that a grammar without drift is not expected to reach.
    plausible: u128,
    /// The most relative costs that one item has had, and the state that gave it the last.
    widest: (usize, Vector),
    work: usize,
}

/// Takes the least cost off each of the pairs after the first word.
#[inline(always)]
fn normalise(words: &mut [u64]) {
    let (mut least, mut at) = (u64::MAX, 2);
    while at < words.len() {
        least = if words[at] < least { words[at] } else { least };
        at += 2;
    }
    while at > 2 {
        at -= 2;
        words[at] -= least;
    }
}

impl Burs<'_> {
    fn spend(&mut self, work: usize) {
        self.work = self.work.saturating_add(work);
    }

    /// Gives up if some item keeps getting further from the cheapest.
    fn watch_drift(&mut self) {
        for entry in &self.vector.entries {
            let seen = &mut self.seen[entry.item];
            let Err(at) = seen.binary_search(&entry.cost) else { continue };
            seen.insert(at, entry.cost);
            if seen.len() > self.widest.0 {
                self.widest = (seen.len(), self.vector.clone());
            }
            let most = if entry.cost > self.plausible {
                limits::SUSPECT_COSTS
            } else {
                limits::RELATIVE_COSTS
            };
            if seen.len() > most || entry.cost > u64::MAX.into() {
                self.work = usize::MAX;
            }
        }
    }

    /// What a chain derives only follows its source, so the drift is between two other items.
    fn culprit(&self) -> Unbounded {
        let (grammar, (count, vector)) = (self.grammar, &self.widest);
        let ends = |only_nonterminals: bool| {
            let entries = vector.entries.iter().filter(|entry| {
                !grammar.productions[entry.production].is_chain
                    && (grammar.is_nonterminal(entry.item) || !only_nonterminals)
            });
            Some((
                entries.clone().min_by_key(|entry| entry.cost)?,
                entries.max_by_key(|entry| entry.cost)?,
            ))
        };
        let spread = |(least, most): (&Entry, &Entry)| most.cost - least.cost;
        let Some(all) = ends(false).filter(|_| *count > limits::SUSPECT_COSTS / 4) else {
            return Unbounded::TooLarge;
        };
        let (least, most) =
            ends(true).filter(|named| 2 * spread(*named) >= spread(all)).unwrap_or(all);
        let [first, second] = [least, most].map(|entry| grammar.items[entry.item].owner);
        Unbounded::Drift(first.min(second), first.max(second))
    }
}

impl Construction for Burs<'_> {
    fn start(&mut self, family: usize, partial: &mut Vec<u64>) {
        partial.push(0);
        partial.extend(
            self.members.get(family).into_iter().flatten().flat_map(|member| [*member as u64, 0]),
        );
    }

    fn project(&mut self, family: usize, child: usize, state: &[u64], column: &mut Vec<u64>) {
        let columns =
            self.fitting.folds.as_slice()[family].stages.as_slice()[child].columns.as_slice();
        column.push(columns[state[0] as u32 as usize] as u64);
        let asked = &self.children.as_slice()[family].as_slice()[child];
        let (wanted, mut at) = (asked.wanted.as_slice(), 1);
        self.costs.clear();
        while at < state.len() {
            if wanted[(state[at] >> 32) as usize] {
                self.costs.push(((state[at] >> 32) as usize, state[at + 1]));
            }
            at += 2;
        }
        let (costs, mut at) = (self.costs.as_slice(), 0);
        while at < costs.len() {
            let (item, cost) = costs[at];
            if costs.len() == 1 || !asked.trims(item, cost, costs) {
                column.push(item as u64);
                column.push(cost);
            }
            at += 1;
        }
        normalise(column);
        self.spend(10 + state.len() + 8 * at * at);
    }

    fn step(
        &mut self,
        family: usize,
        child: usize,
        partial: &[u64],
        column: &[u64],
        next: &mut Vec<u64>,
    ) {
        next.push(
            self.fitting.folds[family].stages[child].next[partial[0] as usize][column[0] as usize]
                .into(),
        );
        let (productions, mut at) = (self.grammar.productions.as_slice(), 1);
        while at < partial.len() {
            let (item, mut place) =
                (productions[partial[at] as usize].parts.as_slice()[child] as u64, 1);
            while place < column.len() && column[place] != item {
                place += 2;
            }
            if place < column.len() {
                let Some(cost) = partial[at + 1].checked_add(column[place + 1]) else {
                    return self.spend(usize::MAX);
                };
                next.push(partial[at]);
                next.push(cost);
            }
            at += 2;
        }
        normalise(next);
        self.spend(20 + partial.len() * (3 + column.len() / 4));
    }

    fn finish(&mut self, family: usize, code: usize, partial: &[u64], state: &mut Vec<u64>) {
        let grammar = self.grammar;
        let Some(fold) = self.fitting.folds.get(family) else {
            self.vector = Vector::from_item(grammar, code);
            state.push(0);
            return write(&self.vector, state);
        };
        self.vector.entries.clear();
        for pair in partial[1..].chunks(2) {
            let production = &grammar.productions[pair[0] as usize];
            if production.codes.binary_search(&code).is_ok() {
                self.vector.offer(
                    grammar,
                    pair[0] as usize,
                    u128::from(pair[1]) + u128::from(production.cost),
                );
            }
        }
        self.vector.close(grammar);
        let least = self.vector.entries.iter().map(|entry| entry.cost).min().unwrap_or(0);
        self.vector.entries.iter_mut().for_each(|entry| entry.cost -= least);
        self.watch_drift();
        let nth = self.codes.families[family].codes.partition_point(|other| *other < code);
        let shape = arity_byte(self.codes.codes[code].arity, true);
        state.push(u64::from(shape) << 32 | u64::from(fold.exits[nth][partial[0] as usize]));
        write(&self.vector, state);
        self.spend(100 + 15 * partial.len() + 60 * state.len());
    }

    #[inline(always)]
    fn work(&self) -> usize {
        self.work
    }
}

fn write(vector: &Vector, state: &mut Vec<u64>) {
    for entry in &vector.entries {
        state.push((entry.item as u64) << 32 | entry.production as u64);
        state.push(entry.cost as u64);
    }
}
