//! Draws every built-in glyph among each ROM's own letters. The ROM's characters are black and
//! the built-in glyphs are blue.
//!
//! ```text
//! cargo run -p barelcd-picture --example glyph_sheet -- docs/images/glyphs.png
//! ```
//!
//! A screen has only eight glyph slots, so the sheet is not drawn as a simulated screen.

use std::error::Error;
use std::process::ExitCode;

use barelcd::Charset;

const ROMS: &[Charset] = Charset::ALL;

const LINES: [&str; 13] = [
    "AÀÁÂÃÄÅĂĄÆ CÇĆČ DĎÐ EÈÉÊËĚĘ GĞ IÌÍÎÏİ LŁĹĽ NÑŃŇ",
    "aàáâãäåăąæ cçćč dďđ eèéêëěę gğ iìíîïı lłĺľ nñńň",
    "OÒÓÔÕÖŐƠØŒ RŔŘ SŚŠŞ TŤŢ UÙÚÛÜŮŰƯ YÝŸ ZŹŻŽ Þ",
    "oòóôõöőơøœ rŕř sśšş tťţ uùúûüůűư yýÿ zźżž þðß",
    "АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ ҐЄІЇЎ ЂЃЉЊЋЌЏ",
    "абвгдеёжзийклмнопрстуфхцчшщъыьэюя ґєіїў ђѓљњћќџ",
    "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣ ΤΥΦΧΨΩ ΆΈΉΊΌΎΏΪΫ",
    "αβγδεζηθικλμνξοπρσςτυφχψω άέήίόύώϊϋΐΰ",
    "Zażółć gęślą jaźń. Příliš žluťoučký kůň úpěl.",
    "Größe, déjà vu, smørbrød, ¿mañana? Şişli, dağ.",
    "Съешь же ещё этих мягких французских булок.",
    "Ґанок, їжак, Європа. Καλημέρα, ψυχή μου!",
    "C:\\> ~21°C ±½ 5€ «m²»",
];

const COLUMNS: usize = 48;
/// A cell in dots, with the gaps to its neighbours.
const CELL_WIDTH: usize = 6;
const CELL_HEIGHT: usize = 10;
/// Pixels from one dot to the next.
const SCALE: usize = 5;

/// An index into [`PALETTE`].
#[derive(Clone, Copy)]
enum Ink {
    Background,
    Unlit,
    Rom,
    BuiltIn,
}

const PALETTE: [[u8; 3]; 4] = [
    [0xD5, 0xE6, 0x9A],
    [0xCA, 0xDC, 0x8C],
    [0x1A, 0x1E, 0x14],
    [0x10, 0x3C, 0xC8],
];

type Cell = ([u8; 8], Ink);

fn main() -> ExitCode {
    let Some(path) = std::env::args_os().nth(1) else {
        eprintln!("usage: glyph_sheet OUTPUT.png");
        return ExitCode::FAILURE;
    };
    match sheet().and_then(|file| Ok(std::fs::write(&path, file)?)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("cannot make {}: {error}", path.display());
            ExitCode::FAILURE
        }
    }
}

fn sheet() -> Result<Vec<u8>, Box<dyn Error>> {
    let text = text();
    let mut rows = Vec::new();
    for &rom in ROMS {
        let name = format!("ROM {}", rom.name().to_uppercase());
        let pixels = barelcd_sim::Charset::named(rom.name()).ok_or("the simulator lacks a ROM")?;
        let cell = |character| match (rom.code(character), rom.glyph(character)) {
            (Some(code), _) => Ok((pixels.rows(code), Ink::Rom)),
            (None, Some(glyph)) => Ok((glyph.rows(), Ink::BuiltIn)),
            (None, None) => Err(format!("{name} cannot show {character}")),
        };
        rows.push(Vec::new());
        for line in std::iter::once(name.as_str()).chain(text.iter().map(String::as_str)) {
            rows.push(line.chars().map(cell).collect::<Result<_, _>>()?);
        }
    }
    rows.push(Vec::new());
    Ok(encode(&rows)?)
}

/// The sample lines, then whichever glyphs they leave out.
fn text() -> Vec<String> {
    let samples = LINES.concat();
    let is_left_out = |character: char, rom: Charset| {
        rom.glyph(character).is_some_and(|glyph| {
            rom.glyph_character(glyph) == Some(character)
                && !samples.chars().any(|shown| rom.glyph(shown) == Some(glyph))
        })
    };
    let rest: Vec<char> = ('\0'..=char::MAX)
        .filter(|&character| ROMS.iter().any(|&rom| is_left_out(character, rom)))
        .collect();
    let rest = rest.chunks(COLUMNS).map(String::from_iter);
    LINES.into_iter().map(String::from).chain(rest).collect()
}

fn encode(rows: &[Vec<Cell>]) -> Result<Vec<u8>, png::EncodingError> {
    let width = (COLUMNS + 2) * CELL_WIDTH * SCALE;
    let height = rows.len() * CELL_HEIGHT * SCALE;
    let pixels: Vec<u8> = (0..height)
        .flat_map(|y| (0..width).map(move |x| ink_at(rows, x, y) as u8))
        .collect();
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(PALETTE.as_flattened());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    Ok(file)
}

fn ink_at(rows: &[Vec<Cell>], x: usize, y: usize) -> Ink {
    let between_dots = x.is_multiple_of(SCALE) || y.is_multiple_of(SCALE);
    let (x, y) = (x / SCALE, y / SCALE);
    let (across, down) = (x % CELL_WIDTH, y % CELL_HEIGHT);
    let column = (x / CELL_WIDTH).checked_sub(1);
    match column.and_then(|column| rows[y / CELL_HEIGHT].get(column)) {
        Some(&(pixels, ink)) if !between_dots && across < 5 && down < 8 => {
            match pixels[down] & (0x10 >> across) {
                0 => Ink::Unlit,
                _ => ink,
            }
        }
        _ => Ink::Background,
    }
}
