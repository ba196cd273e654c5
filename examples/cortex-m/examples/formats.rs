//! One formatted error, which the search for formatting code must find.

#![no_std]
#![no_main]

use core::fmt::Write;

use cortex_m_semihosting::hio::hstdout;
use rte_cortex_m::probe::{self, Peephole};

#[cortex_m_rt::entry]
fn main() -> ! {
    probe::run(|tokens| {
        Peephole::count(tokens).map_err(|error| {
            let _ = hstdout().map(|mut output| write!(output, "{error}"));
            error.position()
        })
    })
}
