extern crate std;

use std::collections::HashMap;
use std::string::String;
use std::vec::Vec;

use unicode_normalization::UnicodeNormalization;

use super::{Charset, Form, Rendering};
use crate::Glyph;

/// What one cell can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Rom(u8),
    /// It needs a slot, and shows `fallback` with the ROM alone.
    Custom {
        glyph: Glyph,
        fallback: u8,
    },
    /// It cannot be shown; this is its fallback.
    Replaced(u8),
}

fn shapes(rom: Charset, text: impl Iterator<Item = char> + Clone) -> impl Iterator<Item = Shape> {
    super::shapes(rom.repertoire(), text).map(move |shape| {
        if let super::Shape::Code(code) = shape {
            return Shape::Rom(code);
        }
        let written = shape.character().unwrap();
        let fallback = match Form::Fallback.rendering(rom.repertoire(), written) {
            Some(Rendering::Code(code)) => code,
            Some(Rendering::Glyph(_)) => panic!("the fallback of {written} needs a slot"),
            None => b'?',
        };
        match (Form::Written.rendering(rom.repertoire(), written), shape) {
            (None, _)
            | (
                _,
                super::Shape::Character {
                    lost_a_mark: true, ..
                },
            ) => Shape::Replaced(fallback),
            (Some(Rendering::Code(code)), _) => Shape::Rom(code),
            (Some(Rendering::Glyph(glyph)), _) => Shape::Custom { glyph, fallback },
        }
    })
}

const A00: Charset = Charset::A00;
const A02: Charset = Charset::A02;
const ROMS: [Charset; 5] = *Charset::ALL.first_chunk().unwrap();

const ALPHABETS: [&str; 10] = [
    "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞßàáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿŒœŸ",
    "ĄĆĘŁŃÓŚŹŻąćęłńóśźż",
    "ÁČĎÉĚÍŇÓŘŠŤÚŮÝŽáčďéěíňóřšťúůýž",
    "ÇĞIİÖŞÜçğıiöşü",
    "ĹĽŔĺľŕŐŰőűĂȘȚășțĐđ",
    "АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯабвгдеёжзийклмнопрстуфхцчшщъыьэюяЎў",
    "АБВГҐДЕЄЖЗИІЇЙКЛМНОПРСТУФХЦЧШЩЬЮЯабвгґдеєжзиіїйклмнопрстуфхцчшщьюя",
    "АБВГДЂЃЕЖЗЅИЈКЛЉМНЊОПРСТЋЌУФХЦЧЏШабвгдђѓежзѕијклљмнњопрстћќуфхцчџш",
    "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩαβγδεζηθικλμνξοπρσςτυφχψω",
    "ΆΈΉΊΌΎΏΪΫάέήίόύώϊϋΐΰ",
];

fn cells(rom: Charset, text: &str) -> Vec<Shape> {
    shapes(rom, text.chars()).collect()
}

fn cell(rom: Charset, character: char) -> Shape {
    let cells: Vec<Shape> = shapes(rom, [character].into_iter()).collect();
    assert_eq!(cells.len(), 1, "{character} on {rom:?}");
    cells[0]
}

fn code_without_slots(shape: Shape) -> u8 {
    let (Shape::Rom(code) | Shape::Replaced(code) | Shape::Custom { fallback: code, .. }) = shape;
    code
}

/// What the panel reads as when no slot is free.
fn without_slots(rom: Charset, text: &str) -> String {
    let codes = shapes(rom, text.chars()).map(code_without_slots);
    codes.map(|code| rom.character(code).unwrap()).collect()
}

#[track_caller]
fn assert_codes(rom: Charset, text: &str, codes: &[u8]) {
    let expected: Vec<Shape> = codes.iter().copied().map(Shape::Rom).collect();
    assert_eq!(cells(rom, text), expected, "{text} on {rom:?}");
}

fn custom(rows: [u8; 8], fallback: u8) -> Shape {
    let glyph = Glyph::new(rows);
    Shape::Custom { glyph, fallback }
}

