//! Characters that look the same in five by eight pixels. Showing one for another loses nothing, so
//! it does not count as a replacement, and it saves CGRAM slots.

use super::table::{self, Groups, Key, Table};
use crate::geometry::divide;

/// A character that a ROM or the font has, and the others that it can show.
#[rustfmt::skip]
const GROUPS: Groups = &[
    // Greek and Cyrillic letters that look Latin
    ('A', "ΑА"), ('B', "ΒВ"), ('C', "С"), ('E', "ΕЕ"), ('H', "ΗН"), ('I', "ΙІ"), ('J', "Ј"),
    ('K', "ΚК\u{212A}"), ('M', "ΜМ"), ('N', "Ν"), ('O', "ΟО"), ('P', "ΡР"), ('S', "Ѕ"),
    ('T', "ΤТ"), ('X', "ΧХ"), ('Y', "Υ"), ('Z', "Ζ"),
    ('a', "а"), ('c', "с"), ('e', "е"), ('i', "і"), ('j', "ј"), ('o', "οо"), ('p', "р"),
    ('s', "ѕ"), ('v', "ν"), ('x', "х"), ('y', "у"),
    ('Ë', "Ё"), ('Ï', "ΪЇ"), ('Ÿ', "Ϋ"), ('ë', "ё"), ('ï', "ї"), ('ó', "ό"),
    // The styled letters that are not with the mathematical alphabets
    ('B', "ℬ"), ('C', "ℂℭ"), ('E', "ℰ"), ('F', "ℱ"), ('H', "ℋℌℍ"), ('I', "ℐℑ"), ('L', "ℒ"), ('M', "ℳ"), ('N', "ℕ"),
    ('P', "ℙ"), ('Q', "ℚ"), ('R', "ℛℜℝ"), ('Z', "ℤℨ"), ('e', "ℯ"), ('g', "ℊ"), ('h', "ℎ"), ('o', "ℴ"),
    // Letters of one shape
    ('Γ', "Г"), ('П', "Π∏"), ('Φ', "Ф"), ('Δ', "∆"), ('Σ', "∑"), ('Ω', "\u{2126}"), ('Θ', "ϴ"),
    ('к', "κĸ"), ('ε', "ϵɛ"), ('θ', "ϑ"), ('φ', "ϕ"), ('Å', "\u{212B}"), ('Ð', "Đ"), ('Ş', "Ș"),
    ('ş', "ș"), ('Ţ', "Ț"), ('ţ', "ț"), ('\u{B5}', "\u{3BC}"),
    ('ά', "\u{1F71}"), ('έ', "\u{1F73}"), ('ή', "\u{1F75}"), ('ί', "\u{1F77}"), ('ύ', "\u{1F7B}"),
    ('ό', "\u{1F79}"), ('ώ', "\u{1F7D}"),
    // Spaces and punctuation
    (' ', "\t\u{A0}\u{202F}\u{205F}\u{3000}"), ('-', "‐‑‒–—―−─"), ('\'', "‘’‚‛′ʹʼ"),
    ('"', "“”„‟″"), ('<', "‹⟨"), ('>', "›⟩"), ('/', "⁄∕"), ('|', "∣│"), ('*', "∗"), ('!', "❗❕"), ('?', "❓❔"), ('i', "ℹ"), (':', "∶"),
    (';', "\u{37E}"), ('%', "٪"), ('.', "٫"), (',', "٬،"), ('^', "ˆ"), ('~', "˜∼〜"), ('´', "΄"), ('·', "\u{387}∙⋅"), ('°', "˚"),
    // Japanese punctuation
    ('｡', "。"), ('｢', "「"), ('｣', "」"), ('､', "、"), ('･', "・·"), ('ｰ', "ー"), ('ﾞ', "゛\u{3099}"),
    ('ﾟ', "゜\u{309A}"), ('°', "ﾟ"),
    // Signs and icons
    ('£', "₤Ⱡ￡"), ('¥', "￥"), ('¢', "￠"), ('≤', "⩽"), ('≥', "⩾"), ('←', "⬅"), ('→', "➡➔"),
    ('↑', "⬆"), ('↓', "⬇"), ('↲', "↵⏎"), ('▶', "►▸⏵"), ('◀', "◄◂⏴"), ('▲', "▴"), ('▼', "▾"),
    ('■', "⏹◼"), ('●', "⏺⚫"), ('○', "◯⚪"), ('◆', "♦"), ('★', "⭐"), ('♥', "❤♡"), ('♪', "🎵"),
    ('♬', "♫🎶"), ('✓', "✔✅☑"), ('✗', "✘✕✖❌❎"), ('☺', "🙂😀😊"), ('☹', "🙁"), ('⌂', "🏠"), ('⌛', "⏳"),
    ('▏', "▎"), ('▌', "▋"), ('▊', "▉"), ('฿', "₿"), ('₩', "￦"),
    // Weather
    ('☀', "🌞🔆"), ('☁', "🌥"), ('⛅', "🌤"), ('🌧', "☔☂🌦"), ('❄', "❅❆"), ('⛈', "🌩"), ('🌫', "🌁"), ('💨', "🌬"),
];

