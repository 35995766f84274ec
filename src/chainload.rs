//! Starts another image from RAM, in the state in which the boot firmware would start it.
//!
//! The image waits in the staging area. An HVC returns to EL2, where boot/vectors.s cleans the caches
//! and jumps there. The image's own entry code then copies it to 0x80000.

use core::arch::asm;

use crate::gpio::GpioBlock;
use crate::{cpu, memory, timer, uart};

/// How the running image was started. The values are what `main` gets as its second argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BootSource {
    Card = 0,
    Loaded = 0x4C44,
    /// Loaded as an update that has yet to be confirmed.
    Trial = 0x5452,
}

impl BootSource {
    pub fn from_argument(argument: usize) -> Self {
        match argument {
            _ if argument == Self::Loaded as usize => Self::Loaded,
            _ if argument == Self::Trial as usize => Self::Trial,
            _ => Self::Card,
        }
    }
}

/// The RAM that receives an image. Call after the MMU is on.
///
/// # Safety
///
/// No slice from an earlier call may be used again.
pub unsafe fn staging() -> &'static mut [u8] {
    let range = memory::staging();
    // SAFETY: link.ld reserves this range, `enable_mmu` maps it, and any content is valid as bytes.
    unsafe { core::slice::from_raw_parts_mut(range.start as *mut u8, range.len()) }
}

/// Jumps to the image at the start of the staging area.
///
/// # Safety
///
/// That must be a checked barelcd image, and no device may still write to RAM.
pub unsafe fn start(source: BootSource) -> ! {
    cpu::mask_interrupts();
    uart::wait_until_sent();
    uart::set_interrupts(false, false);
    // A panel must finish its last instruction, in case E rises when it is released.
    timer::delay_ms(5);
    GpioBlock::default().release_header_pins();
    // SAFETY: the handler never returns, and the caller vouches for what it jumps to.
    unsafe { asm!("hvc #0", in("x3") source as usize, options(noreturn, nostack)) }
}
