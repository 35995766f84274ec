//! The Gregorian calendar, and dates and times in the notation of RFC 3339.

use core::fmt;
use core::time::Duration;

use crate::{Cause, cause};

pub const SECONDS_PER_DAY: i64 = 24 * 60 * 60;
/// 1 January 1970 was a Thursday.
const EPOCH_WEEKDAY: i64 = 4;

/// A date and a time of day, with no time zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DateTime {
    pub year: i32,
    /// 1 to 12.
    pub month: u8,
    /// 1 to 31.
    pub day: u8,
    /// 0 is Sunday.
    pub weekday: u8,
    /// 0 is 1 January.
    pub day_of_year: u16,
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
}

/// Returns the number of days from 1 January 1970 to the first of `month`. Month 13 is the next January.
pub fn days_to_month(year: i32, month: u8) -> i64 {
    // Counting from March puts the leap day at the end of the year.
    let (year, month) = match month {
        1 | 2 => (i64::from(year) - 1, i64::from(month) + 9),
        _ => (i64::from(year), i64::from(month) - 3),
    };
    let leap_days = year / 4 - year / 100 + year / 400;
    365 * year + leap_days + (153 * month + 2) / 5 - 719_468
}

/// Returns the weekday of a day counted from 1 January 1970. 0 is Sunday.
pub fn weekday(days: i64) -> i64 {
    (days + EPOCH_WEEKDAY).rem_euclid(7)
}

impl DateTime {
    /// Converts seconds since the start of 1970.
    pub fn from_seconds(seconds: i64) -> Self {
        let days = seconds.div_euclid(SECONDS_PER_DAY);
        let seconds = seconds.rem_euclid(SECONDS_PER_DAY);
        // The estimate is never too early.
        let mut year = 1970 + (days / 365) as i32;
        while days_to_month(year, 1) > days {
            year -= 1;
        }
        let month = (1..=12).rfind(|&month| days_to_month(year, month) <= days);
        let month = month.unwrap_or(1);
        Self {
            year,
            month,
            day: (days - days_to_month(year, month) + 1) as u8,
            weekday: weekday(days) as u8,
            day_of_year: (days - days_to_month(year, 1)) as u16,
            hour: (seconds / 3600) as u8,
            minute: (seconds / 60 % 60) as u8,
            second: (seconds % 60) as u8,
        }
    }
}

/// Formats as `2027-03-28T00:59:58`.
impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year, self.month, self.day)?;
        write!(f, "T{:02}:{:02}:{:02}", self.hour, self.minute, self.second)
    }
}

/// Parses a timestamp such as `2027-03-28T00:59:58.5+01:00` into the time since 1970 in UTC.
pub fn parse_timestamp(text: &str) -> Result<Duration, Cause> {
    if text.eq_ignore_ascii_case("now") {
        return Err(cause!(
            "the board has no clock of its own; run lcdctl time now"
        ));
    }
    let usage = || cause!("use a date, a time and Z or an offset, such as 2027-03-28T00:59:58Z");
    let (date, rest) = text.split_once(['T', 't', ' ']).ok_or_else(usage)?;
    let (time, offset) = rest.split_at(rest.find(['Z', 'z', '+', '-']).ok_or_else(usage)?);
    let (time, fraction) = time.split_once(['.', ',']).unwrap_or((time, "0"));
    let mut date = date.split('-');
    let mut next_number = |max| digits(date.next()?).filter(|number| (1..=max).contains(number));
    let (Some(year), Some(month), Some(day)) =
        (next_number(9999), next_number(12), next_number(31))
    else {
        return Err(usage());
    };
    let days = days_to_month(year as i32, month as u8) + day - 1;
    if date.next().is_some() || days >= days_to_month(year as i32, month as u8 + 1) {
        return Err(cause!("there is no such date"));
    }
    let time = crate::number::time_of_day(time)? as i64;
    let seconds = days * SECONDS_PER_DAY + time - utc_offset(offset).ok_or_else(usage)?;
    let fraction = fraction.get(..9).unwrap_or(fraction);
    let nanos = digits(fraction).ok_or_else(usage)? * 10_i64.pow(9 - fraction.len() as u32);
    let seconds = u64::try_from(seconds).map_err(|_| cause!("use a year from 1970 on"))?;
    Ok(Duration::new(seconds, nanos as u32))
}

/// Parses `Z`, `+01`, `+0100` or `+01:00` into seconds east of UTC.
fn utc_offset(text: &str) -> Option<i64> {
    let (sign, rest) = text.split_at(1);
    if sign.eq_ignore_ascii_case("z") {
        return rest.is_empty().then_some(0);
    }
    let (hours, minutes) = rest.split_at_checked(2)?;
    let minutes = match minutes {
        "" => 0,
        _ => digits(minutes.strip_prefix(':').unwrap_or(minutes)).filter(|&number| number < 60)?,
    };
    let seconds = 3600 * digits(hours).filter(|&number| number < 24)? + 60 * minutes;
    Some(if sign == "-" { -seconds } else { seconds })
}

/// Parses a number that has only digits.
pub fn digits(text: &str) -> Option<i64> {
    let number: u32 = text.parse().ok().filter(|_| !text.starts_with('+'))?;
    Some(number.into())
}
