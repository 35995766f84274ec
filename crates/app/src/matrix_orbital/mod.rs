//! [`MatrixOrbital`] is the serial display protocol that LCDproc, lcd4linux and LCD Smartie use.
//!
//! Only keys are sent unprompted. Replies stay outside 0x41 to 0x59, which LCDd reads as keys.

mod parser;
mod widgets;
mod writer;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Brightness, Direction, Geometry, Glyph, Instant, Position, Rgb, Screen};

use crate::board::Received;
use crate::buttons::Role;
use crate::diagnostics::{Diagnostics, ErrorKind};
use crate::display::{Display, RequestedLight};
use parser::{BANKS, Item, Parser};
pub(crate) use parser::{PREFIX, TIMEOUT, argument_count};
use widgets::Widgets;
use writer::{SLOTS, TextWriter};

const BACKSPACE: u8 = 0x08;
const FORM_FEED: u8 = 0x0C;
/// Ctrl-X three times and then Enter leads back to the console. Clients use neither code as text.
const EXIT_KEY: u8 = 0x18;
const EXIT_KEY_COUNT: usize = 3;
/// None of these bytes is a model's code: lcd4linux refuses to start if it reads one left unread.
const SERIAL_NUMBER: [u8; 2] = [0x00, 0x00];
const FIRMWARE_VERSION: u8 = 0x11;
/// The answer to a poll. Keys are sent as they come, so none ever waits.
const NO_KEY: u8 = 0x00;

pub(crate) struct MatrixOrbital {
    parser: Parser,
    writer: TextWriter,
    widgets: Widgets,
    /// The glyphs that the client has saved. A real module keeps them through a power cut.
    banks: [[Option<Glyph>; SLOTS as usize]; BANKS],
    backlight_ends: Option<Instant>,
    /// How many Ctrl-X have come in a row, and the screen before they were drawn as text.
    exit_sequence: Option<(usize, Box<Screen>)>,
    /// Whether a client has sent anything yet. Until then the demos go on.
    has_client: bool,
}

impl MatrixOrbital {
    pub fn new() -> Self {
        Self {
            parser: Parser::default(),
            writer: TextWriter::new(),
            widgets: Widgets::default(),
            banks: Default::default(),
            backlight_ends: None,
            exit_sequence: None,
            has_client: false,
        }
    }

    /// Takes one input, and returns whether it asks for the console.
    pub fn feed(
        &mut self,
        input: Received,
        display: &mut Display,
        diagnostics: &mut Diagnostics,
        out: &mut Vec<u8>,
    ) -> bool {
        let Received::Byte(byte) = input else {
            self.abandon_command(diagnostics);
            return false;
        };
        if !core::mem::replace(&mut self.has_client, true) {
            display.reset();
        }
        let now = display.now();
        let item = self.parser.feed(byte, display.geometry(), now);
        match (self.exit_sequence.take(), &item) {
            (Some((EXIT_KEY_COUNT.., saved)), Some(Item::Text(b'\r' | b'\n'))) => {
                display.edit(|screen, _| *screen = *saved);
                // An old prompt, replies or keys may be on the line where the console resumes.
                out.extend(b"\r\x1b[K");
                return true;
            }
            (Some((count, saved)), Some(Item::Text(EXIT_KEY))) => {
                self.exit_sequence = Some((count + 1, saved))
            }
            (None, Some(Item::Text(EXIT_KEY))) => {
                self.exit_sequence = Some((1, Box::new(display.base().clone())))
            }
            _ => {}
        }
        display.edit(|screen, light| match item {
            Some(Item::Text(FORM_FEED)) => self.clear(screen),
            Some(Item::Text(BACKSPACE)) => self.writer.backspace(screen),
            Some(Item::Text(b'\r')) => self.writer.carriage_return(screen),
            Some(Item::Text(b'\n')) => self.writer.line_feed(screen),
            Some(Item::Text(code)) => self.writer.write(screen, code),
            Some(Item::Command(code, arguments)) => {
                self.execute(code, &arguments, screen, out);
                self.execute_backlight(code, &arguments, light, now);
            }
            None => {}
        });
        false
    }

    /// The key that a button sends: A to D, or to E on a plate.
    pub fn key(role: Role) -> u8 {
        b'A' + role as u8
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.parser
            .deadline()
            .into_iter()
            .chain(self.backlight_ends)
            .min()
    }

    /// Call when no input is waiting.
    pub fn check_timeouts(&mut self, display: &mut Display, diagnostics: &mut Diagnostics) {
        let now = display.now();
        if self.parser.deadline().is_some_and(|time| time <= now) {
            self.abandon_command(diagnostics);
        }
        if self.backlight_ends.take_if(|end| *end <= now).is_some() {
            display.edit(|_, light| light.is_on = false);
        }
    }

