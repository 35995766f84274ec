//! The PiXi board, whose FPGA drives an 8-bit panel from 16-bit registers written over SPI.
//!
//! Application note AN-004 puts RS in bit 8 of a word and the published gateware in bit 9, so data
//! sets both. The gateware takes about 2 ms a word from a FIFO of 96 that drops silently when
//! full, so each word waits for the one before it.

use core::time::Duration;

use embedded_hal::spi::SpiDevice;

use super::{Bus, Capabilities, Chips, Register, Transfer, Width};
use crate::transfer::NO_SECOND_ENABLE;
use crate::{Clock, Instant};

const WRITE: u8 = 0x50;
const READ: u8 = 0x80;
const BUILD_TIME: [u8; 3] = [0x00, 0x01, 0x02];
/// The writes that put port GPIO3 in LCD mode: two by AN-004, then two by the register map of
/// libpixi and the published gateware. In that map the first two are outputs that the mode ignores.
const LCD_MODE: [(u8, u16); 4] = [(0x25, 0xAAAA), (0x26, 0), (0x2C, 2), (0x2D, 2)];
const LCD_WORD: u8 = 0x38;
const LCD_OPTIONS: u8 = 0x39;
const RS: u16 = 0x0300;
const SWAP_PINS: u16 = 0x0100;
/// The gateware's 2 ms, and a tenth more because that figure is approximate.
const WORD_TIME: Duration = Duration::from_micros(2200);
/// A freshly configured FPGA shows its own greeting for this long before it serves the FIFO.
const GREETING_TIME: Duration = Duration::from_millis(1200);

/// A panel on a PiXi. Set the SPI device to mode 0 and at most 8 MHz.
#[derive(Debug)]
pub struct Pixi<S>(S);

impl<S: SpiDevice> Pixi<S> {
    /// Puts the FPGA's port GPIO3 in LCD mode. `swap` exchanges odd and even pins, for a header on
    /// the other side of the module.
    pub fn new(spi: S, swap: bool) -> Result<Self, S::Error> {
        let mut pixi = Self(spi);
        for (register, value) in LCD_MODE {
            pixi.write(register, value)?;
        }
        // The published gateware keeps its strobe time in this register, so leave it alone if we can.
        if swap {
            pixi.write(LCD_OPTIONS, SWAP_PINS)?;
        }
        Ok(pixi)
    }

    /// Whether the FPGA holds a design. An empty one reads as zero.
    pub fn is_configured(&mut self) -> Result<bool, S::Error> {
        for register in BUILD_TIME {
            let mut frame = [register, READ, 0, 0];
            self.0.transfer_in_place(&mut frame)?;
            if frame[2..] != [0, 0] {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Gives the SPI device back.
    pub fn release(self) -> S {
        self.0
    }

    fn write(&mut self, register: u8, value: u16) -> Result<(), S::Error> {
        let [high, low] = value.to_be_bytes();
        self.0.write(&[register, WRITE, high, low])
    }
}

impl<S: SpiDevice> Bus for Pixi<S> {
    type Error = S::Error;

    fn capabilities(&self) -> Capabilities {
        Capabilities {
            power_on_time: GREETING_TIME,
            ..Capabilities::new(Width::Eight, WORD_TIME)
        }
    }

    fn send(
        &mut self,
        clock: &mut impl Clock,
        transfer: Transfer,
        not_before: Instant,
    ) -> Result<Instant, S::Error> {
        assert!(transfer.chips != Chips::Second, "{}", NO_SECOND_ENABLE);
        let rs = if transfer.register == Register::Data {
            RS
        } else {
            0
        };
        clock.wait_until(not_before);
        self.write(LCD_WORD, rs | u16::from(transfer.byte))?;
        Ok(clock.now() + WORD_TIME)
    }

    crate::compat::deprecated_bus_methods!();
}
