//! cmdline.txt. The boot firmware passes on only its first line, as bytes, so it is written as one
//! line of UTF-8.

use anyhow::{Result, bail, ensure};
use barelcd_app::settings::{MAX_COMMAND_LINE, Settings, Word, words};

use super::text;

/// The boot firmware is said to pass about 1024 bytes, and puts words of its own first.
const SAFE_LENGTH: usize = 512;

/// A cmdline.txt, and how much of it is meant for barelcd.
#[derive(Clone, Copy)]
pub enum Earlier<'a> {
    None,
    /// Another system's, to which the user may have added `lcd.*` words.
    Foreign(&'a [u8]),
    /// barelcd's, as edited. Even a word that means nothing stays: it may be a setting with a slip
    /// in it.
    Own(&'a [u8]),
}

pub fn is_for_linux(file: &[u8]) -> bool {
    let line = String::from_utf8_lossy(&text::decode(file)).into_owned();
    without(&line, |_| true)
        .split_whitespace()
        .any(|word| word.starts_with("root="))
}

/// Gives the new file: the earlier settings, or the shipped ones if there are none, changed by
/// `requested`.
///
/// A wrong setting that was on the card gets a warning. One that `requested` brings is refused.
pub fn compose(shipped: &[u8], earlier: Earlier, requested: &str) -> Result<Vec<u8>> {
    let mut line = match earlier {
        Earlier::None => String::new(),
        Earlier::Foreign(file) => words(&one_line(file)?)
            .map(|word| word.source)
            .collect::<Vec<_>>()
            .join(" "),
        Earlier::Own(file) => one_line(file)?,
    };
    if line.is_empty() {
        line = one_line(shipped)?;
    }
    let line = apply(&line, requested)?;

    for problem in Settings::parse(line.as_bytes()).1 {
        eprintln!(
            "warning: cmdline.txt: {}",
            text::printable(problem.to_string().as_bytes())
        );
    }
    if let Some(stray) = stray_words(&line) {
        eprintln!(
            "warning: cmdline.txt: `{stray}` is not an lcd.KEY=VALUE setting and has no effect"
        );
    }
    if line.len() > SAFE_LENGTH {
        eprintln!(
            "warning: cmdline.txt is {} bytes long; the Pi may cut one that is over {SAFE_LENGTH}",
            line.len()
        );
    }
    Ok(format!("{line}\n").into_bytes())
}

fn one_line(file: &[u8]) -> Result<String> {
    let decoded = text::decode(file);
    ensure!(
        decoded.len() <= MAX_COMMAND_LINE,
        "cmdline.txt is {} bytes long, and barelcd reads at most {MAX_COMMAND_LINE}. Shorten it",
        decoded.len()
    );
    let mut lines = Vec::new();
    for line in text::lines(&decoded) {
        // A code page cannot be told from the bytes, and a guess would change the user's text.
        let Ok(line) = str::from_utf8(line) else {
            bail!(
                "cmdline.txt is not UTF-8 in `{}`. Save it as UTF-8",
                text::printable(line)
            );
        };
        if line.starts_with('#') {
            eprintln!(
                "warning: cmdline.txt cannot hold comments; left out `{}`",
                text::printable(line.as_bytes())
            );
        } else {
            lines.push(line);
        }
    }
    if lines.len() > 1 {
        eprintln!(
            "warning: cmdline.txt had {} lines, and the Pi reads only the first; they are joined",
            lines.len()
        );
    }
    Ok(lines.join(" "))
}

fn apply(line: &str, requested: &str) -> Result<String> {
    if let Some(stray) = stray_words(requested) {
        bail!(
            "`{stray}` is not an lcd.KEY=VALUE setting. Put quotes around a value that has spaces"
        );
    }
    let requested = requested.replace(['\r', '\n'], " ");
    let kept = without(line, |old| {
        words(&requested).any(|new| new.key.eq_ignore_ascii_case(old.key))
    });
    // The new words go first, where a quote left open among the old ones cannot swallow them.
    let changed = format!("{} {kept}", requested.trim()).trim().to_owned();

    let known = Settings::parse(line.as_bytes()).1;
    let mut brought = Settings::parse(changed.as_bytes()).1;
    brought.retain(|problem| !known.contains(problem));
    let brought: Vec<_> = brought
        .iter()
        .map(|problem| text::printable(problem.to_string().as_bytes()))
        .collect();
    ensure!(brought.is_empty(), "{}", brought.join("; "));
    Ok(changed)
}

/// What `line` holds besides settings, fit to print.
pub fn stray_words(line: &str) -> Option<String> {
    Some(text::printable(without(line, |_| true).trim().as_bytes()))
        .filter(|stray| !stray.is_empty())
}

/// `line` less the chosen settings and the spaces after them.
fn without(line: &str, chosen: impl Fn(&Word) -> bool) -> String {
    let mut kept = String::new();
    let mut from = 0;
    for word in words(line).filter(chosen) {
        let start = word.source.as_ptr().addr() - line.as_ptr().addr();
        kept += line[from..start].trim_start();
        from = start + word.source.len();
    }
    kept + line[from..].trim_start()
}
