//! The plain character to show for one that has no glyph, or no free slot for its glyph.

use super::table::{self, Groups, Key, Table};
use super::{Rom, accents, equivalents};

/// A stand-in, and the characters it stands in for.
#[rustfmt::skip]
const GROUPS: Groups = &[
    // Latin letters that `accents` cannot take apart
    ('A', "Æ"), ('a', "æª"), ('D', "Ð"), ('d', "ðđ"), ('f', "ƒ"), ('H', "Ħ"), ('h', "ħ"),
    ('i', "ı"), ('L', "ĿŁ"), ('l', "ŀł"), ('N', "Ŋ"), ('n', "ŋ"), ('O', "ØŒ"), ('o', "øœº"),
    ('S', "ẞ"), ('s', "ßſ"), ('T', "ÞŦ"), ('t', "þŧ"),
    // Vietnamese, Pinyin and Welsh
    ('A', "ǍẠẢẤẦẨẪẬẮẰẲẴẶ"), ('a', "ǎạảấầẩẫậắằẳẵặ"), ('E', "ẸẺẼẾỀỂỄỆ"), ('e', "ẹẻẽếềểễệ"),
    ('I', "ǏỈỊ"), ('i', "ǐỉị"), ('O', "ƠǑỌỎỐỒỔỖỘỚỜỞỠỢ"), ('o', "ơǒọỏốồổỗộớờởỡợ"),
    ('U', "ƯǓǕǗǙǛỤỦỨỪỬỮỰ"), ('u', "ưǔǖǘǚǜụủứừửữự"), ('W', "ẀẂẄ"), ('w', "ẁẃẅ"), ('Y', "ỲỴỶỸ"),
    ('y', "ỳỵỷỹ"),
    // Greek, by the first letter of its transliteration
    ('D', "Δ"), ('F', "Φ"), ('G', "Γ"), ('L', "Λ"), ('O', "Ω"), ('P', "Ψ"), ('S', "Σ"),
    ('T', "Θ"), ('X', "Ξ"), ('b', "β"), ('d', "δ"), ('f', "φ"), ('g', "γ"), ('h', "χ"),
    ('i', "ηι"), ('l', "λ"), ('o', "ω"), ('p', "ψ"), ('r', "ρ"), ('s', "ς"), ('t', "θτ"),
    ('x', "ξ"), ('y', "υ"), ('z', "ζ"),
    // Cyrillic, likewise
    ('B', "Б"), ('C', "ЦЧЋ"), ('D', "ДЂЏ"), ('E', "ЄЭЀ"), ('G', "ҐЃ"), ('I', "ИЍ"), ('K', "Ќ"),
    ('L', "ЛЉ"), ('N', "Њ"), ('P', "П"), ('S', "ШЩ"), ('U', "УЮ"), ('Y', "ЙЫЯ"), ('Z', "ЖЗ"),
    ('b', "б"), ('c', "цчћ"), ('d', "дђџ"), ('e', "єэѐ"), ('g', "гґѓ"), ('i', "иѝ"), ('k', "кќ"),
    ('l', "лљ"), ('m', "м"), ('n', "нњ"), ('p', "п"), ('s', "шщ"), ('t', "т"), ('u', "ю"),
    ('v', "в"), ('f', "ф"), ('y', "йыя"), ('z', "жз"), ('\'', "Ьь"), ('"', "Ъъ"),
    // Signs
    ('､', "\\"), ('-', "~¯¬"), ('!', "¡"), ('|', "¦"), ('S', "§"), ('"', "¨"), ('C', "©"),
    ('R', "®"), ('<', "«≤◀"), ('>', "»≥▶"), ('+', "±"), ('\'', "´"), ('P', "¶"), (',', "¸"),
    ('.', "…·"), ('x', "ˣ×✗"), ('v', "√✓↓▼"), ('^', "↑▲"), ('=', "≈"), ('#', "≠■▒█"), ('E', "€"),
    ('*', "¤•●◆★♥☀"), ('o', "○□"), ('_', "▁▂▃"), ('█', "▄▅▆▇▌"), (')', "☺"), ('(', "☹"),
    ('0', "⁰₀"), ('1', "¹₁"), ('2', "²₂"), ('3', "³₃"), ('4', "⁴₄"), ('5', "⁵₅"), ('6', "⁶₆"),
    ('7', "⁷₇"), ('8', "⁸₈"), ('9', "⁹₉"), ('-', "⁻"), ('+', "⁺"),
];

static STAND_INS: Table<Key, { table::member_count(GROUPS) }> = table::from_groups(GROUPS);

/// Simplifies `character` step by step until the ROM has it: `ΐ` becomes `ϊ`, `ι`, then `i`.
pub(super) fn nearest(rom: Rom, character: char) -> u8 {
    core::iter::successors(Some(character), |&character| simpler(character))
        .find_map(|character| rom.code(character))
        .unwrap_or(b'?')
}

fn simpler(character: char) -> Option<char> {
    let listed = STAND_INS.get(character).map(Key::character);
    listed
        .or_else(|| accents::base(character))
        .or_else(|| equivalents::of(character))
}
