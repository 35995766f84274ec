//! Decodes request bodies and queries: character sets, forms and JSON objects.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::json::{self, Field, Value, text_field};
use barelcd_protocol::names::strip_prefix;
use percent_encoding::percent_decode_str;

use crate::http::JSON;
use crate::{HttpError, RequestHead};

pub(crate) const FORM: &str = "application/x-www-form-urlencoded";
/// The most fields in a form or a query. No command has a quarter as many.
const MAX_FIELDS: usize = 64;
/// The characters 0x80 to 0x9F of Windows-1252, which senders mean by Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

/// The media type of the body, without its parameters.
pub(crate) fn media_type<'a>(head: &RequestHead<'a>) -> &'a str {
    let header = head.header("content-type").unwrap_or_default();
    header.split(';').next().unwrap_or_default().trim()
}

/// The value of the parameter `prefix`, such as `charset=`, in a header.
pub(crate) fn parameter<'a>(header: &'a str, prefix: &str) -> Option<&'a str> {
    let value = header
        .split(';')
        .find_map(|part| strip_prefix(part.trim(), prefix))?;
    Some(value.trim_matches('"'))
}

pub(crate) fn has_type(head: &RequestHead<'_>, wanted: &str) -> bool {
    let given = media_type(head);
    given.eq_ignore_ascii_case(wanted) || wanted == JSON && given.ends_with("+json")
}

pub(crate) fn require_type(head: &RequestHead<'_>, wanted: &str) -> Result<(), HttpError> {
    let cause = format_args!("send the header `Content-Type: {wanted}`, and such a body");
    has_type(head, wanted)
        .then_some(())
        .ok_or_else(|| HttpError::new(415, cause))
}

/// Decodes a body and drops its byte-order mark.
///
/// Senders mislabel their text, so the bytes decide: UTF-16 has a byte-order mark or is declared,
/// and valid UTF-8 is UTF-8. Anything else is Latin-1, unless another character set is declared.
pub(crate) fn decode<'a>(
    head: &RequestHead<'_>,
    body: &'a [u8],
) -> Result<Cow<'a, str>, HttpError> {
    let header = head.header("content-type").unwrap_or_default();
    let charset = parameter(header, "charset=")
        .unwrap_or_default()
        .to_ascii_lowercase();
    let is_utf16 = charset.starts_with("utf-16") || charset == "unicode";
    let is_supported = matches!(
        &*charset,
        "" | "utf-8"
            | "utf8"
            | "us-ascii"
            | "iso-8859-1"
            | "latin1"
            | "latin-1"
            | "windows-1252"
            | "cp1252"
    );
    Ok(match body {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes).into(),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes).into(),
        [0, ..] if is_utf16 => utf16(body, u16::from_be_bytes).into(),
        _ if charset == "utf-16be" => utf16(body, u16::from_be_bytes).into(),
        _ if is_utf16 && (body.contains(&0) || str::from_utf8(body).is_err()) => {
            utf16(body, u16::from_le_bytes).into()
        }
        _ if is_supported || str::from_utf8(body).is_ok() => {
            utf8_or_latin1(body.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(body))
        }
        _ => {
            return Err(HttpError::new(
                415,
                "the charset must be UTF-8, UTF-16 or ISO-8859-1",
            ));
        }
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    (char::decode_utf16(units))
        .map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

pub(crate) fn utf8_or_latin1(bytes: &[u8]) -> Cow<'_, str> {
    let character = |&byte: &u8| {
        let special = usize::from(byte)
            .checked_sub(0x80)
            .and_then(|index| WINDOWS_1252.chars().nth(index));
        special.unwrap_or(byte.into())
    };
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(character).collect(), Cow::Borrowed)
}

/// The names and values of a URL-encoded form or a query, decoded one at a time.
pub(crate) fn form_pairs(form: &str) -> impl Iterator<Item = (String, String)> {
    let decode = |part: &str| {
        let bytes: Vec<u8> = percent_decode_str(&part.replace('+', " ")).collect();
        utf8_or_latin1(&bytes).into_owned()
    };
    let pairs = form.split('&').filter(|pair| !pair.is_empty());
    pairs.map(move |pair| {
        let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
        (decode(name), decode(value))
    })
}

/// Collects a form or a query, which may have [`MAX_FIELDS`] at most.
pub(crate) fn limited_pairs(form: &str) -> Result<Vec<(String, String)>, HttpError> {
    let pairs: Vec<_> = form_pairs(form).take(MAX_FIELDS + 1).collect();
    match pairs.len() {
        ..=MAX_FIELDS => Ok(pairs),
        _ => Err(HttpError::invalid(format_args!(
            "a form or a query may have {MAX_FIELDS} fields at most"
        ))),
    }
}

pub(crate) fn form_fields(form: &str) -> Result<Vec<Field<'static>>, HttpError> {
    let pairs = limited_pairs(form)?.into_iter();
    Ok(pairs.map(|(name, text)| text_field(name, text)).collect())
}

pub(crate) fn json_fields(text: &str) -> Result<Vec<Field<'_>>, HttpError> {
    check_value_count(text.as_bytes())?;
    match json::parse(text.as_bytes()) {
        Ok(Value::Object(fields)) => Ok(fields),
        Ok(_) => Err(HttpError::invalid("the body must be a JSON object")),
        Err(error) => Err(HttpError::new(
            400,
            format_args!("the body is not JSON: {error}"),
        )),
    }
}

/// A parsed value takes about fifty times the memory of its shortest text, and the board's heap is
/// small. No command takes more values than this allows.
fn check_value_count(body: &[u8]) -> Result<(), HttpError> {
    const MAX_CONTAINERS: usize = 8;
    const MAX_VALUES: usize = barelcd_protocol::limits::MAX_LINE / 2;
    let (mut containers, mut values, mut is_quoted) = (0, 0, false);
    let mut bytes = body.iter();
    while let Some(byte) = bytes.next() {
        match (byte, is_quoted) {
            (b'"', _) => is_quoted ^= true,
            (b'\\', true) => _ = bytes.next(),
            (b'[' | b'{', false) => containers += 1,
            (b',', false) => values += 1,
            _ => {}
        }
    }
    if containers > MAX_CONTAINERS || values > MAX_VALUES {
        return Err(HttpError::invalid(
            "the body has more values than any command takes",
        ));
    }
    Ok(())
}
