//! Matchers against hand-written code and `egg`, and the kernels against each other.
//!
//! Every function counts the nodes that some rule fits, and must agree with its group's first.

mod boxed;
mod by_hand;
#[path = "../contest/mod.rs"]
mod contest;
#[cfg(feature = "peers")]
mod egraph;
mod scaling;
mod shapes;
#[path = "../workload/mod.rs"]
mod workload;

use std::hint::black_box;

use contest::Contest;
use criterion::Criterion;
use rte_runtime::rte;
use workload::{Input, Op};

/// Deeper than the stack of any input here.
const DEPTH: usize = 1024;

mod bytes {
    super::rte! {
        include "workload/bytes.rte";
        include "workload/shapes.rte";

        pub matcher Offset = Load(Add(base @ _, k)) | BrIf(Cmp(base @ _, _));
    }
}

mod ops {
    use super::Op;

    super::rte! {
        alphabet Op {
            Zero/0 = Op::Const(0), Const/0, Get/0, Leaf/0, Load/1, Set/1, Eqz/1, BrIf/1, Unary/1,
            Store/2, Add/2, Sub/2, Mul/2, Shl/2, Shr/2, And/2, Or/2, Cmp/2, Binary/2, Seq/2,
        }
        include "workload/shapes.rte";
    }
}

/// `runner`, `count` and `find_iter` of the ten rules. Each match's rule and range are read.
macro_rules! run_calls {
    ($contest:ident, $matcher:ty) => {
        $contest.run("runner", |tokens| {
            let mut runner = <$matcher>::runner::<DEPTH>();
            tokens.iter().map(|token| usize::from(runner.push(token).unwrap().is_some())).sum()
        });
        $contest.run_kernels("count", |tokens| <$matcher>::count(tokens).unwrap());
        $contest.run_kernels("find_iter", find_all!($matcher));
    };
}

macro_rules! find_all {
    ($matcher:ty) => {
        |tokens| {
            let (mut count, mut checksum) = (0, 0_usize);
            for found in <$matcher>::find_iter(tokens) {
                let found = found.unwrap();
                checksum = checksum.wrapping_add(found.rule() as usize + found.range().len());
                count += 1;
            }
            std::hint::black_box(checksum);
            count
        }
    };
}
use find_all;

fn byte_tokens(criterion: &mut Criterion, inputs: &[Input]) {
    let mut group = criterion.benchmark_group("bytes");
    for input in inputs {
        let mut contest = Contest::new(&mut group, input.name, &input.bytes);
        contest
            .run("stack machine", |tokens| by_hand::count_bytes(tokens, &mut [0; DEPTH]).unwrap());
        let statements = std::cell::LazyCell::new(|| boxed::statements(&input.ops));
        contest.run("nested match", |_| black_box(&*statements).iter().map(boxed::count).sum());
        #[cfg(feature = "peers")]
        {
            let graph = std::cell::LazyCell::new(|| egraph::Graph::new(&input.ops));
            contest.run("egg", |_| graph.count());
        }
        run_calls!(contest, bytes::Peephole);
    }
}

fn enum_tokens(criterion: &mut Criterion, inputs: &[Input]) {
    let mut group = criterion.benchmark_group("enum");
    for input in inputs {
        let mut contest = Contest::new(&mut group, input.name, &input.ops);
        contest.run("stack machine", |tokens| by_hand::count_ops(tokens, &mut [0; DEPTH]).unwrap());
        run_calls!(contest, ops::Peephole);
    }
}

fn captures(criterion: &mut Criterion, input: &Input) {
    let mut group = criterion.benchmark_group("captures");
    Contest::new(&mut group, input.name, &input.bytes).run_kernels("find_iter", |tokens| {
        let matches = bytes::Offset::find_iter(tokens);
        matches.map(|found| found.unwrap().captures().base.range().len()).sum()
    });
}

/// One tree over and over, whose branches the processor learns, and then each tree of the input
/// that has as many tokens.
fn short_trees(criterion: &mut Criterion, input: &Input) {
    rte! { include "workload/bytes.rte"; matcher Any = _; }
    let ranges = Any::find_iter(&input.bytes).map(|found| found.unwrap().range());
    let varied: Vec<&[u8]> =
        ranges.filter(|range| range.len() == 7).map(|range| &input.bytes[range]).collect();
    let same = vec![&b"ggk<+@!"[..]; varied.len()];
    let mut group = criterion.benchmark_group("seven tokens");
    for (name, trees) in [("the same tree", same), ("varied trees", varied)] {
        let mut contest = Contest::new(&mut group, name, &trees).per(7 * trees.len());
        contest.run("stack machine", |trees| {
            trees.iter().map(|tree| by_hand::count_bytes(tree, &mut [0; 64]).unwrap()).sum()
        });
        contest.run("count", |trees| {
            trees.iter().map(|tree| bytes::Peephole::count(tree).unwrap()).sum()
        });
    }
}

fn lengths(criterion: &mut Criterion, input: &Input) {
    let mut group = criterion.benchmark_group("length");
    let longest: Vec<u8> = input.bytes.iter().copied().cycle().take(100_000_000).collect();
    for len in [1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000] {
        Contest::new(&mut group, len, &longest[..len])
            .run("count", |tokens| bytes::Peephole::count(tokens).unwrap());
    }
}

fn main() {
    let inputs = workload::inputs();
    contest::main(|criterion| {
        byte_tokens(criterion, &inputs);
        enum_tokens(criterion, &inputs);
        captures(criterion, &inputs[0]);
        short_trees(criterion, &inputs[0]);
        lengths(criterion, &inputs[0]);
        scaling::run(criterion, &inputs[0]);
        shapes::run(criterion);
    });
}
