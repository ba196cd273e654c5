//! One call for the whole slice.

#![no_std]
#![no_main]

use rte_cortex_m::probe::{self, Peephole};

#[cortex_m_rt::entry]
fn main() -> ! {
    probe::run(|tokens| Peephole::count(tokens).map_err(|error| error.position()))
}
