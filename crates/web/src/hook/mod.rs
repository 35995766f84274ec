//! `/hook`: turns another program's webhook into a notice, a page or a value.
//!
//! Only the query chooses the command and its options. What the body holds is only ever text.

mod document;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::json::{Field, Value, text_field};
use barelcd_protocol::json_path::truncated;
use barelcd_protocol::message::Quoted;
use barelcd_protocol::text::{trim_file, without_escapes, without_terminal_sequences};
use barelcd_protocol::{Request, Spec, template};

use crate::origin::{is_prefetch, is_unattributed_browser_request};
use crate::{HttpError, RequestHead, body};
use document::{Document, Visitor};

/// The query's fields that are passed on as the command's options.
const OPTIONS: [&str; 10] = [
    "for", "expire", "flash", "wake", "light", "queue", "align", "wrap", "scroll", "big",
];
/// The query's other fields that are not part of the sender's data.
const CONTROLS: [&str; 4] = ["text", "page", "value", "token"];
/// Where the summary of Alertmanager's and Grafana's alerts is. The first that is there is shown.
const ALERT_PATHS: [&str; 3] = [
    "commonAnnotations.summary",
    "alerts.0.annotations.summary",
    "alerts.0.labels.alertname",
];
/// Where other senders put their message, and its title.
const MESSAGE_PATHS: [[&str; 2]; 7] = [
    ["message", "title"],
    ["msg", "title"],
    ["text", "title"],
    ["content", "title"],
    ["body", "title"],
    ["attachments.0.text", "attachments.0.title"],
    ["embeds.0.description", "embeds.0.title"],
];
const MAX_TEMPLATE_FIELDS: usize = 16;
const MAX_LISTED_PATHS: usize = 40;

pub(crate) fn request(head: &RequestHead<'_>, bytes: &[u8]) -> Result<Request, HttpError> {
    if is_prefetch(head) || head.method == "GET" && is_unattributed_browser_request(head) {
        let cause =
            "a browser may not open /hook, since another site may have sent it here; use POST";
        return Err(HttpError::new(403, cause));
    }
    let query = body::limited_pairs(head.query())?;
    let hook = Hook {
        head,
        document: Document::new(head, bytes)?,
        query,
    };
    let (command, name, defaults): (_, _, &[&str]) = match (hook.query("page"), hook.query("value"))
    {
        (None, None) => ("notify", None, &["wake", "wrap"]),
        (name, None) => ("page", name, &["wrap"]),
        (None, name) => ("value", name, &[]),
        _ => return Err(HttpError::invalid("give `page` or `value`, not both")),
    };
    let mut fields: Vec<Field<'_>> = Vec::from_iter(name.map(|name| text_field("name", name)));
    // Scrolling replaces word wrap.
    let defaults = defaults
        .iter()
        .filter(|&&option| option != "wrap" || hook.query("scroll").is_none());
    fields.extend(defaults.map(|&option| (option.into(), Value::Bool(true))));
    for (option, value) in hook
        .query
        .iter()
        .filter(|(name, _)| OPTIONS.contains(&&**name))
    {
        fields.push(text_field(
            option,
            if value.is_empty() { "on" } else { value },
        ));
    }
    let text = match hook.query("text") {
        // A value has no escapes.
        Some(template) if command == "value" => without_escapes(&hook.render(template)?),
        Some(template) => {
            fields.push(("codes".into(), Value::Bool(true)));
            hook.render(template)?
        }
        None => hook.find_message(command != "value")?,
    };
    fields.push(text_field("text", text));
    let spec = Spec::named(command).ok_or_else(HttpError::not_found)?;
    Request::new(spec, &fields).map_err(HttpError::invalid)
}

struct Hook<'a> {
    head: &'a RequestHead<'a>,
    document: Document<'a>,
    query: Vec<(String, String)>,
}

/// The paths that were asked for, each with its text if it has one that is not blank.
struct Selection<'p>(Vec<(&'p str, Option<String>)>);

