//! Parses and formats numbers without floating point.

use alloc::string::{String, ToString};
use core::fmt;
use core::time::Duration;

use barelcd::Level;

use crate::json::Json;
use crate::limits::MAX_SECONDS;
use crate::{Cause, cause};

const PLACES: i32 = 6;
const ONE: i128 = 10_i128.pow(PLACES as u32);

/// A number such as `70`, `-0.5` or `1e-05`, in millionths.
pub(crate) fn millionths(word: &str) -> Option<i128> {
    let (number, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
    let sign = if number.starts_with('-') { -1 } else { 1 };
    let number = number.strip_prefix(['-', '+']).unwrap_or(number);
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let mut digits = whole.chars().chain(fraction.chars());
    if !digits.clone().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    digits.clone().next()?;
    let kept = whole.len() as i32 + i32::from(exponent.parse::<i16>().ok()?) + PLACES;
    let value = (0..kept).try_fold(0_i128, |value, _| {
        let digit = digits.next().map_or(0, |digit| digit as u8 - b'0');
        value.checked_mul(10)?.checked_add(digit.into())
    });
    Some(sign * value?)
}

/// A level clamped to 0-100 %. A sensor's reading may be out of range, and is then still drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClampedLevel {
    pub level: Level,
    pub is_over: bool,
    pub is_under: bool,
}

impl ClampedLevel {
    pub(crate) fn parse(word: &str) -> Result<Self, Cause> {
        let percentage = (word.strip_suffix('%').unwrap_or(word), "100");
        let (value, full) = word.split_once('/').unwrap_or(percentage);
        let (Some(value), Some(full @ 1..)) = (millionths(value), millionths(full)) else {
            return Err(cause!(
                "use a percentage such as 70 or 70.5, or a fraction such as 37/80"
            ));
        };
        // Dividing by tens keeps a share of whole numbers exact.
        let (mut part, mut whole) = (value.clamp(0, full), full);
        while whole > u32::MAX.into() {
            (part, whole) = (part / 10, whole / 10);
        }
        Ok(Self {
            level: Level::new(part as u32, whole as u32),
            is_over: value > full,
            is_under: value < 0,
        })
    }
}

/// Reads a percentage as a level out of 255, which is 0 only for 0 %.
pub(crate) fn scaled_percentage(word: &str) -> Option<u8> {
    const FULL: u64 = 100 * ONE as u64;
    let percent = millionths(word.strip_suffix('%').unwrap_or(word))?;
    let percent = u64::try_from(percent).ok().filter(|&part| part <= FULL)?;
    Some(((percent * 255 + FULL / 2) / FULL).max((percent > 0).into()) as u8)
}

/// Reads a time in seconds, of at least a tenth.
pub fn seconds(word: &str) -> Result<Duration, Cause> {
    millionths(word)
        .filter(|micros| (ONE / 10..=ONE * i128::from(MAX_SECONDS)).contains(micros))
        .map(|micros| Duration::from_micros(micros as u64))
        .ok_or_else(|| cause!("use 0.1 to {MAX_SECONDS} seconds"))
}

/// Reads a speed in cells a second, as the time that one step takes.
pub(crate) fn parse_scroll_interval(word: &str) -> Result<Duration, Cause> {
    millionths(word)
        .filter(|speed| (ONE / 10..=ONE * 20).contains(speed))
        .map(|speed| Duration::from_micros((ONE * ONE / speed) as u64))
        .ok_or_else(|| cause!("use 0.1 to 20 cells a second"))
}

/// Reads `HH:MM[:SS]`, as seconds since midnight.
pub(crate) fn time_of_day(time: &str) -> Result<u64, Cause> {
    let seconds = time.split_once(':').and_then(|(hours, rest)| {
        let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
        let mut parts = [(hours, 24), (minutes, 60), (seconds, 60)].into_iter();
        parts.try_fold(0, |total, (part, limit)| {
            Some(total * 60 + part.parse::<u64>().ok().filter(|&part| part < limit)?)
        })
    });
    seconds.ok_or_else(|| cause!("use 00:00 to 23:59:59"))
}

/// A duration in replies, such as `2.500 s`.
pub(crate) struct Seconds(pub Duration);

impl Seconds {
    pub fn read(text: &str) -> Option<Duration> {
        let millis = text.strip_suffix(" s")?.replace('.', "");
        millis.parse().ok().map(Duration::from_millis)
    }
}

impl Json for Seconds {
    fn write(&self, out: &mut String) {
        *out += self.to_string().trim_end_matches(" s");
    }
}

impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{:03} s", self.0.as_secs(), self.0.subsec_millis())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_as_awk_bc_and_python_print_them() {
        for (word, value) in [
            ("70", 70_000_000),
            ("+70.5", 70_500_000),
            (".25", 250_000),
            ("3.", 3_000_000),
            ("-0.5", -500_000),
            ("33.333333333333336", 33_333_333),
            ("1e-05", 10),
            ("1.5E+2", 150_000_000),
            ("5e-324", 0),
        ] {
            assert_eq!(millionths(word), Some(value), "{word}");
        }
        for word in [
            "", ".", "-", "1,5", "1.2.3", "nan", "e5", "1e", "--1", "1e99",
        ] {
            assert_eq!(millionths(word), None, "{word}");
        }
    }
}
