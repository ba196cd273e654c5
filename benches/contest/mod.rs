//! Times rival functions on one input, and checks that they give the same answer.
#![allow(dead_code, reason = "each benchmark uses a part")]

use std::fmt::Display;
use std::hint::black_box;
use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, BenchmarkId, Criterion, SamplingMode, Throughput};
use rte_runtime::__private::Kernel;

pub type Group<'c> = BenchmarkGroup<'c, WallTime>;

/// Runs `benchmarks` with short measurements, so that rivals see the machine in the same state.
pub fn main(benchmarks: impl FnOnce(&mut Criterion)) {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .nresamples(1001)
        .warm_up_time(Duration::from_millis(40))
        .measurement_time(Duration::from_millis(160))
        .configure_from_args();
    benchmarks(&mut criterion);
    criterion.final_summary();
}

/// The functions of one group on one input. The first is the baseline.
pub struct Contest<'a, 'c, T> {
    group: &'a mut Group<'c>,
    name: String,
    input: &'a [T],
    answer: Option<usize>,
}

impl<'a, 'c, T> Contest<'a, 'c, T> {
    pub fn new(group: &'a mut Group<'c>, name: impl Display, input: &'a [T]) -> Self {
        group.sampling_mode(SamplingMode::Flat);
        Self { group, name: name.to_string(), input, answer: None }.per(input.len())
    }

    /// Reports the time for each of so many elements.
    pub fn per(self, elements: usize) -> Self {
        self.group.throughput(Throughput::Elements(elements as u64));
        self
    }

    pub fn expecting(self, answer: usize) -> Self {
        Self { answer: Some(answer), ..self }
    }

    pub fn run(&mut self, function: &str, mut work: impl FnMut(&[T]) -> usize) {
        let (input, answer) = (self.input, &mut self.answer);
        self.group.bench_function(BenchmarkId::new(function, &self.name), |bencher| {
            let mut found = 0;
            bencher.iter(|| found = black_box(work(black_box(input))));
            assert_eq!(found, *answer.get_or_insert(found), "{function} disagrees");
        });
    }

    /// Runs `work` on each kernel of this machine, the plain one first.
    pub fn run_kernels(&mut self, call: &str, mut work: impl FnMut(&[T]) -> usize) {
        for kernel in Kernel::available() {
            kernel.at_most(|| self.run(&format!("{call}, {kernel:?}"), &mut work));
        }
    }
}
