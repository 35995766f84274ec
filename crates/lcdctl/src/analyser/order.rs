//! Finds which channel is which line of a parallel bus, by scoring the bytes that each order gives.
//!
//! Thousands of orders are tried, so they are read by levels alone, without the simulator.

use std::cmp::Reverse;

use barelcd_sim::Sample;

use super::likelihood::{ByteClassifier, Likelihood, SentByte};

pub const DATA_LINES: [&str; 8] = ["DB0", "DB1", "DB2", "DB3", "DB4", "DB5", "DB6", "DB7"];

/// How much of a capture a search reads: writes, and strobes with the reads among them.
const MAX_WRITES: usize = 600;
const MAX_STROBES: usize = 6000;
/// E pulses more often than any other line, but for a stray channel such as a PWM.
const MAX_E_CANDIDATES: usize = 2;
const MAX_START_POINTS: usize = 8;
/// The penalty for a byte whose nibbles differ in RS.
const MISALIGNMENT_COST: i32 = 6;

/// Each line's channel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineOrder {
    pub e: usize,
    pub rs: usize,
    pub rw: Option<usize>,
    /// Four or eight, lowest bit first.
    pub data: Vec<usize>,
}

pub fn is_high(levels: u64, channel: usize) -> bool {
    levels >> channel & 1 == 1
}

/// The levels just before each fall of a channel whose rise was seen too.
pub fn strobes(samples: &[Sample], e: usize) -> impl Iterator<Item = u64> {
    let first_low = samples.iter().position(|sample| !is_high(sample.levels, e));
    let pairs = samples[first_low.unwrap_or(0)..].windows(2);
    pairs
        .filter(move |pair| is_high(pair[0].levels & !pair[1].levels, e))
        .map(|pair| pair[0].levels)
}

/// The channels that do not have the same level at all these strobes, a bit each.
pub fn changing_channels(strobes: impl IntoIterator<Item = u64>) -> u64 {
    let gather = |(high, low), levels: u64| (high | levels, low | !levels);
    let (high, low) = strobes.into_iter().fold((0, 0), gather);
    high & low
}

/// These channels, those that pulse most first, each with its number of pulses.
pub fn by_activity(
    samples: &[Sample],
    channels: impl IntoIterator<Item = usize>,
) -> Vec<(usize, usize)> {
    let pulses = |channel| (channel, strobes(samples, channel).count());
    let mut channels: Vec<_> = channels.into_iter().map(pulses).collect();
    channels.sort_by_key(|&(_, pulses)| Reverse(pulses));
    channels
}

impl LineOrder {
    /// `None` unless RS, E and DB4 to DB7 all have a channel.
    pub fn of(channel: impl Fn(&str) -> Option<usize>) -> Option<Self> {
        let all = |lines: &[&str]| lines.iter().map(|line| channel(line)).collect();
        let eight: Option<_> = all(&DATA_LINES);
        Some(Self {
            e: channel("E")?,
            rs: channel("RS")?,
            rw: channel("RW"),
            data: eight.or_else(|| all(&DATA_LINES[4..]))?,
        })
    }

    pub fn data_lines(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let names = DATA_LINES[8 - self.data.len()..].iter().copied();
        names.zip(self.data.iter().copied())
    }

    pub fn lines(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let control = [("RS", self.rs), ("E", self.e)].into_iter();
        control
            .chain(self.rw.map(|rw| ("RW", rw)))
            .chain(self.data_lines())
    }

    pub fn is_write(&self, levels: u64) -> bool {
        self.rw.is_none_or(|rw| !is_high(levels, rw))
    }

    pub fn likelihood(&self, samples: &[Sample]) -> Likelihood {
        let strobes: Vec<_> = strobes(samples, self.e).take(MAX_STROBES).collect();
        self.likelihood_of(&strobes)
    }

    /// The better of the readings that begin with either nibble.
    fn likelihood_of(&self, strobes: &[u64]) -> Likelihood {
        let candidate = |skipped| {
            let mut misalignments = 0;
            let writes = strobes.iter().filter(|&&levels| self.is_write(levels));
            let writes = writes.copied().take(MAX_WRITES).skip(skipped);
            let mut likelihood = Likelihood::of(self.bytes(writes, &mut misalignments));
            likelihood.gain -= MISALIGNMENT_COST * misalignments;
            likelihood.unusual += misalignments;
            likelihood
        };
        let candidates = (0..8 / self.data.len()).map(candidate);
        candidates
            .max_by_key(|likelihood| likelihood.gain)
            .unwrap_or_default()
    }

