//! HTTP requests, responses and errors, independent of any server.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;

use barelcd_protocol::json::object;
use barelcd_protocol::limits::{MAX_BODY, MAX_HOOK_BODY};
use barelcd_protocol::names::strip_prefix;

pub(crate) const JSON: &str = "application/json";
pub(crate) const PLAIN_TEXT: &str = "text/plain; charset=utf-8";

/// A request without its body.
#[derive(Clone, Copy, Debug)]
pub struct RequestHead<'a> {
    pub method: &'a str,
    /// The path, and any query.
    pub target: &'a str,
    pub headers: &'a [(&'a str, &'a [u8])],
}

impl<'a> RequestHead<'a> {
    /// Splits an absolute-form target (RFC 9112, section 3.2.2) into its authority and the rest.
    fn split_target(&self) -> (Option<&'a str>, &'a str) {
        let url = strip_prefix(self.target, "http://").or(strip_prefix(self.target, "https://"));
        let Some(url) = url else {
            return (None, self.target);
        };
        let (authority, rest) = url.split_at(url.find(['/', '?']).unwrap_or(url.len()));
        (Some(authority), rest)
    }

    /// The host and port that the request is for. An HTTP/1.0 request may name none.
    pub(crate) fn host(&self) -> Option<&'a str> {
        self.split_target().0.or_else(|| self.header("host"))
    }

    pub fn path(&self) -> &'a str {
        let path = self.split_target().1.split('?').next();
        path.filter(|path| !path.is_empty()).unwrap_or("/")
    }

    /// Whether the path is `/hook`, or below it: Gotify and ntfy clients append to the URL.
    pub(crate) fn is_hook(&self) -> bool {
        let rest = self.path().strip_prefix("/hook");
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    }

    /// The size limit of this request's body, in bytes.
    pub fn max_body(&self) -> usize {
        if self.is_hook() {
            MAX_HOOK_BODY
        } else {
            MAX_BODY
        }
    }

    pub(crate) fn query(&self) -> &'a str {
        self.target.split_once('?').map_or("", |(_, query)| query)
    }

    /// A header that is not text counts as present, and matches nothing.
    pub fn header(&self, name: &str) -> Option<&'a str> {
        let mut headers = self.headers.iter();
        let (_, value) = headers.find(|(known, _)| known.eq_ignore_ascii_case(name))?;
        Some(str::from_utf8(value).unwrap_or_default())
    }
}

#[derive(Clone, Debug)]
pub struct Response {
    pub status: u16,
    /// The server adds `Connection` and `Content-Length`.
    pub headers: Vec<(&'static str, Cow<'static, str>)>,
    pub body: Cow<'static, [u8]>,
}

impl Response {
    pub fn new(kind: &'static str, body: impl Into<Cow<'static, [u8]>>) -> Self {
        Self {
            status: 200,
            headers: [("content-type", kind.into())].into(),
            body: body.into(),
        }
    }

    pub(crate) fn json(json: String) -> Self {
        Self::new(JSON, json.into_bytes())
    }

    /// Only a client that does not follow redirects, such as curl, shows `text`.
    pub(crate) fn redirect_to_main_page(text: String) -> Self {
        let mut response = Self::new(PLAIN_TEXT, text.into_bytes());
        response.status = 303;
        response.headers.push(("location", "/".into()));
        response
    }
}

/// A request that was not carried out, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HttpError {
    pub status: u16,
    pub cause: String,
    /// The `Allow` header of a 405.
    pub(crate) allow: Option<&'static str>,
    /// What the sign-in form says about a 401.
    pub(crate) sign_in_problem: &'static str,
}

impl HttpError {
    pub fn new(status: u16, cause: impl Display) -> Self {
        Self {
            status,
            cause: cause.to_string(),
            allow: None,
            sign_in_problem: "",
        }
    }

    /// A request that the protocol or the firmware rejects.
    pub fn invalid(cause: impl Display) -> Self {
        Self::new(422, cause)
    }

    pub fn body_too_large(max_body: usize) -> Self {
        let kib = max_body / 1024;
        Self::new(
            413,
            format_args!("a request's body may hold {kib} KiB at most"),
        )
    }

    pub(crate) fn not_found() -> Self {
        Self::new(404, "no such page")
    }

    pub fn timeout() -> Self {
        Self::new(408, "the request's body did not arrive in time")
    }

    /// The error as JSON, for callers of the API.
    pub(crate) fn json(&self) -> Response {
        Response::json(object(&[("error", &self.cause)]))
    }

    pub(crate) fn plain_text(&self) -> Response {
        Response::new(PLAIN_TEXT, format!("{}\n", self.cause).into_bytes())
    }

    /// Gives `response` this error's status and headers.
    pub(crate) fn response(&self, mut response: Response) -> Response {
        response.status = self.status;
        let allow = self.allow.map(|methods| ("allow", methods.into()));
        let challenge = (self.status == 401).then(|| ("www-authenticate", "Bearer".into()));
        response.headers.extend(allow.into_iter().chain(challenge));
        response
    }
}
