//! The common I2C backpack: P0 RS, P1 R/W, P2 E, P3 backlight, P4-P7 DB4-DB7.
//!
//! Each I2C byte sets all eight outputs and takes 90 us at the PCF8574's 100 kHz, far above every
//! bus minimum. Only the order matters: RS changes in a byte before the one that raises E.

use core::time::Duration;

use embedded_hal::i2c::I2c;

use super::{Bus, Register, Transfer, Width};
use crate::{Clock, Colour, Instant};

const RS: u8 = 1 << 0;
const E: u8 = 1 << 2;
const BACKLIGHT: u8 = 1 << 3;
/// No output changes before the address, its acknowledge and eight more bits are out: 17 clocks.
const TIME_TO_FIRST_OUTPUT: Duration = Duration::from_micros(170);

/// A panel behind a PCF8574.
#[derive(Debug)]
pub struct Pcf8574<I> {
    i2c: I,
    address: u8,
    /// RS and the backlight, as last sent.
    levels: u8,
    /// How long before the panel is ready a write may start.
    head_start: Duration,
}

impl<I: I2c> Pcf8574<I> {
    /// A backpack at `address`: usually 0x27, or 0x3F for a PCF8574A.
    pub fn new(i2c: I, address: u8) -> Self {
        Self {
            i2c,
            address,
            levels: BACKLIGHT,
            head_start: Duration::ZERO,
        }
    }

    /// Promises that the bus runs at the PCF8574's rated 100 kHz or slower. A write can then start
    /// while the panel is still busy, which saves about a tenth of the time.
    pub fn at_most_100_khz(self) -> Self {
        Self {
            head_start: TIME_TO_FIRST_OUTPUT,
            ..self
        }
    }

    /// The 7-bit address in use.
    pub fn address(&self) -> u8 {
        self.address
    }

    /// Talks to another address from now on.
    pub fn set_address(&mut self, address: u8) {
        self.address = address;
    }
}

impl<I: I2c> Bus for Pcf8574<I> {
    type Error = I::Error;

    fn width(&self) -> Width {
        Width::Four
    }

    fn byte_time(&self) -> Duration {
        Duration::from_micros(5 * 90)
    }

    fn send(
        &mut self,
        clock: &mut impl Clock,
        transfer: Transfer,
        not_before: Instant,
    ) -> Result<Instant, I::Error> {
        let levels = self.levels & BACKLIGHT
            | if transfer.register == Register::Data {
                RS
            } else {
                0
            };
        let (high, low) = (levels | transfer.byte & 0xF0, levels | transfer.byte << 4);
        let outputs = [high, high | E, high, low | E, low];
        // A lone nibble resynchronises, so it assumes nothing: the backpack may have lost power.
        let outputs = match (transfer.is_lone_nibble, levels == self.levels) {
            (true, _) => &outputs[..3],
            (false, true) => &outputs[1..],
            (false, false) => &outputs[..],
        };
        let head_start = self.head_start.as_nanos() as u64;
        clock.wait_until(Instant::from_nanos(
            not_before.as_nanos().saturating_sub(head_start),
        ));
        self.levels = levels;
        self.i2c.write(self.address, outputs)?;
        Ok(clock.now())
    }

    /// Also brings E and R/W low, which are high after power-on like every output.
    fn set_backlight(&mut self, colour: Colour) -> Result<(), I::Error> {
        self.levels = self.levels & RS | if colour == Colour::OFF { 0 } else { BACKLIGHT };
        self.i2c.write(self.address, &[self.levels])
    }
}
