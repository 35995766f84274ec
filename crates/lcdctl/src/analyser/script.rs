//! Types console commands one at a time, by watching what the firmware sends.

use std::collections::VecDeque;
use std::io::Write;

use anyhow::{Result, bail, ensure};
use barelcd_protocol::framing::{OutputLine, OutputParser};

pub struct Script<W> {
    uart: W,
    waiting: VecDeque<String>,
    unanswered: Option<String>,
    parser: OutputParser,
}

/// Checks that `text` is exactly one console line.
pub fn command(text: &str) -> Result<String> {
    ensure!(!text.trim().is_empty(), "a command cannot be empty");
    ensure!(
        !text.contains(char::is_control),
        "a command is one line without control characters"
    );
    Ok(text.to_owned())
}

impl<W: Write> Script<W> {
    pub fn new(uart: W, commands: &[String]) -> Self {
        let leaves_console = |command: &String| {
            let name = command.split_whitespace().next().unwrap_or_default();
            ["raw", "reboot", "crash"]
                .iter()
                .any(|known| name.eq_ignore_ascii_case(known))
        };
        let mut waiting: VecDeque<String> = commands.iter().cloned().collect();
        // A command is answered before the panel shows it, unlike `sync`.
        if !commands.is_empty() && !commands.iter().any(leaves_console) {
            waiting.push_back("sync".to_owned());
        }
        Self {
            uart,
            waiting,
            unanswered: None,
            parser: OutputParser::default(),
        }
    }

    /// The first command that has not been answered.
    pub fn next_command(&self) -> Option<&str> {
        self.unanswered
            .as_deref()
            .or(self.waiting.front().map(String::as_str))
    }

    /// Returns whether this byte completed an answer.
    pub fn receive(&mut self, byte: u8) -> Result<bool> {
        let mut answered = false;
        match (&self.unanswered, self.parser.feed(&[byte]).pop()) {
            (Some(command), Some(OutputLine::Error(cause))) => {
                bail!("the firmware refused `{command}`: {cause}")
            }
            (Some(_), Some(OutputLine::Ok)) => (self.unanswered, answered) = (None, true),
            _ => {}
        }
        if self.unanswered.is_none()
            && self.parser.is_at_prompt()
            && let Some(command) = self.waiting.pop_front()
        {
            self.uart.write_all(format!("{command}\r").as_bytes())?;
            self.unanswered = Some(command);
        }
        Ok(answered)
    }
}
