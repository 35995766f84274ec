//! [`Zone`] converts UTC to local time by a POSIX TZ rule, given directly or by its IANA name.

use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::calendar::{
    DateTime, SECONDS_PER_DAY, days_to_month, digits, parse_timestamp, weekday,
};
use barelcd_protocol::names::{nearest, strip_prefix};
use barelcd_protocol::{Cause, cause};

/// The rule of every IANA zone. scripts/update-zones writes it, and describes its format.
const TABLE: &str = include_str!("zones.txt");
const MAX_ABBREVIATION: usize = 7;
const MAX_RULE: usize = 80;
const HOUR: i64 = 3600;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Zone {
    /// The IANA name, or else the rule.
    name: String,
    standard: Offset,
    daylight: Option<DaylightSaving>,
    /// Changes that the rule does not give, in seconds since 1970. It applies from the last one on.
    exceptions: Vec<(i64, Offset)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Offset {
    /// Seconds east of UTC.
    pub seconds: i64,
    /// ASCII, padded with spaces.
    abbreviation: [u8; MAX_ABBREVIATION],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct DaylightSaving {
    offset: Offset,
    start: Transition,
    end: Transition,
}

/// When the clocks change each year: a day, and seconds after its midnight by the clock before the change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Transition(Day, i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Day {
    /// `M3.5.0`: week 5 is the month's last, and weekday 0 is Sunday.
    OfMonth { month: u8, week: u8, weekday: u8 },
    /// `J60`: 1 to 365, never counting 29 February.
    Julian(u16),
    /// `59`: 0 to 365.
    OfYear(u16),
}

/// A date and time in some zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LocalTime {
    pub time: DateTime,
    pub(super) offset: Offset,
    /// Seconds since 1970 in UTC.
    pub(super) unix: i64,
}

impl LocalTime {
    pub(super) fn abbreviation(&self) -> &str {
        str::from_utf8(self.offset.abbreviation.trim_ascii_end()).unwrap_or_default()
    }
}

/// Lists each IANA zone as its rule, the prefix of its name, and the rest of its name.
pub(super) fn iana_zones() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    TABLE.lines().skip(1).flat_map(|line| {
        let mut words = line.split(' ');
        let (rule, mut prefix) = (words.next().unwrap_or_default(), "");
        words.filter_map(move |word| {
            if word.ends_with('/') {
                prefix = word;
            }
            (word != prefix).then_some((rule, prefix, word))
        })
    })
}

impl Zone {
    pub fn utc() -> Self {
        let (seconds, abbreviation) = (0, *b"UTC    ");
        Self {
            name: "UTC".into(),
            standard: Offset {
                seconds,
                abbreviation,
            },
            daylight: None,
            exceptions: Vec::new(),
        }
    }

