//! Grapheme clusters: the characters that add to the one before them, and so take no cell.
//!
//! This approximates Unicode's annex 29 by ranges, since its tables are larger than the whole driver.

use super::Repertoire;

/// Whether `character` is drawn on the one before it. A ROM with kana gives voicing marks a cell.
pub(super) fn is_mark(rom: &Repertoire, character: char) -> bool {
    match character {
        '\u{300}'..='\u{36F}'
        | '\u{483}'..='\u{489}'
        | '\u{591}'..='\u{5BD}' | '\u{5BF}' | '\u{5C1}' | '\u{5C2}' | '\u{5C7}' // Hebrew points
        | '\u{610}'..='\u{61A}' | '\u{64B}'..='\u{65F}' | '\u{670}' // Arabic vowels
        | '\u{E31}' | '\u{E33}'..='\u{E3A}' | '\u{E47}'..='\u{E4E}' // Thai vowels and tones
        | '\u{1160}'..='\u{11FF}' // Hangul vowels and final consonants
        | '\u{1AB0}'..='\u{1AFF}'
        | '\u{1DC0}'..='\u{1DFF}'
        | '\u{20D0}'..='\u{20FF}'
        | '\u{FE20}'..='\u{FE2F}' => true,
        // The Indic scripts have their signs at the same places in blocks of 128.
        '\u{900}'..='\u{D7F}' => matches!(character as u8 & 0x7F, 1..=3 | 0x3C | 0x3E..=0x4D | 0x55..=0x57),
        '\u{3099}' | '\u{309A}' => rom.code('ﾞ').is_none(),
        _ => false,
    }
}

pub(super) fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{AD}' // soft hyphen
        | '\u{34F}' // grapheme joiner
        | '\u{200B}'..='\u{200F}' // zero-width space, joiners, direction marks
        | '\u{61C}' | '\u{202A}'..='\u{202E}' // direction controls
        | '\u{2060}'..='\u{206F}' // word joiner, invisible operators, isolates
        | '\u{FE00}'..='\u{FE0F}' // variation selectors
        | '\u{FEFF}' // byte order mark
        | '\u{1F3FB}'..='\u{1F3FF}' // skin tones
        | '\u{E0000}'..='\u{E0FFF}' // tags, more variation selectors
    )
}

/// Whether `next` is part of the emoji that begins with `first`, where `previous` comes just before it.
pub(super) fn continues_emoji(first: char, previous: char, next: char) -> bool {
    const ZERO_WIDTH_JOINER: char = '\u{200D}';
    let is_pictograph = |it| matches!(it, '\u{2190}'..='\u{2BFF}' | '\u{1F000}'..='\u{1FAFF}');
    previous == ZERO_WIDTH_JOINER && is_pictograph(first) && is_pictograph(next)
}

/// Whether `character` is a regional indicator. Two of them make a flag.
pub(super) fn is_half_of_flag(character: char) -> bool {
    matches!(character, '\u{1F1E6}'..='\u{1F1FF}')
}
