//! A panel on four lines behind a port expander, where each I2C byte sets eight outputs.
//!
//! Even at 400 kHz a byte takes 22 us, far above every bus minimum. Only the order matters: RS
//! changes in a byte before the one that raises E. Busy times are made up by repeating a byte.

use core::time::Duration;

use super::i2c::{Encoder, Message, Write, Writes};
use super::{Capabilities, Chips, Register, TimedTransfer, Width};
use crate::Colour;
use crate::transfer::NO_SECOND_ENABLE;

/// A longer busy time ends the transfer, so that the caller can do something else meanwhile.
const MAX_PADDING_MICROS: u32 = 200;

/// Which of an expander's pins goes where. An MCP23017's A0 to A7 are 0 to 7, and B0 to B7 are
/// 8 to 15; RS, E and the data must share one of these ports.
///
/// ```
/// use barelcd::bus::{BacklightPins, Pinout};
///
/// let mut lcdxio = Pinout::new(4, 6, [0, 1, 2, 3]);
/// lcdxio.rw = Some(5);
/// lcdxio.backlight = BacklightPins::One(7);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Pinout {
    /// Register select.
    pub rs: u8,
    /// R/W, which is held low, unless it is tied to ground.
    pub rw: Option<u8>,
    /// Enable.
    pub e: u8,
    /// Enable of the lower half of a 40x4.
    pub e2: Option<u8>,
    /// DB4 to DB7.
    pub data: [u8; 4],
    /// The pins that switch the backlight.
    pub backlight: BacklightPins,
    /// Whether a low level lights the backlight.
    pub backlight_is_active_low: bool,
}

/// The pins of a backlight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum BacklightPins {
    /// It is not switched.
    None,
    /// One pin for all of it.
    One(u8),
    /// Red, green and blue.
    Rgb([u8; 3]),
}

impl BacklightPins {
    /// None, one or three.
    pub fn pins(&self) -> &[u8] {
        match self {
            Self::None => &[],
            Self::One(pin) => core::slice::from_ref(pin),
            Self::Rgb(pins) => pins,
        }
    }
}

impl Pinout {
    /// Most PCF8574 backpacks: YwRobot's, DFRobot's, SainSmart's and their copies.
    pub const COMMON: Self = Self {
        rw: Some(1),
        backlight: BacklightPins::One(3),
        ..Self::new(0, 2, [4, 5, 6, 7])
    };

    /// The PCF8574 backpacks marked mjkdz or GY-I2CLCD.
    pub const MJKDZ: Self = Self {
        rw: Some(5),
        backlight: BacklightPins::One(7),
        backlight_is_active_low: true,
        ..Self::new(6, 4, [0, 1, 2, 3])
    };

    /// Adafruit's I2C/SPI backpack, product 292, with an MCP23008.
    pub const ADAFRUIT: Self = Self {
        backlight: BacklightPins::One(7),
        ..Self::new(1, 2, [3, 4, 5, 6])
    };

    /// Adafruit's RGB LCD plate, with an MCP23017. Pins 0 to 4 are its buttons: select, right,
    /// down, up and left.
    pub const ADAFRUIT_PLATE: Self = Self {
        rw: Some(14),
        backlight: BacklightPins::Rgb([6, 7, 8]),
        backlight_is_active_low: true,
        ..Self::new(15, 13, [12, 11, 10, 9])
    };

    /// These pins and no others.
    pub const fn new(rs: u8, e: u8, data: [u8; 4]) -> Self {
        Self {
            rs,
            rw: None,
            e,
            e2: None,
            data,
            backlight: BacklightPins::None,
            backlight_is_active_low: false,
        }
    }

    /// Every pin that it names, as a mask.
    ///
    /// # Panics
    ///
    /// Unless each is below `pin_count` and used once, and the panel's lines share a port.
    pub(super) fn checked_mask(&self, pin_count: u8) -> u16 {
        let mut mask = 0;
        let mut claim = |pins: &[u8], is_line: bool| {
            for &pin in pins {
                let fits = pin < pin_count && (!is_line || pin / 8 == self.e / 8);
                assert!(fits && mask >> pin & 1 == 0, "the pinout is impossible");
                mask |= 1 << pin;
            }
        };
        claim(&[self.rs, self.e], true);
        claim(self.e2.as_slice(), true);
        claim(&self.data, true);
        claim(self.rw.as_slice(), false);
        claim(self.backlight.pins(), false);
        mask
    }
}

