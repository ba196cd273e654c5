use std::io::Write;
use std::path::PathBuf;

use rte_compiler::driver::Compilation;

use super::Answer;
use crate::input::{self, Input, Reading};
use crate::problem::counted;
use crate::terminal::{Failure, Outcome};

/// Reports the macro's errors and warnings and runs its proofs, without a cargo build
///
/// Rust types, guards and actions are parsed, but only rustc can check them.
#[derive(clap::Args)]
pub struct Check {
    /// The files of patterns
    #[arg(value_name = "PATTERNS", required = true)]
    files: Vec<PathBuf>,
    /// Exits with status 1 on warnings too
    #[arg(long)]
    deny_warnings: bool,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Default)]
struct Tally {
    items: usize,
    proofs: usize,
    errors: usize,
    warnings: usize,
}

impl Check {
    pub fn run(&self, out: &mut impl Write) -> Outcome<Answer> {
        let (mut is_clean, mut all_read, mut summaries) = (true, true, String::new());
        for file in &self.files {
            let Ok(input) = Input::open(file, &self.reading) else {
                all_read = false;
                continue;
            };
            let mut tally = Tally::default();
            for compilation in input.compilations() {
                is_clean &= input::report(&compilation).is_ok();
                tally.add(&compilation);
            }
            is_clean &= !self.deny_warnings || tally.warnings == 0;
            let summary =
                if input.bodies.is_empty() { "no invocation".to_owned() } else { tally.summary() };
            summaries += &format!("{}: {summary}\n", input.source.name);
        }
        // A closed pipe must not turn a failed check into a success.
        let written = out.write_all(summaries.as_bytes());
        if is_clean && all_read {
            written?;
        }
        if all_read { Ok(is_clean.into()) } else { Err(Failure::Reported) }
    }
}

impl Tally {
    fn add(&mut self, Compilation { syntax, report, .. }: &Compilation) {
        let headers = || syntax.module.headers();
        self.items += headers().count();
        self.proofs += syntax.module.assertions.len();
        self.proofs += headers().filter(|header| header.exhaustive.is_some()).count();
        let errors = report.diagnostics.iter().filter(|found| found.lint.is_none()).count();
        self.errors += errors;
        self.warnings += report.diagnostics.len() - errors;
    }

    fn summary(&self) -> String {
        let warnings = counted(self.warnings, "warning");
        match self.errors {
            0 => format!(
                "ok: {}, {}, {warnings}",
                counted(self.items, "item"),
                counted(self.proofs, "proof")
            ),
            errors => format!("failed: {}, {warnings}", counted(errors, "error")),
        }
    }
}
