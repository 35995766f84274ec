//! The page, its routes and who may use them, with no I/O. `lcdctl serve` and the board each bring
//! their own HTTP, and do this for every request:
//!
//! 1. [`Guard::admit`] its [`Head`], before reading a body.
//! 2. [`route`] it, and do the [`Job`] that comes of that.
//! 3. Send what the [`Envelope`] makes of the result.

mod guard;
mod page;
mod routes;
mod view;

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;

pub use crate::Token;
use crate::json::object;
use crate::limits::MAX_BODY;
pub use guard::{Envelope, Guard};
pub use routes::{Job, Sight, Style, route};
pub use view::View;

const JSON: &str = "application/json";
const PLAIN_TEXT: &str = "text/plain; charset=utf-8";

/// A request without its body.
#[derive(Clone, Copy, Debug)]
pub struct Head<'a> {
    pub method: &'a str,
    /// The path, and any query.
    pub target: &'a str,
    pub headers: &'a [(&'a str, &'a [u8])],
}

impl<'a> Head<'a> {
    pub fn path(&self) -> &'a str {
        self.target.split('?').next().unwrap_or_default()
    }

    fn query(&self) -> &'a str {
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
    /// All but those about the connection and the body's length.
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

    fn json(json: String) -> Self {
        Self::new(JSON, json.into_bytes())
    }
}

/// A request that was not carried out, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub status: u16,
    pub cause: String,
    /// The methods that would have been right.
    allow: Option<&'static str>,
}

impl Refusal {
    pub fn new(status: u16, cause: impl Display) -> Self {
        Self {
            status,
            cause: cause.to_string(),
            allow: None,
        }
    }

    /// A request that the protocol or the firmware will not take.
    pub fn invalid(cause: impl Display) -> Self {
        Self::new(422, cause)
    }

    pub fn too_large() -> Self {
        let most = MAX_BODY / 1024;
        Self::new(
            413,
            format_args!("a request's body may hold {most} KiB at most"),
        )
    }

    pub fn too_slow() -> Self {
        Self::new(408, "the request's body did not arrive in time")
    }

    /// JSON for callers of the API, and plain text for people.
    fn response(self, wants_json: bool) -> Response {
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
