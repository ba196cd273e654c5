//! The debugger's console, in place of a serial port. Nothing here uses `core::fmt`.

use cortex_m_semihosting::{debug, nr, syscall};

/// The bytes of the host's standard input.
pub fn input() -> impl Iterator<Item = u8> {
    // SAFETY: the name ends in a NUL, and the length is that of the bytes before it.
    let handle = unsafe { syscall!(OPEN, c":tt".as_ptr(), nr::open::R, 3) };
    core::iter::from_fn(move || {
        let mut byte = 0;
        // SAFETY: the host writes at most one byte.
        let unread = unsafe { syscall!(READ, handle, &raw mut byte, 1) };
        (unread == 0).then_some(byte)
    })
}

/// Writes to the host's standard output.
pub fn write(text: impl AsRef<[u8]>) {
    if let Ok(mut output) = cortex_m_semihosting::hio::hstdout() {
        // There is nowhere to report a console that fails.
        let _ = output.write_all(text.as_ref());
    }
}

/// Writes `number` in decimal.
pub fn write_number(number: usize) {
    if number >= 10 {
        write_number(number / 10);
    }
    write([b'0' + (number % 10) as u8]);
}

/// Ends the emulation.
pub fn exit(status: debug::ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}

/// Out of line and named, so that its symbol is in a binary exactly when that can panic.
#[inline(never)]
#[unsafe(no_mangle)]
extern "C" fn on_panic() -> ! {
    exit(debug::EXIT_FAILURE)
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    on_panic()
}
