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

    pub fn seen_from(&self, first: usize) -> impl Iterator<Item = usize> {
        (first..PLACES).filter(|&place| self.is_seen[place])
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
        let codes = screen.cells().codes();
        let glyphs: [_; SLOTS] =
            array::from_fn(|slot| screen.cells().glyph(slot).map(|glyph| glyph.rows()));
        let is_stale: [_; SLOTS] = array::from_fn(|slot| {
            glyphs[slot].is_some_and(|rows| rows != self.memory[8 * slot..][..8])
        });
        let mut holders = [None; SLOTS];
        if is_stale.contains(&true) {
            for place in self.seen_from(GLYPH_ROWS) {
                let shown = slot_of(self.memory[place]).filter(|&slot| is_stale[slot]);
                if let Some(slot) =
                    shown.filter(|&slot| slot_of(codes[place - GLYPH_ROWS]) != Some(slot))
                {
                    holders[slot] = Some(place);
                }
            }
        }
        let write_to = |place: usize| {
            let byte = match place.checked_sub(GLYPH_ROWS) {
                None => glyphs[place / 8].filter(|_| holders[place / 8].is_none())?[place % 8],
                Some(index) => Some(codes[index])
                    .filter(|&code| !slot_of(code).is_some_and(|slot| is_stale[slot]))?,
            };
            (byte != self.memory[place]).then_some((place, byte))
        };
        let places = self
            .seen_from(first)
            .chain(self.seen_from(0).take_while(|&place| place < first));
        let blank = || {
            holders
                .into_iter()
                .flatten()
                .next()
                .map(|place| (place, BLANK))
        };
        places.into_iter().find_map(write_to).or_else(blank)
    }

    /// How many data bytes and addresses it takes to bring the cells to `screen`: from what they
    /// hold now, or from blank.
    pub fn cell_traffic(&self, screen: &Screen, from_blank: bool) -> (u32, u32) {
        let (mut data, mut addresses, mut counter) = (0, 0, None);
        for place in self.seen_from(GLYPH_ROWS) {
            if screen.cells().codes()[place - GLYPH_ROWS]
                != if from_blank {
                    BLANK
                } else {
                    self.memory[place]
                }
            {
                data += 1;
                addresses += u32::from(counter != Some(place));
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
