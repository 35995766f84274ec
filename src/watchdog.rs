//! Restarts the board through the power manager's watchdog.
//!
//! It is not used against hangs: QEMU resets the moment it is armed.

use aarch64_cpu::asm::wfi;
use tock_registers::interfaces::{ReadWriteable, Writeable};
use tock_registers::registers::{ReadWrite, WriteOnly};
use tock_registers::{register_bitfields, register_structs};

use crate::mmio::Block;

register_bitfields![u32,
    ResetControl [
        ON_EXPIRY OFFSET(4) NUMBITS(2) [FullReset = 2],
        PASSWORD OFFSET(24) NUMBITS(8) [Valid = 0x5A],
    ],
    Watchdog [
        /// At 65536 Hz.
        TICKS OFFSET(0) NUMBITS(20) [],
        PASSWORD OFFSET(24) NUMBITS(8) [Valid = 0x5A],
    ],
];

register_structs! {
    Registers {
        (0x00 => _reserved0),
        (0x1C => rstc: ReadWrite<u32, ResetControl::Register>),
        (0x20 => _reserved1),
        (0x24 => wdog: WriteOnly<u32, Watchdog::Register>),
        (0x28 => @END),
    }
}

pub fn reboot() -> ! {
    // SAFETY: the power manager is at bus address 0x7E10_0000.
    let power_manager = unsafe { Block::<Registers>::peripheral(0x10_0000) };
    power_manager.with(|manager| {
        manager
            .wdog
            .write(Watchdog::PASSWORD::Valid + Watchdog::TICKS.val(10));
        manager
            .rstc
            .modify(ResetControl::PASSWORD::Valid + ResetControl::ON_EXPIRY::FullReset);
    });
    loop {
        wfi();
    }
}
