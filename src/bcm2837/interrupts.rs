//! Routes the UART's and the timer's interrupts to core 0.
//!
//! Peripherals go through the BCM2835's controller (ARM Peripherals, chapter 7), whose one output
//! joins the timers in the cores' own (Quad-A7 control, chapter 4).

use tock_registers::interfaces::Writeable;
use tock_registers::register_structs;
use tock_registers::registers::WriteOnly;

use super::Block;
use crate::memory;

/// Interrupt 57, in the second bank.
const UART: u32 = 1 << (57 - 32);
const NON_SECURE_PHYSICAL_TIMER: u32 = 1 << 1;

register_structs! {
    Peripheral {
        (0x00 => _reserved0),
        (0x14 => enable_2: WriteOnly<u32>),
        (0x18 => _reserved1),
        (0x1C => disable: [WriteOnly<u32>; 3]),
        (0x28 => @END),
    },
    Local {
        (0x00 => _reserved0),
        (0x0C => peripheral_routing: WriteOnly<u32>),
        (0x10 => _reserved1),
        (0x40 => core_0_timers: WriteOnly<u32>),
        (0x44 => @END),
    }
}

// SAFETY: the manual puts these registers at bus address 0x7E00_B200.
static PERIPHERAL: Block<Peripheral> = unsafe { Block::at(memory::INTERRUPT_CONTROLLER) };
// SAFETY: the Quad-A7 note puts these registers at 0x4000_0000.
static LOCAL: Block<Local> = unsafe { Block::at(memory::LOCAL_PERIPHERALS) };

pub fn route_to_core_0() {
    PERIPHERAL.with(|controller| {
        controller
            .disable
            .iter()
            .for_each(|bank| bank.set(u32::MAX));
        controller.enable_2.set(UART);
    });
    LOCAL.with(|local| {
        local.peripheral_routing.set(0);
        local.core_0_timers.set(NON_SECURE_PHYSICAL_TIMER);
    });
}
