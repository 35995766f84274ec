//! The UART's output as lines of text: as much of a terminal as the firmware's console needs.

use std::collections::VecDeque;

use anstyle_parse::{Params, Parser, Perform};
use barelcd_protocol::framing::{self, classify};
use unicode_width::UnicodeWidthChar;

const MAX_LINES: usize = 1000;
/// Longer than any line of the console's. Output with no line ends is broken here.
const MAX_LINE_LENGTH: usize = 2048;

#[derive(Default)]
pub struct Scrollback {
    parser: Parser,
    text: TextBuffer,
}

/// The lines of a window on the console, and where the cursor is in it.
#[derive(Debug, PartialEq)]
pub struct Window {
    pub lines: Vec<WrappedLine>,
    pub cursor: Option<(usize, usize)>,
    /// How many lines back the window is: what was asked for, as far as there are lines.
    pub scrolled: usize,
}

/// One line on the terminal: the whole of a line of output, or a piece of it.
#[derive(Debug, PartialEq)]
pub struct WrappedLine {
    pub text: String,
    pub kind: LineKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LineKind {
    Log,
    Error,
    Other,
}

#[derive(Default)]
struct TextBuffer {
    finished: VecDeque<Vec<char>>,
    current: Vec<char>,
    column: usize,
}

impl Scrollback {
    pub fn feed(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.parser.advance(&mut self.text, byte);
        }
    }

    /// The text wrapped to `width`, ending `scroll` lines before the newest.
    pub fn window(&self, width: usize, height: usize, scroll: usize) -> Window {
        let TextBuffer {
            finished,
            current,
            column,
        } = &self.text;
        // The blank makes room for the cursor after a line that fills the width.
        let with_blank = |text: &[char]| wrap(&[text, &[' ']].concat(), width);
        let (mut newest_first, up_to_cursor) =
            (with_blank(current), with_blank(&current[..*column]));
        let cursor_x = up_to_cursor
            .last()
            .map_or(0, |line| columns(&line.text) - 1);
        let cursor_from_end = newest_first.len() - up_to_cursor.len().min(newest_first.len());
        newest_first.reverse();
        for line in finished.iter().rev() {
            if newest_first.len() >= height + scroll {
                break;
            }
            newest_first.extend(wrap(line, width).into_iter().rev());
        }
        let scrolled = scroll.min(newest_first.len().saturating_sub(height));
        let shown = newest_first.into_iter().skip(scrolled).take(height);
        let lines: Vec<WrappedLine> = shown.rev().collect();
        let cursor_y = lines
            .len()
            .checked_sub(cursor_from_end + 1)
            .filter(|_| scrolled == 0);
        Window {
            lines,
            cursor: cursor_y.map(|y| (cursor_x, y)),
            scrolled,
        }
    }
}

/// Pieces no wider than `width`.
fn wrap(line: &[char], width: usize) -> Vec<WrappedLine> {
    let kind = match classify(&String::from_iter(line)) {
        framing::OutputLine::Log
        | framing::OutputLine::Booted
        | framing::OutputLine::Crashed(_) => LineKind::Log,
        framing::OutputLine::Error(_) => LineKind::Error,
        _ => LineKind::Other,
    };
    let mut pieces = Vec::new();
    let (mut piece, mut used) = (String::new(), 0);
    for &character in line {
        let needed = character.width().unwrap_or(0);
        if used + needed > width && used > 0 {
            pieces.push(std::mem::take(&mut piece));
            used = 0;
        }
        piece.push(character);
        used += needed;
    }
    pieces.push(piece);
    pieces
        .into_iter()
        .map(|text| WrappedLine { text, kind })
        .collect()
}

fn columns(text: &str) -> usize {
    text.chars().filter_map(UnicodeWidthChar::width).sum()
}

impl TextBuffer {
    fn finish_line(&mut self) {
        if self.finished.len() == MAX_LINES {
            self.finished.pop_front();
        }
        self.finished.push_back(std::mem::take(&mut self.current));
        self.column = 0;
    }
}

impl Perform for TextBuffer {
    fn print(&mut self, character: char) {
        if character.is_control() {
            return;
        }
        if self.column == MAX_LINE_LENGTH {
            self.finish_line();
        }
        match self.current.get_mut(self.column) {
            Some(cell) => *cell = character,
            None => self.current.push(character),
        }
        self.column += 1;
    }

    fn execute(&mut self, byte: u8) {
        match byte {
            b'\r' => self.column = 0,
            b'\n' => self.finish_line(),
            b'\t' => self.print(' '),
            0x08 => self.column = self.column.saturating_sub(1),
            _ => {}
        }
    }

    fn csi_dispatch(&mut self, params: &Params, _: &[u8], _: bool, action: u8) {
        let count = params
            .iter()
            .flatten()
            .next()
            .map_or(1, |&count| usize::from(count).max(1));
        match action {
            b'K' => self.current.truncate(self.column),
            b'C' => self.column = (self.column + count).min(self.current.len()),
            b'D' => self.column = self.column.saturating_sub(count),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn console(output: &str) -> Scrollback {
        let mut console = Scrollback::default();
        output.bytes().for_each(|byte| console.feed(&[byte]));
        console
    }

    fn texts(window: &Window) -> Vec<&str> {
        window
            .lines
            .iter()
            .map(|line| line.text.trim_end())
            .collect()
    }

    #[test]
    fn a_log_line_goes_above_the_line_being_typed() {
        let window = console("> msg 30°x\x08 \x08\r\x1b[K# log\r\n> msg 30°").window(80, 5, 0);
        assert_eq!(texts(&window), ["# log", "> msg 30°"]);
        assert_eq!(window.cursor, Some((9, 1)));
    }

    #[test]
    fn lines_wrap_by_their_width_on_screen() {
        let window = console("aカナ\r\nabcd").window(4, 5, 0);
        assert_eq!(texts(&window), ["aカ", "ナ", "abcd", ""]);
        assert_eq!(window.cursor, Some((0, 3)));
    }

    #[test]
    fn scrolling_stops_at_the_oldest_line() {
        let window = console("1\r\n2\r\n3\r\n4").window(9, 2, 50);
        assert_eq!(texts(&window), ["1", "2"]);
        assert_eq!((window.cursor, window.scrolled), (None, 2));
    }

    #[test]
    fn every_piece_of_a_log_line_is_marked_as_one() {
        let window = console("# abcd\r\n> a # b").window(4, 4, 0);
        let kinds: Vec<_> = window.lines.iter().map(|line| line.kind).collect();
        assert_eq!(
            kinds,
            [
                LineKind::Log,
                LineKind::Log,
                LineKind::Other,
                LineKind::Other
            ]
        );
    }

    #[test]
    fn other_escape_sequences_never_reach_the_terminal() {
        let window = console("a\x1b[2J\x1b]0;title\x07\u{9b}b").window(9, 1, 0);
        assert_eq!(texts(&window), ["ab"]);
    }

    #[test]
    fn the_scrollback_is_bounded() {
        let text = console(&("\n".repeat(5000) + &"x".repeat(5000))).text;
        assert_eq!(
            (text.finished.len(), text.current.len()),
            (MAX_LINES, 5000 % MAX_LINE_LENGTH)
        );
    }
}
