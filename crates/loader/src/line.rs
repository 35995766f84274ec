//! One line of a transfer: `image `, and then 32-bit words in base 85.
//!
//! The first word is an offset into the image or one of the operations below. The last
//! is the CRC-32 of those before it. Every character is printable ASCII, so a line that reaches the
//! wrong reader, as after a restart, is only an unknown command.

use crate::crc::crc32;
use crate::header::word_at;

pub const PREFIX: &str = "image ";
/// The most bytes of the image in a line, which then has 1016 characters.
pub const MAX_DATA_BYTES: usize = 800;

/// Checks and starts the image.
pub(crate) const START: u32 = 0xFFFF_FFFF;
/// The same, but the image must be confirmed with [`KEEP`].
pub(crate) const START_TRIAL: u32 = 0xFFFF_FFFE;
/// Confirms a trial, and writes its image to the card. The next word is the image's checksum.
pub(crate) const KEEP: u32 = 0xFFFF_FFFD;

/// The reply to a `KEEP` while the card is being written. Ask again until it is absent.
pub const STILL_WRITING: &str = "writing the card";

pub(crate) const FIRST_DIGIT: u8 = b'#';
pub(crate) const BASE: u32 = 85;
pub(crate) const DIGITS_PER_WORD: usize = 5;

/// Decodes the text after [`PREFIX`] in place. Returns the first word, and the bytes between it and the CRC.
pub(crate) fn decode(text: &mut [u8]) -> Option<(u32, &[u8])> {
    let (mut value, mut length) = (0_u32, 0);
    for index in 0..text.len() {
        // A character that is no digit gives a wrong value, which the CRC detects.
        let digit = text.get(index)?.wrapping_sub(FIRST_DIGIT);
        value = value.wrapping_mul(BASE).wrapping_add(digit.into());
        if index % DIGITS_PER_WORD == DIGITS_PER_WORD - 1 {
            *text.get_mut(length..)?.first_chunk_mut()? = value.to_le_bytes();
            (value, length) = (0, length + 4);
        }
    }
    let (checked, crc) = text.get(..length)?.split_last_chunk::<4>()?;
    let data = checked.get(4..)?;
    (crc32(checked) == word_at(crc, 0)).then(|| (word_at(checked, 0), data))
}
