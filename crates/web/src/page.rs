//! The main page, its static files, and the status page.

use alloc::format;
use alloc::string::{String, ToString};

use barelcd_protocol::limits::MAX_SECONDS;
use barelcd_protocol::state;
use barelcd_protocol::vocabulary::DEMOS;

use crate::html::{self, escape, template};
use crate::problems::problems;
use crate::state::BoardState;
use crate::{HttpError, Response};

/// The sign-in form needs these, so they need no token.
pub(crate) const PUBLIC_FILES: [&str; 2] = ["/style.css", "/icon.svg"];

/// The image holds only the compressed form of a file. Every browser accepts gzip.
pub(crate) fn file(path: &str) -> Option<Response> {
    let (kind, content): (_, &[u8]) = match path {
        "/icon.svg" => {
            let icon = include_str!("../site/icon.svg");
            return Some(Response::new("image/svg+xml", icon.as_bytes()));
        }
        "/style.css" => (
            "text/css; charset=utf-8",
            include_bytes!(concat!(env!("OUT_DIR"), "/style.css.gz")),
        ),
        "/app.js" => (
            "text/javascript; charset=utf-8",
            include_bytes!(concat!(env!("OUT_DIR"), "/app.js.gz")),
        ),
        _ => return None,
    };
    let mut response = Response::new(kind, content);
    response.headers.push(("content-encoding", "gzip".into()));
    Some(response)
}

/// The page is complete without its script, which only keeps it up to date.
pub(crate) fn main_page(board: Result<&BoardState, HttpError>, has_token: bool) -> Response {
    let (error, board) = (board.as_ref().err(), board.as_ref().ok().copied());
    let view = board.map(|board| &board.view);
    let has_overlay = board.is_some_and(|board| board.lines.get(state::OVERLAY).is_some());
    let problems = view.map(|view| problems(&view.status.lines));
    let shown_if = |is_shown| String::from(if is_shown { "" } else { "hidden" });
    html::document(&html::fill(template!("index.html"), &|name| {
        Some(match name {
            "state" => error.map_or("online", |_| "offline").into(),
            "problem" => escape(error.map_or("", |error| &error.cause)),
            "columns" => view.map_or(16, |view| view.snapshot.columns()).to_string(),
            "rows" => view.map_or(2, |view| view.text.len()).to_string(),
            "text" => escape(&view.map(|view| view.text.join("\n")).unwrap_or_default()),
            "problems" => problems.as_deref().map(problem_list).unwrap_or_default(),
            "token-only" => shown_if(has_token),
            "overlay-only" => shown_if(has_overlay),
            "display-off-only" => shown_if(view.is_some_and(|view| !view.snapshot.display_on)),
            "problems-only" => shown_if(problems.as_ref().is_some_and(|all| !all.is_empty())),
            "demos" => format!("<option>{}", DEMOS.words().join("<option>")),
            "alignments" => "<option>left<option value=\"center\">centre<option>right".into(),
            "seconds" => format!(
                "type=\"number\" min=\"0.1\" max=\"{MAX_SECONDS}\" step=\"any\" \
                 title=\"Give a number of seconds, from 0.1 to a year.\""
            ),
            _ => return None,
        })
    }))
}

/// Every line of `status`, and the pages and values.
pub(crate) fn status_page(board: &BoardState) -> Response {
    let status = &board.view.status.lines;
    let mut content = format!(
        "<ul id=\"problems\">{}</ul><dl>",
        problem_list(&problems(status))
    );
    let listed =
        (board.lines.0.iter()).filter(|(name, _)| name == state::PAGE || name == state::VALUE);
    for (name, value) in status.0.iter().chain(listed) {
        content.extend(["<dt>", &escape(name), "<dd>", &escape(value)]);
    }
    html::card("Status", &(content + "</dl>"))
}

fn problem_list(problems: &[[String; 2]]) -> String {
    let item =
        |[problem, fix]: &[String; 2]| format!("<li><b>{}</b>{}", escape(problem), escape(fix));
    match problems {
        [] => "<li>No problems.".into(),
        _ => problems.iter().map(item).collect(),
    }
}
