//! The methods that read a screen back as text.

use super::{Screen, slot_of};
use crate::Position;
use crate::charset::{Shape, letters};

impl Screen {
    /// The character that a cell shows, as a reader would name it. `None` for a user's glyph or a
    /// widget's, for a code that shows no character, and beyond the panel.
    ///
    /// A letter is named in its word's script, even where a Latin letter of the ROM shows it.
    ///
    /// ```
    /// use barelcd::{Module, Position, Screen};
    ///
    /// let mut screen = Screen::for_module(Module::default());
    /// screen.write("5€ мир");
    /// let name = |column| screen.character(Position::new(0, column));
    /// assert_eq!((0..6).flat_map(name).collect::<String>(), "5€ мир");
    /// ```
    pub fn character(&self, position: Position) -> Option<char> {
        let code = self.code(position)?;
        let (rom, index) = (self.module.charset, self.module.geometry.index(position));
        let shape = self.cells.shapes[index];
        if let Shape::Character { key, .. } = shape {
            let written = key.character();
            match (
                written,
                self.cells.forms[index].of(rom.repertoire(), written)?,
            ) {
                ('ß', 'β') => return Some('ß'),
                ('Ь' | 'ь', 'b') => return Some('Ь'),
                (_, shown) if letters::script(shown).is_some() => return Some(shown),
                _ => {}
            }
        }
        let Some(slot) = slot_of(code).map(|slot| self.cells.slots.all[slot]) else {
            return rom.character(code);
        };
        let is_picture = slot.is_user_defined || matches!(shape, Shape::Tile { .. });
        rom.glyph_character(slot.glyph.filter(|_| !is_picture)?)
    }

    /// Whether `row` was given the same text, widgets and codes here as in `other`. Its codes
    /// cannot tell, since drawing in one row may reallocate the slots of all rows.
    pub fn has_same_row(&self, other: &Self, row: u8) -> bool {
        (0..self.module.geometry.columns())
            .map(|column| Position::new(row, column))
            .all(|at| self.shape(at) == other.shape(at))
    }

    /// Whether `slot` holds a glyph from [`Self::define_glyph`] or from raw data.
    #[doc(hidden)]
    pub fn is_user_glyph(&self, slot: u8) -> bool {
        slot_of(slot).is_some_and(|slot| self.cells.slots.all[slot].is_user_defined)
    }

    /// The cells that `text` takes in one row.
    #[doc(hidden)]
    pub fn text_width(&self, text: super::Text<'_>) -> usize {
        super::symbols::Tokens::new(self.module.charset.repertoire(), text).count()
    }

    fn shape(&self, position: Position) -> Option<Shape> {
        self.module.geometry.check(position).ok()?;
        Some(self.cells.shapes[self.module.geometry.index(position)])
    }
}
