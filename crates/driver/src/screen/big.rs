//! Digits two and four rows high, built from a few tiles.

use super::widgets::tile;
use super::{Drawn, Screen};
use crate::charset::Shape;
use crate::{DrawError, Position, Rom};

const CHARACTERS: &str = "0123456789-:. ";

// One column of art for each of `CHARACTERS`; `tile_of` has the key.
#[rustfmt::skip]
const TWO_ROWS: [&str; 2] = [
    "#^#|^# |==#|^=#|#_#|#==|#==|^^#|#=#|#=#|__|o| |   ",
    "#_#|_#_|#__|__#|  #|__#|#_#|  #|#_#|__#|  |o|.|   ",
];
#[rustfmt::skip]
const FOUR_ROWS: [&str; 4] = [
    "#U#|L# |UU#|UU#|# #|#UU|#UU|UU#|#U#|#U#|  | | |   ",
    "# #| # |LL#| L#|#L#|#LL|#LL|  #|#L#|#L#|LL|o| |   ",
    "# #| # |#  |  #|  #|  #|# #| # |# #|  #|  |o| |   ",
    "#L#|L#L|#LL|LL#|  #|LL#|#L#| # |#L#|LL#|  | |.|   ",
];

fn tile_of(rom: Rom, art: u8) -> Shape {
    let (rows, stand_in) = match art {
        b'#' => ([31; 8], b'#'),
        b'^' => ([31, 31, 0, 0, 0, 0, 0, 0], b'"'),
        b'_' => ([0, 0, 0, 0, 0, 0, 31, 31], b'_'),
        b'=' => ([31, 31, 0, 0, 0, 0, 31, 31], b'='),
        b'U' => ([31, 31, 31, 31, 0, 0, 0, 0], b'"'),
        b'L' => ([0, 0, 0, 0, 31, 31, 31, 31], b'_'),
        b'o' => ([0, 0, 14, 14, 14, 0, 0, 0], b'.'),
        b'.' => ([0, 0, 0, 0, 0, 14, 14, 14], b'.'),
        _ => ([0; 8], b' '),
    };
    tile(rom, rows, stand_in)
}

/// The height of big text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    pub fn width(self, text: &str) -> usize {
        self.row(0, text).count()
    }

    fn art(self) -> &'static [&'static str] {
        match self {
            Self::TwoRows => &TWO_ROWS,
            Self::FourRows => &FOUR_ROWS,
        }
    }

    fn row(self, row: usize, text: &str) -> impl Iterator<Item = u8> {
        let mut follows_wide = false;
        let art_of = move |character| self.art()[row].split('|').nth(CHARACTERS.find(character)?);
        text.chars().filter_map(art_of).flat_map(move |art| {
            let is_wide = art.len() > 1;
            let gap = (core::mem::replace(&mut follows_wide, is_wide) && is_wide).then_some(b' ');
            gap.into_iter().chain(art.bytes())
        })
    }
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
            .find(|&character| !CHARACTERS.contains(character))
        {
            return Err(DrawError::NoBigShape(character));
        }
        let (rom, rows) = (self.panel.rom, size.art().len());
        let mut art = (0..rows).flat_map(|row| size.row(row, text));
        self.fill(top_left, size.width(text), rows, |_, _| {
            tile_of(rom, art.next().unwrap_or(b' '))
        })
    }
}
