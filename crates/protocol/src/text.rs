//! Escaping and unescaping of TEXT, on the console and in `lcd.text`.

use alloc::string::String;
use alloc::vec::Vec;

use barelcd::Symbol;

/// `\n` starts the next row, `\xHH` is a raw code and `\\` is a backslash. A backslash before
/// anything else is itself.
pub fn unescape(text: &str) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let code = rest
            .strip_prefix(r"\x")
            .and_then(|digits| hex_byte(digits.get(..2)?));
        let (symbol, length) = match (code, rest.get(..2)) {
            (Some(code), _) => (Symbol::Code(code), 4),
            (_, Some(r"\n")) => (Symbol::Char('\n'), 2),
            (_, Some(r"\\")) => (Symbol::Char('\\'), 2),
            _ => (Symbol::Char(first), first.len_utf8()),
        };
        symbols.push(symbol);
        rest = rest.get(length..).unwrap_or_default();
    }
    symbols
}

/// Appends `text` to the escaped text `out`, so that none of it is an escape or a row break.
pub fn push_literal(out: &mut String, text: &str) {
    for character in text.chars() {
        match character {
            '\\' => *out += r"\\",
            _ if character.is_control() => out.push(' '),
            _ => out.push(character),
        }
    }
}

/// Splits escaped text at each `\n`.
pub fn split_rows(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    core::iter::from_fn(move || {
        let (text, mut end) = (rest.take()?, 0);
        while let Some(offset) = text[end..].find('\\') {
            end += offset;
            if let Some(after) = text[end..].strip_prefix(r"\n") {
                rest = Some(after);
                return Some(&text[..end]);
            }
            end += escape_length(&text[end..]).unwrap_or(1);
        }
        Some(text)
    })
}

/// The characters that the escaped `text` stands for. A raw code becomes U+FFFD.
pub fn without_escapes(text: &str) -> String {
    let character = |symbol| match symbol {
        Symbol::Char(character) => character,
        _ => char::REPLACEMENT_CHARACTER,
    };
    unescape(text).into_iter().map(character).collect()
}

/// One or two hex digits, and nothing else: `from_str_radix` alone would take a sign.
pub fn hex_byte(digits: &str) -> Option<u8> {
    let is_plain = digits.len() <= 2 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    is_plain.then(|| u8::from_str_radix(digits, 16).ok())?
}

/// `text` as the console spells it, one character or row break an item, so that it can only ever be
/// text. With `codes`, the escapes in it stay escapes. A terminal's colour sequences are dropped.
pub(crate) fn escape(text: &str, codes: bool) -> impl Iterator<Item = &str> {
    let mut rest = text;
    core::iter::from_fn(move || {
        while let Some(length) = terminal_sequence_length(rest) {
            rest = &rest[length..];
        }
        let character = rest.chars().next()?;
        let (piece, length) = match (character, escape_length(rest)) {
            (_, Some(length)) if codes => (&rest[..length], length),
            ('\\', _) => (r"\\", 1),
            ('\r', _) if rest.starts_with("\r\n") => (r"\n", 2),
            (c, _) if is_line_end(c) => (r"\n", c.len_utf8()),
            ('\t', _) => (" ", 1),
            // The firmware shows this as `?` and counts it as replaced.
            (c, _) if c.is_control() => ("\u{FFFD}", c.len_utf8()),
            (c, _) => (&rest[..c.len_utf8()], c.len_utf8()),
        };
        rest = &rest[length..];
        Some(piece)
    })
}

/// `text` without a terminal's colour sequences.
pub fn without_terminal_sequences(text: &str) -> String {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some(character) = rest.chars().next() {
        let length = terminal_sequence_length(rest).unwrap_or_else(|| {
            plain.push(character);
            character.len_utf8()
        });
        rest = &rest[length..];
    }
    plain
}

pub(crate) fn escape_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'\\', b'\\' | b'n', ..] => Some(2),
        [b'\\', b'x', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
            Some(4)
        }
        _ => None,
    }
}

/// The length of the argument after `ESC [ L`, in the commands of Linux's /dev/lcd (charlcd.c).
fn charlcd_command_length(command: &str) -> usize {
    let up_to_semicolon = |is_argument: fn(char) -> bool| {
        let rest = command[1..].trim_start_matches(is_argument);
        rest.strip_prefix(';')
            .map_or(0, |rest| command.len() - rest.len())
    };
    match command.bytes().next() {
        Some(b'x' | b'y') => up_to_semicolon(|c| matches!(c, '0'..='9' | 'x' | 'y')),
        Some(b'G') => up_to_semicolon(|c| c.is_ascii_hexdigit()),
        Some(letter) if b"DdCcBb+-*FfNnlrLRkI".contains(&letter) => 1,
        _ => 0,
    }
}

/// The length of the terminal command that `text` starts with, if it does: an ECMA-48 sequence, a
/// command of /dev/lcd, a form feed or a backspace.
fn terminal_sequence_length(text: &str) -> Option<usize> {
    if text.starts_with(['\x0C', '\x08']) {
        return Some(1);
    } else if let Some(command) = text.strip_prefix("\x1B[L") {
        return Some(3 + charlcd_command_length(command));
    }
    let body = text.strip_prefix('\x1B')?;
    let ended_by_letter = |start: usize, filler: core::ops::RangeInclusive<u8>| {
        let bytes = &body.as_bytes()[start..];
        let end = bytes.iter().position(|byte| !filler.contains(byte))?;
        (0x30..=0x7E)
            .contains(&bytes[end])
            .then_some(start + end + 2)
    };
    match body.bytes().next()? {
        b'[' => ended_by_letter(1, 0x20..=0x3F),
        // Titles and links are strings, which end in BEL or in `ESC \`.
        b']' | b'P' | b'X' | b'^' | b'_' => {
            let end = body.find(['\x07', '\x1B'])?;
            Some(1 + end + usize::from(body[end..].starts_with('\x07')))
        }
        _ => ended_by_letter(0, 0x20..=0x2F),
    }
}

fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Trims what a file adds to its text: a byte-order mark, the last line ends, and
/// the Ctrl-Z of DOS.
pub fn trim_file(text: &str) -> &str {
    text.trim_start_matches('\u{FEFF}')
        .trim_end_matches(|c| is_line_end(c) || c == '\x1A')
}

#[cfg(test)]
mod tests {
    use barelcd::Symbol::{Char, Code};
    use barelcd::Text;

    use super::*;

    #[test]
    fn the_three_escapes() {
        assert_eq!(
            unescape(r"a\n\xdF\x00\\n"),
            [
                Char('a'),
                Char('\n'),
                Code(0xDF),
                Code(0),
                Char('\\'),
                Char('n')
            ]
        );
    }

    #[test]
    fn any_other_backslash_is_itself() {
        for text in [r"C:\temp\", r"\x", r"\x1", r"\x+1", r"\xé1", r"\¥", r"\N"] {
            assert_eq!(unescape(text), Text::from(text).collect::<Vec<_>>());
        }
    }
}
