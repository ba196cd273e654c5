//! The `wasm` example's own job: counting its rules on wasmparser's operators, of 56 bytes a token.

#[path = "../../examples/wasm/by_hand.rs"]
mod by_hand;

use criterion::Criterion;
use wasmparser::Operator::{self, *};

use crate::contest::Contest;
use crate::workload::trees;

rte_runtime::rte! {
    include "../examples/wasm/alphabet.rte";
    include "../examples/wasm/rules.rte";
}

pub fn run(criterion: &mut Criterion, modules: &[(&str, Vec<u8>)]) {
    let mut group = criterion.benchmark_group("operators");
    for (name, module) in modules {
        let tokens = trees::read(module).expect("a module");
        let mut contest = Contest::new(&mut group, name, &tokens);
        contest.run("stack machine", by_hand::count);
        contest.run_kernels("count", |tokens| Peephole::count(tokens).unwrap());
    }
}
