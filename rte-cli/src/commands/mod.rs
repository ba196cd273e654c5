//! The command line, and one module for each command.

mod check;
mod compare;
mod dot;
mod expand;
mod explain;
mod import;
mod matches;
mod rewrite;
mod sample;

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use rte_compiler::front::syntax::ast::EngineChoice;

use crate::input::{Choice, Input, Reading, Subject};
use crate::limits;
use crate::terminal::{Failure, Message, Outcome};

/// Checks, explains, draws, tries and imports the patterns of the Rust macro rte!
///
/// A file of patterns is an .rte file (the body of an invocation), Rust source with rte!
/// invocations, a Timbuk automaton, a burg, iburg or lburg grammar, or a FormalRTE document.
/// `-` stands for standard input.
#[derive(Parser)]
#[command(name = "rte", version, after_help = EXIT_STATUS)]
enum Command {
    Check(check::Check),
    Explain(explain::Explain),
    Dot(dot::Dot),
    Match(matches::Match),
    Rewrite(rewrite::Rewrite),
    Sample(sample::Sample),
    Compare(compare::Compare),
    Import(import::Import),
    Expand(expand::Expand),
}

const EXIT_STATUS: &str = "Exit status: 0 on success; 1 if `check` finds an error, `match` no match \
    or `sample` no tree; 2 on any other failure.";

/// How a command that ran to its end answers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
}

impl From<bool> for Answer {
    fn from(is_yes: bool) -> Self {
        if is_yes { Answer::Yes } else { Answer::No }
    }
}

/// The patterns that a command works on.
#[derive(clap::Args)]
struct Patterns {
    /// The file of patterns
    #[arg(value_name = "PATTERNS")]
    file: PathBuf,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Engine {
    /// The minimal deterministic automaton
    Dfa,
    /// The Thompson automaton, on bit sets
    Nfa,
}

impl Patterns {
    fn all(&self, engine: Option<Engine>) -> Outcome<Vec<Subject>> {
        Input::open(&self.file, &self.reading)?.subjects(&self.choice(engine))
    }

    fn one(&self, engine: Option<Engine>) -> Outcome<Subject> {
        Input::open(&self.file, &self.reading)?.subject(&self.choice(engine), "--item")
    }

    fn choice(&self, engine: Option<Engine>) -> Choice {
        let engine = engine.map(|engine| match engine {
            Engine::Dfa => EngineChoice::Dfa,
            Engine::Nfa => EngineChoice::Nfa,
        });
        Choice { engine, ..self.choice.clone() }
    }
}

pub fn main() -> ExitCode {
    let command = Command::parse();
    let thread = std::thread::Builder::new().stack_size(limits::STACK_BYTES);
    let outcome = thread.spawn(|| command.run()).map_err(Failure::from).and_then(|running| {
        running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    ExitCode::from(match outcome {
        Ok(Answer::Yes) => 0,
        Ok(Answer::No) => 1,
        // Whoever was reading has all that they want.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => 0,
        Err(Failure::Output(error)) => {
            Message::new(format!("cannot write the output: {error}")).show();
            2
        }
        Err(Failure::Reported) => 2,
    })
}

impl Command {
    fn run(self) -> Outcome<Answer> {
        let out = &mut BufWriter::new(io::stdout().lock());
        let answer = match self {
            Command::Check(command) => command.run(out),
            Command::Explain(command) => command.run(out),
            Command::Dot(command) => command.run(out),
            Command::Match(command) => command.run(out),
            Command::Rewrite(command) => command.run(out),
            Command::Sample(command) => command.run(out),
            Command::Compare(command) => command.run(out),
            Command::Import(command) => command.run(out),
            Command::Expand(command) => command.run(out),
        }?;
        // The answer stands even if nobody reads the last of the output.
        match out.flush() {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(answer),
        }
    }
}
