//! The forms that a character can take when its own glyph is not available.

use super::{Repertoire, fallbacks, font, letters};
use crate::Glyph;

/// How a cell shows its character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// As it was written.
    Written,
    /// As the nearest that the ROM or the font has: mostly, without an accent.
    Plainer,
    OtherCase,
    PlainerOtherCase,
    /// By the ROM alone. For Greek and Cyrillic that means a Latin letter.
    Fallback,
    /// As `?`.
    Unknown,
    /// Not yet decided.
    New,
}

/// What a cell shows for a form: a ROM code, or a glyph that needs a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rendering {
    Code(u8),
    Glyph(Glyph),
}

/// Where a character's shape is found.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    Rom(u8),
    /// The built-in glyph of this number.
    Font(usize),
}

impl Form {
    /// The character that is_shown_in_script for `written` in this form.
    pub fn of(self, rom: &Repertoire, written: char) -> Option<char> {
        let other_case = || letters::small(written).or_else(|| letters::capital(written));
        match self {
            Self::Written => Some(written),
            Self::Plainer => plainer(rom, written),
            Self::OtherCase => other_case(),
            Self::PlainerOtherCase => plainer(rom, other_case()?),
            Self::Fallback => letters::transliterate(written).or_else(|| {
                let mut plain = written;
                while rom.code(plain).is_none() {
                    plain = fallbacks::simpler(plain)?;
                }
                Some(plain)
            }),
            Self::Unknown => Some('?'),
            Self::New => None,
        }
    }

    pub fn source(self, rom: &Repertoire, written: char) -> Option<Source> {
        source(rom, self.of(rom, written)?)
    }

    pub fn rendering(self, rom: &Repertoire, written: char) -> Option<Rendering> {
        Some(match self.source(rom, written)? {
            Source::Rom(code) => Rendering::Code(code),
            Source::Font(number) => Rendering::Glyph(font::numbered_glyph(rom, number)),
        })
    }

    /// Whether a reader loses nothing by this form.
    pub fn is_lossless(self, rom: &Repertoire, written: char) -> bool {
        self == Self::Written
            || self.of(rom, written) == Some('β') && written == 'ß'
            || self.rendering(rom, written) == Self::Written.rendering(rom, written)
    }
}

fn source(rom: &Repertoire, character: char) -> Option<Source> {
    let in_rom = rom.code(character).map(Source::Rom);
    in_rom.or_else(|| font::number(character).map(Source::Font))
}

fn plainer(rom: &Repertoire, mut character: char) -> Option<char> {
    // A ROM's beta is drawn to serve as both.
    if character == 'ß' && rom.code('β').is_some() {
        return Some('β');
    }
    loop {
        character = fallbacks::simpler(character)?;
        if source(rom, character).is_some() {
            return Some(character);
        }
    }
}
