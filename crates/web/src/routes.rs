//! The router: it maps a request to an [`Action`].
//!
//! A command that draws is `POST /api/NAME`, and one that reads is `GET /api/NAME`. No route
//! restarts or reconfigures the board.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::http::{JSON, PLAIN_TEXT};
use crate::{HttpError, RequestHead, Response, View, page};
use barelcd_protocol::json::{self, Field, Value, text_field};
use barelcd_protocol::text::trim_file;
use barelcd_protocol::{Access, Answer, Request, Spec, TypedReply};

const FORM: &str = "application/x-www-form-urlencoded";

/// What the server must do for a request.
#[derive(Debug)]
pub enum Action {
    Respond(Response),
    /// Get a [`View`].
    View(ViewFormat),
    /// Draw the panel as a PNG.
    Png,
    /// Run a command that only reads.
    Query(Request, ReplyFormat),
    /// Run a command and then `sync`, and answer with the command's reply.
    Draw(Request, ReplyFormat),
}

/// Which response to make from a [`View`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ViewFormat {
    Page,
    Screen,
    Status,
}

impl ViewFormat {
    pub fn respond(self, view: Result<View, HttpError>) -> Result<Response, HttpError> {
        Ok(match self {
            Self::Page => page::page(view),
            Self::Screen => Response::json(view?.json()),
            Self::Status => Response::json(view?.status.lines.json()),
        })
    }
}

/// Which response to make from a command's reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReplyFormat {
    Json,
    /// A redirect to the page. The body, which only curl shows, has the remarks.
    Redirect,
}

impl ReplyFormat {
    pub fn respond(self, reply: TypedReply) -> Response {
        if self == Self::Json {
            return Response::json(reply.json());
        }
        let notes: String = reply
            .into_reply()
            .lines()
            .iter()
            .map(|note| format!("{note}\n"))
            .collect();
        let mut response = Response::new(PLAIN_TEXT, notes.into_bytes());
        response.status = 303;
        response.headers.push(("location", "/".into()));
        response
    }
}

/// Call only for a request that the guard has accepted.
pub fn route(head: &RequestHead<'_>, body: &[u8]) -> Result<Action, HttpError> {
    let path = head.path();
    if let Some(name) = path.strip_prefix("/api/") {
        return api(name, head, body);
    }
    if let Some(number) = path.strip_prefix("/cmd/") {
        return numbered_command(number, head);
    }
    if let Some(file) = page::file(path) {
        return allow(head, "GET,HEAD").map(|()| Action::Respond(file));
    }
    match (path, head.method) {
        ("/", "POST") => form(spec("text")?, head, body),
        ("/", _) => allow(head, "GET,HEAD,POST").map(|()| Action::View(ViewFormat::Page)),
        ("/screen.png", _) => allow(head, "GET,HEAD").map(|()| Action::Png),
        ("/demo" | "/notify" | "/page" | "/unpage" | "/backlight", _) => {
            allow(head, "POST")?;
            form(spec(&path[1..])?, head, body)
        }
        _ => Err(no_such_page()),
    }
}

fn api(name: &str, head: &RequestHead<'_>, body: &[u8]) -> Result<Action, HttpError> {
    let spec = spec(name)?;
    if spec.access == Access::Read {
        allow(head, "GET,HEAD")?;
        let mut fields = form_fields(head.query().as_bytes());
        fields.retain(|(name, _)| name != "token");
        return Ok(match spec.answer {
            Answer::Screen => Action::View(ViewFormat::Screen),
            Answer::Status => Action::View(ViewFormat::Status),
            _ => Action::Query(request(spec, fields)?, ReplyFormat::Json),
        });
    }
    allow(head, "POST")?;
    let fields = match spec.params {
        [] => Vec::new(),
        _ => json_fields(head, body)?,
    };
    Ok(Action::Draw(request(spec, fields)?, ReplyFormat::Json))
}

/// `raw` is a mode of a console, and means nothing without one.
fn spec(name: &str) -> Result<&'static Spec, HttpError> {
    Spec::named(if name == "text" { "msg" } else { name })
        .filter(|spec| spec.access < Access::Manage && spec.name() != "raw")
        .ok_or_else(no_such_page)
}

