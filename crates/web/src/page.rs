//! The page's template and its static files.

use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::Write;

use crate::{HttpError, Response, View};
use barelcd_protocol::vocabulary::{COLOURS, DEMOS};

macro_rules! file {
    ($name:literal, $type:literal) => {
        (
            concat!("/", $name),
            concat!($type, "; charset=utf-8"),
            include_bytes!(concat!("../site/", $name)),
        )
    };
}

const PAGE: &str = include_str!("../site/index.html");
static FILES: &[(&str, &str, &[u8])] = &[
    file!("style.css", "text/css"),
    file!("icon.svg", "image/svg+xml"),
    file!("app.js", "text/javascript"),
    file!("common.js", "text/javascript"),
    file!("composer.js", "text/javascript"),
    file!("editor.js", "text/javascript"),
    file!("fit.js", "text/javascript"),
    file!("forms.js", "text/javascript"),
    file!("glyph.js", "text/javascript"),
    file!("panel.js", "text/javascript"),
    file!("pages.js", "text/javascript"),
];

pub(crate) fn file(path: &str) -> Option<Response> {
    let &(_, kind, content) = FILES.iter().find(|(known, ..)| *known == path)?;
    Some(Response::new(kind, content))
}

pub(crate) fn page(view: Result<View, HttpError>) -> Response {
    let (state, problem, columns, rows, text) = match view {
        Ok(view) => {
            let (columns, rows) = (view.snapshot.columns(), view.text.len());
            ("online", String::new(), columns, rows, view.text.join("\n"))
        }
        Err(error) => ("offline", error.cause, 16, 2, String::new()),
    };
    let mut page = String::with_capacity(PAGE.len() + 1024);
    let mut rest = PAGE;
    while let Some((before, after)) = rest.split_once('{')
        && let Some((name, after)) = after.split_once('}')
    {
        page += before;
        page += &match name {
            "state" => state.into(),
            "problem" => escape(&problem),
            "columns" => columns.to_string(),
            "rows" => rows.to_string(),
            "text" => escape(&text),
            "demos" => options(&DEMOS.words()),
            "lights" => options(&COLOURS.words()),
            _ => format!("{{{name}}}"),
        };
        rest = after;
    }
    Response::new("text/html; charset=utf-8", (page + rest).into_bytes())
}

fn options(words: &[&str]) -> String {
    let option = |word| format!("<option value=\"{word}\">{word}</option>");
    words.iter().map(option).collect()
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' | '\'' | '{' => {
                _ = write!(escaped, "&#{};", u32::from(character))
            }
            _ => escaped.push(character),
        }
    }
    escaped
}
