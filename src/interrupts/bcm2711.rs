//! The BCM2711's interrupt controller.
//!
//! Interrupts go through a GIC-400 (BCM2711 ARM Peripherals, chapter 6). The boot stub has put them
//! all in the non-secure group. At reset they are level-sensitive, and of one priority.

use tock_registers::interfaces::{Readable, Writeable};
use tock_registers::register_structs;
use tock_registers::registers::{ReadOnly, WriteOnly};

use crate::mmio::Block;

const VIRTUAL_TIMER: usize = 27;
const NON_SECURE_PHYSICAL_TIMER: usize = 30;
const UART: usize = 153;
const NOTHING_PENDING: u32 = 1023;
const CORE_0: u8 = 1;
const ENABLE: u32 = 1;
/// Interrupts with a lower number than this, which is a higher priority, reach the core.
const PRIORITY_MASK: u32 = 0xF0;

register_structs! {
    Distributor {
        (0x000 => control: WriteOnly<u32>),
        (0x004 => _reserved0),
        (0x100 => enable: [WriteOnly<u32>; 8]),
        (0x120 => _reserved1),
        (0x180 => disable: [WriteOnly<u32>; 8]),
        (0x1A0 => _reserved2),
        (0x800 => targets: [WriteOnly<u8>; 256]),
        (0x900 => @END),
    },
    CpuInterface {
        (0x00 => control: WriteOnly<u32>),
        (0x04 => priority_mask: WriteOnly<u32>),
        (0x08 => _reserved0),
        (0x0C => acknowledge: ReadOnly<u32>),
        (0x10 => end_of_interrupt: WriteOnly<u32>),
        (0x14 => @END),
    }
}

// SAFETY: the manual puts the GIC at 0xFF84_0000, these registers are 0x1000 into a GIC-400, and
// only this chip uses them.
const DISTRIBUTOR: Block<Distributor> = unsafe { Block::at(0xFF84_1000) };
// SAFETY: likewise, at 0x2000.
const CPU_INTERFACE: Block<CpuInterface> = unsafe { Block::at(0xFF84_2000) };

pub fn route() {
    DISTRIBUTOR.with(|gic| {
        gic.disable.iter().for_each(|bank| bank.set(u32::MAX));
        // The timers are the core's own, so they have no target.
        gic.targets[UART].set(CORE_0);
        gic.enable[0].set(1 << VIRTUAL_TIMER | 1 << NON_SECURE_PHYSICAL_TIMER);
        gic.enable[UART / 32].set(1 << (UART % 32));
        gic.control.set(ENABLE);
    });
    CPU_INTERFACE.with(|gic| {
        gic.priority_mask.set(PRIORITY_MASK);
        gic.control.set(ENABLE);
    });
}

/// The acknowledge comes after the handler's work. An active interrupt blocks the timer's, so a
/// fault in between would never wake from its pause. A source that is still asserted is pending again.
pub fn acknowledge() {
    CPU_INTERFACE.with(|gic| {
        let id = gic.acknowledge.get();
        if id != NOTHING_PENDING {
            gic.end_of_interrupt.set(id);
        }
    });
}
