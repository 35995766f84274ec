//! Words that name values, each listed once for parsing, printing and error messages.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// A vocabulary. Where two words name one value, the first is printed.
pub(crate) struct Names<T: 'static>(pub &'static [(&'static str, T)]);

pub(crate) const ON_OFF: Names<bool> = Names(&[("on", true), ("off", false)]);

impl<T: Copy + PartialEq> Names<T> {
    /// The value that `word` names in any letter case, or else what would be right.
    pub fn parse(&self, word: &str) -> Result<T, String> {
        let found = self
            .0
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(word));
        found
            .map(|&(_, value)| value)
            .ok_or_else(|| format!("use {}", self.choices()))
    }

    pub fn name(&self, value: T) -> &'static str {
        self.0
            .iter()
            .find(|(_, named)| *named == value)
            .map_or("?", |(name, _)| name)
    }

    pub fn choices(&self) -> String {
        one_of(self.0.iter().map(|&(name, _)| name))
    }
}

/// "a, b or c".
pub(crate) fn one_of<'a>(words: impl Iterator<Item = &'a str>) -> String {
    match words.collect::<Vec<_>>().as_slice() {
        [first @ .., last] if !first.is_empty() => format!("{} or {last}", first.join(", ")),
        words => words.concat(),
    }
}

/// A user's word made fit to repeat in a message: short, and with no control characters.
pub(crate) fn quoted(word: &str) -> String {
    const LONGEST: usize = 40;
    let mut shown: String = word
        .chars()
        .take(LONGEST)
        .map(|c| if c.is_control() { '?' } else { c })
        .collect();
    if word.chars().nth(LONGEST).is_some() {
        shown.push_str("...");
    }
    shown
}

/// `word` without `prefix`, whatever its letter case.
pub(crate) fn strip_prefix<'a>(word: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = word.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}
