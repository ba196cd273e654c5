//! A peephole optimiser for WebAssembly. It takes its input to be valid, and does not check that.
//!
//! ```text
//! cargo run --release --example shrink IN.wasm OUT.wasm [--rules]
//! ```

mod module;
mod ops;
mod rules;
#[path = "../wasm/trees.rs"]
mod trees;

use std::collections::BTreeMap;
use std::error::Error;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use rules::Shrink;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let done = match &arguments[..] {
        [input, output] => shrink(input.as_ref(), output.as_ref(), false),
        [input, output, flag] if flag == "--rules" => shrink(input.as_ref(), output.as_ref(), true),
        _ => Err("usage: shrink IN.wasm OUT.wasm [--rules]".into()),
    };
    if let Err(error) = &done {
        eprintln!("error: {error}");
    }
    if done.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn shrink(input: &Path, output: &Path, lists_rules: bool) -> Result<(), Box<dyn Error>> {
    let about = |path: &Path, error: &dyn Error| format!("{}: {error}", path.display());
    let before = std::fs::read(input).map_err(|error| about(input, &error))?;
    let mut fired: BTreeMap<(usize, &str), usize> = BTreeMap::new();
    let after = module::rewritten(&before, |trees, shorter| {
        *shorter = Shrink::rewrite_traced(trees, |step| {
            *fired.entry((step.rule(), step.pattern())).or_default() += 1;
        })?;
        Ok(())
    });
    let after = after.map_err(|error| about(input, &*error))?;
    std::fs::write(output, &after).map_err(|error| about(output, &error))?;

    let mut out = std::io::stdout().lock();
    for ((_, pattern), count) in fired.iter().filter(|_| lists_rules) {
        writeln!(out, "{count:>9}  {pattern}")?;
    }
    let rewrites: usize = fired.values().sum();
    Ok(writeln!(out, "{} bytes became {}, in {rewrites} rewrites", before.len(), after.len())?)
}
