//! The planner, which decides what to send: start-up, updates, and the parts of a repair pass.
//!
//! Each of these is a short sequence of transfers. The shadow RAM is updated as they are queued.

use core::convert::Infallible;
use core::time::Duration;

use super::raw::RawModes;
use super::shadow_ram::{CURSOR_BITS, Goal, ShadowRam, cell_location};
use crate::bus::{Capabilities, Chips};
use crate::init::{self, InitTarget};
use crate::queue::TransferQueue;
use crate::{Instruction, Module, Repair, Screen};

/// The most bytes that an update sends before it reads the screen again, on a bus that takes runs.
const MAX_RUN: usize = 20;
/// The bytes that a repair rewrites before it lets an update in.
const SLICE: usize = 16;
/// The same with a visible cursor, which must be back in its cell within half a millisecond.
const SLICE_WITH_CURSOR: usize = 3;
/// With a bus or a panel slower than this, no slice is that short, so the cursor is hidden for the
/// whole pass.
const SLOW_BYTE_NANOS: u32 = 20_000;
const SLOW_BUSY_MICROS: u16 = 110;
/// A cap that keeps the time of a whole screen within 32 bits. That time only compares two plans.
const MAX_BYTE_TIME: Duration = Duration::from_millis(10);

/// The next change that the panel needs.
enum Update {
    Setting(u8),
    Control(Chips, u8),
    Address(usize),
    Write(usize, u8),
}

#[derive(Clone, Debug)]
#[repr(C)]
pub(super) struct Plan {
    /// The brightness or contrast that was last sent.
    pub setting: u8,
    /// A repair has hidden the cursor, and no update may bring it back yet.
    hides_cursor: bool,
    takes_runs: bool,
    /// The location after the last one updated, where the search for differences resumes.
    search_from: usize,
    /// How long the bus takes for a byte, without the busy time.
    byte_nanos: u32,
    /// `None` unless raw bytes have left the panel shifted or in another entry mode.
    pub raw_modes: Option<RawModes>,
    pub queue: TransferQueue,
    pub shadow: ShadowRam,
}

impl Plan {
    /// It is not valid until [`Self::start`].
    pub fn new(module: Module) -> Self {
        Self {
            setting: 0,
            hides_cursor: false,
            takes_runs: false,
            search_from: 0,
            byte_nanos: 0,
            raw_modes: None,
            queue: TransferQueue::new(module.geometry, module.busy_times(), module.variant()),
            shadow: ShadowRam::new(module),
        }
    }

    #[inline(always)]
    pub fn set_bus(&mut self, bus: Capabilities) {
        (self.queue.width, self.takes_runs) = (bus.width, bus.takes_runs);
        self.byte_nanos = bus.byte_time.min(MAX_BYTE_TIME).subsec_nanos();
    }

    /// Forgets everything, and queues the start-up sequence. The first update turns the display on.
    #[inline(never)]
    pub fn start(&mut self) {
        let Module {
            family, contrast, ..
        } = *self.module();
        self.queue.clear();
        self.shadow.reset();
        (self.setting, self.hides_cursor) = (family.initial_setting(contrast), false);
        (self.search_from, self.raw_modes) = (0, None);
        let Ok(()) = init::initialize_by_instruction(self);
    }

    pub fn module(&self) -> &Module {
        &self.shadow.module
    }

    pub fn has_update(&self, screen: &Screen) -> bool {
        self.next_update(screen, &self.shadow.goal(screen))
            .is_some()
            || self.hides_cursor && self.cursor_location(screen).is_some()
    }

    /// Queues the next step towards `screen`, and returns whether there was one.
    pub fn update(&mut self, screen: &Screen, may_clear: bool) -> bool {
        loop {
            let goal = self.shadow.goal(screen);
            match self.next_update(screen, &goal) {
                None => return false,
                Some(Update::Setting(setting)) => self.configure(setting),
                Some(Update::Control(chips, control)) => self.control(chips, control),
                Some(Update::Address(location)) => self.point_at(location),
                Some(Update::Write(..)) if may_clear && self.is_clear_cheaper(screen) => {
                    self.clear()
                }
                Some(Update::Write(location, byte)) => {
                    if let Some(slot) = self.shadow.unrepaired_slot(location, byte) {
                        self.shadow.forget_slot(slot);
                        continue;
                    }
                    self.write_run(&goal, location, byte);
                }
            }
            return true;
        }
    }

    fn write_run(&mut self, goal: &Goal, mut location: usize, mut byte: u8) {
        for _ in 0..if self.takes_runs { MAX_RUN } else { 1 } {
            self.write(location, byte);
            self.search_from = location + 1;
            let next = self.shadow.next_location(location);
            match next.and_then(|next| Some((next, self.shadow.pending_byte(goal, next)?))) {
                Some(next) if self.shadow.unrepaired_slot(next.0, next.1).is_none() => {
                    (location, byte) = next
                }
                _ => break,
            }
        }
    }

