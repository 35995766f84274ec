//! Lays out all but the panel's dots: on the left the panel's frame, the status and the settings,
//! and on the right the wiring.

mod status;
mod text;
mod wiring;

use alloc::vec::Vec;
use alloc::{format, vec};

use barelcd_app::settings::Settings;

use crate::canvas::{Colour, Font, Rect, WIDTH};
use crate::inputs::Inputs;
use crate::panel::Grid;
use crate::shape::Shape;
use crate::theme::*;
use text::{columns, shortened};

const LEFT: Rect = Rect::new(MARGIN, TOP, 812, BOTTOM - TOP);
const RIGHT: Rect = Rect::new(
    LEFT.right() + GAP,
    TOP,
    WIDTH - MARGIN - LEFT.right() - GAP,
    BOTTOM - TOP,
);
/// From a card's top to its first line, and from its last line to its bottom.
const CARD_HEAD: usize = 38;
const CARD_FOOT: usize = 10;
const MAX_SETTINGS_LINES: usize = 6;
const MAX_VALUE_LENGTH: usize = 32;
const TITLE_LINE: usize = 48;

#[derive(Default)]
pub(crate) struct Page {
    pub grid: Grid,
    /// What only changes with the settings. It starts with the background.
    pub fixed: Vec<Shape>,
    /// Each starts by clearing its own area, so it can be drawn again alone.
    pub parts: Vec<Vec<Shape>>,
}

impl Page {
    pub fn of(inputs: Inputs<'_>, model: &str, revision: &str) -> Self {
        let grid = Grid::fitted(inputs.glass.module().geometry, LEFT);
        let version = format!("{} ({revision})", env!("CARGO_PKG_VERSION"));
        let model_x = RIGHT.right() - Font::ADVANCE * model.chars().count();
        let mut fixed = vec![
            Shape::block(Rect::ALL, 0, BACKGROUND),
            Shape::text(MARGIN + 226, TITLE_LINE, Font::Body, MUTED, &version),
            Shape::text(model_x, TITLE_LINE, Font::Body, BRIGHT, model),
            Shape::block(grid.outline(LEFT), RADIUS + 2, RULE),
        ];
        fixed.extend(logo_dots().map(|dot| Shape::block(dot, 0, GOOD)));

        let settings_top = settings(inputs.settings, &mut fixed);
        let status_top = grid.outline(LEFT).bottom() + GAP;
        let height = settings_top - GAP - status_top;
        let area = Rect::new(LEFT.x, status_top, LEFT.width, height);
        let parts = status::parts(inputs, card(area, "STATUS", &mut fixed));
        wiring::draw(
            inputs.settings,
            card(RIGHT, "WIRING", &mut fixed),
            &mut fixed,
        );
        Self { grid, fixed, parts }
    }
}

/// Draws an empty card, and returns the area for its lines.
fn card(area: Rect, title: &str, shapes: &mut Vec<Shape>) -> Rect {
    let x = area.x + GAP;
    shapes.push(Shape::block(area, RADIUS, CARD));
    shapes.push(Shape::text(x, area.y + 12, Font::Heading, MUTED, title));
    let height = area.height - CARD_HEAD - CARD_FOOT;
    Rect::new(x, area.y + CARD_HEAD, area.width - 2 * GAP, height)
}

/// Draws the settings at the foot of the left column, and returns where their card starts.
fn settings(settings: &Settings, shapes: &mut Vec<Shape>) -> usize {
    let width = columns(LEFT.width - 2 * GAP);
    let mut words: Vec<(usize, usize, Colour, _)> = Vec::new();
    let (mut line, mut column) = (0, 0);
    for (key, value) in settings.values() {
        let value = shortened(&value, MAX_VALUE_LENGTH);
        let length = key.len() + 1 + value.chars().count();
        // The last line keeps room to say that there is more.
        let is_last_line = line + 1 == MAX_SETTINGS_LINES;
        if is_last_line && column + length + 5 > width {
            words.push((line, column, MUTED, "...".into()));
            break;
        }
        if column + length > width {
            (line, column) = (line + 1, 0);
        }
        words.push((line, column, MUTED, format!("{key}=")));
        words.push((line, column + key.len() + 1, BRIGHT, value));
        column += length + 2;
    }
    let height = CARD_HEAD + (line + 1) * LINE_HEIGHT + CARD_FOOT;
    let area = Rect::new(LEFT.x, BOTTOM - height, LEFT.width, height);
    let room = card(area, "SETTINGS", shapes);
    let hint = "each is lcd.KEY=VALUE in cmdline.txt";
    let hint_x = room.right() - Font::ADVANCE * hint.len();
    shapes.push(Shape::text(hint_x, area.y + 10, Font::Body, FAINT, hint));
    shapes.extend(words.iter().map(|(line, column, colour, word)| {
        let (x, y) = (room.x + column * Font::ADVANCE, room.y + line * LINE_HEIGHT);
        Shape::text(x, y, Font::Body, *colour, word)
    }));
    area.y
}

#[cfg(test)]
mod tests;
