//! The reply to `screen hex`: everything needed to draw the panel.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;

use barelcd::{Charset, Colour, Cursor, Glyph, Position, Rgb};

use crate::light::{hex_colour, read_hex_colour};
use crate::message::unreadable;
use crate::names::ON_OFF;
use crate::text::hex_byte;
use crate::vocabulary::{COLOURS, CURSOR_CHANGES, CursorChange};
use crate::{Cause, cause};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snapshot {
    /// As in `lcd.rom`.
    pub rom: String,
    /// As in `lcd.controller`.
    pub controller: String,
    pub display_on: bool,
    /// The LEDs that are lit at all.
    pub backlight: Colour,
    /// How bright each of them is.
    pub light: Rgb,
    /// As in `brightness`.
    pub brightness: u8,
    pub cursor: Cursor,
    /// `None` if the cursor is outside the visible screen.
    pub cursor_position: Option<Position>,
    /// By row, then column.
    pub codes: Vec<Vec<u8>>,
    pub glyphs: [[u8; 8]; 8],
}

impl Snapshot {
    pub fn columns(&self) -> usize {
        self.codes.first().map_or(0, Vec::len)
    }

    /// One string a row, as `screen` gives it.
    #[doc(hidden)]
    pub fn text(&self) -> Vec<String> {
        let known = Charset::ALL.iter().find(|known| known.name() == self.rom);
        let rom = known.copied().unwrap_or(Charset::A00);
        let glyph = |code: u8| (code < 16).then(|| Glyph::new(self.glyphs[usize::from(code % 8)]));
        let row = |codes: &Vec<u8>| {
            codes
                .iter()
                .map(|&code| character(rom, code, glyph(code)))
                .collect()
        };
        self.codes.iter().map(row).collect()
    }

    pub(crate) fn lines(&self) -> Vec<String> {
        let style = match self.cursor {
            Cursor { blink: true, .. } => "blink",
            Cursor { underline, .. } => ON_OFF.name(underline),
        };
        let mut lines = Vec::from([
            format!("size {}x{}", self.columns(), self.codes.len()),
            format!("rom {}", self.rom),
            format!("controller {}", self.controller),
            format!("display {}", ON_OFF.name(self.display_on)),
            format!("backlight {}", COLOURS.name(self.backlight)),
            format!("brightness {}", self.brightness),
            match self.cursor_position {
                Some(Position { row, column }) => format!("cursor {style} {row} {column}"),
                None => format!("cursor {style} - -"),
            },
        ]);
        if self.light != Rgb::FULL.within(self.backlight) {
            lines.push(format!("light {}", hex_colour(self.light)));
        }
        let rows = self.codes.iter().enumerate();
        lines.extend(rows.map(|(row, codes)| hex_line("row", row, codes)));
        let glyphs = self.glyphs.iter().enumerate();
        lines.extend(glyphs.map(|(slot, rows)| hex_line("glyph", slot, rows)));
        lines
    }

    pub(crate) fn read(lines: &[String]) -> Result<Self, Cause> {
        let mut snapshot = Self {
            rom: String::new(),
            controller: String::new(),
            display_on: true,
            backlight: Colour::WHITE,
            light: Rgb::FULL,
            brightness: 0,
            cursor: Cursor::default(),
            cursor_position: None,
            codes: Vec::new(),
            glyphs: Default::default(),
        };
        let mut size = (0, 0);
        for line in lines {
            let words: Vec<_> = line.split_whitespace().collect();
            let applied = snapshot.apply(&words, &mut size);
            applied.ok_or_else(|| unreadable(line))?;
        }
        snapshot.light = snapshot.light.within(snapshot.backlight);
        match snapshot.codes.len() {
            rows if rows == 0 || rows != size.1 => Err(cause!("a screen of {rows} rows")),
            _ => Ok(snapshot),
        }
    }

    fn apply(&mut self, words: &[&str], size: &mut (usize, usize)) -> Option<()> {
        let bytes = |words: &[&str]| -> Option<Vec<u8>> {
            words.iter().map(|word| hex_byte(word)).collect()
        };
        match *words {
            ["size", word] => {
                let (columns, rows) = word.split_once('x')?;
                *size = (columns.parse().ok()?, rows.parse().ok()?);
            }
            ["rom", name] => self.rom = name.into(),
            ["controller", name] => self.controller = name.into(),
            ["display", state] => self.display_on = ON_OFF.parse(state).ok()?,
            ["backlight", colour] => self.backlight = COLOURS.parse(colour).ok()?,
            ["light", colour] => self.light = read_hex_colour(colour)?,
            ["brightness", step] => self.brightness = step.parse().ok()?,
            ["cursor", style, row, column] => {
                let CursorChange::Style(cursor) = CURSOR_CHANGES.parse(style).ok()? else {
                    return None;
                };
                let place = row.parse().ok().zip(column.parse().ok());
                self.cursor = cursor;
                self.cursor_position = place.map(|(row, column)| Position::new(row, column));
            }
            ["row", row, ref codes @ ..] => {
                let is_next = row.parse() == Ok(self.codes.len());
                (is_next && !codes.is_empty() && codes.len() == size.0).then_some(())?;
                self.codes.push(bytes(codes)?);
            }
            ["glyph", slot, ref rows @ ..] => {
                *self.glyphs.get_mut(slot.parse::<usize>().ok()?)? =
                    bytes(rows)?.try_into().ok()?;
            }
            // Later firmware may send more lines.
            _ => {}
        }
        Some(())
    }
}

fn hex_line(name: &str, number: usize, bytes: &[u8]) -> String {
    let mut line = format!("{name} {number}");
    bytes
        .iter()
        .for_each(|byte| _ = write!(line, " {byte:02X}"));
    line
}

/// The character that a cell shows, given its code and that code's custom glyph. A glyph that is no known
/// character becomes its slot's circled number.
pub fn character(rom: Charset, code: u8, glyph: Option<Glyph>) -> char {
    const SLOTS: [char; 8] = ['⓪', '①', '②', '③', '④', '⑤', '⑥', '⑦'];
    match glyph {
        Some(glyph) => rom
            .glyph_character(glyph)
            .unwrap_or(SLOTS[usize::from(code) % SLOTS.len()]),
        None => rom.character(code).unwrap_or(' '),
    }
}
