//! Replies to commands, with their conversions to and from console lines, and to JSON.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use crate::follow::Follow;
use crate::json::{Json, Raw, object};
use crate::message::unreadable;
use crate::number::Seconds;
use crate::values::ValueEntry;
use crate::{Answer, Cause, Snapshot, Status, StatusReport};

const NO_BUTTONS: &str = "no buttons; set lcd.buttons";
const NO_PAGES: &str = "no pages; add one with page NAME TEXT";

/// A reply as it travels inside the firmware. [`Reply`] is released and cannot gain variants, so
/// any new kind of reply is a variant here, which [`Self::into_reply`] turns into lines.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypedReply {
    Plain(Reply),
    Status(StatusReport),
    Values(Vec<ValueEntry>),
    Follows(Vec<Follow>),
}

impl TypedReply {
    pub const DONE: Self = Self::Plain(Reply::DONE);

    /// Recovers the typed values of a reply that came over a console.
    pub fn parse(reply: Reply) -> Self {
        match reply {
            Reply::Status(lines) => Self::Status(StatusReport::parse(lines)),
            Reply::Lines(lines) => match ValueEntry::parse_lines(&lines) {
                Some(values) => Self::Values(values),
                None => Follow::parse_lines(&lines)
                    .map_or(Self::Plain(Reply::Lines(lines)), Self::Follows),
            },
            reply => Self::Plain(reply),
        }
    }

    pub fn into_reply(self) -> Reply {
        match self {
            Self::Plain(reply) => reply,
            Self::Status(report) => Reply::Status(report.lines),
            Self::Follows(follows) => Reply::Lines(Follow::lines(&follows)),
            Self::Values(values) => Reply::Lines(ValueEntry::lines(&values)),
        }
    }

    pub fn json(&self) -> String {
        match self {
            Self::Plain(reply) => reply.json(),
            Self::Status(report) => report.lines.json(),
            Self::Follows(follows) => object(&[("follows", follows)]),
            Self::Values(values) => object(&[("values", values)]),
        }
    }
}

impl From<Reply> for TypedReply {
    fn from(reply: Reply) -> Self {
        Self::Plain(reply)
    }
}

/// The reply to a command that succeeded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// The command was carried out.
    Remarks(Vec<Remark>),
    /// The text of each row.
    Screen(Vec<String>),
    Snapshot(Snapshot),
    Status(Status),
    Buttons(Vec<Button>),
    Pages(Vec<PageEntry>),
    /// For people to read.
    Lines(Vec<String>),
}

