//! The runtime of a small program: it starts the board, calls `main` in `src/bin/NAME.rs`, and
//! reports a panic or an exception on the UART.
//!
//! `make PROGRAM=NAME` chooses the file, and build.rs makes it the module `program`. If the files
//! were Cargo's own binaries, each would need an entry in Cargo.toml to stay out of host builds.

#![no_std]
#![no_main]

use core::panic::PanicInfo;

use barelcd_kernel::exception::Exception;
use barelcd_kernel::timer::{self, Timer};
use barelcd_kernel::{entry, interrupts, memory, println, uart, watchdog};

include!(concat!(env!("OUT_DIR"), "/program.rs"));

const BAUD: u32 = 115_200;

entry!(kind: Program, main: start, interrupt: on_interrupt, exception: on_exception);

extern "C" fn start(_boot_argument: usize) -> ! {
    Timer::start();
    watchdog::disarm();
    // A long delay sleeps until the timer's interrupt.
    interrupts::route();
    uart::init(uart::DEFAULT_CLOCK, BAUD);
    // With the MMU on, a null pointer or a stack overflow is reported.
    memory::enable_mmu();
    uart::write_str(concat!(
        "# barelcd program ",
        env!("BARELCD_PROGRAM"),
        "\r\n"
    ));
    program::main();
    halt()
}

/// Interrupts stay masked.
extern "C" fn on_interrupt() {}

#[panic_handler]
fn on_panic(info: &PanicInfo<'_>) -> ! {
    let (path, line) = info
        .location()
        .map_or(("?", 0), |location| (location.file(), location.line()));
    println!("\r\n# panic: {path}:{line}: {}", info.message());
    halt()
}

extern "C" fn on_exception(vector: usize) -> ! {
    uart::write_str("\r\n# ");
    Exception::read(vector).write_to(uart::write);
    uart::write_str("\r\n");
    halt()
}

/// Sleeps for ever. The panel keeps what it shows.
fn halt() -> ! {
    loop {
        timer::delay_ms(100);
    }
}
