//! Instants and clocks.

use core::ops::{Add, Sub};
use core::time::Duration;

use embedded_hal::delay::DelayNs;

/// A moment, in nanoseconds from a start of the clock's choosing. It lasts for 584 years.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Instant(u64);

impl Instant {
    /// The moment `nanos` after the clock's start.
    pub const fn from_nanos(nanos: u64) -> Self {
        Self(nanos)
    }

    /// Nanoseconds since the clock's start.
    pub const fn as_nanos(self) -> u64 {
        self.0
    }

    /// The moment `nanos` later. A small processor takes many instructions for this.
    #[inline(never)]
    pub(crate) const fn later_by(self, nanos: u64) -> Self {
        Self(self.0.saturating_add(nanos))
    }

    /// The moment `nanos` sooner, or the clock's start.
    pub(crate) const fn sooner_by(self, nanos: u32) -> Self {
        Self(self.0.saturating_sub(nanos as u64))
    }
}

impl Add<Duration> for Instant {
    type Output = Self;

    #[inline(always)]
    fn add(self, duration: Duration) -> Self {
        self.later_by(duration.as_nanos().try_into().unwrap_or(u64::MAX))
    }
}

/// The time since `earlier`, or zero if it is later.
impl Sub for Instant {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        Duration::from_nanos(self.0.saturating_sub(earlier.0))
    }
}

/// A clock that can wait. Every rounding must make waits longer, never shorter.
pub trait Clock {
    /// The present, rounded up.
    fn now(&mut self) -> Instant;

    /// Returns no earlier than `deadline`.
    fn wait_until(&mut self, deadline: Instant);

    /// Waits for at least `duration`, and returns when the wait began, rounded up.
    ///
    /// Called straight after an edge, this both holds the level and dates the edge.
    fn delay(&mut self, duration: Duration) -> Instant {
        let start = self.now();
        self.wait_until(start + duration);
        start
    }
}

/// A [`Clock`] for boards that only offer a delay.
///
/// It counts nothing but its own waits. So it runs slow, which is safe, but other work does not
/// shorten the panel's busy time. It never asks for less than a microsecond: some HALs round that
/// down to nothing, and their timer then never expires.
#[derive(Debug)]
pub struct DelayClock<D> {
    delay: D,
    waited: Instant,
}

impl<D: DelayNs> DelayClock<D> {
    /// A clock that waits with `delay`.
    pub fn new(delay: D) -> Self {
        Self {
            delay,
            waited: Instant::default(),
        }
    }

    /// Gives the delay back.
    pub fn release(self) -> D {
        self.delay
    }
}

impl<D: DelayNs> Clock for DelayClock<D> {
    fn now(&mut self) -> Instant {
        self.waited
    }

    fn wait_until(&mut self, deadline: Instant) {
        while self.waited < deadline {
            let step = (deadline.0 - self.waited.0).clamp(1000, u32::MAX.into()) as u32;
            self.delay.delay_ns(step);
            self.waited.0 += u64::from(step);
        }
    }
}

/// A delay that is never shorter than a microsecond, for [`Direct`](crate::Direct) on such a HAL.
impl<D: DelayNs> DelayNs for DelayClock<D> {
    fn delay_ns(&mut self, nanos: u32) {
        self.wait_until(self.waited.later_by(nanos.into()));
    }
}
