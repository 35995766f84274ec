//! Error messages for the user.

use alloc::boxed::Box;
use alloc::string::String;
use core::fmt::{self, Write};

/// An error message: why something was rejected, or which values are valid.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(
    clippy::box_collection,
    reason = "one word wide, a Result with it stays in registers, which saves much code"
)]
pub struct Cause(Box<String>);

/// Makes a [`Cause`], as `format!` makes a string.
#[macro_export]
macro_rules! cause {
    ($($format:tt)*) => { $crate::message::Cause::new(format_args!($($format)*)) };
}

pub use crate::cause;

impl Cause {
    #[inline(never)]
    pub fn new(text: fmt::Arguments<'_>) -> Self {
        Self(Box::new(alloc::fmt::format(text)))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for Cause {}

/// The error for a reply line that cannot be parsed.
pub(crate) fn unreadable(line: &str) -> Cause {
    cause!("{}", Quoted(line))
}

/// Whether `character` is one of Unicode's line separators or bidirectional controls, which can
/// make a line of output look like another.
pub fn is_layout_control(character: char) -> bool {
    matches!(
        character,
        '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{206F}'
    )
}

/// A user's text, sanitised for a message: truncated, and with nothing that could break or
/// reorder the line.
pub struct Quoted<'a>(pub &'a str);

/// It keeps 40 characters, unless the format gives a precision.
impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let max_characters = f.precision().unwrap_or(40);
        for (count, character) in self.0.chars().enumerate() {
            if count == max_characters {
                return f.write_str("...");
            }
            match character {
                _ if character.is_control() => f.write_char('?')?,
                _ if is_layout_control(character) => write!(f, "{}", character.escape_unicode())?,
                _ => f.write_char(character)?,
            }
        }
        Ok(())
    }
}
