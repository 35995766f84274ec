//! A backpack with an MCP23008 or an MCP23017, after Microchip's datasheets.
//!
//! With IOCON.SEQOP set the register pointer stands still, so every byte after the register's
//! number sets the outputs, as on a PCF8574. An MCP23017 also needs IOCON.BANK for that, and each
//! of its ports then has an MCP23008's registers, port B's from 0x10.

use embedded_hal::i2c::I2c;

use super::backpack::Backpack;
use super::i2c::{Encoder, I2cBus, Message, Write, Writes, clock_nanos, forward_to_i2c_bus};
use super::{Capabilities, Pinout, TimedTransfer};
use crate::Colour;

/// The address and the register come before the outputs.
const HEADER: u32 = 2;

const IODIR: u8 = 0x00;
const IPOL: u8 = 0x01;
const GPINTEN: u8 = 0x02;
const IOCON: u8 = 0x05;
const GPPU: u8 = 0x06;
const GPIO: u8 = 0x09;
const PORT_B: u8 = 0x10;
/// Where an MCP23017 has IOCON while BANK is clear, as after power-on.
const IOCON_UNBANKED: u8 = 0x0A;
const SEQOP: u8 = 0x20;
const BANK: u8 = 0x80;

/// A panel behind an MCP23008 or an MCP23017. Pins that its [`Pinout`] does not name are inputs
/// with pull-ups, for buttons.
#[derive(Debug)]
pub struct Mcp230xx<I>(I2cBus<I, McpEncoder>);

forward_to_i2c_bus!(Mcp230xx);

impl<I> Mcp230xx<I> {
    /// An MCP23008 at `address`, usually 0x20, on a bus that runs at `hertz` or slower.
    ///
    /// # Panics
    ///
    /// If a pin is above 7, or is used twice.
    pub fn mcp23008(i2c: I, address: u8, hertz: u32, pinout: Pinout) -> Self {
        Self::new(i2c, address, hertz, pinout, 1)
    }

    /// The same for an MCP23017, whose pins go up to 15.
    pub fn mcp23017(i2c: I, address: u8, hertz: u32, pinout: Pinout) -> Self {
        Self::new(i2c, address, hertz, pinout, 2)
    }

    fn new(i2c: I, address: u8, hertz: u32, pinout: Pinout, ports: u8) -> Self {
        let encoder = McpEncoder {
            ports,
            outputs: pinout.checked_mask(8 * ports),
            backpack: Backpack::new(pinout, clock_nanos(hertz), HEADER),
        };
        Self(I2cBus::new(i2c, address, encoder))
    }

    /// The levels on pins 0 to 7. A pressed button reads low.
    ///
    /// `None` if the chip has lost its set-up, and with it its pull-ups.
    pub fn read_pins(&mut self) -> Result<Option<u8>, I::Error>
    where
        I: I2c,
    {
        let I2cBus {
            i2c,
            address,
            encoder,
            ..
        } = &mut self.0;
        let (mut levels, mut iocon) = ([0], [0]);
        i2c.write_read(*address, &[GPIO], &mut levels)?;
        // Checked only when a button seems pressed, which keeps the usual read short.
        if levels[0] | encoder.outputs as u8 != 0xFF {
            i2c.write_read(*address, &[IOCON], &mut iocon)?;
            if iocon != [encoder.iocon()] {
                return Ok(None);
            }
        }
        Ok(Some(levels[0]))
    }
}

#[derive(Debug)]
struct McpEncoder {
    ports: u8,
    /// A bit for each pin that is an output.
    outputs: u16,
    backpack: Backpack,
}

impl McpEncoder {
    fn iocon(&self) -> u8 {
        if self.ports == 2 { BANK | SEQOP } else { SEQOP }
    }

    /// Adds a write of `register` for each port.
    fn add_ports(&self, writes: &mut Writes, register: u8, values: [u8; 2]) {
        for (port, value) in (0..self.ports).zip(values) {
            writes.extend([Write::Register([port * PORT_B + register, value])]);
        }
    }
}

impl Encoder for McpEncoder {
    fn capabilities(&self) -> Capabilities {
        self.backpack.capabilities()
    }

    fn lead_time_nanos(&self) -> u32 {
        self.backpack.lead_time_nanos()
    }

    fn encode(&mut self, run: &[TimedTransfer], message: &mut Message) -> usize {
        message.extend([self.backpack.port() * PORT_B + GPIO]);
        self.backpack.encode(run, message)
    }

    fn set_up_writes(&self) -> Writes {
        let mut writes = Writes::from_array([Write::Register([IOCON, SEQOP])]);
        if self.ports == 2 {
            // That cleared BANK. If it was clear already, it hit port B's GPINTEN instead.
            let banked = [[IOCON_UNBANKED, self.iocon()], [PORT_B + GPINTEN, 0]];
            writes.extend(banked.map(Write::Register));
        }
        // The levels come first, so that no other is driven even for a moment.
        let inputs = (!self.outputs).to_le_bytes();
        self.add_ports(&mut writes, GPIO, self.backpack.idle_outputs());
        self.add_ports(&mut writes, GPPU, inputs);
        self.add_ports(&mut writes, IODIR, inputs);
        writes.extend([Write::Register([IPOL, 0])]);
        writes
    }

    fn backlight_writes(&mut self, colour: Colour) -> Writes {
        self.backpack.set_backlight(colour);
        let mut writes = Writes::new();
        self.add_ports(&mut writes, GPIO, self.backpack.idle_outputs());
        writes
    }
}
