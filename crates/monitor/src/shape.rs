//! The shapes that make up a page. Each can be drawn incrementally.

use alloc::string::String;

use crate::canvas::{Canvas, Colour, Font, Rect};

/// What a row or a character costs, counted as pixels of a long row.
pub(crate) const ROW_COST: usize = 64;
const CHARACTER_COST: usize = 1024;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Block {
        rect: Rect,
        radius: usize,
        colour: Colour,
    },
    Text {
        x: usize,
        y: usize,
        font: Font,
        colour: Colour,
        text: String,
    },
}

impl Shape {
    pub const fn block(rect: Rect, radius: usize, colour: Colour) -> Self {
        Self::Block {
            rect,
            radius,
            colour,
        }
    }

    pub fn text(x: usize, y: usize, font: Font, colour: Colour, text: &str) -> Self {
        let text = text.into();
        Self::Text {
            x,
            y,
            font,
            colour,
            text,
        }
    }

    /// Resumes at the row or character `done` while `budget` lasts. Returns whether it finished.
    pub fn draw(&self, canvas: &mut Canvas<'_>, done: &mut usize, budget: &mut usize) -> bool {
        let (steps, cost) = match self {
            Self::Block { rect, .. } => (rect.height, rect.width + ROW_COST),
            Self::Text { text, .. } => (text.chars().count(), CHARACTER_COST),
        };
        let range = *done..steps.min(*done + budget.div_ceil(cost));
        (*done, *budget) = (range.end, budget.saturating_sub(range.len() * cost));
        match *self {
            Self::Block {
                rect,
                radius,
                colour,
            } => canvas.fill(rect, radius, range, colour),
            Self::Text {
                x,
                y,
                font,
                colour,
                ref text,
            } => {
                for (place, character) in range.clone().zip(text.chars().skip(range.start)) {
                    if character != ' ' {
                        canvas.draw_character(
                            x + place * Font::ADVANCE,
                            y,
                            font,
                            character,
                            colour,
                        );
                    }
                }
            }
        }
        *done == steps
    }
}
