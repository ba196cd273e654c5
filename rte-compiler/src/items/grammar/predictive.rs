//! The tables of a grammar without conflicts.
//!
//! A state is a list of successors. For each state and code the automaton is run here, for as long
//! as the one token decides its way, and all that it does becomes one move. That can take a
//! move for each pair of a call and a first token, so in a large grammar a move makes one choice only.

use std::collections::HashMap;

use super::Analysis;
use super::network::Step;
use super::operands::Op;
use super::terminals::Terminals;
use crate::automata::tables::{Pool, Table};
use crate::util::bits;

/// Ops on either side of the token, as the runtime unrolls them.
const OPS: usize = 3;
/// Nodes in one move, which also bounds its calls.
const STEPS: usize = 48;
/// Up to this many moves, the optimiser gets each as a constant. More share one copy of the code.
pub const SPECIALISED_MOVES: usize = 256;

/// The runtime's `predictive::Tables`, and the moves that they number.
pub struct Predictive {
    pub choices: Table,
    pub expected: Table,
    pub moves: Vec<Move>,
}

/// The runtime's `Move`.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Move {
    pub before: Vec<Op>,
    pub after: Vec<Op>,
    pub reads: bool,
    pub calls: Vec<usize>,
    pub next: Next,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Next {
    State(usize),
    Return,
    Accept,
    #[default]
    Refuse,
}

impl Move {
    /// The most by which the ops can raise the stack of values.
    pub fn growth(&self) -> usize {
        let (mut height, mut highest) = (0, 0);
        for op in self.before.iter().chain(&self.after) {
            height += match op {
                Op::Mark | Op::MarkUnder | Op::Keep(_) | Op::Open => 1,
                Op::Close(_) | Op::Label(_) | Op::Reduce { operands: None, .. } => 0,
                Op::Discard => -1,
                Op::Reduce { operands: Some(count), .. } => 1 - *count as isize,
            };
            highest = highest.max(height);
        }
        highest.unsigned_abs()
    }
}

struct Builder<'a> {
    analysis: &'a Analysis,
    terminals: &'a Terminals,
    /// A move that has done something may go on through another choice.
    fuses: bool,
    states: Vec<&'a [usize]>,
    numbers: HashMap<&'a [usize], usize>,
    /// For each node, once needed: which of its successors takes each code.
    successors: Vec<Vec<Option<u32>>>,
}

impl Predictive {
    pub(super) fn new(analysis: &Analysis, terminals: &Terminals) -> Self {
        let mut tries = [true, false].into_iter();
        tries
            .find_map(|fuses| Self::build(analysis, terminals, fuses))
            .expect("the last has no limit")
    }

    /// `None` if it `fuses` and that takes too many moves.
    fn build(analysis: &Analysis, terminals: &Terminals, fuses: bool) -> Option<Self> {
        let successors = vec![Vec::new(); analysis.network.nodes.len()];
        let mut builder = Builder {
            analysis,
            terminals,
            fuses,
            states: Vec::new(),
            numbers: HashMap::new(),
            successors,
        };
        builder.state(0);
        let (mut moves, mut numbers) =
            (vec![Move::default()], HashMap::from([(Move::default(), 0)]));
        let (mut choices, mut row) = (Vec::new(), 0);
        while let Some(&state) = builder.states.get(row) {
            for (code, first) in builder.by_code(state).into_iter().enumerate() {
                choices.push(first.map_or(0, |first| {
                    *numbers.entry(builder.run(first as usize, code)).or_insert_with_key(|new| {
                        moves.push(new.clone());
                        moves.len() - 1
                    })
                }));
            }
            if fuses && moves.len() > SPECIALISED_MOVES {
                return None;
            }
            row += 1;
        }
        Some(Self { choices: Table::new(&choices), expected: builder.expected(), moves })
    }
}

