//! Composes a card's cmdline.txt. The boot firmware passes on only its first line, as bytes, so it
//! is written as one line of UTF-8.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use barelcd_app::settings::{MAX_COMMAND_LINE, conceal, words};

use super::backup::CardFiles;
use super::boot_files::BootFiles;
use super::dtoverlay::LinuxPanel;
use super::edit::{
    besides_settings, has_key, new_problems, problems, replace, settings_in, split_comment,
    stray_words, without,
};
use super::firmware::BootFirmware;
use super::names::CMDLINE;
use super::text::{self, warning};
use super::{pixi, startup};
use crate::encoding::{self, Decoded};

/// The boot firmware is said to pass about 1024 bytes, and puts words of its own first.
const SAFE_LENGTH: usize = 512;

pub fn is_for_linux(file: &[u8]) -> bool {
    without(&text::decode(file), |_| true, false)
        .split_whitespace()
        .any(|word| word.starts_with("root="))
}

/// Returns the new file: the existing settings, changed by `requested` and completed from Linux's
/// device tree overlay. The shipped ones are used if the card has none.
///
/// A wrong setting that was on the card gets a warning. One that `requested` brings is refused.
pub fn compose(
    folder: &Path,
    firmware: &BootFirmware,
    (present, originals): (&CardFiles, &CardFiles),
    new: &BootFiles,
    requested: &str,
) -> Result<Vec<u8>> {
    let requested = &pixi::with_wiring(new.bitstream.as_ref(), requested);
    let requested = &startup::with_setting(new.new_startup.is_some(), requested);
    let file = present.get(CMDLINE);
    let is_own = file.is_some_and(|file| {
        !is_for_linux(file) && (Some(file) != originals.get(CMDLINE) || originals.is_barelcd())
    });
    let panel = LinuxPanel::on_card(folder, firmware, present, originals, is_own);
    // In barelcd's own file even a word that means nothing stays: it may be a setting with a typo.
    // From another system's, only the `lcd.*` words are taken.
    let relocated = firmware.relocated_cmdline()?.filter(|_| !is_own);
    let mut line = one_line(relocated.as_deref().or(file).unwrap_or_default())?;
    if !is_own {
        let settings = settings_in(&line);
        for problem in new_problems(&settings, &line) {
            warning!("the card's earlier cmdline.txt: {problem}");
        }
        line = settings;
    }
    let shipped = one_line(&new.cmdline)?;
    if let Some(panel) = panel {
        // A file that is still as it was shipped holds no choice of the user's.
        let own = if is_own && line == shipped { "" } else { &line };
        let added = panel.words_to_add(&replace(own, requested));
        if !added.is_empty() {
            line = format!("{added} {own}");
        }
    }
    if line.is_empty() {
        line = shipped;
    }
    // Network settings that are given here are meant to last, so no trial may undo them.
    if ["net", "token", "name", "hosts"]
        .iter()
        .any(|key| has_key(requested, key))
    {
        line = without(&line, |word| word.key.eq_ignore_ascii_case("trial"), false);
    }
    let line = apply(&line, requested)?;

    for problem in problems(&line) {
        warning!("cmdline.txt: {problem}");
    }
    if let Some(stray) = stray_words(&line) {
        warning!("cmdline.txt: `{stray}` is not an lcd.KEY=VALUE setting and has no effect");
    }
    if line.len() > SAFE_LENGTH {
        warning!(
            "cmdline.txt is {} bytes long; the Pi may cut one that is over {SAFE_LENGTH}",
            line.len()
        );
    }
    Ok(format!("{line}\n").into_bytes())
}

/// Prints the settings, and what they mean for a PiXi.
pub fn print(files: &BootFiles) {
    let line = text::printable(&conceal(text::decode(&files.cmdline).trim_end()));
    println!("Settings, in {CMDLINE}: {line}");
    pixi::print(files.bitstream.as_ref(), &files.cmdline);
}

fn one_line(file: &[u8]) -> Result<String> {
    let Decoded { text, warning } = encoding::decode_file(file);
    ensure!(
        text.len() <= MAX_COMMAND_LINE,
        "cmdline.txt is {} bytes long, and barelcd reads at most {MAX_COMMAND_LINE}. Shorten it",
        text.len()
    );
    ensure!(
        !text.starts_with("{\\rtf"),
        "cmdline.txt is rich text. Save it as plain text"
    );
    let has_several = text::lines(&text).nth(1).is_some();
    let mut lines = Vec::new();
    for (number, line) in text::lines(&text).enumerate() {
        // Joining must neither activate a comment's settings nor comment out later lines.
        let (line, comment) = match split_comment(line) {
            _ if ["#", ";", "//"].iter().any(|mark| line.starts_with(mark)) => ("", line),
            (kept, comment) if number > 0 || (has_several && words(comment).next().is_none()) => {
                (kept, comment)
            }
            _ => (line, ""),
        };
        if !comment.is_empty() {
            let comment = conceal(comment);
            warning!("cmdline.txt cannot hold comments; left out `{comment}`");
        }
        lines.extend(Some(line).filter(|line| !line.is_empty()));
    }
    if lines.len() > 1 {
        warning!(
            "cmdline.txt had {} lines, and the Pi reads only the first; they are joined",
            lines.len()
        );
    }
    let line = lines.join(" ");
    if let Some(guess) = warning.filter(|_| !line.is_ascii()) {
        let shown = conceal(&line);
        // Converting would spoil the user's text.
        ensure!(
            !line.contains(char::REPLACEMENT_CHARACTER) && looks_western(&line),
            "cmdline.txt is neither UTF-8 nor Western text in `{}`. Save it as UTF-8",
            text::printable(&shown)
        );
        warning!(
            "cmdline.txt: {guess}, giving `{shown}`. If that is wrong, type it again and save it as UTF-8"
        );
    }
    Ok(line)
}

/// Cyrillic, Greek or East Asian bytes, read as Windows-1252, give runs of accented letters.
fn looks_western(text: &str) -> bool {
    text.split(|character: char| character.is_ascii() || "“”„‘’«»–—…".contains(character))
        .all(|run| run.chars().count() < 3)
}

fn apply(line: &str, requested: &str) -> Result<String> {
    let requested = requested.replace(['\r', '\n'], " ");
    if let Some(stray) = besides_settings(&requested) {
        let typos = new_problems(&settings_in(&requested), &requested);
        let advice = match typos.first() {
            Some(typo) => text::printable(typo),
            None => "Put quotes around a value that has spaces".into(),
        };
        bail!("`{stray}` is not an lcd.KEY=VALUE setting. {advice}");
    }
    let changed = replace(line, &requested);
    let added = new_problems(&settings_in(line), &settings_in(&changed));
    ensure!(added.is_empty(), "{}", text::printable(&added.join("; ")));
    Ok(changed)
}
