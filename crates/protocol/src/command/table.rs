//! The table of commands. The console, `help`, completion, lcdctl's subcommands and the web routes
//! all come from it, so a new command is a row here, its handler in the firmware, and a row in
//! docs/console.md.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Align, BigSize, Direction, Glyph, Symbol};

use super::params::*;
use super::{Access, Answer, Group, Spec};
use crate::number::ClampedLevel;
use crate::vocabulary::{Crash, CursorChange, Demo};

const NEEDS_PANEL: bool = true;
const NO_PANEL: bool = false;

macro_rules! commands {
    ($(
        $usage:literal, $summary:literal, $group:ident, $access:ident, $answer:ident, $needs_panel:ident,
        $variant:ident $({ $($field:ident: $type:ty = $argument:ident),* })?;
    )*) => {
        /// A command with its parsed arguments.
        #[derive(Clone, Debug)]
        pub enum Command {
            $(#[doc = $summary] $variant $({ $($field: $type),* })?,)*
        }

        impl Command {
            /// This command's row in [`COMMANDS`].
            pub fn spec(&self) -> &'static Spec {
                enum Index { $($variant),* }
                &COMMANDS[match self { $(Self::$variant { .. } => Index::$variant as usize),* }]
            }
        }

        /// Every command, in the order of `help`.
        pub static COMMANDS: &[Spec] = &[$(Spec {
            usage: $usage,
            summary: $summary,
            group: Group::$group,
            access: Access::$access,
            answer: Answer::$answer,
            needs_panel: $needs_panel,
            params: &[$($(&$argument.param),*)?],
            read: |_args| Ok(Command::$variant $({ $($field: $argument.read(_args.select(&$argument.param))?),* })?),
        }),*];
    };
}

