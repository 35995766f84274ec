//! Reads a command's arguments. Each error names the argument and what would be right.

use alloc::vec::Vec;

use barelcd::{Align, Layout, Level, Overflow, Position, Symbol};

use crate::message::{Cause, Quoted, cause};
use crate::names::{Names, strip_prefix};
use crate::text::{hex_byte, unescape};

pub(super) struct Args<'a> {
    rest: &'a str,
    /// How the command is written, for when an argument is missing or left over.
    usage: &'static str,
}

impl<'a> Args<'a> {
    pub fn new(rest: &'a str, usage: &'static str) -> Self {
        Self { rest, usage }
    }

    pub fn is_empty(&self) -> bool {
        split_word(self.rest).0.is_empty()
    }

    /// Takes the next word if it is `word`.
    pub fn take(&mut self, word: &str) -> bool {
        let (next, rest) = split_word(self.rest);
        let is_next = next.eq_ignore_ascii_case(word);
        if is_next {
            self.rest = rest;
        }
        is_next
    }

    /// Reads the next word with `parse`, whose error says what would be right.
    pub fn read<T>(
        &mut self,
        what: &str,
        parse: impl FnOnce(&str) -> Result<T, Cause>,
    ) -> Result<T, Cause> {
        let word = self.word(what)?;
        parse(word).map_err(|advice| wrong(what, word, advice))
    }

    fn word(&mut self, what: &str) -> Result<&'a str, Cause> {
        let (word, rest) = split_word(self.rest);
        self.rest = rest;
        if word.is_empty() {
            Err(cause!("{what} is missing; use {}", self.usage))
        } else {
            Ok(word)
        }
    }

    /// Reads one or more of something, up to the end of the line.
    pub fn list<T>(
        &mut self,
        read: impl Fn(&mut Self) -> Result<T, Cause>,
    ) -> Result<Vec<T>, Cause> {
        let mut items = Vec::new();
        while items.is_empty() || !self.is_empty() {
            items.push(read(self)?);
        }
        Ok(items)
    }

    /// Reads a command's only argument, a word of `names`.
    pub fn sole<T: Copy + PartialEq>(&mut self, what: &str, names: &Names<T>) -> Result<T, Cause> {
        let value = self.read(what, |word| names.parse(word))?;
        self.end().map(|()| value)
    }

    pub fn number(
        &mut self,
        what: &str,
        range: core::ops::RangeInclusive<u8>,
    ) -> Result<u8, Cause> {
        self.read(what, |word| {
            let number = word.parse().ok().filter(|number| range.contains(number));
            number.ok_or_else(|| cause!("use {} to {}", range.start(), range.end()))
        })
    }

    pub fn row(&mut self, geometry: barelcd::Geometry) -> Result<u8, Cause> {
        self.number("ROW", 0..=geometry.rows() - 1)
    }

    pub fn position(&mut self, geometry: barelcd::Geometry) -> Result<Position, Cause> {
        Ok(Position::new(
            self.row(geometry)?,
            self.number("COL", 0..=geometry.columns() - 1)?,
        ))
    }

    /// A byte in hex. `0x` before it and a comma after it are allowed, so source code can be pasted.
    pub fn hex(&mut self, what: &str, highest: u8) -> Result<u8, Cause> {
        self.read(what, |word| {
            let word = word.strip_suffix(',').unwrap_or(word);
            let digits = strip_prefix(word, "0x").unwrap_or(word);
            hex_byte(digits)
                .filter(|&byte| byte <= highest)
                .ok_or_else(|| cause!("use hex from 00 to {highest:02X}"))
        })
    }

    pub fn level(&mut self) -> Result<Level, Cause> {
        self.read("LEVEL", |word| {
            let (value, full) = word
                .split_once('/')
                .unwrap_or((word.strip_suffix('%').unwrap_or(word), "100"));
            match (value.parse(), full.parse()) {
                (Ok(value), Ok(full @ 1..)) if value <= full => Ok(Level::new(value, full)),
                _ => Err(cause!(
                    "use a whole percentage from 0 to 100, or a share such as 37/80"
                )),
            }
        })
    }

    /// Reads the layout options. Anything else, and anything after `--`, is not an option.
    pub fn layout(&mut self, overflow: Overflow) -> Layout {
        const ALIGNS: [(&str, Align); 3] = [
            ("--left", Align::Left),
            ("--center", Align::Center),
            ("--right", Align::Right),
        ];
        let mut layout = Layout {
            overflow,
            ..Layout::default()
        };
        while !self.take("--") {
            match ALIGNS.into_iter().find(|(option, _)| self.take(option)) {
                Some((_, align)) => layout.align = align,
                None if self.take("--wrap") => layout.overflow = Overflow::WrapWords,
                None => break,
            }
        }
        layout
    }

    /// The rest of the line, spaces and all.
    pub fn rest(&mut self) -> &'a str {
        core::mem::take(&mut self.rest)
    }

    pub fn text(&mut self) -> Vec<Symbol> {
        unescape(self.rest())
    }

    pub fn end(&self) -> Result<(), Cause> {
        match split_word(self.rest).0 {
            "" => Ok(()),
            extra => Err(cause!(
                "\"{}\" is one word too many; use {}",
                Quoted(extra),
                self.usage
            )),
        }
    }
}

#[inline(never)]
fn wrong(what: &str, word: &str, advice: Cause) -> Cause {
    cause!("{what} cannot be \"{}\"; {advice}", Quoted(word))
}

/// The first word, and what follows the one space after it.
pub(super) fn split_word(line: &str) -> (&str, &str) {
    let line = line.trim_start_matches(' ');
    line.split_once(' ').unwrap_or((line, ""))
}
