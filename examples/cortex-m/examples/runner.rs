//! A loop that feeds a runner.

#![no_std]
#![no_main]

use rte_cortex_m::probe::{self, DEPTH, Peephole};

#[cortex_m_rt::entry]
fn main() -> ! {
    probe::run(|tokens| {
        let (mut runner, mut matches) = (Peephole::runner::<DEPTH>(), 0);
        for token in tokens {
            matches += usize::from(runner.push(token).map_err(|error| error.position())?.is_some());
        }
        Ok(matches)
    })
}
