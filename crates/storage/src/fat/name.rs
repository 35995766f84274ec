//! File names: the 8.3 short name that every file has, and the long name in the slots before it.

use alloc::format;
use alloc::vec::Vec;

use crate::Error;

const MAX_NAME_UNITS: usize = 64;
/// The offsets of the 13 UTF-16 units in a slot of a long name.
const UNIT_OFFSETS: [usize; 13] = [1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30];
pub(super) const LAST_PART: u8 = 0x40;
pub(super) const LONG_NAME_ATTRIBUTES: u8 = 0x0F;

/// A base of eight bytes and an extension of three, padded with spaces.
pub(super) type ShortName = [u8; 11];

/// Checks that `name` can name a file in the root folder.
pub fn check_name(name: &str) -> Result<(), Error> {
    let is_valid = (1..=MAX_NAME_UNITS).contains(&name.encode_utf16().count())
        && !name
            .chars()
            .any(|it| it.is_control() || "\"*/:<>?\\|".contains(it))
        && !name.ends_with(['.', ' ']);
    is_valid.then_some(()).ok_or(Error::InvalidName)
}

fn is_short_name_byte(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"$%'-_@~`!(){}^#&".contains(byte)
}

fn pad(base: &[u8], extension: &[u8]) -> ShortName {
    let mut short = [b' '; 11];
    short[..base.len()].copy_from_slice(base);
    short[8..][..extension.len()].copy_from_slice(extension);
    short.make_ascii_uppercase();
    short
}

/// `name` as a short name, if it is one in all but case.
pub(super) fn as_short_name(name: &str) -> Option<ShortName> {
    let (base, extension) = name.split_once('.').unwrap_or((name, ""));
    let fits = (1..=8).contains(&base.len()) && extension.len() <= 3;
    let is_valid = base
        .bytes()
        .chain(extension.bytes())
        .all(|byte| is_short_name_byte(&byte));
    (fits && is_valid).then(|| pad(base.as_bytes(), extension.as_bytes()))
}

/// A short name such as `MY-~12.TXT`, for a `number` up to 9999.
pub(super) fn numbered_short_name(name: &str, number: usize) -> ShortName {
    let (base, extension) = name.rsplit_once('.').unwrap_or((name, ""));
    let first_three = |part: &str| Vec::from_iter(part.bytes().filter(is_short_name_byte).take(3));
    let mut base = first_three(base);
    base.extend(format!("~{number}").bytes());
    pad(&base, &first_three(extension))
}

/// The slots that hold `name` as the long name of `short`, in the order in which they are stored.
pub(super) fn long_name_slots(name: &str, short: &[u8]) -> Vec<[u8; 32]> {
    let checksum = short
        .iter()
        .fold(0_u8, |sum, &byte| sum.rotate_right(1).wrapping_add(byte));
    let count = name.encode_utf16().count().div_ceil(UNIT_OFFSETS.len()) as u8;
    let mut units = name.encode_utf16().chain([0]);
    let mut slots = Vec::new();
    for part in 1..=count {
        let mut slot = [0; 32];
        slot[0] = part | if part == count { LAST_PART } else { 0 };
        (slot[11], slot[13]) = (LONG_NAME_ATTRIBUTES, checksum);
        for offset in UNIT_OFFSETS {
            slot[offset..][..2].copy_from_slice(&units.next().unwrap_or(0xFFFF).to_le_bytes());
        }
        slots.insert(0, slot);
    }
    slots
}

/// Whether `stored` holds the same long name as `wanted`, ignoring the case of ASCII letters.
pub(super) fn is_same_long_name(stored: &[[u8; 32]], wanted: &[[u8; 32]]) -> bool {
    let units = |slot: [u8; 32]| {
        let unit = move |offset: usize| match [slot[offset], slot[offset + 1]] {
            [ascii, 0] => [ascii.to_ascii_lowercase(), 0],
            other => other,
        };
        // Writers differ in the padding after the terminator.
        UNIT_OFFSETS
            .into_iter()
            .map(unit)
            .take_while(|&unit| unit != [0, 0])
    };
    stored.len() == wanted.len()
        && stored
            .iter()
            .zip(wanted)
            .all(|(a, b)| (a[0], a[13]) == (b[0], b[13]) && units(*a).eq(units(*b)))
}
