//! The clock demo shows uptime until it is set, since a Pi has no battery-backed clock.

use alloc::format;
use core::time::Duration;

use barelcd::{Align, BigSize, Instant, Position, Screen};

use super::Canvas;

const SECONDS_PER_DAY: u64 = 24 * 60 * 60;
const STEPS: usize = 10;

#[derive(Clone, Copy)]
pub(crate) struct WallClock {
    reference: Instant,
    /// The time of day at `reference`, if it was set.
    seconds: Option<u64>,
}

impl WallClock {
    pub(super) fn since(boot: Instant) -> Self {
        Self {
            reference: boot,
            seconds: None,
        }
    }

    pub fn set(&mut self, now: Instant, seconds_after_midnight: u64) {
        *self = Self {
            reference: now,
            seconds: Some(seconds_after_midnight),
        };
    }

    /// Draws one step. As the only demo it omits its label, which would keep interrupting it.
    pub(super) fn step(
        &self,
        screen: &mut Screen,
        step: usize,
        now: Instant,
        is_alone: bool,
    ) -> Option<Duration> {
        if step == 0 && !is_alone {
            screen.centred(&[if self.seconds.is_some() {
                "Clock"
            } else {
                "Uptime"
            }]);
            return Some(Duration::from_secs(1));
        }
        if step > STEPS {
            return None;
        }
        let elapsed = now - self.reference;
        let seconds = (self.seconds.unwrap_or(0) + elapsed.as_secs()) % SECONDS_PER_DAY;
        let (hours, minutes, seconds) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
        let long = format!("{hours:02}:{minutes:02}:{seconds:02}");
        let counts_seconds = self.seconds.is_none() && elapsed.as_secs() < 3600;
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
        Some(Duration::from_millis(1030) - Duration::from_nanos(elapsed.subsec_nanos().into()))
    }
}
