//! The hardware being simulated: which panel, in what state, wired how.

use crate::bus::{CE0, MOSI, SCL, SCLK, SDA};
use crate::{Geometry, Rom};

/// A panel and its wiring. The default is a cold 16x2 at 190 kHz on the breadboard pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setup {
    pub geometry: Geometry,
    pub rom: Rom,
    pub controller: Controller,
    pub speed: Speed,
    pub wiring: Wiring,
    pub backlight: BacklightPins,
    pub start: Start,
    pub while_busy: WhileBusy,
    /// Some clones leave the address counter where it was after Clear.
    pub keeps_address_after_clear: bool,
    /// Seeds the noise that memory holds at the start.
    pub seed: u64,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            geometry: Geometry::default(),
            rom: Rom::A00,
            controller: Controller::Hd44780,
            speed: Speed::Safe,
            wiring: Wiring::BREADBOARD,
            backlight: BacklightPins::None,
            start: Start::Cold,
            while_busy: WhileBusy::CountsNibble,
            keeps_address_after_clear: false,
            seed: 1,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Controller {
    Hd44780,
    /// A Noritake-style vacuum fluorescent display.
    Vfd,
    /// A WS0010.
    Oled,
}

/// How slow the panel is: the slowest one that the timing profile of the same name covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Speed {
    /// An oscillator at its nominal 270 kHz.
    Fast,
    /// The slowest rated oscillator, 190 kHz.
    Safe,
    /// An SPLC780D at the end of its temperature range.
    Slow,
}

/// How the panel hangs on the Pi. Numbers are GPIO numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wiring {
    Gpio {
        rs: u8,
        e: u8,
        e2: Option<u8>,
        data: DataPins,
    },
    /// The PiXi FPGA on SPI. `swapped`: the module's header is on its other side.
    Pixi { swapped: bool },
    /// The I2C backpack, at this 7-bit address.
    Pcf8574 { address: u8 },
}

impl Wiring {
    pub const BREADBOARD: Self = Self::Gpio {
        rs: 6,
        e: 5,
        e2: None,
        data: DataPins::Four([25, 24, 23, 22]),
    };
    pub const MYPISHOP: Self = Self::Gpio {
        rs: 7,
        e: 8,
        e2: None,
        data: DataPins::Four([17, 18, 27, 22]),
    };

    /// The Pi's lines to the panel, each with its name and GPIO number.
    pub fn lines(self) -> Vec<(&'static str, u8)> {
        const DATA: [&str; 8] = ["DB0", "DB1", "DB2", "DB3", "DB4", "DB5", "DB6", "DB7"];
        match self {
            Self::Gpio { rs, e, e2, data } => {
                let mut lines = vec![("RS", rs), ("E", e)];
                lines.extend(e2.map(|pin| ("E2", pin)));
                let names = &DATA[DATA.len() - data.pins().len()..];
                lines.extend(names.iter().copied().zip(data.pins().iter().copied()));
                lines
            }
            Self::Pixi { .. } => vec![("CE0", CE0), ("SCLK", SCLK), ("MOSI", MOSI)],
            Self::Pcf8574 { .. } => vec![("SCL", SCL), ("SDA", SDA)],
        }
    }

    pub(crate) fn has_eight_data_lines(self) -> bool {
        matches!(
            self,
            Self::Pixi { .. }
                | Self::Gpio {
                    data: DataPins::Eight(_),
                    ..
                }
        )
    }
}

/// The data lines, lowest bit first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataPins {
    /// DB4 to DB7.
    Four([u8; 4]),
    /// DB0 to DB7.
    Eight([u8; 8]),
}

impl DataPins {
    pub(crate) fn pins(&self) -> &[u8] {
        match self {
            Self::Four(pins) => pins,
            Self::Eight(pins) => pins,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BacklightPins {
    /// Always lit, or switched by the I2C backpack.
    None,
    One {
        pin: u8,
        active_low: bool,
    },
    Rgb {
        pins: [u8; 3],
        active_low: bool,
    },
}

/// The panel's state at time zero. A warm panel is switched on and shows noise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// Power arrives at time zero.
    Cold,
    EightBit,
    FourBit,
    /// In 4-bit mode, having latched this first nibble of an instruction.
    HalfByte(u8),
    /// Started and blank, on whichever interface is wired: for a capture that begins mid-stream.
    Running,
}

impl Start {
    /// The 18 states in which a reboot can find a panel.
    pub fn warm_states() -> impl Iterator<Item = Self> {
        [Self::EightBit, Self::FourBit]
            .into_iter()
            .chain((0..16).map(Self::HalfByte))
    }
}

/// What a strobe does to a busy panel, which the datasheets leave open. The byte is lost either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhileBusy {
    /// The interface still goes on to the other nibble.
    CountsNibble,
    IgnoresNibble,
}
