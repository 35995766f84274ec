//! The parameters of the commands, each with its description and its parser.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Align, BigSize, Direction, Glyph, Symbol};

use super::args::Args;
use super::range::Range;
use super::{COMMANDS, Form, Param, Spec, unknown_command_advice};
use crate::limits::DEFAULT_DISPLAY_TIME;
use crate::message::is_layout_control;
use crate::names::{Names, ON_OFF};
use crate::number::{ClampedLevel, parse_scroll_interval, seconds, time_of_day};
use crate::text::unescape;
use crate::values::{check_name, value_name};
use crate::vocabulary::{
    ALIGNS, BIG_SIZES, COLOURS, CRASHES, CURSOR_CHANGES, Crash, CursorChange, DEMOS, DIRECTIONS,
    Demo,
};
use crate::{Cause, Light, LightChange, cause, follow};

const HIGH_LOW: Names<bool> = Names(&[("high", true), ("low", false)]);

type ParseFn<T> = fn(&mut Args<'_>, &Param) -> Result<T, Cause>;

/// A parameter's description, and the function that parses its value.
pub struct ParamParser<T> {
    pub param: Param,
    read: ParseFn<T>,
}

impl<T> ParamParser<T> {
    pub(super) fn read(&self, args: &mut Args<'_>) -> Result<T, Cause> {
        (self.read)(args, &self.param)
    }

    const fn optional(mut self) -> Self {
        self.param.is_optional = true;
        self
    }

    const fn words(mut self, words: fn() -> Vec<&'static str>) -> Self {
        self.param.words = words;
        self
    }
}

const fn argument<T>(
    form: Form,
    field: &'static str,
    label: &'static str,
    help: &'static str,
    read: ParseFn<T>,
) -> ParamParser<T> {
    let is_optional = matches!(
        form,
        Form::Keyword | Form::Flag | Form::Choice | Form::Valued
    );
    let param = Param {
        field,
        label,
        help,
        form,
        is_optional,
        words: Vec::new,
    };
    ParamParser { param, read }
}

/// An argument that is one of the words of a vocabulary.
macro_rules! one_of {
    ($names:ident, $field:literal, $label:literal) => {
        argument(Form::Word, $field, $label, "", |args, param| {
            args.read(param.label, |word| $names.parse(word))
        })
        .words(|| $names.words())
    };
}

const fn flag(field: &'static str, help: &'static str) -> ParamParser<bool> {
    argument(Form::Flag, field, "", help, |args, param| {
        Ok(args.option(param, |_| Ok(()))?.is_some())
    })
}

const fn keyword(field: &'static str, help: &'static str) -> ParamParser<bool> {
    argument(Form::Keyword, field, field, help, |args, param| {
        Ok(args.take(param.field))
    })
}

const fn text<T>(form: Form, read: ParseFn<T>) -> ParamParser<T> {
    argument(form, "text", "TEXT", "", read)
}

pub(super) static TEXT: ParamParser<Vec<Symbol>> = text(Form::Text, parse_text);
pub(super) static MARQUEE_TEXT: ParamParser<String> =
    text(Form::WholeText, |args, _| Ok(args.rest().into())).optional();
/// Text that keeps its escapes, which is how the firmware stores it.
pub(super) static ESCAPED_TEXT: ParamParser<String> =
    text(Form::Text, |args, _| Ok(args.rest().into()));
pub(super) static TEXT_AFTER_OPTIONS: ParamParser<String> = text(Form::Text, |args, _| {
    args.reject_unknown_option()?;
    Ok(args.rest().into())
});
/// Text in which a backslash is only a backslash.
pub(super) static LITERAL_TEXT: ParamParser<String> = text(Form::Text, |args, _| {
    let text = args.rest().replace(is_layout_control, "");
    Ok(text.replace(char::is_control, " "))
});
pub(super) static DIGITS: ParamParser<String> =
    text(Form::WholeText, |args, _| Ok(args.rest().into()));

fn parse_text(args: &mut Args<'_>, _: &Param) -> Result<Vec<Symbol>, Cause> {
    Ok(unescape(args.rest()))
}

#[rustfmt::skip]
mod list {
    use super::*;
    use Form::{Bytes, Choice, Items, List, Switch, Valued, Word};

    pub static ALIGN: ParamParser<Align> = argument(Choice, "align", "the alignment", "where each row's text stands",
        |args, param| Ok(args.option(param, |word| ALIGNS.parse(word))?.unwrap_or_default())).words(|| ALIGNS.words());
    pub static WRAP: ParamParser<bool> = flag("wrap", "break rows between words");
    pub static SCROLL: ParamParser<bool> = flag("scroll", "move text that is too long for the row");
    pub static SPEED: ParamParser<Option<Duration>> = argument(Valued, "speed", "CELLS", "scroll so many cells a second; 3.3 if left out",
        |args, param| args.option(param, parse_scroll_interval));
    pub static DISPLAY_TIME: ParamParser<Duration> = argument(Valued, "for", "SECONDS", "show it for so long; 5 if left out",
        |args, param| Ok(args.option(param, seconds)?.unwrap_or(DEFAULT_DISPLAY_TIME)));
    pub static EXPIRE: ParamParser<Option<Duration>> = argument(Valued, "expire", "SECONDS", "remove it unless it is sent again by then",
        |args, param| args.option(param, seconds));

    pub static LIVE: ParamParser<bool> = flag("live", "TEXT is a template with {FIELD}s, and is kept up to date");
    pub static HEX_OPTION: ParamParser<bool> = flag("hex", "give the codes and glyphs, as screen hex does");
    pub static BIG: ParamParser<bool> = flag("big", "draw the first line in big digits");
    pub static WAKE: ParamParser<bool> = flag("wake", "turn the backlight and the display on while it shows");
    pub static FLASH: ParamParser<bool> = flag("flash", "as --wake, and blink the backlight");
    pub static QUEUE: ParamParser<bool> = flag("queue", "wait until the earlier notices have ended");
    pub static NOTICE_LIGHT: ParamParser<Option<Light>> = argument(Valued, "light", "COLOUR", "as --wake, with this colour or level",
        |args, param| args.option(param, Light::parse));
    pub static VALUE_NAME: ParamParser<String> = argument(Word, "name", "NAME", "letters, digits, -, _ and .",
        |args, param| { args.reject_unknown_option()?; args.read(param.label, value_name) });

    pub static ROW: ParamParser<u8> = argument(Word, "row", "ROW", "counted from 0", parse_row);
    pub static ROW_OR_OFF: ParamParser<Option<u8>> = argument(Word, "row", "ROW", "counted from 0, or off to stop every row",
        |args, param| if args.take("off") { args.end().map(|()| None) } else { parse_row(args, param).map(Some) }).words(|| ["off"].into());
    pub static COLUMN: ParamParser<u8> = argument(Word, "column", "COL", "counted from 0",
        |args, param| args.number(param.label, Range::Column));
    pub static WIDTH: ParamParser<u8> = argument(Word, "width", "WIDTH", "in cells",
        |args, param| args.number(param.label, Range::Width));
    pub static HEIGHT: ParamParser<u8> = argument(Word, "height", "HEIGHT", "in rows",
        |args, param| args.number(param.label, Range::Height));
    pub static BIG_SIZE: ParamParser<BigSize> = one_of!(BIG_SIZES, "height", "HEIGHT");
    pub static LEVEL: ParamParser<ClampedLevel> = argument(Word, "level", "LEVEL", "a percentage, or a share such as 37/80",
        |args, param| args.read(param.label, ClampedLevel::parse));
    pub static LEVELS: ParamParser<Vec<ClampedLevel>> = argument(List, "levels", "LEVEL", "for each bar a percentage, or a share such as 37/80",
        |args, _| args.list(|args| LEVEL.read(args)));

    pub static SWITCH: ParamParser<bool> = argument(Switch, "on", "the state", "",
        |args, param| args.read(param.label, |word| ON_OFF.parse(word))).words(|| ON_OFF.words());
    pub static CURSOR_CHANGE: ParamParser<CursorChange> = one_of!(CURSOR_CHANGES, "change", "the change");
    pub static DIRECTION: ParamParser<Direction> = one_of!(DIRECTIONS, "direction", "the direction");
    pub static LIGHT: ParamParser<LightChange> = argument(Word, "light", "the light", "or a percentage such as 50%, or #RRGGBB",
        |args, param| args.read(param.label, LightChange::parse)).words(|| COLOURS.words());
    pub static DIMMING: ParamParser<u8> = argument(Word, "step", "the step", "0 is the brightest, 3 the dimmest",
        |args, param| args.number(param.label, Range::UpTo(3)));
    pub static CONTRAST: ParamParser<u8> = argument(Word, "percent", "the contrast", "0 to 100",
        |args, param| args.number(param.label, Range::UpTo(100)));

    pub static SLOT: ParamParser<u8> = argument(Word, "slot", "SLOT", "0 to 7",
        |args, param| args.number(param.label, Range::UpTo(7)));
    pub static GLYPH: ParamParser<Option<Glyph>> = argument(Bytes, "rows", "ROWS", "eight rows in hex, top first, or free",
        parse_glyph).words(|| ["free"].into());
    pub static BYTES: ParamParser<Vec<u8>> = argument(Bytes, "bytes", "HH", "in hex, such as 0C or 0x0C",
        |args, param| args.list(|args| args.hex(param.label, 0xFF)));

    pub static PAGE: ParamParser<String> = argument(Word, "name", "NAME", "letters, digits, -, _ and .",
        |args, param| args.read(param.label, parse_page_name));
    pub static PAGE_OR_ALL: ParamParser<Option<String>> = argument(Word, "name", "NAME", "a page's name, or all",
        |args, _| if args.take("all") { Ok(None) } else { PAGE.read(args).map(Some) }).words(|| ["all"].into());

    pub static TOPIC: ParamParser<String> = argument(Word, "topic", "TOPIC", r"one topic, without wildcards; \s is a space",
        |args, param| args.read(param.label, follow::parse_topic));
    pub static JSON_PATH: ParamParser<Option<String>> = argument(Word, "path", "PATH", "the place in a JSON payload, such as AM2301.Temperature",
        |args, param| (!args.is_empty()).then(|| args.read(param.label, follow::parse_path)).transpose()).optional();

    pub static DEMO_LIST: ParamParser<Vec<Demo>> = argument(Items, "name", "NAME", "several, with commas between them, take turns",
        |args, param| args.read(param.label, Demo::parse_list)).words(|| [DEMOS.words(), ["all", "off"].into()].concat());
    pub static TIME: ParamParser<u64> = argument(Word, "time", "the time", "as HH:MM or HH:MM:SS",
        |args, param| args.read(param.label, time_of_day));

    pub static AUTO: ParamParser<bool> = flag("auto", "only if neither NTP nor a user has set the time");
    pub static TIMESTAMP: ParamParser<Option<Duration>> = argument(Word, "time", "the time", "such as 2027-03-28T00:59:58Z; with lcdctl, also now",
        |args, param| (!args.is_empty()).then(|| args.read(param.label, crate::calendar::parse_timestamp)).transpose()).optional();

    pub static FINAL: ParamParser<bool> = flag("final", "keep new network settings even if no client connects after the restart");
    pub static HEX: ParamParser<bool> = keyword("hex", "give the codes, glyphs, cursor and switches");
    pub static WITH_REPAIRS: ParamParser<bool> = keyword("all", "include the bytes of self-repair");
    pub static PING_WORD: ParamParser<String> = argument(Word, "word", "WORD", "comes back after the pong",
        |args, _| Ok(args.rest().trim_ascii().into())).optional();
    pub static COMMAND: ParamParser<Option<&Spec>> = argument(Word, "command", "COMMAND", "explain only this one",
        parse_command_name).optional().words(|| COMMANDS.iter().map(Spec::name).collect());
    pub static SETTINGS: ParamParser<String> = argument(List, "settings", "KEY=VALUE", r"such as size=20x4; lcd. may be left out, and \s is a space",
        |args, param| if args.is_empty() { args.read(param.label, |_| Ok(String::new())) } else { Ok(args.rest().into()) });
    pub static LINE_OR_OFF: ParamParser<Option<String>> = argument(Word, "line", "LINE", "such as RS, E, DB4 or SDA; off starts the panel again",
        parse_signal_name).words(|| ["off"].into());
    pub static LINE_LEVEL: ParamParser<bool> = argument(Word, "level", "the level", "",
        |args, param| if args.is_empty() { Ok(false) } else { args.read(param.label, |word| HIGH_LOW.parse(word)) }).optional().words(|| HIGH_LOW.words());
    pub static CRASH: ParamParser<Crash> = one_of!(CRASHES, "fault", "the fault");
}
pub(super) use list::*;

fn parse_row(args: &mut Args<'_>, param: &Param) -> Result<u8, Cause> {
    args.number(param.label, Range::Row)
}

fn parse_signal_name(args: &mut Args<'_>, param: &Param) -> Result<Option<String>, Cause> {
    if args.take("off") {
        return args.end().map(|()| None);
    }
    let line = args.read(param.label, |word| Ok(word.into()))?;
    match args.is_empty() {
        true => Err(cause!("the level is missing; use high or low")),
        false => Ok(Some(line)),
    }
}

fn parse_glyph(args: &mut Args<'_>, _: &Param) -> Result<Option<Glyph>, Cause> {
    if args.take("free") {
        return Ok(None);
    }
    let mut rows = [0; 8];
    let labels = ["R0", "R1", "R2", "R3", "R4", "R5", "R6", "R7"];
    for (label, row) in labels.iter().zip(&mut rows) {
        *row = args.hex(label, 0x1F)?;
    }
    Ok(Some(Glyph::new(rows)))
}

fn parse_command_name(args: &mut Args<'_>, param: &Param) -> Result<Option<&'static Spec>, Cause> {
    let find = |name: &str| Spec::named(name).ok_or_else(|| unknown_command_advice(name));
    (!args.is_empty())
        .then(|| args.read(param.label, find))
        .transpose()
}

fn parse_page_name(word: &str) -> Result<String, Cause> {
    if word.eq_ignore_ascii_case("all") {
        return Err(cause!("that word means every page"));
    }
    check_name(word).map(|()| word.into())
}
