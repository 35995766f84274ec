//! The routes that run several commands as one change: `/api/commands` and `/api/values`.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;

use barelcd_protocol::json::{Value, text_field};
use barelcd_protocol::limits::MAX_BATCH_LINES;
use barelcd_protocol::message::Quoted;
use barelcd_protocol::text::without_terminal_sequences;
use barelcd_protocol::{Cause, Request, Spec, cause};

use crate::http::JSON;
use crate::{HttpError, RequestHead, body};

/// Commands that take effect all together or not at all.
#[derive(Debug, Default)]
pub struct Batch {
    pub requests: Vec<Request>,
    /// What each request is called in an error, such as `line 3`.
    labels: Vec<String>,
}

impl Batch {
    /// The error for the request at `index`, which the firmware rejected.
    pub fn error(&self, index: usize, cause: impl Display) -> HttpError {
        let label = self.labels.get(index).map_or("the batch", String::as_str);
        HttpError::invalid(format_args!("{label}: {cause}"))
    }

    fn push(&mut self, label: String, request: Result<Request, Cause>) -> Result<(), HttpError> {
        let index = self.labels.len();
        self.labels.push(label);
        let request = match index {
            MAX_BATCH_LINES.. => Err(cause!(
                "a request may have {MAX_BATCH_LINES} commands at most"
            )),
            _ => request,
        };
        let request = request.map_err(|cause| self.error(index, cause))?;
        self.requests.push(request);
        Ok(())
    }
}

/// Reads console commands, one a line. Blank lines and `#` comments are skipped, as in a script.
pub(crate) fn commands(head: &RequestHead<'_>, bytes: &[u8]) -> Result<Batch, HttpError> {
    let mut batch = Batch::default();
    let text = body::decode(head, bytes)?.replace("\r\n", "\n");
    for (index, line) in text.split(['\n', '\r']).enumerate() {
        let line = without_terminal_sequences(line).replace('\t', " ");
        let line = line.trim_start();
        if !line.is_empty() && !line.starts_with('#') {
            batch.push(format!("line {}", index + 1), drawing_command(line))?;
        }
    }
    Ok(batch)
}

fn drawing_command(line: &str) -> Result<Request, Cause> {
    match Spec::of_line_masked(line)? {
        Some((spec, _)) if !spec.is_drawing() => {
            Err(cause!("{} is not a drawing command", spec.name()))
        }
        _ => Request::typed(line),
    }
}

/// Reads a JSON object as one `value` command for each member. `null` removes a value.
pub(crate) fn values(head: &RequestHead<'_>, bytes: &[u8]) -> Result<Batch, HttpError> {
    body::require_type(head, JSON)?;
    let spec = Spec::named("value").ok_or_else(HttpError::not_found)?;
    let query = body::limited_pairs(head.query())?;
    let expire = query.iter().rfind(|(name, _)| name == "expire");
    let (mut batch, text) = (Batch::default(), body::decode(head, bytes)?);
    for (name, value) in body::json_fields(&text)? {
        let label = format!("\"{}\"", Quoted(&name));
        let text = match value {
            Value::Null => Value::String("".into()),
            value => value,
        };
        let mut fields = Vec::from([text_field("name", name), ("text".into(), text)]);
        fields.extend(expire.map(|(name, seconds)| text_field(name, seconds)));
        batch.push(label, Request::new(spec, &fields))?;
    }
    Ok(batch)
}
