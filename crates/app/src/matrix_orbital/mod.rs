//! The serial protocol of Matrix Orbital displays, as LCDproc, lcd4linux and LCD Smartie speak it.
//!
//! Nothing is sent unasked but keys, and replies stay outside 0x41 to 0x59, which LCDd reads as keys.

mod parser;
mod pen;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Brightness, Colour, Direction, Geometry, Glyph, Instant, Position, Screen};

use crate::board::Received;
use crate::buttons::Role;
use crate::state::State;
use parser::{Item, Parser};
pub(crate) use parser::{PREFIX, TIMEOUT, argument_count};
use pen::Pen;

const FORM_FEED: u8 = 0x0C;
/// Ctrl-X three times and then Enter leads back to the console. Clients use neither code as text.
const LEAVE_KEY: u8 = 0x18;
const LEAVE_COUNT: usize = 3;
/// None of these bytes is a model's code: lcd4linux refuses to start if it reads one left unread.
const SERIAL_NUMBER: [u8; 2] = [0x00, 0x00];
const FIRMWARE_VERSION: u8 = 0x11;

pub(crate) struct MatrixOrbital {
    parser: Parser,
    pen: Pen,
    /// The colour that the backlight has when it is on.
    colour: Colour,
    backlight_ends: Option<Instant>,
    /// How many Ctrl-X have come in a row, and the screen before they were drawn as text.
    leaving: Option<(usize, Box<Screen>)>,
    /// Whether a client has spoken yet. Until then the demos go on.
    has_client: bool,
}

impl MatrixOrbital {
    pub fn new() -> Self {
        Self {
            parser: Parser::default(),
            pen: Pen::new(),
            colour: Colour::WHITE,
            backlight_ends: None,
            leaving: None,
            has_client: false,
        }
    }

    /// Takes one input, and returns whether it asks for the console.
    pub fn feed(&mut self, input: Received, state: &mut State, out: &mut Vec<u8>) -> bool {
        let Received::Byte(byte) = input else {
            self.abandon_command(state);
            return false;
        };
        if !core::mem::replace(&mut self.has_client, true) {
            state.reset_screen();
        }
        let item = self.parser.feed(byte, state.geometry(), state.now);
        match (self.leaving.take(), &item) {
            (Some((LEAVE_COUNT.., screen)), Some(Item::Text(b'\r' | b'\n'))) => {
                state.screen = *screen;
                // An old prompt, replies or keys may stand on the line where the console goes on.
                out.extend(b"\r\x1b[K");
                return true;
            }
            (Some((count, screen)), Some(Item::Text(LEAVE_KEY))) => {
                self.leaving = Some((count + 1, screen))
            }
            (None, Some(Item::Text(LEAVE_KEY))) => {
                self.leaving = Some((1, Box::new(state.screen.clone())))
            }
            _ => {}
        }
        match item {
            Some(Item::Text(FORM_FEED)) => self.clear(&mut state.screen),
            Some(Item::Text(code)) => self.pen.write(&mut state.screen, code),
            Some(Item::Command(code, arguments)) => self.obey(code, &arguments, state, out),
            None => {}
        }
        false
    }

    /// The key that a button sends: A to D.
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
    pub fn poll(&mut self, state: &mut State) {
        if self
            .parser
            .deadline()
            .is_some_and(|deadline| deadline <= state.now)
        {
            self.abandon_command(state);
        }
        if self.backlight_ends.is_some_and(|end| end <= state.now) {
            self.light(&mut state.screen, false);
        }
    }

    fn abandon_command(&mut self, state: &mut State) {
        state.errors.cut_off_commands += u64::from(self.parser.abandon());
    }

    fn obey(&mut self, code: u8, arguments: &[u8], state: &mut State, out: &mut Vec<u8>) {
        let screen = &mut state.screen;
        match (code, arguments) {
            (0x35, _) => out.extend(SERIAL_NUMBER),
            (0x36, _) => out.push(FIRMWARE_VERSION),
            (0x37, _) => out.push(model(screen.panel().geometry)),
            (0x42, &[minutes]) => {
                self.light(screen, true);
                self.backlight_ends =
                    (minutes > 0).then(|| state.now + Duration::from_secs(60 * u64::from(minutes)));
            }
            (0x46, _) => self.light(screen, false),
            (0x43 | 0x44, _) => self.pen.wraps = code == 0x43,
            (0x47, &[column, row]) => {
                self.pen.move_to(
                    screen,
                    Position::new(row.saturating_sub(1), column.saturating_sub(1)),
                );
            }
            (0x48, _) => self.pen.move_to(screen, Position::default()),
            (0x4A | 0x4B, _) => screen.look.cursor.underline = code == 0x4A,
            (0x4C, _) => self.pen.step(screen, Direction::Left),
            (0x4D, _) => self.pen.step(screen, Direction::Right),
            (0x4E, &[slot, ref rows @ ..]) => {
                let glyph = Glyph::new(rows.try_into().unwrap_or_default());
                self.pen.define(screen, slot, glyph);
            }
            (0x51 | 0x52, _) => self.pen.scrolls = code == 0x51,
            (0x53 | 0x54, _) => screen.look.cursor.blink = code == 0x53,
            (0x58, _) => self.clear(screen),
            (0x59, &[level]) => dim(screen, level.min(3)),
            // LCDd's type `vfd` and LCD Smartie dim a VFD with these.
            (0x98 | 0x99, &[level]) => {
                self.light(screen, level > 0);
                dim(screen, level / 64);
            }
            (0xD0, &[red, green, blue]) => {
                // The LEDs are only on or off: light those over half as bright as the brightest.
                let half = red.max(green).max(blue) / 2;
                let colour = Colour {
                    red: red > half,
                    green: green > half,
                    blue: blue > half,
                };
                let is_lit = colour != Colour::OFF;
                if is_lit {
                    self.colour = colour;
                }
                self.light(screen, is_lit);
            }
            // The rest need hardware that is not there, or ask for what is so already.
            _ => {}
        }
    }

    fn clear(&mut self, screen: &mut Screen) {
        screen.clear();
        self.pen.move_to(screen, Position::default());
    }

    fn light(&mut self, screen: &mut Screen, on: bool) {
        screen.look.backlight = if on { self.colour } else { Colour::OFF };
        self.backlight_ends = None;
    }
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
