//! These are the bars and digits that a Matrix Orbital display draws by itself.
//!
//! Columns and rows that come as plain numbers count from 1. What falls off the screen is cut.

use alloc::vec::Vec;
use core::ops::Range;

use barelcd::{BigSize, Direction, Family, Geometry, Glyph, Module, Position, Screen};

use super::writer::{BLANK, FULL_BLOCK, SOLID, TextWriter};

const CELL_WIDTH: u8 = 5;
const CELL_HEIGHT: u8 = 8;
const SOLID_ROW: u8 = 0b11111;
/// The manuals give two pixels.
const NARROW_ROW: u8 = 0b01100;
const LARGE_WIDTH: u8 = 3;

const TOP: u8 = 1;
const LEFT: u8 = 2;
const RIGHT: u8 = 4;
const BOTTOM: u8 = 8;
/// The lit edges of each medium digit's two cells. Eight shapes serve all ten.
const MEDIUM_DIGITS: [[u8; 2]; 10] = [
    [TOP | LEFT | RIGHT, LEFT | RIGHT | BOTTOM],
    [RIGHT, RIGHT],
    [TOP | RIGHT, TOP | LEFT | BOTTOM],
    [TOP | RIGHT | BOTTOM, RIGHT | BOTTOM],
    [LEFT | RIGHT | BOTTOM, RIGHT],
    [TOP | LEFT | BOTTOM, RIGHT | BOTTOM],
    [TOP | LEFT | BOTTOM, LEFT | RIGHT | BOTTOM],
    [TOP | RIGHT, RIGHT],
    [TOP | LEFT | RIGHT | BOTTOM, LEFT | RIGHT | BOTTOM],
    [TOP | LEFT | RIGHT | BOTTOM, RIGHT | BOTTOM],
];

#[derive(Default)]
pub(super) struct Widgets {
    pub has_narrow_bars: bool,
    /// Where each horizontal bar starts, and the columns that it covers: at most one for each cell.
    /// The command gives no width, so this is all that tells what a shorter bar must erase.
    bars: Vec<(Position, Range<u8>)>,
}

impl Widgets {
    pub fn forget_bars(&mut self) {
        self.bars.clear();
    }

    pub fn horizontal_bar(
        &mut self,
        writer: &mut TextWriter,
        screen: &mut Screen,
        start: Position,
        direction: Direction,
        pixels: u8,
    ) {
        if screen.code(start).is_none() {
            return;
        }
        if let Some(index) = self.bars.iter().position(|(known, _)| *known == start) {
            for column in self.bars.swap_remove(index).1 {
                TextWriter::erase_piece(screen, Position::new(start.row, column));
            }
        }
        let cells = pixels.div_ceil(CELL_WIDTH);
        let columns = match direction {
            Direction::Right => start.column..start.column + cells,
            Direction::Left => (start.column + 1).saturating_sub(cells)..start.column + 1,
        };
        for column in columns.clone() {
            let lit = (pixels - column.abs_diff(start.column) * CELL_WIDTH).min(CELL_WIDTH);
            let row = match direction {
                Direction::Right => SOLID_ROW & !(SOLID_ROW >> lit),
                Direction::Left => SOLID_ROW >> (CELL_WIDTH - lit),
            };
            writer.put_piece(
                screen,
                Position::new(start.row, column),
                Glyph::new([row; 8]),
            );
        }
        self.bars.push((start, columns));
    }

    /// The bar stands on the last row, and takes the whole column.
    pub fn vertical_bar(
        &self,
        writer: &mut TextWriter,
        screen: &mut Screen,
        column: u8,
        pixels: u8,
    ) {
        let rows = screen.module().geometry.rows();
        let cell = |row| Position::new(row, column.saturating_sub(1));
        // The old bar's top may hold the last slot.
        (0..rows).for_each(|row| TextWriter::erase_piece(screen, cell(row)));
        for row in 0..rows {
            let lit = pixels.saturating_sub((rows - 1 - row) * CELL_HEIGHT);
            let mut piece = [0; 8];
            piece[usize::from(CELL_HEIGHT.saturating_sub(lit))..].fill(if self.has_narrow_bars {
                NARROW_ROW
            } else {
                SOLID_ROW
            });
            writer.put_piece(screen, cell(row), Glyph::new(piece));
        }
    }
}

/// One column wide and two rows high. Row 0 shows only the lower half, as the manuals say.
pub(super) fn medium_digit(
    writer: &mut TextWriter,
    screen: &mut Screen,
    row: u8,
    column: u8,
    digit: u8,
) {
    let Some(digit) = value_of(digit) else { return };
    let rows = [row.wrapping_sub(1), row];
    for (row, edges) in rows.into_iter().zip(MEDIUM_DIGITS[usize::from(digit)]) {
        let lit = |edge: u8, pixels: u8| if edges & edge == 0 { 0 } else { pixels };
        let mut piece = [lit(LEFT, 0b10000) | lit(RIGHT, 0b00001); 8];
        piece[0] |= lit(TOP, SOLID_ROW);
        piece[7] |= lit(BOTTOM, SOLID_ROW);
        let at = Position::new(row, column.saturating_sub(1));
        writer.put_piece(screen, at, Glyph::new(piece));
    }
}

/// The driver's big digit, four rows high or else two. The text position goes to its last cell.
pub(super) fn large_digit(writer: &mut TextWriter, screen: &mut Screen, column: u8, digit: u8) {
    let (size, rows) = match screen.module().geometry.rows() {
        4.. => (BigSize::FourRows, 4),
        _ => (BigSize::TwoRows, 2),
    };
    let (Some(digit), Some(geometry)) = (value_of(digit), Geometry::new(LARGE_WIDTH, rows)) else {
        return;
    };
    // Drawn apart and copied, since the driver refuses a digit that does not fit whole.
    let mut scratch = Screen::for_module(Module::new(geometry, Family::HD44780));
    let mut text = [0; 4];
    let text = char::from(b'0' + digit).encode_utf8(&mut text);
    scratch.big(Position::default(), size, text).ok();
    let first = column.saturating_sub(1);
    let placed = |cell: Position| Position::new(cell.row, first.saturating_add(cell.column));
    for cell in geometry.positions() {
        let piece = match scratch.code(cell) {
            Some(FULL_BLOCK) => SOLID,
            code => code.and_then(|code| scratch.glyph(code)).unwrap_or(BLANK),
        };
        writer.put_piece(screen, placed(cell), piece);
    }
    writer.move_to(screen, placed(Position::new(rows - 1, LARGE_WIDTH - 1)));
}

/// The manuals ask for 0 to 9, and the characters can mean nothing else.
fn value_of(digit: u8) -> Option<u8> {
    matches!(digit, 0..=9 | b'0'..=b'9').then_some(digit & 0x0F)
}
