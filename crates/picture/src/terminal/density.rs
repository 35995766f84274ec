//! Packs the screen's dots into block and braille characters.

use barelcd_sim::VisibleScreen;

use super::line::StyledLine;
use crate::colour::{Palette, Rgb};
use crate::dots::{CELL_HEIGHT, CELL_WIDTH, Dot, Dots};

/// How many of the screen's dots go into one character of the terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Density {
    /// 1x2, in half blocks.
    Half,
    /// 2x3, in characters that older fonts lack.
    Sextant,
    /// 2x2, which makes the panel twice as tall as it should be.
    Quadrant,
    /// The same with no gap between rows, which fits four rows into 16 lines.
    TightQuadrant,
    /// 2x4.
    Braille,
    /// A whole cell, as the nearest character.
    Text,
}

impl Density {
    pub(super) fn screen_size(self, screen: &VisibleScreen) -> (usize, usize) {
        let (across, down) = self.dots_per_character();
        let width = (screen.columns * CELL_WIDTH)
            .saturating_sub(1)
            .div_ceil(across);
        match self {
            Self::TightQuadrant | Self::Braille => (width, screen.rows * 8 / down),
            _ => (
                width,
                (screen.rows * CELL_HEIGHT).saturating_sub(1).div_ceil(down),
            ),
        }
    }

    fn dots_per_character(self) -> (usize, usize) {
        match self {
            Self::Half => (1, 2),
            Self::Sextant => (2, 3),
            Self::Quadrant | Self::TightQuadrant => (2, 2),
            Self::Braille => (2, 4),
            Self::Text => (CELL_WIDTH, CELL_HEIGHT),
        }
    }

    pub(super) fn put(
        self,
        line: &mut StyledLine,
        dots: &Dots,
        (x, y): (usize, usize),
        palette: Palette,
    ) {
        let (across, down) = self.dots_per_character();
        let top = match self {
            // Text leaves a cell's last row of dots clear, so that row can stand for the gap.
            Self::TightQuadrant | Self::Braille => y * down + y * down / 8,
            _ => y * down,
        };
        let dot = |index: usize| dots.at(x * across + index % across, top + index / across);
        let mask = |kind: Dot| {
            (0..across * down)
                .filter(|&index| dot(index) == kind)
                .map(|index| 1 << index)
                .sum()
        };
        let (lit, unlit): (u8, u8) = (mask(Dot::Lit), mask(Dot::Unlit));
        // A character has two colours. Where it needs three, the gap takes the unlit dots' colour.
        if lit != 0 || !line.is_coloured() || palette.unlit == palette.background {
            let bare = unlit == 0 || self == Self::Braille;
            let background = if bare {
                palette.background
            } else {
                palette.unlit
            };
            self.put_mask(line, lit, palette.lit, background);
        } else {
            self.put_mask(line, unlit, palette.unlit, palette.background);
        }
    }

    fn put_mask(self, line: &mut StyledLine, mask: u8, foreground: Rgb, background: Rgb) {
        match self.character(mask) {
            // A font's full block may not reach the lines above and below; a background does.
            '█' if line.is_coloured() => line.put(' ', foreground, foreground),
            character => line.put(character, foreground, background),
        }
    }

    /// The character with these dots, which count in reading order from bit 0.
    pub(super) fn character(self, mask: u8) -> char {
        const QUADRANTS: [char; 16] = [
            ' ', '▘', '▝', '▀', '▖', '▌', '▞', '▛', '▗', '▚', '▐', '▜', '▄', '▙', '▟', '█',
        ];
        let numbered = |code: u32| char::from_u32(code).unwrap_or(' ');
        match (self, mask) {
            (_, 0) | (Self::Text, _) => ' ',
            (Self::Half, _) => [' ', '▀', '▄', '█'][usize::from(mask & 3)],
            (Self::Quadrant | Self::TightQuadrant, _) => QUADRANTS[usize::from(mask & 15)],
            // Unicode's sextants skip the three shapes that it already had.
            (Self::Sextant, 21) => '▌',
            (Self::Sextant, 42) => '▐',
            (Self::Sextant, 63) => '█',
            (Self::Sextant, _) => numbered(0x1FB00 + u32::from(mask - 1 - mask / 21)),
            (Self::Braille, _) => {
                const BITS: [u32; 8] = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];
                let raised = (0..8).filter(|index| mask >> index & 1 == 1);
                numbered(0x2800 + raised.map(|index| BITS[index]).sum::<u32>())
            }
        }
    }
}
