//! Splits cmdline.txt into `lcd.*` words, as people type them.

use crate::names::strip_prefix;

/// One `lcd.KEY=VALUE` of a command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word<'a> {
    /// All of it, as typed.
    pub source: &'a str,
    /// What stands between `lcd.` and `=`, in the case it was typed in.
    pub key: &'a str,
    /// What follows `=`, without its quotes.
    pub value: &'a str,
    /// Whether a quote opens and nothing closes it.
    pub has_open_quote: bool,
}

/// The `lcd.*` words of `text`. Other words are skipped.
pub fn words(text: &str) -> impl Iterator<Item = Word<'_>> {
    let mut rest = text;
    core::iter::from_fn(move || {
        loop {
            rest = rest.trim_start_matches(is_gap);
            if rest.is_empty() {
                return None;
            }
            let word = setting_at(rest);
            rest = &rest[word.map_or_else(|| bare(rest).len(), |word| word.source.len())..];
            if word.is_some() {
                return word;
            }
        }
    })
}

fn is_gap(character: char) -> bool {
    character.is_whitespace() || character.is_control() || character == '\u{FEFF}'
}

fn is_quote(character: char) -> bool {
    matches!(character, '"' | '\'' | '“' | '”' | '„' | '‘' | '’')
}

fn bare(text: &str) -> &str {
    text.split(is_gap).next().unwrap_or_default()
}

/// If `text` starts with a quote that is closed: what it encloses, and the length with the quotes.
///
/// Only a quote that ends a word closes, so `'it's here'` is one value.
fn enclosed(text: &str) -> Option<(&str, usize)> {
    let is_single = |quote: char| matches!(quote, '\'' | '‘' | '’');
    let open = text.chars().next().filter(|&first| is_quote(first))?;
    let inside = &text[open.len_utf8()..];
    inside
        .match_indices(|c| is_quote(c) && is_single(c) == is_single(open))
        .find_map(|(at, close)| {
            let end = at + close.len();
            bare(&inside[end..])
                .is_empty()
                .then_some((&inside[..at], open.len_utf8() + end))
        })
}

fn setting_at(text: &str) -> Option<Word<'_>> {
    if let Some((inside, length)) = enclosed(text) {
        let setting = strip_prefix(inside, "lcd.")?;
        let (key, value) = setting.split_once('=').unwrap_or((setting, ""));
        return Some(Word {
            source: &text[..length],
            key: key.trim(),
            value,
            has_open_quote: false,
        });
    }
    let unquoted = text.strip_prefix(is_quote);
    let setting = strip_prefix(unquoted.unwrap_or(text), "lcd.")?;
    let key = bare(setting).split('=').next().unwrap_or_default();
    let after_key = &setting[key.len()..];
    let (value, rest) = match after_key.trim_start_matches(is_gap).strip_prefix('=') {
        Some(after_sign) => value_at(after_sign, !key.eq_ignore_ascii_case("text")),
        None => (Ok(""), after_key),
    };
    Some(Word {
        source: &text[..text.len() - rest.len()],
        key,
        value: value.unwrap_or_else(|unclosed| unclosed),
        has_open_quote: unquoted.is_some() || value.is_err(),
    })
}

/// The value that `text` starts with (`Err` if its quote stays open), and what follows it.
fn value_at(text: &str, may_be_list: bool) -> (Result<&str, &str>, &str) {
    // After a gap, a word with its own `=` is the next setting.
    let is_value =
        |word: &str| !word.is_empty() && (word.starts_with(is_quote) || !word.contains('='));
    let after_gap = text.trim_start_matches(is_gap);
    let text = if is_value(bare(after_gap)) {
        after_gap
    } else {
        text
    };
    if let Some((inside, length)) = enclosed(text) {
        return (Ok(inside), &text[length..]);
    }
    let mut length = bare(text).len();
    while may_be_list && text[..length].ends_with(',') {
        let next = text[length..].trim_start_matches(is_gap);
        if !is_value(bare(next)) {
            break;
        }
        length = text.len() - next.len() + bare(next).len();
    }
    let (value, rest) = text.split_at(length);
    (
        if value.starts_with(is_quote) {
            Err(value)
        } else {
            Ok(value)
        },
        rest,
    )
}
