//! [`NightSchedule`] is the value of `lcd.night`: the hours in which the backlight is dimmed or off.

use core::fmt;

use barelcd_protocol::calendar::digits;
use barelcd_protocol::{Cause, cause};

use super::zone::LocalTime;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NightSchedule {
    start_minute: i64,
    end_minute: i64,
    /// The brightest that the backlight may be at night. 0 is off.
    pub percent: u8,
}

impl NightSchedule {
    /// Parses `22:00-07:00,10%`. Without a level, or with `off`, the light is off.
    pub fn parse(text: &str) -> Result<Self, Cause> {
        let usage = || cause!("use FROM-TO[,LEVEL], such as 22:00-07:00,10%; or off");
        let (hours, level) = text.split_once(',').unwrap_or((text, "off"));
        let (start, end) = hours.split_once(['-', '–']).ok_or_else(usage)?;
        let percent = match level.trim_ascii() {
            off if off.eq_ignore_ascii_case("off") => Some(0),
            level => digits(level.trim_end_matches('%')),
        };
        match (minute_of_day(start), minute_of_day(end), percent) {
            (Some(start), Some(end), _) if start == end => {
                Err(cause!("the night must end at another time than it starts"))
            }
            (Some(start_minute), Some(end_minute), Some(percent @ ..=100)) => Ok(Self {
                start_minute,
                end_minute,
                percent: percent as u8,
            }),
            _ => Err(usage()),
        }
    }

    /// Returns the backlight's highest level out of 255, if it is night.
    pub fn max_level(self, local: LocalTime) -> Option<u8> {
        let since_start = |minute: i64| (minute - self.start_minute).rem_euclid(24 * 60);
        let minute = 60 * i64::from(local.time.hour) + i64::from(local.time.minute);
        let level = (u16::from(self.percent) * 255 + 50) / 100;
        (since_start(minute) < since_start(self.end_minute)).then_some(level as u8)
    }
}

/// Parses `7`, `07:00` or `24:00`.
fn minute_of_day(text: &str) -> Option<i64> {
    let (hours, minutes) = text
        .trim_ascii()
        .split_once(':')
        .unwrap_or((text.trim_ascii(), "0"));
    let minute = 60 * digits(hours)? + digits(minutes).filter(|&minutes| minutes < 60)?;
    (minute <= 24 * 60).then_some(minute % (24 * 60))
}

impl fmt::Display for NightSchedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (minute, separator) in [(self.start_minute, '-'), (self.end_minute, ',')] {
            write!(f, "{:02}:{:02}{separator}", minute / 60, minute % 60)?;
        }
        match self.percent {
            0 => f.write_str("off"),
            percent => write!(f, "{percent}%"),
        }
    }
}
