//! Turns Unicode text into what each cell should show.
//!
//! In order of preference, a character is shown by the ROM (`rom`, `kana`), by a built-in glyph
//! (`font`), or by the nearest plain letter (`stand_ins`). Characters of one shape (`equivalents`)
//! share a ROM code or a glyph, and a letter with a combining accent is the composed letter
//! (`accents`). Text is never reordered or joined, so Arabic, Hebrew and the like show as `?`.

mod accents;
mod equivalents;
mod font;
mod kana;
mod rom;
mod stand_ins;
mod table;
#[cfg(test)]
mod tests;

use crate::Glyph;
pub use rom::Rom;

/// What one cell should show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// The ROM has the character at this code.
    Rom(u8),
    /// The character needs a CGRAM slot; `stand_in` is the ROM code to show when none is free.
    Custom { glyph: Glyph, stand_in: u8 },
    /// The character cannot be shown; this ROM code is the nearest.
    Replaced(u8),
}

/// The cells of one line of text. A tab is a space, and every other control character is `?`.
pub(crate) fn shapes<Text>(rom: Rom, text: Text) -> Shapes<Text> {
    Shapes {
        rom,
        text,
        second_cell: None,
    }
}

#[derive(Clone)]
pub(crate) struct Shapes<Text> {
    rom: Rom,
    /// The characters not yet taken.
    pub text: Text,
    /// The ROM code still owed by a character that takes two cells.
    second_cell: Option<u8>,
}

impl<Text: Iterator<Item = char> + Clone> Iterator for Shapes<Text> {
    type Item = Shape;

    fn next(&mut self) -> Option<Shape> {
        if let Some(code) = self.second_cell.take() {
            return Some(Shape::Rom(code));
        }
        let first = self.text.next()?;
        if rom::is_shared_ascii(first) && self.peek().is_none_or(|next| next.is_ascii()) {
            return Some(Shape::Rom(first as u8));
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

        let mut lost_a_mark = false;
        while let Some(mark) = self.peek().filter(|&c| is_invisible(c) || is_mark(rom, c)) {
            self.text.next();
            match accents::compose(letter, mark) {
                Some(composed) => letter = composed,
                None => lost_a_mark |= !is_invisible(mark),
            }
        }

        let shape = if let Some([first, second]) = two_cells(rom, letter) {
            self.second_cell = Some(second);
            Shape::Rom(first)
        } else {
            one_cell(rom, letter)
        };
        Some(match shape {
            Shape::Rom(code) | Shape::Custom { stand_in: code, .. } if lost_a_mark => {
                Shape::Replaced(code)
            }
            _ => shape,
        })
    }
}

fn one_cell(rom: Rom, character: char) -> Shape {
    if let Some(code) = rom.code(character) {
        return Shape::Rom(code);
    }
    let stand_in = stand_ins::nearest(rom, character);
    match font::glyph(rom, character) {
        Some(glyph) => Shape::Custom { glyph, stand_in },
        None => Shape::Replaced(stand_in),
    }
}

fn two_cells(rom: Rom, character: char) -> Option<[u8; 2]> {
    let [first, second] = equivalents::pair(character).or_else(|| kana::voiced(character))?;
    Some([rom.code(first)?, rom.code(second)?])
}

/// Whether `character` is drawn on the one before it. A00 gives voicing marks a cell of their own.
fn is_mark(rom: Rom, character: char) -> bool {
    match character {
        '\u{300}'..='\u{36F}'
        | '\u{483}'..='\u{489}'
        | '\u{1AB0}'..='\u{1AFF}'
        | '\u{1DC0}'..='\u{1DFF}'
        | '\u{20D0}'..='\u{20FF}'
        | '\u{FE20}'..='\u{FE2F}' => true,
        '\u{3099}' | '\u{309A}' => rom != Rom::A00,
        _ => false,
    }
}

fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{AD}' // soft hyphen
        | '\u{34F}' // grapheme joiner
        | '\u{200B}'..='\u{200F}' // zero-width space, joiners, direction marks
        | '\u{61C}' | '\u{202A}'..='\u{202E}' // direction controls
        | '\u{2060}'..='\u{206F}' // word joiner, invisible operators, isolates
        | '\u{FE00}'..='\u{FE0F}' // variation selectors
        | '\u{FEFF}' // byte order mark
        | '\u{1F3FB}'..='\u{1F3FF}' // skin tones
        | '\u{E0000}'..='\u{E0FFF}' // tags, more variation selectors
    )
}
