//! Prints a digest of the answers of each kind of item. The other tests hold the host to the naive
//! interpreter, and `run` holds the small processors to the host.

#![cfg_attr(target_os = "none", no_std, no_main)]
#![cfg_attr(target_arch = "avr", feature(asm_experimental_arch))]

mod cases;
mod input;
mod platform;

use rte_runtime::Error;

/// FNV-1a of numbers, whatever the width of `usize`.
struct Digest(u32);

impl Digest {
    fn add(&mut self, number: u64) {
        for byte in number.to_le_bytes() {
            self.0 = (self.0 ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        }
    }

    /// A position is taken modulo 2¹⁶, where a runner's wraps round on the smallest target.
    fn add_result(&mut self, result: Result<u64, Error>) {
        self.add(result.unwrap_or_else(|error| {
            (error.kind() as u64) << 56 | u64::from(error.position() as u16)
        }));
    }
}

fn print_digests() {
    let notations = if cfg!(feature = "notations") { cases::NOTATIONS } else { &[] };
    let matchers = if cfg!(feature = "matchers") { cases::MATCHERS } else { &[] };
    let actions = if cfg!(feature = "actions") { cases::ACTIONS } else { &[] };
    for (name, case) in notations.iter().chain(matchers).chain(actions) {
        let mut digest = Digest(0x811C_9DC5);
        case(&mut digest);
        let digits =
            (0..8).map(|at| b"0123456789abcdef"[(digest.0 >> (28 - 4 * at)) as usize % 16]);
        name.bytes().chain([b'=']).chain(digits).chain([b'\n']).for_each(platform::write);
    }
    #[cfg(feature = "panics")]
    assert!(core::hint::black_box(true));
}

#[cfg(not(target_os = "none"))]
fn main() {
    print_digests();
}
