//! Shortens and wraps text.

use alloc::string::String;
use alloc::vec::Vec;

use crate::canvas::Font;

pub fn columns(pixels: usize) -> usize {
    pixels / Font::ADVANCE
}

/// At most `width` characters, ending in three dots if some are left out.
pub fn shortened(text: &str, width: usize) -> String {
    if text.chars().count() <= width {
        return text.into();
    }
    text.chars().take(width - 3).chain("...".chars()).collect()
}

/// At most `max` lines, broken between words where there are any.
pub fn wrapped(mut text: &str, width: usize, max: usize) -> Vec<String> {
    let mut lines = Vec::new();
    while lines.len() + 1 < max
        && let Some((limit, next)) = text.char_indices().nth(width)
    {
        let space = text[..limit + next.len_utf8()].rfind(' ');
        let (line, rest) = text.split_at(space.filter(|&at| at > 0).unwrap_or(limit));
        lines.push(line.into());
        text = rest.trim_start_matches(' ');
    }
    lines.push(shortened(text, width));
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_between_words_or_else_within_one() {
        assert_eq!(wrapped("one two three", 7, 3), ["one two", "three"]);
        assert_eq!(wrapped("ääääääää€b c", 8, 3), ["ääääääää", "€b c"]);
        assert_eq!(wrapped("one two three four", 7, 2), ["one two", "thre..."]);
        assert_eq!(wrapped("", 7, 2), [""]);
    }
}
