//! sigrok's session files: a zip archive of `metadata` and the raw samples.
//!
//! A sample is `unitsize` bytes, lowest first, and `probeN` names its bit N - 1. Version 1 has them
//! all in `logic-1`, and version 2 in `logic-1-1`, `logic-1-2` and so on.

use std::io::{Cursor, Read};

use zip::ZipArchive;
use zip::result::ZipError;

use super::formats::{hertz, invalid_data, needs_sample_rate};
use super::samples::Samples;
use super::{Capture, CaptureError};

const MAX_METADATA: u64 = 1 << 16;
const MAX_SAMPLE_BYTES: usize = 128;
/// Samples looked at together. Most such blocks hold no change.
const BLOCK: usize = 4096;

type Archive = ZipArchive<Cursor<Vec<u8>>>;

pub(super) fn read(reader: impl Read, sample_rate: Option<f64>) -> Result<Capture, CaptureError> {
    let mut archive = open(reader)?;
    let metadata = Metadata::read(&mut archive)?;
    let rate = metadata.sample_rate.or(sample_rate);
    let period = 1e9 / rate.ok_or_else(needs_sample_rate)?;
    let time = |index: usize| (index as f64 * period).round() as u64;

    let size = metadata.unit_size;
    let (mut samples, mut count, mut block) = (Samples::default(), 0, Vec::new());
    for name in chunks(&archive, &metadata.capture_file)? {
        let mut chunk = archive.by_name(&name).map_err(damaged)?;
        loop {
            // What is left in `block` is a sample that the chunk before cut in two.
            let mut next = chunk.by_ref().take((BLOCK * size) as u64);
            let read = next.read_to_end(&mut block);
            if read.map_err(|error| damaged(error.into()))? == 0 {
                break;
            }
            let whole = block.len() / size;
            let is_still = whole > 1 && block[size..] == block[..block.len() - size];
            let units = block
                .chunks_exact(size)
                .take(if is_still { 1 } else { whole });
            let mut previous: &[u8] = &[];
            for (index, unit) in units.enumerate() {
                if std::mem::replace(&mut previous, unit) != unit {
                    samples.move_to(time(count + index))?;
                    samples.levels = metadata.levels(unit);
                }
            }
            block.drain(..whole * size);
            count += whole;
            Capture::check_unpacked_size(count as u64 * size as u64)?;
        }
    }
    if count > 0 {
        samples.move_to(time(count))?;
    }
    let names = metadata.probes.into_iter().map(|(_, name)| name);
    samples.finish(names.collect(), rate)
}

/// A zip archive's directory is at its end, so a pipe has to be read whole.
fn open(reader: impl Read) -> Result<Archive, CaptureError> {
    let (limit, mut bytes) = (Capture::MAX_MEBIBYTES, Vec::new());
    reader
        .take(((limit as u64) << 20) + 1)
        .read_to_end(&mut bytes)?;
    Capture::check_file_size(bytes.len())?;
    ZipArchive::new(Cursor::new(bytes)).map_err(damaged)
}

fn damaged(error: ZipError) -> CaptureError {
    let cause = error.to_string().replace(char::is_control, " ");
    invalid_data(format!(
        "the session file is damaged or cut short ({cause})"
    ))
}

/// The members that hold the samples, in order.
fn chunks(archive: &Archive, stem: &str) -> Result<Vec<String>, CaptureError> {
    if archive.index_for_name(stem).is_some() {
        return Ok(vec![stem.to_owned()]);
    }
    let number = |name: &str| {
        name.strip_prefix(stem)?
            .strip_prefix('-')?
            .parse::<usize>()
            .ok()
    };
    let last = archive.file_names().filter_map(number).max().unwrap_or(0);
    let present = |name: String| match archive.index_for_name(&name) {
        Some(_) => Ok(name),
        None => Err(invalid_data(format!("the session file lacks {name:?}"))),
    };
    (1..=last).map(|n| present(format!("{stem}-{n}"))).collect()
}

struct Metadata {
    capture_file: String,
    unit_size: usize,
    sample_rate: Option<f64>,
    /// Each channel's bit and name. A channel that was switched off has none.
    probes: Vec<(usize, String)>,
}

impl Metadata {
    fn read(archive: &mut Archive) -> Result<Self, CaptureError> {
        let file = archive.by_name("metadata").map_err(|error| match error {
            ZipError::FileNotFound => invalid_data(
                "it is a zip archive, but no sigrok session; export the capture as VCD or CSV",
            ),
            other => damaged(other),
        })?;
        let mut text = Vec::new();
        let read = file.take(MAX_METADATA).read_to_end(&mut text);
        read.map_err(|error| damaged(error.into()))?;
        Self::parse(&String::from_utf8_lossy(&text))
    }

    fn parse(text: &str) -> Result<Self, CaptureError> {
        let first_device = text.split("[device ").nth(1).unwrap_or_default();
        let pairs = first_device
            .lines()
            .filter_map(|line| line.split_once('='))
            .map(|(key, value)| (key.trim(), value.trim()));
        let value = |wanted| {
            pairs
                .clone()
                .find(|&(key, _)| key == wanted)
                .map(|pair| pair.1)
        };
        let no_logic = || invalid_data("the session has no logic channel");

        let capture_file = value("capturefile").ok_or_else(no_logic)?.to_owned();
        let unit_size = value("unitsize")
            .and_then(|size| size.parse().ok())
            .filter(|size| (1..=MAX_SAMPLE_BYTES).contains(size))
            .ok_or_else(|| {
                invalid_data(format!(
                    "the session has no unitsize from 1 to {MAX_SAMPLE_BYTES}"
                ))
            })?;
        let probe = |(key, name): (&str, &str)| {
            let bit = key
                .strip_prefix("probe")?
                .parse::<usize>()
                .ok()?
                .checked_sub(1)?;
            (bit < 8 * unit_size).then(|| (bit, name.to_owned()))
        };
        let probes: Vec<_> = pairs.clone().filter_map(probe).collect();
        if probes.is_empty() {
            return Err(no_logic());
        }
        Capture::check_channel_count(probes.len())?;
        Ok(Self {
            capture_file,
            unit_size,
            sample_rate: value("samplerate").and_then(hertz),
            probes,
        })
    }

    fn levels(&self, unit: &[u8]) -> u64 {
        let level = |bit: usize| u64::from(unit[bit / 8] >> (bit % 8) & 1);
        let from_the_top = self.probes.iter().rev();
        from_the_top.fold(0, |levels, &(bit, _)| levels << 1 | level(bit))
    }
}
