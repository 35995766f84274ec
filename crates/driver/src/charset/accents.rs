//! Accented letters as a base letter and a combining mark, as Unicode decomposes them.

use super::table::{Builder, Key, Reader, Table};

/// Each mark, the letters it goes on, and what they become.
const COMPOSITIONS: &[(char, &str, &str)] = &[
    ('\u{300}', "AEIOUaeiou", "ÀÈÌÒÙàèìòù"),
    ('\u{301}', "AEIOUYaeiouy", "ÁÉÍÓÚÝáéíóúý"),
    ('\u{301}', "CcLlNnRrSsZz", "ĆćĹĺŃńŔŕŚśŹź"),
    ('\u{301}', "ΑΕΗΙΟΥΩαεηιουωϊϋ", "ΆΈΉΊΌΎΏάέήίόύώΐΰ"),
    ('\u{302}', "AEIOUaeiou", "ÂÊÎÔÛâêîôû"),
    ('\u{302}', "CcGgHhJjSsWwYy", "ĈĉĜĝĤĥĴĵŜŝŴŵŶŷ"),
    ('\u{303}', "ANOanoIiUu", "ÃÑÕãñõĨĩŨũ"),
    ('\u{304}', "AaEeIiOoUu", "ĀāĒēĪīŌōŪū"),
    ('\u{306}', "AaEeGgIiOoUu", "ĂăĔĕĞğĬĭŎŏŬŭ"),
    ('\u{306}', "ИиУу", "ЙйЎў"),
    ('\u{307}', "CcEeGgIZz", "ĊċĖėĠġİŻż"),
    ('\u{308}', "AEIOUYaeiouy", "ÄËÏÖÜŸäëïöüÿ"),
    ('\u{308}', "ΙΥιυ", "ΪΫϊϋ"),
    ('\u{308}', "ЕеІі", "ЁёЇї"),
    ('\u{30A}', "AaUu", "ÅåŮů"),
    ('\u{30B}', "OoUu", "ŐőŰű"),
    ('\u{30C}', "CcDdEeLlNnRrSsTtZz", "ČčĎďĚěĽľŇňŘřŠšŤťŽž"),
    ('\u{326}', "SsTt", "ȘșȚț"),
    ('\u{327}', "CcGgKkLlNnRrSsTt", "ÇçĢģĶķĻļŅņŖŗŞşŢţ"),
    ('\u{328}', "AaEeIiUu", "ĄąĘęĮįŲų"),
    ('\u{338}', "=", "≠"),
];

const COUNT: usize = {
    let mut compositions = COMPOSITIONS;
    let mut count = 0;
    while let [(_, _, composed), rest @ ..] = compositions {
        count += Reader::new(composed).count();
        compositions = rest;
    }
    count
};

static PARTS: Table<(Key, Key), COUNT> = {
    let mut table = Builder::new((Key::of(' '), Key::of(' ')));
    let mut compositions = COMPOSITIONS;
    while let [(mark, bases, composed), rest @ ..] = compositions {
        let (mut bases, mut composed) = (Reader::new(bases), Reader::new(composed));
        while let Some(base) = bases.next() {
            let letter = composed.next().expect("each base has a composed letter");
            table.insert(letter, (Key::of(base), Key::of(*mark)));
        }
        compositions = rest;
    }
    table.finish()
};

/// Decomposed text is rare, so this searches the table backwards rather than keep a second one.
pub(super) fn compose(base: char, mark: char) -> Option<char> {
    let wanted = (Key::new(base)?, Key::new(mark)?);
    PARTS.find(|&parts| parts == wanted)
}

/// `letter` without its last accent.
pub(super) fn base(letter: char) -> Option<char> {
    PARTS.get(letter).map(|(base, _)| base.character())
}
