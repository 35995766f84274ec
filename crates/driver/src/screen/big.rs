//! Digits two and four rows high, built from a few tiles.

use super::widgets::shape_of;
use super::{Drawn, Screen};
use crate::charset::{Shape, Tile};
use crate::{Charset, DrawError, Position};

const CHARACTERS: &[u8] = b"0123456789-:. ";
/// Each character's art starts this far after the one before.
const PITCH: usize = 4;

// One column of art for each of `CHARACTERS`; `tile_of` has the key.
#[rustfmt::skip]
const TWO_ROWS: [&str; 2] = [
    "#^#|^# |==#|^=#|#_#|#==|#==|^^#|#=#|#=#|__ |o  |   |   ",
    "#_#|_#_|#__|__#|  #|__#|#_#|  #|#_#|__#|   |o  |.  |   ",
];
#[rustfmt::skip]
const FOUR_ROWS: [&str; 4] = [
    "#U#|L# |UU#|UU#|# #|#UU|#UU|UU#|#U#|#U#|   |   |   |   ",
    "# #| # |LL#| L#|#L#|#LL|#LL|  #|#L#|#L#|LL |o  |   |   ",
    "# #| # |#  |  #|  #|  #|# #| # |# #|  #|   |o  |   |   ",
    "#L#|L#L|#LL|LL#|  #|LL#|#L#| # |#L#|LL#|   |   |.  |   ",
];

fn tile_of(rom: Charset, art: u8) -> Shape {
    const DOT: u8 = 0b01110;
    let (tile, fallback) = match art {
        b'#' => (Tile::BLOCK, b'#'),
        b'^' => (Tile::stripes(0b1100_0000), b'"'),
        b'_' => (Tile::stripes(0b0000_0011), b'_'),
        b'=' => (Tile::stripes(0b1100_0011), b'='),
        b'U' => (Tile::stripes(0b1111_0000), b'"'),
        b'L' => (Tile::stripes(0b0000_1111), b'_'),
        b'o' => (Tile::new(DOT, 0b0011_1000), b'.'),
        b'.' => (Tile::new(DOT, 0b0000_0111), b'.'),
        _ => (Tile::stripes(0), b' '),
    };
    shape_of(rom, tile, fallback)
}

/// The height of big text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum BigSize {
    /// Two rows.
    TwoRows,
    /// Four rows.
    FourRows,
}

impl BigSize {
    /// The columns that `text` takes.
    ///
    /// A digit or a space takes 3, a minus 2, and a colon or a point 1. A blank column separates
    /// neighbours unless one is a colon or a point, so `12:34` takes 15.
    pub fn width(text: &str) -> usize {
        columns(text).count()
    }

    fn art(self) -> &'static [&'static str] {
        match self {
            Self::TwoRows => &TWO_ROWS,
            Self::FourRows => &FOUR_ROWS,
        }
    }
}

fn number_of(character: char) -> Option<usize> {
    CHARACTERS
        .iter()
        .position(|&known| char::from(known) == character)
}

/// For each column of `text`, its column in the art, or `None` for a gap.
fn columns(text: &str) -> impl Iterator<Item = Option<usize>> {
    let mut characters = text.chars();
    let (mut art, mut follows_wide) = (0..0, false);
    core::iter::from_fn(move || {
        if art.is_empty() {
            let character = characters.next()?;
            let width = match character {
                ':' | '.' => 1,
                '-' => 2,
                _ => 3,
            };
            let start = PITCH * number_of(character)?;
            art = start..start + width;
            if core::mem::replace(&mut follows_wide, width > 1) && width > 1 {
                return Some(None);
            }
        }
        Some(art.next())
    })
}

impl Screen {
    /// Draws digits, colons, minus signs, points and spaces, several rows high, from `top_left`.
    pub fn big(
        &mut self,
        top_left: Position,
        size: BigSize,
        text: &str,
    ) -> Result<Drawn, DrawError> {
        if let Some(character) = text
            .chars()
            .find(|&character| number_of(character).is_none())
        {
            return Err(DrawError::NoBigShape(character));
        }
        let (rom, art) = (self.module.charset, size.art());
        let width = BigSize::width(text);
        self.fill(top_left, width, art.len(), &mut |row, column| {
            let column = columns(text).nth(column).flatten();
            tile_of(rom, column.map_or(b' ', |at| art[row].as_bytes()[at]))
        })
    }
}
