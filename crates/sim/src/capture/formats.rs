//! Detects a capture's format from its first bytes, since a pipe has no file name.

use std::io::{self, BufReader, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{Capture, CaptureError, csv, session};

const BYTES_PEEKED: u64 = 512;

impl Capture {
    /// Reads a sigrok session (.sr), a VCD file or a CSV file, as UTF-8 or UTF-16.
    ///
    /// `sample_rate`, in hertz, gives the times for the samples of a file that has no times and states no rate.
    pub fn read_any(reader: impl Read, sample_rate: Option<f64>) -> Result<Self, CaptureError> {
        let (start, reader) = peek(reader)?;
        let encoding = match start[..] {
            [] => return Err(invalid_data("it is empty")),
            [b'P', b'K', 3 | 5, ..] => return session::read(reader, sample_rate),
            [1..=0x7F, 0, ..] => Some(UTF_16LE),
            [0, 1..=0x7F, ..] => Some(UTF_16BE),
            _ => None,
        };
        let text = DecodeReaderBytesBuilder::new()
            .encoding(encoding)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(reader);
        let (start, text) = peek(text)?;
        if start.contains(&0) {
            return Err(invalid_data(
                "it holds binary data, and is no sigrok session; export the capture as VCD or CSV",
            ));
        }
        let start = String::from_utf8_lossy(&start);
        let mut lines = start.split(['\r', '\n']).map(str::trim);
        let first = lines.find(|line| !line.is_empty() && !line.starts_with("META "));
        if first.is_some_and(|line| line.starts_with('$')) {
            Self::read(BufReader::new(text))
        } else {
            csv::read(BufReader::new(text), sample_rate)
        }
    }
}

/// The first bytes, and a reader that still has them.
fn peek(mut reader: impl Read) -> io::Result<(Vec<u8>, impl Read)> {
    let mut start = Vec::new();
    reader.by_ref().take(BYTES_PEEKED).read_to_end(&mut start)?;
    Ok((start.clone(), io::Cursor::new(start).chain(reader)))
}

/// An error about the file as a whole.
pub(super) fn invalid_data(cause: impl Into<String>) -> CaptureError {
    io::Error::new(io::ErrorKind::InvalidData, cause.into()).into()
}

pub(super) fn needs_sample_rate() -> CaptureError {
    invalid_data(
        "it counts samples and states no sample rate: give one, such as --sample-rate 24MHz",
    )
}

/// Reads `24 MHz` or `1000000`.
pub(super) fn hertz(text: &str) -> Option<f64> {
    let text = text.trim();
    let text = text.strip_suffix("Hz").unwrap_or(text);
    let scaled = [('k', 1e3), ('K', 1e3), ('M', 1e6), ('G', 1e9)]
        .into_iter()
        .find_map(|(prefix, scale)| Some((text.strip_suffix(prefix)?, scale)));
    let (number, scale) = scaled.unwrap_or((text, 1.0));
    let hertz = number.trim().parse::<f64>().ok()? * scale;
    (hertz.is_finite() && hertz >= 1.0).then_some(hertz)
}
