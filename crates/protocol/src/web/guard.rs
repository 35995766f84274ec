//! Decides who may use a server. Any page that the user visits can send requests to loopback and to
//! the local network, so listening there is not enough.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::net::IpAddr;

use super::{Head, Refusal, Response};
use crate::Token;

const COOKIE: &str = "lcdctl-token";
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
    /// The server's own names, beside `localhost`.
    pub names: Vec<String>,
    /// Whether no address but loopback's is the server's own.
    pub is_on_loopback: bool,
    /// What to do about a name that is not among them.
    pub name_advice: &'static str,
}

impl Guard {
    pub fn admit(&self, head: &Head<'_>) -> Result<(), Refusal> {
        let host = head.header("host").unwrap_or_default();
        if !self.is_own_host(host) {
            let advice = self.name_advice;
            let cause = format_args!("this server does not answer to that host name; {advice}");
            return Err(Refusal::new(403, cause));
        }
        if is_cross_site(head, host) {
            return Err(Refusal::new(403, "requests from other sites are refused"));
        }
        if let Some(token) = &self.token
            && !offered_tokens(head).any(|offered| token.is(offered))
        {
            let cause = "this server needs its token: open /?token=YOUR_TOKEN, \
                         or send the header `Authorization: Bearer YOUR_TOKEN`";
            return Err(Refusal::new(401, cause));
        }
        Ok(())
    }

    /// Another site can point a name of its own at this computer, but not an address.
    fn is_own_host(&self, host: &str) -> bool {
        let is_port = |port: &str| port.bytes().all(|digit| digit.is_ascii_digit());
        let name = match host.rsplit_once(':') {
            Some((name, port)) if is_port(port) => name,
            _ => host,
        };
        let is_name = |known: &str| known.eq_ignore_ascii_case(name);
        match name.trim_matches(['[', ']']).parse::<IpAddr>() {
            _ if self.names.iter().any(|known| is_name(known)) => true,
            Ok(address) => address.is_loopback() || !self.is_on_loopback,
            Err(_) => is_name("localhost"),
        }
    }

    pub fn envelope(&self, head: &Head<'_>) -> Envelope {
        // A browser that came with the token in its address can go on without it.
        let is_right = |offered: &&str| self.token.as_ref().is_some_and(|token| token.is(offered));
        let cookie = |token| format!("{COOKIE}={token}; Path=/; HttpOnly; SameSite=Strict");
        Envelope {
            wants_json: head.path().starts_with("/api/"),
            cookie: query_token(head).filter(is_right).map(cookie),
        }
    }
}

/// What any response must know of its request. The default suits one that could not be read.
#[derive(Default)]
pub struct Envelope {
    wants_json: bool,
    cookie: Option<String>,
}

impl Envelope {
    pub fn seal(self, result: Result<Response, Refusal>) -> Response {
        let mut response = result.unwrap_or_else(|refusal| refusal.response(self.wants_json));
        let headers = &mut response.headers;
        headers.extend(RESPONSE_HEADERS.map(|(name, value)| (name, value.into())));
        headers.extend(self.cookie.map(|cookie| ("set-cookie", cookie.into())));
        response
    }
}

/// Browsers name a request's source in one of three headers; curl sends none of them.
fn is_cross_site(head: &Head<'_>, host: &str) -> bool {
    let follows_link_to_page = head.method == "GET"
        && head.path() == "/"
        && head.header("origin").is_none()
        && head
            .header("sec-fetch-dest")
            .is_none_or(|place| place == "document");
    let is_foreign = |url: &str| {
        let authority = url
            .split_once("://")
            .and_then(|(_, rest)| rest.split(['/', '?']).next());
        authority.is_none_or(|authority| !authority.eq_ignore_ascii_case(host))
    };
    let site = head.header("sec-fetch-site");
    !follows_link_to_page
        && (site.is_some_and(|site| !matches!(site, "same-origin" | "none"))
            || head.header("origin").is_some_and(is_foreign)
            || head.header("referer").is_some_and(is_foreign))
}

/// One of each kind, or a request with many cookies would get many guesses for one delay.
fn offered_tokens<'a>(head: &Head<'a>) -> impl Iterator<Item = &'a str> {
    let bearer = head.header("authorization").and_then(|value| {
        let (scheme, token) = value.split_once(' ')?;
        scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
    });
    let mut cookies = head.header("cookie").unwrap_or_default().split(';');
    let cookie = cookies.find_map(|cookie| cookie.trim().strip_prefix(COOKIE)?.strip_prefix('='));
    [cookie, bearer, query_token(head)].into_iter().flatten()
}

fn query_token<'a>(head: &Head<'a>) -> Option<&'a str> {
    let mut fields = head.query().split('&');
    fields.find_map(|field| field.strip_prefix("token="))
}
