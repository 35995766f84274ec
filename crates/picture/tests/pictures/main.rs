//! Draws known screens and reads the pictures back.

mod charset;
mod files;
mod terminal;

use barelcd_sim::{Frame, Rom};

const HALF_BATTERY: [u8; 8] = [0x0E, 0x1B, 0x11, 0x11, 0x1F, 0x1F, 0x1F, 0x1F];

/// A screen that starts with `codes`, and has a battery in slot 0.
fn screen(columns: usize, rows: usize, codes: &[u8]) -> Frame {
    let mut frame = Frame::blank(columns, rows, Rom::A00);
    frame.cells[..codes.len()].copy_from_slice(codes);
    frame.glyphs[0] = HALF_BATTERY;
    frame
}

fn with_blinking_cursor(frame: Frame) -> Frame {
    let cursor = barelcd_sim::Cursor {
        row: 0,
        column: 0,
        underline: false,
        blink: true,
    };
    Frame {
        cursor: Some(cursor),
        ..frame
    }
}
