//! Which characters each ROM holds, and at which codes.
//!
//! A picture that no character names, or that the sources name differently, is left out.

use super::table::{Builder, Key, Reader, Table, search};
use super::{equivalents, kana};

/// What a ROM holds besides the ASCII that all have.
pub(crate) struct Repertoire {
    keys: &'static [Key],
    codes: &'static [u8],
    /// Characters that a code shows as well as the one that names it, and that `equivalents` does
    /// not lead to it.
    also: &'static [(Key, u8)],
    /// Its letters have their baseline on the cursor's row, and not on the one above.
    pub(super) has_low_baseline: bool,
}

impl Repertoire {
    pub fn character(&self, code: u8) -> Option<char> {
        let listed = self.codes.iter().position(|&listed| listed == code);
        let listed = listed.map(|number| self.keys[number].character());
        listed.or(Some(char::from(code)).filter(|&character| is_shared_ascii(character)))
    }

    pub fn code(&self, mut character: char) -> Option<u8> {
        while !is_shared_ascii(character) {
            if let Some(number) = search(self.keys, character) {
                return Some(self.codes[number]);
            }
            if let Some(&(_, code)) = self.also.iter().find(|it| it.0.character() == character) {
                return Some(code);
            }
            character = equivalents::of(character).or_else(|| kana::unvoiced(character))?;
        }
        Some(character as u8)
    }
}

/// Whether every ROM has `character` at its ASCII code.
#[inline]
pub(super) fn is_shared_ascii(character: char) -> bool {
    matches!(character, ' '..='z') && character != '\\'
}

/// Makes a [`Repertoire`] from its runs, and the characters that its codes also show.
macro_rules! repertoire {
    ($runs:expr, also: [$($character:literal => $code:literal),*], has_low_baseline: $low:literal) => {{
        const TABLE: &Table<u8, { code_count($runs) }> = &from_runs($runs);
        Repertoire {
            keys: &TABLE.keys,
            codes: &TABLE.values,
            also: &[$((Key::of($character), $code)),*],
            has_low_baseline: $low,
        }
    }};
}

pub(super) static A00: Repertoire =
    repertoire!(A00_RUNS, also: ['µ' => 0xE4], has_low_baseline: false);
pub(super) static A02: Repertoire =
    repertoire!(A02_RUNS, also: ['▁' => b'_'], has_low_baseline: true);
pub(super) static CYRILLIC: Repertoire = repertoire!(
    CYRILLIC_RUNS,
    also: ['Ь' => b'b', 'Γ' => 0xA1, 'Ë' => 0xA2, 'Φ' => 0xAA, 'ë' => 0xB5],
    has_low_baseline: false
);
pub(super) static ST7066_0B: Repertoire = repertoire!(ST7066_0B_RUNS, also: ['П' => 0xD9, 'к' => 0xE8, 'µ' => 0xEA], has_low_baseline: false);
pub(super) static ST7032_0D: Repertoire =
    repertoire!(ST7032_0D_RUNS, also: ['П' => 0x19], has_low_baseline: false);
pub(super) static US2066_C: Repertoire =
    repertoire!(US2066_C_RUNS, also: ['П' => 0x19], has_low_baseline: false);

/// Runs of consecutive codes: the first code, and the characters from there on.
type Runs = &'static [(u8, &'static str)];

/// After table 4 of Hitachi's HD44780U datasheet, as is A02.
///
/// 0xDF is both a voicing mark and the degree sign. `gjpqy` here are the ten-row forms, whose tails
/// a 5x8 panel cuts off: text gets the ASCII ones.
const A00_RUNS: Runs = &[
    (0x5C, "¥"),
    (0x7B, "{|}→←"),
    (0xA1, "｡｢｣､･ｦｧｨｩｪｫｬｭｮｯ"),
    (0xB0, "ｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ"),
    (0xC0, "ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏ"),
    (0xD0, "ﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞ°"),
    (0xE0, "αäβεμσρg√"),
    (0xEA, "jˣ¢£ñö"),
    (0xF0, "pqθ∞ΩüΣπ"),
    (0xF9, "y千万円÷"),
    (0xFF, "█"),
];

