//! The arguments of `follow`, and the reply to `follows`.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use crate::json::{Json, object};
use crate::json_path::MAX_PATH_BYTES;
use crate::limits::MAX_TOPIC_BYTES;
use crate::message::is_layout_control;
use crate::{Cause, cause};

const NO_FOLLOWS: &str = "nothing is followed; use follow NAME TOPIC";
/// How a space is written in a topic or a path.
pub(crate) const SPACE: &str = r"\s";

/// A value that is kept up to date from an MQTT topic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Follow {
    pub name: String,
    pub topic: String,
    /// Where the value is in a JSON payload. `None` for the whole payload.
    pub path: Option<String>,
}

pub(crate) fn parse_topic(word: &str) -> Result<String, Cause> {
    match word.contains(['+', '#']) {
        true => Err(cause!("name one topic, without the wildcards + and #")),
        false => parse_word(word, MAX_TOPIC_BYTES),
    }
}

pub(crate) fn parse_path(word: &str) -> Result<String, Cause> {
    parse_word(word, MAX_PATH_BYTES)
}

/// Brokers drop a client whose topic has a control character or a noncharacter (MQTT, 1.5.3).
fn parse_word(word: &str, max_bytes: usize) -> Result<String, Cause> {
    let is_noncharacter =
        |c: char| u32::from(c) & 0xFFFE == 0xFFFE || ('\u{FDD0}'..='\u{FDEF}').contains(&c);
    let text = word.replace(SPACE, " ");
    let is_valid = text.len() <= max_bytes
        && !text.contains(|c: char| c.is_control() || is_layout_control(c) || is_noncharacter(c));
    is_valid
        .then_some(text)
        .ok_or_else(|| cause!("use up to {max_bytes} bytes of printable text"))
}

impl Follow {
    pub(crate) fn lines(follows: &[Self]) -> Vec<String> {
        match follows {
            [] => [NO_FOLLOWS.into()].into(),
            _ => follows.iter().map(ToString::to_string).collect(),
        }
    }

    /// The reverse of [`Self::lines`]. `None` if the lines are another command's.
    pub(crate) fn parse_lines(lines: &[String]) -> Option<Vec<Self>> {
        let parse = |line: &String| {
            let mut words = line.strip_prefix("follow ")?.split(' ');
            let follow = Self {
                name: words.next()?.into(),
                topic: parse_topic(words.next()?).ok()?,
                path: words.next().map(parse_path).transpose().ok()?,
            };
            words.next().is_none().then_some(follow)
        };
        match lines.first()?.as_str() {
            NO_FOLLOWS => Some(Vec::new()),
            _ => lines.iter().map(parse).collect(),
        }
    }
}

/// The command that makes this follow.
impl fmt::Display for Follow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "follow {}", self.name)?;
        let mut words = [&self.topic].into_iter().chain(&self.path);
        words.try_for_each(|word| write!(f, " {}", word.replace(' ', SPACE)))
    }
}

impl Json for Follow {
    fn write(&self, out: &mut String) {
        *out += &object(&[
            ("name", &self.name),
            ("topic", &self.topic),
            ("path", &self.path),
        ]);
    }
}
