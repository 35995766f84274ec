//! Suggests the key, the preset or the size that a wrong word was meant to be.

use barelcd::Geometry;
use barelcd_protocol::message::{Cause, Quoted, cause};
use barelcd_protocol::names::{nearest, one_of, strip_prefix};

use crate::settings::keys::{Flag, KEYS, Key, parse_size};
use crate::settings::model::Settings;
use crate::settings::presets::{BREADBOARD, PRESETS, Preset};
use crate::settings::problem::Problem;
use crate::settings::words::Word;

pub fn unknown_key(word: &Word<'_>) -> Problem {
    let advice = match likely_key(word.key) {
        // The separator is not `=`.
        Some(key)
            if key
                .name
                .eq_ignore_ascii_case(first_alphanumeric_part(word.key)) =>
        {
            cause!("no such key; try lcd.{}=VALUE", key.name)
        }
        Some(key) => cause!("no such key; try lcd.{}", key.name),
        None => {
            let advice = one_of("no such key; use", KEYS.len(), &|index| KEYS[index].name);
            let brief = cause!("lcd.{}: no such key", Quoted(word.key));
            return Problem::in_word(word.source, advice).with_short_message(brief);
        }
    };
    Problem::in_word(word.source, advice)
}

/// Reports a value that `key` refused with `advice`, with a better suggestion if there is one.
pub fn invalid_value(key: &Key, word: &Word<'_>, advice: Cause) -> Problem {
    if key.is(Flag::Secret) {
        return Problem::new(cause!("lcd.{}: {advice}", key.name));
    }
    let problem = Problem::in_word(word.source, advice);
    if word.has_open_quote {
        problem
    } else if key.is(Flag::Preset) {
        let source = Quoted(word.source);
        problem.with_short_message(match PRESETS.guess(word.value) {
            Some(preset) => cause!("{source}: try {}", PRESETS.name(preset)),
            None => cause!("{source}: no such wiring"),
        })
    } else if key.is(Flag::Size) && parse_size(word.value).is_none() {
        likely_size(word.value).map_or(problem, |size| {
            Problem::in_word(word.source, cause!("try lcd.size={size}"))
        })
    } else {
        problem
    }
}

/// Returns the requested preset, even if it is misspelt. The default wiring would send the error
/// to unconnected pins and, on a MyPiShop board, drive GPIO23, which is wired to a button.
pub fn intended_preset<'a>(settings: impl Iterator<Item = (&'a str, &'a str)>) -> Preset {
    let is_punctuation = |character: char| !character.is_ascii_alphanumeric();
    settings
        .filter(|(name, _)| nearest_key(name).is_some_and(|key| key.is(Flag::Preset)))
        .filter_map(|(_, value)| PRESETS.guess(value.trim_matches(is_punctuation)))
        .last()
        .unwrap_or(BREADBOARD)
}

/// The key that `name` is a misspelling or an alias of.
pub fn likely_key(name: &str) -> Option<&'static Key> {
    // As in `mqtt_user` and `mqtt.password`.
    if let Some(key) = strip_prefix(name, "mqtt") {
        let starts_with = |start| strip_prefix(first_alphanumeric_part(key), start).is_some();
        return Key::named(match () {
            _ if starts_with("user") => "user",
            _ if starts_with("pa") || starts_with("pw") => "password",
            _ => "mqtt",
        });
    }
    let name = first_alphanumeric_part(name);
    let is_name = |alias: &str| alias.eq_ignore_ascii_case(name);
    Key::named(name)
        .or_else(|| (KEYS.iter()).find(|key| key.aliases.split_whitespace().any(is_name)))
        .or_else(|| nearest_key(name))
}

fn nearest_key(name: &str) -> Option<&'static Key> {
    Key::named(nearest(name, Settings::keys())?)
}

/// Returns the first run of letters and digits in `name`.
fn first_alphanumeric_part(name: &str) -> &str {
    name.split(|character: char| !character.is_alphanumeric())
        .find(|part| !part.is_empty())
        .unwrap_or_default()
}

/// Guesses the size from swapped dimensions (2x16), another separator (16,2) or a
/// part number (LCD1602A).
fn likely_size(value: &str) -> Option<Geometry> {
    const MIN_PLAUSIBLE_COLUMNS: u8 = 8;
    let mut numbers = value
        .split(|character: char| !character.is_ascii_digit())
        .filter(|digits| !digits.is_empty());
    let plausible_size = |(one, other): (&str, &str)| {
        let (one, other): (u8, u8) = (one.parse().ok()?, other.parse().ok()?);
        Geometry::new(one.max(other), one.min(other))
            .filter(|geometry| geometry.columns() >= MIN_PLAUSIBLE_COLUMNS)
    };
    match (numbers.next()?, numbers.next(), numbers.next()) {
        (one, Some(other), None) => plausible_size((one, other)),
        (name, None, _) if matches!(name.len(), 3 | 4) => {
            plausible_size(name.split_at(2)).or_else(|| plausible_size(name.split_at(1)))
        }
        _ => None,
    }
}
