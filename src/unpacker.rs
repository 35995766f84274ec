//! The code of a self-extracting image: it decompresses the firmware in the staging area, and starts it.
//! crates/loader/src/packed.rs explains why this is an image of its own.

#![no_std]
#![no_main]

use core::panic::PanicInfo;

use barelcd_kernel::chainload::{self, BootSource};
use barelcd_kernel::timer::Timer;
use barelcd_kernel::{entry, memory, watchdog};

entry!(kind: Firmware, main: main, interrupt: on_interrupt, exception: on_exception);

extern "C" fn main(_boot_argument: usize, source: usize) -> ! {
    Timer::start();
    // For the caches.
    memory::enable_mmu();
    // SAFETY: this is the only call.
    match barelcd_loader::packed::unpack(unsafe { chainload::staging() }) {
        // SAFETY: `unpack` has checked the image, and the previous one stopped every device.
        Some(()) => unsafe { chainload::start(BootSource::from_argument(source)) },
        None => watchdog::reboot(),
    }
}

/// Interrupts stay masked.
extern "C" fn on_interrupt() {}

extern "C" fn on_exception(_vector: usize) -> ! {
    watchdog::reboot()
}

#[panic_handler]
fn on_panic(_: &PanicInfo<'_>) -> ! {
    watchdog::reboot()
}
