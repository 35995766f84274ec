//! The commands that only tell something.

use core::fmt::{self, Write};

use barelcd::{Cursor, Position, Screen};

use super::control::COLOURS;
use super::{Args, Outcome};
use crate::message::{Cause, Lines, Quoted, say};
use crate::names::ON_OFF;
use crate::settings::{CONTROLLERS, ROMS};
use crate::state::{State, VERSION};

pub(super) fn screen(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    let in_hex = args.take("hex");
    args.end()?;
    let screen = &state.screen;
    if in_hex {
        describe_in_hex(screen, reply);
        return Ok(Outcome::Done);
    }
    (0..state.geometry().rows()).for_each(|row| {
        say!(
            reply,
            "|{}|",
            Row {
                screen,
                row,
                in_hex
            }
        )
    });
    Ok(Outcome::Done)
}

struct Row<'a> {
    screen: &'a Screen,
    row: u8,
    in_hex: bool,
}

impl fmt::Display for Row<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut codes = (0..).map_while(|column| self.screen.code(Position::new(self.row, column)));
        codes.try_for_each(|code| {
            if self.in_hex {
                write!(f, "{}", Hex(&[code]))
            } else {
                f.write_char(character(self.screen, code))
            }
        })
    }
}

struct Hex<'a>(&'a [u8]);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, " {byte:02X}"))
    }
}

/// A custom glyph that is no known character stands as its slot's circled number.
fn character(screen: &Screen, code: u8) -> char {
    const SLOTS: [char; 8] = ['⓪', '①', '②', '③', '④', '⑤', '⑥', '⑦'];
    let rom = screen.panel().rom;
    match screen.glyph(code) {
        Some(glyph) => rom
            .glyph_character(glyph)
            .unwrap_or(SLOTS[usize::from(code) % SLOTS.len()]),
        None => rom.character(code).unwrap_or(' '),
    }
}

fn describe_in_hex(screen: &Screen, reply: &mut Lines) {
    let (panel, look) = (screen.panel(), screen.look);
    let style = match look.cursor {
        Cursor { blink: true, .. } => "blink",
        Cursor { underline, .. } => ON_OFF.name(underline),
    };
    say!(
        reply,
        "size {}x{}",
        panel.geometry.columns(),
        panel.geometry.rows()
    );
    say!(reply, "rom {}", ROMS.name(panel.rom));
    say!(reply, "controller {}", CONTROLLERS.name(panel.controller));
    say!(reply, "display {}", ON_OFF.name(look.display_on));
    say!(reply, "backlight {}", COLOURS.name(look.backlight));
    say!(reply, "brightness {}", look.brightness as u8);
    match screen.cursor_position() {
        Some(Position { row, column }) => say!(reply, "cursor {style} {row} {column}"),
        None => say!(reply, "cursor {style} - -"),
    }
    for row in 0..panel.geometry.rows() {
        say!(
            reply,
            "row {row}{}",
            Row {
                screen,
                row,
                in_hex: true
            }
        );
    }
    for slot in 0..8 {
        say!(
            reply,
            "glyph {slot}{}",
            Hex(&screen.glyph(slot).unwrap_or_default().rows())
        );
    }
}

pub(super) fn buttons(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    args.end()?;
    for button in &state.buttons.all {
        let level = if button.is_down { "down" } else { "up" };
        say!(
            reply,
            "{}: GPIO{}, {level}, presses {}",
            button.role.name(),
            button.pin,
            button.presses
        );
    }
    if reply.is_empty() {
        say!(reply, "no buttons; set lcd.buttons");
    }
    Ok(Outcome::Done)
}

pub(super) fn trace(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    let with_repairs = args.take("all");
    args.end()?;
    state.trace.list(state.settings.panel, with_repairs, reply);
    Ok(Outcome::Done)
}

pub(super) fn status(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    args.end()?;
    let (uptime, errors) = (state.now - state.booted, &state.errors);
    say!(reply, "version: {VERSION} ({})", state.revision);
    say!(
        reply,
        "uptime: {}.{:03} s",
        uptime.as_secs(),
        uptime.subsec_millis()
    );
    state
        .settings
        .values()
        .for_each(|(key, value)| say!(reply, "lcd.{key}: {value}"));
    state
        .problems
        .iter()
        .for_each(|problem| say!(reply, "wrong setting: {problem}"));
    state
        .bus_fault
        .iter()
        .for_each(|fault| say!(reply, "bus fault: {fault}"));
    say!(
        reply,
        "demo: {}{}",
        state.show.name(),
        if state.show.is_paused() {
            " (paused)"
        } else {
            ""
        }
    );
    say!(
        reply,
        "heap: {} of {} bytes",
        state.heap.used,
        state.heap.size
    );
    for (name, count) in &[
        ("overruns", errors.overruns),
        ("garbled bytes", errors.garbled_bytes),
        ("refused lines", errors.refused_lines),
        ("missing acknowledges", errors.missing_acknowledges),
        ("cut-off commands", errors.cut_off_commands),
    ] {
        say!(reply, "{name}: {count}");
    }
    Ok(Outcome::Done)
}

pub(super) fn ping(
    args: &mut Args<'_>,
    _: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    let word = args.rest().trim_ascii();
    say!(
        reply,
        "pong{}{}",
        if word.is_empty() { "" } else { " " },
        Quoted(word)
    );
    Ok(Outcome::Done)
}
