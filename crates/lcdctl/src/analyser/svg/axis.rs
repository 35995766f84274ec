//! The time axis of a diagram. Long waits are shortened, so that the pulses stay visible.

use std::ops::{Range, RangeInclusive};

use barelcd_sim::Sample;

/// A wait is shortened if it is this many times as long as a typical pulse.
const MIN_WAIT_IN_PULSES: u64 = 10;
/// A shortened wait is drawn as wide as this many typical pulses.
const DRAWN_WAIT_IN_PULSES: u64 = 4;

pub struct TimeAxis {
    start: u64,
    /// The waits that are shortened, in order.
    pub waits: Vec<Range<u64>>,
    drawn_wait_ns: u64,
    /// The span's length with its waits shortened.
    drawn_length_ns: u64,
    pulse_ns: u64,
}

impl TimeAxis {
    /// `pulse_widths` are those of the bus's clock or enable line.
    pub fn new(span: &RangeInclusive<u64>, samples: &[Sample], mut pulse_widths: Vec<u64>) -> Self {
        let (start, end) = (*span.start(), *span.end());
        pulse_widths.sort_unstable();
        let median = pulse_widths.get(pulse_widths.len().saturating_sub(1) / 2);
        let pulse_ns = median.map_or(end - start, |&width| width.max(1));
        let changes = samples.iter().skip(1).map(|sample| sample.at);
        let times: Vec<_> = [start].into_iter().chain(changes).chain([end]).collect();
        let gaps = times.windows(2).map(|pair| pair[0]..pair[1]);
        let mut axis = Self {
            start,
            waits: gaps
                .filter(|gap| (gap.end - gap.start) / MIN_WAIT_IN_PULSES >= pulse_ns)
                .collect(),
            drawn_wait_ns: pulse_ns.saturating_mul(DRAWN_WAIT_IN_PULSES),
            drawn_length_ns: 0,
            pulse_ns,
        };
        axis.drawn_length_ns = axis.drawn_offset_ns(end).max(1);
        axis
    }

    /// How many typical pulses fit into the axis.
    pub fn length_in_pulses(&self) -> f64 {
        self.drawn_length_ns as f64 / self.pulse_ns as f64
    }

    /// The position of a time on the axis, from 0 to 1.
    pub fn fraction(&self, at: u64) -> f64 {
        (self.drawn_offset_ns(at) as f64 / self.drawn_length_ns as f64).min(1.0)
    }

    fn drawn_offset_ns(&self, at: u64) -> u64 {
        let removed = |wait: &Range<u64>| {
            let elapsed = at.clamp(wait.start, wait.end) - wait.start;
            let drawn = u128::from(elapsed) * u128::from(self.drawn_wait_ns)
                / u128::from(wait.end - wait.start);
            elapsed - drawn as u64
        };
        at.saturating_sub(self.start) - self.waits.iter().map(removed).sum::<u64>()
    }
}
