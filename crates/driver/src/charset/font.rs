//! The built-in glyphs, for characters that a ROM lacks.
//!
//! `font.txt` holds them as strips: a line of characters, eight lines of their pixels, and an empty
//! line. They follow A00's letters: capitals on rows 0 to 6, small letters on rows 2 to 6, and tails
//! on row 7. No two are alike: a second character of the same shape belongs in `equivalents`.

use super::table::{Builder, Reader, Table};
use super::{Rom, equivalents};
use crate::Glyph;

const CHART: &str = include_str!("font.txt");

static FONT: Table<Glyph, { glyph_count() }> = read_chart();

pub(super) fn glyph(rom: Rom, character: char) -> Option<Glyph> {
    let glyph = FONT
        .get(character)
        .or_else(|| FONT.get(equivalents::of(character)?))?;
    Some(on_baseline(rom, glyph))
}

pub(super) fn character(rom: Rom, glyph: Glyph) -> Option<char> {
    FONT.find(|&listed| on_baseline(rom, listed) == glyph)
}

/// A02's letters stand one row lower than A00's, which leaves no row for a tail. A small letter with
/// a tail gives up a repeated row, lest `щ` pass for `Щ`; the rest stay raised, like that ROM's `ç`.
fn on_baseline(rom: Rom, glyph: Glyph) -> Glyph {
    let mut rows = glyph.rows();
    let spare_row = match (rom, rows) {
        (Rom::A02, [.., 0]) => Some(7),
        // A full bottom row is no tail: it belongs to a block such as `▄`.
        (Rom::A02, [0, 0, 1..=0x1F, .., 1..0x1F]) => (3..7).find(|&row| rows[row] == rows[row - 1]),
        _ => None,
    };
    if let Some(spare_row) = spare_row {
        rows.copy_within(..spare_row, 1);
        rows[0] = 0;
    }
    Glyph::new(rows)
}

const fn glyph_count() -> usize {
    let mut chart = Reader::new(CHART);
    let mut count = 0;
    while let Some((mut heading, _)) = read_strip(&mut chart) {
        while heading.next_printed().is_some() {
            count += 1;
        }
    }
    count
}

const fn read_chart<const N: usize>() -> Table<Glyph, N> {
    let mut table = Builder::new(Glyph::new([0; 8]));
    let mut chart = Reader::new(CHART);
    while let Some((mut heading, mut lines)) = read_strip(&mut chart) {
        while let Some(character) = heading.next_printed() {
            table.insert(character, read_glyph(&mut lines));
        }
    }
    table.finish()
}

const fn read_strip(chart: &mut Reader) -> Option<(Reader, [Reader; 8])> {
    let Some(heading) = chart.line() else {
        return None;
    };
    let mut lines = [heading; 8];
    let mut row = 0;
    while row < lines.len() {
        lines[row] = chart.line().expect("a strip has eight lines of pixels");
        row += 1;
    }
    if let Some(mut gap) = chart.line() {
        assert!(gap.next_printed().is_none(), "an empty line ends a strip");
    }
    Some((heading, lines))
}

const fn read_glyph(lines: &mut [Reader; 8]) -> Glyph {
    let mut rows = [0; 8];
    let mut pixel = 0;
    while pixel < 5 * rows.len() {
        let row = pixel / 5;
        rows[row] = match lines[row].next_printed() {
            Some('#') => rows[row] << 1 | 1,
            Some('.') => rows[row] << 1,
            _ => panic!("a row is five of `#` and `.`"),
        };
        pixel += 1;
    }
    Glyph::new(rows)
}
