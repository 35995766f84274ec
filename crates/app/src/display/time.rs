//! These methods set the display's wall clock, and apply `lcd.night` to the backlight.

use core::time::Duration;

use barelcd::Instant;

use super::Display;
use crate::settings::Settings;
use crate::time::{TimeSource, WallClock};

impl Display {
    pub fn wall_clock(&self) -> &WallClock {
        &self.live.wall_clock
    }

    /// Sets the wall clock to have read `unix` at the instant `at`.
    pub fn set_wall_clock(&mut self, unix: Duration, at: Instant, source: TimeSource) {
        if source == TimeSource::Command {
            self.demos.clock.unset();
        }
        if self.live.wall_clock.set(unix, at, source) {
            self.wall_clock_changed();
        }
    }

    /// Applies `lcd.tz` and `lcd.night`.
    pub fn apply_time_settings(&mut self, settings: &Settings) {
        self.live.wall_clock.zone = settings.zone();
        self.demos.clock.expects_time = settings.expects_time();
        self.backlight.night = settings.night();
        self.wall_clock_changed();
    }

    fn wall_clock_changed(&mut self) {
        self.live.has_changed = true;
        self.refresh();
    }

    pub(super) fn update_night(&mut self) {
        let night = self.backlight.night;
        self.backlight.night_limit =
            night.and_then(|night| night.max_level(self.live.wall_clock.local(self.now)?));
    }

    /// Returns when the night may next start or end.
    pub(super) fn night_deadline(&self) -> Option<Instant> {
        self.backlight
            .night
            .map(|_| self.live.wall_clock.next_minute(self.now))
    }
}
