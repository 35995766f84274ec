//! Splits the UART's output into replies and log lines.

use std::collections::VecDeque;
use std::mem;

const WIPE_LINE: &str = "\r\x1b[K";
const PROMPTS: [&str; 2] = ["> ", "raw> "];
const MAX_RECENT_LINES: usize = 12;

/// A log line, without its `# `.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LogLine {
    pub at: u64,
    pub text: String,
}

/// The lines before `ok`, or the cause after `error: `.
pub type Reply = Result<Vec<String>, String>;

#[derive(Default)]
pub(crate) struct UartLines {
    unfinished_line: Vec<u8>,
    unfinished_reply: Vec<String>,
    pub replies: VecDeque<Reply>,
    pub logs: VecDeque<LogLine>,
    /// For the message of a failed test.
    pub recent: VecDeque<String>,
}

impl UartLines {
    pub fn push(&mut self, at: u64, byte: u8) {
        self.unfinished_line.push(byte);
        let Some(line) = self.unfinished_line.strip_suffix(b"\r\n") else {
            return;
        };
        let line = String::from_utf8_lossy(line);
        let line = line.rsplit(WIPE_LINE).next().unwrap_or_default().to_owned();
        self.unfinished_line.clear();
        self.classify(at, &line);
        if self.recent.len() == MAX_RECENT_LINES {
            self.recent.pop_front();
        }
        self.recent.push_back(line);
    }

    fn classify(&mut self, at: u64, line: &str) {
        if let Some(text) = line.strip_prefix("# ") {
            let text = text.to_owned();
            self.logs.push_back(LogLine { at, text });
        } else if let Some(cause) = line.strip_prefix("error: ") {
            self.unfinished_reply.clear();
            self.replies.push_back(Err(cause.to_owned()));
        } else if line == "ok" {
            let lines = mem::take(&mut self.unfinished_reply);
            self.replies.push_back(Ok(lines));
        } else if !line.is_empty() && !PROMPTS.iter().any(|prompt| line.starts_with(prompt)) {
            self.unfinished_reply.push(line.to_owned());
        }
    }

    pub fn shows_prompt(&self) -> bool {
        self.unfinished_line.ends_with(b"> ")
    }
}
