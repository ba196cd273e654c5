//! The engine for any context-free grammar: a `Chart` of all parses, and the `Derivation` of
//! the one whose actions run.

use alloc::vec::Vec;

use super::chart::{Chart, Pruning};
use super::derivation::Derivation;
use super::values::{self, Action, Height, Op, Slot};
use super::{Classifies, ParseError, Vocabulary};
use crate::engine::table::Table;
use crate::{Error, ErrorKind};

/// A network with one automaton for each *definition*: a nonterminal, a `let` or a hole.
/// Definition 0 calls the goal and reads the end.
pub struct Tables<'a> {
    pub vocabulary: Vocabulary,
    /// Five entries for each node: its kind of `Step`, that step's number, its list in `follow`,
    /// the fewest tokens from it to the end of its definition, and its row in `first`.
    pub nodes: Table<'a>,
    /// Lists of nodes, the preferred first. That of a definition's start has the rules.
    pub follow: Table<'a>,
    /// The FIRST matrix: rows of one bit for each code that can be next at a node.
    pub first: &'a [u8],
    /// Two entries for each definition: its start, which the rest of its nodes come after, and a
    /// number that it shares with those that it can derive, and be derived from, on the same tokens.
    /// A last entry is the number of nodes.
    pub definitions: Table<'a>,
    pub ops: &'a [Op],
}

pub(super) enum Step {
    Pass,
    Act {
        op: usize,
    },
    Read {
        terminal: usize,
    },
    Call {
        definition: usize,
    },
    /// Ends the rule that starts at the node `rule`.
    End {
        rule: usize,
    },
}

impl Tables<'_> {
    pub(super) fn step(&self, node: usize) -> Step {
        let number = self.nodes.get(5 * node + 1);
        match self.nodes.get(5 * node) {
            0 => Step::Pass,
            1 => Step::Act { op: number },
            2 => Step::Read { terminal: number },
            3 => Step::Call { definition: number },
            _ => Step::End { rule: number },
        }
    }

    /// The indices in `follow` of the nodes after `node`.
    pub(super) fn after(&self, node: usize) -> core::ops::Range<usize> {
        let list = self.nodes.get(5 * node + 2);
        list + 1..list + 1 + self.follow.get(list)
    }

    pub(super) fn shortest(&self, node: usize) -> usize {
        self.nodes.get(5 * node + 3)
    }

    pub(super) fn admits(&self, node: usize, code: u32) -> bool {
        let at = self.nodes.get(5 * node + 4) + code as usize / 8;
        at < self.first.len() && self.first[at] >> (code % 8) & 1 == 1
    }

    pub(super) fn start(&self, definition: usize) -> usize {
        self.definitions.get(2 * definition)
    }

    pub(super) fn cycle(&self, definition: usize) -> usize {
        self.definitions.get(2 * definition + 1)
    }

    /// The code of each token, and the end's. The chart keeps positions in 32 bits.
    fn codes<T>(&self, grammar: impl Classifies<T>, tokens: &[T]) -> Result<Vec<u32>, usize> {
        const MOST: usize = u32::MAX as usize - 3;
        if tokens.len() > MOST {
            return Err(MOST);
        }
        let codes = tokens.iter().map(|token| grammar.code(token)).chain([self.vocabulary.end]);
        Ok(codes.map(|code| code as u32).collect())
    }

    /// The length bound gives up early, so the fault is found without it. Then, with no look-ahead
    /// at the fault, the chart meets every terminal that could stand there.
    #[cold]
    fn explain(&self, codes: &[u32]) -> ParseError {
        let position = Chart::new(self, codes, Pruning::LookAhead).position;
        let mut error =
            self.vocabulary.refusal(codes.get(position).map_or(0, |code| *code as usize), position);
        let chart = Chart::new(self, codes, Pruning::LookAheadBefore(position));
        chart.expected.into_iter().for_each(|terminal| error.expect(terminal));
        error
    }
}

/// Whether `tokens` are a sentence.
pub fn is_match<T>(
    tables: &Tables<'_>,
    grammar: impl Classifies<T>,
    tokens: &[T],
) -> Result<bool, Error> {
    let codes = tables.codes(grammar, tokens).map_err(|at| ErrorKind::StackFull.at(at))?;
    if Chart::new(tables, &codes, Pruning::Full).is_accepted() {
        return Ok(true);
    }
    tables.vocabulary.mismatch(grammar, tokens, 0)
}

/// The value of the goal. No action runs unless `tokens` are a sentence.
pub fn parse<'t, T, V, E: From<ParseError>>(
    tables: &Tables<'_>,
    grammar: impl Classifies<T>,
    tokens: &'t [T],
    mut action: impl Action<'t, T, V, E>,
) -> Result<V, E> {
    let codes =
        tables.codes(grammar, tokens).map_err(|at| ParseError::plain(ErrorKind::StackFull, at))?;
    let chart = Some(Chart::new(tables, &codes, Pruning::Full)).filter(Chart::is_accepted);
    let chart = chart.ok_or_else(|| tables.explain(&codes))?;
    let (mut slots, mut height) = (Vec::new(), Height::default());
    for (op, position) in Derivation::new(chart) {
        if height.len == slots.len() {
            slots.push(Slot::Empty);
        }
        height.apply(op, &mut slots, (tokens, position), &mut action)?;
    }
    values::result(&mut slots)
}
