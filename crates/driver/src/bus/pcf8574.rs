//! The common I2C backpack. A PCF8574 has no registers: each byte sets its eight outputs.

use super::backpack::Backpack;
use super::i2c::{Encoder, I2cBus, Message, Write, Writes, forward_to_i2c_bus};
use super::{Capabilities, Pinout, TimedTransfer};
use crate::Colour;

/// The address is all that comes before the outputs.
const HEADER: u32 = 1;
const RATED_CLOCK_NANOS: u32 = 10_000;

/// A panel behind a PCF8574. Pins that its [`Pinout`] does not name are held low.
///
/// Sending to [`Chips::Second`](super::Chips::Second) panics unless the pinout has a second E.
#[derive(Debug)]
pub struct Pcf8574<I>(I2cBus<I, Pcf8574Encoder>);

forward_to_i2c_bus!(Pcf8574);

impl<I> Pcf8574<I> {
    /// A backpack with the [common pinout](Pinout::COMMON) at `address`: usually 0x27, or 0x3F for
    /// a PCF8574A.
    pub fn new(i2c: I, address: u8) -> Self {
        let backpack = Backpack::new(Pinout::COMMON, 0);
        Self(I2cBus::new(i2c, address, Pcf8574Encoder(backpack)))
    }

    /// The same backpack with another pinout.
    ///
    /// # Panics
    ///
    /// If a pin is above 7, or is used twice.
    pub fn with_pinout(mut self, pinout: Pinout) -> Self {
        pinout.checked_mask(8);
        self.0.encoder.0 = Backpack::new(pinout, self.0.encoder.0.clock_nanos);
        self
    }

    /// Promises that the bus runs at the PCF8574's rated 100 kHz or slower. The bus's own time then
    /// covers the panel's, and a run of characters goes as one write, which saves about a third.
    pub fn at_most_100_khz(mut self) -> Self {
        self.0.encoder.0.clock_nanos = RATED_CLOCK_NANOS;
        self
    }

    /// The 7-bit address in use.
    pub fn address(&self) -> u8 {
        self.0.address
    }
}

#[derive(Debug)]
struct Pcf8574Encoder(Backpack);

impl Encoder for Pcf8574Encoder {
    fn capabilities(&self) -> Capabilities {
        self.0.capabilities(HEADER)
    }

    fn lead_time_nanos(&self) -> u32 {
        self.0.lead_time_nanos(HEADER)
    }

    fn encode(&mut self, run: &[TimedTransfer], message: &mut Message) -> usize {
        self.0.encode(run, message)
    }

    /// Also brings E and R/W low, which are high after power-on like every output.
    fn backlight_writes(&mut self, colour: Colour) -> Writes {
        self.0.set_backlight(colour);
        Writes::from_array([Write::Outputs([self.0.idle_outputs()[0]])])
    }
}
