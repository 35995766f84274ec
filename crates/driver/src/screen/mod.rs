//! The screen buffer: what the panel should show.
//!
//! Drawing only edits this, and takes no bus time. It is kept as a model of the controller's own
//! memory, so that raw instructions and high-level drawing can be mixed.

mod big;
mod cells;
mod fit;
mod layout;
mod raw;
mod reading;
mod slots;
mod symbols;
mod text;
mod widgets;

use crate::charset::Shape;
use crate::geometry::divide;
use crate::glyph::{SLOTS, checked_slot, slot_of};
use crate::{Brightness, Colour, Cursor, Direction, DrawError, Glyph, Look, Module, Position, Rgb};
pub use big::BigSize;
pub(crate) use cells::{BLANK, Cells};
use fit::Fitter;
pub use layout::{Align, Layout, Overflow};
use raw::Counter;
pub(crate) use raw::DataTarget;
pub use symbols::{Symbol, Text};
pub use text::Drawn;
pub use widgets::Level;

/// What a panel should show. A [`Painter`](crate::Painter) or an [`Lcd`](crate::Lcd) sends it.
///
/// Rows and columns always mean visible positions, whatever the shift.
///
/// ```
/// use barelcd::{Module, Position, Screen};
///
/// let mut screen = Screen::for_module(Module::default());
/// screen.write("30°C");
/// assert_eq!(screen.code(Position::new(0, 2)), Some(0xDF));
/// ```
#[derive(Clone, Debug)]
// Here and in the painter, the arrays come last: Thumb reaches the first fields in fewer bytes.
#[repr(C)]
pub struct Screen {
    /// The display, cursor, backlight, brightness and contrast.
    pub look: Look,
    module: Module,
    counter: Counter,
    fitter: Option<Fitter>,
    /// Set by the calls that can take the cursor off screen or change the entry mode. A pointer,
    /// so that a program without them links none of what follows from that.
    raw_entry: Option<fn(&mut Self, Shape)>,
    cells: Cells,
}

impl Screen {
    /// A blank screen, switched on, with no cursor.
    pub fn for_module(module: Module) -> Self {
        let look = Look {
            display_on: true,
            cursor: Cursor::default(),
            backlight: Colour::WHITE,
            brightness: Brightness::Full,
            levels: Rgb::FULL,
            contrast: module.contrast,
        };
        Self {
            look,
            module,
            cells: Cells::new(),
            counter: Counter::HOME,
            fitter: None,
            raw_entry: None,
        }
    }

    /// The module it is meant for.
    pub fn module(&self) -> Module {
        self.module
    }

    /// Blanks every cell and goes home. User glyphs stay defined.
    pub fn clear(&mut self) {
        self.cells.clear();
        self.counter = Counter {
            shifts: self.counter.shifts,
            ..Counter::HOME
        };
    }

    /// Moves the cursor to the first cell and undoes any shift.
    pub fn home(&mut self) {
        self.cells.rotate_lines(
            self.module.geometry.line_length(),
            self.counter.shift,
            Direction::Right,
        );
        self.counter = Counter {
            advance: self.counter.advance,
            shifts: self.counter.shifts,
            ..Counter::HOME
        };
        self.refit();
    }

    /// Moves the cursor.
    pub fn move_to(&mut self, position: Position) -> Result<(), DrawError> {
        self.module.geometry.check(position)?;
        self.set_write_position(position);
        Ok(())
    }

    /// Moves the cursor by one cell in reading order, stopping at the first and the last.
    pub fn step_cursor(&mut self, direction: Direction) {
        let Some(Position { row, column }) = self.write_position() else {
            return self.move_counter(direction);
        };
        let (columns, rows) = (self.module.geometry.columns(), self.module.geometry.rows());
        let place = row * columns + column;
        let place = match direction {
            Direction::Left => place.saturating_sub(1),
            Direction::Right => place + u8::from(place + 1 < rows * columns),
        };
        self.set_write_position(Position::new(place / columns, place % columns));
    }

    /// Shifts the content by one cell. As on the controller, each line is a ring of 40 or 80 cells.
    pub fn shift(&mut self, direction: Direction) {
        self.raw_entry = Some(Self::enter);
        self.shift_cells(direction);
        self.refit();
    }

    fn shift_cells(&mut self, direction: Direction) {
        let line = self.module.geometry.line_length();
        self.cells.rotate_lines(line, 1, direction);
        let steps = match direction {
            Direction::Left => 1,
            Direction::Right => line - 1,
        };
        self.counter.shift = divide(self.counter.shift + steps, line).1;
    }

    /// Where the cursor is, or `None` if that is off screen.
    pub fn cursor_position(&self) -> Option<Position> {
        let (next, geometry) = (self.write_position()?, self.module.geometry);
        let position = if next.column < geometry.columns() {
            next
        } else {
            Position::new(next.row + 1, 0)
        };
        (position.row < geometry.rows() && self.counter.destination.is_ddram()).then_some(position)
    }

    /// The code in a cell, or `None` beyond the panel.
    pub fn code(&self, position: Position) -> Option<u8> {
        self.module.geometry.check(position).ok()?;
        Some(self.cells.codes()[self.module.geometry.index(position)])
    }

    /// The custom glyph that `code` shows, or `None` for a code of the ROM.
    pub fn glyph(&self, code: u8) -> Option<Glyph> {
        slot_of(code).map(|slot| self.cells.glyph(slot).unwrap_or_default())
    }

    /// Puts a raw code in a cell, without moving the cursor.
    pub fn set_code(&mut self, position: Position, code: u8) -> Result<(), DrawError> {
        self.module.geometry.check(position)?;
        self.cells
            .set_code(self.module.geometry.index(position), code);
        self.refit();
        Ok(())
    }

    /// Defines the glyph that code `slot` shows, and keeps the slot from automatic use.
    ///
    /// A character that was using the slot moves to another, or falls back to a simpler form.
    pub fn define_glyph(&mut self, slot: u8, glyph: Glyph) -> Result<Drawn, DrawError> {
        self.cells.define(checked_slot(slot)?, glyph);
        Ok(Drawn::replacing(self.refit()))
    }

    /// Gives a slot back for automatic use, once no cell shows it. Text that lacks a slot takes it
    /// at once.
    pub fn release_glyph(&mut self, slot: u8) -> Result<(), DrawError> {
        self.cells.slots.all[checked_slot(slot)?].is_user_defined = false;
        self.refit();
        Ok(())
    }

    pub(crate) fn cells(&self) -> &Cells {
        &self.cells
    }

    /// Where the next character is written. After a full row this is one column beyond it, so that a line break
    /// there does not leave a blank row.
    fn write_position(&self) -> Option<Position> {
        let mut position = self.module.geometry.position(self.visible_index())?;
        position.column += u8::from(self.counter.is_past_row);
        Some(position)
    }

    /// Any place beyond the last row means just after the last cell.
    fn set_write_position(&mut self, next: Position) {
        let geometry = self.module.geometry;
        let next = if next.row < geometry.rows() {
            next
        } else {
            Position::new(geometry.rows() - 1, geometry.columns())
        };
        let cell = Position::new(next.row, next.column.min(geometry.columns() - 1));
        self.set_visible_index(geometry.index(cell));
        self.counter.is_past_row = cell != next;
        self.counter.return_to_ddram();
    }
}

#[cfg(test)]
mod tests;
