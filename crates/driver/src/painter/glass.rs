//! What the panel holds, going by what was sent to it, and how that differs from a screen.

use core::array;

use crate::bus::{Chips, Register, Transfer};
use crate::geometry::{CONTROLLER_CELLS, MAX_CELLS};
use crate::screen::{BLANK, SLOTS, slot_of};
use crate::{Brightness, Controller, Cursor, Instruction, Panel, Screen};

const GLYPH_ROWS: usize = 8 * SLOTS;
/// A *place* is a byte of the panel's memory: first the glyph rows, then the cells by index.
pub(super) const PLACES: usize = GLYPH_ROWS + MAX_CELLS;
/// CGRAM holds noise at power-on. No wanted row has its top bits set, so this differs from all.
const UNKNOWN_ROW: u8 = 0xFF;

pub(super) fn cell_place(index: usize) -> usize {
    GLYPH_ROWS + index
}

#[derive(Clone, Debug)]
pub(super) struct Glass {
    panel: Panel,
    /// The places that can be seen: all glyph rows, and the cells on the glass.
    is_seen: [bool; PLACES],
    memory: [u8; PLACES],
    /// The place that each controller's address counter points to, where that is certain.
    counters: [Option<usize>; 2],
    controls: [Instruction; 2],
    pub brightness: Brightness,
}

impl Glass {
    pub fn new(panel: Panel) -> Self {
        let is_seen = |place: usize| {
            place < GLYPH_ROWS || panel.geometry.position(place - GLYPH_ROWS).is_some()
        };
        Self {
            panel,
            is_seen: array::from_fn(is_seen),
            memory: array::from_fn(|place| {
                if place < GLYPH_ROWS {
                    UNKNOWN_ROW
                } else {
                    BLANK
                }
            }),
            counters: [None; 2],
            controls: [Instruction::DisplayControl {
                on: false,
                cursor: Cursor::default(),
            }; 2],
            brightness: Brightness::Full,
        }
    }

    /// Every controller at once.
    pub fn all(&self) -> Chips {
        if self.panel.geometry.has_two_controllers() {
            Chips::Both
        } else {
            Chips::First
        }
    }

    /// Every controller by itself, with its display control.
    pub fn controls(&self) -> impl Iterator<Item = (Chips, Instruction)> + use<> {
        [Chips::First, Chips::Second]
            .into_iter()
            .zip(self.controls)
            .take(numbers(self.all()).len())
    }

    pub fn owner(&self, place: usize) -> Chips {
        match place.checked_sub(GLYPH_ROWS) {
            None => self.all(),
            Some(..CONTROLLER_CELLS) => Chips::First,
            Some(_) => Chips::Second,
        }
    }

    /// The instruction that points the counter at `place`, unless it is there already.
    pub fn address(&self, place: usize) -> Option<Instruction> {
        let is_there = numbers(self.owner(place)).all(|chip| self.counters[chip] == Some(place));
        (!is_there).then(|| match place.checked_sub(GLYPH_ROWS) {
            None => Instruction::CgramAddress(place as u8),
            Some(index) => Instruction::DdramAddress(self.panel.geometry.address(index)),
        })
    }

    /// The byte to write to `place` so as to keep it as it should be.
    pub fn byte(&self, place: usize) -> u8 {
        if place < GLYPH_ROWS && self.memory[place] == UNKNOWN_ROW {
            0
        } else {
            self.memory[place]
        }
    }

    /// The first place from `first` on that can be seen.
    pub fn next_seen(&self, first: usize) -> Option<usize> {
        (first..PLACES).find(|&place| self.is_seen[place])
    }

