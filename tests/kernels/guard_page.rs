//! Input between two pages that cannot be read: a stray load ends the process.
#![allow(unsafe_code)]

use crate::expanded::{peephole, program};
use crate::on_every_kernel;

/// A multiple of every page size.
const PAGE: usize = 64 << 10;

#[test]
fn no_kernel_reads_outside_its_input() {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: it maps three new pages, opens the middle one, and borrows only that.
    let open = unsafe {
        let pages = libc::mmap(std::ptr::null_mut(), 3 * PAGE, libc::PROT_NONE, flags, -1, 0);
        assert_ne!(pages, libc::MAP_FAILED);
        let middle = pages.byte_add(PAGE);
        assert_eq!(libc::mprotect(middle, PAGE, libc::PROT_READ | libc::PROT_WRITE), 0);
        std::slice::from_raw_parts_mut(middle.cast::<u8>(), PAGE)
    };
    let tokens = program(PAGE);
    // After the first 16 tokens, these fill the last block of each kernel exactly, or nearly.
    for len in [16 + 64 * 64, 16 + 64 * 64 + 1, 16 + 4 * 4 * 336, 16 + 64 * 448, PAGE] {
        let expected = peephole(&tokens[..len]);
        for start in [0, PAGE - len] {
            open[start..][..len].copy_from_slice(&tokens[..len]);
            assert!(on_every_kernel(len, || peephole(&open[start..][..len])) == expected);
        }
    }
}