    fn bytes(
        &self,
        writes: impl Iterator<Item = u64>,
        misalignments: &mut i32,
    ) -> impl Iterator<Item = SentByte> {
        let has_eight = self.data.len() == 8;
        let (mut classifier, mut eight_bit, mut first) =
            (ByteClassifier::default(), has_eight, None);
        writes.filter_map(move |levels| {
            let shift_in =
                |bits: u8, &line: &usize| bits >> 1 | u8::from(is_high(levels, line)) << 7;
            let (rs, mut value) = (is_high(levels, self.rs), self.data.iter().fold(0, shift_in));
            if !eight_bit {
                let (first_rs, high): (bool, u8) = first.replace((rs, value))?;
                if first_rs != rs {
                    *misalignments += 1;
                    return None;
                }
                (first, value) = (None, high & 0xF0 | value >> 4);
            }
            let byte = classifier.classify(rs, value, eight_bit && !has_eight);
            if byte.is_function_set() {
                eight_bit = value & 0x10 != 0;
            }
            Some(byte)
        })
    }
}

/// A search among some channels for one kind of bus.
pub struct OrderSearch<'a> {
    pub samples: &'a [Sample],
    pub channels: &'a [usize],
    pub data_lines: usize,
    pub has_rw: bool,
    /// How unlikely an order is, before any byte is read.
    pub penalty: &'a dyn Fn(&LineOrder) -> i32,
}

impl OrderSearch<'_> {
    /// The best order and its score, which is its gain less its penalty.
    pub fn run(&self) -> Option<(LineOrder, i32)> {
        if self.channels.len() < 2 + usize::from(self.has_rw) + self.data_lines {
            return None;
        }
        let clocks = by_activity(self.samples, self.channels.iter().copied());
        let best_with = |&(e, _): &(usize, usize)| self.best_with_clock(e);
        let best = clocks.iter().take(MAX_E_CANDIDATES).filter_map(best_with);
        best.min_by_key(|&(_, score)| Reverse(score))
    }

    /// `row` is RS, the data lines, R/W if there is one, and then the spare channels.
    fn order(&self, e: usize, row: &[usize]) -> LineOrder {
        LineOrder {
            e,
            rs: row[0],
            rw: self.has_rw.then(|| row[1 + self.data_lines]),
            data: row[1..=self.data_lines].to_vec(),
        }
    }

    /// People clip probes on in a row, so each channel is tried as RS with the rest in a row, either
    /// way round. The best of these are improved by exchanging two channels at a time.
    fn best_with_clock(&self, e: usize) -> Option<(LineOrder, i32)> {
        let strobes: Vec<_> = strobes(self.samples, e).take(MAX_STROBES).collect();
        let score = |row: &[usize]| {
            let order = self.order(e, row);
            order.likelihood_of(&strobes).gain - (self.penalty)(&order)
        };
        let others = self
            .channels
            .iter()
            .copied()
            .filter(|&channel| channel != e);
        let mut starts = Vec::new();
        for rs in others.clone() {
            let mut rest: Vec<_> = others.clone().filter(|&channel| channel != rs).collect();
            for _ in 0..2 {
                for _ in 0..rest.len() {
                    starts.push([&[rs], &rest[..]].concat());
                    rest.rotate_left(1);
                }
                rest.reverse();
            }
        }
        starts.sort_by_cached_key(|row| Reverse(score(row)));
        let climbed = starts
            .into_iter()
            .take(MAX_START_POINTS)
            .map(|row| hill_climb(row, score));
        let (row, score) = climbed.min_by_key(|&(_, score)| Reverse(score))?;
        Some((self.order(e, &row), score))
    }
}

fn hill_climb(mut row: Vec<usize>, score: impl Fn(&[usize]) -> i32) -> (Vec<usize>, i32) {
    let mut best = score(&row);
    loop {
        let mut better = None;
        for (a, b) in (0..row.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            row.swap(a, b);
            let tried = score(&row);
            row.swap(a, b);
            if tried > best {
                (best, better) = (tried, Some((a, b)));
            }
        }
        let Some((a, b)) = better else {
            return (row, best);
        };
        row.swap(a, b);
    }
}
