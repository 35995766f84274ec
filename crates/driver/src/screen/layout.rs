//! Text layout: line breaking and alignment.

use super::Cells;
use super::symbols::{Token, Tokens};
use crate::{Geometry, Position};

/// How a line is aligned in its row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Align {
    /// At the start.
    #[default]
    Left,
    /// In the middle; an odd cell goes to the right.
    Center,
    /// At the end.
    Right,
}

impl Align {
    /// How many of a row's `spare` cells go before its line.
    pub(super) fn margin(self, spare: usize) -> usize {
        match self {
            Self::Left => 0,
            Self::Center => spare / 2,
            Self::Right => spare,
        }
    }
}

/// What happens to a line that is too long for its row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Overflow {
    /// The rest is dropped.
    #[default]
    Cut,
    /// It continues in the next row.
    Wrap,
    /// It continues in the next row, broken at a space if there is one.
    WrapWords,
}

/// How text is arranged. The default is left-aligned and cut at the row's end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Layout {
    /// How each line is aligned.
    pub align: Align,
    /// What happens to long lines.
    pub overflow: Overflow,
}

/// Puts what fits of `text` in `cells`. Returns where the text ends, and how many cells did not fit.
pub(super) fn flow(
    geometry: Geometry,
    mut position: Position,
    layout: Layout,
    mut text: Tokens<'_>,
    cells: &mut Cells,
) -> (Position, usize) {
    let mut lost = 0;
    while position.row < geometry.rows() {
        let width = geometry.columns() - position.column;
        let start = text.clone();
        let line = take_line(&mut text, width, layout.overflow);
        position.column += layout.align.margin((width - line.length).into()) as u8;
        for token in start.take(line.length.into()) {
            if let Token::Cell(shape) = token {
                cells.set(geometry.index(position), shape);
                position.column += 1;
            }
        }
        lost += line.cut;
        if line.is_last {
            break;
        }
        position = Position::new(position.row + 1, 0);
        cells.wrapped_rows &= !(1 << position.row);
        cells.wrapped_rows |= u8::from(line.is_wrapped) << position.row;
    }
    (
        position,
        lost + text.filter(|&token| !token.is_break()).count(),
    )
}

struct MeasuredLine {
    length: u8,
    cut: usize,
    is_last: bool,
    /// It continues in the next row, and was not broken at a space.
    is_wrapped: bool,
}

/// Measures the next line, and leaves `text` at the start of the one after it.
fn take_line(text: &mut Tokens<'_>, width: u8, overflow: Overflow) -> MeasuredLine {
    let mut line = MeasuredLine {
        length: 0,
        cut: 0,
        is_last: false,
        is_wrapped: false,
    };
    let start = text.clone();
    // The end of the last word that fits and has a space after it.
    let mut word_end = None;
    let mut follows_word = false;
    loop {
        let token = text.next();
        let Some(token) = token.filter(|token| !token.is_break()) else {
            return MeasuredLine {
                is_last: token.is_none(),
                ..line
            };
        };
        if follows_word && token.is_space() {
            word_end = Some(line.length);
        }
        follows_word = !token.is_space();
        match (line.length < width, overflow) {
            (true, _) => line.length += 1,
            (false, Overflow::Cut) => line.cut += 1,
            (false, _) => break,
        }
    }
    let word_end = word_end.filter(|_| overflow == Overflow::WrapWords);
    line.length = word_end.unwrap_or(width);
    line.is_wrapped = word_end.is_none();
    *text = start;
    text.take(line.length.into()).for_each(drop);
    if word_end.is_some() {
        // The row's end takes the place of the spaces, and of a line break straight after them.
        while text.skip_if(Token::is_space) {}
        text.skip_if(Token::is_break);
    }
    line
}
