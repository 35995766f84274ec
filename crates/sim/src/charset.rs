//! The character ROMs. `barelcd-fonts` holds their charts.

use std::sync::OnceLock;

use barelcd_fonts::{Chart, Dots};

/// A character ROM.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Charset {
    /// Hitachi's Japanese ROM, which most panels have.
    #[default]
    A00,
    /// Hitachi's European ROM.
    A02,
    Cyrillic,
    /// Sitronix's European.
    St7066_0B,
    /// That of the ST7032, and ROM C of the US2066.
    St7032_0D,
}

/// In the order of the variants, each with its name and its chart.
const CHARSETS: [(Charset, &str, Chart); 5] = [
    (Charset::A00, "a00", barelcd_fonts::A00),
    (Charset::A02, "a02", barelcd_fonts::A02),
    (Charset::Cyrillic, "cyrillic", barelcd_fonts::CYRILLIC),
    (Charset::St7066_0B, "0b", barelcd_fonts::ST7066_0B),
    (Charset::St7032_0D, "0d", barelcd_fonts::ST7032_0D),
];

impl Charset {
    /// The ROM that the `lcd.rom` setting calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        CHARSETS.iter().find(|row| row.1 == name).map(|row| row.0)
    }

    /// The pixels of `code`, top row first, with bit 4 leftmost. Blank for the CGRAM codes 0 to 15.
    pub fn rows(self, code: u8) -> [u8; 8] {
        self.font().dots[usize::from(code)]
    }

    /// The character that `code` shows. `None` for CGRAM, for empty codes, and for pictures that no
    /// single character names.
    pub fn character(self, code: u8) -> Option<char> {
        self.font().characters[usize::from(code)]
    }

    fn font(self) -> &'static Font {
        static FONTS: [OnceLock<Font>; CHARSETS.len()] =
            [const { OnceLock::new() }; CHARSETS.len()];
        FONTS[self as usize].get_or_init(|| Font::of(CHARSETS[self as usize].2))
    }
}

struct Font {
    dots: Dots,
    characters: [Option<char>; 256],
}

impl Font {
    fn of(chart: Chart) -> Self {
        Self {
            dots: chart.dots(),
            characters: chart.characters(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Charset::{A00, A02};

    #[test]
    fn a02_letters_stand_one_row_lower() {
        assert_eq!(A00.rows(b'F'), [31, 16, 16, 30, 16, 16, 16, 0]);
        assert_eq!(A02.rows(b'F'), [0, 31, 16, 16, 30, 16, 16, 16]);
    }

    #[test]
    fn tall_characters_keep_their_top_eight_rows() {
        assert_eq!(A00.rows(0xF0), [0, 0, 22, 25, 17, 17, 30, 16]);
        assert_eq!(A00.rows(0xFF), [31; 8]);
    }

    #[test]
    fn the_roms_differ_outside_plain_ascii() {
        let codes = [0x10, 0x20, 0x41, 0x5C, 0x7E, 0x7F, 0xE0, 0xFF];
        let shown = |rom: super::Charset| codes.map(|code| rom.character(code).unwrap_or('∅'));
        assert_eq!(String::from_iter(shown(A00)), "∅ A¥→←α█");
        assert_eq!(String::from_iter(shown(A02)), "▶ A\\~⌂àÿ");
    }

    #[test]
    fn code_e0_tells_the_roms_apart() {
        let shown = ["a00", "a02", "cyrillic", "0b", "0d"].map(|name| {
            super::Charset::named(name)
                .unwrap()
                .character(0xE0)
                .unwrap()
        });
        assert_eq!(String::from_iter(shown), "αàДβá");
    }

    #[test]
    fn only_the_datasheets_empty_codes_are_blank() {
        for code in 0..=255 {
            let empty = matches!(code, 0..=0x20 | 0x80..=0xA0 | 0xFE);
            assert_eq!(A00.rows(code) == [0; 8], empty, "A00 {code:#04X}");
            let empty = matches!(code, 0..=0x0F | 0x20);
            assert_eq!(A02.rows(code) == [0; 8], empty, "A02 {code:#04X}");
        }
    }
}
