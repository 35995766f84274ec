//! FAT16 and FAT32 (Microsoft's FAT specification, version 1.03). Nothing read from the card is trusted.

mod check;
mod directory;
mod layout;
mod name;
mod volume;

pub(crate) use directory::{Entry, RootFolder};
pub use name::check_name;
pub(crate) use volume::Volume;

fn u16_at(bytes: &[u8], offset: usize) -> u32 {
    u16::from_le_bytes([bytes[offset], bytes[offset + 1]]).into()
}

fn u32_at(bytes: &[u8], offset: usize) -> u32 {
    u16_at(bytes, offset) | u16_at(bytes, offset + 2) << 16
}
