//! The parts of a plan.

use crate::front::resolve::{CaptureId, RuleId};
use crate::items::grammar::definitions::DefinitionId;
use crate::items::grammar::terminals::TerminalSet;

/// What parses one definition.
pub struct Function {
    /// `None` for a hole.
    pub name: Option<String>,
    /// Its index among the nonterminals, if it is one. Otherwise it has no value.
    pub nonterminal: Option<usize>,
    /// The ways to start.
    pub starts: Vec<Branch>,
    /// The index of the one to take if no other fits the next token. It can match nothing.
    pub fallback: Option<usize>,
    /// The ways to go on, as often as the next token fits one.
    pub loops: Vec<Branch>,
    /// What can come after one of `starts`.
    pub after_start: TerminalSet,
    /// It has operators, so a call gives the lowest level that the loop may take.
    pub has_levels: bool,
}

/// One way through a definition.
pub struct Branch {
    /// The terminals that it can start with.
    pub first: TerminalSet,
    /// If it is an operator, its level.
    pub level: u32,
    /// The rule whose action runs at the end.
    pub rule: Option<RuleId>,
    /// In a loop, where the value so far goes.
    pub left: Option<Keep>,
    pub body: Vec<Statement>,
    /// How many counters the body uses.
    pub counters: usize,
}

/// Where a capture waits for its action.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    /// The local variable with this index.
    Variable(usize),
    /// The parser's stack of captures.
    Stack,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Keep {
    pub label: CaptureId,
    pub place: Place,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Statement {
    /// Fails unless the next token is one of these.
    Expect(TerminalSet),
    /// Fails if the next token is one of these operators, which do not associate.
    Forbid(TerminalSet),
    /// Captures the next token, and goes past it.
    Advance(Vec<Keep>),
    Call {
        callee: DefinitionId,
        level: u32,
        value: Option<Keep>,
    },
    /// Starts to capture a run of tokens. The counter remembers where.
    OpenRun {
        keep: Keep,
        counter: usize,
    },
    CloseRun {
        keep: Keep,
        counter: usize,
    },
    Choose(Choice),
    /// Runs `body` `min` times, and then, up to `max`, while the next token is among `first`.
    Repeat {
        first: TerminalSet,
        min: u32,
        max: Option<u32>,
        /// It counts the rounds, unless this is a plain `*`.
        counter: Option<usize>,
        body: Vec<Statement>,
        /// What can come after the last round.
        after: TerminalSet,
    },
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Choice {
    /// No token is in two of their sets.
    pub arms: Vec<(TerminalSet, Vec<Statement>)>,
    /// What to do on any other token, if the choice can match nothing.
    pub fallback: Option<Vec<Statement>>,
    /// The tokens on which that is no syntax error.
    pub fallback_on: TerminalSet,
}

impl Function {
    pub fn branches(&self) -> impl Iterator<Item = &Branch> {
        self.starts.iter().chain(&self.loops)
    }
}

impl Statement {
    /// Visits this statement and all inside it, in the order of the code.
    pub fn visit(&self, visitor: &mut impl FnMut(&Statement)) {
        visitor(self);
        match self {
            Self::Choose(Choice { arms, fallback, .. }) => {
                let blocks = arms.iter().map(|(_, block)| block).chain(fallback);
                blocks.flatten().for_each(|inner| inner.visit(visitor));
            }
            Self::Repeat { body, .. } => body.iter().for_each(|inner| inner.visit(visitor)),
            _ => {}
        }
    }
}
