//! Access control: host names, cross-site requests and the token.
//!
//! Any page that the user visits can send requests to loopback and to
//! the local network, so listening there is not enough.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::net::IpAddr;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;

use crate::origin::{is_cross_site, split_port};
use crate::page::PUBLIC_FILES;
use crate::{HttpError, RequestHead, Response, html, sign_in};
use barelcd_protocol::Token;

const RESPONSE_HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
         connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("cross-origin-resource-policy", "same-origin"),
    // Under `no-referrer` browsers would send our own forms with `Origin: null`.
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub struct Guard {
    pub token: Option<Token>,
    /// The host names that are accepted without a token, beside `localhost`.
    pub names: Vec<String>,
    /// Whether the server listens only on loopback, so that no other address is its own.
    pub is_on_loopback: bool,
    /// The advice in the error for an unknown host name.
    pub name_advice: &'static str,
}

impl Guard {
    pub fn check(&self, head: &RequestHead<'_>) -> Result<(), HttpError> {
        let is_host = |(name, _): &&(&str, &[u8])| name.eq_ignore_ascii_case("host");
        if head.headers.iter().filter(is_host).count() > 1 {
            return Err(HttpError::new(
                400,
                "the request has more than one Host header",
            ));
        }
        // A page that reaches us by DNS rebinding does not know the token, so with one any name
        // is safe. Browsers always name a host.
        if self.token.is_none() && head.host().is_some_and(|host| !self.is_own_host(host)) {
            let advice = self.name_advice;
            let cause = format_args!("this server does not answer to that host name; {advice}");
            return Err(HttpError::new(403, cause));
        }
        if is_cross_site(head, self.token.is_some()) {
            return Err(HttpError::new(403, "requests from other sites are refused"));
        }
        if let Some(token) = &self.token
            && self.needs_token(head)
            && !offered_tokens(head).any(|offered| token.matches(&offered))
        {
            let cause = "this server needs its token: open /?token=YOUR_TOKEN, \
                         or send the header `Authorization: Bearer YOUR_TOKEN`";
            let sign_in_problem = match (query_token(head), sign_in::cookie_token(head)) {
                (Some(_), _) => "That token is wrong. Upper and lower case count.",
                (_, Some(_)) => "The token has changed since this browser signed in.",
                _ => "",
            };
            return Err(HttpError {
                sign_in_problem,
                ..HttpError::new(401, cause)
            });
        }
        Ok(())
    }

    /// Whether [`Self::check`] requires the token for this request.
    pub fn needs_token(&self, head: &RequestHead<'_>) -> bool {
        self.token.is_some() && !PUBLIC_FILES.contains(&head.target)
    }

    /// Checks that settings may be changed through this server.
    pub fn check_management(&self) -> Result<(), HttpError> {
        let cause = "settings can only be changed here if the server has a token";
        self.token
            .as_ref()
            .map(drop)
            .ok_or_else(|| HttpError::new(403, cause))
    }

    /// Prevents DNS rebinding: another site can point its own name at this computer, but not an address.
    fn is_own_host(&self, host: &str) -> bool {
        let (name, _) = split_port(host);
        let name = name.strip_suffix('.').unwrap_or(name);
        let is_name = |known: &str| known.eq_ignore_ascii_case(name);
        match name.trim_matches(['[', ']']).parse::<IpAddr>() {
            _ if self.names.iter().any(|known| is_name(known)) => !name.is_empty(),
            Ok(address) => address.is_loopback() || !self.is_on_loopback,
            Err(_) => is_name("localhost"),
        }
    }

    pub fn response_context(&self, head: &RequestHead<'_>) -> ResponseContext {
        // A valid token in the URL sets a cookie, so that later requests need none.
        let is_valid = |offered: &&str| {
            self.token
                .as_ref()
                .is_some_and(|token| token.matches(offered))
        };
        let renewed = sign_in::cookie_token(head).filter(|_| sign_in::is_main_page(head));
        ResponseContext {
            wants_json: head.path().starts_with("/api/") || head.is_hook(),
            adds_newline: head.is_hook(),
            wants_html: head
                .header("accept")
                .is_some_and(|kinds| kinds.starts_with("text/html")),
            cookie_token: query_token(head)
                .or(renewed)
                .filter(is_valid)
                .map(String::from),
        }
    }
}

/// What the response depends on in its request. The default is for a malformed request.
#[derive(Default)]
pub struct ResponseContext {
    wants_json: bool,
    /// For curl at a terminal. The released JSON routes have no final newline.
    adds_newline: bool,
    wants_html: bool,
    cookie_token: Option<String>,
}

impl ResponseContext {
    pub fn finish(self, result: Result<Response, HttpError>) -> Response {
        let mut response = match result {
            Ok(response) => response,
            Err(error) => error.response(match error.status {
                _ if self.wants_json => error.json(),
                _ if !self.wants_html => error.plain_text(),
                401 => sign_in::form(error.sign_in_problem),
                _ => html::card(
                    "Not done",
                    &["<p>", &html::escape(&error.cause), "</p>"].concat(),
                ),
            }),
        };
        // A cookie on a refusal would tell a right token from a wrong one, without the rate limit.
        if let Some(token) = self.cookie_token.filter(|_| response.status < 400) {
            sign_in::set_cookies(&mut response, &token);
        }
        if self.adds_newline && !response.body.ends_with(b"\n") {
            response.body.to_mut().push(b'\n');
        }
        let headers = &mut response.headers;
        headers.extend(RESPONSE_HEADERS.map(|(name, value)| (name, value.into())));
        response
    }
}

/// The tokens that a request offers. There is at most one of each kind, or a request with many
/// cookies would get many guesses for one delay.
pub fn offered_tokens<'a>(head: &RequestHead<'a>) -> impl Iterator<Item = Cow<'a, str>> {
    let authorization = head
        .header("authorization")
        .and_then(|value| value.split_once(' '));
    let header: Option<Cow<'a, str>> = match authorization {
        Some((scheme, token)) if scheme.eq_ignore_ascii_case("bearer") => Some(token.trim().into()),
        // Many webhook senders can give only a password, or Gotify's header.
        _ if !head.is_hook() => None,
        Some((scheme, login)) if scheme.eq_ignore_ascii_case("basic") => {
            basic_password(login.trim()).map(Cow::Owned)
        }
        _ => head.header("x-gotify-key").map(Cow::Borrowed),
    };
    let others = [sign_in::cookie_token(head), query_token(head)]
        .into_iter()
        .flatten();
    others.map(Cow::Borrowed).chain(header)
}

/// The password in the Base64 `USER:PASSWORD` of Basic authentication (RFC 7617).
fn basic_password(login: &str) -> Option<String> {
    let login = String::from_utf8(STANDARD_PAD_INDIFFERENT.decode(login).ok()?).ok()?;
    Some(login.split_once(':')?.1.into())
}

fn query_token<'a>(head: &RequestHead<'a>) -> Option<&'a str> {
    let mut fields = head.query().split('&');
    let token = fields.find_map(|field| field.strip_prefix("token="))?;
    // A token that is pasted into the sign-in form often has a space at one end.
    Some(token.trim_matches('+'))
}
