//! The two character ROMs, from table 4 of Hitachi's HD44780U datasheet.
//!
//! Each chart is a series of strips. A strip's first line gives sixteen codes, each with the Unicode
//! character it shows, if any; the eight lines below are their pixels. Blank strips are left out.
//!
//! A00 draws 0xE0 to 0xFF ten rows high. A 5x8 panel shows the top eight, so the chart holds those.
//! A00's letters stand on row 6 and A02's on row 7, the cursor's row.
//! A00's 0xDF is both a voicing mark and the degree sign, and is named after its commoner use.
//! A02's 0xD8 has the place of `Ø` in Latin-1, but the datasheet draws `Φ`.

use std::sync::LazyLock;

/// The character ROM of a panel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Rom {
    /// Japanese: the ROM of most panels.
    #[default]
    A00,
    /// European.
    A02,
}

impl Rom {
    /// The pixels of `code`, top row first, with bit 4 leftmost. Blank for the CGRAM codes 0 to 15.
    pub fn rows(self, code: u8) -> [u8; 8] {
        self.pattern(code).rows
    }

    /// The character that `code` shows. `None` for CGRAM, for empty codes, and for A00's two
    /// pictures that no single character names: `⁻¹` at 0xE9 and `x̄` at 0xF8.
    pub fn character(self, code: u8) -> Option<char> {
        self.pattern(code).character
    }

    fn pattern(self, code: u8) -> Pattern {
        static A00: LazyLock<Chart> = LazyLock::new(|| read_chart(include_str!("a00.txt")));
        static A02: LazyLock<Chart> = LazyLock::new(|| read_chart(include_str!("a02.txt")));
        match self {
            Self::A00 => A00[usize::from(code)],
            Self::A02 => A02[usize::from(code)],
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Pattern {
    character: Option<char>,
    rows: [u8; 8],
}

type Chart = [Pattern; 256];

/// Five pixels and a gap.
const COLUMN_WIDTH: usize = 6;
/// The heading and eight rows.
const STRIP_HEIGHT: usize = 9;

fn read_chart(text: &str) -> Chart {
    let mut chart = [Pattern::default(); 256];
    let lines: Vec<&str> = text.lines().filter(|line| !line.is_empty()).collect();
    for strip in lines.chunks(STRIP_HEIGHT) {
        let heading: Vec<char> = strip[0].chars().collect();
        for (column, label) in heading.chunks(COLUMN_WIDTH).enumerate() {
            let digits = String::from_iter(&label[..2]);
            let code = u8::from_str_radix(&digits, 16).expect("a label starts with its code");
            chart[usize::from(code)] = Pattern {
                character: label.get(3).copied().filter(|&c| c != ' ' || code == b' '),
                rows: std::array::from_fn(|row| {
                    let pixels = strip[1 + row].bytes().skip(column * COLUMN_WIDTH).take(5);
                    pixels.fold(0, |bits, pixel| bits << 1 | u8::from(pixel == b'#'))
                }),
            };
        }
    }
    chart
}

#[cfg(test)]
mod tests {
    use super::Rom::{A00, A02};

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
        let shown = |rom: super::Rom| codes.map(|code| rom.character(code).unwrap_or('∅'));
        assert_eq!(String::from_iter(shown(A00)), "∅ A¥→←α█");
        assert_eq!(String::from_iter(shown(A02)), "▶ A\\~⌂àÿ");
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
