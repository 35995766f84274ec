//! Evaluates config.txt's `include` lines and conditional filters, as the boot firmware does.
//!
//! A filter holds until one of its own kind or `[all]`, and filters of different kinds must all be true.

use std::path::Path;

use super::boards::PiModel;
use super::{config, files, text};

/// The limit on `include` lines, which stops files that include each other.
const MAX_INCLUDES: usize = 16;

/// The lines of `config`, with those of the files that it includes from `folder`.
pub fn lines(folder: &Path, config: &[u8]) -> Vec<String> {
    let split = |file: &[u8]| -> Vec<String> {
        text::lines(&text::decode(file))
            .map(str::to_owned)
            .collect()
    };
    let mut lines = split(config);
    for _ in 0..MAX_INCLUDES {
        let Some(at) = lines
            .iter()
            .position(|line| config::entry(line).0 == "include")
        else {
            break;
        };
        let name = config::entry(&lines[at]).1.trim_start_matches('/');
        // The boot firmware sees only the card, and goes on without a file that it cannot read.
        let file = Some(name)
            .filter(|name| !name.contains("..") && !name.contains([':', '\\']))
            .and_then(|name| files::read_if_present(&folder.join(name)).ok()?);
        lines.splice(at..=at, split(&file.unwrap_or_default()));
    }
    lines
}

/// Returns the lines that apply to `board`. `unknown` is the value of the filters that only a running
/// Pi can evaluate, such as a pin's level, a monitor or a serial number.
pub fn active_lines<'a>(lines: &'a [String], board: &PiModel, unknown: bool) -> Vec<&'a str> {
    let (mut is_for_model, mut is_otherwise_true) = (true, true);
    let is_active = |line: &&str| {
        if let Some((filter, _)) = line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            let filter = filter.trim().to_ascii_lowercase();
            match filter.as_str() {
                "all" => (is_for_model, is_otherwise_true) = (true, true),
                "none" | "tryboot" => is_otherwise_true = false,
                _ => match selects(&filter, board) {
                    Some(is_selected) => is_for_model = is_selected,
                    None => is_otherwise_true &= unknown,
                },
            }
        }
        is_for_model && is_otherwise_true
    };
    lines.iter().map(String::as_str).filter(is_active).collect()
}

/// Returns the value that `key` has for `board`.
pub fn value<'a>(lines: &'a [String], board: &PiModel, key: &str) -> Option<&'a str> {
    let mut entries = active_lines(lines, board, false)
        .into_iter()
        .map(config::entry);
    Some(entries.rfind(|(name, _)| name.eq_ignore_ascii_case(key))?.1)
}

/// Whether `filter` selects `board`, if it goes by the model.
fn selects(filter: &str, board: &PiModel) -> Option<bool> {
    match filter.strip_prefix("board-type=") {
        Some(code) => Some(number(code)? == board.code),
        None => (filter.starts_with("pi") || filter.starts_with("cm"))
            .then(|| board.filters.contains(&filter)),
    }
}

/// Parses a number in C syntax, as the boot firmware does.
pub fn number(text: &str) -> Option<u8> {
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => u8::from_str_radix(&text[2..], 16),
        [b'0', ..] => u8::from_str_radix(text, 8),
        _ => text.parse(),
    }
    .ok()
}