    /// Parses an IANA name in any letter case, or a POSIX rule.
    pub fn parse(text: &str) -> Result<Self, Cause> {
        let is_named = |prefix, city: &str| {
            strip_prefix(text, prefix).is_some_and(|rest| rest.eq_ignore_ascii_case(city))
        };
        let zone = match iana_zones().find(|&(_, prefix, city)| is_named(prefix, city)) {
            Some((rule, prefix, city)) => parse_table_entry(rule, [prefix, city].concat()),
            None if text.len() > MAX_RULE => None,
            None => parse_rule(text, text.into()),
        };
        let zone = zone.ok_or_else(|| advice(text))?;
        // People mean east by `UTC+2`, and POSIX means west.
        let is_utc =
            |name| strip_prefix(text, name).is_some_and(|rest| rest.starts_with(['+', '-']));
        if zone.daylight.is_none() && zone.standard.seconds != 0 && (is_utc("UTC") || is_utc("GMT"))
        {
            return Err(cause!(
                "a POSIX rule counts hours west of UTC; use a name such as Europe/Berlin, or <+02>-2 for 2 hours east"
            ));
        }
        Ok(zone)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Converts seconds since 1970 in UTC.
    pub fn local(&self, unix: i64) -> LocalTime {
        let (mut offset, mut latest) = (self.standard, i64::MIN);
        if let Some(daylight) = self.daylight {
            // The latest transition decides. One may lie in another year than its rule's.
            let year = DateTime::from_seconds(unix).year;
            for year in year - 2..=year + 1 {
                for (transition, before, after) in [
                    (daylight.start, self.standard, daylight.offset),
                    (daylight.end, daylight.offset, self.standard),
                ] {
                    let at = transition.local_seconds(year) - before.seconds;
                    if (latest..=unix).contains(&at) {
                        (offset, latest) = (after, at);
                    }
                }
            }
        }
        let past = self.exceptions.partition_point(|&(at, _)| at <= unix);
        if (1..self.exceptions.len()).contains(&past) {
            offset = self.exceptions[past - 1].1;
        }
        let time = DateTime::from_seconds(unix + offset.seconds);
        LocalTime { time, offset, unix }
    }
}

/// Suggests the zone whose city most resembles the end of `text`.
fn advice(text: &str) -> Cause {
    let typed = text.rsplit('/').next().unwrap_or_default();
    let cities = || iana_zones().filter(|(_, prefix, _)| !prefix.is_empty());
    let exact = cities().find(|(.., city)| city.eq_ignore_ascii_case(typed));
    let similar = || {
        let city = nearest(typed, cities().map(|(.., city)| city))?;
        cities().find(|&(.., other)| other == city && text.contains('/') && !text.contains(','))
    };
    match exact.or_else(similar) {
        Some((_, prefix, city)) => cause!("no such zone; try {prefix}{city}"),
        None => cause!(
            "use a zone such as Europe/Berlin, or a POSIX rule such as CET-1CEST,M3.5.0,M10.5.0/3"
        ),
    }
}

/// Parses a rule and the `;TIMESTAMP=OFFSET` exceptions after it.
fn parse_table_entry(entry: &str, name: String) -> Option<Zone> {
    let mut parts = entry.split(';');
    let mut zone = parse_rule(parts.next()?, name)?;
    for part in parts {
        let (at, offset) = part.split_once('=')?;
        let at = parse_timestamp(at).ok()?.as_secs() as i64;
        zone.exceptions.push((at, parse_offset(offset, None)?.0));
    }
    Some(zone)
}

/// Parses `STD OFFSET [DST [OFFSET],START[/TIME],END[/TIME]]`, with RFC 8536's wider range of times.
fn parse_rule(rule: &str, name: String) -> Option<Zone> {
    let mut parts = rule.split(',');
    let (standard, rest) = parse_offset(parts.next()?, None)?;
    let mut daylight = None;
    if !rest.is_empty() {
        let (offset, "") = parse_offset(rest, Some(standard.seconds + HOUR))? else {
            return None;
        };
        let (start, end) = (
            Transition::parse(parts.next()?)?,
            Transition::parse(parts.next()?)?,
        );
        daylight = Some(DaylightSaving { offset, start, end });
    }
    parts.next().is_none().then_some(Zone {
        name,
        standard,
        daylight,
        exceptions: Vec::new(),
    })
}

/// Parses an abbreviation and its hours west of UTC, and returns the rest of `text` too.
fn parse_offset(text: &str, default_seconds: Option<i64>) -> Option<(Offset, &str)> {
    let split =
        |text: &'_ str, keeps: fn(char) -> bool| text.len() - text.trim_start_matches(keeps).len();
    let (name, rest) = match text.strip_prefix('<') {
        Some(quoted) => quoted.split_once('>')?,
        None => text.split_at(split(text, |letter| letter.is_ascii_alphabetic())),
    };
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"+-".contains(&byte);
    if name.len() < 3 || !name.bytes().all(is_allowed) {
        return None;
    }
    let mut abbreviation = [b' '; MAX_ABBREVIATION];
    abbreviation
        .get_mut(..name.len())?
        .copy_from_slice(name.as_bytes());
    let (hours, rest) = rest.split_at(split(rest, |digit| {
        matches!(digit, '0'..='9' | '+' | '-' | ':')
    }));
    let seconds = match hours {
        "" => default_seconds?,
        _ => -parse_signed_time(hours, 24)?,
    };
    Some((
        Offset {
            seconds,
            abbreviation,
        },
        rest,
    ))
}

/// Parses `[+-]H[:MM[:SS]]` into seconds.
fn parse_signed_time(text: &str, max_hours: i64) -> Option<i64> {
    let mut parts = text.strip_prefix(['+', '-']).unwrap_or(text).split(':');
    let mut seconds = 0;
    for max in [max_hours, 59, 59] {
        seconds = 60 * seconds + digits(parts.next().unwrap_or("0")).filter(|&part| part <= max)?;
    }
    let sign = if text.starts_with('-') { -1 } else { 1 };
    parts.next().is_none().then_some(sign * seconds)
}

impl Transition {
    fn parse(text: &str) -> Option<Self> {
        let (day, time) = text.split_once('/').unwrap_or((text, "2"));
        let number =
            |text: &str, min, max| digits(text).filter(|number| (min..=max).contains(number));
        let day = if let Some(day) = strip_prefix(day, "M") {
            let (month, rest) = day.split_once('.')?;
            let (week, weekday) = rest.split_once('.')?;
            Day::OfMonth {
                month: number(month, 1, 12)? as u8,
                week: number(week, 1, 5)? as u8,
                weekday: number(weekday, 0, 6)? as u8,
            }
        } else if let Some(day) = strip_prefix(day, "J") {
            Day::Julian(number(day, 1, 365)? as u16)
        } else {
            Day::OfYear(number(day, 0, 365)? as u16)
        };
        Some(Self(day, parse_signed_time(time, 167)?))
    }

    /// Returns this transition in `year`, as seconds since 1970 by the clock before it.
    fn local_seconds(self, year: i32) -> i64 {
        let days = match self.0 {
            Day::OfYear(day) => days_to_month(year, 1) + i64::from(day),
            Day::Julian(day @ ..60) => days_to_month(year, 1) + i64::from(day) - 1,
            Day::Julian(day) => days_to_month(year, 3) + i64::from(day) - 60,
            Day::OfMonth {
                month,
                week,
                weekday: wanted,
            } => {
                let first = days_to_month(year, month);
                let day = first
                    + (i64::from(wanted) - weekday(first)).rem_euclid(7)
                    + 7 * (i64::from(week) - 1);
                if day < days_to_month(year, month + 1) {
                    day
                } else {
                    day - 7
                }
            }
        };
        days * SECONDS_PER_DAY + self.1
    }
}
