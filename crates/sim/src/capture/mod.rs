//! Captures: writing a run as a value change dump (VCD), and replaying a logic analyser's file.

mod csv;
mod formats;
mod header;
mod read;
mod replay;
mod samples;
mod session;
mod tokens;
mod variables;
mod write;

use std::io;
use std::ops::Range;

pub use self::replay::{Probe, Replay};
pub use self::write::Recorder;
use crate::gpio::bit;
use crate::{BacklightPins, Circuit};

/// The first words of the comment in which a recording says how it was made.
const RECORDING_COMMENT: &str = "barelcd from power-on with settings:";

/// The one-bit channels of a capture.
#[derive(Clone, Debug)]
pub struct Capture {
    channels: Vec<String>,
    /// Each `scope.name` of a VCD file, with its channel.
    paths: Vec<(String, usize)>,
    /// Bit n is channel n. The first holds the levels at the start, and each later one a change.
    samples: Vec<Sample>,
    end: u64,
    tick_femtos: u64,
    sample_rate: Option<f64>,
    settings: Option<String>,
}

/// Levels from this time on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    pub at: u64,
    pub levels: u64,
}

#[derive(Debug, thiserror::Error)]
pub enum CaptureError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("line {line}: {problem}")]
    Syntax { line: u64, problem: String },
    #[error("not a VCD file: {0}")]
    NotVcd(&'static str),
    #[error("the capture has more than {limit} {of}")]
    TooLarge { limit: usize, of: &'static str },
    #[error("no channel is named {name:?}; the capture has {channels:?}")]
    NoSuchChannel {
        line: &'static str,
        name: String,
        channels: Vec<String>,
    },
    #[error("several channels are named {0:?}")]
    AmbiguousChannel(String),
    #[error("channel {0:?} is given for two lines")]
    SharedChannel(String),
    #[error("this wiring has no line {name:?}; it has {}", lines.join(", "))]
    NoSuchLine {
        name: String,
        lines: Vec<&'static str>,
    },
}

impl Capture {
    pub const MAX_MEBIBYTES: usize = 256;
    pub const MAX_CHANNELS: usize = 64;
    /// Moments at which something changes.
    pub const MAX_SAMPLES: usize = 5_000_000;

    /// CSV and sessions spell out every sample, so they may be longer.
    const MAX_UNPACKED_GIBIBYTES: usize = 8;

    fn check_unpacked_size(bytes: u64) -> Result<(), CaptureError> {
        let gibibytes = bytes.div_ceil(1 << 30) as usize;
        check_limit(gibibytes, Self::MAX_UNPACKED_GIBIBYTES, "GiB of samples")
    }

    fn check_file_size(bytes: usize) -> Result<(), CaptureError> {
        check_limit(bytes.div_ceil(1 << 20), Self::MAX_MEBIBYTES, "MiB")
    }

    fn check_channel_count(count: usize) -> Result<(), CaptureError> {
        check_limit(count, Self::MAX_CHANNELS, "channels")
    }

    /// The levels at the start, then each change. Bit n is channel n.
    pub fn samples(&self) -> &[Sample] {
        &self.samples
    }

    /// Takes pulses off a channel by inverting it during these spans, which are in order and
    /// begin and end at its edges.
    pub fn remove_pulses(&mut self, channel: usize, pulses: &[Range<u64>]) {
        let mut pulses = pulses.iter().peekable();
        for sample in &mut self.samples {
            while pulses.next_if(|pulse| pulse.end <= sample.at).is_some() {}
            if pulses
                .peek()
                .is_some_and(|pulse| pulse.contains(&sample.at))
            {
                sample.levels ^= u8::try_from(channel).map_or(0, bit);
            }
        }
    }

    pub fn channels(&self) -> &[String] {
        &self.channels
    }

    /// The channel that a VCD file declares as `scope.name`. Outer scopes may be left out.
    #[doc(hidden)]
    pub fn channel_at_path(&self, path: &str) -> Option<usize> {
        let suffix = format!(".{path}").to_lowercase();
        let exact = self.paths.iter().find(|known| known.0 == path);
        let found = exact.or_else(|| {
            self.paths
                .iter()
                .find(|known| format!(".{}", known.0).to_lowercase().ends_with(&suffix))
        });
        found.filter(|_| path.contains('.')).map(|known| known.1)
    }

    /// Fails unless this much more memory is available for each change. A failed allocation
    /// later on would abort the process.
    #[doc(hidden)]
    pub fn check_memory(&self, bytes_per_change: usize) -> Result<(), CaptureError> {
        let mut trial = Vec::<u8>::new();
        let reserved = trial.try_reserve_exact(self.samples.len().saturating_mul(bytes_per_change));
        std::hint::black_box(&trial);
        reserved.map_err(|_| samples::out_of_memory(self.samples.len()))
    }

    /// The kernel's settings, if a [`Recorder`] wrote this. Its time zero is then power-on.
    pub fn settings(&self) -> Option<&str> {
        self.settings.as_deref()
    }

    /// In hertz, if the file states it or it has been set.
    pub fn sample_rate(&self) -> Option<f64> {
        self.sample_rate
    }

    pub fn set_sample_rate(&mut self, hertz: f64) {
        self.sample_rate = Some(hertz);
    }

    /// How long before its sample an edge may have come, in nanoseconds. Without a sample rate, all
    /// that is certain is that samples are no further apart than the two closest changes.
    pub fn uncertainty(&self) -> u64 {
        let closest_changes = || {
            let gaps = self
                .samples
                .windows(2)
                .skip(1)
                .map(|pair| pair[1].at - pair[0].at);
            gaps.min().unwrap_or(self.end) as f64
        };
        let tick = self.tick_femtos as f64 / 1e6;
        let period = self
            .sample_rate
            .map_or_else(closest_changes, |hertz| 1e9 / hertz)
            .max(tick);
        // Times are rounded to the file's tick, and then to whole nanoseconds.
        let is_exact = self.sample_rate.is_some() && period % tick.max(1.0) == 0.0;
        let rounding = if is_exact {
            0.0
        } else {
            tick + f64::from(tick < 1.0)
        };
        (period + rounding).ceil() as u64
    }
}

fn check_limit(count: usize, limit: usize, of: &'static str) -> Result<(), CaptureError> {
    if count > limit {
        return Err(CaptureError::TooLarge { limit, of });
    }
    Ok(())
}

/// The lines that a capture may leave out.
fn backlight_lines(circuit: &Circuit) -> Vec<(&'static str, u8)> {
    match circuit.backlight {
        BacklightPins::None => Vec::new(),
        BacklightPins::One { pin, .. } => vec![("BACKLIGHT", pin)],
        BacklightPins::Rgb { pins, .. } => ["RED", "GREEN", "BLUE"].into_iter().zip(pins).collect(),
    }
}