#[test]
fn ascii_keeps_its_codes_where_the_rom_has_it() {
    for code in b' '..=b'~' {
        let kept = |rom| cell(rom, char::from(code)) == Shape::Rom(code);
        assert_eq!(kept(A00), !b"\\~".contains(&code), "{code:#04X}");
        assert!(kept(A02), "{code:#04X}");
    }
}

#[test]
fn the_degree_sign_follows_the_rom() {
    assert_codes(A00, "30°C", &[0x33, 0x30, 0xDF, 0x43]);
    assert_codes(A02, "30°C", &[0x33, 0x30, 0xB0, 0x43]);
    assert_codes(A00, "30℃!", &[0x33, 0x30, 0xDF, 0x43, 0x21]);
}

#[test]
fn backslash_is_not_yen() {
    let backslash = custom([0, 16, 8, 4, 2, 1, 0, 0], b'?');
    assert_eq!(cells(A00, "\\¥"), [backslash, Shape::Rom(0x5C)]);
    assert_codes(A02, "\\¥", &[0x5C, 0xA5]);
}

#[test]
fn a00_has_only_the_small_umlauts() {
    assert_codes(A00, "äöü", &[0xE1, 0xEF, 0xF5]);
    assert_eq!(cell(A00, 'Ä'), custom([17, 4, 10, 17, 31, 17, 17, 0], b'A'));
    assert_codes(A02, "äöüÄ", &[0xE4, 0xF6, 0xFC, 0xC4]);
}

#[test]
fn equivalents_need_no_slot() {
    assert_codes(A00, "\u{B5}\u{3BC}\u{3A9}\u{2126}", b"\xE4\xE4\xF4\xF4");
    assert_codes(A02, "\u{B5}\u{3BC}\u{3A9}\u{2126}", b"\xB5\xB5\x9A\x9A");
    assert_codes(A00, "“a” ‘b’·\u{387}", b"\"a\" 'b'\xA5\xA5");
    assert_codes(A02, "“a” ‘b’·\u{387}", b"\x12a\x13 \xAFb'\xB7\xB7");
    assert_codes(A02, "ГΓПΠФΦЁ❤🔔", b"\x92\x92\x87\x87\xD8\xD8\xCB\x9D\x98");
    for rom in [A00, A02] {
        assert_codes(rom, "АВЕКМНОРСТХаеорсух", b"ABEKMHOPCTXaeopcyx");
        assert_codes(rom, "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧον", b"ABEZHIKMNOPTYXov");
        assert_codes(rom, "–—−\t\u{A0}\u{2009}\u{3000}", b"---    ");
        assert_codes(rom, "Ａｚ０！ﬁ№", b"Az0!fiNo");
    }
}

#[test]
fn letters_of_one_shape_share_a_glyph() {
    for [one, other] in [['Г', 'Γ'], ['к', 'κ'], ['ё', 'ë'], ['Đ', 'Ð'], ['～', '~']] {
        assert!(A00.glyph(one).is_some(), "{one}");
        assert_eq!(A00.glyph(one), A00.glyph(other), "{one}");
    }
}

#[test]
fn kana_of_every_width_use_the_rom() {
    for text in ["ｶﾞｯﾂﾎﾟｰｽﾞ｡", "ガッツポーズ。", "がっつぽーず。"]
    {
        assert_codes(A00, text, b"\xB6\xDE\xAF\xC2\xCE\xDF\xB0\xBD\xDE\xA1");
    }
    assert_codes(A00, "ァンヴヺぁゖ", b"\xA7\xDD\xB3\xDE\xA6\xDE\xA7\xB9");
    assert_eq!(cells(A02, "カガ"), [Shape::Replaced(b'?'); 2]);
}

#[test]
fn combining_marks_compose() {
    let decomposed = "a\u{308}E\u{301}z\u{307}и\u{306}е\u{308}ι\u{308}\u{301}か\u{3099}ハ\u{309A}";
    for rom in ROMS {
        assert_eq!(cells(rom, decomposed), cells(rom, "äÉżйёΐがパ"));
    }
}

