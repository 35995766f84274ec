//! Finds the pulses on an E line, and the spikes among them.

use std::ops::Range;

use barelcd_sim::Sample;

use super::order::is_high;

/// The shortest pulse that an HD44780U is specified to take, on 5 V.
pub const MIN_PULSE: u64 = 230;
/// No driver needs a pulse this long, unless all its pulses are slow.
const MIN_FLOATING_TIME: u64 = 100_000;

pub struct Pulses {
    pub channel: usize,
    /// From each rise to its fall. The first may begin with the capture.
    highs: Vec<Range<u64>>,
    begins_high: bool,
    /// The length of the driver's own pulses.
    usual: u64,
}

fn length(span: &Range<u64>) -> u64 {
    span.end - span.start
}

impl Pulses {
    pub fn on(samples: &[Sample], channel: usize) -> Self {
        let (mut highs, mut rose) = (Vec::new(), None);
        for sample in samples {
            if is_high(sample.levels, channel) {
                rose.get_or_insert(sample.at);
            } else {
                highs.extend(rose.take().map(|rose| rose..sample.at));
            }
        }
        let mut lengths: Vec<_> = highs.iter().map(length).collect();
        lengths.sort_unstable();
        Self {
            channel,
            begins_high: is_high(samples[0].levels, channel),
            // Above the median, since ringing can add a spike or two to every pulse.
            usual: lengths
                .get(lengths.len().saturating_sub(1) * 3 / 4)
                .copied()
                .unwrap_or(0),
            highs,
        }
    }

    /// Pulses and dips of at most `longest`, and far shorter than the usual pulse, in order.
    pub fn spikes(&self, longest: u64) -> Vec<Range<u64>> {
        let is_short = |span: &Range<u64>| length(span) <= longest.min(self.usual / 4);
        let whole = self.highs.iter().skip(self.begins_high.into());
        let mut spikes: Vec<_> = whole.filter(|high| is_short(high)).cloned().collect();
        let between = self
            .highs
            .windows(2)
            .filter(|pair| !pair.iter().any(is_short));
        let dips: Vec<_> = between
            .map(|pair| pair[0].end..pair[1].start)
            .filter(is_short)
            .collect();
        // If they are common, they are a fast driver's gaps between nibbles.
        if dips.len() * 4 < self.highs.len() {
            spikes.extend(dips);
            spikes.sort_by_key(|spike| spike.start);
        }
        spikes
    }

    /// Where E floats high, as while its host is in reset.
    pub fn floating(&self) -> impl Iterator<Item = Range<u64>> {
        let is_long = |high: &&Range<u64>| {
            length(high) >= MIN_FLOATING_TIME.max(self.usual.saturating_mul(20))
        };
        self.highs.iter().filter(is_long).cloned()
    }
}
