//! A simulated panel that reports only steady screens, and hides the transient states of an update.

use barelcd_sim::{Circuit, Event, EventKind, PinState, Simulator, TimedScreen};

/// Longer than a repair disturbs the screen on any bus, and shorter than a step of any animation.
const MIN_STEADY_NS: u64 = 12_000_000;
/// A panel that is never steady is shown this often anyway.
const MAX_UPDATE_INTERVAL_NS: u64 = 100_000_000;

pub(super) struct SteadyPanel {
    pub simulator: Simulator,
    /// The last steady screen.
    pub shown: TimedScreen,
    /// When `shown` was last known to be what is on the panel.
    pub confirmed_at: u64,
    /// The time of the last change that was examined, so that an unchanged screen is not fetched
    /// again.
    last_checked_change: u64,
}

/// The time up to which the firmware does nothing more, unless its UART wakes it.
pub(super) fn idle_until(event: &Event) -> u64 {
    match event.kind {
        EventKind::Wait { until } => until,
        _ => event.time.latest,
    }
}

impl SteadyPanel {
    pub fn new(circuit: Circuit, pins: PinState) -> Self {
        let mut simulator = Simulator::attached_to(circuit, pins);
        simulator.tolerate_pwm_jitter();
        let shown = TimedScreen {
            at: 0,
            screen: simulator.screen(),
        };
        Self {
            simulator,
            shown,
            confirmed_at: 0,
            last_checked_change: 0,
        }
    }

    /// Returns whether the picture now looks different.
    pub fn apply(&mut self, event: &Event) -> bool {
        self.simulator.apply(event);
        let (now, idle_until) = (self.simulator.now(), idle_until(event));
        // While the firmware sleeps no event comes, but a PiXi empties its FIFO and PWM can time
        // out.
        let moves = !self.simulator.settled(0) || self.simulator.backlight_is_pulsed();
        let drains = idle_until >= now + MIN_STEADY_NS && moves;
        let ahead = drains.then(|| {
            let mut ahead = self.simulator.clone();
            ahead.advance(idle_until);
            ahead
        });
        let panel = ahead.as_ref().unwrap_or(&self.simulator);
        let at = panel.last_change();
        if idle_until < at + MIN_STEADY_NS && at < self.confirmed_at + MAX_UPDATE_INTERVAL_NS {
            return false;
        }
        self.confirmed_at = now;
        if std::mem::replace(&mut self.last_checked_change, at) == at {
            return false;
        }
        let screen = panel.screen();
        let differs = !screen.looks_like(&self.shown.screen);
        self.shown = TimedScreen {
            at: if differs { at } else { self.shown.at },
            screen,
        };
        differs
    }
}

#[cfg(test)]
mod tests {
    use barelcd_sim::{Backlight, BacklightPins, Circuit, Drive, Time};

    use super::*;

    const MS: u64 = 1_000_000;

    /// Switches a backlight at each time, in ms, sleeping until the next; lists what was shown.
    fn seen(times: impl IntoIterator<Item = u64>) -> Vec<(u64, bool)> {
        let backlight = BacklightPins::One {
            pin: 18,
            active_low: false,
        };
        let mut panel = SteadyPanel::new(
            Circuit {
                backlight,
                ..Circuit::default()
            },
            PinState::AT_RESET,
        );
        let times: Vec<u64> = times.into_iter().map(|ms| ms * MS).collect();
        let mut seen = Vec::new();
        for (pair, drive) in times
            .windows(2)
            .zip([Drive::High, Drive::Low].into_iter().cycle())
        {
            let time = Time::exact(pair[0]);
            assert!(!panel.apply(&Event {
                time,
                kind: EventKind::Clock
            }));
            panel.simulator.set_pin(pair[0], 18, drive);
            if panel.apply(&Event {
                time,
                kind: EventKind::Wait { until: pair[1] },
            }) {
                seen.push((
                    panel.shown.at / MS,
                    panel.shown.screen.backlight() == Backlight::ON,
                ));
            }
        }
        seen
    }

    #[test]
    fn a_brief_disturbance_is_not_shown() {
        assert_eq!(
            seen([10, 1000, 1005, 2000, 2030, 3000]),
            [(10, true), (2000, false), (2030, true)]
        );
    }

    #[test]
    fn a_panel_that_never_rests_is_still_shown() {
        assert_eq!(seen((0..30).map(|step| 1 + step * 5)), [(101, true)]);
    }
}
