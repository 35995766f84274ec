//! The built-in glyphs, for characters that a ROM lacks.
//!
//! `font.txt` holds them as strips: a line of characters, eight lines of their pixels, and an empty
//! line. They follow A00's letters: capitals on rows 0 to 6, small letters on rows 2 to 6, and tails
//! on row 7. No two are alike: a second character of the same shape belongs in `equivalents`.

use super::table::{Builder, Reader, Table};
use super::{Repertoire, equivalents};
use crate::Glyph;

const CHART: &str = include_str!("font.txt");

/// How many glyphs there are. Each has a number below this.
pub(crate) const GLYPH_COUNT: usize = glyph_count();

/// A glyph's five columns, from the left, with bit 0 on top: three bytes fewer than its rows.
type Columns = [u8; 5];

static FONT: Table<Columns, GLYPH_COUNT> = read_chart();

/// The number of the glyph that shows `character`.
pub(super) fn number(mut character: char) -> Option<usize> {
    loop {
        if let Some(number) = FONT.number(character) {
            return Some(number);
        }
        character = equivalents::of(character)?;
    }
}

pub(crate) fn numbered_glyph(rom: &Repertoire, number: usize) -> Glyph {
    on_baseline(rom, FONT.value(number))
}

pub(super) fn glyph(rom: &Repertoire, character: char) -> Option<Glyph> {
    number(character).map(|number| numbered_glyph(rom, number))
}

pub(super) fn character(rom: &Repertoire, glyph: Glyph) -> Option<char> {
    FONT.find(|&listed| on_baseline(rom, listed) == glyph)
}

/// A02's letters sit one row lower than A00's, which leaves no row for a tail. A small letter with
/// a tail gives up a repeated row, so that `щ` does not look like `Щ`; the rest stay raised, like that ROM's `ç`.
fn on_baseline(rom: &Repertoire, columns: Columns) -> Glyph {
    let mut rows = [0; 8];
    for (row, pixels) in rows.iter_mut().enumerate() {
        for column in columns {
            *pixels = *pixels << 1 | column >> row & 1;
        }
    }
    let spare_row = match (rom.has_low_baseline, rows) {
        (true, [.., 0]) => Some(7),
        // A full bottom row is no tail: it belongs to a block such as `▄`.
        (true, [0, 0, 1..=0x1F, .., 1..0x1F]) => (3..7).find(|&row| rows[row] == rows[row - 1]),
        _ => None,
    };
    if let Some(spare_row) = spare_row {
        // Not `copy_within`, whose `memmove` takes 1.3 KB of a Cortex-M0.
        let mut above = 0;
        for row in rows.iter_mut().take(spare_row + 1) {
            above = core::mem::replace(row, above);
        }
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

const fn read_chart<const N: usize>() -> Table<Columns, N> {
    let mut table = Builder::new([0; 5]);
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

const fn read_glyph(lines: &mut [Reader; 8]) -> Columns {
    let mut columns = [0; 5];
    let mut pixel = 0;
    while pixel < columns.len() * lines.len() {
        let (row, column) = (pixel / columns.len(), pixel % columns.len());
        match lines[row].next_printed() {
            Some('#') => columns[column] |= 1 << row,
            Some('.') => {}
            _ => panic!("a row is five of `#` and `.`"),
        }
        pixel += 1;
    }
    columns
}
