//! The cells of a screen: the content drawn in each, and the character code that shows it.

use super::slots::Slots;
use crate::charset::{Form, Shape};
use crate::geometry::MAX_CELLS;
use crate::glyph::slot_of;
use crate::{Direction, Glyph};

pub(crate) const BLANK: u8 = b' ';

/// The arrays are in display order: the shift is already applied.
#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Cells {
    /// Some cell may be waiting for its code.
    pub(super) has_new: bool,
    /// When the cells were last fitted, some could not be shown as written.
    pub(super) has_fallbacks: bool,
    /// A bit for each row that continues the line of the row above, and so perhaps with its word.
    pub(super) wrapped_rows: u8,
    pub(super) slots: Slots,
    codes: [u8; MAX_CELLS],
    pub(super) forms: [Form; MAX_CELLS],
    pub(super) shapes: [Shape; MAX_CELLS],
}

impl Cells {
    pub fn new() -> Self {
        Self {
            codes: [BLANK; MAX_CELLS],
            shapes: [Shape::Code(BLANK); MAX_CELLS],
            forms: [Form::Written; MAX_CELLS],
            slots: Slots::default(),
            has_new: false,
            has_fallbacks: false,
            wrapped_rows: 0,
        }
    }

    pub fn codes(&self) -> &[u8; MAX_CELLS] {
        &self.codes
    }

    pub fn glyph(&self, slot: usize) -> Option<Glyph> {
        self.slots.all[slot].glyph
    }

    pub(super) fn clear(&mut self) {
        (0..MAX_CELLS).for_each(|index| self.set(index, Shape::Code(BLANK)));
        self.wrapped_rows = 0;
        // Otherwise a crowded screen that is cleared and drawn again would have its glyphs change places.
        if core::mem::take(&mut self.has_fallbacks) {
            self.slots.forget_free();
        }
    }

    /// By three reversals, which take far less code than `rotate_left`.
    pub(super) fn rotate_lines(&mut self, line: usize, cells: usize, direction: Direction) {
        let left = match direction {
            Direction::Left => cells,
            Direction::Right => line - cells,
        };
        let mut start = 0;
        while start < MAX_CELLS {
            self.reverse(start, start + left);
            self.reverse(start + left, start + line);
            self.reverse(start, start + line);
            start += line;
        }
    }

    fn reverse(&mut self, mut start: usize, mut end: usize) {
        while start + 1 < end {
            end -= 1;
            self.codes.swap(start, end);
            self.shapes.swap(start, end);
            self.forms.swap(start, end);
            start += 1;
        }
    }

    /// A code shows at once. Any other shape leaves the cell blank until the cells are fitted.
    pub(super) fn set(&mut self, index: usize, shape: Shape) {
        if let Shape::Code(code) = shape {
            return self.set_code(index, code);
        }
        self.show(index, BLANK);
        (self.shapes[index], self.forms[index]) = (shape, Form::New);
        self.has_new = true;
    }

    #[inline(always)]
    pub(super) fn set_code(&mut self, index: usize, code: u8) {
        (self.shapes[index], self.forms[index]) = (Shape::Code(code), Form::Written);
        self.show(index, code);
    }

    /// Changes a cell's code, but not its content.
    pub(super) fn show(&mut self, index: usize, code: u8) {
        if let Some(old) = slot_of(self.codes[index]) {
            self.slots.all[old].reference_count -= 1;
        }
        if let Some(new) = slot_of(code) {
            self.slots.all[new].reference_count += 1;
            self.slots.all[new].glyph.get_or_insert_default();
        }
        self.codes[index] = code;
    }

    /// Whether the cell's code is the driver's to choose.
    pub(super) fn is_fitted(&self, index: usize) -> bool {
        !matches!(self.shapes[index], Shape::Code(_))
    }

    /// Gives `slot` to the user. The cells that were using it are blank until the cells are fitted.
    pub(super) fn define(&mut self, slot: usize, glyph: Glyph) {
        self.slots.all[slot].is_user_defined = true;
        self.slots.all[slot].glyph = Some(glyph);
        for index in 0..MAX_CELLS {
            if usize::from(self.codes[index]) == slot && self.is_fitted(index) {
                self.show(index, BLANK);
                if self.forms[index] == Form::Written {
                    self.forms[index] = Form::New;
                    self.has_new = true;
                }
            }
        }
    }
}
