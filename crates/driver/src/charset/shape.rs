//! The content of a cell, before it is given a character code.

use super::table::Key;
use crate::Glyph;

const SOLID_ROW: u8 = 0x1F;
const EMPTY_BATTERY: [u8; 8] = [0x0E, 0x1B, 0x11, 0x11, 0x11, 0x11, 0x11, SOLID_ROW];

/// Every cell keeps its shape, so that the slots can be reallocated. Hence the four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// This code, whatever it shows.
    Code(u8),
    /// A character, which may have lost a combining mark that no glyph has.
    Character { key: Key, lost_a_mark: bool },
    /// A piece of a widget, and the code to show if it gets no slot.
    Tile { tile: Tile, fallback: u8 },
}

const _: () = assert!(size_of::<Shape>() == 4);

impl Shape {
    /// The character that was written, if it is ASCII or was given as text.
    pub fn character(self) -> Option<char> {
        match self {
            Self::Code(code) => code.is_ascii().then_some(char::from(code)),
            Self::Character { key, .. } => Some(key.character()),
            Self::Tile { .. } => None,
        }
    }
}

/// A widget's glyph in two bytes: one row of pixels, and the rows that have it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tile {
    /// The five pixels, and [`Self::IN_BATTERY`].
    pixels: u8,
    /// Bit 7 is the top row.
    rows: u8,
}

impl Tile {
    pub const BLOCK: Self = Self::new(SOLID_ROW, u8::MAX);
    const IN_BATTERY: u8 = 0x80;

    pub const fn new(pixels: u8, rows: u8) -> Self {
        Self { pixels, rows }
    }

    /// Solid in `rows`.
    pub const fn stripes(rows: u8) -> Self {
        Self::new(SOLID_ROW, rows)
    }

    /// A battery's outline, solid in `rows`.
    pub const fn battery(rows: u8) -> Self {
        Self::new(SOLID_ROW | Self::IN_BATTERY, rows)
    }

    pub fn is_blank(self) -> bool {
        self.pixels == 0 || self.rows == 0
    }

    pub fn glyph(self) -> Glyph {
        let mut rows = match self.pixels & Self::IN_BATTERY {
            0 => [0; 8],
            _ => EMPTY_BATTERY,
        };
        for (row, pixels) in rows.iter_mut().enumerate() {
            if self.rows & 0x80 >> row != 0 {
                *pixels = self.pixels;
            }
        }
        Glyph::new(rows)
    }
}
