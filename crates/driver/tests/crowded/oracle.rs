//! An independent check of a screen by its codes and glyphs. An exhaustive search finds what was possible.
//!
//! It takes cases from `std` and accents from Unicode's decompositions. Of the driver it asks only
//! how a single character looks.

use barelcd::{Charset, Glyph, Position, Screen};
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rendering {
    Code(u8),
    Glyph(Glyph),
}

pub fn rendering(rom: Charset, character: char) -> Option<Rendering> {
    let code = rom.code(character).map(Rendering::Code);
    code.or_else(|| rom.glyph(character).map(Rendering::Glyph))
}

pub fn rendering_at(screen: &Screen, at: Position) -> Rendering {
    let code = screen.code(at).unwrap();
    screen
        .glyph(code)
        .map_or(Rendering::Code(code), Rendering::Glyph)
}

fn has_own_script(character: char) -> bool {
    matches!(character, 'Ά'..='ώ' | 'Ѐ'..='ґ')
}

/// Every rendering that serves `character`.
fn serving(rom: Charset, character: char) -> Vec<Rendering> {
    let plain = match character {
        'ґ' => 'г',
        'Ґ' => 'Г',
        'ς' => 'σ',
        'ł' => 'l',
        'Ł' => 'L',
        'đ' => 'd',
        'Đ' => 'D',
        'ı' => 'i',
        '€' => 'E',
        _ if character.is_alphabetic() => character.nfd().next().unwrap(),
        _ => return Vec::from_iter(rendering(rom, character)),
    };
    let mut forms = vec![character, plain];
    // A letter with two accents may keep the first.
    forms.extend(character.nfd().take(2).nfc().take(1));
    forms.extend(character.nfd().take(3).step_by(2).nfc().take(1));
    for form in forms
        .clone()
        .into_iter()
        .filter(|form| form.is_alphabetic())
    {
        forms.extend(form.to_lowercase().take(1));
        if has_own_script(form) {
            forms.extend(form.to_uppercase().take(1));
        }
    }
    match character {
        'ь' | 'Ь' => forms.push('b'),
        'ß' => forms.extend(['β', 's']),
        _ => {}
    }
    forms
        .into_iter()
        .flat_map(|form| rendering(rom, form))
        .collect()
}

/// Whether `free` glyphs besides those `held` can give each cell one of its `choices`. Some choice
/// of the first unserved cell must be among them, so this tries them all.
fn can_serve(choices: &[Vec<Rendering>], held: &mut Vec<Rendering>, free: usize) -> bool {
    let is_at_hand =
        |rendering: &Rendering| matches!(rendering, Rendering::Code(_)) || held.contains(rendering);
    let Some(unserved) = choices
        .iter()
        .position(|faces| !faces.iter().any(is_at_hand))
    else {
        return true;
    };
    let faces = &choices[unserved];
    let mut distinct = (0..faces.len()).filter(|&n| !faces[..n].contains(&faces[n]));
    free > 0
        && distinct.any(|n| {
            held.push(faces[n]);
            let works = can_serve(&choices[unserved + 1..], held, free - 1);
            held.pop();
            works
        })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    AsWritten,
    Served,
    Transliterated,
}

/// Panics unless `screen` shows `words` as well as `free` slots besides the glyphs `held` allow.
pub fn check_screen(
    screen: &Screen,
    words: &[Vec<(Position, char)>],
    held: &[Rendering],
    free: usize,
) -> Verdict {
    let rom = screen.module().charset;
    let cells = words.concat();
    let story = || {
        let written: String = cells.iter().map(|&(_, character)| character).collect();
        format!(
            "{written} on {rom:?} with {free} slots:\n{}",
            crate::read(screen)
        )
    };
    let is_possible = |faces: &dyn Fn(char) -> Vec<Rendering>| {
        let choices: Vec<_> = cells.iter().map(|&(_, written)| faces(written)).collect();
        can_serve(&choices, &mut held.to_vec(), free)
    };
    let is_served =
        |&(at, written): &(_, _)| serving(rom, written).contains(&rendering_at(screen, at));

    for &(at, _) in &cells {
        let name = screen.character(at).unwrap();
        let is_named_right =
            rendering(rom, name) == Some(rendering_at(screen, at)) || "ßЬ".contains(name);
        assert!(is_named_right, "{name} is misnamed in {}", story());
    }
    if is_possible(&|written| Vec::from_iter(rendering(rom, written))) {
        let is_exact =
            |&(at, written): &(_, _)| rendering(rom, written) == Some(rendering_at(screen, at));
        assert!(cells.iter().all(is_exact), "not as written: {}", story());
        return Verdict::AsWritten;
    }
    if is_possible(&|written| serving(rom, written)) {
        assert!(cells.iter().all(is_served), "not served: {}", story());
        return Verdict::Served;
    }
    for word in words {
        let (letters, others): (Vec<_>, Vec<_>) = word
            .iter()
            .partition(|&&(_, written)| has_own_script(written));
        let is_latin = |&(at, written): &(_, char)| {
            let small = written.to_lowercase().next().unwrap();
            let latin = char::from(transliterated(small));
            let latin = if small == written {
                latin
            } else {
                latin.to_ascii_uppercase()
            };
            rendering_at(screen, at) == Rendering::Code(latin as u8)
        };
        let is_one_script = letters.iter().all(is_served) || letters.iter().all(is_latin);
        assert!(is_one_script, "mixed scripts: {}", story());
        let is_honest = |cell: &(_, _)| is_served(cell) || screen.code(cell.0) == Some(b'?');
        assert!(others.iter().all(is_honest), "a wrong sign: {}", story());
    }
    Verdict::Transliterated
}

fn transliterated(small: char) -> u8 {
    const SOUNDS: &str = "aаяαά bб cцчћ dдђџδ eеёэєεέ fфφ gгґѓγ hхχ iиіїѝηήιίϊΐ jйј kкќκ lлљλ mмμ nнњν \
        oоοόωώ pпπψ rрρ sсшщσς tтτθ uуюўυύϋΰ vвβ xξ yы zжзѕζ 'ъь";
    let sound = SOUNDS.split(' ').find(|sound| sound.contains(small));
    sound.unwrap().as_bytes()[0]
}

/// The words of `text`, if it is drawn from `start` and no line is too long.
pub fn words(start: Position, text: &str) -> Vec<Vec<(Position, char)>> {
    let mut words = Vec::new();
    for (row, line) in (start.row..).zip(text.lines()) {
        let cells: Vec<_> = (start.column..)
            .map(|column| Position::new(row, column))
            .zip(line.chars())
            .collect();
        let is_gap = |&(_, character): &(_, char)| " .,:/!?%0123456789".contains(character);
        words.extend(cells.split(is_gap).map(<[_]>::to_vec));
    }
    words
}