impl<'a> Builder<'a> {
    /// The successors of `node`, past those that do nothing and leave no choice.
    fn follow(&self, node: usize) -> &'a [usize] {
        let nodes = &self.analysis.network.nodes;
        match nodes[node].follow[..] {
            [only] if nodes[only].step == Step::Pass => self.follow(only),
            _ => &nodes[node].follow,
        }
    }

    /// The state after `node`.
    fn state(&mut self, node: usize) -> usize {
        let follow = self.follow(node);
        let row = *self.numbers.entry(follow).or_insert_with(|| {
            self.states.push(follow);
            self.states.len() - 1
        });
        row * (self.terminals.end_code + 1)
    }

    fn by_code(&self, choices: &[usize]) -> Vec<Option<u32>> {
        let mut chosen = vec![None; self.terminals.end_code + 1];
        for &choice in choices {
            let predict = &self.analysis.sets.predict[choice];
            self.terminals.for_each_code(predict, |code| chosen[code] = Some(choice as u32));
        }
        chosen
    }

    fn successor(&mut self, node: usize, code: usize) -> Option<usize> {
        if self.successors[node].is_empty() {
            self.successors[node] = self.by_code(self.follow(node));
        }
        self.successors[node][code].map(|next| next as usize)
    }

    /// The move that starts with the node `next`, when the token has `code`.
    fn run(&mut self, mut next: usize, code: usize) -> Move {
        let network = &self.analysis.network;
        let (mut made, mut calls) = (Move::default(), Vec::new());
        for steps in 1.. {
            let mut node = next;
            match network.nodes[node].step {
                Step::Pass => {}
                Step::Act(op) if made.reads => made.after.push(op),
                Step::Act(op) => made.before.push(op),
                Step::Read(terminal) if terminal == self.terminals.end() => {
                    made.next = Next::Accept;
                    break;
                }
                Step::Read(_) => made.reads = true,
                Step::Call(callee) => {
                    // A call that is last in its rule needs no way back.
                    let is_last = matches!(self.follow(node), [only] if matches!(network.nodes[*only].step, Step::End(_)));
                    calls.extend((!is_last).then_some(node));
                    node = network.definitions[callee].start;
                }
                Step::End(_) => {
                    let Some(call) = calls.pop() else {
                        made.next = Next::Return;
                        break;
                    };
                    node = call;
                }
            }
            let decided = match (made.reads, self.follow(node)) {
                (true, &[only])
                    if !matches!(network.nodes[only].step, Step::Read(_) | Step::Call(_)) =>
                {
                    Some(only)
                }
                (true, _) => None,
                (false, [_, _, ..])
                    if !(self.fuses || (made.before.is_empty() && calls.is_empty())) =>
                {
                    None
                }
                (false, _) => match self.successor(node, code) {
                    None => return Move::default(),
                    found => found,
                },
            };
            let has_room = if made.reads { &made.after } else { &made.before }.len() < OPS;
            let fits =
                |next: &usize| has_room || !matches!(network.nodes[*next].step, Step::Act(_));
            let Some(decided) = decided.filter(|next| steps < STEPS && fits(next)) else {
                made.next = Next::State(self.state(node));
                break;
            };
            next = decided;
        }
        made.calls = calls.into_iter().map(|call| self.state(call)).collect();
        made
    }

    fn expected(&self) -> Table {
        let (Analysis { lengths, sets, .. }, mut lists) = (self.analysis, Pool::default());
        let list = |state: &&[usize]| {
            let (mut set, mut list) = (vec![0; sets.first[0].len()], Vec::new());
            state.iter().for_each(|node| bits::unite(&mut set, &sets.first[*node]));
            bits::for_each(&set, |terminal| list.push(terminal));
            let can_be_over = state.iter().any(|node| lengths.from[*node] == Some(0));
            list.extend(can_be_over.then_some(self.terminals.end() + 1));
            self.states.len() + lists.list(&list)
        };
        let offsets: Vec<usize> = self.states.iter().map(list).collect();
        Table::new(&[offsets, lists.entries].concat())
    }
}
