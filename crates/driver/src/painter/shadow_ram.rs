//! The shadow RAM: a copy of what was sent to the panel, and how that differs from a screen.

use crate::bus::Chips;
use crate::geometry::{CONTROLLER_CELLS, MAX_CELLS, along};
use crate::glyph::{SLOTS, slot_of};
use crate::init::DISPLAY_OFF;
use crate::screen::BLANK;
use crate::{Geometry, Instruction, Module, Screen};

pub(super) const GLYPH_ROWS: usize = 8 * SLOTS;
/// A *location* is a byte of the panel's memory: first the glyph rows, then the cells by index.
pub(super) const LOCATIONS: usize = GLYPH_ROWS + MAX_CELLS;
/// CGRAM holds noise at power-on. No wanted row has its top bits set, so this differs from all.
const UNKNOWN_ROW: u8 = 0xFF;
/// A visible location: a glyph row, or a cell on the panel.
const VISIBLE: u8 = 1;
/// A location that the counter auto-increments to, from the one before.
const SEQUENTIAL: u8 = 2;
const UNKNOWN_LOCATION: u8 = u8::MAX;
const _: () = assert!(LOCATIONS < UNKNOWN_LOCATION as usize);
/// The cursor's bits in the display control instruction.
pub(super) const CURSOR_BITS: u8 = 0x03;

pub(super) fn cell_location(index: usize) -> usize {
    GLYPH_ROWS + index
}

/// See [`ShadowRam::goal`].
pub(super) struct Goal {
    wanted: [u8; LOCATIONS],
    /// A cell that keeps a slot from being loaded.
    blocking_cell: Option<usize>,
}

/// A byte for each controller.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PerController([u8; 2]);

impl PerController {
    /// That of one controller.
    pub fn of(self, chip: Chips) -> u8 {
        self.0[usize::from(chip == Chips::Second)]
    }

    pub fn set(&mut self, chips: Chips, byte: u8) {
        if chips != Chips::Second {
            self.0[0] = byte;
        }
        if chips != Chips::First {
            self.0[1] = byte;
        }
    }

    fn is(self, chips: Chips, byte: u8) -> bool {
        self.of(chips) == byte && (chips != Chips::Both || self.0[1] == byte)
    }
}

#[derive(Clone, Debug)]
#[repr(C)]
pub(super) struct ShadowRam {
    /// The last display control.
    pub controls: PerController,
    /// The location that the address counter points to, where that is certain.
    counters: PerController,
    /// A bit for each slot that a repair has left out, so that it may hold anything.
    unrepaired_slots: u8,
    pub module: Module,
    memory: [u8; LOCATIONS],
    /// [`VISIBLE`] and [`SEQUENTIAL`], worked out once since they are needed within a busy time.
    flags: [u8; LOCATIONS],
}

impl ShadowRam {
    /// It is not valid until [`Self::reset`].
    pub fn new(module: Module) -> Self {
        Self {
            controls: PerController::default(),
            counters: PerController::default(),
            unrepaired_slots: 0,
            module,
            memory: [0; LOCATIONS],
            flags: [0; LOCATIONS],
        }
    }

    /// Sets it to what a panel holds after start-up.
    pub fn reset(&mut self) {
        for location in 0..LOCATIONS {
            (self.memory[location], self.flags[location]) = match location.checked_sub(GLYPH_ROWS) {
                None => (UNKNOWN_ROW, VISIBLE | SEQUENTIAL),
                Some(index) => {
                    let visible =
                        VISIBLE * u8::from(self.module.geometry.position(index).is_some());
                    (
                        BLANK,
                        visible + SEQUENTIAL * u8::from(self.module.auto_increments_to(index)),
                    )
                }
            };
        }
        self.controls.set(Chips::Both, DISPLAY_OFF);
        self.unrepaired_slots = 0;
    }