static EQUIVALENTS: Table<Key, { table::member_count(GROUPS) }> = table::from_groups(GROUPS);

const FULL_WIDTH_OFFSET: u32 = '！' as u32 - '!' as u32;

/// A character of the same shape, which may have an equivalent in turn.
pub(super) fn of(character: char) -> Option<char> {
    match character {
        '\u{2000}'..='\u{200A}' => Some(' '),
        '！'..='～' => char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET),
        _ => EQUIVALENTS.get(character).map(Key::character),
    }
}

/// The ASCII for a styled letter or digit, such as `𝐋` or `①`, and for a digit of another script.
pub(super) fn plain_ascii(character: char) -> Option<char> {
    let number = u32::from(character);
    let letter = |index: u32| {
        if index < 26 {
            b'A' as u32 + index
        } else {
            b'a' as u32 + index - 26
        }
    };
    // Not `%`, which a Cortex-M0 would need a division routine for.
    let offset = |first: u32, period: usize| divide((number - first) as usize, period).1 as u32;
    char::from_u32(match number {
        0x1D400..=0x1D6A3 => letter(offset(0x1D400, 52)),
        0x1D7CE..=0x1D7FF => b'0' as u32 + offset(0x1D7CE, 10),
        0x24B6..=0x24E9 => letter(number - 0x24B6),
        0x2460..=0x2468 => b'1' as u32 + number - 0x2460,
        // Squared and filled capitals.
        0x1F130..=0x1F189 if offset(0x1F130, 32) < 26 => letter(offset(0x1F130, 32)),
        // Arabic, Persian, Thai, Lao, Tibetan, Myanmar and Khmer.
        _ if matches!(
            number >> 4,
            0x66 | 0x6F | 0xE5 | 0xED | 0xF2 | 0x104 | 0x17E
        ) =>
        {
            return char::from_digit(number % 16, 10);
        }
        // The Indic scripts have theirs at the same place in blocks of 128.
        0x900..=0xDFF => return char::from_digit((number % 128).wrapping_sub(0x66), 10),
        _ => return None,
    })
}

/// The two characters that a ligature or a unit sign is made of.
pub(super) fn pair(character: char) -> Option<[char; 2]> {
    Some(match character {
        'Ĳ' => ['I', 'J'],
        'ĳ' => ['i', 'j'],
        'ŉ' => ['\'', 'n'],
        'ﬀ' => ['f', 'f'],
        'ﬁ' => ['f', 'i'],
        'ﬂ' => ['f', 'l'],
        '℃' => ['°', 'C'],
        '℉' => ['°', 'F'],
        '№' => ['N', 'o'],
        '™' => ['T', 'M'],
        _ => return None,
    })
}
