//! The host's side of a transfer: it makes the lines, without their line ends.

use std::io::{self, Write};

use lzma_rust2::{LzmaOptions, LzmaWriter};

use crate::crc::crc32;
use crate::header::{self, Header};
use crate::line::{
    BASE, DIGITS_PER_WORD, FIRST_DIGIT, KEEP, MAX_DATA_BYTES, PREFIX, START, START_TRIAL,
};
use crate::lzma::POSITION_BITS;
use crate::packed::split_last_part;

/// A line without data. It asks whether the board accepts an image, and starts a new transfer.
pub fn begin_line() -> String {
    encode(0, &[])
}

/// Returns the self-extracting form of the firmware. An image with no unpacker is returned as it is.
pub fn pack(image: &[u8]) -> io::Result<Vec<u8>> {
    let unpacker = split_last_part(image).map(|(_, part)| part);
    let Some(unpacker) = unpacker.filter(|part| header::check(part).is_ok()) else {
        return Ok(image.into());
    };
    let mut options = LzmaOptions::with_preset(6);
    (options.lc, options.lp, options.pb) = (0, POSITION_BITS, POSITION_BITS);
    options.dict_size = image.len().max(4096).next_power_of_two() as u32;
    let length = (image.len() as u32).to_le_bytes();
    let mut writer = LzmaWriter::new_no_header(Vec::from(length), &options, false)?;
    writer.write_all(image)?;
    let payload = writer.finish()?;
    let mut packed = [unpacker, &payload, &(payload.len() as u32).to_le_bytes()].concat();
    header::seal(&mut packed);
    Ok(packed)
}

/// The lines that carry `image`.
pub fn data_lines(image: &[u8]) -> Vec<String> {
    let chunks = (0..)
        .step_by(MAX_DATA_BYTES)
        .zip(image.chunks(MAX_DATA_BYTES));
    chunks.map(|(offset, data)| encode(offset, data)).collect()
}

pub fn start_line(is_trial: bool) -> String {
    encode(if is_trial { START_TRIAL } else { START }, &[])
}

pub fn keep_line(header: Header) -> String {
    encode(KEEP, &header.checksum.to_le_bytes())
}

/// Makes a line from its first word and its data, which is padded to whole words.
pub fn encode(first_word: u32, data: &[u8]) -> String {
    let mut bytes = [&first_word.to_le_bytes(), data].concat();
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    bytes.extend(crc32(&bytes).to_le_bytes());
    let mut line = String::from(PREFIX);
    for &word in bytes.as_chunks().0 {
        for place in (0..DIGITS_PER_WORD as u32).rev() {
            let digit = u32::from_le_bytes(word) / BASE.pow(place) % BASE;
            line.push(char::from(FIRST_DIGIT + digit as u8));
        }
    }
    line
}
