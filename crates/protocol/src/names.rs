//! Words that name values, each listed once for parsing, printing and error messages.

use alloc::string::String;
use alloc::vec::Vec;

use crate::{Cause, cause};

/// A vocabulary. Where two words name one value, the first is printed.
pub struct Names<T: 'static>(pub &'static [(&'static str, T)]);

pub const ON_OFF: Names<bool> = Names(&[("on", true), ("off", false)]);

impl<T: Copy + PartialEq> Names<T> {
    /// The value that `word` names in any letter case, or else an error that lists the valid words.
    pub fn parse(&self, word: &str) -> Result<T, Cause> {
        let found = self
            .0
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(word));
        found
            .map(|&(_, value)| value)
            .ok_or_else(|| self.advice("use"))
    }

    /// The value that `word` names, or is a typo of.
    pub fn guess(&self, word: &str) -> Option<T> {
        let name = nearest(word, self.0.iter().map(|&(name, _)| name))?;
        self.parse(name).ok()
    }

    pub fn name(&self, value: T) -> &'static str {
        self.0
            .iter()
            .find(|(_, named)| *named == value)
            .map_or("?", |(name, _)| name)
    }

    pub fn words(&self) -> Vec<&'static str> {
        self.0.iter().map(|&(name, _)| name).collect()
    }

    pub fn advice(&self, lead: &str) -> Cause {
        one_of(lead, self.0.len(), &|index| self.0[index].0)
    }
}

/// `lead`, and then "a, b or c".
#[inline(never)]
pub fn one_of(lead: &str, count: usize, word: &dyn Fn(usize) -> &'static str) -> Cause {
    let mut list = String::new();
    for index in 0..count {
        list += match index {
            0 => " ",
            _ if index + 1 == count => " or ",
            _ => ", ",
        };
        list += word(index);
    }
    cause!("{lead}{list}")
}

/// The name that `word` is a typo of, if any: it has the same first letter and most of the same letters.
pub fn nearest<'n>(word: &str, names: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    let distance = |name: &str| -> usize {
        let mut difference = [0_isize; 256];
        for (text, step) in [(word, 1), (name, -1)] {
            for byte in text.bytes() {
                difference[usize::from(byte.to_ascii_lowercase())] += step;
            }
        }
        difference.iter().map(|count| count.unsigned_abs()).sum()
    };
    let initial = |text: &str| text.as_bytes().first().map(u8::to_ascii_lowercase);
    let (distance, name) = names
        .filter(|name| initial(name) == initial(word))
        .map(|name| (distance(name), name))
        .min_by_key(|&(distance, _)| distance)?;
    (2 * distance <= name.len()).then_some(name)
}

/// `word` without `prefix`, whatever its letter case.
pub fn strip_prefix<'a>(word: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = word.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}
