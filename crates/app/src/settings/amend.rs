//! Changes settings while the firmware runs, for the `set` and `save` commands.
//!
//! The new words are merged into the command line, which is then parsed as at boot. So what is
//! tried is exactly what that line would do from the card. Words that only apply at boot are checked
//! in the same way, and then held until they are saved.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd_protocol::message::{Cause, Quoted, cause};
use barelcd_protocol::names::strip_prefix;
use barelcd_protocol::vocabulary::items;

use super::keys::{Flag, Key, MASK};
use super::model::Settings;
use super::parse::apply;
use super::presets::PRESETS;
use super::problem::Problem;
use super::secrets::conceal;
use super::words::{Word, setting_at, skip_separators, words};

/// `set unset=text,user` returns those keys to their defaults.
const UNSET: &str = "unset";

impl Settings {
    /// Returns the command line that would make the last `set` permanent, safe to print.
    pub(crate) fn line(&self) -> String {
        conceal(self.next_boot_line()).replace(char::is_control, " ")
    }

    fn next_boot_line(&self) -> &str {
        self.next_boot_line.as_ref().unwrap_or(&self.command_line)
    }

    /// Returns the `lcd.*` words for cmdline.txt, with their secrets.
    pub(crate) fn words_to_save(&self) -> Result<String, Cause> {
        Ok(self
            .amended("")?
            .0
            .next_boot_line()
            .replace(char::is_control, " "))
    }

    /// Returns the keys that `set` has changed, and that apply only after a restart.
    pub(crate) fn keys_awaiting_restart(&self) -> Vec<&'static str> {
        let values = |line, key| {
            words(line)
                .filter(move |word| word.key.eq_ignore_ascii_case(key))
                .map(|word| word.value)
        };
        let applies_at_boot = |key: &Key| !key.is(Flag::Live) && !key.is(Flag::Trial);
        let differs = |&key: &&'static str| {
            !values(&self.command_line, key).eq(values(self.next_boot_line(), key))
        };
        Self::keys()
            .filter(|key| Key::named(key).is_some_and(applies_at_boot))
            .filter(differs)
            .collect()
    }

    /// If the network is on and `set` has changed how it is reached, returns the words in force.
    pub(crate) fn replaced_network_words(&self) -> Option<String> {
        let is_network_key =
            |name: &&str| Key::named(name).is_some_and(|key| key.is(Flag::Reachability));
        self.network()
            .filter(|_| self.keys_awaiting_restart().iter().any(is_network_key))?;
        let in_force: Vec<_> = known_words(&self.command_line)
            .filter(decides_reachability)
            .collect();
        Some(join(&in_force).trim_start().into())
    }

    /// Returns these settings with the words of `typed`, whose `lcd.` may be left out. The problems
    /// that remain are of keys that only apply at boot.
    pub(crate) fn amended(&self, typed: &str) -> Result<(Self, Vec<Problem>), Cause> {
        let (typed, unset) = parse_typed(typed)?;
        let (new_presets, typed): (Vec<_>, Vec<_>) =
            words(&typed).partition(|word| has(word, Flag::Preset));
        let mut preset = self.preset;
        for word in &new_presets {
            let refusal = |advice| cause!("{}", Problem::in_word(word.source, advice));
            preset = PRESETS.parse(word.value.trim_ascii()).map_err(refusal)?;
        }
        let is_kept = |old: &Word<'_>| {
            let mut replaced = typed.iter().map(|new| new.key).chain(unset.iter().copied());
            !(has(old, Flag::Preset)
                || has(old, Flag::Trial)
                || has(old, Flag::OfWiring) && !new_presets.is_empty()
                || replaced.any(|key| key.eq_ignore_ascii_case(old.key)))
        };
        let (kept_at_boot, mut kept): (Vec<_>, Vec<_>) = known_words(self.next_boot_line())
            .filter(is_kept)
            .partition(applies_at_boot);
        let (typed_at_boot, typed): (Vec<_>, Vec<_>) =
            typed.iter().copied().partition(applies_at_boot);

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

        let live = format!(
            "lcd.wiring={}{}{}",
            PRESETS.name(preset),
            join(&kept),
            join(&typed)
        );
        let next_boot_line = format!("{live}{}{}", join(&kept_at_boot), join(&typed_at_boot));
        parse_without_new_problems(&next_boot_line, &boot_words(self.next_boot_line()))?;
        let in_force = boot_words(&self.command_line);
        let (mut settings, problems) = parse_without_new_problems(&(live + &in_force), &in_force)?;
        settings.next_boot_line = Some(next_boot_line);
        Ok((settings, problems))
    }
}

