//! Signing a browser in and out: the form, and the cookies that hold the token.
//!
//! A browser sends a `SameSite=Strict` cookie only with requests that this site makes. A link on
//! another site gets the `SameSite=Lax` one, which is accepted only for viewing the main page.

use alloc::format;
use alloc::string::String;

use crate::html::{self, template};
use crate::{RequestHead, Response};

const COOKIE: &str = "lcdctl-token";
const LINK_COOKIE: &str = "lcdctl-link";
/// 400 days, the longest that browsers allow. Each visit to the main page renews it.
const COOKIE_SECONDS: u32 = 400 * 86_400;

pub(crate) fn is_main_page(head: &RequestHead<'_>) -> bool {
    (head.method, head.path()) == ("GET", "/")
}

/// The token in the request's cookies. Only one counts, so that a request is one guess.
pub(crate) fn cookie_token<'a>(head: &RequestHead<'a>) -> Option<&'a str> {
    let find = |name: &str| {
        let mut cookies = head.header("cookie")?.split(';');
        cookies.find_map(|cookie| cookie.trim().strip_prefix(name)?.strip_prefix('='))
    };
    find(COOKIE).or_else(|| find(LINK_COOKIE).filter(|_| is_main_page(head)))
}

/// Sets both cookies. An empty token deletes them.
pub(crate) fn set_cookies(response: &mut Response, token: &str) {
    let seconds = if token.is_empty() { 0 } else { COOKIE_SECONDS };
    for (name, same_site) in [(COOKIE, "Strict"), (LINK_COOKIE, "Lax")] {
        let cookie =
            format!("{name}={token}; Path=/; Max-Age={seconds}; HttpOnly; SameSite={same_site}");
        response.headers.push(("set-cookie", cookie.into()));
    }
}

pub(crate) fn sign_out() -> Response {
    let mut response = Response::redirect_to_main_page(String::new());
    set_cookies(&mut response, "");
    response
}

/// The sign-in form, with `problem` under its field.
pub(crate) fn form(problem: &str) -> Response {
    let value = |_: &str| Some(problem.into());
    html::document(&html::fill(template!("sign-in.html"), &value))
}