/// 0xD8 has the place of `Ø` in Latin-1, but the datasheet draws `Φ`.
const A02_RUNS: Runs = &[
    (0x10, "▶◀“”⏫⏬●↲↑↓→←≤≥▲▼"),
    (0x5C, "\\"),
    (0x7B, "{|}~⌂"),
    (0x80, "БДЖЗИЙЛПУЦЧШЩЪЫЭ"),
    (0x90, "α♪ΓπΣσ♬τ🔔ΘΩδ∞♥ε∩"),
    (0xA0, "⏸¡¢£¤¥¦§ƒ©ª«ЮЯ®‘"),
    (0xB0, "°±²³₧µ¶·ω¹º»¼½¾¿"),
    (0xC0, "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏ"),
    (0xD0, "ÐÑÒÓÔÕÖ×ΦÙÚÛÜÝÞß"),
    (0xE0, "àáâãäåæçèéêëìíîï"),
    (0xF0, "ðñòóôõö÷øùúûüýþÿ"),
];

/// After the English-Russian table of Winstar's WS0010 datasheet, less the Latin letters that only
/// the OLED has. It has no degree sign, and 0x7B to 0x7D are small numbers, not `{|}`.
const CYRILLIC_RUNS: Runs = &[
    (0x5C, "¢"),
    (0x7E, "↲"),
    (0xA0, "БГЁЖЗИЙЛПУФЧШЪЫЭ"),
    (0xB0, "ЮЯбвгёжзийклмнпт"),
    (0xC0, "чшъыьэюя«»"),
    (0xCC, "№¿ƒ£"),
    (0xD9, "↑↓"),
    (0xDF, "·ДЦЩдфцщ´¨"),
    (0xEA, "éç"),
    (0xEF, "○¼⅓½¾"),
    (0xFD, "§¶█"),
];

// Sitronix's two ROMs have these runs in common, though not all at the same codes.
const SITRONIX_ACCENTS: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜñÑªº¿";
const SITRONIX_GREEK: &str = "™†§¶ΓΔΘΛΞΠΣΥΦΨΩα";

/// After the tables in RPLCD and in Marlin, which calls it Western.
const ST7066_0B_RUNS: Runs = &[
    (0x10, "±≡⎲⎳"),
    (0x18, "⎰⎱≈∫"),
    (0x1E, "²³"),
    (0x5C, "\\"),
    (0x7B, "{|}~"),
    (0x80, SITRONIX_ACCENTS),
    (0xA0, "áíóú¢£¥"),
    (0xA8, "ƒ¡ÃãÕõØø"),
    (0xB1, "¨°"),
    (0xB4, "´½¼×÷≤≥«»≠√¯"),
    (0xC0, "⌠⌡∞"),
    (0xC4, "↲↑↓→←┌┐└┘•®©"),
    (0xD0, SITRONIX_GREEK),
    (0xE0, "βγδεζηθικλμνξπρσ"),
    (0xF0, "τυχψω▼▶◀"),
    (0xF9, "↤"),
    (0xFB, "⇥"),
];

/// After table A1 of Sitronix's ST7032 datasheet. Its codes below 0x10 are left to the glyphs.
macro_rules! sitronix_0d_runs {
    ($($more:expr),*) => { &[
        (0x10, SITRONIX_GREEK),
        (0x5C, "¥"),
        (0x7B, "{|}→←"),
        (0x80, SITRONIX_ACCENTS),
        (0xA1, "｡｢｣､･ｦｧｨｩｪｫｬｭｮｯ"),
        (0xB0, "ｰｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿ"),
        (0xC0, "ﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎﾏ"),
        (0xD0, "ﾐﾑﾒﾓﾔﾕﾖﾗﾘﾙﾚﾛﾜﾝﾞﾟ"),
        (0xE0, "áíóú¢£"),
        (0xE8, "ƒ¡ÃãÕõØø"),
        (0xF1, "¨°"),
        (0xF4, "´½¼×÷"),
        (0xFB, "«»≠√¯"),
        $($more),*
    ] };
}
const ST7032_0D_RUNS: Runs = sitronix_0d_runs!((0xF9, "≤≥"));
const US2066_C_RUNS: Runs = sitronix_0d_runs!();

const fn code_count(mut runs: Runs) -> usize {
    let mut count = 0;
    while let [(_, characters), rest @ ..] = runs {
        count += Reader::new(characters).count();
        runs = rest;
    }
    count
}

const fn from_runs<const N: usize>(mut runs: Runs) -> Table<u8, N> {
    let mut table = Builder::new(0);
    while let [(first_code, characters), rest @ ..] = runs {
        let mut characters = Reader::new(characters);
        let mut offset = 0;
        while let Some(character) = characters.next() {
            table.insert(character, *first_code + offset);
            offset += 1;
        }
        runs = rest;
    }
    table.finish()
}
