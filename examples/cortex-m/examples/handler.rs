//! A `static` runner and a call for each token, as in an interrupt handler.

#![no_std]
#![no_main]

use core::hint::black_box;

use rte_cortex_m::probe::{self, DEPTH, Op, Peephole};
use rte_runtime::Runner;

#[inline(never)]
fn on_token(runner: &mut Runner<Peephole, DEPTH>, token: Op) -> Option<Option<Peephole>> {
    runner.push(&token).ok()
}

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut RUNNER: Runner<Peephole, DEPTH> = Peephole::runner();

    probe::run(|tokens| {
        let (runner, mut matches) = (black_box(RUNNER), 0);
        for (position, token) in tokens.iter().enumerate() {
            matches += usize::from(on_token(runner, *token).ok_or(position)?.is_some());
        }
        Ok(matches)
    })
}
