//! The BCM2837's two interrupt controllers.
//!
//! Peripherals interrupt through the BCM2835's controller (ARM Peripherals, chapter 7), whose one
//! output joins the timers in the cores' own (Quad-A7 control, chapter 4).

use tock_registers::interfaces::Writeable;
use tock_registers::register_structs;
use tock_registers::registers::WriteOnly;

use crate::cpu::without_interrupts;
use crate::mmio::Block;

/// Interrupt 9, in the first bank.
const USB: u32 = 1 << 9;
/// Interrupt 57, in the second.
const UART: u32 = 1 << (57 - 32);
const NON_SECURE_PHYSICAL_TIMER: u32 = 1 << 1;
const VIRTUAL_TIMER: u32 = 1 << 3;

register_structs! {
    Controller {
        (0x00 => _reserved0),
        (0x10 => enable: [WriteOnly<u32>; 3]),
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

// SAFETY: the manual puts these registers at bus address 0x7E00_B200, and only this chip uses them.
const CONTROLLER: Block<Controller> = unsafe { Block::at(0x3F00_B200) };
// SAFETY: the Quad-A7 note puts these registers here, and only this chip uses them.
const LOCAL: Block<Local> = unsafe { Block::at(0x4000_0000) };

pub fn route() {
    CONTROLLER.with(|controller| {
        controller
            .disable
            .iter()
            .for_each(|bank| bank.set(u32::MAX));
        controller.enable[1].set(UART);
    });
    LOCAL.with(|local| {
        local.peripheral_routing.set(0);
        local
            .core_0_timers
            .set(NON_SECURE_PHYSICAL_TIMER | VIRTUAL_TIMER);
    });
}

pub fn with_usb_wakeup(sleep: impl FnOnce()) {
    without_interrupts(|| {
        CONTROLLER.with(|controller| controller.enable[0].set(USB));
        sleep();
        CONTROLLER.with(|controller| controller.disable[0].set(USB));
    });
}
