//! Decoded transfers: each byte that reached a controller, and what it did.

use std::fmt;

use crate::time::Moment;

/// One byte that reached a controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transfer {
    /// The rise of E for its first strobe.
    pub began: u64,
    /// The fall of E that completed it.
    pub at: u64,
    /// 1 for the lower half of a 40x4, else 0.
    pub controller: usize,
    pub rs: bool,
    /// RS was different for the first nibble: a sign that the nibbles are out of step.
    pub mixed_rs: bool,
    pub strobes: Strobes,
    pub byte: u8,
    pub meaning: Meaning,
    /// How long it keeps the controller busy.
    pub busy: u64,
    pub origin: Origin,
}

/// What was on the wired data lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strobes {
    /// One strobe of eight lines.
    Byte,
    /// One strobe of four lines in 8-bit mode. The unwired DB0-DB3 read high.
    LoneNibble(u8),
    Nibbles(u8, u8),
}

/// Who made the strobe that completed a transfer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Firmware,
    /// E idled high, and fell when the firmware first drove it.
    TakeOver,
    Fault,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// Instruction 0x00, which the datasheet does not define, or a byte that only an ST7032 or a
    /// US2066 understands.
    Nothing,
    Clear,
    Home,
    EntryMode {
        increment: bool,
        shift: bool,
    },
    DisplayControl {
        on: bool,
        underline: bool,
        blink: bool,
    },
    MoveCursor {
        right: bool,
    },
    ShiftDisplay {
        right: bool,
    },
    OledMode {
        graphic: bool,
        power: bool,
    },
    FunctionSet {
        eight_bit: bool,
        two_lines: bool,
        tall_font: bool,
    },
    CgramAddress(u8),
    DdramAddress(u8),
    Character {
        address: u8,
        code: u8,
        shows: Option<char>,
    },
    GlyphRow {
        slot: u8,
        row: u8,
        bits: u8,
    },
    Brightness(u8),
    /// It came while the controller was busy.
    Lost,
}

impl Meaning {
    /// Table 6 of the HD44780U datasheet: the highest set bit names the instruction.
    pub(crate) fn of_instruction(byte: u8) -> Self {
        let bit = |n: u8| byte >> n & 1 == 1;
        match byte.checked_ilog2() {
            None => Self::Nothing,
            Some(0) => Self::Clear,
            Some(1) => Self::Home,
            Some(2) => Self::EntryMode {
                increment: bit(1),
                shift: bit(0),
            },
            Some(3) => Self::DisplayControl {
                on: bit(2),
                underline: bit(1),
                blink: bit(0),
            },
            Some(4) if bit(3) => Self::ShiftDisplay { right: bit(2) },
            Some(4) => Self::MoveCursor { right: bit(2) },
            Some(5) => Self::FunctionSet {
                eight_bit: bit(4),
                two_lines: bit(3),
                tall_font: bit(2),
            },
            Some(6) => Self::CgramAddress(byte & 0x3F),
            Some(_) => Self::DdramAddress(byte & 0x7F),
        }
    }
}

impl fmt::Display for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pick = |condition, yes, no| if condition { yes } else { no };
        let switch = |on| pick(on, "on", "off");
        match *self {
            Self::Nothing => write!(f, "no instruction"),
            Self::Clear => write!(f, "clear display"),
            Self::Home => write!(f, "return home"),
            Self::EntryMode { increment, shift } => {
                let direction = pick(increment, "increment", "decrement");
                write!(f, "entry mode: {direction}, shift {}", switch(shift))
            }
            Self::DisplayControl {
                on,
                underline,
                blink,
            } => {
                write!(
                    f,
                    "display {}, cursor {}, blink {}",
                    switch(on),
                    switch(underline),
                    switch(blink)
                )
            }
            Self::MoveCursor { right } => write!(f, "move cursor {}", pick(right, "right", "left")),
            Self::ShiftDisplay { right } => {
                write!(f, "shift display {}", pick(right, "right", "left"))
            }
            Self::OledMode { graphic, power } => {
                write!(
                    f,
                    "{} mode, power {}",
                    pick(graphic, "graphic", "character"),
                    switch(power)
                )
            }
            Self::FunctionSet {
                eight_bit,
                two_lines,
                tall_font,
            } => write!(
                f,
                "function set: {}, {}, {}",
                pick(eight_bit, "8-bit", "4-bit"),
                pick(two_lines, "2 lines", "1 line"),
                // Two lines leave no room for the tall font.
                pick(tall_font && !two_lines, "5x10", "5x8"),
            ),
            Self::CgramAddress(address) => write!(f, "CGRAM address 0x{address:02X}"),
            Self::DdramAddress(address) => write!(f, "DDRAM address 0x{address:02X}"),
            Self::Character {
                address,
                code,
                shows,
            } => match (code, shows) {
                (0..16, _) => write!(f, "write glyph {} at 0x{address:02X}", code % 8),
                (_, Some(character)) => write!(f, "write '{character}' at 0x{address:02X}"),
                (_, None) => write!(f, "write code 0x{code:02X} at 0x{address:02X}"),
            },
            Self::GlyphRow { slot, row, bits } => {
                write!(f, "glyph {slot} row {row} ")?;
                (0..5)
                    .rev()
                    .try_for_each(|n| f.write_str(pick(bits >> n & 1 == 1, "#", ".")))
            }
            Self::Brightness(level) => write!(f, "brightness {} %", 100 - 25 * (level & 3)),
            Self::Lost => write!(f, "lost: the panel was busy"),
        }
    }
}

impl fmt::Display for Strobes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Byte => f.pad("-"),
            Self::LoneNibble(nibble) => f.pad(&format!("{nibble:04b}")),
            Self::Nibbles(high, low) => f.pad(&format!("{high:04b} {low:04b}")),
        }
    }
}

impl Transfer {
    /// Column titles for lines written with `Display`.
    pub const HEADING: &str = "            time  RS  nibbles    byte  meaning";
}

impl fmt::Display for Transfer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            at,
            rs,
            strobes,
            byte,
            meaning,
            ..
        } = *self;
        write!(
            f,
            "{:>16}  {:>2}  {strobes:9}  0x{byte:02X}  ",
            Moment(at),
            u8::from(rs)
        )?;
        match meaning {
            Meaning::Nothing if rs || byte != 0 => f.write_str("the controller's own set-up"),
            Meaning::Lost if self.origin == Origin::TakeOver => f.write_str("no effect"),
            _ => meaning.fmt(f),
        }?;
        if self.controller == 1 {
            f.write_str(" (E2)")?;
        }
        if self.mixed_rs {
            f.write_str(" (RS differs between the nibbles)")?;
        }
        f.write_str(match self.origin {
            Origin::Firmware => "",
            Origin::TakeOver => " (E idled high)",
            Origin::Fault => " (injected)",
        })
    }
}

/// One byte on SPI or I2C.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BusByte {
    pub at: u64,
    pub byte: u8,
    /// It opens a transaction: a PiXi register number, or an I2C address with its R/W bit.
    pub first: bool,
}
