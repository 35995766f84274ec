//! Parses a command line in three steps: split it into words, apply them, and validate the result.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use barelcd_protocol::message::{Cause, cause};

use super::keys::{Flag, KEYS, Key};
use super::model::Settings;
use super::presets::{BREADBOARD, Preset};
use super::problem::{MAX_PROBLEMS, Problem};
use super::words::{Word, words};
use super::{compat, secrets, typos, validate};

/// The longest command line that is read, in bytes.
pub const MAX_COMMAND_LINE: usize = 4096;

impl Settings {
    /// Reads a command line. A wrong word is reported and changes nothing, except that a misspelt
    /// `lcd.wiring` still picks its preset. Of two right words with one key, the later wins. Words
    /// without `lcd.` are ignored, and reported only if they look meant for barelcd.
    pub fn parse(command_line: &[u8]) -> (Self, Vec<Problem>) {
        if command_line.len() > MAX_COMMAND_LINE {
            let mut settings = Self::new(BREADBOARD);
            settings.options.wiring_is_impossible = true;
            let cause = cause!("cmdline.txt: it is longer than {MAX_COMMAND_LINE} bytes");
            return (settings, vec![Problem::new(cause)]);
        }

        // Split.
        let line = String::from_utf8_lossy(command_line);
        let (masked, secrets) = secrets::take_secrets(&line);
        let is_secret =
            |word: &Word<'_>| Key::named(word.key).is_some_and(|key| key.is(Flag::Secret));
        let words: Vec<_> = words(&masked)
            .filter(|word| !is_secret(word))
            .chain(secrets)
            .collect();
        let typos = typos::find(&masked);

        // Apply.
        let intended = typos.iter().filter_map(|typo| typo.intended);
        let preset =
            typos::intended_preset(intended.chain(words.iter().map(|word| (word.key, word.value))));
        let unknown = words.iter().filter(|word| Key::named(word.key).is_none());
        let mut problems: Vec<_> = unknown.take(MAX_PROBLEMS).map(typos::unknown_key).collect();
        let mut unreadable_pins = Vec::new();
        let mut settings = apply(preset, &words, &mut |key, word, advice| {
            unreadable_pins.extend(key.role());
            if problems.len() < MAX_PROBLEMS {
                problems.push(typos::invalid_value(key, word, advice));
            }
        });

        // Validate.
        problems.extend(
            typos
                .into_iter()
                .map(|typo| Problem::in_word(typo.source, typo.advice)),
        );
        problems.extend(validate::missing_keys(&settings));
        problems.truncate(MAX_PROBLEMS);
        problems.extend(validate::check_pins(&mut settings, &unreadable_pins));
        settings.command_line = String::from(&*line);
        (settings, problems)
    }
}

/// Applies `words` to `preset` in the order of the table, and passes each wrong value to `on_error`.
pub(super) fn apply<'a>(
    preset: Preset,
    words: &[Word<'a>],
    on_error: &mut dyn FnMut(&Key, &Word<'a>, Cause),
) -> Settings {
    let mut settings = Settings::new(preset);
    for key in KEYS {
        for word in (words.iter()).filter(|word| key.name.eq_ignore_ascii_case(word.key)) {
            let result = if word.has_open_quote {
                Err(cause!(r"close the quote, or write \s for each space"))
            } else if key.is(Flag::Text) {
                (key.set)(&mut settings, word.value)
            } else {
                (key.set)(&mut settings, word.value.trim_ascii())
            };
            if let Err(advice) = result {
                on_error(key, word, advice);
            }
        }
    }
    settings.panel = compat::panel_of(settings.hardware.module);
    settings
}
