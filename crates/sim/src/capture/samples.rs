//! Gathers a file's levels, keeping only the changes.

use super::formats::invalid_data;
use super::{Capture, CaptureError, Sample, check_limit};

/// A hundred years, which leaves room to add to any time.
pub(super) const MAX_TIME: u64 = 100 * 365 * 86_400 * 1_000_000_000;
pub(super) const FEMTOS_PER_NANO: u64 = 1_000_000;

#[derive(Default)]
pub(super) struct Samples {
    kept: Vec<Sample>,
    pub now: Option<u64>,
    /// The levels from `now` on.
    pub levels: u64,
}

impl Samples {
    pub fn move_to(&mut self, at: u64) -> Result<(), CaptureError> {
        if at > MAX_TIME {
            return Err(invalid_data("it lasts more than 100 years"));
        }
        match self.now.replace(at) {
            Some(before) if before < at => self.keep(before),
            _ => Ok(()),
        }
    }

    /// A capture that ends now, whose times are whole nanoseconds.
    pub fn finish(
        mut self,
        channels: Vec<String>,
        sample_rate: Option<f64>,
    ) -> Result<Capture, CaptureError> {
        let end = self.now.ok_or_else(|| invalid_data("it has no samples"))?;
        self.keep(end)?;
        self.kept.shrink_to_fit();
        Ok(Capture {
            channels,
            paths: Vec::new(),
            samples: self.kept,
            end,
            tick_femtos: FEMTOS_PER_NANO,
            sample_rate,
            settings: None,
        })
    }

    fn keep(&mut self, at: u64) -> Result<(), CaptureError> {
        let levels = self.levels;
        if self.kept.last().is_some_and(|last| last.levels == levels) {
            return Ok(());
        }
        check_limit(self.kept.len() + 1, Capture::MAX_SAMPLES, "changes")?;
        if self.kept.try_reserve(1).is_err() {
            return Err(out_of_memory(self.kept.len()));
        }
        self.kept.push(Sample { at, levels });
        Ok(())
    }
}

pub(super) fn out_of_memory(changes: usize) -> CaptureError {
    let cause = format!(
        "there is not enough memory for a capture of {changes} changes or more; capture less time or fewer channels"
    );
    std::io::Error::new(std::io::ErrorKind::OutOfMemory, cause).into()
}
