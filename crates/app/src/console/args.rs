//! Reads a command's arguments. Each error names the argument and what would be right.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd::{Align, Layout, Level, Overflow, Position, Symbol};

use crate::names::{Names, quoted, strip_prefix};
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
        self.rest.trim_start().is_empty()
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
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Result<T, String> {
        let (word, rest) = split_word(self.rest);
        if word.is_empty() {
            return Err(format!("{what} is missing; use {}", self.usage));
        }
        self.rest = rest;
        parse(word).map_err(|advice| format!("{what} cannot be \"{}\"; {advice}", quoted(word)))
    }

    /// Reads one or more of something, up to the end of the line.
    pub fn list<T>(
        &mut self,
        read: impl Fn(&mut Self) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        let mut items = alloc::vec![read(self)?];
        while !self.is_empty() {
            items.push(read(self)?);
        }
        Ok(items)
    }

    /// Reads a command's only argument, a word of `names`.
    pub fn sole<T: Copy + PartialEq>(&mut self, what: &str, names: &Names<T>) -> Result<T, String> {
        let value = self.read(what, |word| names.parse(word))?;
        self.end().map(|()| value)
    }

    pub fn number(
        &mut self,
        what: &str,
        range: core::ops::RangeInclusive<u8>,
    ) -> Result<u8, String> {
        self.read(what, |word| {
            let number = word.parse().ok().filter(|number| range.contains(number));
            number.ok_or_else(|| format!("use {} to {}", range.start(), range.end()))
        })
    }

    pub fn row(&mut self, geometry: barelcd::Geometry) -> Result<u8, String> {
        self.number("ROW", 0..=geometry.rows() - 1)
    }

    pub fn position(&mut self, geometry: barelcd::Geometry) -> Result<Position, String> {
        Ok(Position::new(
            self.row(geometry)?,
            self.number("COL", 0..=geometry.columns() - 1)?,
        ))
    }

    /// A byte in hex. `0x` before it and a comma after it are allowed, so source code can be pasted.
    pub fn hex(&mut self, what: &str, highest: u8) -> Result<u8, String> {
        self.read(what, |word| {
            let digits = strip_prefix(word, "0x")
                .unwrap_or(word)
                .trim_end_matches(',');
            hex_byte(digits)
                .filter(|&byte| byte <= highest)
                .ok_or_else(|| format!("use hex from 00 to {highest:02X}"))
        })
    }

    pub fn level(&mut self) -> Result<Level, String> {
        self.read("LEVEL", |word| {
            let (value, full) = word
                .split_once('/')
                .unwrap_or((word.trim_end_matches('%'), "100"));
            match (value.parse(), full.parse()) {
                (Ok(value), Ok(full @ 1..)) if value <= full => Ok(Level::new(value, full)),
                _ => Err("use a whole percentage from 0 to 100, or a share such as 37/80".into()),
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

    pub fn end(&self) -> Result<(), String> {
        match split_word(self.rest).0 {
            "" => Ok(()),
            extra => Err(format!(
                "\"{}\" is one word too many; use {}",
                quoted(extra),
                self.usage
            )),
        }
    }
}

/// The first word, and what follows the one space after it.
pub(super) fn split_word(line: &str) -> (&str, &str) {
    let line = line.trim_start_matches(' ');
    line.split_once(' ').unwrap_or((line, ""))
}
