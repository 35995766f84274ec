//! The topics, and the command that each payload becomes.

use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::json::text_field;
use barelcd_protocol::mqtt::BROADCAST_NAME;
use barelcd_protocol::text::trim_file;
use barelcd_protocol::{Cause, Request, Spec, cause};

pub(crate) const ROOT: &str = "barelcd/";

pub(crate) const ROW: &str = "row/";
pub(crate) const NOTIFY: &str = "notify";
pub(crate) const BACKLIGHT: &str = "backlight";
pub(crate) const ALERT: &str = "alert";
pub(crate) const VALUE: &str = "value/";
const TEXT: &str = "text";
const PAGE: &str = "page/";
pub(crate) const COMMAND: &str = "command";

pub(crate) const STATUS: &str = "status";
pub(crate) const CLIENT: &str = "client";
pub(crate) const SCREEN: &str = "screen";
pub(crate) const LIGHT: &str = "light";
pub(crate) const BUTTON: &str = "button/";
pub(crate) const ERROR: &str = "error";

pub(crate) const ONLINE: &str = "online";
pub(crate) const OFFLINE: &str = "offline";
pub(crate) const PRESS: &str = "press";
/// Home Assistant says `online` here each time that it starts.
pub(crate) const HOME_ASSISTANT: &str = "homeassistant/status";

pub(crate) fn full_topic(name: &str, topic: &str) -> String {
    [ROOT, name, "/", topic].concat()
}

/// Retained messages come in this order, and the later draw over the earlier. No filter matches
/// what other displays publish.
pub(crate) fn filters(name: &str) -> Vec<String> {
    let mut filters = Vec::new();
    for topic in [TEXT, ROW, COMMAND, PAGE, BACKLIGHT, NOTIFY, ALERT, VALUE] {
        let wildcard = if topic.ends_with('/') { "+" } else { "" };
        for name in [BROADCAST_NAME, name] {
            filters.push(full_topic(name, topic) + wildcard);
        }
    }
    filters.extend([
        full_topic(name, STATUS),
        full_topic(name, CLIENT),
        HOME_ASSISTANT.into(),
    ]);
    filters
}

/// What follows the display's name, or `all`, in `topic`.
pub(crate) fn subtopic<'a>(name: &str, topic: &'a str) -> Option<&'a str> {
    let (recipient, rest) = topic.strip_prefix(ROOT)?.split_once('/')?;
    (recipient == name || recipient == BROADCAST_NAME).then_some(rest)
}

/// A topic that draws.
#[derive(PartialEq, Eq)]
pub(crate) enum InputTopic<'a> {
    Text,
    Row(&'a str),
    Notify,
    Alert,
    Value(&'a str),
    Page(&'a str),
    Backlight,
    Command,
}

impl<'a> InputTopic<'a> {
    /// `topic` is a result of [`subtopic`].
    pub fn of(topic: &'a str) -> Option<Self> {
        Some(match topic {
            TEXT => Self::Text,
            NOTIFY => Self::Notify,
            ALERT => Self::Alert,
            BACKLIGHT => Self::Backlight,
            COMMAND => Self::Command,
            _ => (topic.strip_prefix(ROW).map(Self::Row))
                .or_else(|| topic.strip_prefix(PAGE).map(Self::Page))
                .or_else(|| topic.strip_prefix(VALUE).map(Self::Value))?,
        })
    }

    /// Whether a later message completely replaces an earlier one. A backlight keeps its colour.
    pub fn replaces_earlier(&self) -> bool {
        !matches!(self, Self::Backlight | Self::Command)
    }

    /// Takes the next request off `payload`, which for all but commands is the whole of it. An
    /// empty payload is also how a retained message is deleted, so it undoes what there is to undo.
    pub fn request(&self, payload: &mut &str, is_retained: bool) -> Result<Option<Request>, Cause> {
        let text = trim_file(core::mem::take(payload));
        let request = match *self {
            Self::Text => request("msg", &[("text", text)]),
            Self::Row(row) => request("row", &[("row", row), ("text", text)]),
            Self::Notify => request("notify", &[("text", text)]),
            Self::Alert => request(
                "notify",
                &[
                    ("text", text),
                    ("wrap", "on"),
                    ("wake", "on"),
                    ("flash", "on"),
                ],
            ),
            Self::Value(name) => request("value", &[("name", name), ("text", text)]),
            // Only a name that a page can have is removed, and no page is called `all`.
            Self::Page(name) => match request("page", &[("name", name), ("text", text)]) {
                Ok(_) if text.is_empty() => request("unpage", &[("name", name)]),
                page => page,
            },
            Self::Backlight if text.is_empty() => return Ok(None),
            Self::Backlight => request("backlight", &[("light", text)]),
            Self::Command => {
                let line;
                (line, *payload) = text.split_once(['\r', '\n']).unwrap_or((text, ""));
                return command(line, is_retained);
            }
        };
        request.map(Some)
    }
}

fn request(command: &str, values: &[(&str, &str)]) -> Result<Request, Cause> {
    let fields = values.iter().map(|&(name, text)| text_field(name, text));
    let spec = Spec::named(command).ok_or_else(|| cause!("no command {command}"))?;
    Request::new(spec, &Vec::from_iter(fields))
}

/// A serial console allows everything, so this is the only guard between a broker and `reboot`.
fn command(line: &str, is_retained: bool) -> Result<Option<Request>, Cause> {
    let Some((spec, _)) = Spec::of_line_masked(line)? else {
        return Ok(None);
    };
    match spec.name() {
        "notify" if is_retained => Ok(None),
        name if !spec.is_drawing() => Err(cause!(
            "{name} is not allowed over MQTT, which takes only drawing commands"
        )),
        _ => Request::typed(line).map(Some),
    }
}
