//! CSV with a column of levels for each channel, as sigrok, Saleae and spreadsheets write it.
//!
//! The `csv` crate would want the separator told, and would split each of the millions of equal rows
//! that sigrok writes. Rows of numbers need none of its quoting rules.

mod columns;
mod lines;

use std::io::BufRead;

use self::columns::{Columns, Preamble};
use self::lines::LineReader;
use super::formats::invalid_data;
use super::samples::{FEMTOS_PER_NANO, MAX_TIME, Samples};
use super::{Capture, CaptureError};

/// Lines of comments and titles before the first row.
const MAX_PREAMBLE: usize = 200;

pub(super) fn read(
    reader: impl BufRead,
    sample_rate: Option<f64>,
) -> Result<Capture, CaptureError> {
    let mut lines = LineReader::new(reader);
    let columns = find_first_row(&mut lines, sample_rate)?;
    let mut samples = Samples::default();
    let (mut rows, mut origin, mut previous) = (0_u64, None, Vec::new());
    // The coarsest power of ten that every time is a multiple of: what the writer rounded to.
    let mut tick = 1_000_000_000;
    let mut has_fractions = false;
    loop {
        let is_repeat = columns.time.is_none() && lines.current() == previous;
        if is_repeat {
            rows += 1;
        } else if let Some((time, levels)) = columns
            .row(&lines.text())
            .map_err(|cause| lines.error(cause))?
        {
            let count = time.unwrap_or(rows as f64);
            has_fractions |= count.fract() != 0.0;
            // What comes before the trigger has negative times.
            let origin = *origin.get_or_insert(count.min(columns.first_count));
            let nanos = ((count - origin) * columns.unit).round();
            if !(samples.now.unwrap_or(0) as f64..=MAX_TIME as f64).contains(&nanos) {
                return Err(lines.error("time goes backwards, or past 100 years"));
            }
            while !(nanos as u64).is_multiple_of(tick) {
                tick /= 10;
            }
            samples.move_to(nanos as u64)?;
            (samples.levels, rows) = (levels, rows + 1);
            lines.current().clone_into(&mut previous);
        }
        if !lines.advance()? {
            break;
        }
    }
    if columns.time.is_none() {
        samples.move_to((rows as f64 * columns.unit).round() as u64)?;
    } else if columns.unit_is_assumed && !has_fractions {
        return Err(invalid_data(
            "its times have no unit: title their column like `Time [us]`",
        ));
    }
    let mut capture = samples.finish(columns.names(), columns.sample_rate)?;
    if !columns.counts_samples {
        capture.tick_femtos = tick * FEMTOS_PER_NANO;
    }
    Ok(capture)
}

fn find_first_row(
    lines: &mut LineReader<impl BufRead>,
    sample_rate: Option<f64>,
) -> Result<Columns, CaptureError> {
    let mut preamble = Preamble::default();
    for _ in 0..MAX_PREAMBLE {
        if !lines.advance()? {
            break;
        }
        if preamble.ends_at(&lines.text()) {
            return preamble.columns(&lines.text(), sample_rate);
        }
    }
    Err(not_levels())
}

fn not_levels() -> CaptureError {
    invalid_data(
        "it is no sigrok session, no VCD file, and no CSV file with a column of 0 and 1 for each \
         channel; export the raw capture, not a protocol decoder's table",
    )
}
