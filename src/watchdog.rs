//! The power manager's watchdog, which is also the only way to restart the board.
//!
//! No manual describes it; Linux's `bcm2835_wdt` does. PM_WDOG counts down at 65536 Hz, and PM_RSTC
//! says whether reaching zero resets the board. QEMU has no countdown: it resets as soon as PM_RSTC
//! is armed, and only stores a write to PM_WDOG.

use aarch64_cpu::asm::wfi;
use tock_registers::interfaces::{Readable, Writeable};
use tock_registers::register_structs;
use tock_registers::registers::{ReadWrite, WriteOnly};

use crate::mmio::Block;

/// A write is ignored unless its top byte is this.
const PASSWORD: u32 = 0x5A00_0000;
const VALUE_MASK: u32 = 0x00FF_FFFF;
/// The counter has 20 bits, which last just under 16 s.
const MAX_TICKS: u32 = 0xF_FFFF;
const RSTC_ACTION_MASK: u32 = 0x30;
const RSTC_FULL_RESET: u32 = 0x20;
const RSTC_STOPPED: u32 = 0x102;
/// The partition that the boot firmware boots next is spread over these bits of PM_RSTS.
const RSTS_PARTITION_MASK: u32 = 0x555;

register_structs! {
    Registers {
        (0x00 => _reserved0),
        (0x1C => rstc: ReadWrite<u32>),
        (0x20 => rsts: ReadWrite<u32>),
        (0x24 => wdog: WriteOnly<u32>),
        (0x28 => @END),
    }
}

fn power_manager() -> Block<Registers> {
    // SAFETY: the power manager is at bus address 0x7E10_0000.
    unsafe { Block::peripheral(0x10_0000) }
}

/// Reloads the counter with 16 s. This has no effect unless the watchdog is armed.
pub fn feed() {
    power_manager().with(|manager| manager.wdog.set(PASSWORD | MAX_TICKS));
}

/// Makes the board restart unless [`feed`] is called every 16 s.
pub fn arm() {
    arm_with(MAX_TICKS);
}

/// Stops the watchdog, which the boot firmware may have left running.
pub fn disarm() {
    power_manager().with(|manager| manager.rstc.set(PASSWORD | RSTC_STOPPED));
}

pub fn reboot() -> ! {
    arm_with(10);
    loop {
        wfi();
    }
}

fn arm_with(ticks: u32) {
    power_manager().with(|manager| {
        // Some boot firmware leaves a partition bit set after a watchdog reset. A second reset would
        // then ask for partition 32.
        let status = manager.rsts.get() & VALUE_MASK & !RSTS_PARTITION_MASK;
        manager.rsts.set(PASSWORD | status);
        manager.wdog.set(PASSWORD | ticks);
        let control = manager.rstc.get() & VALUE_MASK & !RSTC_ACTION_MASK;
        manager.rstc.set(PASSWORD | control | RSTC_FULL_RESET);
    });
}