/// Turns transfers into an expander's output bytes. That is all that a PCF8574 needs.
#[derive(Debug)]
pub(super) struct Backpack {
    pub pinout: Pinout,
    /// The least time that an I2C clock takes, or zero if that is unknown.
    pub clock_nanos: u32,
    /// The number of bytes, address and register, that come before the outputs.
    header: u32,
    register: Register,
    /// The backlight's pins that are high.
    backlight_levels: u16,
}

impl Backpack {
    pub fn new(pinout: Pinout, clock_nanos: u32, header: u32) -> Self {
        let mut backpack = Self {
            pinout,
            clock_nanos,
            header,
            register: Register::Instruction,
            backlight_levels: 0,
        };
        backpack.set_backlight(Colour::WHITE);
        backpack
    }

    pub fn set_backlight(&mut self, colour: Colour) {
        let leds = match self.pinout.backlight {
            BacklightPins::Rgb(_) => [colour.red, colour.green, colour.blue],
            _ => [colour != Colour::OFF; 3],
        };
        self.backlight_levels = 0;
        for (pin, is_lit) in self.pinout.backlight.pins().iter().zip(leds) {
            self.backlight_levels |=
                u16::from(is_lit != self.pinout.backlight_is_active_low) << pin;
        }
    }

    /// Ports A and B between two transfers: E and R/W are low.
    pub fn idle_outputs(&self) -> [u8; 2] {
        let rs = u16::from(self.register == Register::Data) << self.pinout.rs;
        (self.backlight_levels | rs).to_le_bytes()
    }

    /// The port that has the panel's lines.
    pub fn port(&self) -> u8 {
        self.pinout.e / 8
    }

    fn enable(&self, chips: Chips) -> u8 {
        let (first, second) = (bit(self.pinout.e), self.pinout.e2.map(bit));
        match chips {
            Chips::First => first,
            Chips::Second => second.expect(NO_SECOND_ENABLE),
            Chips::Both => first | second.unwrap_or(0),
        }
    }

    /// The outputs that are high for the low four of `bits`.
    fn data(&self, bits: u8) -> u8 {
        let [db4, db5, db6, db7] = self.pinout.data;
        let line = |place: u8, pin: u8| (bits >> place & 1) << (pin % 8);
        line(0, db4) | line(1, db5) | line(2, db6) | line(3, db7)
    }
}

impl Encoder for Backpack {
    fn capabilities(&self) -> Capabilities {
        let clock_nanos = Some(self.clock_nanos).filter(|&nanos| nanos > 0);
        let byte_nanos = (self.header + 4) * 9 * clock_nanos.unwrap_or(10_000);
        Capabilities {
            has_second_enable: self.pinout.e2.is_some(),
            takes_runs: clock_nanos.is_some(),
            ..Capabilities::new(Width::Four, Duration::new(0, byte_nanos))
        }
    }

    /// No output changes before the header and eight more bits are out.
    fn lead_time_nanos(&self) -> u32 {
        (9 * self.header + 8) * self.clock_nanos
    }

    fn encode(&mut self, run: &[TimedTransfer], outputs: &mut Message) -> usize {
        let mut padding = 0;
        for (count, timed) in run.iter().enumerate() {
            let transfer = timed.transfer;
            // A lone nibble resynchronises, so it assumes nothing: the backpack may have lost power.
            let needs_rs_setup = transfer.is_lone_nibble || transfer.register != self.register;
            let lead_in = padding.max(usize::from(needs_rs_setup));
            if outputs.len() + lead_in + 4 > outputs.capacity() {
                return count;
            }
            self.register = transfer.register;
            let (idle, e) = (
                self.idle_outputs()[usize::from(self.port())],
                self.enable(transfer.chips),
            );
            let [high, low] =
                [transfer.byte >> 4, transfer.byte].map(|bits| idle | self.data(bits));
            let pulses = [high | e, high, low | e, low];
            outputs.extend(core::iter::repeat_n(high, lead_in));
            outputs.extend(
                pulses
                    .into_iter()
                    .take(if transfer.is_lone_nibble { 2 } else { 4 }),
            );
            if self.clock_nanos == 0 || timed.busy_micros > MAX_PADDING_MICROS {
                return count + 1;
            }
            // The byte that raises E again is part of the wait.
            let bytes = (timed.busy_micros * 1000).div_ceil(9 * self.clock_nanos);
            padding = bytes.saturating_sub(1) as usize;
        }
        run.len()
    }

    /// Also brings E and R/W low, which are high after power-on like every output of a PCF8574.
    fn backlight_writes(&mut self, colour: Colour) -> Writes {
        self.set_backlight(colour);
        Writes::from_array([Write::Outputs([self.idle_outputs()[0]])])
    }
}

fn bit(pin: u8) -> u8 {
    1 << (pin % 8)
}
