//! The plainer character to show for one that has no glyph, or no free slot for its glyph.
//!
//! A sign is listed only if its fallback cannot be misread: `±5` must not become `+5`, nor `≤` `<`.

use super::table::{self, Groups, Key, Table};
use super::{accents, equivalents, letters};

/// A fallback, and the characters it is_shown_in_script in for.
#[rustfmt::skip]
const GROUPS: Groups = &[
    // Latin letters that `accents` cannot take apart
    ('A', "ÆǍ"), ('a', "æªǎ"), ('D', "Ð"), ('d', "ðđ"), ('f', "ƒ"), ('H', "Ħ"), ('h', "ħ"),
    ('I', "Ǐ"), ('i', "ıǐ"), ('k', "ĸ"), ('L', "ĿŁ"), ('l', "ŀł"), ('N', "Ŋ"), ('n', "ŋ"),
    ('O', "ØŒǑ"), ('o', "øœºǒ"), ('S', "ẞ"), ('s', "ßſ"), ('T', "ÞŦ"), ('t', "þŧ"), ('U', "Ǔ"),
    ('u', "ǔ"), ('Ü', "ǕǗǙǛ"), ('ü', "ǖǘǚǜ"),
    // Greek and Cyrillic letters, within their script. A ROM with Cyrillic also has `b` for `Ь`.
    ('σ', "ς"), ('Г', "Ґ"), ('г', "ґ"), ('b', "Ьь"),
    // Signs
    ('!', "¡"), ('|', "¦"), ('"', "«»"), ('\'', "´"), ('←', "◀"), ('→', "▶"), ('.', "…"), ('u', "µ"),
    ('x', "×✗"), ('v', "✓↓▼"), ('^', "↑▲"), ('#', "■▒█"), ('E', "€"), ('*', "·•●◆★♥☀"),
    ('o', "○□"), ('_', "▁▂▃"), ('█', "▄▅▆▇▌"), ('1', "¹"), ('2', "²"), ('3', "³"), ('-', "⁻"),
    ('+', "⁺"), ('|', "▏▍"), ('█', "▊▐▀"), ('▒', "░▓"), ('R', "₹"), ('W', "₩"), ('P', "₱"), ('B', "฿"), ('d', "₫"),
    // Status marks, whose colour has to become a shape
    ('✓', "🟢🟩💚👍"), ('✗', "🔴🟥⛔🚫🛑👎"), ('⚠', "🟡🟠🟨🟧🚨🔥"), ('!', "⚠"), ('●', "🔵🟣🟤"), ('■', "🟦🟪⬛"), ('□', "⬜"),
    // Weather, and the moon
    ('*', "❄✨"), ('❄', "🌨☃⛄"), ('☀', "⛅"), ('=', "🌫"), ('○', "🌕"), ('●', "🌑"), ('☾', "🌙🌖🌗🌘"), ('☽', "🌒🌓🌔"),
    ('(', "☾"), (')', "☽"),
];

static FALLBACKS: Table<Key, { table::member_count(GROUPS) }> = table::from_groups(GROUPS);

/// From U+1E00 on, each capital is followed by its small letter. These are their plain capitals.
const DOTTED: &[u8] =
    b"ABBBCDDDDDEEEEEFGHHHHHIIKKKLLLLMMMNNNNOOOOPPRRRRSSSSSTTTTUUUUUVVWWWWWXXYZZZ";

/// Vietnamese goes on so from U+1EA0. Each run of it ends at a letter, and keeps its vowel's mark
/// while it loses the tone's.
#[rustfmt::skip]
const VIETNAMESE: [(Key, Key); 12] = {
    const fn run(last: char, capital: char) -> (Key, Key) {
        (Key::of(last), Key::of(capital))
    }
    [
        run('ả', 'A'), run('ậ', 'Â'), run('ặ', 'Ă'), run('ẽ', 'E'), run('ệ', 'Ê'), run('ị', 'I'),
        run('ỏ', 'O'), run('ộ', 'Ô'), run('ợ', 'Ơ'), run('ủ', 'U'), run('ự', 'Ư'), run('ỹ', 'Y'),
    ]
};

/// One step towards a character that every ROM has: `ắ` becomes `ă`, and that `a`.
pub(super) fn simpler(character: char) -> Option<char> {
    let number = u32::from(character);
    let capital = match character {
        'Ḁ'..='ẕ' => char::from(DOTTED[(number - u32::from('Ḁ')) as usize / 2]),
        'Ạ'..='ỹ' => {
            let key = Key::new(character)?;
            let (_, capital) = VIETNAMESE.iter().find(|(last, _)| key <= *last)?;
            capital.character()
        }
        // Its stroke is a combining mark, but no accent.
        '≠' => return None,
        '⁰' | '⁴'..='⁹' | '₀'..='₉' => return char::from_digit(number % 16, 10),
        _ => {
            let listed = FALLBACKS.get(character).map(Key::character);
            return listed
                .or_else(|| accents::base(character))
                .or_else(|| equivalents::of(character));
        }
    };
    if number % 2 == 0 {
        Some(capital)
    } else {
        letters::small(capital)
    }
}
