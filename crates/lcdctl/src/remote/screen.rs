//! A screenshot of the panel: decoded from the pins under QEMU, and as the firmware reports it on a board.

use std::path::PathBuf;

use barelcd::{Colour, Glyph, Position, Rgb};
use barelcd_app::settings::Settings;
use barelcd_picture::{Look, Style};
use barelcd_protocol::{Reply, Request, Snapshot, StatusReport, character};
use barelcd_sim::{Backlight, Charset, Cursor, Frame, Rom, Sight};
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
    sight: Sight,
    pub view: View,
}

impl Screenshot {
    pub fn take(link: &mut ConsoleLink, status: StatusReport) -> Result<Self, LinkError> {
        let Reply::Snapshot(mut snapshot) = link.ask(&Request::snapshot())? else {
            return Err(LinkError::Unreadable("not a screen".into()));
        };
        let pins = link.decoded_screen()?;
        if let Some(pins) = &pins {
            apply_pins(&mut snapshot, pins);
        }
        let is_from_pins = pins.is_some();
        let sight = pins.unwrap_or_else(|| sight_of(&snapshot));
        let view = View {
            text: text(&sight, &snapshot.rom),
            snapshot,
            pixels: each_cell(&sight, |row, column| sight.pixels(row, column)),
            status,
            is_from_pins,
            restarts: 0,
        };
        Ok(Self { sight, view })
    }

    /// A PNG, of the kind of panel that the settings name.
    pub fn picture(&self) -> Vec<u8> {
        let setting = |(name, value): &(String, String)| {
            (name.starts_with("lcd.") && !value.contains(' ')).then(|| format!("{name}={value} "))
        };
        let line: String = self
            .view
            .status
            .lines
            .0
            .iter()
            .filter_map(setting)
            .collect();
        let assembly = panel::assembly(&Settings::parse(line.as_bytes()).0);
        let style = Style {
            look: assembly.as_ref().map(Look::of_assembly).unwrap_or_default(),
            ..Style::default()
        };
        barelcd_picture::png_of_sight(&self.sight, style)
    }
}

/// A glyph that stands for a character reads as that character, as in the console's `screen`.
fn text(sight: &Sight, rom: &str) -> Vec<String> {
    let known = barelcd::Charset::ALL
        .iter()
        .find(|known| known.name() == rom);
    let charset = known.copied().unwrap_or(barelcd::Charset::A00);
    let shown = sight.text();
    each_cell(sight, |row, column| {
        let shape = shown[row].chars().nth(column).unwrap_or(' ');
        match sight.code(row, column) {
            code @ 0..16 if shape != ' ' => {
                let glyph = Glyph::new(sight.glyphs[usize::from(code % 8)]);
                character(charset, code, Some(glyph))
            }
            _ => shape,
        }
    })
}

fn each_cell<T, Row: FromIterator<T>>(frame: &Frame, read: impl Fn(usize, usize) -> T) -> Vec<Row> {
    let row = |row| (0..frame.columns).map(|column| read(row, column)).collect();
    (0..frame.rows).map(row).collect()
}

fn sight_of(snapshot: &Snapshot) -> Sight {
    let charset = Charset::named(&snapshot.rom).unwrap_or(Rom::A00.into());
    let Colour { red, green, blue } = snapshot.backlight;
    let barelcd::Cursor { underline, blink } = snapshot.cursor;
    let place = snapshot.cursor_position.filter(|_| underline || blink);
    let frame = Frame {
        cells: snapshot.codes.concat(),
        glyphs: snapshot.glyphs,
        display_on: snapshot.display_on,
        cursor: place.map(|place| Cursor {
            row: place.row.into(),
            column: place.column.into(),
            underline,
            blink,
        }),
        backlight: Backlight { red, green, blue },
        brightness: snapshot.brightness,
        ..Frame::blank(snapshot.columns(), snapshot.codes.len(), charset.rom())
    };
    let light = snapshot.light;
    Sight::new(frame, charset).dimmed([light.red, light.green, light.blue])
}

/// Replaces what the firmware reports with what the pins show.
fn apply_pins(snapshot: &mut Snapshot, pins: &Sight) {
    let Backlight { red, green, blue } = pins.backlight;
    snapshot.codes = each_cell(pins, |row, column| pins.code(row, column));
    snapshot.glyphs = pins.glyphs;
    snapshot.display_on = pins.display_on;
    snapshot.backlight = Colour { red, green, blue };
    let [red, green, blue] = pins.levels;
    snapshot.light = Rgb::new(red, green, blue).within(snapshot.backlight);
    snapshot.brightness = pins.brightness;
    snapshot.cursor.blink = pins.cursor.is_some_and(|cursor| cursor.blink);
    snapshot.cursor_position = (pins.cursor).map(|at| Position::new(at.row as u8, at.column as u8));
}
