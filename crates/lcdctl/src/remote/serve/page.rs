//! The page, its files, and the routes that work with curl and without JavaScript.

use axum::extract::rejection::FormRejection;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, Method, StatusCode, header};
use axum::response::{Html, IntoResponse};
use axum::routing::{get, post};
use axum::{Form, Router};

use super::api::{Demo, Message};
use super::refusal::Refusal;
use super::worker::Worker;
use crate::remote::request::Request;

macro_rules! asset {
    ($name:literal, $type:literal) => {
        (
            concat!("/", $name),
            concat!($type, "; charset=utf-8"),
            include_str!(concat!("../../../web/", $name)),
        )
    };
}

const PAGE: &str = include_str!("../../../web/index.html");
const ASSETS: [(&str, &str, &str); 8] = [
    asset!("style.css", "text/css"),
    asset!("icon.svg", "image/svg+xml"),
    asset!("app.js", "text/javascript"),
    asset!("common.js", "text/javascript"),
    asset!("composer.js", "text/javascript"),
    asset!("editor.js", "text/javascript"),
    asset!("fit.js", "text/javascript"),
    asset!("panel.js", "text/javascript"),
];

pub fn routes() -> Router<Worker> {
    let routes = Router::new()
        .route("/", get(page).post(show_text))
        .route("/cmd/{number}", get(command))
        .route("/demo", post(demo))
        .route("/screen.png", get(picture));
    ASSETS
        .iter()
        .fold(routes, |routes, &(path, kind, content)| {
            routes.route(path, get(([(header::CONTENT_TYPE, kind)], content)))
        })
}

async fn page(State(worker): State<Worker>) -> Html<String> {
    let (state, status, columns, rows, text) = match worker.look().await {
        Ok(view) => {
            let frame = view.frame;
            let text = frame.text().join("\n");
            ("online", String::new(), frame.columns, frame.rows, text)
        }
        Err(refusal) => ("offline", refusal.cause, 16, 2, String::new()),
    };
    let mut page = PAGE.to_owned();
    for (name, value) in [
        ("{state}", state),
        ("{problem}", &status),
        ("{columns}", &columns.to_string()),
        ("{rows}", &rows.to_string()),
        ("{text}", &text),
    ] {
        page = page.replace(name, &escape(value));
    }
    Html(page)
}

/// Braces too, so that text on the panel is never taken for a placeholder.
fn escape(text: &str) -> String {
    let escape_one = |character| match character {
        '&' | '<' | '>' | '"' | '\'' | '{' => format!("&#{};", u32::from(character)),
        _ => character.to_string(),
    };
    text.chars().map(escape_one).collect()
}

async fn show_text(
    State(worker): State<Worker>,
    form: Result<Form<Message>, FormRejection>,
) -> Result<impl IntoResponse, Refusal> {
    send(worker, form?.request()).await
}

async fn demo(
    State(worker): State<Worker>,
    form: Result<Form<Demo>, FormRejection>,
) -> Result<impl IntoResponse, Refusal> {
    send(worker, form?.request()?).await
}

async fn command(
    State(worker): State<Worker>,
    Path(number): Path<String>,
    method: Method,
    headers: HeaderMap,
) -> Result<impl IntoResponse, Refusal> {
    let line = match number.as_str() {
        "0" => "clear",
        "1" => "display off",
        "2" => "display on",
        _ => {
            let cause = "no such command: 0 clears, 1 turns the display off, 2 turns it on";
            return Err(Refusal::not_found(cause));
        }
    };
    // Browsers fetch an address while it is being typed, and link checkers ask for its head.
    if method == Method::HEAD || headers.contains_key("sec-purpose") {
        let cause = "this address changes the panel, so it cannot be fetched in advance";
        return Err(Refusal::new(StatusCode::FORBIDDEN, cause));
    }
    send(worker, Request::fixed(line)).await
}

/// Redirects to the page. The body, which only curl shows, says what did not fit.
async fn send(worker: Worker, request: Request) -> Result<impl IntoResponse, Refusal> {
    let notes = worker.send(request).await?;
    let notes: String = notes.iter().map(|note| format!("{note}\n")).collect();
    Ok((StatusCode::SEE_OTHER, [(header::LOCATION, "/")], notes))
}

async fn picture(State(worker): State<Worker>) -> Result<impl IntoResponse, Refusal> {
    let view = worker.look().await?;
    let png = view.status.picture(&view.frame);
    Ok(([(header::CONTENT_TYPE, "image/png")], png))
}
