//! The template parser. It keeps no tree: a template is stored as its text and read at each use.

use core::ops::Range;

use barelcd::Align;

use super::format::MAX_GRAPH_WIDTH;
use crate::number::millionths;
use crate::text::escape_length;
use crate::{Cause, cause};

/// The widest row of any panel.
const MAX_WIDTH: usize = 80;
const MAX_DECIMALS: usize = 6;
/// The largest end of a range, in millionths. It keeps the arithmetic of bars within `i128`.
const MAX_RANGE_END: u128 = 10_u128.pow(24);

pub(super) enum Piece<'a> {
    /// Text in which every backslash starts a complete escape.
    Literal(&'a str),
    RowBreak,
    Fill,
    Field(Field<'a>),
}

/// One `{NAME:FORMAT}`.
pub struct Field<'a> {
    pub name: &'a str,
    pub format: Format<'a>,
}

pub enum Format<'a> {
    Text(TextFormat),
    Bar(Gauge),
    Graph(Gauge),
    /// A strftime format, or empty for the default.
    Time(&'a str),
}

/// A format specification as in Rust: `[[fill]align][+][0][width][.precision][f]`.
#[derive(Default)]
pub struct TextFormat {
    pub(super) fill: Option<char>,
    pub(super) align: Option<Align>,
    pub(super) has_plus: bool,
    pub(super) has_zeros: bool,
    pub(super) width: usize,
    pub(super) precision: Option<usize>,
    pub(super) needs_number: bool,
}

pub struct Gauge {
    pub(super) width: usize,
    /// The numbers that are drawn as empty and as full, in millionths.
    pub(super) range: Option<(i128, i128)>,
}

/// Splits `template` into pieces, each with its byte range.
pub(super) fn pieces(
    template: &str,
) -> impl Iterator<Item = (Range<usize>, Result<Piece<'_>, Cause>)> {
    let mut start = 0;
    core::iter::from_fn(move || {
        let rest = &template[start..];
        let (length, piece) = match rest.as_bytes() {
            [] => return None,
            [b'{', b'{', ..] | [b'}', b'}', ..] => (2, Ok(Piece::Literal(&rest[..1]))),
            [b'}', ..] => (1, Err(cause!("it closes no field; use }}}} for a brace"))),
            [b'{', ..] => match rest[1..].find(['{', '}']).map(|end| rest.split_at(end + 1)) {
                Some((field, after)) if after.starts_with('}') => {
                    (field.len() + 1, parse_field(&field[1..]))
                }
                unclosed => (
                    unclosed.map_or(rest.len(), |(field, _)| field.len()),
                    Err(cause!("the field has no }}; use {{{{ for a brace")),
                ),
            },
            [b'\\', b'n', ..] => (2, Ok(Piece::RowBreak)),
            // A lone backslash is doubled, or it could form an escape with the value after it.
            [b'\\', ..] => match escape_length(rest) {
                Some(length) => (length, Ok(Piece::Literal(&rest[..length]))),
                None => (1, Ok(Piece::Literal(r"\\"))),
            },
            _ => {
                let length = rest.find(['{', '}', '\\']).unwrap_or(rest.len());
                (length, Ok(Piece::Literal(&rest[..length])))
            }
        };
        start += length;
        Some((start - length..start, piece))
    })
}

fn parse_field(field: &str) -> Result<Piece<'_>, Cause> {
    let (name, spec) = field.split_once(':').unwrap_or((field, ""));
    let mut words = spec.split_ascii_whitespace();
    let format = match (name, words.next()) {
        _ if name.is_empty() || name.contains([' ', '\\']) => {
            return Err(cause!(
                "a field starts with a name, with no spaces; use {{{{ for a brace"
            ));
        }
        ("fill", None) => return Ok(Piece::Fill),
        ("fill", Some(_)) => return Err(cause!("fill takes no format")),
        ("time", _) => Format::Time(spec),
        (_, Some("bar")) => Format::Bar(parse_gauge(words, MAX_WIDTH)?),
        (_, Some("graph")) => Format::Graph(parse_gauge(words, MAX_GRAPH_WIDTH)?),
        _ => Format::Text(parse_text_format(spec)?),
    };
    Ok(Piece::Field(Field { name, format }))
}

fn parse_gauge<'a>(
    mut words: impl Iterator<Item = &'a str>,
    max_width: usize,
) -> Result<Gauge, Cause> {
    let width = words.next().and_then(|word| word.parse().ok());
    let width = width
        .filter(|width| (1..=max_width).contains(width))
        .ok_or_else(|| cause!("it needs a width of 1 to {max_width} cells"))?;
    let end = |word| millionths(word).filter(|end| end.unsigned_abs() <= MAX_RANGE_END);
    let range = words.next().map(|word| {
        let ends = word.split_once("..");
        ends.and_then(|(empty, full)| end(empty).zip(end(full)))
            .filter(|(empty, full)| empty != full && words.next().is_none())
            .ok_or_else(|| cause!("a range is two different numbers, such as -10..40"))
    });
    let range = range.transpose()?;
    Ok(Gauge { width, range })
}

fn parse_text_format(spec: &str) -> Result<TextFormat, Cause> {
    let align = |sign| match sign {
        Some('<') => Some(Align::Left),
        Some('^') => Some(Align::Center),
        Some('>') => Some(Align::Right),
        _ => None,
    };
    let (mut format, mut rest) = (TextFormat::default(), spec);
    let mut characters = spec.chars();
    let first = characters.next();
    if let Some(align) = align(characters.next()) {
        (format.fill, format.align, rest) = (first, Some(align), characters.as_str());
    } else if let Some(align) = align(first) {
        (format.align, rest) = (Some(align), &spec[1..]);
    }
    let mut take = |flag| rest.strip_prefix(flag).map(|after| rest = after).is_some();
    (format.has_plus, format.has_zeros) = (take('+'), take('0'));
    if let Some(before) = rest.strip_suffix('f') {
        (format.needs_number, rest) = (true, before);
    }
    let (width, precision) = match rest.split_once('.') {
        Some((width, precision)) => (width, Some(precision)),
        None => (rest, None),
    };
    let number = |digits: &str| {
        let is_plain = digits.bytes().all(|digit| digit.is_ascii_digit());
        let number = digits.parse().ok().filter(|_| is_plain);
        let number = number.ok_or_else(|| cause!("use a format such as >5.1, bar 8 or graph 8"))?;
        match number {
            ..=MAX_WIDTH => Ok(number),
            _ => Err(cause!("a width or a precision is at most {MAX_WIDTH}")),
        }
    };
    format.width = if width.is_empty() { 0 } else { number(width)? };
    format.precision = precision.map(number).transpose()?;
    if format.needs_number && format.precision > Some(MAX_DECIMALS) {
        return Err(cause!("a number has at most {MAX_DECIMALS} decimals"));
    }
    Ok(format)
}