fn numbered_command(number: &str, head: &RequestHead<'_>) -> Result<Action, HttpError> {
    allow(head, "GET,HEAD")?;
    let request = match number {
        "0" => Request::clear(),
        "1" => Request::display(false),
        "2" => Request::display(true),
        _ => {
            let cause = "no such command: 0 clears, 1 turns the display off, 2 turns it on";
            return Err(HttpError::new(404, cause));
        }
    };
    // Browsers prefetch a URL while it is being typed, and link checkers send HEAD.
    if head.method == "HEAD" || head.header("sec-purpose").is_some() {
        let cause = "this address changes the panel, so it cannot be fetched in advance";
        return Err(HttpError::new(403, cause));
    }
    Ok(Action::Draw(request, ReplyFormat::Redirect))
}

fn form(spec: &'static Spec, head: &RequestHead<'_>, body: &[u8]) -> Result<Action, HttpError> {
    require_type(head, FORM)?;
    let mut fields = form_fields(body);
    // A browser sends the fields that were left empty too.
    for param in spec.params.iter().filter(|param| param.is_optional) {
        fields.retain(|field| *field != text_field(param.field, ""));
    }
    Ok(Action::Draw(request(spec, fields)?, ReplyFormat::Redirect))
}

fn form_fields(form: &[u8]) -> Vec<Field<'_>> {
    let fields = form_urlencoded::parse(form);
    fields.map(|(name, text)| text_field(name, text)).collect()
}

fn json_fields<'a>(head: &RequestHead<'_>, body: &'a [u8]) -> Result<Vec<Field<'a>>, HttpError> {
    require_type(head, JSON)?;
    // Notepad and PowerShell start a file with a byte-order mark.
    let body = body.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(body);
    check_value_count(body)?;
    match json::parse(body) {
        Ok(Value::Object(fields)) => Ok(fields),
        Ok(_) => Err(HttpError::invalid("the body must be a JSON object")),
        Err(error) => Err(HttpError::new(
            400,
            format_args!("the body is not JSON: {error}"),
        )),
    }
}

/// A parsed value takes about fifty times the memory of its shortest text, and the board's heap is
/// small. No command takes more values than this allows.
fn check_value_count(body: &[u8]) -> Result<(), HttpError> {
    const MAX_CONTAINERS: usize = 8;
    const MAX_VALUES: usize = barelcd_protocol::limits::MAX_LINE / 2;
    let (mut containers, mut values, mut is_quoted) = (0, 0, false);
    let mut bytes = body.iter();
    while let Some(byte) = bytes.next() {
        match (byte, is_quoted) {
            (b'"', _) => is_quoted ^= true,
            (b'\\', true) => _ = bytes.next(),
            (b'[' | b'{', false) => containers += 1,
            (b',', false) => values += 1,
            _ => {}
        }
    }
    if containers > MAX_CONTAINERS || values > MAX_VALUES {
        return Err(HttpError::invalid(
            "the body has more values than any command takes",
        ));
    }
    Ok(())
}

fn request(spec: &'static Spec, mut fields: Vec<Field<'_>>) -> Result<Request, HttpError> {
    for (name, value) in &mut fields {
        if let ("text", Value::String(text)) = (&**name, value) {
            *text = String::from(trim_file(text)).into();
        }
    }
    Request::new(spec, &fields).map_err(|cause| match (spec.name(), spec.params) {
        ("demo", [name]) if fields.len() == 1 && fields[0].0 == name.field => {
            let names = (name.words)().join(", ");
            HttpError::invalid(format_args!("no such demo; choose one of {names}"))
        }
        _ => HttpError::invalid(cause),
    })
}

fn require_type(head: &RequestHead<'_>, wanted: &str) -> Result<(), HttpError> {
    let given = head.header("content-type").unwrap_or_default();
    let given = given.split(';').next().unwrap_or_default().trim();
    if given.eq_ignore_ascii_case(wanted) || wanted == JSON && given.ends_with("+json") {
        return Ok(());
    }
    let cause = format_args!("send the header `Content-Type: {wanted}`, and such a body");
    Err(HttpError::new(415, cause))
}

fn allow(head: &RequestHead<'_>, methods: &'static str) -> Result<(), HttpError> {
    if methods.split(',').any(|method| method == head.method) {
        return Ok(());
    }
    let method = head.method;
    let cause = format_args!("this address does not take {method}; see the Allow header");
    Err(HttpError {
        allow: Some(methods),
        ..HttpError::new(405, cause)
    })
}

fn no_such_page() -> HttpError {
    HttpError::new(404, "no such page")
}
