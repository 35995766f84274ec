//! Turns keystrokes into lines: echo, backspace, Ctrl-C, Ctrl-U and history.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

pub(super) const MAX_LINE: usize = 1024;
const HISTORY_LINES: usize = 16;
/// Back to the first column, and erase the line.
pub(super) const ERASE_LINE: &[u8] = b"\r\x1b[K";

const CTRL_C: u8 = 0x03;
const BACKSPACE: u8 = 0x08;
const CTRL_U: u8 = 0x15;
const CTRL_X: u8 = 0x18;
const ESCAPE: u8 = 0x1B;
const DELETE: u8 = 0x7F;

/// Why a line may not be run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Damage {
    TooLong,
    Overrun,
    Garbled,
}

pub(super) enum Edit {
    /// The terminal should show this too.
    Echo(u8),
    /// The terminal should take back one column.
    Rubout,
    /// The terminal should show the whole line again.
    Redraw,
    Interrupt,
    Line(Result<Vec<u8>, Damage>),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Previous {
    #[default]
    Plain,
    CarriageReturn,
    Escape,
    /// Inside `ESC [` or `ESC O`, which is how terminals send their special keys.
    Sequence,
}

#[derive(Default)]
pub(super) struct Editor {
    line: Vec<u8>,
    damage: Option<Damage>,
    previous: Previous,
    /// Newest first.
    history: VecDeque<Vec<u8>>,
    /// How many lines back the arrow keys have gone.
    recalled: usize,
}

impl Editor {
    pub fn line(&self) -> &[u8] {
        &self.line
    }

    pub fn spoil(&mut self, damage: Damage) {
        self.damage.get_or_insert(damage);
    }

    pub fn feed(&mut self, byte: u8) -> Option<Edit> {
        match (core::mem::take(&mut self.previous), byte) {
            (Previous::CarriageReturn, b'\n') => None,
            (Previous::Escape, b'[' | b'O') | (Previous::Sequence, 0x20..=0x3F) => {
                self.expect(Previous::Sequence)
            }
            (Previous::Sequence, b'A') => self.recall(self.recalled + 1),
            (Previous::Sequence, b'B') => self.recall(self.recalled.checked_sub(1)?),
            (Previous::Sequence, 0x40..=0x7E) => None,
            (_, ESCAPE) => self.expect(Previous::Escape),
            (_, b'\r') => {
                self.previous = Previous::CarriageReturn;
                Some(self.finish())
            }
            (_, b'\n') => Some(self.finish()),
            (_, CTRL_C) => self.discard(Edit::Interrupt),
            (_, CTRL_U | CTRL_X) => self.discard(Edit::Redraw),
            (_, BACKSPACE | DELETE) => self.remove_character(),
            (_, b'\t') => self.insert(b' '),
            (_, ..b' ') => None,
            _ => self.insert(byte),
        }
    }

    fn expect(&mut self, previous: Previous) -> Option<Edit> {
        self.previous = previous;
        None
    }

    fn insert(&mut self, byte: u8) -> Option<Edit> {
        if self.line.len() == MAX_LINE {
            self.spoil(Damage::TooLong);
            return None;
        }
        self.line.push(byte);
        Some(Edit::Echo(byte))
    }

    /// Only ASCII is known to be one column wide.
    fn remove_character(&mut self) -> Option<Edit> {
        let chunk = self.line.utf8_chunks().last()?;
        let last = chunk
            .valid()
            .chars()
            .next_back()
            .filter(|_| chunk.invalid().is_empty());
        self.line
            .truncate(self.line.len() - last.map_or(chunk.invalid().len(), char::len_utf8));
        Some(if last.is_some_and(|last| last.is_ascii()) {
            Edit::Rubout
        } else {
            Edit::Redraw
        })
    }

    fn discard(&mut self, edit: Edit) -> Option<Edit> {
        (self.line, self.damage, self.recalled) = (Vec::new(), None, 0);
        Some(edit)
    }

    fn recall(&mut self, lines_back: usize) -> Option<Edit> {
        self.line = match lines_back.checked_sub(1) {
            Some(index) => self.history.get(index)?.clone(),
            None => Vec::new(),
        };
        (self.damage, self.recalled) = (None, lines_back);
        Some(Edit::Redraw)
    }

    fn finish(&mut self) -> Edit {
        let line = core::mem::take(&mut self.line);
        self.recalled = 0;
        if self.damage.is_none() && !line.is_empty() && self.history.front() != Some(&line) {
            self.history.truncate(HISTORY_LINES - 1);
            self.history.push_front(line.clone());
        }
        Edit::Line(self.damage.take().map_or(Ok(line), Err))
    }
}
