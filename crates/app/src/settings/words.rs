//! Splits cmdline.txt into `lcd.*` words, as people type them.

use alloc::string::{String, ToString};

use barelcd_protocol::names::strip_prefix;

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
            rest = skip_separators(rest);
            if rest.is_empty() {
                return None;
            }
            let Some(word) = setting_at(rest) else {
                rest = skip_word(rest);
                continue;
            };
            rest = rest.get(word.source.len()..)?;
            return Some(word);
        }
    })
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || character.is_control() || character == '\u{FEFF}'
}

/// For a quote, whether it is a single one.
pub(super) fn quote(character: char) -> Option<bool> {
    match character {
        '\'' | '‘' | '’' => Some(true),
        '"' | '“' | '”' | '„' => Some(false),
        _ => None,
    }
}

pub(super) fn skip_separators(text: &str) -> &str {
    text.trim_start_matches(is_separator)
}

pub(super) fn skip_word(text: &str) -> &str {
    text.trim_start_matches(|character| !is_separator(character))
}

pub(super) fn first_word(text: &str) -> &str {
    before(text, skip_word(text))
}

/// The first word of `text`, with its quoted value if it has one, as in `dyndbg="file a.c +p"`.
pub(super) fn first_word_with_value(text: &str) -> &str {
    let word = first_word(text);
    word.find('=')
        .and_then(|sign| enclosed(&text[sign + 1..]))
        .map_or(word, |(_, rest)| before(text, rest))
}

fn split_first(text: &str) -> Option<(char, &str)> {
    let mut characters = text.chars();
    Some((characters.next()?, characters.as_str()))
}

/// Returns the part of `text` before its suffix `rest`.
pub(super) fn before<'a>(text: &'a str, rest: &str) -> &'a str {
    text.get(..text.len() - rest.len()).unwrap_or_default()
}

/// If `text` starts with a quote: whether it is a single one, and what follows.
fn open_quote(text: &str) -> Option<(bool, &str)> {
    let (first, rest) = split_first(text)?;
    Some((quote(first)?, rest))
}

/// If `text` starts with a quote that is closed: what it encloses, and what follows.
///
/// Only a quote that ends a word closes, so `'it's here'` is one value.
pub(super) fn enclosed(text: &str) -> Option<(&str, &str)> {
    let (is_single, inside) = open_quote(text)?;
    let mut rest = inside;
    loop {
        let (character, after) = split_first(rest)?;
        if quote(character) == Some(is_single)
            && split_first(after).is_none_or(|(next, _)| is_separator(next))
        {
            return Some((before(inside, rest), after));
        }
        rest = after;
    }
}

/// The `lcd.*` word that `text` starts with.
pub(super) fn setting_at(text: &str) -> Option<Word<'_>> {
    let whole = enclosed(text);
    let opened = open_quote(text).map(|(_, rest)| rest);
    let setting = strip_prefix(
        whole.map(|(inside, _)| inside).or(opened).unwrap_or(text),
        "lcd.",
    )?;
    let after_key =
        setting.trim_start_matches(|character| character != '=' && !is_separator(character));
    let key = before(setting, after_key);
    let after_sign = strip_prefix(skip_separators(after_key), "=");
    let (value, rest, has_open_quote) = match (whole, after_sign) {
        (Some((_, rest)), value) => (value.unwrap_or_default(), rest, false),
        (None, Some(after_sign)) => {
            let (value, rest, is_open) = value_at(after_sign, !key.eq_ignore_ascii_case("text"));
            (value, rest, is_open || opened.is_some())
        }
        (None, None) => ("", after_key, opened.is_some()),
    };
    Some(Word {
        source: before(text, rest),
        key,
        value,
        has_open_quote,
    })
}

/// After a separator, a word with its own `=` is the next setting.
fn starts_value(text: &str) -> bool {
    let word = before(text, skip_word(text));
    !word.is_empty() && (open_quote(word).is_some() || !word.bytes().any(|byte| byte == b'='))
}

/// The value that `text` starts with, what follows it, and whether its quote stays open.
pub(super) fn value_at(text: &str, may_be_list: bool) -> (&str, &str, bool) {
    let text = Some(skip_separators(text))
        .filter(|text| starts_value(text))
        .unwrap_or(text);
    if let Some((inside, rest)) = enclosed(text) {
        return (inside, rest, false);
    }
    let mut rest = skip_word(text);
    while may_be_list && before(text, rest).ends_with(',') && starts_value(skip_separators(rest)) {
        rest = skip_word(skip_separators(rest));
    }
    (before(text, rest), rest, open_quote(text).is_some())
}

/// Joins `items` with commas.
pub(super) fn comma_list(items: impl IntoIterator<Item = impl ToString>) -> String {
    let items = items.into_iter().map(|item| item.to_string());
    items
        .reduce(|list, item| list + "," + &item)
        .unwrap_or_default()
}
