//! [`WallClock`] keeps the date and time, as an offset from the monotonic clock.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::net::Ipv4Addr;
use core::time::Duration;

use barelcd::Instant;

use super::format::TimeFormat;
use super::zone::{LocalTime, Zone};

/// What set the wall clock.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeSource {
    Ntp(Ipv4Addr),
    /// The `time` command.
    Command,
    /// `time --auto`, which lcdctl sends by itself. It never replaces another source.
    Computer,
}

impl fmt::Display for TimeSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ntp(server) => write!(f, "NTP server {server}"),
            Self::Command => f.write_str("the time command"),
            Self::Computer => f.write_str("the connected computer"),
        }
    }
}

#[derive(Clone, Copy)]
struct Reference {
    /// The time since 1970 in UTC, at the instant `at`.
    unix: Duration,
    at: Instant,
    source: TimeSource,
}

#[derive(Clone)]
pub(crate) struct WallClock {
    reference: Option<Reference>,
    /// `None` if `lcd.tz` is invalid. Local time is then unknown, since UTC would be a wrong time.
    pub zone: Option<Zone>,
}

impl WallClock {
    pub fn new(zone: Option<Zone>) -> Self {
        let reference = None;
        Self { reference, zone }
    }

    /// Sets the clock to have read `unix` at the instant `at`. Returns false if that was ignored.
    pub fn set(&mut self, unix: Duration, at: Instant, source: TimeSource) -> bool {
        let applies =
            source != TimeSource::Computer || self.reference.is_none_or(|old| old.source == source);
        if applies {
            self.reference = Some(Reference { unix, at, source });
        }
        applies
    }

    /// Returns the time since 1970 in UTC.
    pub fn unix(&self, now: Instant) -> Option<Duration> {
        let Reference { unix, at, .. } = self.reference?;
        Some(match now >= at {
            true => unix + (now - at),
            false => unix.saturating_sub(at - now),
        })
    }

    pub fn local(&self, now: Instant) -> Option<LocalTime> {
        Some(self.zone.as_ref()?.local(self.unix(now)?.as_secs() as i64))
    }

    /// Returns when the next second starts, or one second from `now` if the time is unknown.
    pub fn next_second(&self, now: Instant) -> Instant {
        let elapsed = self.unix(now).unwrap_or_default().subsec_nanos();
        now + (Duration::from_secs(1) - Duration::new(0, elapsed))
    }

    /// Returns when the next minute of local time starts.
    pub fn next_minute(&self, now: Instant) -> Instant {
        let second = self.local(now).map_or(0, |local| local.time.second);
        self.next_second(now) + Duration::from_secs(u64::from(59 - second))
    }

    /// Formats the local time for `status`, if it is known.
    pub fn timestamp(&self, now: Instant) -> Option<String> {
        Some(TimeFormat::rfc_3339().format(Some(self.local(now)?)))
    }

    /// Returns the reply to `time`.
    pub fn report(&self, now: Instant) -> Vec<String> {
        let time = self.timestamp(now).unwrap_or_else(|| "unknown".into());
        let zone = match (&self.zone, self.local(now)) {
            (None, _) => "unknown, as lcd.tz is wrong; see status".into(),
            (Some(zone), None) => zone.name().into(),
            (Some(zone), Some(local)) => format!("{} ({})", zone.name(), local.abbreviation()),
        };
        let source = match self.reference {
            Some(Reference { at, source, .. }) => {
                format!("{source}, {} s ago", (now.max(at) - at).as_secs())
            }
            None => "none yet; use lcd.ntp on a network, or lcdctl time now".into(),
        };
        let lines = [("time", time), ("zone", zone), ("source", source)];
        lines.map(|(name, value)| format!("{name}: {value}")).into()
    }
}
