//! A write-only I2C master at 100 kHz, clocked from GPIO2 and GPIO3.
//!
//! The lines are open drain: a pin's level stays low, and it is an output to pull the line down or
//! an input to let the pull-up raise it. A PCF8574 never stretches the clock, so SCL is not read.

use core::time::Duration;

use barelcd::Clock;
use embedded_hal::i2c::{ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};

use crate::board::{Function, Gpio, mask};
use crate::settings::wiring::{I2C_SCL, I2C_SDA};

/// Covers standard mode's 4.7 us low with a 0.3 us fall, and its 4.0 us high with a 1 us rise.
const HALF_CYCLE: Duration = Duration::from_micros(5);
/// SDA waits out the fall of SCL, or the change could be read as a start or a stop.
const DATA_HOLD: Duration = Duration::from_nanos(500);

pub(crate) struct SoftI2c<G, C> {
    gpio: G,
    clock: C,
    sda_is_released: bool,
}

impl<G: Gpio, C: Clock> SoftI2c<G, C> {
    pub fn new(gpio: G, clock: C) -> Self {
        let mut i2c = Self {
            gpio,
            clock,
            sda_is_released: true,
        };
        i2c.set_line(I2C_SDA, true);
        i2c.set_line(I2C_SCL, true);
        i2c.gpio.set_low(mask(&[I2C_SDA, I2C_SCL]));
        i2c.clock.delay(HALF_CYCLE);
        // A restart during an acknowledge leaves the backpack holding SDA until the next clock.
        if !i2c.sda_is_high() {
            i2c.clock_bit(true);
        }
        i2c
    }

    fn set_line(&self, pin: u8, released: bool) {
        self.gpio.set_function(
            pin,
            if released {
                Function::Input
            } else {
                Function::Output
            },
        );
    }

    fn set_sda(&mut self, released: bool) {
        self.sda_is_released = released;
        self.set_line(I2C_SDA, released);
    }

    fn sda_is_high(&self) -> bool {
        self.gpio.levels() & 1 << I2C_SDA != 0
    }

    /// One cycle, from SCL high to SCL high.
    fn clock_bit(&mut self, bit: bool) {
        self.set_line(I2C_SCL, false);
        if bit == self.sda_is_released {
            self.clock.delay(HALF_CYCLE);
        } else {
            self.clock.delay(DATA_HOLD);
            self.set_sda(bit);
            self.clock.delay(HALF_CYCLE - DATA_HOLD);
        }
        self.set_line(I2C_SCL, true);
        self.clock.delay(HALF_CYCLE);
    }

    fn send(&mut self, byte: u8, source: NoAcknowledgeSource) -> Result<(), ErrorKind> {
        (0..8)
            .rev()
            .for_each(|bit| self.clock_bit(byte >> bit & 1 == 1));
        self.clock_bit(true);
        if self.sda_is_high() {
            Err(ErrorKind::NoAcknowledge(source))
        } else {
            Ok(())
        }
    }

    /// SDA falling while SCL is high is a start, and SDA rising a stop.
    fn signal(&mut self, sda: bool) {
        self.set_sda(sda);
        self.clock.delay(HALF_CYCLE);
    }
}

impl<G, C> ErrorType for SoftI2c<G, C> {
    type Error = ErrorKind;
}

impl<G: Gpio, C: Clock> I2c for SoftI2c<G, C> {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), ErrorKind> {
        self.signal(false);
        let result = self
            .send(address << 1, NoAcknowledgeSource::Address)
            .and_then(|()| {
                operations.iter().try_for_each(|operation| match operation {
                    Operation::Write(bytes) => bytes
                        .iter()
                        .try_for_each(|&byte| self.send(byte, NoAcknowledgeSource::Data)),
                    Operation::Read(_) => Err(ErrorKind::Other),
                })
            });
        self.clock_bit(false);
        self.signal(true);
        result
    }
}
