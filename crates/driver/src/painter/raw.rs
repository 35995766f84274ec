//! Raw bytes: sending them as they are given, and following their effect in the shadow RAM.
//!
//! The planner assumes that the panel is unshifted and writes from left to right. A raw byte can end
//! that. The panel then stays as the byte left it until an update or a repair pass needs the bus, and
//! only then returns to the planner's modes. Until then the shadow RAM is kept in display order.

use super::plan::Plan;
use super::schedule::Schedule;
use super::shadow_ram::{GLYPH_ROWS, cell_location};
use crate::family::Lines;
use crate::geometry::{CONTROLLER_CELLS, along};
use crate::init::LEFT_TO_RIGHT;
use crate::screen::DataTarget;
use crate::transfer::{Chips, Register, Width};
use crate::{Direction, Family, Instant, Instruction, Screen};

/// The modes that raw bytes have left the panel in.
#[derive(Clone, Copy, Debug)]
pub(super) struct RawModes {
    /// How many cells the display is shifted to the left.
    shift: u8,
    /// The last entry mode instruction.
    entry_mode: u8,
    /// Returns to the planner's modes if that is due, and says whether it did. It is a pointer, so that
    /// a program without raw bytes links nothing of this module.
    pub leave_if_due: fn(&mut Schedule, &Screen, Instant) -> bool,
}

const PLANNER_MODES: RawModes = RawModes {
    shift: 0,
    entry_mode: 0x06,
    leave_if_due,
};

impl Width {
    /// Whether `instruction` is a function set for the other width, which would cut the panel off.
    #[doc(hidden)]
    pub fn is_changed_by(self, instruction: u8) -> bool {
        let decoded = Instruction::decode(instruction);
        matches!(decoded, Some(Instruction::FunctionSet { eight_bit, .. }) if eight_bit != (self == Self::Eight))
    }
}

fn leave_if_due(schedule: &mut Schedule, screen: &Screen, now: Instant) -> bool {
    let is_due = schedule.is_repair_due(now) || schedule.plan.has_update(screen);
    let plan = &mut schedule.plan;
    let Some(mut modes) = plan.raw_modes.take_if(|_| is_due) else {
        return false;
    };
    plan.set_entry_mode(&mut modes, LEFT_TO_RIGHT);
    if modes.shift != 0 {
        plan.hide_cursor();
        plan.instruction_to_all(Instruction::Home.encode());
        plan.follow_shift(&mut modes, 0);
    }
    schedule.queue_is_repair = false;
    true
}

impl Plan {
    /// Queues a raw byte, after whatever makes it act on the panel as on `screen`, and applies it to `screen`.
    pub(super) fn queue_raw(&mut self, screen: &mut Screen, register: Register, byte: u8) {
        let mut modes = self.raw_modes.unwrap_or(PLANNER_MODES);
        match register {
            Register::Instruction => self.raw_instruction(&mut modes, screen, byte),
            Register::Data => self.raw_data(&mut modes, screen, byte),
        }
        screen.apply_raw(register, byte);
        self.raw_modes =
            Some(modes).filter(|it| it.shift != 0 || it.entry_mode != PLANNER_MODES.entry_mode);
    }

    fn raw_instruction(&mut self, modes: &mut RawModes, screen: &mut Screen, byte: u8) {
        let family = self.module().family;
        let mut chips = self.module().geometry.controllers();
        let instruction = family.decode(byte);
        match instruction {
            _ if self.queue.width.is_changed_by(byte) => return,
            Some(Instruction::DdramAddress(_)) => chips = screen.cursor_controller(),
            Some(Instruction::MoveCursor(direction)) => {
                let location = self.point_at_target(modes, screen.data_target());
                chips = self.shadow.controller_of(location);
                self.follow_step(modes, location, direction);
            }
            _ => {}
        }
        self.queue.instruction(chips, byte);

        match instruction {
            Some(Instruction::Clear | Instruction::Home) => {
                self.follow_shift(modes, 0);
                if instruction == Some(Instruction::Clear) {
                    self.shadow.note_clear();
                    // Clear sets the entry mode's direction bit.
                    modes.entry_mode |= 0x02;
                }
                self.shadow.note_address(cell_location(0));
                self.shadow.note_address(cell_location(CONTROLLER_CELLS));
            }
            Some(Instruction::EntryMode { .. }) => modes.entry_mode = byte,
            Some(Instruction::DisplayControl { .. }) => self.shadow.controls.set(chips, byte),
            Some(Instruction::MoveCursor(_)) => {}
            Some(Instruction::ShiftDisplay(direction)) => self.follow_shift_step(modes, direction),
            // Other lines, fonts or instruction tables are undone at once, since `screen` has none.
            Some(Instruction::FunctionSet { .. })
                if byte != self.queue.function() || family == Family::WS0010 =>
            {
                self.configure(self.setting)
            }
            // A VFD would take the next update's data for its brightness, unless an address comes first.
            Some(Instruction::FunctionSet { .. }) if family.has_brightness() => {
                self.shadow.forget_counters()
            }
            Some(Instruction::FunctionSet { .. }) => {}
            Some(Instruction::CgramAddress(address)) => self.shadow.note_address(address.into()),
            Some(Instruction::DdramAddress(address)) => {
                let first = if chips == Chips::Second {
                    CONTROLLER_CELLS
                } else {
                    0
                };
                let index = first + self.module().index_of_address(address);
                self.shadow.forget_counters();
                // An address in the gap between two lines is undefined.
                if self.module().address(index) == address {
                    self.shadow
                        .note_address(self.displayed_location(modes, index));
                }
            }
            // Zero, or an OLED's mode, which may have left character mode.
            None => {
                (family.quirks().character_mode)(&mut self.queue);
                self.shadow.forget_counters();
            }
        }
    }

