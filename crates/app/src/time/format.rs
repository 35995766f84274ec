//! [`TimeFormat`] formats a time as C's strftime does, with English names.

use alloc::string::String;
use core::fmt::Write;

use barelcd_protocol::calendar::days_to_month;
use barelcd_protocol::message::Quoted;
use barelcd_protocol::{Cause, cause};

use super::zone::{LocalTime, Zone};

/// The longest format, in bytes.
const MAX_FORMAT: usize = 64;
const WEEKDAYS: &str = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday";
const MONTHS: &str =
    "January February March April May June July August September October November December";
/// Any time serves to check a format, and to find the widths of its fields. This is a Monday in October.
const SAMPLE_SECONDS: i64 = 1_792_405_230;

/// A strftime format that is known to be valid.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TimeFormat(String);

enum Field<'a> {
    /// A value, its width, and the flag that selects its usual padding.
    Number(i64, usize, char),
    Text(&'a str),
    /// A shorthand for another format.
    Format(&'static str),
    /// The offset from UTC, with this between its hours and minutes.
    Offset(&'static str),
}

impl Default for TimeFormat {
    fn default() -> Self {
        Self("%H:%M".into())
    }
}

impl TimeFormat {
    pub fn parse(format: &str) -> Result<Self, Cause> {
        if format.len() > MAX_FORMAT {
            return Err(cause!("a time format may have up to {MAX_FORMAT} bytes"));
        } else if !format.contains('%') {
            return Err(cause!("use a time format such as %H:%M"));
        }
        match write(&mut String::new(), format, &sample(0), true) {
            Ok(()) => Ok(Self(format.into())),
            Err(field) => Err(cause!(
                "{} is not a time field; use one such as %H, %M, %S, %a, %d, %b or %Y",
                Quoted(field)
            )),
        }
    }

    pub(super) fn rfc_3339() -> Self {
        Self("%FT%T%:z".into())
    }

    /// Formats `time`. If it is unknown, each field becomes dashes.
    pub fn format(&self, time: Option<LocalTime>) -> String {
        let (mut text, is_known) = (String::new(), time.is_some());
        _ = write(
            &mut text,
            &self.0,
            &time.unwrap_or_else(|| sample(0)),
            is_known,
        );
        text
    }

    /// Whether the text changes every second.
    pub fn has_seconds(&self) -> bool {
        self.format(Some(sample(0))) != self.format(Some(sample(1)))
    }
}

fn sample(seconds_later: i64) -> LocalTime {
    Zone::utc().local(SAMPLE_SECONDS + seconds_later)
}

/// Appends the formatted time to `out`, or returns the first invalid field.
fn write<'a>(
    out: &mut String,
    format: &'a str,
    local: &LocalTime,
    is_known: bool,
) -> Result<(), &'a str> {
    let mut rest = format;
    while let Some(start) = rest.find('%') {
        *out += &rest[..start];
        let mut characters = rest[start + 1..].chars();
        let (flag, letter) = match characters.next() {
            Some(flag @ ('-' | '_' | '0' | '^' | ':')) => (Some(flag), characters.next()),
            letter => (None, letter),
        };
        let source = &rest[start..rest.len() - characters.as_str().len()];
        rest = characters.as_str();
        let mut text = String::new();
        _ = match letter
            .and_then(|letter| field(letter, flag, local))
            .ok_or(source)?
        {
            Field::Format(format) => {
                write(out, format, local, is_known)?;
                continue;
            }
            Field::Text(name) => text.write_str(name),
            Field::Number(value, width, padding) => {
                match flag.filter(|&flag| flag != '^').unwrap_or(padding) {
                    '0' => write!(text, "{value:0width$}"),
                    '_' => write!(text, "{value:width$}"),
                    _ => write!(text, "{value}"),
                }
            }
            Field::Offset(separator) => {
                let sign = if local.offset.seconds < 0 { '-' } else { '+' };
                let minutes = local.offset.seconds.abs() / 60;
                write!(
                    text,
                    "{sign}{:02}{separator}{:02}",
                    minutes / 60,
                    minutes % 60
                )
            }
        };
        out.extend(text.chars().map(|character| match flag {
            _ if !is_known && letter != Some('%') => '-',
            Some('^') => character.to_ascii_uppercase(),
            _ => character,
        }));
    }
    *out += rest;
    Ok(())
}

fn field(letter: char, flag: Option<char>, local: &LocalTime) -> Option<Field<'_>> {
    use Field::{Format, Number, Offset, Text};

    let time = local.time;
    let weekday = WEEKDAYS.split(' ').nth(time.weekday.into())?;
    let month = MONTHS.split(' ').nth(usize::from(time.month) - 1)?;
    let (hour_of_12, days_since_monday) = ((time.hour + 11) % 12 + 1, (time.weekday + 6) % 7);
    let two_digits = |value: u8, padding| Number(value.into(), 2, padding);
    let week =
        |days_into_week: u8| (i64::from(time.day_of_year) + 7 - i64::from(days_into_week)) / 7;
    Some(match letter {
        'z' => Offset(if flag == Some(':') { ":" } else { "" }),
        _ if flag == Some(':') => return None,
        'a' => Text(&weekday[..3]),
        'A' => Text(weekday),
        'b' | 'h' => Text(&month[..3]),
        'B' => Text(month),
        'p' => Text(if time.hour < 12 { "AM" } else { "PM" }),
        'P' => Text(if time.hour < 12 { "am" } else { "pm" }),
        'Z' => Text(local.abbreviation()),
        '%' => Text("%"),
        'd' => two_digits(time.day, '0'),
        'e' => two_digits(time.day, '_'),
        'H' => two_digits(time.hour, '0'),
        'k' => two_digits(time.hour, '_'),
        'I' => two_digits(hour_of_12, '0'),
        'l' => two_digits(hour_of_12, '_'),
        'M' => two_digits(time.minute, '0'),
        'S' => two_digits(time.second, '0'),
        'm' => two_digits(time.month, '0'),
        'y' => two_digits((time.year % 100) as u8, '0'),
        'C' => two_digits((time.year / 100) as u8, '0'),
        'Y' => Number(time.year.into(), 4, '0'),
        'j' => Number(i64::from(time.day_of_year) + 1, 3, '0'),
        'u' => Number(i64::from(days_since_monday) + 1, 1, '0'),
        'w' => Number(time.weekday.into(), 1, '0'),
        'U' => Number(week(time.weekday), 2, '0'),
        'W' => Number(week(days_since_monday), 2, '0'),
        's' => Number(local.unix, 1, '0'),
        'V' | 'G' => {
            // An ISO 8601 week belongs to the year that has its Thursday.
            let thursday = days_to_month(time.year, 1) + i64::from(time.day_of_year) + 3
                - i64::from(days_since_monday);
            let year = (time.year - 1..=time.year + 1)
                .rfind(|&year| days_to_month(year, 1) <= thursday)?;
            match letter {
                'V' => Number((thursday - days_to_month(year, 1)) / 7 + 1, 2, '0'),
                _ => Number(year.into(), 4, '0'),
            }
        }
        'F' => Format("%Y-%m-%d"),
        'D' | 'x' => Format("%m/%d/%y"),
        'R' => Format("%H:%M"),
        'T' | 'X' => Format("%H:%M:%S"),
        'r' => Format("%I:%M:%S %p"),
        'c' => Format("%a %b %e %T %Y"),
        _ => return None,
    })
}
