//! Named values: the rule for their names, and the reply to `values`.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use crate::json::{Json, object};
use crate::limits::MAX_PAGE_NAME;
use crate::message::is_layout_control;
use crate::number::Seconds;
use crate::{Cause, cause};

const NO_VALUES: &str = "no values; set one with value NAME TEXT";
/// The fields that the board fills in itself.
const RESERVED_NAMES: [&str; 5] = ["time", "fill", "name", "ip", "uptime"];

/// One line of `values`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueEntry {
    pub name: String,
    pub text: String,
    pub expires_in: Option<Duration>,
}

/// Checks the name of a page or of a value.
pub fn check_name(name: &str) -> Result<(), Cause> {
    let is_name_character = |c: char| {
        let is_visible = !c.is_control() && !c.is_whitespace() && !is_layout_control(c);
        c.is_ascii_alphanumeric() || !c.is_ascii() && is_visible
    };
    let is_name = name.starts_with(is_name_character)
        && name
            .chars()
            .all(|c| is_name_character(c) || "-_.".contains(c))
        && name.chars().count() <= MAX_PAGE_NAME;
    is_name.then_some(()).ok_or_else(|| {
        cause!(
            "use up to {MAX_PAGE_NAME} letters, digits, -, _ and ., with a letter or digit first"
        )
    })
}

/// Parses the name of a value that a user sets.
pub fn value_name(name: &str) -> Result<String, Cause> {
    if RESERVED_NAMES.contains(&name) {
        return Err(cause!("that name is reserved for the board's own field"));
    }
    check_name(name).map(|()| name.into())
}

impl ValueEntry {
    pub(crate) fn lines(entries: &[Self]) -> Vec<String> {
        match entries {
            [] => [NO_VALUES.into()].into(),
            _ => entries.iter().map(ToString::to_string).collect(),
        }
    }

    /// The reverse of [`Self::lines`]. `None` if the lines are another command's.
    pub(crate) fn parse_lines(lines: &[String]) -> Option<Vec<Self>> {
        match lines.first()?.as_str() {
            NO_VALUES => Some(Vec::new()),
            _ => lines.iter().map(|line| Self::parse(line)).collect(),
        }
    }

    fn parse(line: &str) -> Option<Self> {
        let (head, text) = line.strip_prefix("value ")?.split_once(": ")?;
        let (name, lifetime) = head.split_once(", expires in ").unwrap_or((head, ""));
        Some(Self {
            name: value_name(name).ok()?,
            text: text.into(),
            expires_in: Seconds::read(lifetime),
        })
    }
}

impl fmt::Display for ValueEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "value {}", self.name)?;
        if let Some(lifetime) = self.expires_in {
            write!(f, ", expires in {}", Seconds(lifetime))?;
        }
        write!(f, ": {}", self.text)
    }
}

impl Json for ValueEntry {
    fn write(&self, out: &mut String) {
        *out += &object(&[
            ("name", &self.name),
            ("text", &self.text),
            ("expires_in", &self.expires_in.map(Seconds)),
        ]);
    }
}
