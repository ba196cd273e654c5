//! Included by each test crate that needs it, because `proptest` is for tests only.

use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Runs `test` on this many seeds, the same each time. `PROPTEST_CASES` and `PROPTEST_RNG_SEED`
/// ask for others.
pub fn for_seeds(cases: u32, test: impl Fn(u64)) {
    let fixed = Config {
        cases,
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..Config::default()
    };
    let seeds = proptest::strategy::Strategy::no_shrink(proptest::num::u64::ANY);
    let passed =
        TestRunner::new(proptest::test_runner::contextualize_config(fixed)).run(&seeds, |seed| {
            test(seed);
            Ok(())
        });
    passed.unwrap_or_else(|failure| panic!("{failure}"));
}
