//! The HD44780's instruction set (datasheet table 6).
//!
//! The two read instructions are left out: they need R/W high, and a 5 V panel must never drive
//! the pins of a 3.3 V board.

use core::fmt;

/// The way a cursor or the display moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Direction {
    /// Towards column 0.
    Left,
    /// Away from column 0.
    Right,
}

impl Direction {
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// How the cursor is drawn. The default is no cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Cursor {
    /// A line under the cell.
    pub underline: bool,
    /// The whole cell flashes.
    pub blink: bool,
}

impl Cursor {
    pub(crate) fn is_visible(self) -> bool {
        self.underline || self.blink
    }
}

/// A byte sent with RS low.
///
/// ```
/// use barelcd::Instruction;
///
/// assert_eq!(Instruction::DdramAddress(0x40).encode(), 0xC0);
/// assert_eq!(Instruction::decode(0x01), Some(Instruction::Clear));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Instruction {
    /// Fills DDRAM with spaces, goes home, and makes the cursor advance to the right.
    Clear,
    /// Moves the cursor to address 0 and undoes any shift.
    Home,
    /// What happens after each data byte.
    EntryMode {
        /// The way the address counter moves.
        advance: Direction,
        /// Whether the display shifts so that the cursor stays put.
        shift: bool,
    },
    /// Switches the display and the cursor.
    DisplayControl {
        /// Whether anything shows. The content is kept either way.
        on: bool,
        /// How the cursor is drawn.
        cursor: Cursor,
    },
    /// Moves the cursor by one address.
    MoveCursor(Direction),
    /// Shifts every line by one cell.
    ShiftDisplay(Direction),
    /// Sets up the interface and the panel.
    FunctionSet {
        /// Eight data lines rather than four.
        eight_bit: bool,
        /// Two lines rather than one.
        two_lines: bool,
        /// 5x10 dots rather than 5x8, in one-line mode.
        tall_font: bool,
    },
    /// Directs data to the glyph row at `8 * slot + row`.
    CgramAddress(u8),
    /// Directs data to the cell at this address.
    DdramAddress(u8),
}

impl Instruction {
    /// The byte on the bus.
    #[inline(always)]
    pub fn encode(self) -> u8 {
        let bit = |set: bool, place: u8| u8::from(set) << place;
        match self {
            Self::Clear => 0x01,
            Self::Home => 0x02,
            Self::EntryMode { advance, shift } => {
                0x04 | bit(advance == Direction::Right, 1) | bit(shift, 0)
            }
            Self::DisplayControl { on, cursor } => {
                0x08 | bit(on, 2) | bit(cursor.underline, 1) | bit(cursor.blink, 0)
            }
            Self::MoveCursor(direction) => 0x10 | bit(direction == Direction::Right, 2),
            Self::ShiftDisplay(direction) => 0x18 | bit(direction == Direction::Right, 2),
            Self::FunctionSet {
                eight_bit,
                two_lines,
                tall_font,
            } => 0x20 | bit(eight_bit, 4) | bit(two_lines, 3) | bit(tall_font, 2),
            Self::CgramAddress(address) => 0x40 | address & 0x3F,
            Self::DdramAddress(address) => 0x80 | address,
        }
    }

    /// The instruction that `byte` is. Only 0 is none.
    pub fn decode(byte: u8) -> Option<Self> {
        let bit = |place: u8| byte >> place & 1 == 1;
        let direction = |place: u8| {
            if bit(place) {
                Direction::Right
            } else {
                Direction::Left
            }
        };
        Some(match byte {
            0x00 => return None,
            0x01 => Self::Clear,
            0x02..=0x03 => Self::Home,
            0x04..=0x07 => Self::EntryMode {
                advance: direction(1),
                shift: bit(0),
            },
            0x08..=0x0F => Self::DisplayControl {
                on: bit(2),
                cursor: Cursor {
                    underline: bit(1),
                    blink: bit(0),
                },
            },
            0x10..=0x17 => Self::MoveCursor(direction(2)),
            0x18..=0x1F => Self::ShiftDisplay(direction(2)),
            0x20..=0x3F => Self::FunctionSet {
                eight_bit: bit(4),
                two_lines: bit(3),
                tall_font: bit(2),
            },
            0x40..=0x7F => Self::CgramAddress(byte & 0x3F),
            0x80..=0xFF => Self::DdramAddress(byte & 0x7F),
        })
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Left { "left" } else { "right" })
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let on_off = |on: bool| if on { "on" } else { "off" };
        match *self {
            Self::Clear => f.write_str("clear"),
            Self::Home => f.write_str("return home"),
            Self::EntryMode { advance, shift } => {
                write!(f, "entry mode: {advance}, shift {}", on_off(shift))
            }
            Self::DisplayControl { on, cursor } => {
                let [on, underline, blink] = [on, cursor.underline, cursor.blink].map(on_off);
                write!(f, "display {on}, cursor {underline}, blink {blink}")
            }
            Self::MoveCursor(direction) => write!(f, "cursor {direction}"),
            Self::ShiftDisplay(direction) => write!(f, "shift {direction}"),
            Self::FunctionSet {
                eight_bit,
                two_lines,
                tall_font,
            } => write!(
                f,
                "function set: {}-bit, {}, 5x{}",
                if eight_bit { 8 } else { 4 },
                if two_lines { "2 lines" } else { "1 line" },
                if tall_font { 10 } else { 8 },
            ),
            Self::CgramAddress(address) => write!(f, "CGRAM address 0x{address:02X}"),
            Self::DdramAddress(address) => write!(f, "DDRAM address 0x{address:02X}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Direction::{Left, Right};
    use super::Instruction::*;
    use super::*;

    #[test]
    fn bytes_are_the_datasheets() {
        for (instruction, byte) in [
            (Clear, 0b0000_0001),
            (Home, 0b0000_0010),
            (
                EntryMode {
                    advance: Right,
                    shift: false,
                },
                0b0000_0110,
            ),
            (
                EntryMode {
                    advance: Left,
                    shift: true,
                },
                0b0000_0101,
            ),
            (
                DisplayControl {
                    on: true,
                    cursor: Cursor {
                        underline: true,
                        blink: false,
                    },
                },
                0b0000_1110,
            ),
            (
                DisplayControl {
                    on: false,
                    cursor: Cursor {
                        underline: false,
                        blink: true,
                    },
                },
                0b0000_1001,
            ),
            (MoveCursor(Left), 0b0001_0000),
            (MoveCursor(Right), 0b0001_0100),
            (ShiftDisplay(Left), 0b0001_1000),
            (ShiftDisplay(Right), 0b0001_1100),
            (
                FunctionSet {
                    eight_bit: false,
                    two_lines: true,
                    tall_font: false,
                },
                0b0010_1000,
            ),
            (
                FunctionSet {
                    eight_bit: true,
                    two_lines: false,
                    tall_font: true,
                },
                0b0011_0100,
            ),
            (CgramAddress(0x08), 0b0100_1000),
            (DdramAddress(0x54), 0b1101_0100),
        ] {
            assert_eq!(instruction.encode(), byte);
            assert_eq!(Instruction::decode(byte), Some(instruction));
        }
        assert_eq!(Instruction::decode(0), None);
    }
}
