//! Character sets: the mapping from Unicode text to the content of cells.
//!
//! A character is shown by the ROM (`repertoire`, `kana`) or by a built-in glyph (`font`), and failing
//! that in another form (`forms`, from `fallbacks` and `letters`). Characters of one shape
//! (`equivalents`) share a ROM code or a glyph, and a letter with a combining accent is the composed
//! letter (`accents`). Text is never reordered or joined, so Arabic, Hebrew and the like show as `?`.

mod accents;
mod clusters;
mod equivalents;
mod fallbacks;
mod font;
mod forms;
mod kana;
pub(crate) mod letters;
mod repertoire;
mod rom;
mod shape;
mod table;
#[cfg(test)]
mod tests;

use clusters::{continues_emoji, is_half_of_flag, is_invisible, is_mark};
pub(crate) use font::{GLYPH_COUNT, numbered_glyph};
pub(crate) use forms::{Form, Rendering, Source};
pub(crate) use repertoire::Repertoire;
use repertoire::is_shared_ascii;
pub use rom::Charset;
pub(crate) use shape::{Shape, Tile};
use table::Key;

/// The cells of one line of text. A tab is a space, and every other control character is `?`.
pub(crate) fn shapes<Text>(rom: &'static Repertoire, text: Text) -> Shapes<Text> {
    Shapes {
        rom,
        text,
        second_cell: None,
    }
}

#[derive(Clone)]
pub(crate) struct Shapes<Text> {
    rom: &'static Repertoire,
    /// The characters not yet taken.
    pub text: Text,
    /// The ROM code still to come for a character that takes two cells.
    second_cell: Option<u8>,
}

impl<Text: Iterator<Item = char> + Clone> Iterator for Shapes<Text> {
    type Item = Shape;

    fn next(&mut self) -> Option<Shape> {
        if let Some(code) = self.second_cell.take() {
            return Some(Shape::Code(code));
        }
        let first = self.text.next()?;
        if is_shared_ascii(first) && self.peek().is_none_or(|next| next.is_ascii()) {
            return Some(Shape::Code(first as u8));
        }
        self.next_from(first)
    }
}

impl<Text: Iterator<Item = char> + Clone> Shapes<Text> {
    fn peek(&self) -> Option<char> {
        self.text.clone().next()
    }

    fn next_from(&mut self, mut letter: char) -> Option<Shape> {
        let rom = self.rom;
        while is_invisible(letter) {
            letter = self.text.next()?;
        }

        letter = equivalents::plain_ascii(letter).unwrap_or(letter);
        if is_half_of_flag(letter) && self.peek().is_some_and(is_half_of_flag) {
            self.text.next();
        }

        let (mut lost_a_mark, mut previous) = (false, letter);
        while let Some(mark) = self.peek().filter(|&next| {
            is_invisible(next) || is_mark(rom, next) || continues_emoji(letter, previous, next)
        }) {
            previous = mark;
            self.text.next();
            match accents::compose(letter, mark) {
                Some(composed) => letter = composed,
                None => lost_a_mark |= !is_invisible(mark),
            }
        }

        // Greek has a second set of its accented vowels, which must count as Greek letters too.
        if matches!(letter, '\u{1F71}'..='\u{1F7D}') {
            letter = equivalents::of(letter).unwrap_or(letter);
        }

        if let Some([first, second]) = two_cells(rom, letter) {
            self.second_cell = rom.code(second);
            letter = first;
        }
        // Rows break at spaces, of whatever kind.
        if !lost_a_mark && rom.code(letter) == Some(b' ') {
            letter = ' ';
        }
        if !lost_a_mark && is_shared_ascii(letter) {
            return Some(Shape::Code(letter as u8));
        }
        let key = Key::new(letter).unwrap_or(const { Key::of(char::REPLACEMENT_CHARACTER) });
        Some(Shape::Character { key, lost_a_mark })
    }
}

fn two_cells(rom: &Repertoire, character: char) -> Option<[char; 2]> {
    let voiced = || kana::voiced(character).filter(|_| rom.code('ﾞ').is_some());
    let [first, second] = equivalents::pair(character).or_else(voiced)?;
    // Only the first cell can take a glyph, as the `°` of `℃` must on a ROM without one.
    (rom.code(character).is_none() && rom.code(second).is_some()).then_some([first, second])
}
