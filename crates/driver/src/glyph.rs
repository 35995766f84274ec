//! Custom characters, and the eight CGRAM slots that hold them.

use crate::DrawError;

pub(crate) const SLOTS: usize = 8;

/// The slot that `code` shows. Codes 8 to 15 repeat 0 to 7.
pub(crate) fn slot_of(code: u8) -> Option<usize> {
    (code < 16).then_some(usize::from(code) % SLOTS)
}

pub(crate) fn checked_slot(slot: u8) -> Result<usize, DrawError> {
    Some(usize::from(slot))
        .filter(|&slot| slot < SLOTS)
        .ok_or(DrawError::NoSuchSlot)
}

/// A 5x8 picture: eight rows, top first, with bit 4 as the leftmost pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
// So that it is copied and compared by words.
#[repr(align(4))]
pub struct Glyph([u8; 8]);

impl Glyph {
    /// Makes a glyph from its rows. Bits 5 to 7 are dropped: no pixel shows them.
    pub const fn new(mut rows: [u8; 8]) -> Self {
        let mut row = 0;
        while row < rows.len() {
            rows[row] &= 0x1F;
            row += 1;
        }
        Self(rows)
    }

    /// The rows, top first.
    pub const fn rows(self) -> [u8; 8] {
        self.0
    }
}
