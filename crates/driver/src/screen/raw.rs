//! Raw instructions and data, applied to the screen buffer as a controller would apply them.

use super::{Brightness, Drawn, SLOTS, Screen};
use crate::charset::Shape;
use crate::geometry::{CONTROLLER_CELLS, along};
use crate::transfer::{Chips, Register};
use crate::{Direction, Geometry, Glyph, Instruction};

/// Where the next data byte goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Destination {
    Ddram,
    Cgram(usize),
}

impl Destination {
    pub fn is_ddram(self) -> bool {
        self == Self::Ddram
    }
}

/// What the next data byte overwrites.
pub(crate) enum DataTarget {
    /// A CGRAM address.
    GlyphRow(usize),
    /// The index of a cell, in display order.
    Cell(usize),
}

/// The address counter, and the modes that move it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Counter {
    /// The DDRAM index, before the shift. It is kept while data goes to CGRAM.
    pub index: usize,
    /// Text has just filled the row that ends at `index`.
    pub is_past_row: bool,
    pub destination: Destination,
    /// A VFD takes the data byte straight after a function set as its brightness.
    pub expects_brightness: bool,
    pub advance: Direction,
    pub shifts: bool,
    /// How far the content has moved to the left.
    pub shift: usize,
}

impl Counter {
    pub const HOME: Self = Self {
        index: 0,
        is_past_row: false,
        destination: Destination::Ddram,
        expects_brightness: false,
        advance: Direction::Right,
        shifts: false,
        shift: 0,
    };

    /// The next data byte is a character again, as after setting an address.
    pub fn return_to_ddram(&mut self) {
        (self.destination, self.expects_brightness) = (Destination::Ddram, false);
    }
}

impl Screen {
    /// Carries out an instruction.
    ///
    /// A function set changes nothing, since the wiring and the geometry decide those modes. With
    /// two controllers, an address is within the one that holds the cursor.
    pub fn execute(&mut self, instruction: Instruction) {
        self.raw_entry = Some(Self::enter);
        self.counter.expects_brightness = false;
        match instruction {
            Instruction::Clear => self.clear(),
            Instruction::Home => self.home(),
            Instruction::EntryMode { advance, shift } => {
                (self.counter.advance, self.counter.shifts) = (advance, shift)
            }
            Instruction::DisplayControl { on, cursor } => {
                (self.look.display_on, self.look.cursor) = (on, cursor)
            }
            Instruction::MoveCursor(direction) => self.move_counter(direction),
            Instruction::ShiftDisplay(direction) => self.shift(direction),
            Instruction::FunctionSet { .. } => {
                self.counter.expects_brightness = self.module.family.has_brightness()
            }
            Instruction::CgramAddress(address) => {
                self.counter.destination = Destination::Cgram(usize::from(address) % (8 * SLOTS));
            }
            Instruction::DdramAddress(address) => {
                let controller = self.counter.index - self.counter.index % CONTROLLER_CELLS;
                self.counter.index = controller + self.module.index_of_address(address);
                self.counter.is_past_row = false;
                self.counter.destination = Destination::Ddram;
            }
        }
    }

    /// Takes a byte as the controller would with RS high. Writing to CGRAM makes that slot the
    /// user's, as [`Self::define_glyph`] does.
    pub fn write_data(&mut self, byte: u8) -> Drawn {
        self.raw_entry = Some(Self::enter);
        if core::mem::take(&mut self.counter.expects_brightness) {
            self.look.brightness = Brightness::from_byte(byte);
        } else if let Destination::Cgram(address) = self.counter.destination {
            let mut rows = self.cells.glyph(address / 8).unwrap_or_default().rows();
            rows[address % 8] = byte;
            self.cells.define(address / 8, Glyph::new(rows));
            self.move_counter(self.counter.advance);
        } else {
            self.enter(Shape::Code(byte));
        }
        Drawn::replacing(self.refit())
    }

    /// Takes a byte as the controller would. One that is none of the common instructions changes nothing.
    #[doc(hidden)]
    pub fn apply_raw(&mut self, register: Register, byte: u8) -> Drawn {
        if register == Register::Data {
            return self.write_data(byte);
        }
        if let Some(instruction) = self.module.family.decode(byte) {
            self.execute(instruction);
        }
        Drawn::default()
    }

    pub(crate) fn data_target(&mut self) -> DataTarget {
        if let Destination::Cgram(address) = self.counter.destination {
            return DataTarget::GlyphRow(address);
        }
        self.leave_full_row();
        DataTarget::Cell(self.visible_index())
    }

    /// The controller that an address goes to.
    pub(crate) fn cursor_controller(&self) -> Chips {
        Geometry::controller_of(self.counter.index)
    }

    /// The direction of the address counter, and whether the display shifts with it.
    pub(crate) fn entry_mode(&self) -> (Direction, bool) {
        (self.counter.advance, self.counter.shifts)
    }

    pub(crate) fn expects_brightness(&self) -> bool {
        self.counter.expects_brightness
    }

    /// Fills the cell at the counter, and moves on as the entry mode says.
    pub(super) fn enter(&mut self, shape: Shape) {
        self.leave_full_row();
        self.cells.set(self.visible_index(), shape);
        self.move_counter(self.counter.advance);
        if self.counter.shifts {
            self.shift_cells(self.counter.advance.opposite());
        }
    }

    pub(super) fn move_counter(&mut self, direction: Direction) {
        let step = |value, ring| match direction {
            Direction::Right => along(ring, value, 1),
            Direction::Left => along(ring, value, ring - 1),
        };
        if let Destination::Cgram(address) = &mut self.counter.destination {
            *address = step(*address, 8 * SLOTS);
        } else {
            self.leave_full_row();
            self.counter.index = step(self.counter.index, CONTROLLER_CELLS);
        }
    }

    /// Puts the counter where the cursor shows after a full row, or on the next address.
    fn leave_full_row(&mut self) {
        if self.counter.is_past_row {
            match self.cursor_position() {
                Some(position) => self.set_write_position(position),
                None => {
                    self.counter.is_past_row = false;
                    self.move_counter(Direction::Right);
                }
            }
        }
    }

    pub(super) fn visible_index(&self) -> usize {
        let line = self.module.geometry.line_length();
        along(line, self.counter.index, line - self.counter.shift)
    }

    pub(super) fn set_visible_index(&mut self, index: usize) {
        let line = self.module.geometry.line_length();
        self.counter.index = along(line, index, self.counter.shift);
    }
}
