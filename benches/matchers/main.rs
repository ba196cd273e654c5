//! Matchers against hand-written code and `egg`, and the kernels against each other.
//!
//! Every function counts the nodes that some rule fits, and must agree with its group's first.

mod boxed;
mod by_hand;
#[cfg(feature = "peers")]
mod egraph;
mod shapes;
#[path = "../workload/mod.rs"]
mod workload;

use std::fmt::Display;
use std::hint::black_box;
use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, BenchmarkId, Criterion, SamplingMode, Throughput};
use rte_runtime::__private::Kernel;
use rte_runtime::rte;
use workload::{Input, Op};

/// Deeper than the stack of any input here.
const DEPTH: usize = 1024;

mod bytes {
    super::rte! {
        include "benches/workload/bytes.rte";
        include "examples/wasm/rules.rte";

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
        include "examples/wasm/rules.rte";
    }
}

/// The functions of one group on one input.
struct Contest<'a, 'c, T> {
    group: &'a mut BenchmarkGroup<'c, WallTime>,
    name: String,
    tokens: &'a [T],
    answer: Option<usize>,
}

impl<'a, 'c, T> Contest<'a, 'c, T> {
    fn new(
        group: &'a mut BenchmarkGroup<'c, WallTime>,
        name: impl Display,
        tokens: &'a [T],
    ) -> Self {
        group.throughput(Throughput::Elements(tokens.len() as u64));
        group.sampling_mode(SamplingMode::Flat);
        Self { group, name: name.to_string(), tokens, answer: None }
    }

    fn run(&mut self, function: &str, mut count: impl FnMut(&[T]) -> usize) {
        let (tokens, answer) = (self.tokens, &mut self.answer);
        self.group.bench_function(BenchmarkId::new(function, &self.name), |bencher| {
            let mut found = 0;
            bencher.iter(|| found = black_box(count(black_box(tokens))));
            assert_eq!(found, *answer.get_or_insert(found), "{function} disagrees");
        });
    }

    /// Runs `count` on each kernel of this machine, the plain one first.
    fn run_kernels(&mut self, call: &str, count: fn(&[T]) -> usize) {
        for kernel in Kernel::available() {
            kernel.at_most(|| self.run(&format!("{call}, {kernel:?}"), count));
        }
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
    rte! { include "benches/workload/bytes.rte"; matcher Any = _; }
    let ranges = Any::find_iter(&input.bytes).map(|found| found.unwrap().range());
    let varied: Vec<&[u8]> =
        ranges.filter(|range| range.len() == 7).map(|range| &input.bytes[range]).collect();
    let same = vec![&b"ggk<+@!"[..]; varied.len()];
    let mut group = criterion.benchmark_group("seven tokens");
    for (name, trees) in [("the same tree", same), ("varied trees", varied)] {
        let mut contest = Contest::new(&mut group, name, &trees);
        contest.group.throughput(Throughput::Elements(7 * trees.len() as u64));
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
    let mut criterion = Criterion::default()
        .sample_size(10)
        .nresamples(2000)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400))
        .configure_from_args();
    let inputs = workload::inputs();
    byte_tokens(&mut criterion, &inputs);
    enum_tokens(&mut criterion, &inputs);
    captures(&mut criterion, &inputs[0]);
    short_trees(&mut criterion, &inputs[0]);
    lengths(&mut criterion, &inputs[0]);
    shapes::run(&mut criterion);
    criterion.final_summary();
}
