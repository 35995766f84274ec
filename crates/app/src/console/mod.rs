//! The serial console: lines in, replies and logs out.
//!
//! Every reply ends in a line `ok` or `error: CAUSE`, and logs start with `# `, so a script can
//! tell them apart. Users' text never starts a line of output.

mod args;
mod commands;
mod editor;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd::Instant;

use crate::board::{Crash, Received};
use crate::state::State;
pub use commands::command_usages;
use commands::{Outcome, Reply};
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
            Edit::Rubout => out.extend(b"\x08 \x08"),
            Edit::Redraw => {
                out.extend(ERASE_LINE);
                self.prompt(out);
            }
            Edit::Interrupt => {
                self.is_raw = false;
                write_line(out, "^C");
                self.prompt(out);
            }
            Edit::Line(line) => return self.run(line, state, out),
        }
        None
    }

    /// Sends the waiting logs above the prompt, and the first prompt.
    pub fn show_logs(&mut self, logs: &mut Vec<String>, out: &mut Vec<u8>) {
        if self.wait.is_some() || logs.is_empty() {
            return;
        }
        if self.shows_prompt {
            out.extend(ERASE_LINE);
        }
        logs.drain(..)
            .for_each(|log| write_line(out, &format!("# {log}")));
        self.prompt(out);
    }

    /// Ends the reply that is under way, with these lines or with an error.
    pub fn finish(&mut self, result: Result<&[String], &str>, out: &mut Vec<u8>) {
        self.wait = None;
        match result {
            Ok(lines) => lines
                .iter()
                .map(String::as_str)
                .chain(["ok"])
                .for_each(|line| write_line(out, line)),
            Err(cause) => write_line(out, &format!("error: {cause}")),
        }
        self.prompt(out);
    }

    fn run(
        &mut self,
        line: Result<Vec<u8>, Damage>,
        state: &mut State,
        out: &mut Vec<u8>,
    ) -> Option<Request> {
        write_line(out, "");
        let mut reply = Reply::new();
        let outcome = line.map_err(describe).and_then(|line| {
            let line = String::from_utf8_lossy(&line);
            match line.trim_start_matches('\u{FEFF}') {
                "" => Ok(Outcome::Nothing),
                line if self.is_raw => commands::run_raw(line, state, &mut reply),
                line => commands::run(line, state, &mut reply),
            }
        });
        self.is_raw |= outcome == Ok(Outcome::EnterRaw);
        match &outcome {
            Ok(Outcome::Nothing) => self.prompt(out),
            Ok(Outcome::Wait(wait)) => self.wait = Some(*wait),
            Ok(Outcome::Done | Outcome::EnterRaw | Outcome::Request(_)) => {
                self.finish(Ok(&reply), out)
            }
            Err(cause) => {
                state.errors.refused_lines += 1;
                self.finish(Err(cause), out);
            }
        }
        if let Ok(Outcome::Request(request)) = outcome {
            Some(request)
        } else {
            None
        }
    }

    fn prompt(&mut self, out: &mut Vec<u8>) {
        self.shows_prompt = true;
        out.extend(if self.is_raw { "raw> " } else { "> " }.bytes());
        out.extend(self.editor.line());
    }
}

fn write_line(out: &mut Vec<u8>, line: &str) {
    out.extend(line.bytes().chain(*b"\r\n"));
}

fn describe(damage: Damage) -> String {
    match damage {
        Damage::TooLong => format!("the line is longer than {MAX_LINE} bytes"),
        Damage::Overrun => "part of the line was lost in an overrun; send it again".into(),
        Damage::Garbled => {
            "part of the line arrived garbled; check the baud rate and the ground wire".into()
        }
    }
}
