//! Directory entries, and edits to a copy of the root folder in RAM.
//!
//! A folder is a list of 32-byte *slots*. A file takes one, after any that hold its long name.

use alloc::vec::Vec;
use core::ops::Range;

use super::name::{self, LAST_PART, LONG_NAME_ATTRIBUTES};
use super::{u16_at, u32_at};
use crate::sdhci::{BLOCK_BYTES, Block};

pub(super) type Slot = [u8; 32];
const SLOTS_PER_BLOCK: usize = BLOCK_BYTES / size_of::<Slot>();

/// The first byte of a slot that is free. A zero there marks it and all after it as free.
const DELETED: u8 = 0xE5;

const ATTRIBUTES: usize = 11;
const READ_ONLY: u8 = 0x01;
const VOLUME_LABEL: u8 = 0x08;
const FOLDER: u8 = 0x10;
const ARCHIVE: u8 = 0x20;

/// The dates of creation, last access and last write.
const DATES: [usize; 3] = [16, 18, 24];
const FIRST_OF_JANUARY_1980: u8 = 0x21;
const CLUSTER_HIGH: usize = 20;
const CLUSTER_LOW: usize = 26;
const SIZE: usize = 28;

pub(super) fn is_end(slot: &Slot) -> bool {
    slot[0] == 0
}

fn is_free(slot: &Slot) -> bool {
    is_end(slot) || slot[0] == DELETED
}

/// A file or a folder.
pub(crate) struct Entry {
    pub first_cluster: Option<u32>,
    pub size: usize,
    pub is_folder: bool,
    pub is_read_only: bool,
}

impl Entry {
    /// `None` for a free slot, a part of a long name, the volume's label, `.` and `..`.
    pub(super) fn parse(slot: &Slot, is_fat32: bool) -> Option<Self> {
        if is_free(slot) || slot[0] == b'.' || slot[ATTRIBUTES] & VOLUME_LABEL != 0 {
            return None;
        }
        let high = if is_fat32 {
            u16_at(slot, CLUSTER_HIGH)
        } else {
            0
        };
        Some(Self {
            first_cluster: Some(high << 16 | u16_at(slot, CLUSTER_LOW)).filter(|&it| it != 0),
            size: u32_at(slot, SIZE) as usize,
            is_folder: slot[ATTRIBUTES] & FOLDER != 0,
            is_read_only: slot[ATTRIBUTES] & READ_ONLY != 0,
        })
    }
}

/// A copy of the root folder.
#[derive(Clone, Default)]
pub(crate) struct RootFolder {
    pub(super) slots: Vec<Slot>,
    pub(super) block_numbers: Vec<u32>,
    /// On FAT32, the end of its chain.
    pub(super) last_cluster: u32,
    is_fat32: bool,
}

impl RootFolder {
    pub(super) fn new(is_fat32: bool) -> Self {
        Self {
            is_fat32,
            ..Self::default()
        }
    }

    pub(super) fn push_block(&mut self, number: u32, block: &Block) {
        self.block_numbers.push(number);
        self.slots.extend(block.as_chunks().0);
    }

    /// The number and the contents of the block that holds the slot at `index`.
    pub fn block_of(&self, index: usize) -> (u32, Block) {
        let (position, mut block) = (index / SLOTS_PER_BLOCK, [0; BLOCK_BYTES]);
        block.copy_from_slice(
            self.slots[position * SLOTS_PER_BLOCK..][..SLOTS_PER_BLOCK].as_flattened(),
        );
        (self.block_numbers[position], block)
    }

    /// The index of the slot of the file or folder that has `name` as its long or short name.
    pub fn find(&self, name: &str) -> Option<(usize, Entry)> {
        let short = name::as_short_name(name);
        let slots = self.slots.iter().take_while(|slot| !is_end(slot));
        slots.enumerate().find_map(|(index, slot)| {
            let entry = Entry::parse(slot, self.is_fat32)?;
            let long = &self.slots[self.long_name_range(index)];
            let is_match = short.is_some_and(|short| short == slot[..11])
                || name::is_same_long_name(long, &name::long_name_slots(name, &slot[..11]));
            is_match.then_some((index, entry))
        })
    }

    /// The slots of the long name that belongs to the entry at `index`.
    fn long_name_range(&self, index: usize) -> Range<usize> {
        let mut start = index;
        for slot in self.slots[..index].iter().rev() {
            if is_free(slot) || slot[ATTRIBUTES] != LONG_NAME_ATTRIBUTES {
                break;
            }
            start -= 1;
            if slot[0] & LAST_PART != 0 {
                break;
            }
        }
        start..index
    }

    /// Free slots for a new file. They lie in one block, so that one write creates it.
    pub fn find_free_slots(&self, name: &str) -> Option<Range<usize>> {
        let count = name::long_name_slots(name, &[]).len() + 1;
        let mut ranges = (0..self.slots.len()).map(|start| start..start + count);
        ranges.find(|range| is_in_one_block(range) && self.slots[range.clone()].iter().all(is_free))
    }

    /// Turns end marks before `index` into deleted slots, since they would hide a file at `index`.
    /// Returns the first such slot. They all lie in one block, or a file would have fitted among them.
    pub fn remove_end_marks(&mut self, index: usize) -> Option<usize> {
        let first = self.slots[..index].iter().position(is_end)?;
        self.slots[first..index]
            .iter_mut()
            .for_each(|slot| slot[0] = DELETED);
        Some(first)
    }

    /// Puts an empty file in `free_slots`, and returns the index of its entry.
    pub fn create(&mut self, name: &str, free_slots: Range<usize>) -> usize {
        let mut short = name::as_short_name(name);
        let mut number = 0;
        let short = loop {
            match short {
                Some(short) if self.slots.iter().all(|slot| slot[..11] != short) => break short,
                _ => number += 1,
            }
            short = Some(name::numbered_short_name(name, number));
        };
        let index = free_slots.end - 1;
        self.slots[free_slots.start..index].copy_from_slice(&name::long_name_slots(name, &short));
        let slot = &mut self.slots[index];
        *slot = [0; 32];
        slot[..11].copy_from_slice(&short);
        DATES
            .iter()
            .for_each(|&offset| slot[offset] = FIRST_OF_JANUARY_1980);
        index
    }

    /// Points the entry at `index` to new contents. Its dates stay, since the board may have no clock.
    pub fn set_contents(&mut self, index: usize, first_cluster: Option<u32>, size: u32) {
        let (slot, cluster) = (
            &mut self.slots[index],
            first_cluster.unwrap_or(0).to_le_bytes(),
        );
        slot[ATTRIBUTES] |= ARCHIVE;
        slot[CLUSTER_LOW..][..2].copy_from_slice(&cluster[..2]);
        slot[CLUSTER_HIGH..][..2].copy_from_slice(&cluster[2..]);
        slot[SIZE..].copy_from_slice(&size.to_le_bytes());
    }

    /// Deletes the entry at `index`. If its name spans two blocks, which one write cannot change,
    /// the file becomes empty instead.
    pub fn delete(&mut self, index: usize) {
        let slots = self.long_name_range(index).start..index + 1;
        if is_in_one_block(&slots) {
            self.slots[slots]
                .iter_mut()
                .for_each(|slot| slot[0] = DELETED);
        } else {
            self.set_contents(index, None, 0);
        }
    }
}

fn is_in_one_block(slots: &Range<usize>) -> bool {
    slots.start / SLOTS_PER_BLOCK == (slots.end - 1) / SLOTS_PER_BLOCK
}
