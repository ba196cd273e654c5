//! Counts the places in a WebAssembly module where each of some peephole rules applies.
//!
//! ```text
//! cargo run --release --example wasm [FILE.wasm]
//! ```

mod by_hand;
mod trees;

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::Write as _;
use std::hint::black_box;
use std::io::Write as _;
use std::process::ExitCode;
use std::time::Instant;

use rte_runtime::rte;
use trees::Token;
use wasi_preview1_component_adapter_provider::WASI_SNAPSHOT_PREVIEW1_COMMAND_ADAPTER as ADAPTER;
use wasmparser::Operator::{self, *};

rte! {
    include "wasm/alphabet.rte";
    include "wasm/rules.rte";

    let call = Call(..) | CallIndirect(..);

    /// A call has as many children as arguments, and they form a regular expression.
    matcher Calls {
        NoArguments = Call() | CallIndirect(_);
        ConstantArguments = Call(k+) | CallIndirect(k+, _);
        LocalsThenConstants = Call(Get+, k*) | CallIndirect(Get+, k*, _);
        NestedCall = Call(.., call, ..) | CallIndirect(.., call, .., _);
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

    let matches = Peephole::count(&tokens)?;
    if by_hand::count(&tokens) != matches {
        return Err("the hand-written matcher disagrees".into());
    }
    let [ours, theirs] =
        median_times(&tokens, [|tokens| Peephole::count(tokens).unwrap_or(0), by_hand::count]);
    writeln!(report, "\n{matches} peephole matches")?;
    writeln!(report, "rte! takes {ours:.1} ns a token, and a hand-written matcher {theirs:.1}")?;
    if tokens.len() < 100_000 {
        writeln!(
            report,
            "(A processor learns the branches of so small a module by heart. Try a large one.)"
        )?;
    }
    Ok(report)
}

/// Nanoseconds a token. The two take turns, so that both see the machine in the same state.
fn median_times(tokens: &[Token<'_>], counters: [fn(&[Token<'_>]) -> usize; 2]) -> [f64; 2] {
    const ROUNDS: usize = 11;
    let mut times = [[0.0; ROUNDS]; 2];
    for round in 0..ROUNDS {
        for (count, times) in counters.iter().zip(&mut times) {
            let start = Instant::now();
            black_box(count(black_box(tokens)));
            times[round] = start.elapsed().as_secs_f64() * 1e9 / tokens.len().max(1) as f64;
        }
    }
    times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[ROUNDS / 2]
    })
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
    fn a_rule_asks_for_the_same_local_and_the_same_address() {
        let fired = |code: &[u8]| {
            let module = module(code);
            let tokens = trees::read(&module).unwrap();
            assert_eq!(Peephole::count(&tokens), Ok(by_hand::count(&tokens)));
            Peephole::find_iter(&tokens).map(|found| found.unwrap().rule()).collect::<Vec<_>>()
        };
        // local 0 = local `from` + 8
        let set = |from| fired(&[0x20, from, 0x41, 8, 0x6A, 0x21, 0]);
        assert_eq!((set(0), set(1)), (vec![Peephole::Increment], vec![]));
        // memory[local 0 + 4] = memory[local `base` + `offset`] + 8
        let store = |base, offset| {
            fired(&[0x20, 0, 0x20, base, 0x28, 2, offset, 0x41, 8, 0x6A, 0x36, 2, 4])
        };
        assert_eq!(
            [store(0, 4), store(1, 4), store(0, 8)],
            [vec![Peephole::UpdateInPlace], vec![], vec![]]
        );
    }

    #[test]
    fn the_index_of_an_indirect_call_is_no_argument() {
        // table[local 0](1, 2)
        let report = report(&module(&[0x41, 1, 0x41, 2, 0x20, 0, 0x11, 0, 0])).unwrap();
        assert!(report.contains(" 1  ConstantArguments"), "{report}");
    }

    #[test]
    fn real_code_is_a_forest_and_other_files_are_refused() {
        assert!(Peephole::count(&trees::read(ADAPTER).unwrap()).unwrap() > 100);
        assert!(report(ADAPTER).unwrap().contains("a hand-written matcher"));
        assert_eq!(report(b"hello").unwrap_err().to_string(), "not a WebAssembly module");
        assert!(report(&ADAPTER[..ADAPTER.len() / 2]).is_err());
    }
}
