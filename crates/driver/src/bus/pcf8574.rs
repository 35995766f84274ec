//! The common I2C backpack. A PCF8574 has no registers: each byte sets its eight outputs.

use super::Pinout;
use super::backpack::Backpack;
use super::i2c::{Encoder, I2cBus, forward_to_i2c_bus};

/// The address is all that comes before the outputs.
const HEADER: u32 = 1;
const RATED_CLOCK_NANOS: u32 = 10_000;

/// A panel behind a PCF8574. Pins that its [`Pinout`] does not name are held low.
///
/// Sending to [`Chips::Second`](super::Chips::Second) panics unless the pinout has a second E.
#[derive(Debug)]
pub struct Pcf8574<I>(I2cBus<I, Backpack>);

forward_to_i2c_bus!(Pcf8574);

impl<I> Pcf8574<I> {
    /// A backpack with the [common pinout](Pinout::COMMON) at `address`: usually 0x27, or 0x3F for
    /// a PCF8574A.
    pub fn new(i2c: I, address: u8) -> Self {
        Self(I2cBus::new(
            i2c,
            address,
            Backpack::new(Pinout::COMMON, 0, HEADER),
        ))
    }

    /// The same backpack with another pinout.
    ///
    /// # Panics
    ///
    /// If a pin is above 7, or is used twice.
    pub fn with_pinout(mut self, pinout: Pinout) -> Self {
        pinout.checked_mask(8);
        self.0.encoder = Backpack::new(pinout, self.0.encoder.clock_nanos, HEADER);
        self
    }

    /// Promises that the bus runs at the PCF8574's rated 100 kHz or slower. The bus's own time then
    /// covers the panel's, and a run of characters goes as one write, which saves about a third.
    pub fn at_most_100_khz(mut self) -> Self {
        self.0.encoder.clock_nanos = RATED_CLOCK_NANOS;
        self
    }

    /// The 7-bit address in use.
    pub fn address(&self) -> u8 {
        self.0.address
    }
}
