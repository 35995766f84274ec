//! Splits a CSV file into lines, within limits.

use std::borrow::Cow;
use std::io::{BufRead, ErrorKind};

use crate::{Capture, CaptureError};

const MAX_LINE: usize = 16_384;

pub(super) struct LineReader<R> {
    reader: R,
    line: Vec<u8>,
    number: u64,
    ended_with_return: bool,
    bytes_read: u64,
}

impl<R: BufRead> LineReader<R> {
    pub fn new(reader: R) -> Self {
        Self {
            reader,
            line: Vec::new(),
            number: 0,
            ended_with_return: false,
            bytes_read: 0,
        }
    }

    pub fn current(&self) -> &[u8] {
        &self.line
    }

    pub fn text(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(&self.line)
    }

    /// Moves to the next line, which LF, CR LF or CR may end. False at the end of the file.
    pub fn advance(&mut self) -> Result<bool, CaptureError> {
        self.line.clear();
        self.number += 1;
        loop {
            let buffer = match self.reader.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Ok([]) => return Ok(!self.line.is_empty()),
                result => result?,
            };
            if std::mem::take(&mut self.ended_with_return) && buffer[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            self.line
                .extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            self.ended_with_return = end.is_some_and(|end| buffer[end] == b'\r');
            let taken = end.map_or(buffer.len(), |end| end + 1);
            self.reader.consume(taken);
            self.bytes_read += taken as u64;
            Capture::check_unpacked_size(self.bytes_read)?;
            if self.line.len() > MAX_LINE {
                return Err(self.error(format!("it is longer than {MAX_LINE} bytes")));
            }
            if end.is_some() {
                return Ok(true);
            }
        }
    }

    pub fn error(&self, problem: impl Into<String>) -> CaptureError {
        CaptureError::Syntax {
            line: self.number,
            problem: problem.into(),
        }
    }
}
