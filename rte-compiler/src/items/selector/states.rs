//! The states of a selector: costs relative to the cheapest, and the productions that give them.
//!
//! This is bottom-up rewrite system (BURS) theory, as a construction for the one determiniser. A
//! `Const` may be an `imm` at cost 0 and a `reg` at 1, and an `Add` of any depth a `reg` at 17 and an
//! `addr` at 16. Only the differences decide a parent's rule, so the second is kept as `reg` +1 and
//! `addr` +0, and there are finitely many such states. The time is about the states times the symbols.
//!
//! It runs in step with the automaton that says where the searched tiles fit. Every slice of words
//! starts with that automaton's own number, and goes on with pairs of a key and a relative cost. The
//! key is an item in a column, a production in a partial, and both in a state.
//!
//! After the families of the tokens come some that no token has:
//!
//! - a *seed* is a leaf that derives what only a searched tile may. It gives the tables states to
//!   take over from above such a tile.
//! - the last takes a question as its one child, and has a code for each answer. So answers are
//!   explored and minimised like any other transition.

use std::collections::HashMap;

use super::drift::{DriftWatch, Unbounded};
use super::normal::{ItemId, NormalForm, ProductionId};
use super::questions::{ANSWERS, Draft, Effect};
use super::trim::{Child, Trimmer};
use super::vector::{CostVector, Entry};
use crate::automata::codes::{CodeId, Codes, Family};
use crate::automata::deterministic::{Automaton, Construction, determinise};
use crate::limits;

pub struct State {
    /// The state of the automaton of the searched tiles.
    pub fitting: usize,
    /// Unless it is sure, these are the costs if all that is open is refused.
    pub vector: CostVector,
    pub status: Status,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Sure,
    /// A computed cost was too high to follow.
    Unsure,
    Asks(ProductionId),
}

impl State {
    pub fn question(&self) -> Option<ProductionId> {
        if let Status::Asks(production) = self.status { Some(production) } else { None }
    }
}

pub struct Costed {
    pub automaton: Automaton,
    pub states: Vec<State>,
}

/// The upper half of a state's first word. From `QUESTIONS` on, it numbers the questions.
const SURE: u64 = 0;
const UNSURE: u64 = 1;
const QUESTIONS: u64 = 2;

pub fn build(normal: &NormalForm, codes: &Codes, fitting: &Automaton) -> Result<Costed, Unbounded> {
    let trimmer = Trimmer::new(normal);
    let members = |family: &Family| {
        let mut members: Vec<ProductionId> =
            family.codes.iter().flat_map(|code| &normal.by_code[code.index()]).copied().collect();
        members.sort_unstable();
        members.dedup();
        (trimmer.children(family, &members), members)
    };
    let (children, members) = codes.families.iter().map(members).unzip();
    let searched = normal.productions.iter().filter(|it| it.is_searched && fitting.states > 0);
    let mut seeds: Vec<usize> = searched.map(|production| production.item.index()).collect();
    seeds.dedup();
    let unwritten = |codes, arity| Family { symbols: Vec::new(), codes, arity: Some(arity) };
    let mut families = codes.families.clone();
    families.extend(seeds.iter().map(|item| unwritten(vec![CodeId::new(*item)], 0)));
    let answers_family = families.len();
    families.extend(
        normal.tabled.conditions.then(|| unwritten((0..ANSWERS).map(CodeId::new).collect(), 1)),
    );
    let mut burs = Burs {
        normal,
        codes,
        fitting,
        members,
        children,
        answers_family,
        questions: Vec::new(),
        question_numbers: HashMap::new(),
        any_state: Vec::new(),
        last_answer: None,
        asked_costs: Vec::new(),
        watch: DriftWatch::new(normal),
        work: 0,
    };
    let Ok(done) = determinise(&families, &mut burs) else { return Err(burs.watch.culprit()) };
    let states =
        (0..done.automaton.states).map(|index| burs.read(done.states.get(index))).collect();
    Ok(Costed { states, automaton: done.automaton })
}

