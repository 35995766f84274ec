//! A self-extracting image, which is how the firmware is sent.
//!
//! A small program has no room for a decompressor. So the build appends one, the unpacker, to the
//! firmware's image, and the host sends that with the compressed firmware appended to it. Each is
//! followed by its length, as a 32-bit word.

use crate::header::{self, MAX_IMAGE_BYTES, word_at};
use crate::lzma;
use crate::receiver::staged_image;

/// Splits a part and its length off the end of `image`.
pub(crate) fn split_last_part(image: &[u8]) -> Option<(&[u8], &[u8])> {
    let (rest, length) = image.split_last_chunk::<4>()?;
    rest.split_at_checked(rest.len().checked_sub(word_at(length, 0) as usize)?)
}

/// Replaces the self-extracting image at the start of `staging` with the firmware that it holds.
pub fn unpack(staging: &mut [u8]) -> Option<()> {
    let (front, back) = staging.split_at_mut_checked(MAX_IMAGE_BYTES)?;
    let (_, payload) = split_last_part(staged_image(front)?.0)?;
    let (length, stream) = payload.split_first_chunk::<4>()?;
    let firmware = back.get_mut(..word_at(length, 0) as usize)?;
    lzma::decompress(stream, firmware)?;
    header::check(firmware).ok()?;
    for (target, &byte) in front.iter_mut().zip(&*firmware) {
        *target = byte;
    }
    Some(())
}
