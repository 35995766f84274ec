//! Helpers for HTML responses.

use alloc::format;
use alloc::string::String;
use core::fmt::Write;

use crate::Response;

/// The file of `site/` called `$name`, as the build script has prepared it.
macro_rules! template {
    ($name:literal) => {
        include_str!(concat!(env!("OUT_DIR"), "/", $name))
    };
}
pub(crate) use template;

/// A whole page with the content `body`.
pub(crate) fn document(body: &str) -> Response {
    let page = [template!("head.html"), body].concat();
    Response::new("text/html; charset=utf-8", page.into_bytes())
}

/// A page of one card, with a link back to the main page. `content` is HTML.
pub(crate) fn card(title: &str, content: &str) -> Response {
    document(&format!(
        "<div class=\"card alone\"><h1>{title}</h1>{content}<a href=\"/\">Back to the panel</a></div>"
    ))
}

/// Replaces each `{NAME}` in `template` that has a value. Other braces stay.
pub(crate) fn fill(template: &str, value: &dyn Fn(&str) -> Option<String>) -> String {
    let (mut page, mut rest) = (String::with_capacity(template.len() + 1024), template);
    while let Some((before, after)) = rest.split_once('{')
        && let Some((name, after)) = after.split_once('}')
    {
        page += before;
        page += &value(name).unwrap_or_else(|| format!("{{{name}}}"));
        rest = after;
    }
    page + rest
}

pub(crate) fn escape(text: &str) -> String {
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
