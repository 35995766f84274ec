//! The table of commands. Parsing and `help` both come from it.
//!
//! A command reads all its arguments before it changes anything.

mod control;
mod draw;
mod report;

use super::args::{Args, split_word};
use super::{Request, Wait};
use crate::message::{Cause, Lines, Quoted, cause, say};
use crate::state::State;
pub(super) use draw::raw_line as run_raw;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    /// The line was blank, and gets no reply.
    Nothing,
    Done,
    EnterRaw,
    Wait(Wait),
    Request(Request),
}

type Run = fn(&mut Args<'_>, &mut State, &mut Lines) -> Result<Outcome, Cause>;

struct Command {
    /// The name, and then the arguments.
    usage: &'static str,
    summary: &'static str,
    needs_panel: bool,
    run: Run,
}

impl Command {
    fn name(&self) -> &'static str {
        split_word(self.usage).0
    }
}

const fn on_panel(usage: &'static str, run: Run, summary: &'static str) -> Command {
    Command {
        usage,
        summary,
        needs_panel: true,
        run,
    }
}

const fn anywhere(usage: &'static str, run: Run, summary: &'static str) -> Command {
    Command {
        usage,
        summary,
        needs_panel: false,
        run,
    }
}

#[rustfmt::skip]
const COMMANDS: &[Command] = &[
    on_panel("msg [OPTIONS] TEXT", draw::msg, "clear, then fill the rows with TEXT"),
    on_panel("print [OPTIONS] ROW COL TEXT", draw::print, "write there, cut at the row's end"),
    on_panel("write TEXT", draw::write, "write at the cursor"),
    on_panel("goto ROW COL", draw::goto, "move the cursor"),
    on_panel("clear", draw::clear, "blank the screen and go home"),
    on_panel("home", draw::home, "go to the first cell and undo shifts"),
    on_panel("init", control::init, "start the panel afresh"),
    on_panel("display on/off", control::display, "switch the display; it keeps its content"),
    on_panel("cursor off/on/blink/left/right", control::cursor, "show, hide or move the cursor"),
    on_panel("shift left/right", draw::shift, "shift the content by one cell"),
    on_panel("backlight on/off/COLOUR", control::backlight, "switch or colour the backlight"),
    on_panel("brightness 0-3", control::brightness, "dim a VFD: 100, 75, 50 or 25 %"),
    on_panel("glyph SLOT R0 .. R7/free", draw::glyph, "define or release a custom character"),
    on_panel("bar ROW COL WIDTH LEVEL", draw::bar, "draw a horizontal bar"),
    on_panel("graph ROW COL HEIGHT LEVEL ..", draw::graph, "draw a row of vertical bars"),
    on_panel("big ROW COL HEIGHT TEXT", draw::big, "draw digits 2 or 4 rows high"),
    on_panel("battery ROW COL LEVEL", draw::battery, "draw a battery"),
    on_panel("scroll off/ROW TEXT", draw::scroll, "keep TEXT moving through a row"),
    on_panel("cmd HH ..", draw::cmd, "carry out raw instructions"),
    on_panel("data HH ..", draw::data, "write raw data bytes"),
    on_panel("raw", control::raw, "take lines as HH or text until Ctrl-C"),
    on_panel("demo NAME/all/off", control::demo, "play demos; NAME may be a list"),
    anywhere("clock HH:MM[:SS]", control::clock, "set the clock demo's time"),
    on_panel("timetest", control::timetest, "time 600 characters"),
    on_panel("sync", control::sync, "answer once the panel is up to date"),
    anywhere("screen [hex]", report::screen, "show what the panel should show"),
    anywhere("buttons", report::buttons, "show the buttons"),
    anywhere("trace [all]", report::trace, "list the last bus bytes; all: repairs too"),
    anywhere("status", report::status, "show settings, uptime, heap and errors"),
    anywhere("ping [WORD]", report::ping, "answer pong"),
    anywhere("help [COMMAND]", help, "list the commands"),
    anywhere("reboot", control::reboot, "restart the board"),
    anywhere("crash panic/exception/stack", control::crash, "provoke a fault, to see its report"),
];

const NOTES: [&str; 4] = [
    "Rows and columns count from 0. LEVEL is a percentage, or a share such as 37/80.",
    r"In TEXT, \n starts the next row, \xHH is a raw code and \\ is a backslash.",
    "OPTIONS: --left, --center, --right, --wrap (at words); -- ends them.",
    "Keys: Up and Down recall lines, Ctrl-U and Ctrl-C discard one.",
];

/// How each console command is written.
pub fn command_usages() -> impl Iterator<Item = &'static str> {
    COMMANDS.iter().map(|command| command.usage)
}

fn find(name: &str) -> Option<&'static Command> {
    COMMANDS
        .iter()
        .find(|command| command.name().eq_ignore_ascii_case(name))
}

pub(super) fn run(line: &str, state: &mut State, reply: &mut Lines) -> Result<Outcome, Cause> {
    let (name, rest) = split_word(line);
    if name.is_empty() {
        return Ok(Outcome::Nothing);
    }
    let command = find(name).ok_or_else(|| cause!("no command \"{}\"; try help", Quoted(name)))?;
    if command.needs_panel && state.settings.wiring().is_none() {
        return Err(cause!(
            "no panel is driven, as the wiring is impossible; see status"
        ));
    }
    (command.run)(&mut Args::new(rest, command.usage), state, reply)
}

fn help(args: &mut Args<'_>, _: &mut State, reply: &mut Lines) -> Result<Outcome, Cause> {
    let commands = if args.is_empty() {
        COMMANDS
    } else {
        core::slice::from_ref(args.read("COMMAND", |name| {
            find(name).ok_or_else(|| cause!("try help"))
        })?)
    };
    args.end()?;
    commands
        .iter()
        .for_each(|command| say!(reply, "{:32}{}", command.usage, command.summary));
    NOTES.iter().for_each(|note| say!(reply, "{note}"));
    Ok(Outcome::Done)
}
