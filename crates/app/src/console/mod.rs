//! A [`Console`] serves one connection: keys go in, and echo, replies and logs come out.

mod batch;
mod editor;
mod keys;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::framing::{
    END_OF_BATCH, ERASE_LINE, LINE_END, LOG_MARK, PROMPT, RAW_PROMPT, write_reply,
};
use barelcd_protocol::limits::MAX_LINE;
use barelcd_protocol::{Access, Cause, Reply, Request, cause};

use crate::board::Received;
use crate::log::Log;
use crate::wait::{TypedOutcome, Wait};
use batch::PendingBatch;
use editor::{Edit, Editor, LineError};
use keys::{Key, KeyDecoder};

/// A line that a console has read. [`Console::respond`] must follow.
pub(crate) enum InputLine {
    /// With what its connection is allowed.
    Command(String, Access),
    /// A line in `raw` mode.
    Raw(String),
    /// A line in `batch` mode, which the console has kept for later.
    Queued,
    /// The lines of a batch that has ended.
    Batch(Vec<Request>, Access),
    Damaged(Cause),
}

/// What became of an [`InputLine`].
pub(crate) enum Response {
    Blank,
    Refused(Cause),
    Outcome(TypedOutcome),
    EnterRawMode(TypedOutcome),
    EnterBatchMode(TypedOutcome),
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
    batch: Option<PendingBatch>,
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
            batch: None,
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
                (self.is_raw, self.batch) = (false, None);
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
        let text = line.as_ref().map(|line| String::from_utf8_lossy(line));
        let line = match &text {
            Ok(text) => Ok(text.strip_prefix('\u{FEFF}').unwrap_or(text)),
            Err(error) => Err(describe(**error)),
        };
        let is_end =
            (line.as_ref()).is_ok_and(|line| line.trim().eq_ignore_ascii_case(END_OF_BATCH));
        if let Some(batch) = self.batch.take_if(|_| is_end) {
            let run = |requests| InputLine::Batch(requests, self.access);
            return batch.finish().map_or_else(InputLine::Damaged, run);
        } else if let Some(batch) = &mut self.batch {
            batch.push(line);
            return InputLine::Queued;
        }
        match line {
            Ok(line) if self.is_raw && !line.is_empty() => InputLine::Raw(line.into()),
            Ok(line) => InputLine::Command(line.into(), self.access),
            Err(cause) => InputLine::Damaged(cause),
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
            Response::EnterBatchMode(outcome) => {
                self.batch = Some(PendingBatch::default());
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
