//! Decodes a text file in whichever encoding an editor saved it.

use alloc::string::String;

/// The characters of bytes 0x80 to 0x9F in Windows-1252. The rest is Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

pub(super) struct Decoded {
    pub text: String,
    /// Whether the file was in no Unicode encoding, and so was read as Windows-1252.
    pub is_guessed: bool,
}

/// Decodes UTF-8, UTF-16 or UTF-32, or else Windows-1252. Without a byte-order mark, the file must
/// start with an ASCII character.
pub(super) fn decode(bytes: &[u8]) -> Decoded {
    let utf_16 = |unit: fn([u8; 2]) -> u16| {
        let characters = char::decode_utf16(bytes.as_chunks().0.iter().map(|&bytes| unit(bytes)));
        characters
            .map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect()
    };
    let utf_32 = |unit: fn([u8; 4]) -> u32| {
        let characters = bytes
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| char::from_u32(unit(bytes)));
        characters
            .map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect()
    };
    // Damaged UTF-8 still has whole multi-byte characters. Text in a code page almost never does.
    let is_code_page =
        !bytes.is_ascii() && bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii());
    let (text, is_guessed): (String, bool) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => (utf_32(u32::from_le_bytes), false),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => (utf_32(u32::from_be_bytes), false),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => (utf_16(u16::from_le_bytes), false),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => (utf_16(u16::from_be_bytes), false),
        _ if is_code_page => (bytes.iter().map(|&byte| windows_1252(byte)).collect(), true),
        _ => (String::from_utf8_lossy(bytes).into(), false),
    };
    // Joining files leaves byte-order marks inside, and DOS ends a file with 0x1A.
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let text = text.replace(['\u{FEFF}', '\0', '\x1A'], "");
    Decoded { text, is_guessed }
}

fn windows_1252(byte: u8) -> char {
    let special = byte
        .checked_sub(0x80)
        .and_then(|index| WINDOWS_1252.chars().nth(index.into()));
    special.unwrap_or(byte.into())
}
