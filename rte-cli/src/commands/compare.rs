use std::io::Write;
use std::path::{Path, PathBuf};

use rte_compiler::automata::codes::Codes;
use rte_compiler::checks::inclusion::{Question, Undecided, Witness};
use rte_compiler::front::resolve::{ExprId, Graph};

use super::Answer;
use crate::input::{self, Choice, Input, Reading};
use crate::limits::SEARCHING_WORK;
use crate::merge;
use crate::terminal::{self, Message, Outcome};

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
        let [only_a, only_b, both] =
            terminal::working("comparing", || witnesses(&merged.graph, &codes, roots))
                .map_err(|Undecided| refuse("they take more steps than the limit allows"))?;
        let relation = match (&only_a, &only_b, &both) {
            (None, None, _) => "equal",
            (None, _, _) => "subset",
            (_, None, _) => "superset",
            (_, _, Some(_)) => "overlap",
            (_, _, None) => "disjoint",
        };
        writeln!(out, "{relation}")?;
        for (case, witness) in [("only in A", only_a), ("only in B", only_b), ("in both", both)] {
            if let Some(witness) = witness {
                writeln!(out, "{case}: {}", witness.text(&codes))?;
            }
        }
        Ok(Answer::Yes)
    }
}

/// A smallest tree that is only in A, one only in B, and one in both.
fn witnesses(
    graph: &Graph,
    codes: &Codes,
    [a, b]: [ExprId; 2],
) -> Result<[Option<Witness>; 3], Undecided> {
    let smallest = |among: ExprId, also: Option<ExprId>, except: &[ExprId]| {
        Question { graph, codes, among: Some(&[among]), also, except }.smallest(SEARCHING_WORK)
    };
    let only_a = smallest(a, None, &[b])?;
    let only_b = smallest(b, None, &[a])?;
    // Where one lies within the other, any of its trees is in both.
    let both = match (&only_a, &only_b) {
        (None, _) => smallest(a, None, &[])?,
        (_, None) => smallest(b, None, &[])?,
        _ => smallest(a, Some(b), &[])?,
    };
    Ok([only_a, only_b, both])
}
