//! Decides who may use the server. Any page that the user visits can send requests to loopback,
//! so listening there is not enough.

use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, ensure};
use axum::Json;
use axum::body::{self, Body};
use axum::extract::{Request, State};
use axum::http::request::Parts;
use axum::http::uri::Authority;
use axum::http::{HeaderValue, Method, StatusCode, Uri};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::refusal::Refusal;

const MAX_BODY: usize = 16 * 1024;
const BODY_PATIENCE: Duration = Duration::from_secs(10);
const MIN_TOKEN: usize = 16;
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
    loopback: bool,
    token: Option<String>,
    hosts: Vec<String>,
}

impl Guard {
    pub fn new(address: IpAddr, token: Option<String>, hosts: Vec<String>) -> Result<Self> {
        let loopback = address.to_canonical().is_loopback();
        let make_one = "for example: export LCDCTL_TOKEN=$(openssl rand -hex 16)";
        ensure!(
            loopback || token.is_some(),
            "listening on {address} lets other computers in, so it needs --token; {make_one}"
        );
        let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
        let is_sound = |token: &String| token.len() >= MIN_TOKEN && token.bytes().all(is_allowed);
        ensure!(
            token.as_ref().is_none_or(is_sound),
            "the token must be {MIN_TOKEN} or more letters, digits, `-` or `_`; {make_one}"
        );
        Ok(Self {
            loopback,
            token,
            hosts,
        })
    }

    /// The address to open. It leaves the token out, since it may end up in a log.
    pub fn start_page(&self, address: SocketAddr) -> String {
        let query = self.token.as_ref().map_or("", |_| "?token=YOUR_TOKEN");
        format!("http://{address}/{query}")
    }

    fn admit(&self, request: &Parts) -> Result<(), Refusal> {
        let host = header(request, "host").unwrap_or_default();
        if !self.is_own_host(host) {
            let cause = "this server does not answer to that host name; allow it with --host";
            return Err(Refusal::new(StatusCode::FORBIDDEN, cause));
        }
        if is_cross_site(request, host) {
            let cause = "requests from other sites are refused";
            return Err(Refusal::new(StatusCode::FORBIDDEN, cause));
        }
        if let Some(token) = &self.token
            && !offered_tokens(request).any(|offered| same_secret(offered, token))
        {
            let cause = "this server needs its token: open /?token=YOUR_TOKEN, \
                         or send the header `Authorization: Bearer YOUR_TOKEN`";
            return Err(Refusal::new(StatusCode::UNAUTHORIZED, cause));
        }
        Ok(())
    }

    /// Another site can point a name of its own at this computer, but not an address.
    fn is_own_host(&self, host: &str) -> bool {
        let Ok(authority) = host.parse::<Authority>() else {
            return false;
        };
        let name = authority.host();
        let is_name = |known: &str| known.eq_ignore_ascii_case(name);
        match name.trim_matches(['[', ']']).parse::<IpAddr>() {
            _ if self.hosts.iter().any(|known| is_name(known)) => true,
            Ok(address) => address.is_loopback() || !self.loopback,
            Err(_) => is_name("localhost"),
        }
    }

    /// Lets a browser that came with the token in its address go on without it.
    fn cookie(&self, request: &Parts) -> Option<HeaderValue> {
        let token = self.token.as_ref()?;
        same_secret(query_token(request)?, token).then_some(())?;
        let cookie = format!("{COOKIE}={token}; Path=/; HttpOnly; SameSite=Strict");
        cookie.parse().ok()
    }
}

pub async fn check(State(guard): State<Arc<Guard>>, request: Request, next: Next) -> Response {
    let (request, body) = request.into_parts();
    let wants_json = request.uri.path().starts_with("/api/");
    let cookie = guard.cookie(&request);
    let admitted = async {
        guard.admit(&request)?;
        let body = read_body(body).await?;
        Ok::<_, Refusal>(next.run(Request::from_parts(request, body)).await)
    };
    let mut response = admitted.await.into_response();
    if wants_json && let Some(Refusal { status, cause }) = response.extensions_mut().remove() {
        response = (status, Json(serde_json::json!({ "error": cause }))).into_response();
    }
    let needs_token = response.status() == StatusCode::UNAUTHORIZED;
    let headers = response.headers_mut();
    for (name, value) in RESPONSE_HEADERS {
        headers.insert(name, HeaderValue::from_static(value));
    }
    if needs_token {
        headers.insert("www-authenticate", HeaderValue::from_static("Bearer"));
    }
    if let Some(cookie) = cookie {
        headers.insert("set-cookie", cookie);
    }
    response
}

