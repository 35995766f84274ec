//! [`Editor`] turns keys into lines, with editing, history and completion.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::completions;
use barelcd_protocol::limits::MAX_LINE;

use super::keys::Key;

const MAX_HISTORY: usize = 16;

/// Why a line may not be run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LineError {
    TooLong,
    Overrun,
    Garbled,
}

pub(super) enum Edit {
    /// The terminal should show this too.
    Echo(u8),
    /// The terminal should erase the last column.
    Rubout,
    /// The terminal should show the whole line again.
    Redraw,
    /// The terminal should list these words.
    Completions(Vec<String>),
    Interrupt,
    Line(Result<Vec<u8>, LineError>),
}

#[derive(Default)]
pub(super) struct Editor {
    line: Vec<u8>,
    /// How many bytes of the line stand before the cursor.
    cursor: usize,
    error: Option<LineError>,
    /// Newest first.
    history: VecDeque<Vec<u8>>,
    /// How many lines back the arrow keys have gone.
    recalled: usize,
}

impl Editor {
    /// The line, before and after the cursor.
    pub fn split_at_cursor(&self) -> (&[u8], &[u8]) {
        self.line.split_at(self.cursor)
    }

    pub fn forget_history(&mut self) {
        self.history.clear();
    }

    pub fn set_error(&mut self, error: LineError) {
        self.error.get_or_insert(error);
    }

    pub fn feed(&mut self, key: Key) -> Option<Edit> {
        match key {
            Key::Byte(byte) => self.insert(byte),
            Key::Enter => Some(self.finish()),
            Key::Tab => self.complete(),
            Key::Backspace => self.remove(self.previous_character(), self.cursor),
            Key::Delete => self.remove(self.cursor, self.next_character()),
            Key::DeleteWord => self.remove(self.previous_word(), self.cursor),
            Key::Discard => self.replace(Vec::new(), 0),
            Key::Interrupt => self.replace(Vec::new(), 0).map(|_| Edit::Interrupt),
            Key::Left => self.move_to(self.previous_character()),
            Key::Right => self.move_to(self.next_character()),
            Key::Home => self.move_to(0),
            Key::End => self.move_to(self.line.len()),
            Key::Up => self.recall(self.recalled + 1),
            Key::Down => self.recall(self.recalled.checked_sub(1)?),
        }
    }

    fn insert(&mut self, byte: u8) -> Option<Edit> {
        if self.line.len() == MAX_LINE {
            self.set_error(LineError::TooLong);
            return None;
        }
        self.line.insert(self.cursor, byte);
        self.cursor += 1;
        Some(match self.split_at_cursor() {
            (_, []) => Edit::Echo(byte),
            _ => Edit::Redraw,
        })
    }

    /// Only ASCII is known to be one column wide.
    fn remove(&mut self, start: usize, end: usize) -> Option<Edit> {
        let is_rubout = start < self.cursor && matches!(self.line[start..], [0..0x80]);
        self.line.drain(start..end).next()?;
        self.cursor = start;
        Some(if is_rubout {
            Edit::Rubout
        } else {
            Edit::Redraw
        })
    }

    fn move_to(&mut self, cursor: usize) -> Option<Edit> {
        (core::mem::replace(&mut self.cursor, cursor) != cursor).then_some(Edit::Redraw)
    }

    /// Bytes that are no UTF-8 count as the one `?` that they would show as.
    fn previous_character(&self) -> usize {
        let length = self
            .split_at_cursor()
            .0
            .utf8_chunks()
            .last()
            .map_or(0, |chunk| {
                match (chunk.valid().chars().next_back(), chunk.invalid()) {
                    (Some(last), []) => last.len_utf8(),
                    (_, invalid) => invalid.len(),
                }
            });
        self.cursor - length
    }

    fn next_character(&self) -> usize {
        let length = self
            .split_at_cursor()
            .1
            .utf8_chunks()
            .next()
            .map_or(0, |chunk| {
                let first = chunk.valid().chars().next();
                first.map_or(chunk.invalid().len(), char::len_utf8)
            });
        self.cursor + length
    }

    fn previous_word(&self) -> usize {
        let before = self.split_at_cursor().0.trim_ascii_end();
        let space = before.iter().rposition(|&byte| byte == b' ');
        space.map_or(0, |space| space + 1)
    }

    /// Where there is nothing to complete, a tab is a space, as it is in a script.
    fn complete(&mut self) -> Option<Edit> {
        let before = String::from_utf8_lossy(self.split_at_cursor().0).into_owned();
        let (start, choices) = completions(&before);
        let is_whole = choices.iter().any(|word| word.eq_ignore_ascii_case(start));
        let Some(first) = choices
            .first()
            .filter(|_| !is_whole && !before.trim_ascii().is_empty())
        else {
            return self.insert(b' ');
        };
        let shared = |word: &String| {
            word.bytes()
                .zip(first.bytes())
                .take_while(|(a, b)| a == b)
                .count()
        };
        let length = choices.iter().map(shared).min().unwrap_or(0);
        if start.is_empty() || length == start.len() {
            return Some(Edit::Completions(choices));
        }
        let space = (choices.len() == 1).then_some(b' ');
        for byte in first[start.len()..length].bytes().chain(space) {
            self.insert(byte);
        }
        Some(Edit::Redraw)
    }

    fn recall(&mut self, lines_back: usize) -> Option<Edit> {
        let line = match lines_back.checked_sub(1) {
            Some(index) => self.history.get(index)?.clone(),
            None => Vec::new(),
        };
        self.replace(line, lines_back)
    }

    fn replace(&mut self, line: Vec<u8>, lines_back: usize) -> Option<Edit> {
        (self.cursor, self.error, self.recalled) = (line.len(), None, lines_back);
        self.line = line;
        Some(Edit::Redraw)
    }

    fn finish(&mut self) -> Edit {
        let line = core::mem::take(&mut self.line);
        (self.cursor, self.recalled) = (0, 0);
        if self.error.is_none() && !line.is_empty() && self.history.front() != Some(&line) {
            self.history.truncate(MAX_HISTORY - 1);
            self.history.push_front(line.clone());
        }
        Edit::Line(self.error.take().map_or(Ok(line), Err))
    }
}
