//! These methods keep secrets out of error messages, as when a token is typed as a command.

use alloc::string::String;

use barelcd_protocol::{Access, Cause, Command, cause};

use super::App;
use crate::board::Board;
use crate::settings::{MASK, conceal};

/// An error quotes only the start of a long word. A start of this length is masked too.
const MIN_MASKED_PREFIX: usize = 4;

impl<B: Board> App<B> {
    /// Returns the error `cause` of the command `line`, with no secret in it.
    pub(super) fn hide_secrets(&self, line: &str, access: Access, cause: Cause) -> Cause {
        let permit = |spec| self.check_allowed(spec, access);
        let error = |line| Command::parse(line, self.display.geometry(), &permit).err();
        // Settings such as `lcd.password=...` are masked whatever their value.
        let masked = conceal(line);
        let is_masked = masked != line && error(line).is_some();
        let cause = is_masked.then(|| error(&masked)).flatten().unwrap_or(cause);

        // Only a line that holds the whole token is treated differently, so a guess learns nothing.
        let token = self.settings.network().and_then(|network| network.token);
        let is_token = |word: &&str| token.as_ref().is_some_and(|token| token.matches(word));
        let Some(token) = line.split(is_separator).find(is_token) else {
            return cause;
        };
        let mut text = String::new();
        for piece in cause.as_str().split_inclusive(is_separator) {
            let word = piece.trim_end_matches(is_separator);
            let is_secret = word.len() >= MIN_MASKED_PREFIX && token.starts_with(word);
            text.extend([if is_secret { MASK } else { word }, &piece[word.len()..]]);
        }
        cause!("{text}")
    }
}

/// Whether `character` cannot be part of a token.
fn is_separator(character: char) -> bool {
    !character.is_ascii_alphanumeric() && !"-_".contains(character)
}
