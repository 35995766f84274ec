//! What the two character ROMs hold, after table 4 of Hitachi's HD44780U datasheet.

use super::table::{Builder, Reader, Table};
use super::{equivalents, font, kana};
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
    /// The character that `code` shows. `None` for CGRAM, for empty codes, and for A00's two
    /// pictures that no single character names: `⁻¹` at 0xE9 and `x̄` at 0xF8.
    pub fn character(self, code: u8) -> Option<char> {
        let listed = match self {
            Self::A00 => A00.find(|&listed| listed == code),
            Self::A02 => A02.find(|&listed| listed == code),
        };
        listed.or(matches!(code, b' '..=b'~').then_some(char::from(code)))
    }

    /// The code that shows `character`, or another character of the same shape, in one cell.
    ///
    /// ```
    /// use barelcd::Rom;
    ///
    /// assert_eq!(Rom::A00.code('°'), Some(0xDF));
    /// assert_eq!(Rom::A02.code('°'), Some(0xB0));
    /// assert_eq!(Rom::A00.code('~'), None);
    /// ```
    pub fn code(self, character: char) -> Option<u8> {
        let same_shape = |&c: &char| equivalents::of(c).or_else(|| kana::unvoiced(c));
        core::iter::successors(Some(character), same_shape).find_map(|c| self.own_code(c))
    }

    /// The built-in glyph that shows `character` because this ROM lacks it.
    pub fn glyph(self, character: char) -> Option<Glyph> {
        font::glyph(self, character).filter(|_| self.code(character).is_none())
    }

    /// The character that a built-in glyph shows: the reverse of [`Rom::glyph`].
    pub fn glyph_character(self, glyph: Glyph) -> Option<char> {
        font::character(self, glyph)
    }

    fn own_code(self, character: char) -> Option<u8> {
        match (self, character) {
            _ if is_shared_ascii(character) => Some(character as u8),
            // A00 lists this shape as the Greek letter, and A02 as the micro sign.
            (Self::A00, '\u{B5}') => A00.get('\u{3BC}'),
            (Self::A00, _) => A00.get(character),
            (Self::A02, '\\' | '~') => Some(character as u8),
            (Self::A02, '▁') => Some(b'_'),
            (Self::A02, _) => A02.get(character),
        }
    }
}

/// Whether both ROMs have `character` at its ASCII code.
#[inline]
pub(super) fn is_shared_ascii(character: char) -> bool {
    matches!(character, ' '..='}') && character != '\\'
}

/// Runs of consecutive codes: the first code, and the characters from there on.
type Runs = &'static [(u8, &'static str)];

/// 0xDF is both a voicing mark and the degree sign. `gjpqy` here are the ten-row forms, whose tails
/// a 5x8 panel cuts off: text gets the ASCII ones.
const A00_RUNS: Runs = &[
    (0x5C, "¥"),
    (0x7E, "→←"),
    (0xA1, "｡｢｣､･ｦｧｨｩｪｫｬｭｮｯ"),
    (0xB0, "ｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ"),
    (0xC0, "ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏ"),
    (0xD0, "ﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞ°"),
    (0xE0, "αäβεμσρg√"),
    (0xEA, "jˣ¢£ñö"),
    (0xF0, "pqθ∞ΩüΣπ"),
    (0xF9, "y千万円÷"),
    (0xFF, "█"),
];

/// 0xD8 has the place of `Ø` in Latin-1, but the datasheet draws `Φ`.
const A02_RUNS: Runs = &[
    (0x10, "▶◀“”⏫⏬●↲↑↓→←≤≥▲▼"),
    (0x7F, "⌂"),
    (0x80, "БДЖЗИЙЛПУЦЧШЩЪЫЭ"),
    (0x90, "α♪ΓπΣσ♬τ🔔ΘΩδ∞♥ε∩"),
    (0xA0, "⏸¡¢£¤¥¦§ƒ©ª«ЮЯ®‘"),
    (0xB0, "°±²³₧µ¶·ω¹º»¼½¾¿"),
    (0xC0, "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏ"),
    (0xD0, "ÐÑÒÓÔÕÖ×ΦÙÚÛÜÝÞß"),
    (0xE0, "àáâãäåæçèéêëìíîï"),
    (0xF0, "ðñòóôõö÷øùúûüýþÿ"),
];

static A00: Table<u8, { code_count(A00_RUNS) }> = from_runs(A00_RUNS);
static A02: Table<u8, { code_count(A02_RUNS) }> = from_runs(A02_RUNS);

const fn code_count(mut runs: Runs) -> usize {
    let mut count = 0;
    while let [(_, characters), rest @ ..] = runs {
        count += Reader::new(characters).count();
        runs = rest;
    }
    count
}

const fn from_runs<const N: usize>(mut runs: Runs) -> Table<u8, N> {
    let mut table = Builder::new(0);
    while let [(first_code, characters), rest @ ..] = runs {
        let mut characters = Reader::new(characters);
        let mut offset = 0;
        while let Some(character) = characters.next() {
            table.insert(character, *first_code + offset);
            offset += 1;
        }
        runs = rest;
    }
    table.finish()
}
