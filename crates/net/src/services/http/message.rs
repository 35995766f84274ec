//! HTTP/1.1 message framing (RFC 9112): parses requests, and writes the head of a response.

use alloc::borrow::Cow;
use alloc::format;
use alloc::vec::Vec;

use barelcd_protocol::limits::MAX_HOOK_BODY;
use barelcd_web::{HttpError, RequestHead, Response};
use httparse::Status::{Complete, Partial};

const MAX_HEAD: usize = 8 * 1024;
const MAX_HEADERS: usize = 64;
/// The size limit of a request as it is sent, with some room for the framing of chunks.
pub(super) const MAX_REQUEST: usize = MAX_HEAD + MAX_HOOK_BODY + 2048;

/// A request whose head is complete.
pub(super) struct HttpRequest<'a> {
    method: &'a str,
    target: &'a str,
    is_version_1_1: bool,
    headers: Vec<(&'a str, &'a [u8])>,
    head_length: usize,
    input: &'a [u8],
}

/// A whole body, and where in the input the request ends.
type Body<'a> = (Cow<'a, [u8]>, usize);

impl<'a> HttpRequest<'a> {
    /// `None` while it is incomplete.
    pub fn parse(input: &'a [u8]) -> Result<Option<Self>, HttpError> {
        let too_large = || {
            let max = MAX_HEAD / 1024;
            let cause = format_args!(
                "a request's head may hold {max} KiB and {MAX_HEADERS} headers at most"
            );
            HttpError::new(431, cause)
        };
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut request = httparse::Request::new(&mut headers);
        match request.parse(&input[..input.len().min(MAX_HEAD)]) {
            Ok(Complete(head_length)) => Ok(Some(Self {
                method: request.method.unwrap_or_default(),
                target: request.path.unwrap_or_default(),
                is_version_1_1: request.version == Some(1),
                headers: (request.headers.iter())
                    .map(|header| (header.name, header.value))
                    .collect(),
                head_length,
                input,
            })),
            Ok(Partial) if input.len() < MAX_HEAD => Ok(None),
            Ok(Partial) | Err(httparse::Error::TooManyHeaders) => Err(too_large()),
            Err(cause) => Err(HttpError::new(
                400,
                format_args!("this is not an HTTP request: {cause}"),
            )),
        }
    }

    pub fn head(&self) -> RequestHead<'_> {
        RequestHead {
            method: self.method,
            target: self.target,
            headers: &self.headers,
        }
    }

    fn header_contains(&self, header: &str, word: &str) -> bool {
        let mut words = self.head().header(header).unwrap_or_default().split(',');
        words.any(|listed| listed.trim_ascii().eq_ignore_ascii_case(word))
    }

    /// Fails for an HTTP/1.1 request without a `Host` header (RFC 9112, section 3.2).
    pub fn require_host(&self) -> Result<(), HttpError> {
        match self.is_version_1_1 && self.head().header("host").is_none() {
            true => Err(HttpError::new(
                400,
                "an HTTP/1.1 request needs a Host header",
            )),
            false => Ok(()),
        }
    }

    pub fn keeps_alive(&self) -> bool {
        self.is_version_1_1 && !self.header_contains("connection", "close")
    }

    pub fn expects_continue(&self) -> bool {
        self.is_version_1_1 && self.header_contains("expect", "100-continue")
    }

    /// `None` while it is incomplete.
    pub fn body(&self) -> Result<Option<Body<'a>>, HttpError> {
        let is_framing = |name: &str| {
            ["content-length", "transfer-encoding"]
                .iter()
                .any(|known| known.eq_ignore_ascii_case(name))
        };
        if self
            .headers
            .iter()
            .filter(|(name, _)| is_framing(name))
            .count()
            > 1
        {
            return Err(HttpError::new(
                400,
                "the body's length is given more than once",
            ));
        }
        match self.head().header("transfer-encoding") {
            Some(coding) if coding.eq_ignore_ascii_case("chunked") => return self.chunks(),
            Some(_) => {
                return Err(HttpError::new(
                    501,
                    "the only transfer encoding here is chunked",
                ));
            }
            None => {}
        }
        let digits = self.head().header("content-length").unwrap_or("0");
        if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(HttpError::new(400, "Content-Length must be a number"));
        }
        let length = digits
            .parse()
            .ok()
            .filter(|&length: &usize| length <= self.head().max_body());
        let end = self.head_length + length.ok_or_else(|| self.too_large())?;
        let body = self.input.get(self.head_length..end);
        Ok(body.map(|body| (body.into(), end)))
    }

    fn too_large(&self) -> HttpError {
        HttpError::body_too_large(self.head().max_body())
    }

    fn chunks(&self) -> Result<Option<Body<'a>>, HttpError> {
        let malformed = || HttpError::new(400, "the body's chunks are malformed");
        let (mut body, mut rest) = (Vec::new(), &self.input[self.head_length..]);
        while let Complete((start, size)) =
            httparse::parse_chunk_size(rest).map_err(|_| malformed())?
        {
            rest = &rest[start..];
            if size == 0 {
                let trailers = &mut [httparse::EMPTY_HEADER; MAX_HEADERS];
                match httparse::parse_headers(rest, trailers).map_err(|_| malformed())? {
                    Complete((length, _)) => {
                        return Ok(Some((body.into(), self.input.len() - rest.len() + length)));
                    }
                    Partial => break,
                }
            } else if size > (self.head().max_body() - body.len()) as u64 {
                return Err(self.too_large());
            }
            let Some((chunk, after)) = rest.split_at_checked(size as usize + 2) else {
                break;
            };
            body.extend_from_slice(chunk.strip_suffix(b"\r\n").ok_or_else(malformed)?);
            rest = after;
        }
        match self.input.len() >= MAX_REQUEST - MAX_HOOK_BODY + self.head().max_body() {
            true => Err(self.too_large()),
            false => Ok(None),
        }
    }
}

pub(super) const CONTINUE_100: &[u8] = b"HTTP/1.1 100 Continue\r\n\r\n";

pub(super) fn response_head(response: &Response, keeps_alive: bool) -> Vec<u8> {
    let (status, length) = (response.status, response.body.len());
    let reason = match status {
        200 => "OK",
        303 => "See Other",
        400 => "Bad Request",
        401 => "Unauthorized",
        403 => "Forbidden",
        404 => "Not Found",
        405 => "Method Not Allowed",
        408 => "Request Timeout",
        413 => "Content Too Large",
        415 => "Unsupported Media Type",
        422 => "Unprocessable Content",
        429 => "Too Many Requests",
        431 => "Request Header Fields Too Large",
        _ => "Error",
    };
    let mut head = format!("HTTP/1.1 {status} {reason}\r\ncontent-length: {length}\r\n");
    for (name, value) in &response.headers {
        head.extend([name, ": ", value, "\r\n"]);
    }
    if !keeps_alive {
        head += "connection: close\r\n";
    }
    (head + "\r\n").into_bytes()
}
