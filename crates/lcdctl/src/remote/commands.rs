//! The console's commands as subcommands.

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};

use super::input::Input;
use super::request::{Align, Request, Text};

pub const DEMOS: [&str; 9] = [
    "charset", "battery", "bars", "clock", "unicode", "time", "rom", "all", "off",
];
const BACKLIGHTS: [&str; 9] = [
    "on", "off", "red", "green", "blue", "yellow", "cyan", "magenta", "white",
];

/// Commands that change what the panel shows.
#[derive(clap::Subcommand)]
pub enum Drawing {
    /// Clear the panel and show text, wrapped at the last column
    #[command(after_help = "Examples:
  lcdctl msg 'Hello, world'
  date | lcdctl msg --wrap --center
  lcdctl msg --codes 'I \\x00 Rust'")]
    Msg {
        #[command(flatten)]
        align: Alignment,
        /// Wrap between words
        #[arg(long)]
        wrap: bool,
        #[command(flatten)]
        input: Input,
    },
    /// Write text at a position without clearing; it is cut at the row's end
    Print {
        #[command(flatten)]
        align: Alignment,
        #[command(flatten)]
        at: Position,
        #[command(flatten)]
        input: Input,
    },
    /// Write text at the cursor
    Write(Input),
    /// Move the cursor
    Goto(Position),
    /// Clear the panel
    Clear,
    /// Move the cursor to the first cell and undo any shift
    Home,
    /// Run the panel's start-up sequence again
    Init,
    /// Switch the display; off keeps the content
    Display {
        #[arg(value_parser = ["on", "off"], ignore_case = true)]
        state: String,
    },
    /// Set the cursor's style, or move it by one cell
    Cursor {
        #[arg(value_parser = ["off", "on", "blink", "left", "right"], ignore_case = true)]
        action: String,
    },
    /// Shift the whole display by one column
    Shift {
        #[arg(value_parser = ["left", "right"], ignore_case = true)]
        direction: String,
    },
    /// Switch the backlight, or set its colour
    Backlight {
        #[arg(value_parser = BACKLIGHTS, ignore_case = true)]
        state: String,
    },
    /// Set a VFD's brightness
    Brightness {
        /// 0 to 3
        level: u8,
    },
    /// Define a custom character, or release its slot
    #[command(after_help = "Example:
  lcdctl glyph 0 00 0A 1F 1F 0E 04 00 00
  lcdctl msg --codes 'I \\x00 Rust'")]
    Glyph {
        /// 0 to 7
        slot: u8,
        /// Eight rows in hex, top first, or `free`
        #[arg(required = true)]
        rows: Vec<String>,
    },
    /// Draw a horizontal bar, exact to one pixel
    Bar {
        #[command(flatten)]
        at: Position,
        /// In cells
        width: u8,
        /// A percentage, or N/MAX
        #[arg(value_parser = level)]
        level: String,
    },
    /// Draw a row of vertical bars
    Graph {
        #[command(flatten)]
        at: Position,
        /// In rows
        height: u8,
        /// One for each bar: a percentage, or N/MAX
        #[arg(required = true, value_parser = level)]
        levels: Vec<String>,
    },
    /// Draw a battery
    Battery {
        #[command(flatten)]
        at: Position,
        /// A percentage, or N/MAX
        #[arg(value_parser = level)]
        level: String,
    },
    /// Draw big digits, colons, minus signs and points
    Big {
        #[command(flatten)]
        at: Position,
        /// In rows: 2 or 4
        height: u8,
        #[command(flatten)]
        input: Input,
    },
    /// Run text through one row as a marquee
    Scroll {
        /// Counted from 0, or `off` to stop
        #[arg(value_parser = row_or_off)]
        row: String,
        #[command(flatten)]
        input: Input,
    },
    /// Set the time that the clock demo shows
    Clock {
        #[arg(value_name = "HH:MM[:SS]", value_parser = time)]
        time: String,
    },
    /// Start a demo, cycle through them all, or stop
    Demo {
        /// Several are played in turn
        #[arg(required = true, value_parser = DEMOS, ignore_case = true, value_delimiter = ',')]
        names: Vec<String>,
    },
    /// Send 600 characters and report how long they took
    Timetest,
    /// Send raw HD44780 instructions
    Cmd(Bytes),
    /// Send raw data bytes
    Data(Bytes),
}

/// Commands that only report.
#[derive(clap::Subcommand)]
pub enum Query {
    /// Print the settings, uptime, heap use and error counts
    Status,
    /// Print the state of the buttons
    Buttons,
    /// List the last bytes on the panel's bus, with their times and meanings
    Trace {
        /// List all that the firmware has recorded
        #[arg(value_parser = ["all"], hide_possible_values = true)]
        all: Option<String>,
    },
    /// Wait until the panel shows everything sent so far
    Sync,
    /// Check that the firmware answers
    Ping,
    /// Print the firmware's own help for its console
    Commands {
        /// Explain only this command
        command: Option<String>,
    },
}

#[derive(clap::Args)]
pub struct Position {
    /// Counted from 0
    row: u8,
    /// Counted from 0
    #[arg(value_name = "COL")]
    column: u8,
}

