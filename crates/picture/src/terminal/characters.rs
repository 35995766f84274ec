//! A screen as one character a cell, with its custom glyphs spelt out in pixels beside it.

use barelcd_sim::{Pixels, VisibleScreen};
use unicode_width::UnicodeWidthChar;

use super::Density;
use super::line::StyledLine;
use crate::colour::Palette;
use crate::dots::positions;

pub(super) const LEGEND_LINES: usize = 2;

/// The screen in a box, with no escape sequences. Custom glyphs read `⓪` to `⑦` and are drawn
/// to the right of the box.
pub fn plain_text(screen: &VisibleScreen) -> Vec<String> {
    let rule = "─".repeat(screen.columns);
    let mut lines = vec![format!("┌{rule}┐")];
    lines.extend(screen.text().iter().map(|row| format!("│{row}│")));
    lines.push(format!("└{rule}┘"));
    let glyphs = custom_glyphs(screen);
    if !glyphs.is_empty() && lines.len() < 4 {
        lines.push(" ".repeat(screen.columns + 2));
    }
    for (y, line) in lines.iter_mut().take(4).enumerate() {
        for &(mark, pixels) in &glyphs {
            line.extend([' ', ' ', if y == 0 { mark } else { ' ' }, ' ']);
            line.extend((0..5).map(|x| Density::Half.character(mask(pixels, (x, 2 * y), (1, 2)))));
        }
        line.truncate(line.trim_end().len());
    }
    lines
}

pub(super) fn put(
    line: &mut StyledLine,
    screen: &VisibleScreen,
    (row, column): (usize, usize),
    palette: Palette,
    blink_lit: bool,
) {
    const UNDERLINE: u8 = 4;
    const REVERSE: u8 = 7;
    /// Added to an attribute's number, this turns it off.
    const OFF: u8 = 20;
    let attribute =
        screen
            .cursor_at(row, column)
            .and_then(|cursor| match cursor.blink && blink_lit {
                true => Some(REVERSE),
                false => cursor.underline.then_some(UNDERLINE),
            });
    let pixels = screen.pixels(row, column);
    let character = match character(screen, row, column) {
        mark if screen.code(row, column) < 16 => block_like(pixels).unwrap_or(mark),
        character if character.width() == Some(1) => character,
        _ => '▯',
    };
    if let Some(attribute) = attribute {
        line.attribute(attribute);
    }
    line.put(character, palette.lit, palette.unlit);
    if let Some(attribute) = attribute {
        line.attribute(attribute + OFF);
    }
}

/// As many of the glyphs that no block character resembles as fit in `width`, in braille.
pub(super) fn legend(screen: &VisibleScreen, width: usize) -> Vec<String> {
    let mut glyphs = custom_glyphs(screen);
    glyphs.retain(|&(_, pixels)| block_like(pixels).is_none());
    glyphs.truncate(width / 6);
    let draw = |y: usize| {
        let mut line = String::new();
        for &(mark, pixels) in &glyphs {
            line.extend([' ', if y == 0 { mark } else { ' ' }, ' ']);
            let masks = (0..3).map(|x| mask(pixels, (2 * x, 4 * y), (2, 4)));
            line.extend(masks.map(|mask| Density::Braille.character(mask)));
        }
        format!("{line:width$}")
    };
    (0..LEGEND_LINES).map(draw).collect()
}

fn character(screen: &VisibleScreen, row: usize, column: usize) -> char {
    screen.text()[row].chars().nth(column).unwrap_or(' ')
}

/// The custom glyphs on the screen, each with the mark that stands for it.
fn custom_glyphs(screen: &VisibleScreen) -> Vec<(char, Pixels)> {
    let bare = VisibleScreen {
        cursor: None,
        ..screen.clone()
    };
    let mut glyphs: Vec<_> = positions(screen)
        .filter(|&(row, column)| screen.code(row, column) < 16)
        .map(|(row, column)| (character(screen, row, column), bare.pixels(row, column)))
        .filter(|&(mark, _)| mark != ' ')
        .collect();
    glyphs.sort_unstable();
    glyphs.dedup();
    glyphs
}

/// The dots of one rectangle of a glyph, in reading order from bit 0.
fn mask(pixels: Pixels, (left, top): (usize, usize), (across, down): (usize, usize)) -> u8 {
    (0..across * down)
        .filter(|index| pixels[top + index / across] & (0x10 >> (left + index % across)) != 0)
        .map(|index| 1 << index)
        .sum()
}

/// A block character for the pieces that bars, graphs and big digits are made of.
fn block_like(pixels: Pixels) -> Option<char> {
    let widest = pixels.into_iter().max().unwrap_or(0);
    if pixels.iter().any(|&row| row != 0 && row != widest) {
        return None;
    }
    let lit_rows = pixels
        .iter()
        .fold(0u8, |rows, &row| rows << 1 | u8::from(row != 0));
    let height = lit_rows.count_ones();
    match widest {
        0 => Some(' '),
        0x1F if lit_rows.trailing_ones() == height => "▁▂▃▄▅▆▇█".chars().nth(height as usize - 1),
        0x1F if lit_rows.leading_ones() == height => Some('▀'),
        0x1F if lit_rows & 0x81 == 0x81 => Some('='),
        0x10 | 0x18 | 0x1C | 0x1E if height >= 6 => {
            "▎▍▋▊".chars().nth(widest.count_ones() as usize - 1)
        }
        _ => None,
    }
}
