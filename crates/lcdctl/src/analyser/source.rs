//! Opens a capture and matches it to a panel.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use barelcd_sim::{Capture, Replay};

use super::mapping::ChannelMapping;
use super::pulses::MIN_PULSE;
use super::{playback, units};
use crate::Target;

/// An upper bound on the memory that decoding takes: copies of the samples, and lists of transfers.
const WORKING_BYTES_PER_CHANGE: usize = 192;

#[derive(clap::Args)]
pub struct Source {
    /// A sigrok session (.sr), a VCD file or a CSV file; - for standard input
    #[arg(value_name = "CAPTURE")]
    pub path: PathBuf,
    /// The channel that is on a line, such as RS=D0 [default: by its name, or by what it carries]
    #[arg(long = "channel", value_name = "LINE=NAME", value_delimiter = ',', value_parser = line_and_name)]
    channels: Vec<(String, String)>,
    /// The analyser's sample rate, such as 24MHz [default: as the file states]
    #[arg(long, value_name = "RATE", value_parser = units::hertz)]
    sample_rate: Option<f64>,
    /// The panel got its power at time zero, so check the start-up waits too
    #[arg(long)]
    power_on: bool,
}

pub struct OpenCapture<'a> {
    pub capture: Capture,
    pub mapping: ChannelMapping<'a>,
    pub replay: Replay,
    /// Spikes on E that have been taken out of `capture` and `replay`.
    pub spikes: Vec<Range<u64>>,
}

impl Source {
    pub fn open<'a>(&self, target: &'a Target) -> Result<OpenCapture<'a>> {
        let mut capture = self.read()?;
        capture.check_memory(WORKING_BYTES_PER_CHANGE)?;
        if let Some(hertz) = self.sample_rate {
            capture.set_sample_rate(hertz);
        }
        let mut mapping = ChannelMapping::new(&capture, target, &self.channels, self.power_on);
        let inferred = mapping.infer(&capture);
        mapping.name_wrong_settings();
        inferred?;
        Ok(OpenCapture {
            replay: mapping.replay(&capture)?,
            capture,
            mapping,
            spikes: Vec::new(),
        })
    }

    fn read(&self) -> Result<Capture> {
        if self.path == Path::new("-") {
            let capture = Capture::read_any(io::stdin().lock(), self.sample_rate);
            return capture.context("cannot read standard input");
        }
        let read = || Capture::read_any(File::open(&self.path)?, self.sample_rate);
        read().with_context(|| format!("cannot read {}", self.path.display()))
    }
}

impl OpenCapture<'_> {
    /// Removes spikes from E, so that the intended bytes can be decoded. One that the sample rate
    /// cannot prove too short is removed only if that improves the nibble alignment.
    pub fn remove_spikes(&mut self) -> Result<()> {
        let uncertainty = self.replay.uncertainty();
        let misalignments = |replay: &Replay| {
            let transfers = playback::transfers(replay);
            transfers
                .iter()
                .filter(|transfer| transfer.mixed_rs)
                .count()
        };
        let proven = MIN_PULSE.saturating_sub(uncertainty + 1);
        for (longest, is_proven) in [(proven, true), (uncertainty, false)] {
            for pulses in self.mapping.pulses(&self.capture) {
                let spikes = pulses.spikes(longest);
                if spikes.is_empty() {
                    continue;
                }
                let mut capture = self.capture.clone();
                capture.remove_pulses(pulses.channel, &spikes);
                let replay = self.mapping.replay(&capture)?;
                if is_proven || misalignments(&replay) < misalignments(&self.replay) {
                    (self.capture, self.replay) = (capture, replay);
                    self.spikes.extend(spikes);
                }
            }
        }
        self.spikes.sort_by_key(|spike| spike.start);
        Ok(())
    }
}

fn line_and_name(text: &str) -> Result<(String, String), String> {
    let (line, name) = text
        .split_once('=')
        .ok_or("give a line and its channel, such as RS=D0")?;
    Ok((line.trim().to_owned(), name.trim().to_owned()))
}
