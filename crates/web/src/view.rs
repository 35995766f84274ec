//! The state of the panel, as the page needs it.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::json::{Raw, object};
use barelcd_protocol::{Snapshot, StatusReport};

/// One reading of a board's screen and status.
#[derive(Clone, Debug)]
pub struct View {
    pub snapshot: Snapshot,
    /// One string a row, as the console's `screen` gives it.
    pub text: Vec<String>,
    /// By row and then column, each cell's rows of dots, with any underline.
    pub pixels: Vec<Vec<[u8; 8]>>,
    pub status: StatusReport,
    /// Whether the picture was decoded from the pins, rather than reported by the firmware.
    pub is_from_pins: bool,
    pub restarts: u64,
}

impl View {
    /// The reply to `GET /api/screen`.
    pub fn json(&self) -> String {
        let (snapshot, light) = (&self.snapshot, self.snapshot.backlight);
        let blinks = snapshot.cursor.blink && snapshot.display_on;
        let blinking = snapshot.cursor_position.filter(|_| blinks);
        let backlight = object(&[
            ("red", &Raw(light.red)),
            ("green", &Raw(light.green)),
            ("blue", &Raw(light.blue)),
        ]);
        let source = match self.is_from_pins {
            true => "pins",
            false => "firmware",
        };
        object(&[
            ("columns", &Raw(snapshot.columns())),
            ("rows", &Raw(snapshot.codes.len())),
            ("text", &self.text),
            ("codes", &snapshot.codes),
            ("pixels", &self.pixels),
            ("glyphs", &snapshot.glyphs),
            ("blink", &blinking.map(|cursor| [cursor.row, cursor.column])),
            ("display", &Raw(snapshot.display_on)),
            ("backlight", &Raw(backlight)),
            ("light", &barelcd_protocol::hex_colour(snapshot.light)),
            ("brightness", &snapshot.brightness),
            ("controller", &snapshot.controller),
            ("demo", &self.status.demo),
            ("source", &source),
            ("boot", &self.status.boot_id.map(|id| format!("{id:08x}"))),
            ("restarts", &Raw(self.restarts)),
        ])
    }
}

/// Each cell's rows of dots, by row and then column, with any underline.
pub fn pixels(snapshot: &Snapshot) -> Vec<Vec<[u8; 8]>> {
    let rom = barelcd_fonts::rom(&snapshot.rom);
    let dots = |&code: &u8| match code {
        _ if !snapshot.display_on => [0; 8],
        0..16 => snapshot.glyphs[usize::from(code % 8)],
        _ => rom[usize::from(code)],
    };
    let rows = snapshot.codes.iter();
    let mut pixels: Vec<Vec<_>> = rows.map(|codes| codes.iter().map(dots).collect()).collect();
    if let Some(cursor) = snapshot.cursor_position
        && snapshot.cursor.underline
        && snapshot.display_on
        && let Some(row) = pixels.get_mut(usize::from(cursor.row))
        && let Some(cell) = row.get_mut(usize::from(cursor.column))
    {
        cell[7] = 0x1F;
    }
    pixels
}

/// The reply to `POST /api/preview` with `hex`.
pub(crate) fn preview_json(snapshot: &Snapshot) -> String {
    object(&[("text", &snapshot.text()), ("pixels", &pixels(snapshot))])
}