struct Question {
    draft: Draft,
    asked: ProductionId,
    effects: [Effect; ANSWERS],
}

struct Burs<'a> {
    normal: &'a NormalForm,
    codes: &'a Codes,
    fitting: &'a Automaton,
    /// For each family of tokens: its productions, and what each child is asked.
    members: Vec<Vec<ProductionId>>,
    children: Vec<Vec<Child>>,
    answers_family: usize,
    questions: Vec<Question>,
    question_numbers: HashMap<Draft, usize>,
    /// Where an answer leads if there was no question. It is never read.
    any_state: Vec<u64>,
    /// The first word of a question, an effect, and the state that it led to. Most answers to one
    /// question have the same effect as the answer before.
    last_answer: Option<(u64, Effect, Vec<u64>)>,
    /// The items of the state being projected that the child is asked for, with their costs.
    asked_costs: Vec<(usize, u64)>,
    watch: DriftWatch<'a>,
    work: usize,
}

/// Takes the least cost off each of the pairs after the first word.
#[inline(always)]
fn normalise(words: &mut [u64]) {
    let mut least = u64::MAX;
    let mut at = 2;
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
    #[inline(always)]
    fn spend(&mut self, work: usize) {
        self.work = self.work.saturating_add(work);
    }

    fn write(&mut self, fitting: u32, status: u64, mut vector: CostVector, state: &mut Vec<u64>) {
        vector.lower(vector.least().unwrap_or(0));
        if self.watch.drifts(&vector) {
            self.work = usize::MAX;
        }
        state.push(status << 32 | u64::from(fitting));
        for entry in &vector.entries {
            state.push((entry.item.index() as u64) << 32 | entry.production.index() as u64);
            state.push(entry.cost as u64);
        }
        if self.any_state.is_empty() {
            self.any_state.clone_from(state);
        }
        self.spend(100 + 60 * state.len());
    }

    fn read(&self, words: &[u64]) -> State {
        let entry = |pair: &[u64]| Entry {
            item: ItemId::new((pair[0] >> 32) as usize),
            production: ProductionId::new(pair[0] as u32 as usize),
            cost: pair[1].into(),
        };
        let status = match words[0] >> 32 {
            SURE => Status::Sure,
            UNSURE => Status::Unsure,
            number => Status::Asks(self.questions[(number - QUESTIONS) as usize].asked),
        };
        let vector = CostVector { entries: words[1..].chunks(2).map(entry).collect() };
        State { fitting: words[0] as u32 as usize, vector, status }
    }

    /// Writes the state of `draft`, which is a question if one is open.
    fn conclude(&mut self, fitting: u32, mut draft: Draft, state: &mut Vec<u64>) {
        let vector = draft.vector(self.normal);
        let Some(asked) = draft.next_question(self.normal, &vector) else {
            return self.write(fitting, SURE, vector, state);
        };
        draft.normalise();
        let number = *self.question_numbers.entry(draft.clone()).or_insert(self.questions.len());
        if number == self.questions.len() {
            let effects = draft.effects(self.normal, asked);
            self.questions.push(Question { draft, asked, effects });
            self.spend(2000);
        }
        self.spend(500);
        self.write(fitting, QUESTIONS + number as u64, vector, state);
    }

    /// Writes the state that follows the question whose first word is `header`.
    fn answer(&mut self, header: u64, answer: usize, state: &mut Vec<u64>) {
        let Question { draft, asked, effects } =
            &self.questions[((header >> 32) - QUESTIONS) as usize];
        let effect = effects[answer];
        if let Some((.., known)) =
            self.last_answer.as_ref().filter(|it| (it.0, it.1) == (header, effect))
        {
            return state.extend_from_slice(known);
        }
        let fitting = header as u32;
        match effect {
            Effect::Unsure => self.write(fitting, UNSURE, draft.vector(self.normal), state),
            Effect::Refused => {
                self.conclude(fitting, draft.answered(self.normal, *asked, None), state)
            }
            Effect::Costs(cost) => {
                self.conclude(fitting, draft.answered(self.normal, *asked, Some(cost)), state);
            }
        }
        self.last_answer = Some((header, effect, state.clone()));
    }
}

