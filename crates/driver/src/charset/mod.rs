//! Turns Unicode text into what each cell should show.

use crate::Glyph;

/// The character ROM of a panel. Code 0xE0 shows `α` on A00 and `à` on A02.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rom {
    /// Japanese: the ROM of most panels.
    #[default]
    A00,
    /// European.
    A02,
}

impl Rom {
    /// The character that `code` shows, or `None` for CGRAM and empty codes.
    pub fn character(self, code: u8) -> Option<char> {
        match (self, code) {
            (Self::A00, b'\\') => Some('¥'),
            (Self::A00, b'~') => Some('→'),
            (_, b' '..=b'~') => Some(char::from(code)),
            _ => None,
        }
    }
}

/// What one cell should show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// The ROM has the character at this code.
    Rom(u8),
    /// The character needs a CGRAM slot; `stand_in` is the ROM code to show when none is free.
    Custom { glyph: Glyph, stand_in: u8 },
    /// The character cannot be shown; this ROM code is the nearest.
    Replaced(u8),
}

/// The cells of one line of text.
pub(crate) fn shapes(
    rom: Rom,
    text: impl Iterator<Item = char> + Clone,
) -> impl Iterator<Item = Shape> + Clone {
    text.map(move |character| match (rom, character) {
        (Rom::A00, '\\') => Shape::Custom {
            glyph: Glyph::new([0, 16, 8, 4, 2, 1, 0, 0]),
            stand_in: b'?',
        },
        (Rom::A00, '~') => Shape::Replaced(b'-'),
        (_, '\t') => Shape::Rom(b' '),
        (_, ' '..='~') => Shape::Rom(character as u8),
        _ => Shape::Replaced(b'?'),
    })
}