/// Parses `line`, and fails at its first problem that `old_words` did not have.
fn parse_without_new_problems(
    line: &str,
    old_words: &str,
) -> Result<(Settings, Vec<Problem>), Cause> {
    let (settings, problems) = Settings::parse(line.as_bytes());
    let old_problems = Settings::parse(old_words.as_bytes()).1;
    match problems
        .iter()
        .find(|problem| !old_problems.contains(problem))
    {
        Some(problem) => Err(cause!("{problem}")),
        None => Ok((settings, problems)),
    }
}

fn has(word: &Word<'_>, flag: Flag) -> bool {
    Key::named(word.key).is_some_and(|key| key.is(flag))
}

fn applies_at_boot(word: &Word<'_>) -> bool {
    Key::named(word.key).is_some_and(|key| !key.is(Flag::Live))
}

/// Whether a wrong value of this word can make the board unreachable over the network.
pub(crate) fn decides_reachability(word: &Word<'_>) -> bool {
    has(word, Flag::Reachability)
}

fn known_words(line: &str) -> impl Iterator<Item = Word<'_>> {
    words(line).filter(|word| Key::named(word.key).is_some() && !word.has_open_quote)
}

fn boot_words(line: &str) -> String {
    join(&Vec::from_iter(known_words(line).filter(applies_at_boot)))
}

/// Joins the words as typed, each after a space.
fn join(words: &[Word<'_>]) -> String {
    words.iter().flat_map(|word| [" ", word.source]).collect()
}

/// Returns `typed` as it would stand in cmdline.txt, and the keys to unset. No error repeats a
/// value, which may be a secret.
fn parse_typed(typed: &str) -> Result<(String, Vec<&'static str>), Cause> {
    let (mut line, mut unset, mut rest) = (String::new(), Vec::new(), skip_separators(typed));
    while !rest.is_empty() {
        let bare = strip_prefix(rest, "lcd.").unwrap_or(rest);
        let text = format!("lcd.{bare}");
        let word = setting_at(&text).filter(|word| word.source.contains('='));
        let word = word.ok_or_else(|| cause!(r"use KEY=VALUE, with \s for a space in a value"))?;
        match Key::named(word.key) {
            Some(key) if key.is(Flag::CardOnly) => {
                return Err(cause!(
                    "lcd.{} can only be changed in cmdline.txt, on a computer",
                    key.name
                ));
            }
            _ if word.has_open_quote => return Err(cause!("close the quote")),
            Some(key) if key.is(Flag::Secret) && word.value == MASK => {
                return Err(cause!(
                    "lcd.{}: give the secret itself, or leave this key out",
                    key.name
                ));
            }
            None if word.key.eq_ignore_ascii_case(UNSET) => {
                for name in items(word.value) {
                    let key = Key::named(strip_prefix(name, "lcd.").unwrap_or(name))
                        .filter(|key| !key.is(Flag::Preset));
                    unset.push(
                        key.ok_or_else(|| {
                            cause!("{} is not a key that can be unset", Quoted(name))
                        })?
                        .name,
                    );
                }
            }
            _ => line.extend([" ", word.source]),
        }
        rest = skip_separators(&bare[word.source.len() - "lcd.".len()..]);
    }
    Ok((line, unset))
}
