//! The serial console: lines in, replies and logs out.
//!
//! Every reply ends in a line `ok` or `error: CAUSE`, and logs start with `# `, so a script can
//! tell them apart. Users' text never starts a line of output.

mod args;
mod commands;
mod editor;

use alloc::string::String;
use alloc::vec::Vec;

use barelcd::Instant;

use crate::board::{Crash, Received};
use crate::message::{Cause, Lines, cause, say};
use crate::state::State;
use commands::Outcome;
pub use commands::command_usages;
use editor::{Damage, ERASE_LINE, Edit, Editor, MAX_LINE};

/// Something that a command needs done beyond the shared state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Request {
    RestartPanel,
    Reboot,
    Crash(Crash),
}

/// What a reply is waiting for. No input is read meanwhile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wait {
    /// For all of the screen to be sent.
    Painter,
    /// For the panel to finish the last byte.
    Until(Instant),
    SpeedTest,
}

#[derive(Default)]
pub(crate) struct Console {
    editor: Editor,
    is_raw: bool,
    shows_prompt: bool,
    pub wait: Option<Wait>,
}

impl Console {
    /// Takes one input. Without `echoes`, what is typed is not sent back.
    pub fn feed(
        &mut self,
        input: Received,
        echoes: bool,
        state: &mut State,
        out: &mut Vec<u8>,
    ) -> Option<Request> {
        let edit = match input {
            Received::Byte(byte) => self.editor.feed(byte)?,
            Received::Overrun | Received::Garbled => {
                self.editor.spoil(if input == Received::Overrun {
                    Damage::Overrun
                } else {
                    Damage::Garbled
                });
                return None;
            }
        };
        match edit {
            Edit::Echo(_) | Edit::Rubout | Edit::Redraw if !echoes => {}
            Edit::Echo(byte) => out.push(byte),
            Edit::Rubout => out.extend_from_slice(b"\x08 \x08"),
            Edit::Redraw => {
                out.extend_from_slice(ERASE_LINE);
                self.prompt(out);
            }
            Edit::Interrupt => {
                self.is_raw = false;
                out.extend_from_slice(b"^C\r\n");
                self.prompt(out);
            }
            Edit::Line(line) => return self.run(line, state, out),
        }
        None
    }

    /// Sends the waiting logs above the prompt, and the first prompt.
    pub fn show_logs(&mut self, logs: &mut Lines, out: &mut Vec<u8>) {
        if self.wait.is_some() || logs.is_empty() {
            return;
        }
        if self.shows_prompt {
            out.extend_from_slice(ERASE_LINE);
        }
        out.extend_from_slice(core::mem::take(logs).as_bytes());
        self.prompt(out);
    }

    /// Ends the reply that is under way, with these lines or with an error.
    pub fn finish(&mut self, result: Result<Lines, Cause>, out: &mut Vec<u8>) {
        self.wait = None;
        let (mut lines, cause) = result.map_or_else(
            |cause| (Lines::default(), Some(cause)),
            |lines| (lines, None),
        );
        match cause {
            None => say!(lines, "ok"),
            Some(cause) => say!(lines, "error: {cause}"),
        }
        out.extend_from_slice(lines.as_bytes());
        self.prompt(out);
    }

    fn run(
        &mut self,
        line: Result<Vec<u8>, Damage>,
        state: &mut State,
        out: &mut Vec<u8>,
    ) -> Option<Request> {
        out.extend_from_slice(b"\r\n");
        let mut reply = Lines::default();
        let outcome = line.map_err(describe).and_then(|line| {
            let line = String::from_utf8_lossy(&line);
            match line.strip_prefix('\u{FEFF}').unwrap_or(&line) {
                "" => Ok(Outcome::Nothing),
                line if self.is_raw => commands::run_raw(line, state, &mut reply),
                line => commands::run(line, state, &mut reply),
            }
        });
        match outcome {
            Ok(Outcome::Nothing) => self.prompt(out),
            Ok(Outcome::Wait(wait)) => self.wait = Some(wait),
            Ok(outcome) => {
                self.is_raw |= outcome == Outcome::EnterRaw;
                self.finish(Ok(reply), out);
                if outcome == Outcome::Request(Request::Reboot) {
                    // The next boot's first log has to start its line.
                    out.extend_from_slice(ERASE_LINE);
                }
                if let Outcome::Request(request) = outcome {
                    return Some(request);
                }
            }
            Err(cause) => {
                state.errors.refused_lines += 1;
                self.finish(Err(cause), out);
            }
        }
        None
    }

    fn prompt(&mut self, out: &mut Vec<u8>) {
        self.shows_prompt = true;
        out.extend_from_slice(if self.is_raw { "raw> " } else { "> " }.as_bytes());
        out.extend_from_slice(self.editor.line());
    }
}

fn describe(damage: Damage) -> Cause {
    match damage {
        Damage::TooLong => cause!("the line is longer than {MAX_LINE} bytes"),
        Damage::Overrun => cause!("part of the line was lost in an overrun; send it again"),
        Damage::Garbled => {
            cause!("part of the line arrived garbled; check the baud rate and the ground wire")
        }
    }
}
