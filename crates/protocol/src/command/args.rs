//! The argument parser. It reads a console line or a request's named fields. Each error names the
//! argument and its valid values.

use alloc::string::String;
use alloc::vec::Vec;

use barelcd::Geometry;

use super::range::{Range, RangeCheck, RangeChecker, invalid_argument};
use super::{Form, Param, Spec};
use crate::message::Quoted;
use crate::names::{nearest, strip_prefix};
use crate::text::hex_byte;
use crate::{Cause, cause};

/// The value of one named field, in the form that the argument parser reads.
#[derive(Clone, Debug)]
pub(crate) struct FieldValue {
    pub param: &'static Param,
    pub value: String,
}

pub(super) struct Args<'a> {
    spec: &'static Spec,
    /// The unread part of the line, or of the current field.
    rest: &'a str,
    /// The fields after the current one. `None` when reading a line.
    fields: Option<&'a [FieldValue]>,
    /// `None` if the panel's size is not known yet.
    checker: Option<RangeChecker>,
    /// The checks that must wait for the panel's size.
    pub deferred: Vec<RangeCheck>,
    /// The field and the word of each option, once they have been read.
    options: Option<Vec<(&'static str, &'a str)>>,
    /// Whether `--` ended the options.
    has_end_mark: bool,
}

impl<'a> Args<'a> {
    pub fn of_line(spec: &'static Spec, rest: &'a str, geometry: Option<Geometry>) -> Self {
        Self {
            spec,
            rest,
            fields: None,
            checker: geometry.map(RangeChecker::new),
            deferred: Vec::new(),
            options: None,
            has_end_mark: false,
        }
    }

    /// `fields` must be in the order of the command's parameters.
    pub fn of_fields(spec: &'static Spec, fields: &'a [FieldValue]) -> Self {
        Self {
            fields: Some(fields),
            has_end_mark: true,
            ..Self::of_line(spec, "", None)
        }
    }

    /// Moves on to `param`. With fields, its parser then sees only that field's value.
    pub fn select(&mut self, param: &Param) -> &mut Self {
        if let Some(fields) = &mut self.fields {
            let is_given = (fields.first()).is_some_and(|next| next.param.field == param.field);
            let given = is_given.then(|| fields.split_off_first()).flatten();
            let value = given.map(|field| field.value.as_str());
            self.options = Some(Vec::from_iter(value.map(|word| (param.field, word))));
            self.rest = value.filter(|_| !param.form.is_option()).unwrap_or("");
        }
        self
    }

