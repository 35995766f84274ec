//! The screen for a panic or an exception. It needs no heap, and is drawn in one blocking call.

use core::fmt::{self, Write};

use crate::canvas::{Canvas, Colour, Font, Rect, WIDTH};
use crate::theme::*;

const MESSAGE_BOX: Rect = Rect::new(MARGIN, 220, WIDTH - 2 * MARGIN, 260);
const LEFT: usize = MESSAGE_BOX.x + 3 * GAP;
const COLUMNS: usize = (MESSAGE_BOX.width - 6 * GAP) / Font::ADVANCE;

/// Redraws the full screen. `footer` says what happens next.
pub fn show_fault(canvas: &mut Canvas<'_>, report: fmt::Arguments<'_>, footer: fmt::Arguments<'_>) {
    let mut fill = |rect: Rect, radius, colour| canvas.fill(rect, radius, 0..rect.height, colour);
    fill(Rect::FULL_SCREEN, 0, BACKGROUND);
    logo_dots().for_each(|dot| fill(dot, 0, ERROR_COLOUR));
    fill(MESSAGE_BOX.inflate(2), RADIUS + 2, ERROR_COLOUR);
    fill(MESSAGE_BOX, RADIUS, BOX_COLOUR);
    for (first_line, lines, font, colour, text) in [
        (
            0,
            1,
            Font::Heading,
            ERROR_COLOUR,
            format_args!("BARELCD HAS STOPPED"),
        ),
        (2, 5, Font::Body, TEXT_COLOUR, report),
        (8, 1, Font::Body, SECONDARY_COLOUR, footer),
    ] {
        let mut writer = TextWriter {
            canvas,
            top: MESSAGE_BOX.y + 2 * GAP + first_line * LINE_HEIGHT,
            capacity: lines * COLUMNS,
            position: 0,
            font,
            colour,
        };
        writer.write_fmt(text).ok();
    }
}

/// Wraps text, and drops what does not fit.
struct TextWriter<'a, 'b> {
    canvas: &'a mut Canvas<'b>,
    top: usize,
    capacity: usize,
    position: usize,
    font: Font,
    colour: Colour,
}

impl Write for TextWriter<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars().take(self.capacity - self.position) {
            let x = LEFT + self.position % COLUMNS * Font::ADVANCE;
            let y = self.top + self.position / COLUMNS * LINE_HEIGHT;
            let character = if character.is_control() {
                ' '
            } else {
                character
            };
            self.canvas
                .draw_character(x, y, self.font, character, self.colour);
            self.position += 1;
        }
        Ok(())
    }
}
