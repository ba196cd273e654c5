//! Runs a grammar's tables on the runtime without expanding them. A token is its own code.

use rte_compiler::items::grammar::{self as compiled, CompiledGrammar, Engine};
use rte_runtime::__private::predictive::{self, Move, Next, Outcome, Parser};
use rte_runtime::__private::{Classifies, Op, Operands, Vocabulary, general};
use rte_runtime::{Error, ParseError};

use crate::cyk::Phrase;

/// Small, so that most parses move to the heap.
const CAPACITY: usize = 2;
const ALL_CAPTURES: &[u32] = &[0, 1, 2, 3, 4, 5, 6, 7, 8];

pub enum Loaded<'a> {
    Predictive(predictive::Tables<'a>, Vec<Move<'a>>),
    General(general::Tables<'a>),
}

fn ops(ops: &[compiled::Op]) -> &'static [Op] {
    let op = |op: &compiled::Op| match *op {
        compiled::Op::Mark => Op::Mark,
        compiled::Op::MarkUnder => Op::MarkUnder,
        compiled::Op::Open => Op::Open,
        compiled::Op::Discard => Op::Discard,
        compiled::Op::Keep(capture) => Op::Keep(capture.index() as u32),
        compiled::Op::Close(capture) => Op::Close(capture.index() as u32),
        compiled::Op::Label(capture) => Op::Label(capture.index() as u32),
        compiled::Op::Reduce { rule, operands } => {
            Op::Reduce { rule: rule as u32, operands: operands.map(|count| count as u32) }
        }
    };
    ops.iter().map(op).collect::<Vec<_>>().leak()
}

fn one_move(made: &compiled::Move) -> Move<'static> {
    Move {
        before: ops(&made.before),
        after: ops(&made.after),
        reads: made.reads,
        growth: made.growth() as u32,
        calls: made.calls.iter().map(|state| *state as u32).collect::<Vec<_>>().leak(),
        next: match made.next {
            compiled::Next::State(state) => Next::State(state as u32),
            compiled::Next::Return => Next::Return,
            compiled::Next::Accept => Next::Accept,
            compiled::Next::Refuse => Next::Refuse,
        },
    }
}

impl<'a> Loaded<'a> {
    pub fn new(CompiledGrammar { terminals, engine, .. }: &'a CompiledGrammar) -> Self {
        let names =
            terminals.names.iter().map(|name| &*name.clone().leak()).collect::<Vec<_>>().leak();
        let vocabulary =
            Vocabulary { unknown: terminals.unknown_code, end: terminals.end_code, names };
        match engine {
            Engine::Predictive(tables) => Self::Predictive(
                predictive::Tables {
                    vocabulary,
                    choices: tables.choices.view(),
                    expected: tables.expected.view(),
                },
                tables.moves.iter().map(one_move).collect(),
            ),
            Engine::General(tables, _) => Self::General(general::Tables {
                vocabulary,
                nodes: tables.nodes.view(),
                follow: tables.follow.view(),
                first: &tables.first,
                definitions: tables.definitions.view(),
                ops: ops(&tables.ops),
            }),
        }
    }

    pub fn is_match(&self, input: &[usize]) -> Result<bool, Error> {
        match self {
            Self::Predictive(..) => predictive::is_match::<_, CAPACITY>(self, input, true),
            Self::General(tables) => general::is_match(tables, self, input),
        }
    }

    pub fn parse(&self, grammar: &CompiledGrammar, input: &[usize]) -> Result<Phrase, ParseError> {
        let action = |rule: usize, operands: Operands<'_, '_, usize, Phrase>| {
            let (runs, values): (Vec<_>, _) = match &grammar.operands.places[rule] {
                Some(places) => (
                    (0..places.len()).filter_map(|at| operands.run(at)).collect(),
                    (0..places.len()).filter_map(|at| operands.value(at)).collect(),
                ),
                None => {
                    (operands.runs(ALL_CAPTURES).collect(), operands.values(ALL_CAPTURES).collect())
                }
            };
            let position =
                |run: &[usize]| input.iter().position(|token| std::ptr::eq(token, &run[0]));
            Ok(Phrase(
                rule,
                runs.into_iter().filter_map(|(_, run)| position(run)).collect(),
                values,
            ))
        };
        match self {
            Self::Predictive(..) => {
                predictive::parse::<_, _, _, CAPACITY>(self, input, true, action)
            }
            Self::General(tables) => general::parse(tables, self, input, action),
        }
    }
}

impl Classifies<usize> for &Loaded<'_> {
    fn code(self, token: &usize) -> usize {
        *token
    }
}

impl predictive::Grammar for &Loaded<'_> {
    fn tables(&self) -> &predictive::Tables<'_> {
        let Loaded::Predictive(tables, _) = self else { panic!("a general grammar") };
        tables
    }

    fn make(self, number: usize, parser: &mut impl Parser) -> Outcome {
        let Loaded::Predictive(_, moves) = self else { panic!("a general grammar") };
        parser.make(&moves[number])
    }
}
