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
    width: Width,
    rs: u32,
    /// The pins that are high for each value of the low and of the high four bits. Looking them up
    /// leaves time to spare between the two pulses of a byte.
    nibbles: [[u32; 16]; 2],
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
    pub fn new(gpio: G, clock: &mut impl Clock, pins: &ParallelPins) -> Self {
        drive(&gpio, [pins.e].into_iter().chain(pins.e2), false);
        clock.delay(TAKE_OVER_HOLD);
        drive(
            &gpio,
            [pins.rs].into_iter().chain(pins.data.iter().copied()),
            false,
        );
        let mut nibbles = [[0; 16]; 2];
        for (line, pin) in pins.data.iter().enumerate() {
            for (value, high) in nibbles[line / 4].iter_mut().enumerate() {
                *high |= (value as u32 >> (line % 4) & 1) << pin;
            }
        }
        Self {
            gpio,
            width: if pins.data.len() == 8 {
                Width::Eight
            } else {
                Width::Four
            },
            rs: 1 << pins.rs,
            nibbles,
            lines: mask(&pins.data) | 1 << pins.rs,
            first_e: 1 << pins.e,
            second_e: mask(pins.e2.as_slice()),
        }
    }
}

impl<G: Gpio> Port for GpioPort<G> {
    type Error = Infallible;

    fn width(&self) -> Width {
        self.width
    }

    fn set_lines(&mut self, register: Register, bits: u8) -> Result<(), Infallible> {
        let rs = if register == Register::Data {
            self.rs
        } else {
            0
        };
        let high = rs
            | self.nibbles[0][usize::from(bits & 0x0F)]
            | self.nibbles[1][usize::from(bits >> 4)];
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
