//! Measures the backlight's perceived brightness: PWM at 200 Hz or more looks like a steady level.

/// In nanoseconds. A slower LED is seen to blink.
const MAX_PERIOD: u64 = 5_000_000;
/// How late an emulator that runs in real time may make an edge, when its host is busy.
const MAX_JITTER: u64 = 50_000_000;

#[derive(Clone, Copy, Debug, Default)]
struct Led {
    /// The instantaneous level.
    level: u8,
    lit_at: Option<u64>,
    changed_at: u64,
    /// The duty cycle of the last period, out of 255.
    last_duty: Option<u8>,
    /// The perceived duty cycle, while PWM is running.
    duty: Option<u8>,
}

impl Led {
    fn timeout_at(&self, tolerates_jitter: bool) -> u64 {
        self.changed_at
            + 1
            + if tolerates_jitter {
                MAX_JITTER
            } else {
                MAX_PERIOD
            }
    }

    fn follow(&mut self, now: u64, level: u8, tolerates_jitter: bool) {
        if now >= self.timeout_at(tolerates_jitter) {
            self.duty = None;
        }
        if (self.level, level) == (0, u8::MAX) {
            let measured = self.lit_at.replace(now).and_then(|began| {
                let (lit, period) = (self.changed_at - began, now - began);
                let is_pwm = (1..=MAX_PERIOD).contains(&period);
                is_pwm.then(|| ((lit * 255 + period / 2) / period).max(1) as u8)
            });
            let is_within = |other: Option<u8>, steps| {
                (measured.zip(other))
                    .is_some_and(|(measured, other)| measured.abs_diff(other) <= steps)
            };
            let is_new_duty = match tolerates_jitter {
                // An edge that is a few microseconds late makes no visible change.
                false => !is_within(self.duty, 1),
                true => {
                    measured.is_some() && self.duty.is_none()
                        || is_within(self.last_duty, 1) && !is_within(self.duty, 1)
                }
            };
            self.last_duty = measured;
            if is_new_duty {
                self.duty = measured;
            }
        }
        if std::mem::replace(&mut self.level, level) != level {
            self.changed_at = now;
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct PwmMeter {
    leds: [Led; 3],
    /// When [`Self::levels`] last changed.
    pub changed_at: u64,
    /// Ignores late edges, and accepts a new duty cycle only when two periods agree.
    pub tolerates_jitter: bool,
}

impl PwmMeter {
    pub fn new(levels: [u8; 3]) -> Self {
        Self {
            leds: levels.map(|level| Led {
                level,
                ..Led::default()
            }),
            changed_at: 0,
            tolerates_jitter: false,
        }
    }

    /// Sets the instantaneous levels of red, green and blue from `now` on.
    pub fn follow(&mut self, now: u64, levels: [u8; 3]) {
        if !self.is_pulsed() && levels == self.levels() {
            return;
        }
        let before = self.levels();
        for (led, level) in self.leds.iter_mut().zip(levels) {
            led.follow(now, level, self.tolerates_jitter);
        }
        if self.levels() != before {
            self.changed_at = now;
        }
    }

    pub fn levels(&self) -> [u8; 3] {
        self.leds.map(|led| led.duty.unwrap_or(led.level))
    }

    pub fn is_pulsed(&self) -> bool {
        self.leds.iter().any(|led| led.duty.is_some())
    }

    /// When an LED's PWM counts as stopped, unless another edge comes first.
    pub fn next_timeout(&self) -> Option<u64> {
        let pulsed = self.leds.iter().filter(|led| led.duty.is_some());
        pulsed
            .map(|led| led.timeout_at(self.tolerates_jitter))
            .min()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The levels seen at the edges of a 25 % pulse, after the first period. One edge is 9 ms late.
    fn seen(period: u64, tolerates_jitter: bool) -> Vec<u8> {
        let mut pwm = PwmMeter::new([0; 3]);
        pwm.tolerates_jitter = tolerates_jitter;
        let mut seen = Vec::new();
        for edge in 0..12 {
            let stall = if edge > 5 { 9_000_000 } else { 0 };
            let at = edge / 2 * period + edge % 2 * period / 4 + stall;
            pwm.follow(at, [if edge % 2 == 0 { 255 } else { 0 }; 3]);
            seen.extend((edge >= 2).then_some(pwm.levels()[0]));
        }
        seen.dedup();
        seen
    }

    #[test]
    fn only_200_hz_or_more_is_a_level_and_a_late_edge_shows_unless_jitter_is_tolerated() {
        assert_eq!(seen(5_000_000, false), [64, 255, 0, 64]);
        assert_eq!(seen(5_000_000, true), [64]);
        assert!(!seen(5_100_000, true).contains(&64));
    }
}
