//! The public names of the character ROMs.

use core::fmt;

use super::font;
use super::repertoire::{self, Repertoire};
use crate::Glyph;

/// The characters in a module's ROM. Code 0xE0 shows `α` on A00 and `à` on A02.
///
/// ```
/// use barelcd::{Charset, Family, Geometry, Module, Position, Screen};
///
/// let mut module = Module::new(Geometry::default(), Family::HD44780);
/// module.charset = Charset::CYRILLIC;
/// let mut screen = Screen::for_module(module);
/// screen.write("Да");
/// assert_eq!(screen.code(Position::new(0, 0)), Some(0xE0));
/// ```
#[derive(Clone, Copy)]
pub struct Charset(Tables);

#[derive(Clone, Copy)]
enum Tables {
    /// Hitachi's two hold no pointer, so that a program without text links the tables of neither.
    A00,
    A02,
    /// A pointer, so that a program links only the tables that it names.
    Other(&'static Other),
}

struct Other {
    name: &'static str,
    block: Option<u8>,
    repertoire: &'static Repertoire,
}

const BLOCK: Option<u8> = Some(0xFF);

impl Charset {
    /// Japanese: the ROM of most panels.
    pub const A00: Self = Self(Tables::A00);
    /// Hitachi's European.
    pub const A02: Self = Self(Tables::A02);
    /// English and Russian.
    pub const CYRILLIC: Self = Self(Tables::Other(&Other {
        name: "cyrillic",
        block: BLOCK,
        repertoire: &repertoire::CYRILLIC,
    }));
    /// Sitronix's European, with Greek, which many panels sold as European have.
    pub const ST7066_0B: Self = Self(Tables::Other(&Other {
        name: "0b",
        block: None,
        repertoire: &repertoire::ST7066_0B,
    }));
    /// Japanese and European: that of the ST7032, and ROM C of the US2066.
    pub const ST7032_0D: Self = Self(Tables::Other(&Other {
        name: "0d",
        block: None,
        repertoire: &repertoire::ST7032_0D,
    }));
    /// The same without `≤` and `≥`, whose codes may be exchanged in a US2066. They become glyphs.
    pub(crate) const US2066_C: Self = Self(Tables::Other(&Other {
        name: "0d",
        block: None,
        repertoire: &repertoire::US2066_C,
    }));
    /// Every one that the driver knows.
    pub const ALL: &[Self] = &[
        Self::A00,
        Self::A02,
        Self::CYRILLIC,
        Self::ST7066_0B,
        Self::ST7032_0D,
    ];

    /// Its short name, in lower case: `a00`, `a02`, `cyrillic`, `0b` or `0d`.
    pub const fn name(self) -> &'static str {
        match self.0 {
            Tables::Other(other) => other.name,
            Tables::A00 => "a00",
            Tables::A02 => "a02",
        }
    }

    /// The character that `code` shows. `None` for CGRAM, for empty codes, and for pictures that
    /// no single character names.
    pub fn character(self, code: u8) -> Option<char> {
        self.repertoire().character(code)
    }

    /// The code that shows `character`, or another character of the same shape, in one cell.
    pub fn code(self, character: char) -> Option<u8> {
        self.repertoire().code(character)
    }

    /// The built-in glyph that shows `character` because this ROM lacks it.
    pub fn glyph(self, character: char) -> Option<Glyph> {
        font::glyph(self.repertoire(), character).filter(|_| self.code(character).is_none())
    }

    /// The character that a built-in glyph shows: the reverse of [`Self::glyph`].
    pub fn glyph_character(self, glyph: Glyph) -> Option<char> {
        font::character(self.repertoire(), glyph)
    }

    /// The code of `█`, without the tables.
    pub(crate) fn block(self) -> Option<u8> {
        match self.0 {
            Tables::Other(other) => other.block,
            Tables::A00 => BLOCK,
            Tables::A02 => None,
        }
    }

    pub(crate) fn repertoire(self) -> &'static Repertoire {
        match self.0 {
            Tables::Other(other) => other.repertoire,
            Tables::A00 => &repertoire::A00,
            Tables::A02 => &repertoire::A02,
        }
    }
}

/// [`Charset::A00`].
impl Default for Charset {
    fn default() -> Self {
        Self::A00
    }
}

impl PartialEq for Charset {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Charset {}

impl fmt::Debug for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Charset {
    fn format(&self, f: defmt::Formatter<'_>) {
        self.name().format(f);
    }
}