/// A warning or a note about a command that succeeded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remark {
    DidNotFit(usize),
    Replaced(usize),
    Note(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Button {
    pub role: String,
    /// Such as `GPIO4`.
    pub pin: String,
    pub down: bool,
    pub presses: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PageEntry {
    pub name: String,
    /// How long the page is displayed each time.
    pub turn: Duration,
    pub expires_in: Option<Duration>,
    pub is_showing: bool,
}

impl Reply {
    pub const DONE: Self = Self::Remarks(Vec::new());

    /// Adds a note, if this is a reply of remarks.
    #[doc(hidden)]
    pub fn with_note(mut self, note: impl fmt::Display) -> Self {
        if let Self::Remarks(remarks) = &mut self {
            remarks.push(Remark::Note(note.to_string()));
        }
        self
    }

    /// Adds the note for a command that was taken, but whose `sync` failed with `cause`.
    #[doc(hidden)]
    pub fn not_shown_yet(self, cause: impl fmt::Display) -> Self {
        self.with_note(format_args!("not shown yet: {cause}"))
    }

    pub fn note(note: impl fmt::Display) -> Self {
        Self::Remarks([Remark::Note(note.to_string())].into())
    }

    /// The console's lines, without the `ok`. No line starts with a user's text.
    pub fn lines(&self) -> Vec<String> {
        match self {
            Self::Remarks(remarks) => each(remarks),
            Self::Screen(rows) => rows.iter().map(|row| format!("|{row}|")).collect(),
            Self::Snapshot(snapshot) => snapshot.lines(),
            Self::Status(Status(pairs)) => {
                let line = |(name, value): &(String, String)| format!("{name}: {value}");
                pairs.iter().map(line).collect()
            }
            Self::Buttons(buttons) if buttons.is_empty() => [NO_BUTTONS.into()].into(),
            Self::Buttons(buttons) => each(buttons),
            Self::Pages(pages) if pages.is_empty() => [NO_PAGES.into()].into(),
            Self::Pages(pages) => each(pages),
            Self::Lines(lines) => lines.clone(),
        }
    }

    /// The reverse of [`Self::lines`].
    pub(crate) fn read(answer: Answer, lines: Vec<String>) -> Result<Self, Cause> {
        let first = lines.first().map_or("", String::as_str);
        Ok(match answer {
            Answer::Remarks => Self::Remarks(lines.into_iter().map(Remark::read).collect()),
            Answer::Screen if first.starts_with('|') => Self::Screen(read_each(&lines, |line| {
                Some(line.strip_prefix('|')?.strip_suffix('|')?.into())
            })?),
            Answer::Screen => Self::Snapshot(Snapshot::read(&lines)?),
            Answer::Status => Self::Status(Status(read_each(&lines, |line| {
                let (name, value) = line.split_once(": ")?;
                Some((name.into(), value.into()))
            })?)),
            Answer::Buttons if first == NO_BUTTONS => Self::Buttons(Vec::new()),
            Answer::Buttons => Self::Buttons(read_each(&lines, Button::read)?),
            Answer::Pages if first == NO_PAGES => Self::Pages(Vec::new()),
            Answer::Pages => Self::Pages(read_each(&lines, PageEntry::read)?),
            Answer::Lines => Self::Lines(lines),
        })
    }

    pub fn json(&self) -> String {
        match self {
            Self::Remarks(_) => object(&[("notes", &self.lines())]),
            Self::Screen(rows) => object(&[("text", rows)]),
            Self::Status(status) => status.json(),
            Self::Buttons(buttons) => object(&[("buttons", buttons)]),
            Self::Pages(pages) => object(&[("pages", pages)]),
            Self::Snapshot(_) | Self::Lines(_) => object(&[("lines", &self.lines())]),
        }
    }
}

fn each(items: &[impl fmt::Display]) -> Vec<String> {
    items.iter().map(ToString::to_string).collect()
}

fn read_each<T>(lines: &[String], read: fn(&str) -> Option<T>) -> Result<Vec<T>, Cause> {
    let read = |line: &String| read(line).ok_or_else(|| unreadable(line));
    lines.iter().map(read).collect()
}

impl Remark {
    fn read(line: String) -> Self {
        let count = line.split(' ').next().and_then(|word| word.parse().ok());
        let counted = count.map(|count| [Self::DidNotFit(count), Self::Replaced(count)]);
        let mut candidates = counted.into_iter().flatten();
        let found = candidates.find(|remark| remark.to_string() == line);
        found.unwrap_or(Self::Note(line))
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (count, outcome) = match self {
            Self::DidNotFit(count) => (*count, "did not fit"),
            Self::Replaced(count) => (*count, "replaced"),
            Self::Note(note) => return f.write_str(note),
        };
        let plural = if count == 1 { "" } else { "s" };
        write!(f, "{count} character{plural} {outcome}")
    }
}

impl Button {
    fn read(line: &str) -> Option<Self> {
        let (role, rest) = line.split_once(": ")?;
        let (pin, rest) = rest.split_once(", ")?;
        let (level, presses) = rest.split_once(", presses ")?;
        Some(Self {
            role: role.into(),
            pin: pin.into(),
            down: level == "down",
            presses: presses.parse().ok()?,
        })
    }
}

impl Json for Button {
    fn write(&self, out: &mut String) {
        *out += &object(&[
            ("role", &self.role),
            ("pin", &self.pin),
            ("down", &Raw(self.down)),
            ("presses", &Raw(self.presses)),
        ]);
    }
}

impl fmt::Display for Button {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (role, pin, presses) = (&self.role, &self.pin, self.presses);
        let level = if self.down { "down" } else { "up" };
        write!(f, "{role}: {pin}, {level}, presses {presses}")
    }
}

impl PageEntry {
    fn read(line: &str) -> Option<Self> {
        let (name, rest) = line.strip_prefix("page ")?.split_once(": for ")?;
        let mut parts = rest.split(", ");
        let turn = Seconds::read(parts.next()?)?;
        let lifetime = parts.find_map(|part| part.strip_prefix("expires in "));
        Some(Self {
            name: name.into(),
            turn,
            expires_in: lifetime.and_then(Seconds::read),
            is_showing: rest.ends_with(", showing"),
        })
    }
}

impl Json for PageEntry {
    fn write(&self, out: &mut String) {
        *out += &object(&[
            ("name", &self.name),
            ("for", &Seconds(self.turn)),
            ("expires_in", &self.expires_in.map(Seconds)),
            ("showing", &Raw(self.is_showing)),
        ]);
    }
}

impl fmt::Display for PageEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "page {}: for {}", self.name, Seconds(self.turn))?;
        if let Some(lifetime) = self.expires_in {
            write!(f, ", expires in {}", Seconds(lifetime))?;
        }
        f.write_str(if self.is_showing { ", showing" } else { "" })
    }
}
