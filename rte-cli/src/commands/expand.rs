use std::io::Write;
use std::path::PathBuf;

use rte_compiler::emit;

use super::Answer;
use crate::input::{self, Input, Reading};
use crate::terminal::Outcome;

/// Prints the Rust that the macro generates
#[derive(clap::Args)]
pub struct Expand {
    /// The file of patterns; its alphabet needs a type
    #[arg(value_name = "PATTERNS")]
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Expand {
    pub fn run(&self, out: &mut impl Write) -> Outcome<Answer> {
        let mut input = Input::open(&self.file, &self.reading)?;
        input.require_invocation()?;
        input.needs_token_type = true;
        let mut text = String::new();
        for mut compilation in input.compilations() {
            input::report(&compilation)?;
            // The printed code has no use for the warnings, nor for the files that it came from.
            compilation.report.diagnostics.clear();
            compilation.syntax.sources.files.clear();
            let items = emit::items(&compilation, "::rte_runtime".parse().expect("it is a path"));
            text += &match syn::parse2(items.clone()) {
                Ok(file) => prettyplease::unparse(&file),
                Err(_) => format!("{items}\n"),
            };
        }
        out.write_all(text.as_bytes())?;
        Ok(Answer::Yes)
    }
}
