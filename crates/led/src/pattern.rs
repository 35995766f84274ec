//! The blink patterns. The boot firmware's own are counted flashes with a dark gap of two seconds, so none
//! of these is dark for even one.

use core::time::Duration;

use barelcd::Instant;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// Two short flashes a second.
    Running,
    /// Lit, with a short gap each second.
    WrongSetting,
    /// Half a second lit, half a second dark.
    Unreachable,
    /// A flicker.
    Fault,
}

impl Pattern {
    /// A panel that cannot be reached, as with a missing backpack, comes first: it cannot show that itself.
    pub fn of(has_wrong_setting: bool, is_unreachable: bool) -> Self {
        match (has_wrong_setting, is_unreachable) {
            (_, true) => Self::Unreachable,
            (true, false) => Self::WrongSetting,
            (false, false) => Self::Running,
        }
    }

    /// Milliseconds lit and dark, alternating.
    fn phases(self) -> &'static [u16] {
        match self {
            Self::Running => &[80, 160, 80, 680],
            Self::WrongSetting => &[850, 150],
            Self::Unreachable => &[500, 500],
            Self::Fault => &[50, 50],
        }
    }
}

/// Steps through a pattern. It starts with the LED lit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Blinker {
    phase: usize,
    due: Option<Instant>,
}

impl Blinker {
    /// Whether to light the LED or turn it off, if it is time to. A new pattern takes over there.
    #[inline]
    pub fn poll(&mut self, pattern: impl FnOnce() -> Pattern, now: Instant) -> Option<bool> {
        if self.due.is_some_and(|due| now < due) {
            return None;
        }
        let phases = pattern().phases();
        let phase = self.phase % phases.len();
        self.due = Some(now + Duration::from_millis(phases[phase].into()));
        self.phase = phase + 1;
        Some(phase.is_multiple_of(2))
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.due
    }
}

#[cfg(test)]
mod tests {
    extern crate std;

    use std::string::String;

    use super::*;

    /// The LED in each 50 ms, sampled near its end, when polled every millisecond.
    fn waveform(pattern: impl Fn(u64) -> Pattern) -> String {
        let (mut blinker, mut is_lit) = (Blinker::default(), false);
        let levels = (0..2000).map(|ms| {
            let now = Instant::from_nanos(ms * 1_000_000);
            let is_due = blinker.deadline().is_none_or(|due| due <= now);
            let change = blinker.poll(|| pattern(ms), now);
            assert_eq!(change, is_due.then_some(!is_lit));
            is_lit = change.unwrap_or(is_lit);
            if is_lit { '#' } else { '.' }
        });
        levels
            .collect::<String>()
            .chars()
            .skip(25)
            .step_by(50)
            .collect()
    }

    #[test]
    fn each_state_has_its_own_pattern() {
        for (pattern, second) in [
            (Pattern::of(false, false), "##...#.............."),
            (Pattern::of(true, false), "#################..."),
            (Pattern::of(false, true), "##########.........."),
            (Pattern::of(true, true), "##########.........."),
            (Pattern::Fault, "#.#.#.#.#.#.#.#.#.#."),
        ] {
            assert_eq!(waveform(|_| pattern), second.repeat(2), "{pattern:?}");
        }
    }

    #[test]
    fn a_new_pattern_takes_over_at_the_next_change() {
        let waveform = waveform(|ms| Pattern::of(false, ms > 300));
        assert_eq!(waveform, "##...#..........##########..........####");
    }
}
