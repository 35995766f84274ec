//! Console command lines, built so that a user's text can only ever be text.

use std::fmt::Write;

use anyhow::{Result, ensure};
use serde::Deserialize;

/// The firmware refuses a longer line.
pub const MAX_LINE: usize = 1024;

/// One line for the console: within [`MAX_LINE`], and free of control characters.
#[derive(Debug)]
pub struct Request {
    line: String,
    /// Characters left off the text to keep within [`MAX_LINE`].
    cut: usize,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Align {
    #[default]
    Left,
    Center,
    Right,
}

#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub content: &'a str,
    /// Whether `\xHH`, `\n` and `\\` in it are escapes.
    pub codes: bool,
}

impl Request {
    pub fn new(line: impl Into<String>) -> Result<Self> {
        let line = line.into();
        ensure!(
            !line.contains(char::is_control),
            "the command {line:?} holds a control character"
        );
        ensure!(
            line.len() <= MAX_LINE,
            "the command takes {} bytes, and the console accepts at most {MAX_LINE}; shorten it",
            line.len()
        );
        Ok(Self { line, cut: 0 })
    }

    pub fn fixed(line: &'static str) -> Self {
        Self {
            line: line.into(),
            cut: 0,
        }
    }

    pub fn msg(align: Align, wrap: bool, text: Text) -> Self {
        let wrap = if wrap { " --wrap" } else { "" };
        Self::cut_to_fit(format!("msg{}{wrap} -- ", align.option()), text)
    }

    pub fn print(align: Align, row: u8, column: u8, text: Text) -> Self {
        Self::cut_to_fit(format!("print{} {row} {column} ", align.option()), text)
    }

    pub fn write(text: Text) -> Self {
        Self::cut_to_fit("write ".into(), text)
    }

    /// For commands that show all of a long text, so that cutting it would lose something.
    pub fn with_whole_text(command: String, text: Text) -> Result<Self> {
        Self::new(
            text.pieces()
                .fold(command + " ", |line, piece| line + &piece),
        )
    }

    pub fn with_bytes(command: impl Into<String>, bytes: &[u8]) -> Result<Self> {
        let mut line = command.into();
        for byte in bytes {
            write!(line, " {byte:02X}")?;
        }
        Self::new(line)
    }

    /// A line holds some 250 characters at the least and a panel 160 at the most, so what is cut
    /// here would not have been shown.
    fn cut_to_fit(mut line: String, text: Text) -> Self {
        let mut cut = 0;
        for piece in text.pieces() {
            if cut == 0 && line.len() + piece.len() <= MAX_LINE {
                line += &piece;
            } else if piece != r"\n" {
                cut += 1;
            }
        }
        Self { line, cut }
    }

    pub fn line(&self) -> &str {
        &self.line
    }

    /// Adds what was cut here to the firmware's count of what did not fit.
    pub fn amend(&self, mut reply: Vec<String>) -> Vec<String> {
        if self.cut == 0 {
            return reply;
        }
        let counted = reply.iter().position(|line| line.ends_with("did not fit"));
        let counted = counted.map(|index| reply.remove(index)).unwrap_or_default();
        let counted = counted.split(' ').next().and_then(|n| n.parse().ok());
        let total = self.cut + counted.unwrap_or(0);
        let plural = if total == 1 { "" } else { "s" };
        reply.insert(0, format!("{total} character{plural} did not fit"));
        reply
    }
}

impl Align {
    fn option(self) -> &'static str {
        match self {
            Self::Left => "",
            Self::Center => " --center",
            Self::Right => " --right",
        }
    }
}

impl Text<'_> {
    /// The text as the console spells it, one character or row break an item.
    fn pieces(self) -> impl Iterator<Item = String> {
        let mut rest = self.content;
        std::iter::from_fn(move || {
            let character = rest.chars().next()?;
            let (piece, length) = match (character, escape_length(rest)) {
                (_, Some(length)) if self.codes => (&rest[..length], length),
                ('\\', _) => (r"\\", 1),
                ('\r', _) if rest.starts_with("\r\n") => (r"\n", 2),
                (c, _) if is_line_end(c) => (r"\n", c.len_utf8()),
                ('\t', _) => (" ", 1),
                // The firmware shows this as `?` and counts it as replaced.
                (c, _) if c.is_control() => ("\u{FFFD}", c.len_utf8()),
                (c, _) => (&rest[..c.len_utf8()], c.len_utf8()),
            };
            rest = &rest[length..];
            Some(piece.to_owned())
        })
    }
}

fn escape_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'\\', b'\\' | b'n', ..] => Some(2),
        [b'\\', b'x', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
            Some(4)
        }
        _ => None,
    }
}

fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Drops what ends a file rather than belongs to its text: line ends, and the Ctrl-Z of DOS.
pub fn trim_file_end(text: &str) -> &str {
    text.trim_end_matches(|c| is_line_end(c) || c == '\x1A')
}

#[cfg(test)]
mod tests {
    use super::*;

    fn msg(content: &str, codes: bool) -> Request {
        Request::msg(Align::Left, false, Text { content, codes })
    }

    #[test]
    fn text_never_becomes_a_command_an_option_or_an_escape() {
        for (text, line) in [
            ("a\nreboot", r"msg -- a\nreboot"),
            ("a\r\nb\rc", r"msg -- a\nb\nc"),
            (r"C:\new\x41", r"msg -- C:\\new\\x41"),
            ("--center hi", "msg -- --center hi"),
            ("a\x15\x1B\x7F\tb", "msg -- a\u{FFFD}\u{FFFD}\u{FFFD} b"),
        ] {
            assert_eq!(msg(text, false).line(), line);
        }
    }

    #[test]
    fn codes_pass_only_whole_escapes() {
        let request = msg("\\x00\\n\\\\ \\xZ \\\nb", true);
        assert_eq!(request.line(), r"msg -- \x00\n\\ \\xZ \\\nb");
    }

    #[test]
    fn long_text_is_cut_between_characters_and_counted() {
        let request = msg(&"\\".repeat(600), false);
        assert_eq!(request.line(), format!("msg -- {}", r"\\".repeat(508)));
        let reply = ["476 characters did not fit", "1 character replaced"];
        assert_eq!(
            request.amend(reply.map(String::from).into()),
            ["568 characters did not fit", "1 character replaced"]
        );
    }

    #[test]
    fn a_marquee_too_long_for_a_line_is_refused() {
        let text = Text {
            content: &"x".repeat(1016),
            codes: false,
        };
        let error = Request::with_whole_text("scroll 0".into(), text).unwrap_err();
        assert!(error.to_string().contains("1025 bytes"), "{error}");
    }
}
