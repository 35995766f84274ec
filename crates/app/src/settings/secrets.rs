//! Masks secrets in a command line, also where their keys are mistyped.
//!
//! Only a secret key's own reader gets the real value. All other keys and all reports work on the
//! masked line, so they cannot leak one.

use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::Token;

use super::keys::{Flag, KEYS, Key, MASK};
use super::typos::{likely_key, linux};
use super::words::{
    Word, before, first_word_with_value, quote, setting_at, skip_separators, value_at,
};

/// `line` with `***` for each secret, and for whatever may be one behind a misspelt key, a missing
/// `=` or a stray space. Print settings only through this.
pub fn conceal(line: &str) -> String {
    take_secrets(line).0
}

/// The masked line, and the unmasked words of the secret keys.
pub(super) fn take_secrets(line: &str) -> (String, Vec<Word<'_>>) {
    let (mut shown, mut secrets) = (String::new(), Vec::new());
    let mut rest = line;
    // Whether the words that follow may be the rest of a secret, or even its start.
    let (mut may_continue, mut awaits_value) = (false, false);
    loop {
        let text = skip_separators(rest);
        shown += before(rest, text);
        let setting = setting_at(text);
        let word = setting.map_or(first_word_with_value(text), |setting| setting.source);
        if word.is_empty() {
            return (shown, secrets);
        }
        rest = &text[word.len()..];
        let key = setting.and_then(|setting| Key::named(setting.key));
        secrets.extend(setting.filter(|_| key.is_some_and(is_secret)));
        let is_other = word.contains('=') || word == "#" || linux::is_flag(word) && word.len() < 16;
        let start = match setting {
            None if awaits_value || may_continue && !is_other => Some(0),
            Some(setting) if key.is_none() && Token::new(setting.value).is_ok() => {
                after_secret_name(word, None).or(word.find('='))
            }
            _ => after_secret_name(word, key),
        };
        let broker = broker_start(word, key);
        let start = broker
            .filter(|&start| holds_login(&word[start..]))
            .or(start);
        let Some(start) = start else {
            // A user and a password may follow a broker, with only spaces between.
            (may_continue, awaits_value) = (broker.is_some(), false);
            shown += word;
            continue;
        };
        let value = word[start..]
            .trim_start_matches(|sign: char| "=:".contains(sign) || sign.is_whitespace());
        let is_none = value_at(value, false).0.eq_ignore_ascii_case("none");
        (may_continue, awaits_value) = (!is_none, value.is_empty());
        shown += before(word, value);
        if is_none || awaits_value {
            shown += value;
        } else {
            // Quotes that enclose more than the secret stay in pairs.
            let is_quote = |character: char| quote(character).is_some();
            let is_enclosed = before(word, value).contains(is_quote);
            shown += MASK;
            shown.extend(
                value
                    .chars()
                    .next_back()
                    .filter(|&last| is_enclosed && is_quote(last)),
            );
        }
    }
}

fn is_secret(key: &Key) -> bool {
    key.is(Flag::Secret)
}

/// Where the value starts in `word`, if it seems to name an MQTT broker.
fn broker_start(word: &str, key: Option<&Key>) -> Option<usize> {
    let lower = word.to_ascii_lowercase();
    let is_broker = match key {
        Some(key) => key.is(Flag::Broker),
        None => lower.contains("mqtt") || lower.contains("broker"),
    };
    is_broker.then(|| word.find(['=', ':']))?
}

/// Whether a broker is more than a scheme, a host and a port, as in `me:secret@host`.
fn holds_login(broker: &str) -> bool {
    let broker = broker.split_once("://").map_or(broker, |(_, rest)| rest);
    let port = broker.split_once(':').map_or("", |(_, port)| port);
    // A slash or a quote may follow.
    let port = port.trim_end_matches(|last: char| !last.is_ascii_alphanumeric());
    broker.contains(['@', ',', ';', '?']) || !port.bytes().all(|byte| byte.is_ascii_digit())
}

/// Where in `word` the name of a secret key ends. `key` is the one that the word sets.
fn after_secret_name(word: &str, key: Option<&Key>) -> Option<usize> {
    let lower = word.to_ascii_lowercase();
    let after = |parts: [&str; 3]| {
        let name = parts.concat();
        lower.find(&name).map(|start| start + name.len())
    };
    let spelt = KEYS
        .iter()
        .filter(|key| is_secret(key))
        .find_map(|secret| match key {
            Some(key) if key.is(Flag::Text) => after(["lcd.", secret.name, "="]),
            Some(key) if !is_secret(key) => after(["", secret.name, "="]),
            _ => after(["", secret.name, ""]),
        });
    // Each part of the name, as in `lcd_tokn` or `barelcd.secret`.
    let misspelt = || {
        let name = word
            .split(['=', ':'])
            .next()
            .filter(|name| *name != word || name.contains('.'))?;
        let mut end = 0;
        name.split_inclusive(|character: char| !character.is_alphanumeric())
            .find_map(|part| {
                end += part.len();
                likely_key(part).is_some_and(is_secret).then_some(end)
            })
    };
    spelt.or_else(|| key.is_none().then(misspelt)?)
}
