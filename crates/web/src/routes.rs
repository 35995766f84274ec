//! The router: it maps a request to an [`Action`].
//!
//! A command that draws is `POST /api/NAME`, and one that reads is `GET /api/NAME`. Only the
//! routes under `/settings/` reconfigure the board, and none restarts it.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::http::JSON;
use crate::origin::{is_prefetch, is_unattributed_browser_request};
use crate::{
    Batch, HttpError, RequestHead, Response, StateRequest, View, batch, body, hook, html, page,
    sign_in, view,
};
use barelcd_protocol::json::{Field, Value, text_field};
use barelcd_protocol::text::trim_file;
use barelcd_protocol::{Access, Answer, Reply, Request, Spec, TypedReply};

/// What the server must do for a request.
#[derive(Debug)]
pub enum Action {
    Respond(Response),
    /// Get a [`View`].
    View(ViewFormat),
    /// Get a [`BoardState`](crate::BoardState), and for a long poll wait until it changes.
    State(StateRequest),
    /// Draw the panel as a PNG.
    Png,
    /// Run a command that only reads.
    Query(Request, ReplyFormat),
    /// Run a command and then `sync`, and answer with the command's reply.
    Draw(Request, ReplyFormat),
    /// Run a command with full access, if [`Guard::check_management`](crate::Guard::check_management) allows it.
    Manage(Request, ReplyFormat),
    /// Run the commands as one change and then `sync`, and answer with their remarks as JSON.
    Batch(Batch),
}

/// Which response to make from a [`View`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ViewFormat {
    Screen,
    Status,
}

impl ViewFormat {
    pub fn respond(self, view: Result<View, HttpError>) -> Result<Response, HttpError> {
        Ok(match self {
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
        match (self, reply) {
            (Self::Json, TypedReply::Plain(Reply::Snapshot(snapshot))) => {
                Response::json(view::preview_json(&snapshot))
            }
            (Self::Json, reply) => Response::json(reply.json()),
            (Self::Redirect, reply) => {
                let notes = reply.into_reply().lines();
                Response::redirect_to_main_page(
                    notes.iter().map(|note| format!("{note}\n")).collect(),
                )
            }
        }
    }
}

/// Call only for a request that the guard has accepted.
pub fn route(head: &RequestHead<'_>, body: &[u8]) -> Result<Action, HttpError> {
    let path = head.path();
    if let Some(name) = path.strip_prefix("/api/") {
        return api(name, head, body);
    }
    if head.is_hook() {
        allow(head, "GET,POST,PUT")?;
        return Ok(Action::Draw(hook::request(head, body)?, ReplyFormat::Json));
    }
    if let Some(number) = path.strip_prefix("/cmd/") {
        return numbered_command(number, head);
    }
    if let Some(file) = page::file(path) {
        return allow(head, "GET,HEAD").map(|()| Action::Respond(file));
    }
    match (path, head.method) {
        ("/", "POST") => Ok(Action::Draw(
            form(spec("text")?, head, body)?,
            ReplyFormat::Redirect,
        )),
        ("/", _) => allow(head, "GET,HEAD,POST").map(|()| Action::State(StateRequest::MainPage)),
        ("/status", _) => allow(head, "GET,HEAD").map(|()| Action::State(StateRequest::StatusPage)),
        // The guard has checked the token in the query, and sets the cookies.
        ("/sign-in", _) => allow(head, "GET")
            .map(|()| Action::Respond(Response::redirect_to_main_page(String::new()))),
        ("/sign-out", _) => allow(head, "POST").map(|()| Action::Respond(sign_in::sign_out())),
        ("/screen.png", _) => allow(head, "GET,HEAD").map(|()| Action::Png),
        ("/demo" | "/notify" | "/page" | "/unpage" | "/backlight" | "/value", _) => Ok(
            Action::Draw(form(spec(&path[1..])?, head, body)?, ReplyFormat::Redirect),
        ),
        _ => match settings_spec(path.trim_start_matches('/')) {
            Some(spec) => Ok(Action::Manage(
                form(spec, head, body)?,
                ReplyFormat::Redirect,
            )),
            None => Err(HttpError::not_found()),
        },
    }
}

fn api(name: &str, head: &RequestHead<'_>, body: &[u8]) -> Result<Action, HttpError> {
    match (name, head.method) {
        ("commands", _) => {
            allow(head, "POST")?;
            return batch::commands(head, body).map(Action::Batch);
        }
        ("values", "POST") => return batch::values(head, body).map(Action::Batch),
        ("values", _) => allow(head, "GET,HEAD,POST")?,
        _ => {}
    }
    if name == "watch" {
        return allow(head, "GET").map(|()| Action::State(StateRequest::changes(head)));
    } else if let Some(spec) = settings_spec(name) {
        return Ok(Action::Manage(
            json_request(spec, head, body)?,
            ReplyFormat::Json,
        ));
    }
    let spec = spec(name)?;
    if spec.name() == "preview" {
        return Ok(Action::Query(
            json_request(spec, head, body)?,
            ReplyFormat::Json,
        ));
    } else if spec.access == Access::Read {
        allow(head, "GET,HEAD")?;
        let fields = query_fields(spec, head)?;
        return Ok(match spec.answer {
            Answer::Screen => Action::View(ViewFormat::Screen),
            Answer::Status if spec.name() == "status" => Action::View(ViewFormat::Status),
            _ => Action::Query(request(spec, fields)?, ReplyFormat::Json),
        });
    }
    Ok(Action::Draw(
        json_request(spec, head, body)?,
        ReplyFormat::Json,
    ))
}

fn json_request(
    spec: &'static Spec,
    head: &RequestHead<'_>,
    body: &[u8],
) -> Result<Request, HttpError> {
    allow(head, "POST")?;
    let (mut fields, text) = (query_fields(spec, head)?, body::decode(head, body)?);
    let is_all_in_query = spec.params.is_empty() || body.is_empty() && !fields.is_empty();
    if !is_all_in_query {
        body::require_type(head, JSON)?;
        fields.extend(body::json_fields(&text)?);
    }
    request(spec, fields)
}

/// The command for `settings/set` or `settings/save`.
fn settings_spec(path: &str) -> Option<&'static Spec> {
    let name = path.strip_prefix("settings/")?;
    Spec::named(name).filter(|_| matches!(name, "set" | "save"))
}

/// The command behind the route `name`.
fn spec(name: &str) -> Result<&'static Spec, HttpError> {
    Spec::named(if name == "text" { "msg" } else { name })
        .filter(|spec| spec.access < Access::Manage && !spec.is_console_mode())
        .ok_or_else(HttpError::not_found)
}