#[test]
fn whatever_shows_composed_shows_the_same_decomposed() {
    for rom in ROMS {
        // The ohm sign is no letter, so it has no transliteration as its omega has.
        for character in ('\0'..='\u{FFFF}').filter(|&c| c != '\u{2126}') {
            let composed = || shapes(rom, [character].into_iter());
            if !composed().any(|shape| matches!(shape, Shape::Replaced(_))) {
                let decomposed = shapes(rom, character.nfd());
                assert!(composed().eq(decomposed), "{character} on {rom:?}");
            }
        }
    }
}

#[test]
fn kana_are_spelt_as_unicode_spells_them() {
    let without_half_width = "ヮヰヱヵヶヸヹ";
    for katakana in ('ァ'..='ヺ').filter(|&c| !without_half_width.contains(c)) {
        let shown = without_slots(A00, katakana.encode_utf8(&mut [0; 4])).replace('°', "ﾟ");
        assert_eq!(shown.nfkc().collect::<Vec<char>>(), [katakana]);
    }
}

#[test]
fn an_unknown_combination_is_its_base_letter_replaced() {
    let expected = [
        Shape::Replaced(b'q'),
        Shape::Replaced(b'e'),
        Shape::Rom(b'!'),
    ];
    assert_eq!(cells(A00, "q\u{301}e\u{323}\u{302}!"), expected);
    assert_eq!(cells(A02, "é\u{323}"), [Shape::Replaced(0xE9)]);
    assert_eq!(cells(A00, "\u{301}\u{302}"), [Shape::Replaced(b'?')]);
}

#[test]
fn invisible_characters_take_no_cell() {
    assert_codes(A02, "\u{FEFF}a\u{AD}b\u{200D}♥\u{FE0F}", b"ab\x9D");
    assert_codes(A02, "e\u{34F}\u{301}", b"\xE9");
    assert_codes(A02, "\u{200B}\u{202E}", b"");
}

#[test]
fn controls_and_unknown_characters_are_question_marks() {
    let controls = ('\0'..' ').chain('\x7F'..'\u{A0}').filter(|&c| c != '\t');
    // U+2F514 and U+F514 share their low bits with the bell.
    for character in controls.chain(['\u{FFFD}', '漢', '\u{2F514}', '\u{F514}', char::MAX]) {
        for rom in ROMS {
            assert_eq!(cell(rom, character), Shape::Replaced(b'?'), "{character:?}");
        }
    }
}

#[test]
fn no_character_becomes_a_cgram_or_empty_code() {
    for rom in ROMS {
        let printable: Vec<bool> = (0..=255)
            .map(|code| rom.character(code).is_some())
            .collect();
        for character in '\0'..='\u{1FFFF}' {
            for code in shapes(rom, [character].into_iter()).map(code_without_slots) {
                assert!(printable[usize::from(code)], "{character:?} on {rom:?}");
            }
        }
    }
}

#[test]
fn every_letter_of_an_alphabet_has_its_own_shape_and_a_fallback() {
    for rom in ROMS {
        for alphabet in ALPHABETS {
            let mut seen = HashMap::new();
            for letter in alphabet.chars() {
                let shape = cell(rom, letter);
                let look = match shape {
                    Shape::Rom(code) => Ok(code),
                    Shape::Custom { glyph, .. } => Err(glyph.rows()),
                    Shape::Replaced(_) => panic!("{letter} is missing on {rom:?}"),
                };
                assert_eq!(seen.insert(look, letter), None, "{letter} on {rom:?}");
                assert_ne!(code_without_slots(shape), b'?', "{letter} on {rom:?}");
            }
        }
    }
}

#[test]
fn latin_1_signs_arrows_and_icons_all_show() {
    let latin_1 = ('\u{A0}'..='ÿ').filter(|&c| c != '\u{AD}');
    for character in latin_1.chain("\\~€…←↑→↓↔↕↖↗↘↙♥🔔✓✗♪☺▶⏸🔒🌡█".chars())
    {
        for rom in ROMS {
            let missing = matches!(cell(rom, character), Shape::Replaced(_));
            assert!(!missing, "{character} on {rom:?}");
        }
    }
}