impl template::Source for Selection<'_> {
    fn text(&self, path: &str) -> Option<String> {
        self.0.iter().find(|(known, _)| *known == path)?.1.clone()
    }
}

impl Hook<'_> {
    fn query(&self, name: &str) -> Option<&str> {
        Some(&self.query.iter().rfind(|(known, _)| known == name)?.1)
    }

    /// Visits the sender's data: the body, then the query, then ntfy's headers.
    fn for_each(&self, visit: Visitor<'_>) {
        self.document.for_each(visit);
        for (name, value) in &self.query {
            if !OPTIONS.contains(&&**name) && !CONTROLS.contains(&&**name) {
                visit(name, &|| truncated(value).into());
            }
        }
        for path in ["title", "message"] {
            if let Some(text) = self
                .head
                .header(path)
                .or(self.head.header(&format!("x-{path}")))
            {
                visit(path, &|| truncated(text).into());
            }
        }
    }

    fn select<'p>(&self, paths: &mut dyn Iterator<Item = &'p str>) -> Selection<'p> {
        let mut found: Vec<_> = paths.map(|path| (path, None)).collect();
        self.for_each(&mut |path, text| {
            if let Some((_, slot @ None)) = found.iter_mut().find(|(wanted, _)| *wanted == path) {
                *slot = Some(trim_file(&without_terminal_sequences(&text())).into())
                    .filter(|text: &String| !text.trim().is_empty());
            }
        });
        Selection(found)
    }

    fn find_message(&self, with_title: bool) -> Result<String, HttpError> {
        use template::Source;
        let paths = ALERT_PATHS
            .iter()
            .chain(MESSAGE_PATHS.as_flattened())
            .chain(&["status"]);
        let found = self.select(&mut paths.copied());
        if let Some(summary) = ALERT_PATHS.iter().find_map(|path| found.text(path)) {
            let is_resolved = found
                .text("status")
                .is_some_and(|status| status == "resolved");
            return Ok(if is_resolved {
                format!("Resolved: {summary}")
            } else {
                summary
            });
        }
        let message = MESSAGE_PATHS.iter().find_map(|[message, title]| {
            let (message, title) = (
                found.text(message)?,
                found.text(title).filter(|_| with_title),
            );
            Some(
                title
                    .map(|title| format!("{title}\n{message}"))
                    .unwrap_or(message),
            )
        });
        let message = message.or_else(|| {
            MESSAGE_PATHS
                .iter()
                .find_map(|[_, title]| found.text(title))
        });
        let message = message.or_else(|| self.document.as_sentence().map(String::from));
        message.ok_or_else(|| self.not_found("no message was found"))
    }

    /// Expands `template` to console text, with escapes.
    fn render(&self, template: &str) -> Result<String, HttpError> {
        template::check(template, &|_| Ok(())).map_err(HttpError::invalid)?;
        if template::fields(template).count() > MAX_TEMPLATE_FIELDS {
            let cause = format_args!("`text` may have {MAX_TEMPLATE_FIELDS} fields at most");
            return Err(HttpError::invalid(cause));
        }
        let found = self.select(&mut template::fields(template).map(|field| field.name));
        if !found.0.is_empty() && found.0.iter().all(|(_, text)| text.is_none()) {
            return Err(self.not_found("none of the fields in `text` was found"));
        }
        Ok(template::render(template, &found))
    }

    /// The error that lists the paths that the request does have.
    fn not_found(&self, problem: &str) -> HttpError {
        let (mut list, mut count) = (String::new(), 0);
        self.for_each(&mut |path, _| {
            count += 1;
            if count <= MAX_LISTED_PATHS {
                list += &format!("{}{:.128}", if count > 1 { ", " } else { "" }, Quoted(path));
            }
        });
        match count {
            0 => list += "none",
            1..=MAX_LISTED_PATHS => {}
            _ => list += &format!(" and {} more", count - MAX_LISTED_PATHS),
        }
        HttpError::invalid(format_args!(
            "{problem}; choose one with ?text={{PATH}}. Paths in this request: {list}"
        ))
    }
}
