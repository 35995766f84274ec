//! A [`Console`] serves one connection: keys go in, and echo, replies and logs come out.

mod editor;
mod keys;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::framing::{ERASE_LINE, LINE_END, LOG_MARK, PROMPT, RAW_PROMPT, write_reply};
use barelcd_protocol::limits::MAX_LINE;
use barelcd_protocol::{Access, Cause, Reply, cause};

use crate::board::Received;
use crate::log::Log;
use crate::wait::{TypedOutcome, Wait};
use editor::{Edit, Editor, LineError};
use keys::{Key, KeyDecoder};

/// A line that a console has read. [`Console::respond`] must follow.
pub(crate) enum InputLine {
    /// With what its connection is allowed.
    Command(String, Access),
    /// A line in `raw` mode.
    Raw(String),
    Damaged(Cause),
}

/// What became of an [`InputLine`].
pub(crate) enum Response {
    Blank,
    Refused(Cause),
    Outcome(TypedOutcome),
    EnterRawMode(TypedOutcome),
    Rebooting(TypedOutcome),
}

/// A line editor, a reply that may be waiting, and the bytes to send. [`App::connect`] makes one.
///
/// [`App::connect`]: crate::App::connect
pub struct Console {
    /// What has yet to be sent. Its connection takes bytes from the front.
    pub output: Vec<u8>,
    /// Whether what is typed is sent back.
    pub echoes: bool,
    access: Access,
    keys: KeyDecoder,
    editor: Editor,
    is_raw: bool,
    shows_prompt: bool,
    wait: Option<Wait>,
    log_position: u64,
}

impl Console {
    pub(crate) fn new(access: Access, log_position: u64) -> Self {
        Self {
            output: Vec::new(),
            echoes: true,
            access,
            keys: KeyDecoder::default(),
            editor: Editor::default(),
            is_raw: false,
            shows_prompt: false,
            wait: None,
            log_position,
        }
    }

    /// Whether a reply is under way. Input must stay with the connection meanwhile.
    pub fn is_waiting(&self) -> bool {
        self.wait.is_some()
    }

    /// Frees the lines that the arrow keys would bring back, which may take 16 KiB.
    pub fn forget_history(&mut self) {
        self.editor.forget_history();
    }

    /// Returns the line that `input` completes, if any.
    pub(crate) fn feed(&mut self, input: Received) -> Option<InputLine> {
        let key = match input {
            Received::Byte(byte) => self.keys.feed(byte)?,
            Received::Overrun => return self.mark_damaged(LineError::Overrun),
            Received::Garbled => return self.mark_damaged(LineError::Garbled),
        };
        let key = match key {
            Key::Tab if self.is_raw || !self.echoes => Key::Byte(b' '),
            key => key,
        };
        match self.editor.feed(key)? {
            Edit::Line(line) => return Some(self.end_line(line)),
            Edit::Interrupt => {
                self.is_raw = false;
                self.send("^C\r\n");
                self.prompt();
            }
            Edit::Echo(byte) if self.echoes => self.output.push(byte),
            Edit::Rubout if self.echoes => self.send("\x08 \x08"),
            Edit::Redraw if self.echoes => {
                self.send(ERASE_LINE);
                self.prompt();
            }
            Edit::Completions(words) => {
                self.send(&format!(
                    "{ERASE_LINE}{LOG_MARK}{}{LINE_END}",
                    words.join(" ")
                ));
                self.prompt();
            }
            _ => {}
        }
        None
    }

    fn mark_damaged(&mut self, error: LineError) -> Option<InputLine> {
        self.editor.set_error(error);
        None
    }

    fn end_line(&mut self, line: Result<Vec<u8>, LineError>) -> InputLine {
        self.send(LINE_END);
        let line = match &line {
            Ok(line) => String::from_utf8_lossy(line),
            Err(error) => return InputLine::Damaged(describe(*error)),
        };
        let line = line.strip_prefix('\u{FEFF}').unwrap_or(&line);
        match self.is_raw && !line.is_empty() {
            true => InputLine::Raw(line.into()),
            false => InputLine::Command(line.into(), self.access),
        }
    }

    pub(crate) fn respond(&mut self, response: Response) {
        match response {
            Response::Blank => self.prompt(),
            Response::Refused(cause) => self.finish(&Err(cause)),
            Response::Outcome(TypedOutcome::Done(reply)) => self.finish(&Ok(reply.into_reply())),
            Response::Outcome(TypedOutcome::Waiting(wait)) => self.wait = Some(wait),
            Response::EnterRawMode(outcome) => {
                self.is_raw = true;
                self.respond(Response::Outcome(outcome));
            }
            Response::Rebooting(outcome) => {
                self.respond(Response::Outcome(outcome));
                // The next boot's first log has to start its line.
                self.send(ERASE_LINE);
            }
        }
    }

    /// Sends a reply that `resume` now has, and the new log lines above the prompt.
    pub(crate) fn poll(
        &mut self,
        log: &Log,
        resume: impl FnOnce(&mut Wait) -> Option<Result<Reply, Cause>>,
    ) {
        if let Some(result) = self.wait.as_mut().and_then(resume) {
            self.finish(&result);
        }
        if self.has_logs(log) {
            if self.shows_prompt {
                self.send(ERASE_LINE);
            }
            log.read(&mut self.log_position, &mut self.output);
            self.prompt();
        }
    }

    pub(crate) fn has_logs(&self, log: &Log) -> bool {
        self.log_position < log.end() && !self.is_waiting()
    }

    pub(crate) fn skip_logs(&mut self, log: &Log) {
        self.log_position = log.end();
    }

    fn finish(&mut self, result: &Result<Reply, Cause>) {
        self.wait = None;
        write_reply(result, &mut self.output);
        self.prompt();
    }

    /// Writing the line's start again puts the cursor in place, however wide its characters are.
    pub(crate) fn prompt(&mut self) {
        let prompt = if self.is_raw { RAW_PROMPT } else { PROMPT }.as_bytes();
        let (before, after) = self.editor.split_at_cursor();
        self.output.extend([prompt, before, after].concat());
        if !after.is_empty() {
            self.output.extend([b"\r", prompt, before].concat());
        }
        self.shows_prompt = true;
    }

    fn send(&mut self, text: &str) {
        self.output.extend_from_slice(text.as_bytes());
    }
}

fn describe(error: LineError) -> Cause {
    match error {
        LineError::TooLong => cause!("the line is longer than {MAX_LINE} bytes"),
        LineError::Overrun => cause!("part of the line was lost in an overrun; send it again"),
        LineError::Garbled => {
            cause!("part of the line arrived garbled; check the baud rate and the ground wire")
        }
    }
}
