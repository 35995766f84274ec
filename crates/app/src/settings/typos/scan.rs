//! Finds words that are not settings, but were meant for barelcd.
//!
//! The line also holds the boot firmware's words and perhaps Linux's. A false report would show at
//! every boot, so a doubtful word is not reported.

use alloc::vec::Vec;

use barelcd_protocol::message::{Cause, Quoted, cause};
use barelcd_protocol::names::strip_prefix;
use barelcd_protocol::vocabulary::items;

use super::linux;
use super::suggest::likely_key;
use crate::settings::keys::{Flag, Key, MASK, parse_size};
use crate::settings::model::Settings;
use crate::settings::presets::PRESETS;
use crate::settings::problem::MAX_PROBLEMS;
use crate::settings::words::{
    Word, before, first_word, first_word_with_value, setting_at, skip_separators, skip_word,
    value_at,
};

pub struct Typo<'a> {
    /// The words at fault, as typed.
    pub source: &'a str,
    pub advice: Cause,
    /// The key and value, if only the `lcd.` is at fault.
    pub intended: Option<(&'static str, &'a str)>,
}

impl<'a> Typo<'a> {
    fn new(source: &'a str, advice: Cause) -> Self {
        let intended = None;
        Self {
            source,
            advice,
            intended,
        }
    }
}

/// The typos in a command line whose secrets have been masked.
pub fn find(line: &str) -> Vec<Typo<'_>> {
    let mut typos = Vec::new();
    let mut is_after_hash = false;
    let mut rest = line;
    while typos.len() < MAX_PROBLEMS {
        let text = skip_separators(rest);
        is_after_hash &= !before(rest, text).contains('\n');
        let word = first_word(text);
        let (typo, source) = match setting_at(text) {
            _ if word.is_empty() => break,
            Some(setting) if is_after_hash => {
                let advice = cause!("what follows # does apply; delete this or the #");
                (Some(Typo::new(setting.source, advice)), setting.source)
            }
            Some(setting) => (unquoted_space(text, setting), setting.source),
            // `#lcd.size=20x4` does turn off that one word.
            None if is_after_hash || word.starts_with('#') => {
                is_after_hash |= !word.contains('=');
                (None, word)
            }
            None => (wrong_prefix(text, word), first_word_with_value(text)),
        };
        rest = &text[typo.as_ref().map_or(source, |typo| typo.source).len()..];
        typos.extend(typo);
    }
    typos
}

/// Detects a value that contains an unquoted space. `text` starts with `setting`.
fn unquoted_space<'a>(text: &'a str, setting: Word<'a>) -> Option<Typo<'a>> {
    let after = &text[setting.source.len()..];
    let (mut rest, mut end) = (after, after);
    loop {
        let next = skip_separators(rest);
        let word = first_word(next);
        if matches!(word, "" | "#")
            || word.contains('=')
            || setting_at(next).is_some()
            || before(rest, next).contains('\n')
        {
            break;
        }
        rest = skip_word(next);
        if skip_separators(rest).starts_with('=') {
            break;
        }
        if !linux::is_flag(word) {
            end = rest;
        }
    }
    let more = before(after, end);
    if more.is_empty() || setting.has_open_quote {
        return None;
    }
    let (key, value) = (Key::named(setting.key)?, setting.value);
    let advice = if key.is(Flag::Text) {
        let whole = [value, more].concat();
        cause!("try lcd.text=\"{}\"", Quoted(&whole))
    } else if key.is(Flag::Secret) && value == MASK {
        match accepts(key, "two words") {
            true => cause!("put a password with spaces in quotes"),
            false => cause!("a secret holds no space"),
        }
    } else {
        let parts: Vec<_> = items(value).chain(items(more)).collect();
        let whole = [",", "-"]
            .map(|sign| parts.join(sign))
            .into_iter()
            // A value that is wrong by itself has been reported already.
            .find(|whole| accepts(key, value) && accepts(key, whole))?;
        cause!("try lcd.{}={}", key.name, Quoted(&whole))
    };
    Some(Typo::new(before(text, end), advice))
}

/// Detects a setting whose `lcd.` is missing or mistyped. `text` starts with `word`.
fn wrong_prefix<'a>(text: &'a str, word: &'a str) -> Option<Typo<'a>> {
    if word.starts_with(|first: char| first.is_ascii_digit()) && parse_size(word).is_some() {
        return Some(Typo::new(word, cause!("try lcd.size={}", Quoted(word))));
    }
    if let Some(typo) = missing_space(text, word) {
        return Some(typo);
    }
    let name = word.split('=').next()?;
    let after_sign = skip_separators(&text[name.len()..]).strip_prefix('=');
    let value = || after_sign.map(|after_sign| value_at(after_sign, true));

    let name = name.trim_start_matches(|first: char| !first.is_ascii_alphanumeric());
    let name = strip_prefix(name, "bare").unwrap_or(name);
    let key = match (strip_prefix(name, "lcd"), name.split_once('.')) {
        (_, Some((prefix, key))) if resembles_lcd(prefix) => likely_key(key)?.name,
        (Some(key), _) => likely_key(key)?.name,
        _ => {
            let key = Key::named(name).filter(|_| !linux::is_key(name))?;
            let value = value()?.0;
            let is_number = value.starts_with(|first: char| first.is_ascii_digit());
            (is_number || key.is(Flag::Secret) || accepts(key, value)).then_some(key.name)?
        }
    };
    let (Some(after_sign), Some((value, rest, _))) = (after_sign, value()) else {
        return Some(Typo::new(word, cause!("try lcd.{key}=VALUE")));
    };
    let as_typed = skip_separators(before(after_sign, rest));
    Some(Typo {
        source: before(text, rest),
        advice: cause!("try lcd.{key}={}", Quoted(as_typed)),
        intended: Some((key, value)),
    })
}

/// Detects a setting that was appended to a Linux parameter without a space.
fn missing_space<'a>(text: &'a str, word: &'a str) -> Option<Typo<'a>> {
    let is_prefix = |bytes: &[u8]| bytes.eq_ignore_ascii_case(b"lcd.");
    let start = word.as_bytes().windows(4).position(is_prefix)?;
    let (head, setting) = (
        word[..start].trim_end_matches([',', ';']),
        setting_at(&text[start..])?,
    );
    let key = Key::named(setting.key)?.name;
    // An underscore belongs to a module's name, as in `usb_lcd.size`.
    let is_linux = head.contains('=') || (linux::is_flag(head) && !head.ends_with(['_', '-']));
    (is_linux && setting.source.contains('=')).then(|| Typo {
        source: &text[..start + setting.source.len()],
        advice: cause!("put a space before lcd.{key}"),
        intended: Some((key, setting.value)),
    })
}

/// Whether `prefix` is `lcd` with a letter wrong, missing, doubled or out of place.
fn resembles_lcd(prefix: &str) -> bool {
    let letters = || prefix.bytes().map(|byte| byte.to_ascii_lowercase());
    let in_place = letters().zip(*b"lcd").filter(|(one, other)| one == other);
    match prefix.len() {
        3 if in_place.count() == 2 => true,
        2..=4 => letters().all(|letter| b"lcd".contains(&letter)),
        _ => false,
    }
}

/// Whether `value` is right for `key` on some wiring.
fn accepts(key: &Key, value: &str) -> bool {
    PRESETS
        .0
        .iter()
        .any(|&(_, preset)| (key.set)(&mut Settings::new(preset), value).is_ok())
}
