//! Inspects and edits the words of a command line, and leaves all others as they were typed.

use std::ops::Range;

use barelcd_app::settings::{Settings, Word, conceal, words};

use super::text;

pub fn problems(line: &str) -> Vec<String> {
    let problems = Settings::parse(line.as_bytes()).1;
    problems.iter().map(ToString::to_string).collect()
}

/// Returns the errors that `changed` has and `line` does not.
pub fn new_problems(line: &str, changed: &str) -> Vec<String> {
    let (known, mut found) = (problems(line), problems(changed));
    found.retain(|problem| !known.contains(problem));
    found
}

/// `line` with the settings of `requested` in place of those with the same keys.
pub fn replace(line: &str, requested: &str) -> String {
    let is_replaced = |old: &Word| has_key(requested, old.key);
    let kept = without(line, is_replaced, true);
    // The new words go first, where a quote left open among the old ones cannot swallow them.
    format!("{} {kept}", requested.trim()).trim().to_owned()
}

pub fn has_key(line: &str, key: &str) -> bool {
    words(line).any(|word| word.key.eq_ignore_ascii_case(key))
}

/// The words of `line` that have no effect, safe to print. A comment is left out, since the
/// firmware itself reports one that has an effect.
pub fn stray_words(line: &str) -> Option<String> {
    besides_settings(split_comment(line).0)
}

pub fn besides_settings(line: &str) -> Option<String> {
    // Concealed first, since the stray word may be the rest of a secret.
    let stray = without(&conceal(line), |_| true, false);
    Some(text::printable(stray.trim())).filter(|stray| !stray.is_empty())
}

pub fn settings_in(line: &str) -> String {
    let settings: Vec<_> = words(line).map(|word| word.source).collect();
    settings.join(" ")
}

/// Returns the byte range of `part`, which is a slice of `line`.
fn span(line: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - line.as_ptr().addr();
    start..start + part.len()
}

/// Splits `line` where its writer began a comment. `#lcd.size=20x4` turns off only that word.
pub fn split_comment(line: &str) -> (&str, &str) {
    let start = line
        .split_whitespace()
        .filter(|word| word.starts_with('#') && !word.contains('='))
        .map(|word| span(line, word).start)
        .find(|start| !words(line).any(|setting| span(line, setting.source).contains(start)));
    let (kept, comment) = line.split_at(start.unwrap_or(line.len()));
    (kept.trim_end(), comment)
}

/// `line` without the chosen settings and the spaces after them. With `cuts_tail`, also without what a
/// space cut off their values, such as the `world` of `lcd.text=Hello world`.
pub fn without(line: &str, chosen: impl Fn(&Word) -> bool, cuts_tail: bool) -> String {
    let (mut kept, mut from) = (String::new(), 0);
    let mut settings = words(line).peekable();
    while let Some(setting) = settings.next() {
        if !chosen(&setting) {
            continue;
        }
        let Range { start, end } = span(line, setting.source);
        let next = settings
            .peek()
            .map_or(line.len(), |next| span(line, next.source).start);
        let tail = line[end..next]
            .split_whitespace()
            .take_while(|word| cuts_tail && *word != "#" && !word.contains('='));
        kept += line[from..start].trim_start();
        from = tail.last().map_or(end, |last| span(line, last).end);
    }
    kept + line[from..].trim_start()
}