    fn abandon_command(&mut self, diagnostics: &mut Diagnostics) {
        if self.parser.abandon() {
            diagnostics.count(ErrorKind::CutOffCommand);
        }
    }

    fn execute(&mut self, code: u8, arguments: &[u8], screen: &mut Screen, out: &mut Vec<u8>) {
        let writer = &mut self.writer;
        match (code, arguments) {
            (0x23, &[column, digit]) => widgets::large_digit(writer, screen, column, digit),
            (0x26, _) => out.push(NO_KEY),
            (0x35, _) => out.extend(SERIAL_NUMBER),
            (0x36, _) => out.push(FIRMWARE_VERSION),
            (0x37, _) => out.push(model(screen.module().geometry)),
            (0x3D, &[column, height]) => self.widgets.vertical_bar(writer, screen, column, height),
            (0x43 | 0x44, _) => writer.wraps = code == 0x43,
            (0x47, &[column, row]) => {
                writer.move_to(
                    screen,
                    Position::new(row.saturating_sub(1), column.saturating_sub(1)),
                );
            }
            (0x48, _) => writer.move_to(screen, Position::default()),
            (0x4A | 0x4B, _) => screen.look.cursor.underline = code == 0x4A,
            (0x4C, _) => writer.step(screen, Direction::Left),
            (0x4D, _) => writer.step(screen, Direction::Right),
            (0x4E, &[slot, ref rows @ ..]) => writer.define(screen, slot, glyph(rows)),
            (0x51 | 0x52, _) => writer.scrolls = code == 0x51,
            (0x53 | 0x54, _) => screen.look.cursor.blink = code == 0x53,
            (0x58, _) => self.clear(screen),
            (0x59, &[level]) => dim(screen, level.min(3)),
            (0x6F, &[row, column, digit]) => {
                widgets::medium_digit(writer, screen, row, column, digit)
            }
            (0x73 | 0x76, _) => self.widgets.has_narrow_bars = code == 0x73,
            (0x7C, &[column, row, direction, length]) => {
                let start = Position::new(row.saturating_sub(1), column.saturating_sub(1));
                let direction = if direction == 0 {
                    Direction::Right
                } else {
                    Direction::Left
                };
                self.widgets
                    .horizontal_bar(writer, screen, start, direction, length);
            }
            // LCDd's type `vfd` and LCD Smartie dim a VFD with these too.
            (0x98 | 0x99, &[level]) => dim(screen, level / 64),
            (0xC0, &[bank]) => {
                let saved = self.banks.get(usize::from(bank)).into_iter().flatten();
                for (slot, glyph) in (0..).zip(saved) {
                    if let Some(glyph) = glyph {
                        writer.define(screen, slot, *glyph);
                    }
                }
            }
            (0xC1, &[bank, slot, ref rows @ ..]) => self.save(bank, slot, rows),
            (0xC2, &[slot, ref rows @ ..]) => self.save(0, slot, rows),
            // The rest need hardware that is not there, or ask for what is so already.
            _ => {}
        }
    }

    fn clear(&mut self, screen: &mut Screen) {
        screen.clear();
        self.widgets.forget_bars();
        self.writer.move_to(screen, Position::default());
    }

    fn save(&mut self, bank: u8, slot: u8, rows: &[u8]) {
        let bank = self.banks.get_mut(usize::from(bank));
        if let Some(saved) = bank.and_then(|bank| bank.get_mut(usize::from(slot))) {
            *saved = Some(glyph(rows));
        }
    }

    /// Any backlight command cancels the timeout of an earlier one.
    fn execute_backlight(
        &mut self,
        code: u8,
        arguments: &[u8],
        light: &mut RequestedLight,
        now: Instant,
    ) {
        let mut minutes = 0;
        match (code, arguments) {
            (0x42, &[timeout]) => (light.is_on, minutes) = (true, u64::from(timeout)),
            (0x46, _) => light.is_on = false,
            (0x98 | 0x99, &[level]) => light.set_level(level),
            (0xD0, &[red, green, blue]) => light.set_colour(Rgb::new(red, green, blue)),
            _ => return,
        }
        self.backlight_ends = (minutes > 0).then(|| now + Duration::from_secs(60 * minutes));
    }
}

fn glyph(rows: &[u8]) -> Glyph {
    Glyph::new(rows.try_into().unwrap_or_default())
}

/// For clients 3 is the brightest, and for the VFD's own controller 0 is.
fn dim(screen: &mut Screen, level: u8) {
    screen.look.brightness = Brightness::from_byte(3 - level);
}

/// The Matrix Orbital module of the same size.
fn model(geometry: Geometry) -> u8 {
    match (geometry.columns(), geometry.rows()) {
        (20, 2) => 0x08,
        (20, 4) => 0x09,
        (40, 4) => 0x31,
        (40, 2) => 0x33,
        (16, 2) => 0x34,
        _ => 0x7F,
    }
}