async fn read_body(body: Body) -> Result<Body, Refusal> {
    match tokio::time::timeout(BODY_PATIENCE, body::to_bytes(body, MAX_BODY)).await {
        Ok(Ok(bytes)) => Ok(bytes.into()),
        Ok(Err(_)) => Err(Refusal::new(
            StatusCode::PAYLOAD_TOO_LARGE,
            format!("a request's body may hold {} KiB at most", MAX_BODY / 1024),
        )),
        Err(_) => Err(Refusal::new(
            StatusCode::REQUEST_TIMEOUT,
            "the request's body did not arrive in time",
        )),
    }
}

/// Browsers name a request's source in one of three headers; curl sends none of them.
fn is_cross_site(request: &Parts, host: &str) -> bool {
    let follows_link_to_page = request.method == Method::GET
        && request.uri.path() == "/"
        && header(request, "origin").is_none()
        && header(request, "sec-fetch-dest").is_none_or(|place| place == "document");
    let is_foreign = |url: &str| {
        let authority = url
            .parse::<Uri>()
            .ok()
            .and_then(|url| url.into_parts().authority);
        authority.is_none_or(|authority| !authority.as_str().eq_ignore_ascii_case(host))
    };
    let site = header(request, "sec-fetch-site");
    !follows_link_to_page
        && (site.is_some_and(|site| !matches!(site, "same-origin" | "none"))
            || header(request, "origin").is_some_and(is_foreign)
            || header(request, "referer").is_some_and(is_foreign))
}

fn offered_tokens(request: &Parts) -> impl Iterator<Item = &str> {
    let bearer = header(request, "authorization").and_then(|value| {
        let (scheme, token) = value.split_once(' ')?;
        scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
    });
    let cookies = header(request, "cookie").unwrap_or_default().split(';');
    cookies
        .filter_map(|cookie| cookie.trim().strip_prefix(COOKIE)?.strip_prefix('='))
        .chain(bearer)
        .chain(query_token(request))
}

fn query_token(request: &Parts) -> Option<&str> {
    let mut fields = request.uri.query()?.split('&');
    fields.find_map(|field| field.strip_prefix("token="))
}

/// Takes as long for a near miss as for a far one.
fn same_secret(offered: &str, secret: &str) -> bool {
    let pairs = offered.bytes().zip(secret.bytes());
    let difference = pairs.fold(0, |sum, (a, b)| std::hint::black_box(sum | (a ^ b)));
    offered.len() == secret.len() && difference == 0
}

/// A header that is not text counts as present, and matches nothing.
fn header<'a>(request: &'a Parts, name: &str) -> Option<&'a str> {
    let value = request.headers.get(name)?;
    Some(str::from_utf8(value.as_bytes()).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use std::net::{Ipv4Addr, Ipv6Addr};

    use super::*;

    const TOKEN: &str = "0123456789abcdef";

    #[test]
    fn only_loopback_goes_without_a_token() {
        let guard = |address: IpAddr, token: Option<&str>| {
            Guard::new(address, token.map(String::from), Vec::new())
        };
        assert!(guard(Ipv4Addr::LOCALHOST.into(), None).is_ok());
        assert!(guard(Ipv6Addr::LOCALHOST.into(), None).is_ok());
        for address in ["0.0.0.0", "::", "192.0.2.7"].map(|text| text.parse().unwrap()) {
            assert!(guard(address, Some(TOKEN)).is_ok());
            for token in [None, Some(""), Some("short"), Some("0123456789;abcdef")] {
                assert!(guard(address, token).is_err(), "{address} {token:?}");
            }
        }
    }

    #[test]
    fn beyond_loopback_addresses_and_listed_names_are_own_hosts() {
        let hosts = vec!["desk.local".into()];
        let guard = Guard::new(Ipv4Addr::UNSPECIFIED.into(), Some(TOKEN.into()), hosts).unwrap();
        for host in ["192.0.2.7:8080", "[::1]:8080", "Desk.local", "localhost:1"] {
            assert!(guard.is_own_host(host), "{host}");
        }
        for host in [
            "",
            "other.example",
            "localhost.example",
            "127.0.0.1.example",
        ] {
            assert!(!guard.is_own_host(host), "{host}");
        }
    }
}