impl Construction for Burs<'_> {
    fn start(&mut self, family: usize, partial: &mut Vec<u64>) {
        partial.push(0);
        let members = self.members.get(family).into_iter().flatten();
        partial.extend(members.flat_map(|member| [member.index() as u64, 0]));
    }

    fn project(&mut self, family: usize, child: usize, state: &[u64], column: &mut Vec<u64>) {
        if family == self.answers_family {
            return column.extend(state.first().filter(|header| *header >> 32 >= QUESTIONS));
        }
        let stage = &self.fitting.folds.as_slice()[family].stages.as_slice()[child];
        column.push(stage.columns.as_slice()[state[0] as u32 as usize] as u64);
        let asked = &self.children.as_slice()[family].as_slice()[child];
        let wanted = asked.wanted.as_slice();
        self.asked_costs.clear();
        let mut at = 1;
        while at < state.len() {
            if wanted[(state[at] >> 32) as usize] {
                self.asked_costs.push(((state[at] >> 32) as usize, state[at + 1]));
            }
            at += 2;
        }
        let costs = self.asked_costs.as_slice();
        let mut at = 0;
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

    /// A parent sees the costs of a state, but not its productions.
    fn seen_by_parents(&self, state: &[u64], seen: &mut Vec<u64>) {
        seen.extend_from_slice(state);
        seen.iter_mut().skip(1).step_by(2).for_each(|key| *key >>= 32);
    }

    fn step(
        &mut self,
        family: usize,
        child: usize,
        partial: &[u64],
        column: &[u64],
        next: &mut Vec<u64>,
    ) {
        if family == self.answers_family {
            return next.extend_from_slice(column);
        }
        let stage = &self.fitting.folds[family].stages[child];
        next.push(stage.next[partial[0] as usize][column[0] as usize].into());
        let productions = self.normal.productions.as_slice();
        let mut at = 1;
        while at < partial.len() {
            let item = productions[partial[at] as usize].parts.as_slice()[child].index() as u64;
            let mut place = 1;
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
        let normal = self.normal;
        if family == self.answers_family {
            return match partial {
                [header] => self.answer(*header, code, state),
                _ => state.extend_from_slice(&self.any_state),
            };
        }
        let Some(fold) = self.fitting.folds.get(family) else {
            return self.write(0, SURE, CostVector::from_item(normal, ItemId::new(code)), state);
        };
        let mut draft = Draft::default();
        for pair in partial[1..].chunks(2).rev() {
            let id = ProductionId::new(pair[0] as usize);
            let below = u128::from(pair[1]);
            match &normal[id] {
                production if production.codes.binary_search(&code).is_err() => {}
                production if production.is_conditional() => draft.open.push((id, below)),
                production => {
                    _ = draft.offers.offer(normal, id, below + u128::from(production.cost))
                }
            }
        }
        let nth = self.codes.families[family].codes.partition_point(|other| other.index() < code);
        self.conclude(fold.exits[nth][partial[0] as usize].index() as u32, draft, state);
        self.spend(15 * partial.len());
    }

    #[inline(always)]
    fn work(&self) -> usize {
        self.work
    }

    /// Many rules need many states, and whoever writes so many expects to wait for them.
    #[inline(always)]
    fn budget(&self) -> usize {
        let shares = 1 + self.normal.productions.len() / limits::PRODUCTIONS_PER_BUDGET;
        limits::DETERMINISING_WORK * shares.min(limits::SELECTOR_BUDGETS)
    }
}
