//! Splits a VCD file into whitespace-separated tokens, within limits.
//!
//! The `vcd` crate's reader is stricter than sigrok-cli's writer, which puts spaces in channel names
//! and may begin a file with a `META` line.

use std::io::{BufRead, ErrorKind};

use super::{Capture, CaptureError};

const MAX_TOKEN: usize = 4096;
/// A section is cut off here, not refused: only the start of a comment matters.
const MAX_SECTION: usize = 8192;

pub(super) struct Tokens<R> {
    reader: R,
    token: Vec<u8>,
    line: u64,
    bytes_read: usize,
}

impl<R: BufRead> Tokens<R> {
    pub fn new(reader: R) -> Self {
        Self {
            reader,
            token: Vec::new(),
            line: 1,
            bytes_read: 0,
        }
    }

    pub fn current(&self) -> &[u8] {
        &self.token
    }

    /// Moves to the next token. False at the end of the file.
    pub fn advance(&mut self) -> Result<bool, CaptureError> {
        self.token.clear();
        loop {
            let buffer = match self.reader.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                result => result?,
            };
            let is_space = |byte: &&u8| self.token.is_empty() && byte.is_ascii_whitespace();
            let spaces = buffer.iter().take_while(is_space).count();
            let letters = buffer[spaces..]
                .iter()
                .take_while(|byte| !byte.is_ascii_whitespace())
                .count();
            let is_complete = buffer.is_empty() || spaces + letters < buffer.len();
            self.line += buffer[..spaces]
                .iter()
                .filter(|&&byte| byte == b'\n')
                .count() as u64;
            self.token
                .extend_from_slice(&buffer[spaces..spaces + letters]);
            self.reader.consume(spaces + letters);
            self.bytes_read += spaces + letters;
            self.check_limits()?;
            if is_complete {
                return Ok(!self.token.is_empty());
            }
        }
    }

    fn check_limits(&self) -> Result<(), CaptureError> {
        if self.token.contains(&0) {
            return Err(CaptureError::NotVcd(
                "it holds binary data or UTF-16; export the capture as VCD",
            ));
        }
        if self.token.len() > MAX_TOKEN {
            return Err(self.error(format!("a word is longer than {MAX_TOKEN} bytes")));
        }
        Capture::check_file_size(self.bytes_read)
    }

    /// The tokens up to `$end`, joined by single spaces.
    pub fn section(&mut self) -> Result<String, CaptureError> {
        let unclosed = self.error(format!("{} has no $end", self.quoted()));
        let mut text = String::new();
        while self.advance()? {
            if self.token == b"$end" {
                text.pop();
                return Ok(text);
            }
            if text.len() < MAX_SECTION {
                text.push_str(&String::from_utf8_lossy(&self.token));
                text.push(' ');
            }
        }
        Err(unclosed)
    }

    /// The start of the current token, made safe for a terminal.
    pub fn quoted(&self) -> String {
        format!(
            "{:?}",
            String::from_utf8_lossy(&self.token[..self.token.len().min(32)])
        )
    }

    pub fn error(&self, problem: impl Into<String>) -> CaptureError {
        CaptureError::Syntax {
            line: self.line,
            problem: problem.into(),
        }
    }
}
