//! The clock demo shows the local time or, if no time is known or configured, the uptime.

use alloc::format;
use core::time::Duration;

use barelcd::{Align, BigSize, Instant, Position, Screen};

use super::Canvas;
use crate::time::{TimeFormat, WallClock};

const SECONDS_PER_DAY: u64 = 24 * 60 * 60;
const STEPS: usize = 10;

#[derive(Clone, Copy)]
pub(crate) struct ClockDemo {
    reference: Instant,
    /// The time of day at `reference`, if the `clock` command has set it.
    seconds: Option<u64>,
    /// Whether an unknown time shows as dashes, since the uptime would look like a wrong time.
    pub expects_time: bool,
}

impl ClockDemo {
    pub(super) fn new(boot: Instant, expects_time: bool) -> Self {
        Self {
            reference: boot,
            seconds: None,
            expects_time,
        }
    }

    pub fn set(&mut self, now: Instant, seconds_after_midnight: u64) {
        (self.reference, self.seconds) = (now, Some(seconds_after_midnight));
    }

    /// Forgets the time of the `clock` command, so that the wall clock shows.
    pub fn unset(&mut self) {
        self.seconds = None;
    }

    /// Draws one step. As the only demo it omits its label, which would keep interrupting it.
    pub(super) fn step(
        &self,
        screen: &mut Screen,
        step: usize,
        (wall_clock, now): (&WallClock, Instant),
        is_alone: bool,
    ) -> Option<Duration> {
        let is_uptime =
            self.seconds.is_none() && wall_clock.unix(now).is_none() && !self.expects_time;
        if step == 0 && !is_alone {
            screen.centred(&[if is_uptime { "Uptime" } else { "Clock" }]);
            return Some(Duration::from_secs(1));
        }
        if step > STEPS {
            return None;
        }
        let elapsed = now - self.reference;
        let (long, until_next_second) = if is_uptime || self.seconds.is_some() {
            let seconds = (self.seconds.unwrap_or(0) + elapsed.as_secs()) % SECONDS_PER_DAY;
            let (hours, minutes, seconds) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
            let rest = Duration::from_secs(1) - Duration::new(0, elapsed.subsec_nanos());
            (format!("{hours:02}:{minutes:02}:{seconds:02}"), rest)
        } else {
            let text = TimeFormat::parse("%T").ok()?.format(wall_clock.local(now));
            (text, wall_clock.next_second(now) - now)
        };
        let counts_seconds = is_uptime && elapsed.as_secs() < 3600;
        let short = long.get(if counts_seconds { 3..8 } else { 0..5 })?;
        let size = if screen.rows() == 4 {
            BigSize::FourRows
        } else {
            BigSize::TwoRows
        };
        screen.clear();
        let mut draw_big = |text: &str| {
            let margin = usize::from(screen.columns()).checked_sub(BigSize::width(text))? / 2;
            screen.big(Position::new(0, margin as u8), size, text).ok()
        };
        if draw_big(&long).or_else(|| draw_big(short)).is_none() {
            screen.line(0, Align::Center, screen.first_that_fits(&[&long, short]));
        }
        // Aim a little past the next second, since holds count from when a step was due.
        Some(until_next_second + Duration::from_millis(30))
    }
}
