//! A command on its way from a transport (HTTP, MQTT, lcdctl) to the firmware.

mod fields;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd::Geometry;
use once_cell::race::OnceBox;

use crate::command::{FieldValue, RangeCheck, RangeChecker};
use crate::json::Field;
use crate::message::Quoted;
use crate::names::ON_OFF;
use crate::{Answer, Cause, Command, Permit, Remark, Reply, Spec, TypedReply, cause};
use fields::{Fields, check_length};

/// One command for the firmware. It is parsed once: from named fields when it is made, or from a
/// user's console line when it is run.
#[derive(Clone, Debug)]
pub struct Request(pub(crate) Body);

#[derive(Clone, Debug)]
pub(crate) enum Body {
    /// Console text from a user. Only the board parses it, since it may know newer commands.
    Line(String),
    Parsed {
        command: Command,
        checks: Vec<RangeCheck>,
        fields: Fields,
        /// Made only if the request is sent to a console.
        line: OnceBox<String>,
    },
}

impl Request {
    /// The command `spec`, with every check done that does not need the board.
    pub fn new(spec: &'static Spec, fields: &[Field<'_>]) -> Result<Self, Cause> {
        let fields = Fields::new(spec, fields)?;
        let (command, checks) = spec.parse_fields(&fields.values)?;
        let line = OnceBox::new();
        Ok(Self(Body::Parsed {
            command,
            checks,
            fields,
            line,
        }))
    }

    /// Wraps a console line that a user typed in.
    pub fn typed(line: &str) -> Result<Self, Cause> {
        if line.contains(char::is_control) {
            return Err(cause!(
                "the command \"{}\" holds a control character",
                Quoted(line)
            ));
        }
        check_length(line.len()).map(|()| Self(Body::Line(line.into())))
    }

    /// The console line: within [`MAX_LINE`](crate::limits::MAX_LINE), with no control characters.
    pub fn line(&self) -> &str {
        match &self.0 {
            Body::Line(line) => line,
            Body::Parsed {
                command,
                fields,
                line,
                ..
            } => line.get_or_init(|| Box::new(fields.console_line(command.spec()))),
        }
    }

    /// The command's description. `None` for a line that names no command.
    pub fn spec(&self) -> Option<&'static Spec> {
        match &self.0 {
            Body::Line(line) => Some(Spec::of_line(line).ok()??.0),
            Body::Parsed { command, .. } => Some(command.spec()),
        }
    }

    /// The command, before its range checks. `None` for a console line.
    #[doc(hidden)]
    pub fn parsed(&self) -> Option<&Command> {
        match &self.0 {
            Body::Line(_) => None,
            Body::Parsed { command, .. } => Some(command),
        }
    }

    /// The command, checked for a panel of `geometry`. `None` for a blank line.
    #[doc(hidden)]
    pub fn command(
        &self,
        geometry: Geometry,
        permit: Permit<'_>,
    ) -> Result<Option<Command>, Cause> {
        match &self.0 {
            Body::Line(line) => Command::parse(line, geometry, permit),
            Body::Parsed {
                command, checks, ..
            } => {
                permit(command.spec())?;
                let mut checker = RangeChecker::new(geometry);
                for check in checks {
                    checker.check(check)?;
                }
                Ok(Some(command.clone()))
            }
        }
    }

    /// Parses the console lines that came before this request's `ok`.
    pub fn read_reply(&self, lines: Vec<String>) -> Result<Reply, Cause> {
        let answer = self.spec().map_or(Answer::Lines, |spec| spec.answer);
        Reply::read(answer, lines).map(|reply| self.amend(reply))
    }

    /// Adds the characters that were truncated here to the firmware's count of what did not fit.
    pub fn amend(&self, mut reply: Reply) -> Reply {
        if let (Body::Parsed { fields, .. }, Reply::Remarks(remarks)) = (&self.0, &mut reply)
            && fields.truncated > 0
        {
            match remarks.first_mut() {
                Some(Remark::DidNotFit(count)) => *count += fields.truncated,
                _ => remarks.insert(0, Remark::DidNotFit(fields.truncated)),
            }
        }
        reply
    }

    /// [`Self::amend`] for a typed reply.
    #[doc(hidden)]
    pub fn amend_typed(&self, reply: TypedReply) -> TypedReply {
        match reply {
            TypedReply::Plain(reply) => self.amend(reply).into(),
            other => other,
        }
    }
}

/// The requests that programs make on their own account. They need no parsing.
#[doc(hidden)]
#[rustfmt::skip]
impl Request {
    pub fn status() -> Self { Self::of(Command::Status, None) }
    pub fn state() -> Self { Self::of(Command::State, None) }
    pub fn pages() -> Self { Self::of(Command::Pages, None) }
    pub fn screen() -> Self { Self::of(Command::Screen { in_hex: false }, None) }
    pub fn snapshot() -> Self { Self::of(Command::Screen { in_hex: true }, Some("hex")) }
    pub fn buttons() -> Self { Self::of(Command::Buttons, None) }
    pub fn follows() -> Self { Self::of(Command::Follows, None) }
    pub fn batch() -> Self { Self::of(Command::Batch, None) }
    pub fn sync() -> Self { Self::of(Command::Sync, None) }
    pub fn clear() -> Self { Self::of(Command::Clear, None) }
    pub fn reboot() -> Self { Self::of(Command::Reboot, None) }
    pub fn display(on: bool) -> Self { Self::of(Command::Display { on }, Some(ON_OFF.name(on))) }

    /// `word` is the console's spelling of the command's one argument.
    fn of(command: Command, word: Option<&str>) -> Self {
        let value = |(&param, word): (_, &str)| FieldValue { param, value: word.into() };
        let values = command.spec().params.iter().zip(word).map(value).collect();
        let fields = Fields { values, truncated: 0 };
        Self(Body::Parsed { command, checks: Vec::new(), fields, line: OnceBox::new() })
    }
}
