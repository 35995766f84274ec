//! These commands draw on the base screen.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{DrawError, Drawn, Glyph, Layout, Level, Position, Screen, Symbol, Text};
use barelcd_protocol::vocabulary::CursorChange;
use barelcd_protocol::{Cause, ClampedLevel, Remark, Reply, cause};

use crate::display::{Display, Row, check_template};
use crate::marquee::{Marquee, STEP_TIME};

pub(crate) fn draw(
    display: &mut Display,
    mut edit: impl FnMut(&mut Screen) -> Result<Drawn, DrawError>,
) -> Result<Reply, Cause> {
    reply(display.draw(&mut edit))
}

/// For an edit that cannot fail or lose text.
pub(crate) fn change(
    display: &mut Display,
    mut edit: impl FnMut(&mut Screen),
) -> Result<Reply, Cause> {
    draw(display, |screen| {
        edit(screen);
        Ok(Drawn::default())
    })
}

fn reply(drawn: Result<Drawn, DrawError>) -> Result<Reply, Cause> {
    drawn.map(remarks).map_err(|error| cause!("{error}"))
}

pub(super) fn remarks(drawn: Drawn) -> Reply {
    let lost = (drawn.lost > 0).then_some(Remark::DidNotFit(drawn.lost));
    let replaced = (drawn.replaced > 0).then_some(Remark::Replaced(drawn.replaced));
    Reply::Remarks(lost.into_iter().chain(replaced).collect())
}

pub(crate) fn msg(display: &mut Display, layout: Layout, text: &[Symbol]) -> Result<Reply, Cause> {
    display.stop_rows();
    draw(display, |screen| {
        screen.clear();
        screen.print(Position::default(), layout, Text::of(text))
    })
}

pub(crate) fn print(
    display: &mut Display,
    start: Position,
    layout: Layout,
    text: &[Symbol],
) -> Result<Reply, Cause> {
    // Even if the row shows this very text just now.
    display.stop_row(start.row);
    draw(display, |screen| {
        screen.print(start, layout, Text::of(text))
    })
}

pub(crate) fn row(display: &mut Display, row: Row, is_live: bool) -> Result<Reply, Cause> {
    if is_live {
        check_template(&row.text)?;
    }
    reply(display.set_row(row, is_live))
}

/// `row` is `None` for `scroll off`.
pub(crate) fn scroll(
    display: &mut Display,
    row: Option<u8>,
    step_time: Option<Duration>,
    text: String,
) -> Result<Reply, Cause> {
    let Some(row) = row else {
        display.stop_scrolling();
        return Ok(Reply::DONE);
    };
    reply(display.start_marquee(Marquee {
        row,
        text,
        step_time: step_time.unwrap_or(STEP_TIME),
        pauses_each_lap: false,
    }))
}

pub(crate) fn goto(display: &mut Display, position: Position) -> Result<Reply, Cause> {
    draw(display, |screen| {
        screen.move_to(position).map(|()| Drawn::default())
    })
}

pub(crate) fn cursor(display: &mut Display, wanted: CursorChange) -> Result<Reply, Cause> {
    change(display, |screen| match wanted {
        CursorChange::Step(direction) => screen.step_cursor(direction),
        CursorChange::Style(cursor) => screen.look.cursor = cursor,
    })
}

pub(crate) fn glyph(display: &mut Display, slot: u8, glyph: Option<Glyph>) -> Result<Reply, Cause> {
    reply(display.edit_glyphs(|screen| match glyph {
        Some(glyph) => screen.define_glyph(slot, glyph),
        None => screen.release_glyph(slot).map(|()| Drawn::default()),
    }))
}

/// Draws a widget that shows `values`, and remarks on those that are off its scale.
pub(crate) fn gauge(
    display: &mut Display,
    values: &[ClampedLevel],
    mut edit: impl FnMut(&mut Screen, &[Level]) -> Result<Drawn, DrawError>,
) -> Result<Reply, Cause> {
    let levels: Vec<Level> = values.iter().map(|value| value.level).collect();
    let mut reply = draw(display, |screen| edit(screen, &levels))?;
    if let Reply::Remarks(remarks) = &mut reply {
        if values.iter().any(|value| value.is_over) {
            remarks.push(Remark::Note("a level over 100 % is drawn as full".into()));
        }
        if values.iter().any(|value| value.is_under) {
            remarks.push(Remark::Note("a level below 0 is drawn as empty".into()));
        }
    }
    Ok(reply)
}