fn numbered_command(number: &str, head: &RequestHead<'_>) -> Result<Action, HttpError> {
    allow(head, "GET,HEAD")?;
    let (request, question) = match number {
        "0" => (Request::clear(), "Clear the panel"),
        "1" => (Request::display(false), "Turn the display off"),
        "2" => (Request::display(true), "Turn the display on"),
        _ => {
            let cause = "no such command: 0 clears, 1 turns the display off, 2 turns it on";
            return Err(HttpError::new(404, cause));
        }
    };
    if is_prefetch(head) {
        let cause = "this address changes the panel, so it cannot be fetched in advance";
        return Err(HttpError::new(403, cause));
    } else if is_unattributed_browser_request(head) {
        return Ok(Action::Respond(confirmation_page(number, question)));
    }
    Ok(Action::Draw(request, ReplyFormat::Redirect))
}

/// A page with one button, which repeats the request with this site as its `Referer`.
fn confirmation_page(number: &str, question: &str) -> Response {
    let page = format!(
        "<form class=\"card alone\" action=\"/cmd/{number}\"><h1>{question}?</h1>\
         <p>Another site may have opened this address, so nothing has been done yet.</p>\
         <button id=\"confirm\" class=\"primary\">{question}</button><a href=\"/\">Cancel</a></form>"
    );
    Response {
        status: 403,
        ..html::document(&page)
    }
}

/// The query's fields that `spec` takes. Others, such as the token or a cache buster, are ignored.
fn query_fields(spec: &Spec, head: &RequestHead<'_>) -> Result<Vec<Field<'static>>, HttpError> {
    let mut fields = body::form_fields(head.query())?;
    fields.retain(|(name, _)| spec.takes_field(name));
    Ok(fields)
}

fn form(spec: &'static Spec, head: &RequestHead<'_>, body: &[u8]) -> Result<Request, HttpError> {
    allow(head, "POST")?;
    body::require_type(head, body::FORM)?;
    let mut fields = query_fields(spec, head)?;
    fields.extend(body::form_fields(&body::decode(head, body)?)?);
    // A browser sends the fields that were left empty too.
    for param in spec.params.iter().filter(|param| param.is_optional) {
        fields.retain(|field| *field != text_field(param.field, ""));
    }
    request(spec, fields)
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