    /// The next word, in this field or a later one. Empty at the end.
    fn peek(&self) -> &'a str {
        let later = self.fields.into_iter().flatten().map(|field| &*field.value);
        let mut words = [self.rest]
            .into_iter()
            .chain(later)
            .map(|text| split_word(text).0);
        words.find(|word| !word.is_empty()).unwrap_or("")
    }

    pub fn is_empty(&self) -> bool {
        self.peek().is_empty()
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

    /// Reads the next word with `parse`, whose error lists the valid values.
    pub fn read<T>(
        &mut self,
        label: &str,
        parse: impl FnOnce(&str) -> Result<T, Cause>,
    ) -> Result<T, Cause> {
        let word = self.word(label)?;
        parse(word).map_err(|advice| invalid_argument(label, word, advice))
    }

    fn word(&mut self, label: &str) -> Result<&'a str, Cause> {
        let (word, rest) = split_word(self.rest);
        self.rest = rest;
        if word.is_empty() {
            Err(cause!("{label} is missing; use {}", self.spec.usage))
        } else {
            Ok(word)
        }
    }

    /// Reads one or more items, up to the end of the line.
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

    /// Reads a number. Without the panel's size, its range check is deferred.
    pub fn number(&mut self, label: &'static str, range: Range) -> Result<u8, Cause> {
        let word = self.word(label)?;
        let check = RangeCheck {
            label,
            word: word.into(),
            range,
        };
        match &mut self.checker {
            Some(checker) => checker.check(&check),
            None => {
                self.deferred.push(check);
                let advice = || cause!("use a whole number below 256");
                word.parse()
                    .map_err(|_| invalid_argument(label, word, advice()))
            }
        }
    }

    /// Reads a byte in hex or in binary. Prefixes, quotes and a comma are allowed, so that source
    /// code can be pasted.
    pub fn hex(&mut self, label: &str, highest: u8) -> Result<u8, Cause> {
        self.read(label, |word| {
            let word = word.strip_suffix(',').unwrap_or(word);
            let word = word.trim_matches(['"', '\'']);
            hex_byte(strip_prefix(word, "0x").unwrap_or(word))
                .or_else(|| binary_byte(word))
                .filter(|&byte| byte <= highest)
                .ok_or_else(|| cause!("use hex from 00 to {highest:02X}"))
        })
    }

    /// Reads the option `param` with `parse`, if it was given. If it was given twice, the last wins.
    pub fn option<T>(
        &mut self,
        param: &Param,
        parse: fn(&str) -> Result<T, Cause>,
    ) -> Result<Option<T>, Cause> {
        let word = self.option_word(param)?;
        word.map(|word| parse(word).map_err(|advice| invalid_argument(param.label, word, advice)))
            .transpose()
    }

    fn option_word(&mut self, param: &Param) -> Result<Option<&'a str>, Cause> {
        if self.options.is_none() {
            self.options = Some(self.take_options()?);
        }
        let mut options = self.options.iter().flatten();
        let given = options.rfind(|(field, _)| *field == param.field);
        Ok(given.map(|&(_, word)| word))
    }

    /// Options are adjacent, in any order. Any other word ends them, and so does `--`.
    fn take_options(&mut self) -> Result<Vec<(&'static str, &'a str)>, Cause> {
        let mut options = Vec::new();
        loop {
            self.has_end_mark = self.take("--");
            let (word, rest) = split_word(self.rest);
            let name = word.strip_prefix("--").filter(|_| !self.has_end_mark);
            let Some((name, param)) = name.and_then(|name| Some((name, self.spec.option(name)?)))
            else {
                return Ok(options);
            };
            self.rest = rest;
            let word = match param.form {
                Form::Valued => self.word(param.label)?,
                _ => name,
            };
            options.push((param.field, word));
        }
    }

    /// Rejects an unknown `--option`, which would otherwise be displayed as text.
    pub fn reject_unknown_option(&self) -> Result<(), Cause> {
        let (word, _) = split_word(self.rest);
        let name = word.strip_prefix("--").filter(|_| !self.has_end_mark);
        let Some(name) = name.filter(|name| name.starts_with(char::is_alphabetic)) else {
            return Ok(());
        };
        let (word, advice) = (Quoted(word), "put -- before a text that starts so");
        Err(match nearest(name, self.spec.option_names()) {
            Some(suggestion) => cause!("no option \"{word}\"; try --{suggestion}, or {advice}"),
            None => cause!("no option \"{word}\"; {advice}"),
        })
    }

    /// The rest of the line, including its spaces.
    pub fn rest(&mut self) -> &'a str {
        core::mem::take(&mut self.rest)
    }

    pub fn end(&self) -> Result<(), Cause> {
        match self.peek() {
            "" => Ok(()),
            extra => Err(cause!(
                "\"{}\" is one word too many; use {}",
                Quoted(extra),
                self.spec.usage
            )),
        }
    }
}

/// Parses `0b00100`, Arduino's `B00100`, or a bare row of five or eight bits.
fn binary_byte(word: &str) -> Option<u8> {
    let digits = (strip_prefix(word, "0b").or_else(|| strip_prefix(word, "b")))
        .or(matches!(word.len(), 5 | 8).then_some(word))?
        .replace('_', "");
    let is_binary = digits.bytes().all(|digit| matches!(digit, b'0' | b'1'));
    is_binary.then(|| u8::from_str_radix(&digits, 2).ok())?
}

/// The first word, and what follows the one space after it.
pub(super) fn split_word(line: &str) -> (&str, &str) {
    let line = line.trim_start_matches(' ');
    line.split_once(' ').unwrap_or((line, ""))
}
