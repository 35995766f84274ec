//! The runtime of a small program: it starts the board, calls `main` in `src/bin/NAME.rs`,
//! reports a panic or an exception on the UART, and accepts the next image from `lcdctl load`.
//!
//! `make PROGRAM=NAME` chooses the file, and build.rs makes it the module `program`. If the files
//! were Cargo's own binaries, each would need an entry in Cargo.toml to stay out of host builds.

#![no_std]
#![no_main]

use core::panic::PanicInfo;

use barelcd_kernel::chainload::BootSource;
use barelcd_kernel::exception::Exception;
use barelcd_kernel::timer::{self, Timer};
use barelcd_kernel::{cpu, entry, interrupts, memory, println, serial_input, uart, watchdog};

include!(concat!(env!("OUT_DIR"), "/program.rs"));

const BAUD: u32 = 115_200;
const BANNER: &str = concat!("\r\n# barelcd program ", env!("BARELCD_PROGRAM"), "\r\n");

entry!(kind: Program, main: start, interrupt: on_interrupt, exception: on_exception);

extern "C" fn start(_boot_argument: usize, source: usize) -> ! {
    Timer::start();
    interrupts::route();
    // A program has no main loop that could feed the watchdog.
    watchdog::disarm();
    // After `lcdctl load`, the UART stays at the rate that lcdctl uses.
    if BootSource::from_argument(source) == BootSource::Card {
        uart::init(uart::DEFAULT_CLOCK, BAUD);
    }
    // With the MMU on, a null pointer or a stack overflow is reported.
    memory::enable_mmu();
    uart::write_str(BANNER);
    uart::set_interrupts(true, false);
    cpu::unmask_interrupts();
    program::main();
    halt()
}

extern "C" fn on_interrupt() {
    serial_input::service(BANNER);
    interrupts::acknowledge();
}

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

/// Sleeps until another image is loaded. The panel keeps what it shows.
fn halt() -> ! {
    cpu::unmask_interrupts();
    loop {
        timer::delay_ms(100);
    }
}