commands! {
    "msg [OPTIONS] TEXT", "clear, then fill the rows with TEXT", Text, Draw, Remarks, NEEDS_PANEL,
    Msg { align: Align = ALIGN, wrap: bool = WRAP, text: Vec<Symbol> = TEXT };

    "print [OPTIONS] ROW COL TEXT", "write there, cut at the row's end", Text, Draw, Remarks, NEEDS_PANEL,
    Print { align: Align = ALIGN, wrap: bool = WRAP, row: u8 = ROW, column: u8 = COLUMN, text: Vec<Symbol> = TEXT };

    "row [OPTIONS] ROW TEXT", "replace a whole row, or scroll through it", Text, Draw, Remarks, NEEDS_PANEL,
    Row {
        align: Align = ALIGN, scroll: bool = SCROLL, step_time: Option<Duration> = SPEED, live: bool = LIVE,
        row: u8 = ROW, text: String = ESCAPED_TEXT
    };

    "notify [OPTIONS] TEXT", "cover the screen with TEXT for a while", Sharing, Draw, Remarks, NEEDS_PANEL,
    Notify {
        align: Align = ALIGN, wrap: bool = WRAP, time: Duration = DISPLAY_TIME, live: bool = LIVE, scroll: bool = SCROLL,
        big: bool = BIG, wake: bool = WAKE, flash: bool = FLASH, light: Option<crate::Light> = NOTICE_LIGHT,
        queue: bool = QUEUE, text: String = TEXT_AFTER_OPTIONS
    };

    "page NAME [OPTIONS] TEXT", "add or replace a page; pages take turns", Sharing, Draw, Remarks, NEEDS_PANEL,
    Page {
        name: String = PAGE, align: Align = ALIGN, wrap: bool = WRAP, display_time: Duration = DISPLAY_TIME,
        lifetime: Option<Duration> = EXPIRE, live: bool = LIVE, scroll: bool = SCROLL, big: bool = BIG,
        text: String = TEXT_AFTER_OPTIONS
    };

    "pages", "list the pages", Sharing, Read, Pages, NO_PANEL,
    Pages;

    "unpage NAME/all", "remove a page, or all of them", Sharing, Draw, Remarks, NEEDS_PANEL,
    Unpage { name: Option<String> = PAGE_OR_ALL };

    "show NAME", "jump to a page", Sharing, Draw, Remarks, NEEDS_PANEL,
    Show { name: String = PAGE };

    "value [OPTIONS] NAME TEXT", "set a value for --live text; no TEXT removes it", Sharing, Draw, Remarks, NEEDS_PANEL,
    Value { lifetime: Option<Duration> = EXPIRE, name: String = VALUE_NAME, text: String = LITERAL_TEXT };

    "values", "list the values", Sharing, Read, Lines, NO_PANEL,
    Values;

    "follow NAME TOPIC [PATH]", "keep a value up to date from an MQTT topic", Sharing, Draw, Remarks, NEEDS_PANEL,
    Follow { name: String = VALUE_NAME, topic: String = TOPIC, path: Option<String> = JSON_PATH };

    "unfollow NAME", "stop following; the value stays", Sharing, Draw, Remarks, NEEDS_PANEL,
    Unfollow { name: String = VALUE_NAME };

    "follows", "list the followed topics", Sharing, Read, Lines, NO_PANEL,
    Follows;

    "batch", "show the lines up to `end` as one change", Sharing, Draw, Lines, NEEDS_PANEL,
    Batch;

    "write TEXT", "write at the cursor", Text, Draw, Remarks, NEEDS_PANEL,
    Write { text: Vec<Symbol> = TEXT };

    "goto ROW COL", "move the cursor", Text, Draw, Remarks, NEEDS_PANEL,
    Goto { row: u8 = ROW, column: u8 = COLUMN };

    "clear", "blank the screen and go home", Text, Draw, Remarks, NEEDS_PANEL,
    Clear;

    "home", "go to the first cell and undo shifts", Panel, Draw, Remarks, NEEDS_PANEL,
    Home;

    "init", "start the panel afresh", Panel, Draw, Remarks, NEEDS_PANEL,
    Init;

    "display on/off", "switch the display; it keeps its content", Panel, Draw, Remarks, NEEDS_PANEL,
    Display { on: bool = SWITCH };

    "cursor off/on/blink/left/right", "show, hide or move the cursor", Panel, Draw, Remarks, NEEDS_PANEL,
    Cursor { change: CursorChange = CURSOR_CHANGE };

    "shift left/right", "shift the content by one cell", Panel, Draw, Remarks, NEEDS_PANEL,
    Shift { direction: Direction = DIRECTION };

    "backlight on/off/COLOUR", "switch or colour the backlight", Panel, Draw, Remarks, NEEDS_PANEL,
    Backlight { light: crate::LightChange = LIGHT };

    "brightness 0-3", "dim a VFD: 100, 75, 50 or 25 %", Panel, Draw, Remarks, NEEDS_PANEL,
    Brightness { step: u8 = DIMMING };

    "contrast 0-100", "set an ST7032's or a US2066's contrast", Panel, Draw, Remarks, NEEDS_PANEL,
    Contrast { percent: u8 = CONTRAST };

    "glyph SLOT R0 .. R7/free", "define or release a custom character", Graphics, Draw, Remarks, NEEDS_PANEL,
    Glyph { slot: u8 = SLOT, glyph: Option<Glyph> = GLYPH };

    "bar ROW COL WIDTH LEVEL", "draw a horizontal bar", Graphics, Draw, Remarks, NEEDS_PANEL,
    Bar { row: u8 = ROW, column: u8 = COLUMN, width: u8 = WIDTH, level: ClampedLevel = LEVEL };

    "graph ROW COL HEIGHT LEVEL ..", "draw a row of vertical bars", Graphics, Draw, Remarks, NEEDS_PANEL,
    Graph { row: u8 = ROW, column: u8 = COLUMN, height: u8 = HEIGHT, levels: Vec<ClampedLevel> = LEVELS };

    "big ROW COL HEIGHT TEXT", "draw digits 2 or 4 rows high", Graphics, Draw, Remarks, NEEDS_PANEL,
    Big { row: u8 = ROW, column: u8 = COLUMN, size: BigSize = BIG_SIZE, text: String = DIGITS };

    "battery ROW COL LEVEL", "draw a battery", Graphics, Draw, Remarks, NEEDS_PANEL,
    Battery { row: u8 = ROW, column: u8 = COLUMN, level: ClampedLevel = LEVEL };

    "scroll off/ROW TEXT", "keep TEXT moving through a row", Text, Draw, Remarks, NEEDS_PANEL,
    Scroll { step_time: Option<Duration> = SPEED, row: Option<u8> = ROW_OR_OFF, text: String = MARQUEE_TEXT };

    "cmd HH ..", "carry out raw instructions", Raw, Draw, Remarks, NEEDS_PANEL,
    Cmd { bytes: Vec<u8> = BYTES };

    "data HH ..", "write raw data bytes", Raw, Draw, Remarks, NEEDS_PANEL,
    Data { bytes: Vec<u8> = BYTES };

    "raw", "take lines as HH or text until Ctrl-C", Raw, Draw, Lines, NEEDS_PANEL,
    Raw;

    "demo NAME/all/off", "play demos; NAME may be a list", Demos, Draw, Remarks, NEEDS_PANEL,
    Demo { demos: Vec<Demo> = DEMO_LIST };

    "clock HH:MM[:SS]", "set the clock demo's time", Demos, Draw, Remarks, NO_PANEL,
    Clock { seconds: u64 = TIME };

    "timetest", "time 600 characters", Demos, Draw, Remarks, NEEDS_PANEL,
    Timetest;

    "sync", "answer once the panel is up to date", Reading, Read, Remarks, NEEDS_PANEL,
    Sync;

    "screen [hex]", "show what the panel should show", Reading, Read, Screen, NO_PANEL,
    Screen { in_hex: bool = HEX };

    "preview [OPTIONS] TEXT", "print TEXT as a page would show it", Reading, Read, Screen, NO_PANEL,
    Preview {
        align: Align = ALIGN, wrap: bool = WRAP, live: bool = LIVE, scroll: bool = SCROLL, big: bool = BIG,
        in_hex: bool = HEX_OPTION, text: String = TEXT_AFTER_OPTIONS
    };

    "state", "list the pages' text, notices and light", Reading, Read, Status, NO_PANEL,
    State;

    "buttons", "show the buttons", Reading, Read, Buttons, NO_PANEL,
    Buttons;

    "trace [all]", "list the last bus bytes; all: repairs too", Reading, Read, Lines, NO_PANEL,
    Trace { with_repairs: bool = WITH_REPAIRS };

    "status", "show settings, uptime, heap and errors", Reading, Read, Status, NO_PANEL,
    Status;

    "ping [WORD]", "answer pong", Reading, Read, Lines, NO_PANEL,
    Ping { word: String = PING_WORD };

    "help [COMMAND]", "list the commands", Reading, Read, Lines, NO_PANEL,
    Help { command: Option<&'static Spec> = COMMAND };

    "time [TIMESTAMP]", "show or set the date and time", Board, Draw, Lines, NO_PANEL,
    Time { is_automatic: bool = AUTO, unix: Option<Duration> = TIMESTAMP };

    "set KEY=VALUE ..", "try settings of cmdline.txt at once", Board, Manage, Remarks, NO_PANEL,
    Set { words: String = SETTINGS };

    "save", "keep the settings and pages after a restart", Board, Manage, Remarks, NO_PANEL,
    Save { is_final: bool = FINAL };

    "forget", "stop restoring pages at boot", Board, Manage, Remarks, NO_PANEL,
    Forget;

    "hold off/LINE high/low", "hold one line still, for a multimeter", Board, Manage, Remarks, NEEDS_PANEL,
    Hold { line: Option<String> = LINE_OR_OFF, is_high: bool = LINE_LEVEL };

    "reboot", "restart the board", Board, Manage, Remarks, NO_PANEL,
    Reboot;

    "crash panic/exception/stack", "provoke a fault, to see its report", Board, Manage, Remarks, NO_PANEL,
    Crash { crash: Crash = CRASH };
}
