//! Timestamps in nanoseconds, with lower and upper bounds, and their display.

use std::fmt;

pub(crate) const MICROSECOND: u64 = 1_000;
pub(crate) const MILLISECOND: u64 = 1_000_000;

/// Bounds on when something happened, in nanoseconds. Logs and screens use `latest`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Time {
    pub earliest: u64,
    pub latest: u64,
}

impl Time {
    pub const fn exact(nanos: u64) -> Self {
        Self {
            earliest: nanos,
            latest: nanos,
        }
    }

    pub(crate) fn plus(self, nanos: u64) -> Self {
        Self {
            earliest: self.earliest.saturating_add(nanos),
            latest: self.latest.saturating_add(nanos),
        }
    }

    pub(crate) fn later_of(self, other: Self) -> Self {
        Self {
            earliest: self.earliest.max(other.earliest),
            latest: self.latest.max(other.latest),
        }
    }
}

/// Which end of the bounds a timing check uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TimingBound {
    /// For firmware: a minimum must be met for the shortest possible gap.
    WorstCase,
    /// For captures: a minimum is broken only if the longest possible gap is too short.
    BestCase,
}

impl TimingBound {
    pub fn gap(self, from: Time, to: Time) -> u64 {
        match self {
            Self::WorstCase => to.earliest.saturating_sub(from.latest),
            Self::BestCase => to.latest.saturating_sub(from.earliest),
        }
    }
}

/// Shows a length of time in the unit that suits it, without rounding: `460 ns`, `4.1 ms`.
#[derive(Clone, Copy, Debug)]
pub struct Nanos(pub u64);

impl fmt::Display for Nanos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (digits, unit) = match self.0 {
            0..1_000 => (0, "ns"),
            1_000..1_000_000 => (3, "us"),
            1_000_000..1_000_000_000 => (6, "ms"),
            _ => (9, "s"),
        };
        let scale = 10_u64.pow(digits);
        let number = format!("{}.{:02$}", self.0 / scale, self.0 % scale, digits as usize);
        f.pad(&format!(
            "{} {unit}",
            number.trim_end_matches('0').trim_end_matches('.')
        ))
    }
}

/// Shows a moment in milliseconds with six decimals, so that a column of them lines up.
#[derive(Clone, Copy, Debug)]
pub struct Moment(pub u64);

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!(
            "{}.{:06} ms",
            self.0 / MILLISECOND,
            self.0 % MILLISECOND
        ))
    }
}
