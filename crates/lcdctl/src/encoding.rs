//! Detects the encoding of a user's text, and decodes it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Debug, PartialEq)]
pub struct Decoded {
    pub text: String,
    /// Set when the encoding was guessed, or some bytes were invalid.
    pub warning: Option<String>,
}

pub fn parse_label(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("not a known encoding; try utf-8, utf-16le, windows-1252 or shift_jis")
}

/// The encoding of a file or stream that starts with `bytes`, if they show it to be UTF-16.
pub fn sniff_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Some(encoding).filter(|&encoding| encoding != UTF_8);
    }
    let (units, []) = bytes.as_chunks::<2>() else {
        return None;
    };
    // Latin, Greek and Cyrillic have the high bytes 0 to 5, which no 8-bit text contains.
    // Of a text in kana alone, every high byte is 0x30 or 0xFF.
    let has_alphabet_page = bytes.iter().any(|&byte| byte <= 5);
    let may_be_kana = units.len() > 1 && str::from_utf8(bytes).is_err();
    let score = |high: usize| {
        let weight = |unit: &[u8; 2]| match (unit[high], unit[1 - high]) {
            (0, 0) => None,
            (0, b'\n') => Some(4),
            (0, _) => Some(3),
            (1..=5, _) => Some(2),
            (0x30 | 0xFF, _) if has_alphabet_page || may_be_kana => Some(1),
            (0x1E..=0x27 | 0x4E..=0x9F | 0xD8..=0xDF | 0xFE, _) if has_alphabet_page => Some(0),
            _ => None,
        };
        let total = units.iter().map(weight).sum::<Option<usize>>();
        total.filter(|&total| total > 0)
    };
    match (score(1), score(0)) {
        (None, None) => None,
        (little, big) if little >= big => Some(UTF_16LE),
        _ => Some(UTF_16BE),
    }
}

/// Decodes a file whose format starts with ASCII. There a zero byte alone shows UTF-16 without its
/// mark, whatever scripts follow.
pub fn decode_file(bytes: &[u8]) -> Decoded {
    let encoding = match bytes {
        [1..=0x7F, 0, ..] => Some(UTF_16LE),
        [0, 1..=0x7F, ..] => Some(UTF_16BE),
        _ => None,
    };
    decode(bytes, encoding)
}

/// Decodes `bytes`. A byte-order mark wins over `encoding`; with neither, UTF-8 comes first.
pub fn decode(bytes: &[u8], encoding: Option<&'static Encoding>) -> Decoded {
    if let Some(text) = decode_utf32(bytes) {
        return Decoded {
            text,
            warning: None,
        };
    }
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let guess = marked.or(encoding).is_none() && is_code_page(bytes);
    let encoding = encoding.unwrap_or(if guess { WINDOWS_1252 } else { UTF_8 });
    let (text, used, damaged) = encoding.decode(bytes);
    let warning = if guess {
        Some("the text is not UTF-8 and was read as Windows-1252".into())
    } else {
        damaged.then(|| {
            let name = used.name();
            format!("the text is not valid {name}, so parts of it show as `?`")
        })
    };
    Decoded {
        text: text.into_owned(),
        warning,
    }
}

/// Damaged UTF-8 still has whole multi-byte characters; text in a code page almost never does.
fn is_code_page(bytes: &[u8]) -> bool {
    !bytes.is_ascii() && bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii())
}

/// UTF-32's little-endian mark starts with UTF-16's, so it would be misread rather than refused.
fn decode_utf32(bytes: &[u8]) -> Option<String> {
    let (mark, units) = bytes.as_chunks::<4>().0.split_first()?;
    let read = match mark {
        [0xFF, 0xFE, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xFE, 0xFF] => u32::from_be_bytes,
        _ => return None,
    };
    let character = |&unit| char::from_u32(read(unit)).unwrap_or(char::REPLACEMENT_CHARACTER);
    Some(units.iter().map(character).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8]) -> Decoded {
        decode(bytes, sniff_utf16(bytes))
    }

    #[test]
    fn every_unicode_form_gives_the_same_text() {
        let samples = [
            "A",
            "Hello\r\n",
            "30°C → 5 €",
            "Привет",
            "コンニチハ",
            "温度\n",
            "ok 🙂",
        ];
        for text in samples {
            for marked in [text.to_owned(), format!("\u{FEFF}{text}")] {
                let little = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [marked.clone().into_bytes(), little, big] {
                    let decoded = read(&bytes);
                    assert_eq!(
                        (&*decoded.text, decoded.warning),
                        (text, None),
                        "{bytes:x?}"
                    );
                }
            }
        }
        assert_eq!(read(b"\xFF\xFE\0\0H\0\0\0i\0\0\0").text, "Hi");
    }

    #[test]
    fn eight_bit_text_is_not_taken_for_utf16() {
        for text in ["1020", "a b ", "B0D0", "", "a\0b\n", "one\x01two\n"] {
            assert_eq!(read(text.as_bytes()).text, text);
        }
    }

    #[test]
    fn a_code_page_is_never_guessed_silently() {
        let guessed = read(b"caf\xE9 \x805");
        assert_eq!(guessed.text, "café €5");
        assert!(guessed.warning.unwrap().contains("Windows-1252"));

        let named = decode(b"\xC4\xE0", parse_label("windows-1251").ok());
        assert_eq!((&*named.text, named.warning), ("Да", None));
    }

    #[test]
    fn utf8_cut_inside_a_character_stays_utf8() {
        let decoded = read(b"\xC3\xA4b\xC3");
        assert_eq!(decoded.text, "äb\u{FFFD}");
        assert!(decoded.warning.unwrap().contains("not valid UTF-8"));
    }
}
