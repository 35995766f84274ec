//! Changes settings while the firmware runs, for the `set` command.
//!
//! The new words are merged into the command line, which is then parsed as at boot. So what is
//! tried is exactly what that line would do from the card.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::message::{Cause, cause};
use barelcd_protocol::names::strip_prefix;

use super::keys::{Flag, Key};
use super::model::Settings;
use super::parse::apply;
use super::presets::PRESETS;
use super::problem::Problem;
use super::secrets::conceal;
use super::words::{Word, setting_at, skip_separators, words};

impl Settings {
    /// The command line that these were read from, safe to print.
    pub(crate) fn line(&self) -> String {
        conceal(&self.command_line).replace(char::is_control, " ")
    }

    /// These settings with the words of `typed`, whose `lcd.` may be left out. The problems that
    /// remain are of keys that only apply at boot.
    pub(crate) fn amended(&self, typed: &str) -> Result<(Self, Vec<Problem>), Cause> {
        let typed = with_prefixes(typed)?;
        let (new_presets, typed): (Vec<_>, Vec<_>) =
            words(&typed).partition(|word| has(word, Flag::Preset));
        let mut preset = self.preset;
        for word in &new_presets {
            let refusal = |advice| cause!("{}", Problem::in_word(word.source, advice));
            preset = PRESETS.parse(word.value.trim_ascii()).map_err(refusal)?;
        }

        let is_replaced = |old: &Word<'_>| {
            has(old, Flag::Preset)
                || has(old, Flag::OfWiring) && !new_presets.is_empty()
                || (typed.iter()).any(|new| new.key.eq_ignore_ascii_case(old.key))
        };
        let (mut kept, at_boot): (Vec<_>, Vec<_>) = words(&self.command_line)
            .filter(|word| Key::named(word.key).is_some() && !word.has_open_quote)
            .filter(|word| !is_replaced(word))
            .partition(|word| has(word, Flag::Live));

        // Old words that would be wrong are dropped. But a wrong pin that has left the wiring
        // unknown stays until it is corrected, since no pin may be driven until then.
        apply(
            preset,
            &[&kept[..], &typed].concat(),
            &mut |key, wrong, _| {
                if key.role().is_none() || self.can_drive_pins() {
                    kept.retain(|word| word != wrong);
                }
            },
        );

        let at_boot = join(&at_boot);
        let name = PRESETS.name(preset);
        let line = format!("lcd.wiring={name}{}{}{at_boot}", join(&kept), join(&typed));
        let (settings, problems) = Self::parse(line.as_bytes());
        let old_problems = Self::parse(at_boot.as_bytes()).1;
        match problems
            .iter()
            .find(|problem| !old_problems.contains(problem))
        {
            Some(problem) => Err(cause!("{problem}")),
            None => Ok((settings, problems)),
        }
    }
}

fn has(word: &Word<'_>, flag: Flag) -> bool {
    Key::named(word.key).is_some_and(|key| key.is(flag))
}

/// The words as typed, each after a space.
fn join(words: &[Word<'_>]) -> String {
    words.iter().flat_map(|word| [" ", word.source]).collect()
}

/// `typed` as it would stand in cmdline.txt. No error repeats a value, which may be a secret.
fn with_prefixes(typed: &str) -> Result<String, Cause> {
    let (mut line, mut rest) = (String::new(), skip_separators(typed));
    while !rest.is_empty() {
        let bare = strip_prefix(rest, "lcd.").unwrap_or(rest);
        let text = format!("lcd.{bare}");
        let word = setting_at(&text).filter(|word| word.source.contains('='));
        let word = word.ok_or_else(|| cause!(r"use KEY=VALUE, with \s for a space in a value"))?;
        match Key::named(word.key) {
            Some(key) if !key.is(Flag::Live) => {
                let name = key.name;
                return Err(cause!(
                    "lcd.{name} only applies at boot; change it in cmdline.txt"
                ));
            }
            _ if word.has_open_quote => return Err(cause!("close the quote")),
            _ => line.extend([" ", word.source]),
        }
        rest = skip_separators(&bare[word.source.len() - "lcd.".len()..]);
    }
    Ok(line)
}