    fn raw_data(&mut self, modes: &mut RawModes, screen: &mut Screen, byte: u8) {
        if screen.expects_brightness() {
            let last = self.queue.sent().last().map(|sent| sent.transfer);
            if last.is_none_or(|it| {
                (it.register, it.byte) != (Register::Instruction, self.queue.function())
            }) {
                self.queue.function_set();
            }
            self.queue.extended_data(byte);
            self.setting = byte & 3;
            return self.shadow.forget_counters();
        }
        let (advance, shift) = screen.entry_mode();
        self.set_entry_mode(modes, Instruction::EntryMode { advance, shift });
        let location = self.point_at_target(modes, screen.data_target());
        if let Some(slot) = self.shadow.unrepaired_slot(location, byte) {
            self.shadow.forget_slot(slot);
        }
        self.queue.data(self.shadow.controller_of(location), byte);
        let is_cell = location >= GLYPH_ROWS;
        self.shadow
            .note_write(location, if is_cell { byte } else { byte & 0x1F });
        self.follow_step(modes, location, advance);
        if shift && is_cell && self.module().geometry.has_two_controllers() {
            // Only one half has shifted. Any earlier shift is undone with it.
            self.instruction_to_all(Instruction::Home.encode());
            self.follow_shift(modes, 0);
        } else if shift && is_cell {
            self.follow_shift_step(modes, advance.opposite());
        }
    }

    fn set_entry_mode(&mut self, modes: &mut RawModes, mode: Instruction) {
        if modes.entry_mode != mode.encode() {
            modes.entry_mode = mode.encode();
            self.queue.instruction_to_all(modes.entry_mode);
        }
    }

    /// Sets the address counter to `target`, unless it is there already, and returns that location.
    fn point_at_target(&mut self, modes: &RawModes, target: DataTarget) -> usize {
        let location = match target {
            DataTarget::GlyphRow(row) => row,
            DataTarget::Cell(index) => cell_location(index),
        };
        if !self.shadow.points_at(location) {
            let address = self
                .shadow
                .address(self.unshifted_location(modes, location));
            self.queue
                .instruction(self.shadow.controller_of(location), address);
            self.shadow.note_address(location);
        }
        location
    }

    /// Follows the address counter one step from `location`. A wrap at the end of a memory is not relied on.
    fn follow_step(&mut self, modes: &RawModes, location: usize, direction: Direction) {
        let from = self.unshifted_location(modes, location);
        let next = match direction {
            Direction::Right => self.shadow.next_location(from),
            Direction::Left => from
                .checked_sub(1)
                .filter(|&it| self.shadow.next_location(it) == Some(from)),
        };
        match next {
            Some(row @ ..GLYPH_ROWS) => self.shadow.note_address(row),
            Some(cell) => self
                .shadow
                .note_address(self.displayed_location(modes, cell - GLYPH_ROWS)),
            None => self.shadow.forget_counters(),
        }
    }

    fn follow_shift_step(&mut self, modes: &mut RawModes, direction: Direction) {
        if self.module().family.quirks().lines != Lines::Contiguous {
            // Its lines are not the rings of 40 cells that `Screen` has, so updates draw the shift instead.
            return self.instruction_to_all(Instruction::Home.encode());
        }
        let line = self.module().geometry.line_length();
        let step = if direction == Direction::Left {
            1
        } else {
            line - 1
        };
        self.follow_shift(modes, (usize::from(modes.shift) + step) % line);
    }

    /// Records that the display is now `shift` cells to the left.
    fn follow_shift(&mut self, modes: &mut RawModes, shift: usize) {
        let line = self.module().geometry.line_length();
        self.shadow
            .shift_left((line + shift - usize::from(modes.shift)) % line);
        modes.shift = shift as u8;
    }

    /// Where `location`, which is in display order, lies in the panel's memory.
    fn unshifted_location(&self, modes: &RawModes, location: usize) -> usize {
        let line = self.module().geometry.line_length();
        let shifted = |index| cell_location(along(line, index, modes.shift.into()));
        location.checked_sub(GLYPH_ROWS).map_or(location, shifted)
    }

    /// The location, in display order, of the cell at `index` of the panel's memory.
    fn displayed_location(&self, modes: &RawModes, index: usize) -> usize {
        let line = self.module().geometry.line_length();
        cell_location(along(line, index, line - usize::from(modes.shift)))
    }
}
