//! A screenshot of the panel: decoded from the pins under QEMU, and as the firmware reports it on a board.

use std::path::PathBuf;

use barelcd::{Glyph, Position, Rgb};
use barelcd_app::settings::Settings;
use barelcd_picture::{Look, Style};
use barelcd_protocol::{Reply, Request, Snapshot, StatusReport, character};
use barelcd_sim::{Charset, Cursor, VisibleScreen};
use barelcd_web::View;

use super::error::LinkError;
use super::link::ConsoleLink;
use crate::panel;

#[derive(clap::Args)]
pub struct Options {
    /// Save a picture instead
    #[arg(long, value_name = "FILE", conflicts_with_all = ["hex", "keyword", "json"])]
    pub png: Option<PathBuf>,
}

#[derive(Clone)]
pub struct Screenshot {
    screen: VisibleScreen,
    pub view: View,
}

impl Screenshot {
    pub fn take(link: &mut ConsoleLink, status: StatusReport) -> Result<Self, LinkError> {
        let Reply::Snapshot(mut snapshot) = link.send_request(&Request::snapshot())? else {
            return Err(LinkError::Unreadable("not a screen".into()));
        };
        let pins = link.decoded_screen()?;
        if let Some(pins) = &pins {
            apply_pins(&mut snapshot, pins);
        }
        let is_from_pins = pins.is_some();
        let screen = pins.unwrap_or_else(|| screen_of(&snapshot));
        let view = View {
            text: text(&screen, &snapshot.rom),
            snapshot,
            pixels: each_cell(&screen, |row, column| screen.pixels(row, column)),
            status,
            is_from_pins,
            restarts: 0,
        };
        Ok(Self { screen, view })
    }

    /// A PNG, of the kind of panel that the settings name.
    pub fn picture(&self) -> Vec<u8> {
        let setting = |(name, value): &(String, String)| {
            (name.starts_with("lcd.") && !value.contains(' ')).then(|| format!("{name}={value} "))
        };
        let lines = &self.view.status.lines.0;
        let line: String = lines.iter().filter_map(setting).collect();
        let circuit = panel::circuit(&Settings::parse(line.as_bytes()).0);
        let style = Style {
            look: circuit.as_ref().map(Look::for_circuit).unwrap_or_default(),
            ..Style::default()
        };
        barelcd_picture::encode_png(&self.screen, style)
    }
}

/// A glyph that stands for a character reads as that character, as in the console's `screen`.
fn text(screen: &VisibleScreen, rom: &str) -> Vec<String> {
    let known = barelcd::Charset::ALL
        .iter()
        .find(|known| known.name() == rom);
    let charset = known.copied().unwrap_or(barelcd::Charset::A00);
    let shown = screen.text();
    each_cell(screen, |row, column| {
        let shape = shown[row].chars().nth(column).unwrap_or(' ');
        match screen.code(row, column) {
            code @ 0..16 if shape != ' ' => {
                let glyph = Glyph::new(screen.glyphs[usize::from(code % 8)]);
                character(charset, code, Some(glyph))
            }
            _ => shape,
        }
    })
}

fn each_cell<T, Row: FromIterator<T>>(
    screen: &VisibleScreen,
    read: impl Fn(usize, usize) -> T,
) -> Vec<Row> {
    let row = |row| {
        (0..screen.columns)
            .map(|column| read(row, column))
            .collect()
    };
    (0..screen.rows).map(row).collect()
}

fn screen_of(snapshot: &Snapshot) -> VisibleScreen {
    let charset = Charset::named(&snapshot.rom).unwrap_or_default();
    let Rgb { red, green, blue } = snapshot.light;
    let barelcd::Cursor { underline, blink } = snapshot.cursor;
    let place = snapshot.cursor_position.filter(|_| underline || blink);
    VisibleScreen {
        cells: snapshot.codes.concat(),
        glyphs: snapshot.glyphs,
        display_on: snapshot.display_on,
        cursor: place.map(|place| Cursor {
            row: place.row.into(),
            column: place.column.into(),
            underline,
            blink,
        }),
        backlight_levels: [red, green, blue],
        brightness: snapshot.brightness,
        ..VisibleScreen::blank(snapshot.columns(), snapshot.codes.len(), charset)
    }
}

/// Replaces what the firmware reports with what the pins show.
fn apply_pins(snapshot: &mut Snapshot, pins: &VisibleScreen) {
    snapshot.codes = each_cell(pins, |row, column| pins.code(row, column));
    snapshot.glyphs = pins.glyphs;
    snapshot.display_on = pins.display_on;
    let [red, green, blue] = pins.backlight_levels;
    snapshot.light = Rgb::new(red, green, blue);
    snapshot.backlight = snapshot.light.colour();
    snapshot.brightness = pins.brightness;
    snapshot.cursor.blink = pins.cursor.is_some_and(|cursor| cursor.blink);
    snapshot.cursor_position = (pins.cursor).map(|at| Position::new(at.row as u8, at.column as u8));
}
