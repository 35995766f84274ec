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
/// From a box's top to its first line, and from its last line to its bottom.
const BOX_HEADER: usize = 38;
const BOX_FOOTER: usize = 10;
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
            Shape::block(Rect::FULL_SCREEN, 0, BACKGROUND),
            Shape::text(
                MARGIN + 226,
                TITLE_LINE,
                Font::Body,
                SECONDARY_COLOUR,
                &version,
            ),
            Shape::text(model_x, TITLE_LINE, Font::Body, TEXT_COLOUR, model),
            Shape::block(grid.outline(LEFT), RADIUS + 2, BORDER_COLOUR),
        ];
        fixed.extend(logo_dots().map(|dot| Shape::block(dot, 0, OK_COLOUR)));

        let settings_top = settings(inputs.settings, &mut fixed);
        let status_top = grid.outline(LEFT).bottom() + GAP;
        let height = settings_top - GAP - status_top;
        let area = Rect::new(LEFT.x, status_top, LEFT.width, height);
        let parts = status::parts(inputs, draw_box(area, "STATUS", &mut fixed));
        wiring::draw(
            inputs.settings,
            draw_box(RIGHT, "WIRING", &mut fixed),
            &mut fixed,
        );
        Self { grid, fixed, parts }
    }
}

/// Draws an empty box, and returns the area for its lines.
fn draw_box(area: Rect, title: &str, shapes: &mut Vec<Shape>) -> Rect {
    let x = area.x + GAP;
    shapes.push(Shape::block(area, RADIUS, BOX_COLOUR));
    shapes.push(Shape::text(
        x,
        area.y + 12,
        Font::Heading,
        SECONDARY_COLOUR,
        title,
    ));
    let height = area.height - BOX_HEADER - BOX_FOOTER;
    Rect::new(x, area.y + BOX_HEADER, area.width - 2 * GAP, height)
}

/// Draws the settings at the foot of the left column, and returns where their box starts.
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
            words.push((line, column, SECONDARY_COLOUR, "...".into()));
            break;
        }
        if column + length > width {
            (line, column) = (line + 1, 0);
        }
        words.push((line, column, SECONDARY_COLOUR, format!("{key}=")));
        words.push((line, column + key.len() + 1, TEXT_COLOUR, value));
        column += length + 2;
    }
    let height = BOX_HEADER + (line + 1) * LINE_HEIGHT + BOX_FOOTER;
    let area = Rect::new(LEFT.x, BOTTOM - height, LEFT.width, height);
    let room = draw_box(area, "SETTINGS", shapes);
    let hint = "each is lcd.KEY=VALUE in cmdline.txt";
    let hint_x = room.right() - Font::ADVANCE * hint.len();
    shapes.push(Shape::text(
        hint_x,
        area.y + 10,
        Font::Body,
        HINT_COLOUR,
        hint,
    ));
    shapes.extend(words.iter().map(|(line, column, colour, word)| {
        let (x, y) = (room.x + column * Font::ADVANCE, room.y + line * LINE_HEIGHT);
        Shape::text(x, y, Font::Body, *colour, word)
    }));
    area.y
}

#[cfg(test)]
mod tests;
