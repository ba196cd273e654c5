//! One unchecked index, which the search for panics must find.

#![no_std]
#![no_main]

use rte_cortex_m::probe;

#[cortex_m_rt::entry]
fn main() -> ! {
    probe::run(|tokens| Ok(tokens[7] as usize))
}
