//! Formats one field of a template: padded text, a rounded number, a bar or a graph.
//!
//! Bars and graphs are Unicode block characters, so they align, wrap and scroll like other text.

use alloc::format;
use alloc::string::String;
use core::iter::repeat_n;

use barelcd::Align;

use super::Source;
use super::parse::{Field, Format, Gauge, TextFormat};
use crate::number::millionths;
use crate::text::push_literal;

/// The most cells in a graph, and so the most numbers that a value keeps.
pub const MAX_GRAPH_WIDTH: usize = 40;
/// Shown for a value that is missing, has expired, or is not the number that the format needs.
const MISSING: &str = "--";
const DECIMALS: usize = 6;
const DEFAULT_RANGE: (i128, i128) = (0, 100_000_000);
/// A cell with 0 to 5 pixel columns lit.
const BAR_CELLS: [char; 6] = [' ', '▏', '▍', '▋', '▊', '█'];
/// A cell with 0 to 8 pixel rows lit.
const GRAPH_CELLS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// The number in `text`, in millionths, as a graph keeps it.
pub fn sample(text: &str) -> Option<i64> {
    Some(gauge_number(text)?.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
}

fn gauge_number(text: &str) -> Option<i128> {
    millionths(without_unit(text))
}

/// The number in a reading such as `21.5 °C` or `45%`. Any other text is returned whole.
fn without_unit(text: &str) -> &str {
    const MAX_UNIT_CHARACTERS: usize = 5;
    let text = text.trim_ascii();
    let number = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    let unit = text[number.len()..].trim_ascii();
    let is_reading = unit.chars().count() <= MAX_UNIT_CHARACTERS && millionths(number).is_some();
    if is_reading { number } else { text }
}

pub(super) fn write(field: &Field<'_>, source: &dyn Source, out: &mut String) {
    let value = || source.text(field.name);
    let missing = |gauge: &Gauge| {
        MISSING
            .chars()
            .chain(core::iter::repeat(' '))
            .take(gauge.width)
    };
    match &field.format {
        Format::Time(format) => {
            push_literal(out, source.time(format).as_deref().unwrap_or(MISSING))
        }
        Format::Text(format) => write_text(value().as_deref(), format, source, out),
        Format::Bar(gauge) => match value().as_deref().and_then(gauge_number) {
            Some(number) => write_bar(number, gauge, out),
            None => out.extend(missing(gauge)),
        },
        Format::Graph(gauge) => match source.history(field.name) {
            [] => out.extend(missing(gauge)),
            history => write_graph(history, gauge, out),
        },
    }
}

fn write_text(value: Option<&str>, format: &TextFormat, source: &dyn Source, out: &mut String) {
    // Cutting a reading as text would show a wrong number, such as `2` for `21.5°C`.
    let value = value.map(|value| {
        let is_cut = (format.precision).is_some_and(|length| value.chars().count() > length);
        match without_unit(value) {
            number if (is_cut || format.needs_number) && millionths(number).is_some() => number,
            _ => value,
        }
    });
    let number = value.and_then(|value| millionths(value.trim_ascii()));
    let (mut sign, mut text) = ("", String::new());
    match (value, number) {
        (Some(value), Some(number)) => {
            let value = value.trim_ascii();
            (sign, text) = match format.precision {
                Some(places) => round(number, places),
                None => {
                    let (sign, digits) = value.split_at(value.starts_with(['+', '-']).into());
                    (sign, digits.into())
                }
            };
            if sign.is_empty() && format.has_plus {
                sign = "+";
            }
        }
        // As in Rust, the precision of a text is its greatest length.
        (Some(value), None) if !format.needs_number => {
            let end = (format.precision).and_then(|length| value.char_indices().nth(length));
            push_literal(&mut text, &value[..end.map_or(value.len(), |(end, _)| end)]);
        }
        _ => text += MISSING,
    }
    let padding = match format.width {
        0 => 0,
        width => width.saturating_sub(sign.len() + source.width(&text)),
    };
    if format.has_zeros && number.is_some() {
        return out.extend(
            sign.chars()
                .chain(repeat_n('0', padding))
                .chain(text.chars()),
        );
    }
    let is_numeric = number.is_some() || value.is_none() && format.precision.is_some();
    let before = match format.align {
        None if is_numeric || format.needs_number => padding,
        None | Some(Align::Left) => 0,
        Some(Align::Center) => padding / 2,
        Some(Align::Right) => padding,
    };
    let fill = |count| String::from_iter(repeat_n(format.fill.unwrap_or(' '), count));
    push_literal(out, &fill(before));
    out.extend([sign, &text]);
    push_literal(out, &fill(padding - before));
}

/// The sign and the digits of `millionths` with `places` decimals. Ties go to the even digit, as in Rust.
fn round(millionths: i128, places: usize) -> (&'static str, String) {
    let kept = places.min(DECIMALS);
    let unit = 10_u128.pow((DECIMALS - kept) as u32);
    let (quotient, remainder) = (
        millionths.unsigned_abs() / unit,
        millionths.unsigned_abs() % unit,
    );
    let rounded = quotient + u128::from(2 * remainder + quotient % 2 > unit);
    let mut digits = format!("{rounded:0width$}", width = kept + 1);
    if places > 0 {
        digits.insert(digits.len() - kept, '.');
    }
    digits.extend(repeat_n('0', places - kept));
    (
        if millionths < 0 && rounded > 0 {
            "-"
        } else {
            ""
        },
        digits,
    )
}

/// The nearest of `steps` steps to `number`, within a range that may run downwards.
fn scale(number: i128, (empty, full): (i128, i128), steps: usize) -> usize {
    let part = number
        .clamp(empty.min(full), empty.max(full))
        .abs_diff(empty);
    let whole = full.abs_diff(empty);
    ((part * steps as u128 + whole / 2) / whole) as usize
}

fn write_bar(number: i128, gauge: &Gauge, out: &mut String) {
    let per_cell = BAR_CELLS.len() - 1;
    let range = gauge.range.unwrap_or(DEFAULT_RANGE);
    let pixels = scale(number, range, gauge.width * per_cell);
    let cell = |index: usize| BAR_CELLS[pixels.saturating_sub(index * per_cell).min(per_cell)];
    out.extend((0..gauge.width).map(cell));
}

/// The newest number is on the right. Without a range, 0 to 100 grows to hold all that are shown.
fn write_graph(history: &[i64], gauge: &Gauge, out: &mut String) {
    let shown = &history[history.len().saturating_sub(gauge.width)..];
    let numbers = shown.iter().map(|&number| i128::from(number));
    let widen = |(low, high): (i128, i128), number| (low.min(number), high.max(number));
    let range = (gauge.range).unwrap_or_else(|| numbers.clone().fold(DEFAULT_RANGE, widen));
    out.extend(repeat_n(' ', gauge.width - shown.len()));
    out.extend(numbers.map(|number| GRAPH_CELLS[scale(number, range, GRAPH_CELLS.len() - 1)]));
}