    fn next_update(&self, screen: &Screen, goal: &Goal) -> Option<Update> {
        let setting = self.module().family.setting(&screen.look);
        if setting != self.setting {
            return Some(Update::Setting(setting));
        }
        let cursor_location = self.cursor_location(screen).filter(|_| !self.hides_cursor);
        let with_cursor = cursor_location.map(|location| self.shadow.controller_of(location));
        let (on, cursor) = (screen.look.display_on, screen.look.cursor);
        let wanted = Instruction::DisplayControl { on, cursor }.encode();
        // The cursor is hidden before cells change, and shown only once it is in its cell.
        for &chip in self.shadow.chips() {
            if Some(chip) != with_cursor && self.shadow.controls.of(chip) != wanted & !CURSOR_BITS {
                return Some(Update::Control(chip, wanted & !CURSOR_BITS));
            }
        }
        if let Some((location, byte)) = self.shadow.next_write(goal, self.search_from) {
            return Some(Update::Write(location, byte));
        }
        let (location, chip) = cursor_location.zip(with_cursor)?;
        if !self.shadow.points_at(location) {
            return Some(Update::Address(location));
        }
        (self.shadow.controls.of(chip) != wanted).then_some(Update::Control(chip, wanted))
    }

    fn cursor_location(&self, screen: &Screen) -> Option<usize> {
        let is_visible = screen.look.display_on && screen.look.cursor.is_visible();
        let position = is_visible.then(|| screen.cursor_position())??;
        Some(cell_location(self.module().geometry.index(position)))
    }

    fn is_clear_cheaper(&self, screen: &Screen) -> bool {
        let busy = self.queue.busy;
        let nanos = |busy_micros: u16| self.byte_nanos + u32::from(busy_micros) * 1000;
        let times = [nanos(busy.data), nanos(busy.instruction)];
        let clear = nanos(busy.clear);
        let without_clear = self.shadow.cell_time(screen, false, times);
        without_clear > clear && without_clear > clear + self.shadow.cell_time(screen, true, times)
    }

    /// Whether the bus is as slow as a PCF8574, on which a pass keeps the processor busy for long.
    pub fn is_costly_to_repair(&self) -> bool {
        self.takes_runs && self.byte_nanos > 300_000
    }

    /// Queues the start of a repair pass: the interface and the modes.
    pub fn repair_modes(&mut self) {
        self.shadow.skip_unused_slots();
        if self.byte_nanos > SLOW_BYTE_NANOS || self.queue.busy.data > SLOW_BUSY_MICROS {
            self.hides_cursor = true;
            self.hide_cursor();
        }
        // A fault may have moved the address counters.
        self.shadow.forget_counters();
        if self.module().repair == Repair::Full {
            self.resynchronise();
            let Ok(()) = self.set_character_mode();
            self.instruction_to_all(init::LEFT_TO_RIGHT.encode());
            for &chip in self.shadow.chips() {
                self.control(chip, self.shadow.controls.of(chip));
            }
        }
    }

    /// Queues a rewrite of one stretch of memory from `first` on. Returns where to resume, if any is left.
    pub fn repair_memory(&mut self, first: usize) -> Option<usize> {
        let first = self.shadow.next_repaired(first)?;
        let end = first
            + if self.shows_cursor() {
                SLICE_WITH_CURSOR
            } else {
                SLICE
            };
        let mut location = first;
        loop {
            self.write(location, self.shadow.byte(location));
            location = self.shadow.next_repaired(location + 1)?;
            if location >= end || !self.shadow.points_at(location) {
                return Some(location);
            }
        }
    }

    /// Queues the end of a repair pass. Only Return Home undoes a stray shift without blanking.
    ///
    /// It also takes the cursor to the first cell, so the cursor is hidden until an update returns it.
    pub fn repair_shift(&mut self) {
        if self.module().repair == Repair::Full {
            self.hide_cursor();
            self.instruction_to_all(Instruction::Home.encode());
        }
        self.hides_cursor = false;
    }

    pub fn hide_cursor(&mut self) {
        for &chip in self.shadow.chips() {
            let control = self.shadow.controls.of(chip);
            if control & CURSOR_BITS != 0 {
                self.control(chip, control & !CURSOR_BITS);
            }
        }
    }

    pub fn shows_cursor(&self) -> bool {
        self.shadow.shows_cursor()
    }

    fn resynchronise(&mut self) {
        (self.module().family.quirks().reset_interface)(&mut self.queue);
        self.configure(self.setting);
    }

    pub fn configure(&mut self, setting: u8) {
        (self.module().family.quirks().configure)(&mut self.queue, setting);
        self.setting = setting;
        self.shadow.forget_counters();
    }

    fn clear(&mut self) {
        self.instruction_to_all(Instruction::Clear.encode());
        self.shadow.note_clear();
        self.search_from = 0;
    }

    fn control(&mut self, chip: Chips, control: u8) {
        self.queue.instruction(chip, control);
        self.shadow.controls.set(chip, control);
    }

    fn point_at(&mut self, location: usize) {
        if !self.shadow.points_at(location) {
            let address = self.shadow.address(location);
            self.queue
                .instruction(self.shadow.controller_of(location), address);
            self.shadow.note_address(location);
        }
    }

    fn write(&mut self, location: usize, byte: u8) {
        self.point_at(location);
        self.queue.data(self.shadow.controller_of(location), byte);
        self.shadow.note_write(location, byte);
    }

    pub fn instruction_to_all(&mut self, byte: u8) {
        self.queue.instruction_to_all(byte);
        self.shadow.forget_counters();
    }
}

impl InitTarget for Plan {
    type Error = Infallible;

    fn send_instruction(&mut self, byte: u8) -> Result<(), Infallible> {
        self.instruction_to_all(byte);
        Ok(())
    }

    fn set_interface(&mut self) -> Result<(), Infallible> {
        self.resynchronise();
        self.queue
            .pause(self.module().family.quirks().settle_millis);
        Ok(())
    }

    fn set_character_mode(&mut self) -> Result<(), Infallible> {
        (self.module().family.quirks().character_mode)(&mut self.queue);
        Ok(())
    }
}
