//! Breaks text into rows and aligns them.

use crate::charset::Shape;
use crate::{Geometry, Position};

/// Where a line stands in the room it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    /// At the start.
    #[default]
    Left,
    /// In the middle; an odd cell goes to the right.
    Center,
    /// At the end.
    Right,
}

/// What happens to a line that is too long for its row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Overflow {
    /// The rest is dropped.
    #[default]
    Cut,
    /// It goes on in the next row.
    Wrap,
    /// It goes on in the next row, broken at a space if there is one.
    WrapWords,
}

/// How text is arranged. The default is left-aligned and cut at the row's end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    /// Where each line stands.
    pub align: Align,
    /// What happens to long lines.
    pub overflow: Overflow,
}

/// One cell of text, or a line break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Cell(Shape),
    Break,
}

const SPACE: Piece = Piece::Cell(Shape::Rom(b' '));

/// Calls `place` for each cell that fits. Returns where the text ends, and how many cells did not fit.
pub(super) fn flow(
    geometry: Geometry,
    mut pen: Position,
    layout: Layout,
    mut text: impl Iterator<Item = Piece> + Clone,
    mut place: impl FnMut(Position, Shape),
) -> (Position, usize) {
    let mut lost = 0;
    while pen.row < geometry.rows() {
        let room = geometry.columns() - pen.column;
        let start = text.clone();
        let line = take_line(&mut text, room, layout.overflow);
        pen.column += match layout.align {
            Align::Left => 0,
            Align::Center => (room - line.length) / 2,
            Align::Right => room - line.length,
        };
        for piece in start.take(line.length.into()) {
            if let Piece::Cell(shape) = piece {
                place(pen, shape);
                pen.column += 1;
            }
        }
        lost += line.cut;
        if line.is_last {
            break;
        }
        pen = Position::new(pen.row + 1, 0);
    }
    (
        pen,
        lost + text.filter(|&piece| piece != Piece::Break).count(),
    )
}

struct Line {
    length: u8,
    cut: usize,
    is_last: bool,
}

/// Measures the next line, and leaves `text` at the start of the one after it.
fn take_line(
    text: &mut (impl Iterator<Item = Piece> + Clone),
    room: u8,
    overflow: Overflow,
) -> Line {
    let mut line = Line {
        length: 0,
        cut: 0,
        is_last: false,
    };
    let start = text.clone();
    // The end of the last word that fits and has a space after it.
    let mut word_end = None;
    let mut follows_word = false;
    loop {
        let piece = text.next();
        line.is_last = piece.is_none();
        if matches!(piece, None | Some(Piece::Break)) {
            return line;
        }
        if follows_word && piece == Some(SPACE) {
            word_end = Some(line.length);
        }
        follows_word = piece != Some(SPACE);
        match (line.length < room, overflow) {
            (true, _) => line.length += 1,
            (false, Overflow::Cut) => line.cut += 1,
            (false, _) => break,
        }
    }
    let word_end = word_end.filter(|_| overflow == Overflow::WrapWords);
    line.length = word_end.unwrap_or(room);
    *text = start;
    text.take(line.length.into()).for_each(drop);
    if word_end.is_some() {
        // The row's end takes the place of the spaces, and of a line break straight after them.
        while skip(text, SPACE) {}
        skip(text, Piece::Break);
    }
    line
}

fn skip(text: &mut (impl Iterator<Item = Piece> + Clone), piece: Piece) -> bool {
    text.clone().next() == Some(piece) && text.next().is_some()
}
