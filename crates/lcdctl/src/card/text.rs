//! Decodes, splits and prints the card's text files.

pub fn decode(file: &[u8]) -> String {
    crate::encoding::decode_file(file).text
}

/// Splits at LF, CR LF or CR, trims, and leaves out empty lines.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    // DOS ends a file with 0x1A, and joining files leaves byte-order marks inside.
    let is_blank = |character: char| {
        character.is_whitespace() || matches!(character, '\0' | '\x1A' | '\u{FEFF}')
    };
    text.split(['\r', '\n'])
        .map(move |line| line.trim_matches(is_blank))
        .filter(|line| !line.is_empty())
}

/// Makes a card's text safe to print: a control character in it must not reach the terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// Prints a warning, formatted as by `format!`, that may quote the card.
macro_rules! warning {
    ($($format:tt)*) => {
        eprintln!("warning: {}", $crate::card::text::printable(&format!($($format)*)))
    };
}
pub(super) use warning;
