//! Allocation of the eight glyph slots.
//!
//! A slot is allocated to a glyph for as long as some cell holds its code. Of the free slots the one
//! unused for longest goes first, so an animation finds its glyphs still loaded.

use crate::glyph::{Glyph, SLOTS};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slot {
    /// `None` until something needs the slot, so that it costs no bus time.
    pub glyph: Option<Glyph>,
    pub is_user_defined: bool,
    pub reference_count: u8,
    last_allocated: u32,
}

impl Slot {
    pub fn is_free(&self) -> bool {
        !self.is_user_defined && self.reference_count == 0
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Slots {
    pub all: [Slot; SLOTS],
    allocations: u32,
}

impl Slots {
    /// The slot that holds `glyph` and is not the user's; of several, one that is in use.
    pub fn holding(&self, glyph: Glyph) -> Option<usize> {
        let mut found = None;
        for (number, slot) in self.all.iter().enumerate() {
            if !slot.is_user_defined && slot.glyph == Some(glyph) {
                if slot.reference_count > 0 {
                    return Some(number);
                }
                found = found.or(Some(number));
            }
        }
        found
    }

    /// The slot that holds `glyph`, loading it into a free one if need be.
    pub fn allocate(&mut self, glyph: Glyph) -> Option<usize> {
        let found = self.holding(glyph).or_else(|| {
            (0..SLOTS)
                .filter(|&number| self.all[number].is_free())
                .min_by_key(|&number| self.all[number].last_allocated)
        })?;
        self.allocations = self.allocations.wrapping_add(1);
        self.all[found].glyph = Some(glyph);
        self.all[found].last_allocated = self.allocations;
        Some(found)
    }

    /// Makes the free slots as new, so that what is drawn next gets the same ones every time.
    pub fn forget_free(&mut self) {
        for slot in self.all.iter_mut().filter(|slot| slot.is_free()) {
            *slot = Slot::default();
        }
    }
}
