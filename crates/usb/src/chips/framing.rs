//! The header and trailer of a frame on each chip's bulk endpoints. All words are little-endian.
//!
//! | chip | before a frame to send | before a frame received | after it |
//! | --- | --- | --- | --- |
//! | LAN9514 | commands A and B | a status word | the check sequence |
//! | LAN7800 | commands A and B | commands A and B, and the 16-bit C | the check sequence |
//! | CDC-ECM | nothing | nothing | perhaps a byte that makes the last packet short |

use core::ops::{Range, RangeInclusive};

use crate::{Chip, MAX_FRAME};

/// The shortest frame is a bare Ethernet header.
pub const LENGTHS: RangeInclusive<usize> = 14..=MAX_FRAME;
const FCS_LENGTH: usize = 4;
const LENGTH_MASK: u32 = 0x3FFF;

const LAN9514_FIRST_SEGMENT: u32 = 1 << 13;
const LAN9514_LAST_SEGMENT: u32 = 1 << 12;
const LAN9514_ERROR_SUMMARY: u32 = 1 << 15;
const LAN7800_INSERT_FCS: u32 = 1 << 22;
const LAN7800_RECEIVE_ERROR: u32 = 1 << 22;

/// The transmit header for a frame of `length` bytes.
pub fn header(chip: Chip, length: usize) -> Option<[u8; 8]> {
    let length = length as u32;
    let (a, b) = match chip {
        Chip::Lan9514 => (
            length | LAN9514_FIRST_SEGMENT | LAN9514_LAST_SEGMENT,
            length,
        ),
        Chip::Lan7800 => (length | LAN7800_INSERT_FCS, 0),
        _ => return None,
    };
    Some((u64::from(b) << 32 | u64::from(a)).to_le_bytes())
}

/// Where the frame is in a transfer of `length` bytes that begins with `start`, if it is valid.
pub fn frame(chip: Chip, start: [u8; 4], length: usize) -> Option<Range<usize>> {
    let word = u32::from_le_bytes(start);
    let (header, stated, error) = match chip {
        Chip::Lan9514 => (4, word >> 16 & LENGTH_MASK, word & LAN9514_ERROR_SUMMARY),
        Chip::Lan7800 => (10, word & LENGTH_MASK, word & LAN7800_RECEIVE_ERROR),
        _ => return LENGTHS.contains(&length).then_some(0..length),
    };
    let end = header + stated as usize;
    let frame = header..end.saturating_sub(FCS_LENGTH);
    (error == 0 && end <= length && LENGTHS.contains(&frame.len())).then_some(frame)
}
