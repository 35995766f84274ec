//! Sorts the firmware's output into echo, log and replies.

use super::request::MAX_LINE;

const PROMPT: &str = "> ";
/// Sent before a log line, to wipe the prompt that it takes the place of.
const ERASE_LINE: &str = "\r\x1B[K";

#[derive(Debug, PartialEq)]
pub enum Line {
    Echo,
    Log,
    Booted,
    Crashed(String),
    Reply(String),
    Ok,
    Error(String),
}

#[derive(Default)]
pub struct Transcript {
    partial: Vec<u8>,
    /// Set by each boot message.
    pub booted: bool,
}

impl Transcript {
    /// The lines that `bytes` complete.
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Line> {
        let mut lines = Vec::new();
        for &byte in bytes {
            if byte == b'\n' {
                lines.push(classify(&String::from_utf8_lossy(&self.partial)));
                self.partial.clear();
            } else if self.partial.len() < 4 * MAX_LINE {
                self.partial.push(byte);
            }
        }
        self.booted |= lines.contains(&Line::Booted);
        lines
    }

    pub fn is_at_prompt(&self) -> bool {
        self.partial.ends_with(PROMPT.as_bytes())
    }
}

fn classify(line: &str) -> Line {
    let line = line.trim_end_matches('\r');
    let line = line.rsplit(ERASE_LINE).next().unwrap_or(line);
    // A prompt is followed by our command's echo, unless the firmware had to drop that or has
    // restarted. No command looks like a log line or a verdict.
    let after_prompt = line.strip_prefix(PROMPT);
    let is_noise = |c: char| c.is_control() || c == char::REPLACEMENT_CHARACTER;
    let line = after_prompt.unwrap_or(line).trim_start_matches(is_noise);
    if let Some(log) = line.strip_prefix("# ") {
        match log.split(' ').next() {
            Some("barelcd") => Line::Booted,
            Some("panic:" | "exception:") => Line::Crashed(printable(log)),
            _ => Line::Log,
        }
    } else if let Some(cause) = line.strip_prefix("error: ") {
        Line::Error(printable(cause))
    } else if line == "ok" {
        Line::Ok
    } else if after_prompt.is_some() {
        Line::Echo
    } else {
        Line::Reply(printable(line))
    }
}

/// Line noise must not steer the user's terminal.
fn printable(line: &str) -> String {
    line.replace(char::is_control, "\u{FFFD}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_line_may_interrupt_the_echo() {
        let output = b"> pi\r\x1B[K# demo: battery\r\n> ping\r\npong\r\nok\r\n> ";
        let mut transcript = Transcript::default();
        let lines: Vec<_> = output.chunks(1).flat_map(|b| transcript.feed(b)).collect();
        let pong = Line::Reply("pong".into());
        assert_eq!(lines, [Line::Log, Line::Echo, pong, Line::Ok]);
    }

    #[test]
    fn echoed_or_shown_text_is_never_a_verdict() {
        assert_eq!(classify("> msg -- # panic: ok\r"), Line::Echo);
        assert_eq!(classify("|error: x|\r"), Line::Reply("|error: x|".into()));
    }

    #[test]
    fn a_restart_is_seen_after_a_prompt_and_power_on_noise() {
        assert_eq!(
            classify("> \0\u{FFFD}# barelcd 0.1.0 (abc)\r"),
            Line::Booted
        );
    }
}
