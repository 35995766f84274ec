//! Draws known screens and reads the pictures back.

mod charset;
mod files;
mod terminal;

use barelcd_sim::{Charset, VisibleScreen};

const HALF_BATTERY: [u8; 8] = [0x0E, 0x1B, 0x11, 0x11, 0x1F, 0x1F, 0x1F, 0x1F];

/// A screen that starts with `codes`, and has a battery in slot 0.
fn screen_with(columns: usize, rows: usize, codes: &[u8]) -> VisibleScreen {
    let mut screen = VisibleScreen::blank(columns, rows, Charset::A00);
    screen.cells[..codes.len()].copy_from_slice(codes);
    screen.glyphs[0] = HALF_BATTERY;
    screen
}

fn with_blinking_cursor(screen: VisibleScreen) -> VisibleScreen {
    let cursor = barelcd_sim::Cursor {
        row: 0,
        column: 0,
        underline: false,
        blink: true,
    };
    VisibleScreen {
        cursor: Some(cursor),
        ..screen
    }
}
