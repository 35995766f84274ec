//! A directly wired panel's lines. All of them change with one GPSET and one GPCLR.

use core::convert::Infallible;
use core::time::Duration;

use barelcd::Clock;
use barelcd::bus::{Chips, Port, Register, Width};

use super::drive;
use crate::board::{Gpio, mask};
use crate::settings::ParallelPins;

/// Ample hold time, in case taking E over was a fall.
const TAKE_OVER_HOLD: Duration = Duration::from_micros(1);

pub(crate) struct GpioPort<G> {
    gpio: G,
    pins: ParallelPins,
    /// RS and the data lines.
    lines: u32,
    first_e: u32,
    second_e: u32,
}

impl<G: Gpio> GpioPort<G> {
    /// Takes the pins over, all low.
    ///
    /// GPIO0 to GPIO8 are pulled up at reset, so an E there falls and strobes the panel once. E goes
    /// first, so that the other lines are steady for that strobe; start-up then undoes its effect.
    pub fn new(gpio: G, clock: &mut impl Clock, pins: ParallelPins) -> Self {
        drive(&gpio, [pins.e].into_iter().chain(pins.e2), false);
        clock.delay(TAKE_OVER_HOLD);
        drive(
            &gpio,
            [pins.rs].into_iter().chain(pins.data.iter().copied()),
            false,
        );
        let (lines, first_e, second_e) = (
            mask(&pins.data) | 1 << pins.rs,
            1 << pins.e,
            mask(pins.e2.as_slice()),
        );
        Self {
            gpio,
            pins,
            lines,
            first_e,
            second_e,
        }
    }
}

impl<G: Gpio> Port for GpioPort<G> {
    type Error = Infallible;

    fn width(&self) -> Width {
        if self.pins.data.len() == 8 {
            Width::Eight
        } else {
            Width::Four
        }
    }

    fn set_lines(&mut self, register: Register, bits: u8) -> Result<(), Infallible> {
        let rs = u32::from(register == Register::Data) << self.pins.rs;
        let data = self.pins.data.iter().enumerate();
        let high = data.fold(rs, |high, (bit, pin)| {
            high | u32::from(bits >> bit & 1) << pin
        });
        if high != 0 {
            self.gpio.set_high(high);
        }
        if high != self.lines {
            self.gpio.set_low(self.lines & !high);
        }
        Ok(())
    }

    fn set_enable(&mut self, chips: Chips, high: bool) -> Result<(), Infallible> {
        let enable = match chips {
            Chips::First => self.first_e,
            Chips::Second => self.second_e,
            Chips::Both => self.first_e | self.second_e,
        };
        super::set_level(&self.gpio, enable, high);
        Ok(())
    }
}
