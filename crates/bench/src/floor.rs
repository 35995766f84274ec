//! The least that the datasheets allow on four lines, worked out without any driver.
//!
//! It writes each glyph once, each changed cell, and one address for each run of such cells. It
//! uses neither Clear nor the panel's shift.

use barelcd::Timing;

use crate::MICROSECOND;
use crate::workloads::{BLANK, Workload};

/// One E cycle of 1200 ns for the first nibble, and E high for 460 ns for the second.
const STROBES: u64 = 1660;
/// The controller's memory is a ring: two lines of 40 cells, each leading on to the other.
const RING: usize = 80;

pub struct Floor {
    addresses: u64,
    data: u64,
}

impl Floor {
    pub fn of(workload: &Workload) -> Self {
        let glyphs = workload.glyphs.len() as u64;
        let mut floor = Self {
            addresses: glyphs.min(1),
            data: 8 * glyphs,
        };
        let mut memory = [BLANK; RING];
        // Where the address counter could have been left, by sending the runs in the best order.
        let mut ends = Vec::new();
        for picture in &workload.pictures {
            let mut changed = [false; RING];
            for (row, codes) in picture.rows.iter().enumerate() {
                let start = row % 2 * RING / 2 + row / 2 * workload.columns;
                for (cell, &code) in (start..).zip(codes) {
                    changed[cell] = std::mem::replace(&mut memory[cell], code) != code;
                }
            }
            let edges =
                (0..RING).filter(|cell| changed[*cell] != changed[(cell + RING - 1) % RING]);
            let (starts, new_ends): (Vec<_>, Vec<_>) = edges.partition(|&cell| changed[cell]);
            let is_there = starts.iter().any(|start| ends.contains(start));
            floor.addresses += starts.len() as u64 - u64::from(is_there);
            floor.data += changed.iter().filter(|&&changed| changed).count() as u64;
            if !new_ends.is_empty() {
                ends = new_ends;
            }
        }
        floor
    }

    pub fn bytes(&self) -> u64 {
        self.addresses + self.data
    }

    pub fn time(&self, timing: Timing) -> u64 {
        let (instruction, data) = match timing {
            Timing::Fast => (37, 41),
            Timing::Safe => (53, 61),
            Timing::Slow => (100, 110),
        };
        (self.addresses * instruction + self.data * data) * MICROSECOND + self.bytes() * STROBES
    }
}
