//! The first 32 bytes of every image. boot/entry.s emits them, and the build adds the length and the checksum.

use crate::crc::crc32;

pub const HEADER_BYTES: usize = 32;
/// link.ld has the same limit.
pub const MAX_IMAGE_BYTES: usize = 1536 * 1024;

/// A branch over the header.
const BRANCH: u32 = 0x1400_0008;
const MAGIC: u64 = u64::from_le_bytes(*b"barelcd\0");
/// `wfi`, and a branch back to it. Cores 1 to 3 run this loop while the next image is copied over it,
/// so it must be the same in every image.
const PARKING_LOOP: [u32; 2] = [0xD503_207F, 0x17FF_FFFF];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// Whether this is a small program, and not the firmware.
    pub is_program: bool,
    /// The CRC-32 of everything after the header, XORed with the kind.
    pub checksum: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageError {
    NoHeader,
    TooLarge,
    WrongLength { expected_bytes: usize },
    WrongChecksum,
}

/// Returns the header, if `image` is a whole and undamaged barelcd image.
pub fn check(image: &[u8]) -> Result<Header, ImageError> {
    let (header, body) = image
        .split_first_chunk::<HEADER_BYTES>()
        .ok_or(ImageError::NoHeader)?;
    let word = |index: usize| word_at(header, index);
    let magic = u64::from(word(2)) | u64::from(word(3)) << 32;
    let is_parked = word(5) == PARKING_LOOP[0] && word(6) == PARKING_LOOP[1];
    let (expected_bytes, kind, checksum) = (word(1) as usize, word(4), word(7));
    if word(0) != BRANCH || magic != MAGIC || kind > 1 || !is_parked {
        Err(ImageError::NoHeader)
    } else if image.len() > MAX_IMAGE_BYTES {
        Err(ImageError::TooLarge)
    } else if image.len() != expected_bytes {
        Err(ImageError::WrongLength { expected_bytes })
    } else if checksum_of(kind, body) != checksum {
        Err(ImageError::WrongChecksum)
    } else {
        Ok(Header {
            is_program: kind == 1,
            checksum,
        })
    }
}

/// Writes the length and the checksum into the header of an image that has been linked or extended.
pub fn seal(image: &mut [u8]) {
    let length = image.len() as u32;
    if let Some((header, body)) = image.split_first_chunk_mut::<HEADER_BYTES>() {
        let checksum = checksum_of(word_at(header, 4), body);
        header[4..8].copy_from_slice(&length.to_le_bytes());
        header[28..].copy_from_slice(&checksum.to_le_bytes());
    }
}

/// The kind is the only field of the header that could change unnoticed, so it is included.
fn checksum_of(kind: u32, body: &[u8]) -> u32 {
    crc32(body) ^ kind
}

/// The little-endian word at `index`, or 0 beyond the end.
#[inline(never)]
pub(crate) fn word_at(bytes: &[u8], index: usize) -> u32 {
    let word = bytes.as_chunks().0.get(index);
    word.map_or(0, |&word| u32::from_le_bytes(word))
}
