//! Warns of settings that were saved where the Pi never passes them on to barelcd.

use std::fs;
use std::path::Path;

use barelcd_app::saved::{FALLBACK_FILE, STARTUP_FILE};
use barelcd_app::settings::{Settings, conceal, words};

use super::backup::CardFiles;
use super::names::{CMDLINE, CONFIG};
use super::text::{self, warning};

/// A larger file is not an attempt at cmdline.txt, even as rich text.
const MAX_TEXT_FILE_BYTES: u64 = 64 << 10;

pub fn report(boot: &Path, present: &CardFiles) {
    let config = text::decode(present.get(CONFIG).unwrap_or_default());
    for line in text::lines(&config).filter(|line| is_meant_as_setting(line)) {
        let line = conceal(line);
        warning!("{CONFIG}: `{line}` has no effect there; barelcd's settings go in {CMDLINE}");
    }
    for name in super::files::names_in(boot) {
        if let Some(meant) = misnamed(&name) {
            warning!(
                "the Pi never reads {name}. If it is meant as {meant}, rename it; your file manager may be hiding its extension"
            );
        } else if holds_settings(boot, &name) {
            warning!("{name} holds lcd.* settings, but barelcd gets only those in {CMDLINE}");
        }
    }
}

fn is_meant_as_setting(line: &str) -> bool {
    let line = line.split('#').next().unwrap_or_default();
    words(line).next().is_some() || !Settings::parse(line.as_bytes()).1.is_empty()
}

/// The file that `name` would be, had an editor not chosen its extension.
fn misnamed(name: &str) -> Option<&'static str> {
    let name = name.to_ascii_lowercase();
    let mut parts = name.split('.');
    let stem = parts.next()?;
    let meant = [CMDLINE, CONFIG]
        .into_iter()
        .find(|file| file.strip_suffix(".txt") == Some(stem))?;
    let is_editors = |extension| ["txt", "text", "rtf", "doc", "docx", "odt"].contains(&extension);
    (name != meant && parts.all(is_editors)).then_some(meant)
}

fn holds_settings(boot: &Path, name: &str) -> bool {
    let (path, name) = (boot.join(name), name.to_ascii_lowercase());
    name.ends_with(".txt")
        && ![CMDLINE, CONFIG, FALLBACK_FILE, STARTUP_FILE].contains(&name.as_str())
        && fs::metadata(&path).is_ok_and(|file| file.is_file() && file.len() <= MAX_TEXT_FILE_BYTES)
        && fs::read(&path)
            .is_ok_and(|file| words(&text::decode(&file)).any(|word| word.source.contains('=')))
}
