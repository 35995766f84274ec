//! The commands that change what is on the screen.

use barelcd::{
    BigSize, Controller, Direction, DrawError, Drawn, Glyph, Instruction, Overflow, Position,
    Screen, Text,
};

use super::{Args, Outcome};
use crate::message::{Cause, Lines, cause, say};
use crate::names::Names;
use crate::state::State;
use crate::text::{hex_byte, unescape};

const DIRECTIONS: Names<Direction> =
    Names(&[("left", Direction::Left), ("right", Direction::Right)]);
const HEIGHTS: Names<BigSize> = Names(&[("2", BigSize::TwoRows), ("4", BigSize::FourRows)]);

fn draw(
    state: &mut State,
    reply: &mut Lines,
    mut edit: impl FnMut(&mut Screen) -> Result<Drawn, DrawError>,
) -> Result<Outcome, Cause> {
    report(state.draw(&mut edit), reply)
}

/// For an edit that cannot fail or fall short.
pub(super) fn change(
    state: &mut State,
    mut edit: impl FnMut(&mut Screen),
) -> Result<Outcome, Cause> {
    draw(state, &mut Lines::default(), |screen| {
        edit(screen);
        Ok(Drawn::default())
    })
}

fn report(drawn: Result<Drawn, DrawError>, reply: &mut Lines) -> Result<Outcome, Cause> {
    let drawn = drawn.map_err(|error| cause!("{error}"))?;
    for (count, fate) in [(drawn.lost, "did not fit"), (drawn.replaced, "replaced")] {
        if count > 0 {
            say!(
                reply,
                "{count} character{} {fate}",
                if count == 1 { "" } else { "s" }
            );
        }
    }
    Ok(Outcome::Done)
}

pub(super) fn msg(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    let (layout, text) = (args.layout(Overflow::Wrap), args.text());
    state.marquees.stop_all();
    draw(state, reply, |screen| {
        screen.clear();
        screen.print(Position::default(), layout, Text::of(&text))
    })
}

pub(super) fn print(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    let (layout, start, text) = (
        args.layout(Overflow::Cut),
        args.position(state.geometry())?,
        args.text(),
    );
    // Even if the row shows this very text just now.
    state.marquees.stop(start.row);
    draw(state, reply, |screen| {
        screen.print(start, layout, Text::of(&text))
    })
}

pub(super) fn write(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    draw(state, reply, |screen| {
        Ok(screen.write(Text::of(&args.text())))
    })
}

pub(super) fn goto(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    let position = args.position(state.geometry())?;
    args.end()?;
    draw(state, reply, |screen| {
        screen.move_to(position).map(|()| Drawn::default())
    })
}

pub(super) fn clear(
    args: &mut Args<'_>,
    state: &mut State,
    _: &mut Lines,
) -> Result<Outcome, Cause> {
    args.end()?;
    state.marquees.stop_all();
    change(state, Screen::clear)
}

pub(super) fn home(
    args: &mut Args<'_>,
    state: &mut State,
    _: &mut Lines,
) -> Result<Outcome, Cause> {
    args.end()?;
    change(state, Screen::home)
}

pub(super) fn shift(
    args: &mut Args<'_>,
    state: &mut State,
    _: &mut Lines,
) -> Result<Outcome, Cause> {
    let direction = args.sole("the direction", &DIRECTIONS)?;
    change(state, |screen| screen.shift(direction))
}

/// Defining a glyph draws nothing by itself, so the demos go on.
pub(super) fn glyph(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    let slot = args.number("SLOT", 0..=7)?;
    if args.take("free") {
        args.end()?;
        return report(
            state.screen.release_glyph(slot).map(|()| Drawn::default()),
            reply,
        );
    }
    let mut rows = [0; 8];
    for (name, row) in ["R0", "R1", "R2", "R3", "R4", "R5", "R6", "R7"]
        .iter()
        .zip(&mut rows)
    {
        *row = args.hex(name, 0x1F)?;
    }
    args.end()?;
    report(state.screen.define_glyph(slot, Glyph::new(rows)), reply)
}

pub(super) fn bar(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    let start = args.position(state.geometry())?;
    let (width, level) = (
        args.number("WIDTH", 1..=state.geometry().columns() - start.column)?,
        args.level()?,
    );
    args.end()?;
    draw(state, reply, |screen| screen.bar(start, width, level))
}

pub(super) fn graph(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    let corner = args.position(state.geometry())?;
    let (height, levels) = (
        args.number("HEIGHT", 1..=state.geometry().rows() - corner.row)?,
        args.list(Args::level)?,
    );
    draw(state, reply, |screen| screen.graph(corner, height, &levels))
}

pub(super) fn big(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    let (corner, size) = (
        args.position(state.geometry())?,
        args.read("HEIGHT", |word| HEIGHTS.parse(word))?,
    );
    draw(state, reply, |screen| screen.big(corner, size, args.rest()))
}

pub(super) fn battery(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    let (position, level) = (args.position(state.geometry())?, args.level()?);
    args.end()?;
    draw(state, reply, |screen| screen.battery(position, level))
}

pub(super) fn scroll(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    if args.take("off") {
        args.end()?;
        state.marquees.stop_all();
        return Ok(Outcome::Done);
    }
    let (row, text) = (args.row(state.geometry())?, args.text());
    let outcome = draw(state, reply, |screen| {
        screen.marquee(row, 0, Text::of(&text))
    })?;
    state.marquees.start(row, text, state.now);
    Ok(outcome)
}

pub(super) fn cmd(args: &mut Args<'_>, state: &mut State, _: &mut Lines) -> Result<Outcome, Cause> {
    instruct(&args.list(|args| args.hex("HH", 0xFF))?, state)
}

pub(super) fn data(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    let bytes = args.list(|args| args.hex("HH", 0xFF))?;
    draw(state, reply, |screen| {
        let mut drawn = Drawn::default();
        for &byte in &bytes {
            drawn.replaced += screen.write_data(byte).replaced;
        }
        Ok(drawn)
    })
}

/// A line in `raw` mode.
pub(in crate::console) fn raw_line(
    line: &str,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    match hex_byte(line).filter(|_| line.len() == 2) {
        Some(byte) => instruct(&[byte], state),
        None => draw(state, reply, |screen| {
            Ok(screen.write(Text::of(&unescape(line))))
        }),
    }
}

fn instruct(bytes: &[u8], state: &mut State) -> Result<Outcome, Cause> {
    // On a WS0010 these four are not shifts: they select graphics and power, which stay as they are.
    let is_oled = state.settings.panel.controller == Controller::Oled;
    let bytes = bytes
        .iter()
        .filter(|&&byte| !(is_oled && byte & 0xF3 == 0x13));
    let instructions = bytes.filter_map(|&byte| Instruction::decode(byte));
    if instructions
        .clone()
        .any(|instruction| instruction == Instruction::Clear)
    {
        state.marquees.stop_all();
    }
    change(state, |screen| {
        instructions
            .clone()
            .for_each(|instruction| screen.execute(instruction))
    })
}
