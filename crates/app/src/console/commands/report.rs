//! The commands that only tell something.

use alloc::format;
use alloc::string::String;

use barelcd::{Cursor, Glyph, Position, Screen};

use super::control::COLOURS;
use super::{Args, Outcome, Reply};
use crate::names::{ON_OFF, quoted};
use crate::settings::{CONTROLLERS, ROMS};
use crate::state::{State, VERSION};

pub(super) fn screen(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Reply,
) -> Result<Outcome, String> {
    let in_hex = args.take("hex");
    args.end()?;
    let screen = &state.screen;
    if in_hex {
        describe_in_hex(screen, reply);
        return Ok(Outcome::Done);
    }
    for row in 0..state.geometry().rows() {
        reply.push(format!(
            "|{}|",
            codes(screen, row)
                .map(|code| character(screen, code))
                .collect::<String>()
        ));
    }
    Ok(Outcome::Done)
}

fn codes(screen: &Screen, row: u8) -> impl Iterator<Item = u8> {
    (0..).map_while(move |column| screen.code(Position::new(row, column)))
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

fn describe_in_hex(screen: &Screen, reply: &mut Reply) {
    let (panel, look) = (screen.panel(), screen.look);
    let style = match look.cursor {
        Cursor { blink: true, .. } => "blink",
        Cursor { underline, .. } => ON_OFF.name(underline),
    };
    let place = screen
        .cursor_position()
        .map_or("- -".into(), |at| format!("{} {}", at.row, at.column));
    reply.extend([
        format!(
            "size {}x{}",
            panel.geometry.columns(),
            panel.geometry.rows()
        ),
        format!("rom {}", ROMS.name(panel.rom)),
        format!("controller {}", CONTROLLERS.name(panel.controller)),
        format!("display {}", ON_OFF.name(look.display_on)),
        format!("backlight {}", COLOURS.name(look.backlight)),
        format!("cursor {style} {place}"),
    ]);
    reply.extend(
        (0..panel.geometry.rows()).map(|row| format!("row {row}{}", hex(codes(screen, row)))),
    );
    let rows = |slot| screen.glyph(slot).into_iter().flat_map(Glyph::rows);
    reply.extend((0..8).map(|slot| format!("glyph {slot}{}", hex(rows(slot)))));
}

fn hex(bytes: impl Iterator<Item = u8>) -> String {
    bytes.map(|byte| format!(" {byte:02X}")).collect()
}

pub(super) fn buttons(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Reply,
) -> Result<Outcome, String> {
    args.end()?;
    reply.extend(state.buttons.all.iter().map(|button| {
        let level = if button.is_down { "down" } else { "up" };
        format!(
            "{}: GPIO{}, {level}, presses {}",
            button.role.name(),
            button.pin,
            button.presses
        )
    }));
    if reply.is_empty() {
        reply.push("no buttons; set lcd.buttons".into());
    }
    Ok(Outcome::Done)
}

pub(super) fn trace(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Reply,
) -> Result<Outcome, String> {
    let with_repairs = args.take("all");
    args.end()?;
    reply.extend(state.trace.lines(state.settings.panel, with_repairs));
    Ok(Outcome::Done)
}

pub(super) fn status(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Reply,
) -> Result<Outcome, String> {
    args.end()?;
    let (uptime, errors) = (state.now - state.booted, &state.errors);
    reply.push(format!("version: {VERSION} ({})", state.revision));
    reply.push(format!(
        "uptime: {}.{:03} s",
        uptime.as_secs(),
        uptime.subsec_millis()
    ));
    reply.extend(
        state
            .settings
            .values()
            .map(|(key, value)| format!("lcd.{key}: {value}")),
    );
    reply.extend(
        state
            .problems
            .iter()
            .map(|problem| format!("wrong setting: {problem}")),
    );
    reply.extend(
        state
            .bus_fault
            .iter()
            .map(|fault| format!("bus fault: {fault}")),
    );
    reply.extend([
        format!("demo: {}", state.show.status()),
        format!("heap: {} of {} bytes", state.heap.used, state.heap.size),
        format!("overruns: {}", errors.overruns),
        format!("garbled bytes: {}", errors.garbled_bytes),
        format!("refused lines: {}", errors.refused_lines),
        format!("missing acknowledges: {}", errors.missing_acknowledges),
        format!("cut-off commands: {}", errors.cut_off_commands),
    ]);
    Ok(Outcome::Done)
}

pub(super) fn ping(
    args: &mut Args<'_>,
    _: &mut State,
    reply: &mut Reply,
) -> Result<Outcome, String> {
    reply.push(
        format!("pong {}", quoted(args.rest().trim()))
            .trim_end()
            .into(),
    );
    Ok(Outcome::Done)
}
