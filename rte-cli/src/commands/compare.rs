use std::io::Write;
use std::path::{Path, PathBuf};

use rte_compiler::automata::codes::Codes;
use rte_compiler::automata::deterministic::{Subsets, Witnesses};

use super::Answer;
use crate::input::{self, Choice, Input, Reading};
use crate::terminal::{self, Message, Outcome};
use crate::{limits, merge};

/// Says how the trees of A relate to those of B, with a smallest tree for each case
///
/// The first word is the first of these that holds: equal, subset (every tree of A is in B),
/// superset, overlap, disjoint. Symbols are told apart by their names.
#[derive(clap::Args)]
pub struct Compare {
    /// A file of patterns
    a: PathBuf,
    /// Another, or the same again
    b: PathBuf,
    /// The matcher or selector of A, where it has several
    #[arg(long, value_name = "NAME")]
    item_a: Option<String>,
    /// The matcher or selector of B
    #[arg(long, value_name = "NAME")]
    item_b: Option<String>,
    /// A pattern to use instead, over the alphabet and `let`s of A
    #[arg(long, value_name = "PATTERN")]
    pattern_a: Option<String>,
    /// A pattern over those of B
    #[arg(long, value_name = "PATTERN")]
    pattern_b: Option<String>,
    #[command(flatten)]
    reading: Reading,
}

impl Compare {
    pub fn run(&self, out: &mut impl Write) -> Outcome<Answer> {
        if input::is_stdin(&self.a) && input::is_stdin(&self.b) {
            return Err(Message::new("only one of A and B can be standard input").fail());
        }
        let side = |file: &Path, item: &Option<String>, pattern: &Option<String>, flag| {
            let choice = Choice { item: item.clone(), pattern: pattern.clone(), engine: None };
            let subject = Input::open(file, &self.reading)?.subject(&choice, flag)?;
            let roots = subject.language()?;
            // It places an error in the payload tests of one side, which the merged ones cannot.
            subject.loaded.check(Codes::new(subject.resolved(), &roots))?;
            subject.warn_of_rust();
            Outcome::Ok((subject, roots))
        };
        let a = side(&self.a, &self.item_a, &self.pattern_a, "--item-a")?;
        let b = side(&self.b, &self.item_b, &self.pattern_b, "--item-b")?;
        let (merged, roots) =
            merge::merge([&a, &b].map(|(side, roots)| (side.resolved(), &roots[..])));
        let refuse =
            |why: &str| Message::new(format!("cannot compare them: together, {why}")).fail();
        let codes = Codes::new(&merged, &roots).map_err(|error| refuse(&error.message))?;
        let subsets = terminal::working("comparing", || {
            Subsets::within(&merged.graph, &codes, &roots, limits::DETERMINISING_WORK)
        });
        let subsets =
            subsets.map_err(|_| refuse("they need too large a deterministic automaton"))?;

        let witnesses = Witnesses::new(&subsets.automaton, &codes);
        let [only_a, only_b, both] = [[true, false], [false, true], [true, true]].map(|wanted| {
            let is_wanted =
                |state: &usize| [0, 1].map(|root| subsets.holds(*state, root)) == wanted;
            witnesses.smallest((0..subsets.automaton.states).filter(is_wanted))
        });
        let relation = match (only_a, only_b, both) {
            (None, None, _) => "equal",
            (None, _, _) => "subset",
            (_, None, _) => "superset",
            (_, _, Some(_)) => "overlap",
            (_, _, None) => "disjoint",
        };
        writeln!(out, "{relation}")?;
        for (case, state) in [("only in A", only_a), ("only in B", only_b), ("in both", both)] {
            if let Some(state) = state {
                writeln!(out, "{case}: {}", witnesses.text(state, &codes))?;
            }
        }
        Ok(Answer::Yes)
    }
}
