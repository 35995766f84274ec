//! The GPIO block (BCM2835 ARM Peripherals, chapter 6).
//!
//! A write may still be on its way when the store is done. So each change ends by reading GPLEV0,
//! which cannot overtake it, and a wait that follows counts from after the edge.

use core::time::Duration;

use barelcd::Clock;
use barelcd_app::{Function, Gpio};
use tock_registers::interfaces::{Readable, Writeable};
use tock_registers::register_structs;
use tock_registers::registers::{ReadOnly, ReadWrite, WriteOnly};

use super::Block;
use crate::cpu::timer::Timer;
use crate::memory;

const PINS_PER_SELECT: u8 = 10;
const PULL_NONE: u32 = 0;
const PULL_UP: u32 = 2;
/// The manual asks for 150 cycles, and does not say of which clock.
const PULL_SETTLE: Duration = Duration::from_micros(5);

register_structs! {
    Registers {
        (0x00 => gpfsel: [ReadWrite<u32>; 6]),
        (0x18 => _reserved0),
        (0x1C => gpset0: WriteOnly<u32>),
        (0x20 => _reserved1),
        (0x28 => gpclr0: WriteOnly<u32>),
        (0x2C => _reserved2),
        (0x34 => gplev0: ReadOnly<u32>),
        (0x38 => _reserved3),
        (0x94 => gppud: WriteOnly<u32>),
        (0x98 => gppudclk0: WriteOnly<u32>),
        (0x9C => @END),
    }
}

// SAFETY: the manual puts these registers at bus address 0x7E20_0000.
static GPIO: Block<Registers> = unsafe { Block::at(memory::GPIO) };

/// A pin's three bits in GPFSEL.
#[derive(Clone, Copy)]
pub enum Select {
    Input = 0b000,
    Output = 0b001,
    Alt0 = 0b100,
}

/// No handler touches GPIO but that of a fault, so reading and writing GPFSEL needs no lock.
pub fn select(pin: u8, function: Select) {
    let shift = pin % PINS_PER_SELECT * 3;
    change(|gpio| {
        let register = &gpio.gpfsel[usize::from(pin / PINS_PER_SELECT)];
        register.set(register.get() & !(0b111 << shift) | (function as u32) << shift);
    });
}

#[inline(always)]
fn change(write: impl FnOnce(&Registers)) {
    GPIO.with(|gpio| {
        write(gpio);
        gpio.gplev0.get();
    });
}

/// GPIO0 to GPIO31.
#[derive(Clone, Copy)]
pub struct Pins;

impl Gpio for Pins {
    fn set_high(&self, mask: u32) {
        change(|gpio| gpio.gpset0.set(mask));
    }

    fn set_low(&self, mask: u32) {
        change(|gpio| gpio.gpclr0.set(mask));
    }

    fn levels(&self) -> u32 {
        GPIO.with(|gpio| gpio.gplev0.get())
    }

    fn set_function(&self, pin: u8, function: Function) {
        select(
            pin,
            if function == Function::Output {
                Select::Output
            } else {
                Select::Input
            },
        );
    }

    fn pull_up(&self, mask: u32) {
        let mut timer = Timer::running();
        change(|gpio| gpio.gppud.set(PULL_UP));
        timer.delay(PULL_SETTLE);
        change(|gpio| gpio.gppudclk0.set(mask));
        timer.delay(PULL_SETTLE);
        change(|gpio| gpio.gppud.set(PULL_NONE));
        change(|gpio| gpio.gppudclk0.set(0));
    }
}
