//! Trees on which lanes gain little or nothing, to see what trying costs.

use criterion::Criterion;
use rte_runtime::rte;
use rte_testing::naive::Random;

use crate::{Contest, find_all};

const LEAVES: usize = 100_000;

rte! {
    include "workload/bytes.rte";

    // A node's state depends on every token below it, so a wrong guess never comes right.
    let odd = Get | Load(odd) | Add(odd, even) | Add(even, odd);
    let even = Const | Load(even) | Add(odd, odd) | Add(even, even);
    matcher Parity { Odd = odd; }
}

/// Adds up [`LEAVES`] leaves. After each, `sums` says how many sums follow, given the number of
/// leaves so far, as far as the stack allows.
fn tree(mut sums: impl FnMut(usize, &mut Random) -> usize) -> Vec<u8> {
    let (mut tokens, mut depth, mut random) = (Vec::new(), 0, Random::new(1));
    for leaf in 1..=LEAVES {
        tokens.push(*random.pick(b"gk"));
        let sums = if leaf == LEAVES { depth } else { sums(leaf, &mut random).min(depth) };
        tokens.extend(std::iter::repeat_n(b'+', sums));
        depth = depth + 1 - sums;
    }
    tokens
}

pub fn run(criterion: &mut Criterion) {
    let shapes = [
        ("left comb", tree(|_, _| 1)),
        ("right comb", tree(|_, _| 0)),
        ("zigzag", tree(|leaf, _| if leaf % 100 == 0 { 100 } else { 0 })),
        ("balanced", tree(|leaf, _| leaf.trailing_zeros() as usize)),
        ("random", tree(|_, random| random.bits().trailing_zeros() as usize)),
        ("chain", [&b"g"[..], &[b'@'; 2 * LEAVES]].concat()),
    ];
    let count = |tokens: &[u8]| Parity::count(tokens).unwrap();
    for (call, run) in [("count", count as fn(&[u8]) -> usize), ("find_iter", find_all!(Parity))] {
        let mut group = criterion.benchmark_group(format!("shapes, {call}"));
        for (name, tokens) in &shapes {
            Contest::new(&mut group, name, tokens).run_kernels(call, run);
        }
    }
}
