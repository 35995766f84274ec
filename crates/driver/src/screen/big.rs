//! Digits two and four rows high, built from a few tiles.

use super::widgets::shape_of;
use super::{BLANK, Drawn, Screen};
use crate::charset::{Shape, Tile, shapes};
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
    /// A digit or a space takes 3, a minus 2, and any other character 1. A blank column separates two
    /// neighbours that are both wider than 1, so `12:34` takes 15.
    pub fn width(text: &str) -> usize {
        columns(Charset::A00, text).count()
    }

    fn art(self) -> &'static [&'static str] {
        match self {
            Self::TwoRows => &TWO_ROWS,
            Self::FourRows => &FOUR_ROWS,
        }
    }
}

/// One column of big text.
enum Column {
    /// This column of the art.
    Art(usize),
    Gap,
    /// A character that has no art, at normal size.
    Normal(Shape),
}

fn columns(rom: Charset, text: &str) -> impl Iterator<Item = Column> {
    let mut shapes = shapes(rom.repertoire(), text.chars());
    let (mut art, mut follows_wide) = (0..0, false);
    core::iter::from_fn(move || {
        if art.is_empty() {
            let shape = shapes.next()?;
            let Some(number) = CHARACTERS
                .iter()
                .position(|&code| Shape::Code(code) == shape)
            else {
                follows_wide = false;
                return Some(Column::Normal(shape));
            };
            let width = match CHARACTERS[number] {
                b':' | b'.' => 1,
                b'-' => 2,
                _ => 3,
            };
            art = PITCH * number..PITCH * number + width;
            if core::mem::replace(&mut follows_wide, width > 1) && width > 1 {
                return Some(Column::Gap);
            }
        }
        art.next().map(Column::Art)
    })
}

impl Screen {
    /// Draws digits, colons, minus signs, points and spaces, several rows high, from `top_left`. Any
    /// other character has its normal size, in the lowest of those rows.
    pub fn big(
        &mut self,
        top_left: Position,
        size: BigSize,
        text: &str,
    ) -> Result<Drawn, DrawError> {
        let (rom, art) = (self.module.charset, size.art());
        let width = columns(rom, text).count();
        self.set_rectangle(
            top_left,
            width,
            art.len(),
            &mut |row, column| match columns(rom, text).nth(column) {
                Some(Column::Art(at)) => tile_of(rom, art[row].as_bytes()[at]),
                Some(Column::Normal(shape)) if row + 1 == art.len() => shape,
                _ => Shape::Code(BLANK),
            },
        )?;
        Ok(Drawn::replacing(self.fit_text()))
    }
}
