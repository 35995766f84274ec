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
