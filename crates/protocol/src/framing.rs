//! The framing of replies, logs and prompts in a console's output: its writer and its parser.
//!
//! Every reply ends in a line `ok` or `error: CAUSE`, and logs start with `# `, so a script can
//! tell them apart. Users' text never starts a line of output.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::limits::MAX_LINE;
use crate::message::is_layout_control;
use crate::{Cause, Reply};

pub const PROMPT: &str = "> ";
pub const RAW_PROMPT: &str = "raw> ";
/// Sent before a log line, to erase the prompt that it replaces.
pub const ERASE_LINE: &str = "\r\x1B[K";
pub const LINE_END: &str = "\r\n";
pub const LOG_MARK: &str = "# ";
/// The line that ends a `batch`, and runs it.
pub const END_OF_BATCH: &str = "end";
const OK: &str = "ok";
const ERROR_MARK: &str = "error: ";

/// Adds a whole reply to `out`, including its final `ok` or `error:` line.
pub fn write_reply(result: &Result<Reply, Cause>, out: &mut Vec<u8>) {
    let mut lines = result.as_ref().map(Reply::lines).unwrap_or_default();
    lines.push(match result {
        Ok(_) => OK.into(),
        Err(cause) => [ERROR_MARK, &cause.to_string()].concat(),
    });
    for line in lines {
        out.extend_from_slice(line.as_bytes());
        out.extend_from_slice(LINE_END.as_bytes());
    }
}

#[derive(Debug, PartialEq)]
pub enum OutputLine {
    Echo,
    Log,
    Booted,
    Crashed(String),
    Reply(String),
    Ok,
    Error(String),
}

/// Splits a console's output into echo, logs and replies.
#[derive(Default)]
pub struct OutputParser {
    partial: Vec<u8>,
    /// Set by each boot message.
    pub booted: bool,
}

impl OutputParser {
    /// The lines that `bytes` complete.
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<OutputLine> {
        let mut lines = Vec::new();
        for &byte in bytes {
            if byte == b'\n' {
                lines.push(classify(&String::from_utf8_lossy(&self.partial)));
                self.partial.clear();
            } else if self.partial.len() < 4 * MAX_LINE {
                self.partial.push(byte);
            }
        }
        self.booted |= lines.contains(&OutputLine::Booted);
        lines
    }

    pub fn is_at_prompt(&self) -> bool {
        self.partial.ends_with(PROMPT.as_bytes())
    }
}

/// Classifies one whole line of output.
pub fn classify(line: &str) -> OutputLine {
    let line = line.trim_end_matches('\r');
    let line = line.rsplit(ERASE_LINE).next().unwrap_or(line);
    // A prompt is followed by our command's echo, unless the firmware had to drop that or has
    // restarted. No command looks like a log line, `ok` or `error:`.
    let after_prompt = line.strip_prefix(PROMPT);
    let is_noise = |c: char| c.is_control() || c == char::REPLACEMENT_CHARACTER;
    let line = after_prompt.unwrap_or(line).trim_start_matches(is_noise);
    if let Some(log) = line.strip_prefix(LOG_MARK) {
        match log.split(' ').next() {
            Some("barelcd") => OutputLine::Booted,
            Some("panic:" | "exception:") => OutputLine::Crashed(printable(log)),
            _ => OutputLine::Log,
        }
    } else if let Some(cause) = line.strip_prefix(ERROR_MARK) {
        OutputLine::Error(printable(cause))
    } else if line == OK {
        OutputLine::Ok
    } else if after_prompt.is_some() {
        OutputLine::Echo
    } else {
        OutputLine::Reply(printable(line))
    }
}

/// OutputLine noise must not control the user's terminal.
fn printable(line: &str) -> String {
    line.replace(|c: char| c.is_control() || is_layout_control(c), "\u{FFFD}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_line_may_interrupt_the_echo() {
        let output = b"> pi\r\x1B[K# demo: battery\r\n> ping\r\npong\r\nok\r\n> ";
        let mut parser = OutputParser::default();
        let lines: Vec<_> = output.chunks(1).flat_map(|b| parser.feed(b)).collect();
        let pong = OutputLine::Reply("pong".into());
        assert_eq!(
            lines,
            [OutputLine::Log, OutputLine::Echo, pong, OutputLine::Ok]
        );
    }

    #[test]
    fn echoed_or_shown_text_never_ends_a_reply() {
        assert_eq!(classify("> msg -- # panic: ok\r"), OutputLine::Echo);
        assert_eq!(
            classify("|error: x|\r"),
            OutputLine::Reply("|error: x|".into())
        );
    }

    #[test]
    fn a_restart_is_seen_after_a_prompt_and_power_on_noise() {
        assert_eq!(
            classify("> \0\u{FFFD}# barelcd 0.1.0 (abc)\r"),
            OutputLine::Booted
        );
    }
}
