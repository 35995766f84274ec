//! The commands that switch something, or start something.

use barelcd::{Brightness, Colour, Controller, Cursor, Direction};

use super::draw::change;
use super::{Args, Outcome};
use crate::board::Crash;
use crate::console::{Request, Wait};
use crate::message::{Cause, Lines, cause, say};
use crate::names::{Names, ON_OFF};
use crate::settings::{Connection, Demo};
use crate::show::ROM_ADVICE;
use crate::state::State;

const fn colour(red: bool, green: bool, blue: bool) -> Colour {
    Colour { red, green, blue }
}

pub(super) const COLOURS: Names<Colour> = Names(&[
    ("on", Colour::WHITE),
    ("off", Colour::OFF),
    ("red", colour(true, false, false)),
    ("green", colour(false, true, false)),
    ("blue", colour(false, false, true)),
    ("yellow", colour(true, true, false)),
    ("cyan", colour(false, true, true)),
    ("magenta", colour(true, false, true)),
    ("white", Colour::WHITE),
]);

#[derive(Clone, Copy, PartialEq)]
enum CursorChange {
    Style(Cursor),
    Step(Direction),
}

const CURSOR_CHANGES: Names<CursorChange> = Names(&[
    (
        "off",
        CursorChange::Style(Cursor {
            underline: false,
            blink: false,
        }),
    ),
    (
        "on",
        CursorChange::Style(Cursor {
            underline: true,
            blink: false,
        }),
    ),
    (
        "blink",
        CursorChange::Style(Cursor {
            underline: true,
            blink: true,
        }),
    ),
    ("left", CursorChange::Step(Direction::Left)),
    ("right", CursorChange::Step(Direction::Right)),
]);

const CRASHES: Names<Crash> = Names(&[
    ("panic", Crash::Panic),
    ("exception", Crash::Exception),
    ("stack", Crash::StackOverflow),
]);

pub(super) fn init(
    args: &mut Args<'_>,
    state: &mut State,
    _: &mut Lines,
) -> Result<Outcome, Cause> {
    args.end()?;
    state.reset_screen();
    Ok(Outcome::Request(Request::RestartPanel))
}

pub(super) fn display(
    args: &mut Args<'_>,
    state: &mut State,
    _: &mut Lines,
) -> Result<Outcome, Cause> {
    state.screen.look.display_on = args.sole("the state", &ON_OFF)?;
    Ok(Outcome::Done)
}

pub(super) fn cursor(
    args: &mut Args<'_>,
    state: &mut State,
    _: &mut Lines,
) -> Result<Outcome, Cause> {
    match args.sole("the change", &CURSOR_CHANGES)? {
        CursorChange::Step(direction) => change(state, |screen| screen.step_cursor(direction)),
        CursorChange::Style(cursor) => change(state, |screen| screen.look.cursor = cursor),
    }
}

pub(super) fn backlight(
    args: &mut Args<'_>,
    state: &mut State,
    _: &mut Lines,
) -> Result<Outcome, Cause> {
    let colour = args.sole("the light", &COLOURS)?;
    let (pins, is_on_backpack) = state.settings.wiring().map_or((0, false), |wiring| {
        (
            wiring.backlight.len(),
            matches!(wiring.connection, Connection::I2c { .. }),
        )
    });
    if pins == 0 && !is_on_backpack {
        return Err(cause!(
            "the backlight is not wired to a pin; set lcd.backlight"
        ));
    }
    if pins != 3 && ![Colour::WHITE, Colour::OFF].contains(&colour) {
        return Err(cause!("colours need three pins in lcd.backlight"));
    }
    state.screen.look.backlight = colour;
    Ok(Outcome::Done)
}

pub(super) fn brightness(
    args: &mut Args<'_>,
    state: &mut State,
    _: &mut Lines,
) -> Result<Outcome, Cause> {
    let step = args.number("the step", 0..=3)?;
    args.end()?;
    if state.settings.panel.controller != Controller::Vfd {
        return Err(cause!(
            "only a VFD has a brightness; set lcd.controller=vfd"
        ));
    }
    state.screen.look.brightness = Brightness::from_byte(step);
    Ok(Outcome::Done)
}

pub(super) fn raw(args: &mut Args<'_>, _: &mut State, reply: &mut Lines) -> Result<Outcome, Cause> {
    args.end()?;
    say!(
        reply,
        "two hex digits are an instruction, any other line is text; Ctrl-C leaves"
    );
    Ok(Outcome::EnterRaw)
}

pub(super) fn demo(
    args: &mut Args<'_>,
    state: &mut State,
    reply: &mut Lines,
) -> Result<Outcome, Cause> {
    let demos = args.read("NAME", Demo::parse_list)?;
    args.end()?;
    if demos.is_empty() {
        return change(state, |_| ());
    }
    if demos.contains(&Demo::Rom) {
        say!(reply, "look at code E0 on the panel: {ROM_ADVICE}");
    }
    state.marquees.stop_all();
    state.show.play(demos, &mut state.screen, state.now);
    Ok(Outcome::Done)
}

pub(super) fn clock(
    args: &mut Args<'_>,
    state: &mut State,
    _: &mut Lines,
) -> Result<Outcome, Cause> {
    let seconds = args.read("the time", |time| {
        time_of_day(time).ok_or_else(|| cause!("use 00:00 to 23:59:59"))
    })?;
    args.end()?;
    state.show.clock.set(state.now, seconds);
    Ok(Outcome::Done)
}

fn time_of_day(time: &str) -> Option<u64> {
    let (hours, rest) = time.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
    let mut parts = [(hours, 24), (minutes, 60), (seconds, 60)].into_iter();
    parts.try_fold(0, |total, (part, limit)| {
        Some(total * 60 + part.parse::<u64>().ok().filter(|&part| part < limit)?)
    })
}

pub(super) fn timetest(
    args: &mut Args<'_>,
    state: &mut State,
    _: &mut Lines,
) -> Result<Outcome, Cause> {
    args.end()?;
    if let Some(fault) = &state.bus_fault {
        return Err(fault.clone());
    }
    state.marquees.stop_all();
    state.show.run_speed_test(&mut state.screen, state.now);
    Ok(Outcome::Wait(Wait::SpeedTest))
}

pub(super) fn sync(args: &mut Args<'_>, _: &mut State, _: &mut Lines) -> Result<Outcome, Cause> {
    args.end().map(|()| Outcome::Wait(Wait::Painter))
}

pub(super) fn reboot(args: &mut Args<'_>, _: &mut State, _: &mut Lines) -> Result<Outcome, Cause> {
    args.end().map(|()| Outcome::Request(Request::Reboot))
}

pub(super) fn crash(args: &mut Args<'_>, _: &mut State, _: &mut Lines) -> Result<Outcome, Cause> {
    args.sole("the fault", &CRASHES)
        .map(|crash| Outcome::Request(Request::Crash(crash)))
}
