//! [`SoftSpi`] is an SPI master on SPI0's pins: mode 0, MSB first, just under 1 MHz.

use core::convert::Infallible;
use core::time::Duration;

use barelcd::Clock;
use embedded_hal::spi::{ErrorType, Operation, SpiDevice};

use crate::board::{Function, Gpio, drive, set_level};
use crate::settings::wiring::{SPI_CE0, SPI_MISO, SPI_MOSI, SPI_SCLK};

const HALF_CYCLE: Duration = Duration::from_nanos(500);
/// The PiXi's gateware takes a frame a little after its last clock, and only while still selected.
const SELECT_HOLD: Duration = Duration::from_micros(1);

pub(crate) struct SoftSpi<G, C> {
    gpio: G,
    clock: C,
}

impl<G: Gpio, C: Clock> SoftSpi<G, C> {
    pub fn new(gpio: G, mut clock: C) -> Self {
        drive(&gpio, [SPI_CE0], true);
        drive(&gpio, [SPI_SCLK, SPI_MOSI], false);
        gpio.set_function(SPI_MISO, Function::Input);
        clock.delay(SELECT_HOLD);
        Self { gpio, clock }
    }

    fn exchange(&mut self, byte: u8) -> u8 {
        (0..8).rev().fold(0, |received, bit| {
            set_level(&self.gpio, 1 << SPI_MOSI, byte >> bit & 1 == 1);
            self.clock.delay(HALF_CYCLE);
            self.gpio.set_high(1 << SPI_SCLK);
            let miso = self.gpio.levels() >> SPI_MISO & 1;
            self.clock.delay(HALF_CYCLE);
            self.gpio.set_low(1 << SPI_SCLK);
            received << 1 | miso as u8
        })
    }

    fn transfer(&mut self, read: &mut [u8], write: &[u8]) {
        for at in 0..read.len().max(write.len()) {
            let received = self.exchange(write.get(at).copied().unwrap_or(0));
            if let Some(byte) = read.get_mut(at) {
                *byte = received;
            }
        }
    }
}

impl<G, C> ErrorType for SoftSpi<G, C> {
    type Error = Infallible;
}

impl<G: Gpio, C: Clock> SpiDevice for SoftSpi<G, C> {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Infallible> {
        self.gpio.set_low(1 << SPI_CE0);
        for operation in operations {
            match operation {
                Operation::Read(read) => self.transfer(read, &[]),
                Operation::Write(write) => self.transfer(&mut [], write),
                Operation::Transfer(read, write) => self.transfer(read, write),
                Operation::TransferInPlace(bytes) => bytes
                    .iter_mut()
                    .for_each(|byte| *byte = self.exchange(*byte)),
                Operation::DelayNs(nanos) => {
                    _ = self.clock.delay(Duration::from_nanos((*nanos).into()))
                }
            }
        }
        self.clock.delay(SELECT_HOLD);
        self.gpio.set_high(1 << SPI_CE0);
        self.clock.delay(SELECT_HOLD);
        Ok(())
    }
}
