//! Reads a webhook's request as a list of paths and texts, whatever its format.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;

use barelcd_protocol::json_path::{self, truncated};

use crate::http::JSON;
use crate::{HttpError, RequestHead, body};

/// The form fields in which Slack, Discord and Uptime Kuma wrap a JSON document.
const JSON_FIELDS: [&str; 3] = ["payload", "payload_json", "data"];

/// Takes a path, and a function that gives the text there.
pub(super) type Visitor<'v> = &'v mut dyn FnMut(&str, &dyn Fn() -> String);

pub(super) struct Document<'a> {
    text: Cow<'a, str>,
    format: Format<'a>,
}

#[derive(Clone, Copy, PartialEq)]
enum Format<'a> {
    PlainText,
    Json,
    Form,
    Multipart { boundary: &'a str },
}

impl<'a> Document<'a> {
    /// The content decides the format, since `curl -d` labels everything as a form.
    pub fn new(head: &RequestHead<'a>, bytes: &'a [u8]) -> Result<Self, HttpError> {
        let content_type = head.header("content-type").unwrap_or_default();
        if body::has_type(head, "multipart/form-data")
            && let Some(boundary) = body::parameter(content_type, "boundary=")
        {
            let (text, format) = (
                String::from_utf8_lossy(bytes),
                Format::Multipart { boundary },
            );
            return Ok(Self { text, format });
        }
        let text = body::decode(head, bytes)?;
        let is_labelled_json = body::has_type(head, JSON);
        let is_container = text.trim_ascii_start().starts_with(['{', '[']);
        let is_form = body::has_type(head, body::FORM)
            && (text.split_once('=')).is_some_and(|(name, _)| !name.contains(char::is_whitespace));
        let syntax =
            (is_labelled_json || is_container).then(|| json_path::for_each(&text, &mut |_, _| {}));
        let format = match syntax {
            Some(Ok(())) => Format::Json,
            Some(Err(cause)) if is_labelled_json && is_container => {
                return Err(HttpError::new(
                    400,
                    format_args!("the body is not JSON: {cause}"),
                ));
            }
            _ if is_form => Format::Form,
            _ => Format::PlainText,
        };
        Ok(Self { text, format })
    }

    /// The body as a message, if it only looked like a form: `curl -d 'load=5, too high'`.
    pub fn as_sentence(&self) -> Option<&str> {
        let has_spaces = self.text.trim_ascii().contains(' ');
        (self.format == Format::Form && has_spaces).then(|| truncated(&self.text))
    }

    /// Plain text, and JSON that is a single value, have the path `message`.
    pub fn for_each(&self, visit: Visitor<'_>) {
        match self.format {
            Format::PlainText if self.text.is_empty() => {}
            Format::PlainText => visit("message", &|| truncated(&self.text).into()),
            Format::Json => _ = visit_json(&self.text, visit),
            Format::Form => {
                for (name, value) in body::form_pairs(&self.text) {
                    visit_field(&name, &value, visit);
                }
            }
            Format::Multipart { boundary } => {
                for (name, value) in self
                    .text
                    .split(&format!("--{boundary}"))
                    .filter_map(multipart_field)
                {
                    visit_field(name, value, visit);
                }
            }
        }
    }
}

/// Returns whether `json` is valid.
fn visit_json(json: &str, visit: Visitor<'_>) -> bool {
    let result = json_path::for_each(json, &mut |path, scalar| {
        visit(if path.is_empty() { "message" } else { path }, &|| {
            scalar.text()
        });
    });
    result.is_ok()
}

fn visit_field(name: &str, value: &str, visit: Visitor<'_>) {
    let wraps_json = JSON_FIELDS.contains(&name) && value.starts_with('{');
    if !(wraps_json && visit_json(value, visit)) {
        visit(name, &|| truncated(value).into());
    }
}

/// The name and value of one part of a multipart form (RFC 7578). `None` for a file.
fn multipart_field(part: &str) -> Option<(&str, &str)> {
    let (headers, value) = part.split_once("\r\n\r\n")?;
    let find = |prefix: &str| {
        headers
            .lines()
            .find_map(|line| body::parameter(line, prefix))
    };
    let name = find("name=").filter(|_| find("filename=").is_none())?;
    Some((name, value.strip_suffix("\r\n")?))
}
