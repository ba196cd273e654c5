//! The engine for any context-free grammar.
//!
//! It fills a `Chart` with all parses, picks one `Derivation` from that, and runs its actions.
//! The grammar is a network of automata in [`Tables`].

mod chart;
mod derivation;
mod phrases;

use alloc::vec;
use alloc::vec::Vec;

use chart::{Chart, Pruning};
use derivation::{Derivation, Event};
use rte_format::grammar::Tables;

use super::captures::{Capture, Captures};
use super::error::{ParseError, inconsistent};
use super::vocabulary::{Vocabulary, bits};
use crate::{Error, ErrorKind};

/// The chart keeps positions in 32 bits.
const MOST_TOKENS: usize = u32::MAX as usize - 3;

/// A grammar for tokens of the type `T`.
pub struct GeneralParser<'a, T> {
    pub tables: &'a Tables<&'a [u8]>,
    pub vocabulary: &'static Vocabulary,
    pub code: fn(&T) -> usize,
}

/// The code of each token, and the end's. `None` if there are too many.
fn codes<T>(parser: &GeneralParser<'_, T>, tokens: &[T]) -> Option<Vec<u32>> {
    let codes = tokens.iter().map(parser.code).chain([parser.vocabulary.end]);
    (tokens.len() <= MOST_TOKENS).then(|| codes.map(|code| code as u32).collect())
}

/// Whether `tokens` are a sentence.
pub fn is_match<T>(parser: &GeneralParser<'_, T>, tokens: &[T]) -> Result<bool, Error> {
    let codes = codes(parser, tokens).ok_or(ErrorKind::StackFull.at(MOST_TOKENS))?;
    if Chart::new(parser.tables, &codes, Pruning::Full).is_accepted() {
        return Ok(true);
    }
    parser.vocabulary.mismatch(codes.iter().map(|code| *code as usize), 0)
}

/// The value of the goal. `act` runs the action of a rule; none runs unless `tokens` are a sentence.
pub fn parse<'t, T, V, E: From<ParseError>>(
    parser: &GeneralParser<'_, T>,
    tokens: &'t [T],
    mut act: impl FnMut(usize, Captures<'_, 't, T, V>) -> Result<V, E>,
) -> Result<V, E> {
    let codes = codes(parser, tokens)
        .ok_or_else(|| ParseError::plain(ErrorKind::StackFull, MOST_TOKENS))?;
    let chart = Some(Chart::new(parser.tables, &codes, Pruning::Full)).filter(Chart::is_accepted);
    let chart = chart.ok_or_else(|| explain(parser, &codes))?;
    let mut stack = Vec::new();
    // Where the captures of each open rule start on the stack.
    let mut marks = Vec::new();
    for event in Derivation::new(chart) {
        match event {
            Event::Begin => marks.push(stack.len()),
            Event::Tokens { label, start, end } => {
                stack.push(Some(Capture::Tokens { label, start, end }));
            }
            Event::Act { rule, label } => {
                let Some(mark) = marks.pop() else { break };
                let own = stack.get_mut(mark..).unwrap_or_default();
                let value = act(rule, Captures::new(own, tokens))?;
                if marks.is_empty() {
                    return Ok(value);
                }
                stack.truncate(mark);
                stack.extend(label.map(|label| Some(Capture::Value { label, value })));
            }
        }
    }
    Err(inconsistent())
}

/// Pruning by length gives up early, so the fault is found without it. Then, with no look-ahead at
/// the fault, the chart meets every terminal that could stand there.
#[cold]
fn explain<T>(parser: &GeneralParser<'_, T>, codes: &[u32]) -> ParseError {
    let GeneralParser { tables, vocabulary, .. } = *parser;
    let position = Chart::new(tables, codes, Pruning::LookAhead).position;
    let mut expected = vec![0; vocabulary.names.len() / 16 + 1];
    let mut spare = expected.clone();
    for terminal in Chart::new(tables, codes, Pruning::LookAheadBefore(position)).expected {
        bits::insert(&mut expected, terminal);
    }
    let code = codes.get(position).map_or(vocabulary.end, |code| *code as usize);
    ParseError::refusal(vocabulary, code, position, &expected, &mut spare)
}
