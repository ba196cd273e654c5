//! How each target starts, prints and stops.

pub use target::write;

#[cfg(not(target_os = "none"))]
mod target {
    pub fn write(byte: u8) {
        print!("{}", char::from(byte));
    }
}

#[cfg(all(target_os = "none", target_arch = "arm"))]
mod target {
    use rte_cortex_m::host;

    pub fn write(byte: u8) {
        host::write([byte]);
    }

    #[cortex_m_rt::entry]
    fn main() -> ! {
        crate::print_digests();
        host::exit(Ok(()))
    }
}

#[cfg(target_arch = "avr")]
mod target {
    // The first serial port of an ATmega1284P.
    const STATUS: *mut u8 = 0xC0 as _;
    const CONTROL: *mut u8 = 0xC1 as _;
    const DATA: *mut u8 = 0xC6 as _;
    const IS_READY: u8 = 1 << 5;
    const TRANSMIT: u8 = 1 << 3;

    pub fn write(byte: u8) {
        // SAFETY: these are the port's registers, and nothing else uses it.
        unsafe {
            CONTROL.write_volatile(TRANSMIT);
            while STATUS.read_volatile() & IS_READY == 0 {}
            DATA.write_volatile(byte);
        }
    }

    /// The simulator ends at a sleep from which nothing can wake.
    fn stop() -> ! {
        loop {
            // SAFETY: neither instruction touches memory.
            unsafe { core::arch::asm!("cli", "sleep") }
        }
    }

    #[unsafe(no_mangle)]
    extern "C" fn main() -> ! {
        crate::print_digests();
        stop()
    }

    #[panic_handler]
    fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
        stop()
    }
}

/// This is only linked, which fails if anything calls the panic handler.
#[cfg(all(target_os = "none", target_arch = "riscv32"))]
mod target {
    unsafe extern "C" {
        safe fn a_panic_is_reachable() -> !;
    }

    pub fn write(byte: u8) {
        core::hint::black_box(byte);
    }

    #[unsafe(no_mangle)]
    extern "C" fn _start() {
        crate::print_digests();
    }

    #[panic_handler]
    fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
        a_panic_is_reachable()
    }
}
