//! Splits a stream into lines of text, whatever its encoding and its line ends.

use anyhow::{Result, anyhow};
use barelcd_protocol::limits::MAX_LINE;
use barelcd_protocol::text::trim_file;
use encoding_rs::{Decoder, Encoding};

use crate::encoding::{self, Decoded};

/// Room for a whole line, and for what is dropped from one: its indentation, marks and colours.
const MAX_RAW_LINE: usize = 4 * MAX_LINE;

#[derive(Default)]
pub struct LineSplitter {
    has_begun: bool,
    utf16: Option<Decoder>,
    pending: Vec<u8>,
    lines_ended: u64,
    after_return: bool,
}

impl LineSplitter {
    /// The lines that `piece` completes, each with its number. An empty piece ends the stream.
    pub fn feed(&mut self, piece: &[u8]) -> Vec<(u64, Result<Decoded>)> {
        let mut bytes = self.without_utf16(piece);
        if piece.is_empty() {
            bytes.push(b'\n');
        }
        let take = |byte| {
            let number = self.lines_ended + 1;
            Some((number, self.take(byte)?))
        };
        bytes.into_iter().filter_map(take).collect()
    }

    fn without_utf16(&mut self, piece: &[u8]) -> Vec<u8> {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.utf16 = encoding::sniff_utf16(piece).map(Encoding::new_decoder);
        }
        let Some(decoder) = &mut self.utf16 else {
            return piece.into();
        };
        let room = decoder.max_utf8_buffer_length(piece.len()).unwrap_or(0);
        let mut text = String::with_capacity(room);
        // With that much room it takes all the bytes.
        let _ = decoder.decode_to_string(piece, &mut text, piece.is_empty());
        text.into()
    }

    fn take(&mut self, byte: u8) -> Option<Result<Decoded>> {
        let after_return = std::mem::replace(&mut self.after_return, byte == b'\r');
        match byte {
            b'\n' if after_return => None,
            b'\r' | b'\n' => self.end_line().map(Ok),
            _ if self.pending.len() > MAX_RAW_LINE => None,
            _ => {
                self.pending.push(byte);
                // Reported at once, since the line may never end.
                let too_long = || {
                    Err(anyhow!(
                        "the console accepts at most {MAX_LINE} bytes a line"
                    ))
                };
                (self.pending.len() > MAX_RAW_LINE).then(too_long)
            }
        }
    }

    fn end_line(&mut self) -> Option<Decoded> {
        self.lines_ended += 1;
        let line =
            Some(std::mem::take(&mut self.pending)).filter(|line| line.len() <= MAX_RAW_LINE)?;
        // A stream shows that it is not UTF-8 only when such a line arrives.
        let mut decoded = encoding::decode(&line, None);
        decoded.text = trim_file(&decoded.text).into();
        Some(decoded)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines_of(splitter: &mut LineSplitter, piece: &[u8]) -> Vec<String> {
        let describe = |(number, line): (u64, Result<Decoded>)| {
            format!(
                "{number} {}",
                line.map_or_else(|error| error.to_string(), |line| line.text)
            )
        };
        splitter.feed(piece).into_iter().map(describe).collect()
    }

    #[test]
    fn any_encoding_and_line_end_gives_clean_lines() {
        let script = "\u{FEFF}clear\r\nhome\rwrite 30°C ".encode_utf16();
        let script: Vec<_> = script.flat_map(u16::to_le_bytes).collect();
        let mut splitter = LineSplitter::default();
        let odd_pieces = script.chunks(3).chain([&[][..]]);
        let lines: Vec<_> = odd_pieces
            .flat_map(|piece| lines_of(&mut splitter, piece))
            .collect();
        assert_eq!(lines, ["1 clear", "2 home", "3 write 30°C "]);
    }

    #[test]
    fn an_endless_line_is_refused_once_and_none_of_it_runs() {
        let mut splitter = LineSplitter::default();
        let error = "1 the console accepts at most 1024 bytes a line";
        assert_eq!(lines_of(&mut splitter, &[b'x'; 9000]), [error]);
        assert_eq!(lines_of(&mut splitter, b"xx clear\nhome\n"), ["2 home"]);
    }
}