    pub fn record(&mut self, transfer: Transfer) {
        for chip in numbers(transfer.chips) {
            let first_cell = cell_place(chip * CONTROLLER_CELLS);
            self.counters[chip] = match (transfer.register, Instruction::decode(transfer.byte)) {
                (Register::Data, _) => self.counters[chip].and_then(|place| {
                    self.memory[place] = transfer.byte;
                    self.place_after(place)
                }),
                (_, Some(Instruction::CgramAddress(address))) => Some(address.into()),
                (_, Some(Instruction::DdramAddress(address))) => {
                    Some(first_cell + self.panel.geometry.index_of_address(address))
                }
                (_, Some(control @ Instruction::DisplayControl { .. })) => {
                    self.controls[chip] = control;
                    self.counters[chip]
                }
                // Some clones keep their address through a Clear.
                (_, Some(Instruction::Clear)) => {
                    self.memory[first_cell..][..CONTROLLER_CELLS].fill(BLANK);
                    None
                }
                _ => None,
            };
        }
    }

    /// Where the counter goes after a write. The end of a memory is not relied on to wrap, and a
    /// WS0010's first line does not run on into its second, being 64 cells long.
    fn place_after(&self, place: usize) -> Option<usize> {
        let run = match self.panel.controller {
            Controller::Oled => self.panel.geometry.line_length(),
            Controller::Hd44780 | Controller::Vfd => CONTROLLER_CELLS,
        };
        let next = place + 1;
        next.checked_sub(GLYPH_ROWS)
            .is_none_or(|index| index % run != 0)
            .then_some(next)
    }

    /// The next write towards `screen`, as a place and its byte, searching from `first` onwards and
    /// round again so that no part starves.
    ///
    /// No cell may show a wrong shape on the way. So a slot is not loaded while a cell that should
    /// no longer show it still does, and no cell is given a slot that is not loaded yet. When that
    /// leaves nothing to do, a blank breaks the circle.
    pub fn next_write(&self, screen: &Screen, first: usize) -> Option<(usize, u8)> {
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
        let blank = if is_stale.contains(&true) {
            self.hold_back(&mut wanted, is_stale)
        } else {
            None
        };
        // This runs for every byte within the panel's busy time, so it is a plain loop.
        let mut place = first % PLACES;
        loop {
            if wanted[place] != self.memory[place] && self.is_seen[place] {
                return Some((place, wanted[place]));
            }
            place = if place + 1 == PLACES { 0 } else { place + 1 };
            if place == first % PLACES {
                return blank.map(|place| (place, BLANK));
            }
        }
    }

    /// Takes out of `wanted` the writes that have to wait for others. Returns a cell that is in
    /// the way of a slot, if there is one.
    fn hold_back(&self, wanted: &mut [u8; PLACES], is_stale: [bool; SLOTS]) -> Option<usize> {
        let stale_slot = |code: u8| slot_of(code).filter(|&slot| is_stale[slot]);
        let mut in_the_way = None;
        for place in GLYPH_ROWS..PLACES {
            let (shown, next) = (stale_slot(self.memory[place]), stale_slot(wanted[place]));
            if let Some(slot) = shown.filter(|_| shown != next) {
                wanted[8 * slot..][..8].copy_from_slice(&self.memory[8 * slot..][..8]);
                in_the_way = Some(place);
            }
            if next.is_some() {
                wanted[place] = self.memory[place];
            }
        }
        in_the_way
    }

    /// How many data bytes and addresses it takes to bring the cells to `screen`: from what they
    /// hold now, or from blank.
    pub fn cell_traffic(&self, screen: &Screen, from_blank: bool) -> (u64, u64) {
        let (mut data, mut addresses, mut counter) = (0, 0, None);
        for (place, &code) in (GLYPH_ROWS..).zip(screen.cells().codes()) {
            if self.is_seen[place]
                && code
                    != if from_blank {
                        BLANK
                    } else {
                        self.memory[place]
                    }
            {
                data += 1;
                addresses += u64::from(counter != Some(place));
                counter = self.place_after(place);
            }
        }
        (data, addresses)
    }
}

fn numbers(chips: Chips) -> core::ops::Range<usize> {
    match chips {
        Chips::First => 0..1,
        Chips::Second => 1..2,
        Chips::Both => 0..2,
    }
}