#[test]
fn fallbacks_are_the_nearest_plain_letters() {
    assert_eq!(without_slots(A00, "Zażółć gęślą"), "Zazolc gesla");
    assert_eq!(without_slots(A02, "Zażółć gęślą"), "Zazólc gesla");
    assert_eq!(without_slots(A00, "Гдe Юлия? Ёж"), "Gde Ulia? Ez");
    assert_eq!(without_slots(A00, "Δλΐ Việt 5€ m² 🔒"), "Dli Viet 5E m2 ?");
    for letter in 'Ā'..='ſ' {
        let plain = without_slots(A00, letter.encode_utf8(&mut [0; 4]));
        assert!(
            plain.ends_with(|c: char| c.is_ascii_alphabetic()),
            "{letter}"
        );
    }
}

#[test]
fn glyphs_stand_on_the_baseline_of_the_rom() {
    assert_eq!(cell(A00, 'т'), custom([0, 0, 31, 4, 4, 4, 4, 0], b't'));
    assert_eq!(cell(A02, 'т'), custom([0, 0, 0, 31, 4, 4, 4, 4], b't'));
    assert_eq!(cell(A00, 'щ'), custom([0, 0, 21, 21, 21, 21, 31, 1], b's'));
    assert_eq!(cell(A02, 'щ'), custom([0, 0, 0, 21, 21, 21, 31, 1], b's'));
    assert_eq!(cell(A02, '▆'), custom([0, 0, 31, 31, 31, 31, 31, 31], b'#'));
    assert_eq!(cell(A00, '█'), Shape::Rom(0xFF));
    assert_eq!(cell(A02, '█'), custom([31; 8], b'#'));
}

#[test]
fn a_glyph_reads_back_as_its_character_or_an_equivalent() {
    for rom in ROMS {
        for character in '\0'..='\u{1FFFF}' {
            if let Some(glyph) = rom.glyph(character) {
                let name = rom.glyph_character(glyph);
                let mut alike =
                    core::iter::successors(Some(character), |&c| super::equivalents::of(c));
                assert!(
                    alike.any(|alike| Some(alike) == name),
                    "{character}: {name:?}"
                );
            }
        }
        assert_eq!(
            rom.glyph_character(Glyph::new([1, 2, 3, 4, 5, 6, 7, 8])),
            None
        );
    }
}

#[test]
fn what_both_of_hitachi_s_roms_can_show_every_rom_can() {
    let shows =
        |rom: Charset, character| rom.code(character).is_some() || rom.glyph(character).is_some();
    let common = ('\0'..='\u{1FFFF}').filter(|&c| shows(A00, c) && shows(A02, c));
    let missing: String = common
        .filter(|&c| !ROMS.iter().all(|&rom| shows(rom, c)))
        .collect();
    assert_eq!(missing, "");
}

#[test]
fn the_cyrillic_rom_has_all_of_russian_and_not_all_of_ascii() {
    let rom = Charset::CYRILLIC;
    assert_codes(
        rom,
        "АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ",
        b"A\xA0B\xA1\xE0E\xA2\xA3\xA4\xA5\xA6K\xA7MHO\xA8PCT\xA9\xAAX\xE1\xAB\xAC\xE2\xAD\xAEb\xAF\xB0\xB1",
    );
    assert_codes(
        rom,
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюя№",
        b"a\xB2\xB3\xB4\xE3e\xB5\xB6\xB7\xB8\xB9\xBA\xBB\xBC\xBDo\xBEpc\xBFy\xE4x\xE5\xC0\xC1\xE6\xC2\xC3\xC4\xC5\xC6\xC7\xCC",
    );
    for character in "\\{|}~°".chars() {
        assert!(
            matches!(cell(rom, character), Shape::Custom { .. }),
            "{character}"
        );
    }
    assert_eq!(cells(rom, "℃"), cells(rom, "°C"));
}

#[test]
fn sitronix_s_roms_have_their_own_codes() {
    assert_codes(
        Charset::ST7066_0B,
        "\\~°éÑ±µΩПψ→",
        b"\\~\xB2\x82\x9C\x10\xEA\xDE\xD9\xF3\xC7",
    );
    assert_codes(
        Charset::ST7032_0D,
        "¥°éÑΩパ→",
        b"\\\xF2\x82\x9C\x1E\xCA\xDF\x7E",
    );
    for rom in ROMS {
        assert_eq!(rom.block(), rom.code('█'), "{rom:?}");
    }
}
