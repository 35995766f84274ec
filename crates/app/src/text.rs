//! The escapes of TEXT, on the console and in `lcd.text`.

use alloc::vec::Vec;

use barelcd::Symbol;

/// `\n` starts the next row, `\xHH` is a raw code and `\\` is a backslash. A backslash before
/// anything else is itself.
pub(crate) fn unescape(text: &str) -> Vec<Symbol> {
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

/// One or two hex digits, and nothing else: `from_str_radix` alone would take a sign.
pub(crate) fn hex_byte(digits: &str) -> Option<u8> {
    let is_plain = digits.len() <= 2 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    is_plain.then(|| u8::from_str_radix(digits, 16).ok())?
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
