//! The description of each command, and the parser that makes a [`Command`].

mod args;
mod params;
mod range;
mod table;

use alloc::vec::Vec;

use barelcd::Geometry;

use crate::limits::MIN_TOKEN;
use crate::message::Quoted;
use crate::names::nearest;
use crate::{Cause, cause};
pub(crate) use args::FieldValue;
use args::{Args, split_word};
pub(crate) use range::{RangeCheck, RangeChecker};
pub use table::{COMMANDS, Command};

/// One row of the table of commands.
#[derive(Debug)]
pub struct Spec {
    /// The name, and then the arguments.
    pub usage: &'static str,
    pub summary: &'static str,
    pub group: Group,
    pub access: Access,
    pub answer: Answer,
    pub needs_panel: bool,
    /// In the order of the console line.
    pub params: &'static [&'static Param],
    read: fn(&mut Args<'_>) -> Result<Command, Cause>,
}

/// A command's section in the help, the most used first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Text,
    Sharing,
    Graphics,
    Panel,
    Demos,
    Reading,
    Raw,
    Board,
}

/// The permission that a command needs, or that a connection has. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    Read,
    Draw,
    /// Restarts or reconfigures the board.
    Manage,
}

/// The kind of [`Reply`](crate::Reply) that a command gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Remarks,
    Screen,
    Status,
    Buttons,
    Pages,
    Lines,
}

/// One argument of a command.
#[derive(Debug)]
pub struct Param {
    /// Its name in JSON and in a form, and as an option.
    pub field: &'static str,
    /// Its name in errors and in help.
    pub label: &'static str,
    pub help: &'static str,
    pub form: Form,
    pub is_optional: bool,
    /// Its keywords, for help and completion. It may accept other values too.
    pub words: fn() -> Vec<&'static str>,
}

/// The syntax of an argument in a console line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// One positional word.
    Word,
    /// `on` or `off`, which in JSON is a boolean.
    Switch,
    /// A comma-separated list, in one word.
    Items,
    /// A space-separated list, up to the end of the line.
    List,
    /// A space-separated list of hex bytes, which in JSON are numbers.
    Bytes,
    /// The field's own name, or nothing.
    Keyword,
    /// The rest of the line. It may be truncated, since a panel shows only its start.
    Text,
    /// The rest of the line, which is never truncated.
    WholeText,
    /// An option without a value: `--FIELD`.
    Flag,
    /// `--WORD`, for one of its words.
    Choice,
    /// An option with a value: `--FIELD WORD`.
    Valued,
}

/// Decides whether a command may run, before its arguments are checked.
pub type Permit<'a> = &'a dyn Fn(&'static Spec) -> Result<(), Cause>;

impl Command {
    /// Parses a console line for a panel of `geometry`. `None` if the line is blank.
    pub fn parse(
        line: &str,
        geometry: Geometry,
        permit: Permit<'_>,
    ) -> Result<Option<Self>, Cause> {
        let Some((spec, arguments)) = Spec::of_line(line)? else {
            return Ok(None);
        };
        permit(spec)?;
        spec.parse(arguments, Some(geometry)).map(Some)
    }
}

impl Group {
    pub fn title(self) -> &'static str {
        match self {
            Self::Text => "Text",
            Self::Sharing => "Notices and pages",
            Self::Graphics => "Graphics",
            Self::Panel => "The panel",
            Self::Demos => "Demos",
            Self::Reading => "Reading",
            Self::Raw => "Raw bytes",
            Self::Board => "The board",
        }
    }
}

impl Form {
    pub fn is_option(self) -> bool {
        matches!(self, Self::Flag | Self::Choice | Self::Valued)
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::WholeText)
    }
}

impl Param {
    /// Whether this is a text without escapes.
    pub fn is_literal(&self) -> bool {
        core::ptr::eq(self, &params::LITERAL_TEXT.param)
    }

    /// What follows `--` in each spelling of this option. Empty if it is not an option.
    pub fn option_names(&self) -> Vec<&'static str> {
        match self.form {
            Form::Choice => (self.words)(),
            Form::Flag | Form::Valued => [self.field].into(),
            _ => Vec::new(),
        }
    }
}

impl Spec {
    pub fn name(&self) -> &'static str {
        split_word(self.usage).0
    }

    /// The command called `name`, in any letter case.
    pub fn named(name: &str) -> Option<&'static Self> {
        let mut specs = COMMANDS.iter();
        specs.find(|spec| spec.name().eq_ignore_ascii_case(name))
    }

    /// The command that `line` names, and its arguments. `None` for a blank line.
    pub fn of_line(line: &str) -> Result<Option<(&'static Self, &str)>, Cause> {
        let (name, arguments) = split_word(line);
        match Self::named(name) {
            Some(spec) => Ok(Some((spec, arguments))),
            None if name.is_empty() => Ok(None),
            None => Err(cause!(
                "no command \"{}\"; {}",
                Quoted(name),
                unknown_command_advice(name)
            )),
        }
    }

    /// [`Self::of_line`] for callers that do not know the board's secrets. The error hides a first
    /// word that may be a token or a setting.
    #[doc(hidden)]
    pub fn of_line_masked(line: &str) -> Result<Option<(&'static Self, &str)>, Cause> {
        let (name, _) = split_word(line);
        let may_be_secret = name.contains('=') || name.len() >= MIN_TOKEN;
        Self::of_line(if may_be_secret { "***" } else { line })
    }

    /// Parses all of `arguments`. Positions are checked against `geometry`, if it is known.
    pub fn parse(
        &'static self,
        arguments: &str,
        geometry: Option<Geometry>,
    ) -> Result<Command, Cause> {
        self.read_all(&mut Args::of_line(self, arguments, geometry))
    }

    /// Parses named fields. The range checks are returned, to be run on the board.
    pub(crate) fn parse_fields(
        &'static self,
        fields: &[FieldValue],
    ) -> Result<(Command, Vec<RangeCheck>), Cause> {
        let mut args = Args::of_fields(self, fields);
        Ok((self.read_all(&mut args)?, args.deferred))
    }

    fn read_all(&self, args: &mut Args<'_>) -> Result<Command, Cause> {
        let command = (self.read)(args)?;
        args.end().map(|()| command)
    }

    /// Whether the command switches a console to another mode, and so needs a console.
    #[doc(hidden)]
    pub fn is_console_mode(&self) -> bool {
        matches!(self.name(), "raw" | "batch")
    }

    /// Whether the command draws and returns at once. `timetest` takes seconds.
    #[doc(hidden)]
    pub fn is_drawing(&self) -> bool {
        self.access == Access::Draw && !self.is_console_mode() && self.name() != "timetest"
    }

    /// What may follow `--`.
    pub fn option_names(&self) -> impl Iterator<Item = &'static str> {
        self.params.iter().flat_map(|param| param.option_names())
    }

    pub(crate) fn option(&self, name: &str) -> Option<&'static Param> {
        let is_name = |known: &&str| known.eq_ignore_ascii_case(name);
        let mut params = self.params.iter().copied();
        params.find(|param| param.option_names().iter().any(is_name))
    }
}

/// The suggestion for the unknown command `name`.
fn unknown_command_advice(name: &str) -> Cause {
    match nearest(name, COMMANDS.iter().map(Spec::name)) {
        Some(suggestion) => cause!("try help, or did you mean {suggestion}?"),
        None => cause!("try help"),
    }
}
