//! Pins and a delay that take next to no flash, and that the optimiser cannot see through.

#![no_std]

use core::convert::Infallible;
use core::hint::black_box;

use barelcd::bus::{Parallel, Pins};
use barelcd::{DelayClock, Lcd, Module};
use panic_halt as _;

pub struct Pin(pub u8);
pub struct NullHardware;

fn set(pin: u8, level: u8) -> Result<(), Infallible> {
    black_box((pin, level));
    Ok(())
}

/// A 16x2 on four lines.
pub fn barelcd() -> Lcd<Parallel<Pins<Pin, 4>>, DelayClock<NullHardware>> {
    let pins = Pins {
        rs: Pin(0),
        e: Pin(1),
        e2: None,
        data: [Pin(2), Pin(3), Pin(4), Pin(5)],
    };
    Lcd::for_module(
        Parallel::new(pins),
        DelayClock::new(NullHardware),
        Module::default(),
    )
}

impl embedded_hal::digital::ErrorType for Pin {
    type Error = Infallible;
}

impl embedded_hal::digital::OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        set(self.0, 0)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        set(self.0, 1)
    }
}

impl embedded_hal::delay::DelayNs for NullHardware {
    fn delay_ns(&mut self, nanos: u32) {
        black_box(nanos);
    }
}

impl embedded_hal_02::digital::v2::OutputPin for Pin {
    type Error = Infallible;

    fn set_low(&mut self) -> Result<(), Infallible> {
        set(self.0, 0)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        set(self.0, 1)
    }
}

impl embedded_hal_02::blocking::delay::DelayUs<u16> for NullHardware {
    fn delay_us(&mut self, micros: u16) {
        black_box(micros);
    }
}

impl embedded_hal_02::blocking::delay::DelayMs<u8> for NullHardware {
    fn delay_ms(&mut self, millis: u8) {
        black_box(millis);
    }
}

impl lcd::Hardware for NullHardware {
    fn rs(&mut self, high: bool) {
        _ = set(0, high.into());
    }

    fn enable(&mut self, high: bool) {
        _ = set(1, high.into());
    }

    fn data(&mut self, nibble: u8) {
        _ = set(2, nibble);
    }
}

impl lcd::Delay for NullHardware {
    fn delay_us(&mut self, micros: u32) {
        black_box(micros);
    }
}
