//! The dots of the character ROMs. The simulator, HDMI and the web page draw from them. The driver,
//! which the simulator checks, does not use them.
//!
//! A00 and A02 are from table 4 of Hitachi's HD44780U datasheet. The others have each character at
//! its real code, but drawn in A00's style, so a real panel can differ from them by some dots.
//!
//! Each chart is a series of strips. A strip's first line gives sixteen codes, each with the Unicode
//! character it shows, if any; the eight lines below are their dots. Blank strips are left out.
//!
//! A00 draws 0xE0 to 0xFF ten rows high. A 5x8 panel shows the top eight, so the chart holds those.
//! A00's letters stand on row 6 and A02's on row 7, the cursor's row.
//! A00's 0xDF is both a voicing mark and the degree sign, and is named after its commoner use.
//! A02's 0xD8 has the place of `Ø` in Latin-1, but the datasheet draws `Φ`.

#![no_std]

/// Japanese: the ROM of most panels.
pub const A00: Chart = Chart(include_str!("a00.txt"));
/// European.
pub const A02: Chart = Chart(include_str!("a02.txt"));
/// English and Russian.
pub const CYRILLIC: Chart = Chart(include_str!("cyrillic.txt"));
/// Sitronix's European.
pub const ST7066_0B: Chart = Chart(include_str!("0b.txt"));
/// Japanese and European, on the ST7032 and the US2066.
pub const ST7032_0D: Chart = Chart(include_str!("0d.txt"));

/// For each code, its rows from the top, with bit 4 leftmost.
pub type Dots = [[u8; 8]; 256];

/// The dots of the ROM that `lcd.rom` calls `name`, or A00's if there is none.
#[doc(hidden)]
#[inline(never)]
pub fn rom(name: &str) -> &'static Dots {
    match name {
        "a02" => &const { A02.dots() },
        "cyrillic" => &const { CYRILLIC.dots() },
        "0b" => &const { ST7066_0B.dots() },
        "0d" => &const { ST7032_0D.dots() },
        _ => &const { A00.dots() },
    }
}

/// Five dots and a gap.
const COLUMN_WIDTH: usize = 6;

#[derive(Clone, Copy, Debug)]
pub struct Chart(&'static str);

impl Chart {
    /// As a constant this is 2 KiB, and leaves the chart's text out of the program.
    pub const fn dots(self) -> Dots {
        let text = self.0.as_bytes();
        let mut dots = [[0; 8]; 256];
        let (mut at, mut line_start, mut first_code, mut row) = (0, 0, 0, 0);
        let mut is_heading = false;
        while at < text.len() {
            let column = at - line_start;
            match text[at] {
                b'\n' => {
                    row = if is_heading { 0 } else { row + 1 };
                    (line_start, is_heading) = (at + 1, false);
                }
                // A strip starts at a multiple of 16, so its first digit tells which it is.
                digit @ (b'0'..=b'9' | b'A'..=b'F') if column == 0 => {
                    first_code = 16 * (digit as char).to_digit(16).unwrap() as usize;
                    is_heading = true;
                }
                b'#' if !is_heading => {
                    dots[first_code + column / COLUMN_WIDTH][row] |= 0x10 >> (column % COLUMN_WIDTH)
                }
                _ => {}
            }
            at += 1;
        }
        dots
    }

    /// The character that each code's heading names.
    pub fn characters(self) -> [Option<char>; 256] {
        let mut characters = [None; 256];
        characters[usize::from(b' ')] = Some(' ');
        for heading in self.0.lines() {
            let Some(strip) = heading.chars().next().and_then(|digit| digit.to_digit(16)) else {
                continue;
            };
            let named = heading.chars().skip(3).step_by(COLUMN_WIDTH);
            for (code, character) in (16 * strip as usize..).zip(named) {
                if character != ' ' {
                    characters[code] = Some(character);
                }
            }
        }
        characters
    }
}
