//! Strobes with R/W high, which only a capture of someone else's driver has.

use super::{Lines, Panel};
use crate::Time;

const BUSY_FLAG: u8 = 0x80;

#[derive(Clone, Debug, Default)]
pub(crate) struct Reads {
    pub rw_is_high: bool,
    /// Whether the data lines carry the panel's answer. A backpack's outputs do not.
    pub has_read_data: bool,
    /// Whole bytes read.
    pub count: u64,
    /// For each controller that is being read, the lines as they last were.
    in_progress: [Option<Lines>; 2],
}

impl Panel {
    /// Follows the reads, and returns the lines with their pulses taken out. R/W counts as E rises.
    pub(super) fn without_reads(&mut self, time: Time, mut lines: Lines) -> Lines {
        for (index, chip) in self.chips.iter_mut().enumerate() {
            let before = self.reads.in_progress[index].take();
            let begins = self.reads.rw_is_high && !self.connector.lines.e[index];
            if lines.e[index] && (begins || before.is_some()) {
                self.reads.in_progress[index] = Some(lines);
                lines.e[index] = false;
            } else if let Some(Lines { rs, data, .. }) = before {
                let is_ready = !self.reads.has_read_data || data & BUSY_FLAG == 0;
                self.reads.count += u64::from(chip.read(time, rs, data, is_ready));
            }
        }
        lines
    }
}
