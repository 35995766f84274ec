//! The words that commands take, each listed once.

use alloc::vec::Vec;

use barelcd::{Align, BigSize, Colour, Cursor, Direction};

use crate::Cause;
use crate::names::Names;

const fn colour(red: bool, green: bool, blue: bool) -> Colour {
    Colour { red, green, blue }
}

pub const COLOURS: Names<Colour> = Names(&[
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

pub const ALIGNS: Names<Align> = Names(&[
    ("left", Align::Left),
    ("center", Align::Center),
    ("centre", Align::Center),
    ("right", Align::Right),
]);

pub const DIRECTIONS: Names<Direction> =
    Names(&[("left", Direction::Left), ("right", Direction::Right)]);

pub const BIG_SIZES: Names<BigSize> = Names(&[("2", BigSize::TwoRows), ("4", BigSize::FourRows)]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CursorChange {
    Style(Cursor),
    Step(Direction),
}

const fn style(underline: bool, blink: bool) -> CursorChange {
    CursorChange::Style(Cursor { underline, blink })
}

pub const CURSOR_CHANGES: Names<CursorChange> = Names(&[
    ("off", style(false, false)),
    ("on", style(true, false)),
    ("blink", style(true, true)),
    ("left", CursorChange::Step(Direction::Left)),
    ("right", CursorChange::Step(Direction::Right)),
]);

/// A fault that can be provoked, to test the fault reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Crash {
    Panic,
    Exception,
    StackOverflow,
}

pub const CRASHES: Names<Crash> = Names(&[
    ("panic", Crash::Panic),
    ("exception", Crash::Exception),
    ("stack", Crash::StackOverflow),
]);

/// One of the built-in demos.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demo {
    /// The ROM's codes, a screenful at a time.
    Charset,
    /// A battery that charges.
    Battery,
    /// Horizontal and vertical bars.
    Bars,
    /// The time in big digits.
    Clock,
    /// Text in several scripts.
    Unicode,
    /// The 600-character speed test.
    Time,
    /// Code 0xE0, which tells the ROMs apart.
    Rom,
}

pub const DEMOS: Names<Demo> = Names(&[
    ("charset", Demo::Charset),
    ("battery", Demo::Battery),
    ("bars", Demo::Bars),
    ("clock", Demo::Clock),
    ("unicode", Demo::Unicode),
    ("time", Demo::Time),
    ("rom", Demo::Rom),
]);

impl Demo {
    /// Its name in `lcd.demo` and on the console.
    pub fn name(self) -> &'static str {
        DEMOS.name(self)
    }

    /// All but `rom`, which is an aid to setting up.
    #[doc(hidden)]
    pub fn all() -> Vec<Self> {
        let demos = DEMOS.0.iter().map(|&(_, demo)| demo);
        demos.filter(|&demo| demo != Self::Rom).collect()
    }

    /// Reads `off`, `all`, or names with commas between them.
    #[doc(hidden)]
    pub fn parse_list(list: &str) -> Result<Vec<Self>, Cause> {
        if list.eq_ignore_ascii_case("off") {
            return Ok(Vec::new());
        }
        if list.eq_ignore_ascii_case("all") {
            return Ok(Self::all());
        }
        let demos: Result<Vec<_>, _> = items(list).map(|name| DEMOS.parse(name)).collect();
        demos
            .ok()
            .filter(|demos| !demos.is_empty())
            .ok_or_else(|| DEMOS.advice("use all, off, or a list of"))
    }
}

/// The items of a list, however people separate them.
pub fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split([',', ';', ' ', '\t'].as_slice())
        .filter(|item| !item.is_empty())
}