    /// Each controller separately.
    pub fn chips(&self) -> &'static [Chips] {
        &[Chips::First, Chips::Second]
            [..1 + usize::from(self.module.geometry.has_two_controllers())]
    }

    pub fn shows_cursor(&self) -> bool {
        (self.controls.0[0] | self.controls.0[1]) & CURSOR_BITS != 0
    }

    pub fn controller_of(&self, location: usize) -> Chips {
        match location.checked_sub(GLYPH_ROWS) {
            None => self.module.geometry.controllers(),
            Some(index) => Geometry::controller_of(index),
        }
    }

    pub fn points_at(&self, location: usize) -> bool {
        self.counters
            .is(self.controller_of(location), location as u8)
    }

    /// The instruction that points the counter at `location`.
    pub fn address(&self, location: usize) -> u8 {
        match location.checked_sub(GLYPH_ROWS) {
            None => Instruction::CgramAddress(location as u8).encode(),
            Some(index) => Instruction::DdramAddress(self.module.address(index)).encode(),
        }
    }

    /// The byte to write to `location` so as to keep it as it should be.
    pub fn byte(&self, location: usize) -> u8 {
        if location < GLYPH_ROWS && self.memory[location] == UNKNOWN_ROW {
            0
        } else {
            self.memory[location]
        }
    }

    /// The first location from `first` on that a repair rewrites.
    pub fn next_repaired(&self, first: usize) -> Option<usize> {
        let is_left_out =
            |location: usize| location < GLYPH_ROWS && self.is_unrepaired(location / 8);
        (first..LOCATIONS).find(|&location| self.is_visible(location) && !is_left_out(location))
    }

    /// Leaves the slots that no cell shows out of repairs. They are loaded whole when next used.
    pub fn skip_unused_slots(&mut self) {
        self.unrepaired_slots = u8::MAX;
        for location in GLYPH_ROWS..LOCATIONS {
            if let Some(slot) = slot_of(self.memory[location]).filter(|_| self.is_visible(location))
            {
                self.unrepaired_slots &= !(1 << slot);
            }
        }
    }

    /// The unrepaired slot that writing `byte` to `location` would change or show.
    pub fn unrepaired_slot(&self, location: usize, byte: u8) -> Option<usize> {
        let slot = if location < GLYPH_ROWS {
            Some(location / 8)
        } else {
            slot_of(byte)
        };
        slot.filter(|&slot| self.is_unrepaired(slot))
    }

    fn is_unrepaired(&self, slot: usize) -> bool {
        self.unrepaired_slots >> slot & 1 == 1
    }

    pub fn forget_slot(&mut self, slot: usize) {
        self.unrepaired_slots &= !(1 << slot);
        self.memory[rows_of(slot)].copy_from_slice(&[UNKNOWN_ROW; 8]);
    }

    pub fn forget_counters(&mut self) {
        self.counters.set(Chips::Both, UNKNOWN_LOCATION);
    }

    /// Some clones keep their address through a Clear.
    #[inline(never)] // Inlined, it takes a second `memset` of 160 bytes.
    pub fn note_clear(&mut self) {
        self.memory[GLYPH_ROWS..].fill(BLANK);
        self.forget_counters();
    }

    pub fn note_write(&mut self, location: usize, byte: u8) {
        self.memory[location] = byte;
        let next = self
            .next_location(location)
            .map_or(UNKNOWN_LOCATION, |next| next as u8);
        self.counters.set(self.controller_of(location), next);
    }

    /// Follows a shift of the display by `cells` to the left, since locations are in display order.
    pub fn shift_left(&mut self, cells: usize) {
        let line = self.module.geometry.line_length();
        let lines = self.memory[GLYPH_ROWS..].chunks_mut(line);
        lines.for_each(|codes| codes.rotate_left(cells));
        for counter in &mut self.counters.0 {
            if let Some(index @ ..MAX_CELLS) = usize::from(*counter).checked_sub(GLYPH_ROWS) {
                *counter = cell_location(along(line, index, line - cells)) as u8;
            }
        }
    }

    pub fn note_address(&mut self, location: usize) {
        self.counters
            .set(self.controller_of(location), location as u8);
    }

    /// Where the counter goes after a write. The end of a memory is not relied on to wrap.
    pub fn next_location(&self, location: usize) -> Option<usize> {
        let next = location + 1;
        (self.flags.get(next)? & SEQUENTIAL != 0).then_some(next)
    }

    /// The location after the last controller's last.
    #[inline(always)]
    fn end(&self) -> usize {
        match self.module.geometry.has_two_controllers() {
            true => LOCATIONS,
            false => GLYPH_ROWS + CONTROLLER_CELLS,
        }
    }

    #[inline(always)]
    fn is_visible(&self, location: usize) -> bool {
        self.flags[location] & VISIBLE != 0
    }

    /// The memory contents that are safe to write now, on the way to `screen`.
    ///
    /// No cell may show a wrong shape on the way. So a slot is not loaded while a cell that should
    /// no longer show it still does, and no cell is given a slot that is not loaded yet. When that
    /// leaves nothing to do, a blank cell breaks the deadlock.
    pub fn goal(&self, screen: &Screen) -> Goal {
        let mut wanted = self.memory;
        wanted[GLYPH_ROWS..].copy_from_slice(screen.cells().codes());
        let mut is_stale = [false; SLOTS];
        for (slot, rows) in wanted[..GLYPH_ROWS].chunks_exact_mut(8).enumerate() {
            if let Some(glyph) = screen
                .cells()
                .glyph(slot)
                .filter(|glyph| glyph.rows() != *rows)
            {
                rows.copy_from_slice(&glyph.rows());
                is_stale[slot] = true;
            }
        }
        let blocking_cell = if is_stale.contains(&true) {
            self.defer_writes(&mut wanted, is_stale)
        } else {
            None
        };
        Goal {
            wanted,
            blocking_cell,
        }
    }

    /// The byte that `location` needs, if it is visible and differs from `goal`.
    #[inline]
    pub fn pending_byte(&self, goal: &Goal, location: usize) -> Option<u8> {
        let byte = goal.wanted[location];
        (byte != self.memory[location] && self.is_visible(location)).then_some(byte)
    }

    /// The next write towards `goal`, as a location and its byte, searching from `first` onwards and
    /// wrapping around so that no part starves.
    pub fn next_write(&self, goal: &Goal, first: usize) -> Option<(usize, u8)> {
        // This runs for every byte within the panel's busy time, so it is a plain loop.
        let (mut location, end) = (first, self.end());
        for _ in 0..end {
            if location >= end {
                location = 0;
            }
            if goal.wanted[location] != self.memory[location] && self.is_visible(location) {
                return Some((location, goal.wanted[location]));
            }
            location += 1;
        }
        goal.blocking_cell.map(|location| (location, BLANK))
    }

    /// Takes out of `wanted` the writes that have to wait for others. Returns a cell that
    /// blocks the loading of a slot, if there is one.
    fn defer_writes(&self, wanted: &mut [u8; LOCATIONS], is_stale: [bool; SLOTS]) -> Option<usize> {
        let stale_slot = |code: u8| slot_of(code).filter(|&slot| is_stale[slot]);
        let mut blocking_cell = None;
        for location in GLYPH_ROWS..LOCATIONS {
            let (shown, next) = (
                stale_slot(self.memory[location]),
                stale_slot(wanted[location]),
            );
            if let Some(slot) = shown.filter(|_| shown != next) {
                wanted[rows_of(slot)].copy_from_slice(&self.memory[rows_of(slot)]);
                blocking_cell = Some(location);
            }
            if next.is_some() {
                wanted[location] = self.memory[location];
            }
        }
        blocking_cell
    }

    /// How long it takes to bring the cells to `screen`, from what they hold now or from blank,
    /// if a data byte and an address take so long.
    pub fn cell_time(&self, screen: &Screen, from_blank: bool, [data, address]: [u32; 2]) -> u32 {
        let (mut time, mut run_continues) = (0, 0);
        for location in GLYPH_ROWS..self.end() {
            let held = if from_blank {
                BLANK
            } else {
                self.memory[location]
            };
            if self.is_visible(location) && screen.cells().codes()[location - GLYPH_ROWS] != held {
                let needs_address = self.flags[location] & run_continues == 0;
                time += data + if needs_address { address } else { 0 };
                run_continues = SEQUENTIAL;
            } else {
                run_continues = 0;
            }
        }
        time
    }
}

fn rows_of(slot: usize) -> core::ops::Range<usize> {
    let first = slot % SLOTS * 8;
    first..first + 8
}