#[derive(clap::Args)]
pub struct Bytes {
    /// In hex, such as 0C or 0x0C
    #[arg(required = true, value_name = "HH", value_parser = hex_byte)]
    bytes: Vec<u8>,
}

#[derive(clap::Args)]
#[group(multiple = false)]
pub struct Alignment {
    /// Align to the left (the default)
    #[arg(long)]
    left: bool,
    /// Centre each row
    #[arg(long, alias = "centre")]
    center: bool,
    /// Align to the right
    #[arg(long)]
    right: bool,
}

impl Drawing {
    pub fn request(&self) -> Result<Request> {
        let choice = |command, word: &str| format!("{command} {}", word.to_lowercase());
        let line = match self {
            Self::Msg { align, wrap, input } => {
                return with_text(input, |text| Ok(Request::msg(align.get(), *wrap, text)));
            }
            Self::Print { align, at, input } => {
                return with_text(input, |text| {
                    Ok(Request::print(align.get(), at.row, at.column, text))
                });
            }
            Self::Write(input) => return with_text(input, |text| Ok(Request::write(text))),
            Self::Big { at, height, input } => {
                let command = format!("big {at} {height}");
                return with_text(input, |text| Request::with_whole_text(command, text));
            }
            Self::Scroll { row, input } if row == "off" => {
                ensure!(!input.is_given(), "`scroll off` takes no text");
                "scroll off".into()
            }
            Self::Scroll { row, input } => {
                let command = format!("scroll {row}");
                return with_text(input, |text| Request::with_whole_text(command, text));
            }
            Self::Glyph { slot, rows } if rows.join(" ").eq_ignore_ascii_case("free") => {
                format!("glyph {slot} free")
            }
            Self::Glyph { slot, rows } => {
                let rows: Result<Vec<_>> = rows.iter().map(|row| hex_byte(row)).collect();
                return Request::with_bytes(format!("glyph {slot}"), &rows?);
            }
            Self::Cmd(Bytes { bytes }) => return Request::with_bytes("cmd", bytes),
            Self::Data(Bytes { bytes }) => return Request::with_bytes("data", bytes),
            Self::Goto(at) => format!("goto {at}"),
            Self::Clear => "clear".into(),
            Self::Home => "home".into(),
            Self::Init => "init".into(),
            Self::Timetest => "timetest".into(),
            Self::Display { state } => choice("display", state),
            Self::Cursor { action } => choice("cursor", action),
            Self::Shift { direction } => choice("shift", direction),
            Self::Backlight { state } => choice("backlight", state),
            Self::Demo { names } => choice("demo", &names.join(",")),
            Self::Brightness { level } => format!("brightness {level}"),
            Self::Bar { at, width, level } => format!("bar {at} {width} {level}"),
            Self::Graph { at, height, levels } => {
                format!("graph {at} {height} {}", levels.join(" "))
            }
            Self::Battery { at, level } => format!("battery {at} {level}"),
            Self::Clock { time } => format!("clock {time}"),
        };
        Request::new(line)
    }
}

impl Query {
    pub fn request(&self) -> Result<Request> {
        Request::new(match self {
            Self::Status => "status".into(),
            Self::Buttons => "buttons".into(),
            Self::Trace { all: None } => "trace".into(),
            Self::Trace { all: Some(_) } => "trace all".into(),
            Self::Sync => "sync".into(),
            Self::Ping => "ping".into(),
            Self::Commands { command: None } => "help".into(),
            Self::Commands {
                command: Some(name),
            } => format!("help {name}"),
        })
    }
}

impl std::fmt::Display for Position {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", self.row, self.column)
    }
}

impl Alignment {
    fn get(&self) -> Align {
        match (self.center, self.right) {
            (true, _) => Align::Center,
            (_, true) => Align::Right,
            _ => Align::Left,
        }
    }
}

fn with_text(input: &Input, build: impl FnOnce(Text) -> Result<Request>) -> Result<Request> {
    build(Text {
        content: &input.read()?,
        codes: input.codes,
    })
}

/// Takes a byte as it is written in a C array, too.
fn hex_byte(word: &str) -> Result<u8> {
    let digits = word.trim_end_matches(',').to_lowercase();
    let byte = u8::from_str_radix(digits.strip_prefix("0x").unwrap_or(&digits), 16);
    byte.map_err(|_| anyhow::anyhow!("{word:?} is not a byte in hex, such as 1F"))
}

fn level(word: &str) -> Result<String> {
    let word = word.trim().trim_end_matches('%');
    ensure!(
        is_numbers(word, '/', 1..=2),
        "give a whole percentage such as 40, or a fraction such as 3/8"
    );
    Ok(word.into())
}

fn time(word: &str) -> Result<String> {
    ensure!(is_numbers(word, ':', 2..=3), "give a time such as 14:05");
    Ok(word.into())
}

fn row_or_off(word: &str) -> Result<String> {
    let word = word.to_lowercase();
    let valid = word == "off" || word.parse::<u8>().is_ok();
    ensure!(valid, "give a row number, or `off`");
    Ok(word)
}

fn is_numbers(word: &str, separator: char, count: RangeInclusive<usize>) -> bool {
    count.contains(&word.split(separator).count())
        && word.split(separator).all(|n| n.parse::<u32>().is_ok())
}
