//! This is the log buffer. Each console has its own read position.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::fmt::{self, Write};

use barelcd_protocol::framing::{LINE_END, LOG_MARK};

/// Room for the longest boot log.
const CAPACITY: usize = 16 * 1024;

pub(crate) struct Log {
    recent: VecDeque<u8>,
    /// How many bytes came before those.
    dropped: u64,
}

impl Log {
    pub fn new() -> Self {
        Self {
            recent: VecDeque::with_capacity(CAPACITY),
            dropped: 0,
        }
    }

    #[inline(never)]
    pub fn add(&mut self, line: fmt::Arguments<'_>) {
        write!(self, "{LOG_MARK}{line}{LINE_END}").ok();
    }

    /// The position of a reader that has read everything.
    pub fn end(&self) -> u64 {
        self.dropped + self.recent.len() as u64
    }

    /// Adds the lines from `position` on to `out`. A reader that is far behind misses the oldest.
    pub fn read(&self, position: &mut u64, out: &mut Vec<u8>) {
        let seen = position.saturating_sub(self.dropped) as usize;
        out.extend(self.recent.range(seen..));
        *position = self.end();
    }
}

impl Write for Log {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        while self.recent.len() + text.len() > CAPACITY {
            let line_end = self.recent.iter().position(|&byte| byte == b'\n');
            let length = line_end.ok_or(fmt::Error)? + 1;
            self.recent.drain(..length);
            self.dropped += length as u64;
        }
        self.recent.extend(text.as_bytes());
        Ok(())
    }
}
