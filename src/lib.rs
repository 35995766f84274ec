//! A Raspberry Pi 3 or 4 as a library: entry code, GPIO, timer, UART, mailbox and MMU.
//!
//! The firmware (`main.rs`) and the small programs in `bin/` both use it. It has no heap, and
//! knows nothing of displays. A small program needs only `gpio`, `timer` and `println`.

#![no_std]
// On the host this crate is empty, so that commands on the whole workspace work.
#![cfg(target_os = "none")]

pub mod chainload;
pub mod chip;
pub mod cpu;
pub mod dma;
pub mod exception;
pub mod gpio;
pub mod interrupts;
pub mod mailbox;
pub mod memory;
pub mod mmio;
pub mod mmu;
pub mod rng;
pub mod serial_input;
mod tick_rate;
pub mod timer;
pub mod uart;
pub mod watchdog;

/// What the header of an image says that it is.
pub enum ImageKind {
    Firmware = 0,
    Program = 1,
}

/// Emits the image's header, its entry code and its exception vectors, which call these functions.
///
/// `main` gets what the boot firmware left in x0, and a [`chainload::BootSource`]. `exception` gets
/// the argument for [`exception::Exception::read`].
#[macro_export]
macro_rules! entry {
    (kind: $kind:ident, main: $main:path, interrupt: $interrupt:path, exception: $exception:path $(,)?) => {
        const _: extern "C" fn(usize, usize) -> ! = $main;
        const _: extern "C" fn() = $interrupt;
        const _: extern "C" fn(usize) -> ! = $exception;
        core::arch::global_asm!(
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/boot/entry.s")),
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/boot/vectors.s")),
            kind = const $crate::ImageKind::$kind as u32,
            bcm2837_core = const $crate::chip::Chip::Bcm2837.core(),
            bcm2711_core = const $crate::chip::Chip::Bcm2711.core(),
            main = sym $main,
            interrupt = sym $interrupt,
            exception = sym $exception,
        );
    };
}
