//! Counts the places in a WebAssembly module where each of some peephole rules applies.
//!
//! ```text
//! cargo run --release --example wasm [FILE.wasm]
//! ```

mod trees;

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::Write as _;
use std::io::Write as _;
use std::process::ExitCode;
use std::time::Instant;

use rte_runtime::rte;
use wasi_preview1_component_adapter_provider::WASI_SNAPSHOT_PREVIEW1_COMMAND_ADAPTER as ADAPTER;
use wasmparser::Operator::{self, *};

rte! {
    include "wasm/alphabet.rte";
    include "wasm/rules.rte";

    /// A call has as many children as arguments, and they form a regular expression.
    matcher Calls {
        NoArguments = Call();
        ConstantArguments = Call(k+);
        LocalsThenConstants = Call(Get+, k*);
        NestedCall = Call(.., Call(..), ..);
    }
}

const PEEPHOLES: [Peephole; 10] = {
    use Peephole::*;
    [
        MulAdd,
        ScaledLoad,
        OffsetLoad,
        UpdateInPlace,
        CompareAndBranch,
        TestAndBranch,
        BitField,
        Negate,
        Increment,
        StoreZero,
    ]
};
const CALLS: [Calls; 4] =
    [Calls::NoArguments, Calls::ConstantArguments, Calls::LocalsThenConstants, Calls::NestedCall];

fn main() -> ExitCode {
    let path = std::env::args_os().nth(1);
    let name = path.as_ref().map_or("the WASI adapter".into(), |path| path.to_string_lossy());
    let bytes = path.as_ref().map_or_else(|| Ok(ADAPTER.to_vec()), std::fs::read);
    let printed = bytes.map_err(Into::into).and_then(|bytes| {
        Ok(std::io::stdout().write_all(format!("{name}: {}", report(&bytes)?).as_bytes())?)
    });
    printed.map_or_else(
        |error: Box<dyn Error>| {
            eprintln!("error: {name}: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn report(module: &[u8]) -> Result<String, Box<dyn Error>> {
    let tokens = trees::read(module)?;
    let mut report = format!("{} tokens\n", tokens.len());

    let rules = Peephole::find_iter(&tokens).map(|found| found.map(|found| found.rule()));
    tally(&PEEPHOLES, rules, &mut report)?;
    let calls = Calls::find_iter(&tokens).map(|found| found.map(|found| found.rule()));
    tally(&CALLS, calls, &mut report)?;

    let start = Instant::now();
    let matches = Peephole::count(&tokens)?;
    let rate = tokens.len() as f64 / start.elapsed().as_secs_f64().max(1e-9) / 1e6;
    writeln!(report, "\n{matches} peephole matches, counted at {rate:.0} million tokens a second")?;
    Ok(report)
}

/// Writes how often each of `all` comes among `rules`.
fn tally<Rule: Copy + Ord + std::fmt::Debug>(
    all: &[Rule],
    rules: impl Iterator<Item = Result<Rule, rte_runtime::Error>>,
    report: &mut String,
) -> Result<(), Box<dyn Error>> {
    let mut counts: BTreeMap<Rule, usize> = all.iter().map(|rule| (*rule, 0)).collect();
    for rule in rules {
        *counts.entry(rule?).or_insert(0) += 1;
    }
    writeln!(report)?;
    Ok(counts.iter().try_for_each(|(rule, count)| writeln!(report, "{count:>9}  {rule:?}"))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A module of one function, of two parameters, with this code.
    fn module(code: &[u8]) -> Vec<u8> {
        let len = code.len() as u8;
        let sections = [1, 6, 1, 0x60, 2, 0x7F, 0x7F, 0, 3, 2, 1, 0, 10, len + 4, 1, len + 2, 0];
        [b"\0asm\x01\0\0\0", &sections[..], code, &[0x0B]].concat()
    }

    #[test]
    fn a_call_has_its_arguments_as_children() {
        // f(1, 0); f(local 0, 0 - local 1)
        let code = [0x41, 1, 0x41, 0, 0x10, 0, 0x20, 0, 0x41, 0, 0x20, 1, 0x6B, 0x10, 0];
        let report = report(&module(&code)).unwrap();
        for line in [" 1  ConstantArguments", " 0  LocalsThenConstants", " 1  Negate", "\n1 peep"] {
            assert!(report.contains(line), "{report}");
        }
    }

    #[test]
    fn a_value_that_waits_behind_a_statement_is_no_child() {
        // The zero is pushed before the `nop`, and subtracted from after it.
        let module = module(&[0x41, 0, 0x01, 0x20, 1, 0x6B, 0x1A]);
        let tokens = trees::read(&module).unwrap();
        assert_eq!(
            tokens[1..5],
            [(Nop, 0), (Nop, 0), (LocalGet { local_index: 1 }, 0), (I32Sub, 2)]
        );
        assert_eq!(Peephole::count(&tokens), Ok(0));
    }

    #[test]
    fn real_code_is_a_forest_and_other_files_are_refused() {
        assert!(Peephole::count(&trees::read(ADAPTER).unwrap()).unwrap() > 100);
        assert_eq!(report(b"hello").unwrap_err().to_string(), "not a WebAssembly module");
        assert!(report(&ADAPTER[..ADAPTER.len() / 2]).is_err());
    }
}
