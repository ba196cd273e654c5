//! The rewriter of `examples/shrink` against hand-written code and `egg`.
//!
//! Each rewrites the functions of a module one at a time, as the optimiser does, and gives the number
//! of tokens that they come to. The outputs themselves are compared before any timing.

mod by_hand;
#[path = "../contest/mod.rs"]
mod contest;
#[cfg(feature = "peers")]
mod egraph;
#[path = "../../examples/shrink/mod.rs"]
mod shrink;

use std::hint::black_box;

use by_hand::ByHand;
use contest::Contest;
use criterion::Criterion;
use rte_runtime::Workspace;
use shrink::ops::Op;
use shrink::rules::Shrink;
use wasi_preview1_component_adapter_provider::WASI_SNAPSHOT_PREVIEW1_COMMAND_ADAPTER as ADAPTER;

/// The modules in the folder `RTE_BENCH_INPUTS`, which `benches/run` fills, or else one small one.
fn modules() -> Vec<(&'static str, Vec<u8>)> {
    let Some(folder) = std::env::var_os("RTE_BENCH_INPUTS").map(std::path::PathBuf::from) else {
        return vec![("adapter", ADAPTER.to_vec())];
    };
    let read = |name| std::fs::read(folder.join(name).with_extension("wasm")).expect("a module");
    ["sqlite", "esbuild"].map(|name| (name, read(name))).into()
}

fn functions(module: &[u8]) -> Vec<Vec<Op>> {
    let mut functions = Vec::new();
    let listed = shrink::module::rewritten(module, |trees, _| {
        functions.push(trees.to_vec());
        Ok(())
    });
    listed.map(|_| functions).expect("a module")
}

fn rewriters(criterion: &mut Criterion) {
    let group = &mut criterion.benchmark_group("rewriting");
    for (name, module) in modules() {
        let functions = functions(&module);
        let mut by_hand = ByHand::default();
        for function in &functions {
            assert_eq!(Shrink::rewrite(function).expect("trees"), by_hand.rewrite(function));
        }
        let tokens = functions.iter().map(Vec::len).sum();
        let mut contest = Contest::new(group, name, &functions).per(tokens);
        contest.run("by hand", |functions| {
            functions.iter().map(|function| black_box(by_hand.rewrite(function)).len()).sum()
        });
        let mut workspace = Workspace::new();
        let mut output = Vec::new();
        contest.run("rewrite_in", |functions| {
            let rewrite = |function: &Vec<Op>| {
                output.clear();
                Shrink::rewrite_in(function, &mut output, &mut workspace).expect("trees");
                black_box(&output).len()
            };
            functions.iter().map(rewrite).sum()
        });
        contest.run("rewrite", |functions| {
            let rewrite =
                |function: &Vec<Op>| black_box(Shrink::rewrite(function).expect("trees")).len();
            functions.iter().map(rewrite).sum()
        });
        #[cfg(feature = "peers")]
        with_egg(group, name, &functions);
    }
}

/// It has fewer rules, so its answer is its own. It is too slow for more than a sample.
#[cfg(feature = "peers")]
fn with_egg(group: &mut contest::Group<'_>, name: &str, functions: &[Vec<Op>]) {
    let sample: Vec<&Vec<Op>> = functions.iter().step_by(functions.len().div_ceil(100)).collect();
    let tokens = sample.iter().map(|function| function.len()).sum();
    let rules = egraph::rules();
    Contest::new(group, name, &sample).per(tokens).run("egg, nine rules", |sample| {
        let left = sample.iter().map(|function| egraph::rewrite(&rules, function)).sum();
        assert!(left <= tokens);
        left
    });
}

fn main() {
    contest::main(rewriters);
}
