//! HTTP requests, responses and errors, independent of any server.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;

use barelcd_protocol::json::object;
use barelcd_protocol::limits::MAX_BODY;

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
    pub fn path(&self) -> &'a str {
        self.target.split('?').next().unwrap_or_default()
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
}

/// A request that was not carried out, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HttpError {
    pub status: u16,
    pub cause: String,
    /// The `Allow` header of a 405.
    pub(crate) allow: Option<&'static str>,
}

impl HttpError {
    pub fn new(status: u16, cause: impl Display) -> Self {
        Self {
            status,
            cause: cause.to_string(),
            allow: None,
        }
    }

    /// A request that the protocol or the firmware rejects.
    pub fn invalid(cause: impl Display) -> Self {
        Self::new(422, cause)
    }

    pub fn too_large() -> Self {
        let kib = MAX_BODY / 1024;
        Self::new(
            413,
            format_args!("a request's body may hold {kib} KiB at most"),
        )
    }

    pub fn timeout() -> Self {
        Self::new(408, "the request's body did not arrive in time")
    }

    /// JSON for callers of the API, and plain text for people.
    pub(crate) fn response(self, wants_json: bool) -> Response {
        let mut response = match wants_json {
            true => Response::json(object(&[("error", &self.cause)])),
            false => Response::new(PLAIN_TEXT, format!("{}\n", self.cause).into_bytes()),
        };
        response.status = self.status;
        let allow = self.allow.map(|methods| ("allow", methods.into()));
        let challenge = (self.status == 401).then(|| ("www-authenticate", "Bearer".into()));
        response.headers.extend(allow.into_iter().chain(challenge));
        response
    }
}
