//! The colours, the dimensions and the logo.

use crate::canvas::{Colour, Rect};

pub const BACKGROUND: Colour = Colour::from_rgb888(0x08_0C_10);
pub const BOX_COLOUR: Colour = Colour::from_rgb888(0x18_20_28);
pub const BORDER_COLOUR: Colour = Colour::from_rgb888(0x30_3C_48);
pub const TEXT_COLOUR: Colour = Colour::from_rgb888(0xE8_EC_F0);
pub const SECONDARY_COLOUR: Colour = Colour::from_rgb888(0x88_98_A8);
pub const HINT_COLOUR: Colour = Colour::from_rgb888(0x60_70_80);
pub const OK_COLOUR: Colour = Colour::from_rgb888(0xB0_D8_28);
pub const WARNING_COLOUR: Colour = Colour::from_rgb888(0xF8_B8_40);
pub const ERROR_COLOUR: Colour = Colour::from_rgb888(0xF8_68_58);

/// A television may hide this much at each side.
pub const MARGIN: usize = 40;
/// Between two boxes, and within one.
pub const GAP: usize = 16;
pub const RADIUS: usize = 8;
/// From one line of text to the next.
pub const LINE_HEIGHT: usize = 22;
/// The name and the model stand above this, and the boxes end at `BOTTOM`.
pub const TOP: usize = 84;
pub const BOTTOM: usize = 692;

/// The dots of "barelcd", as a panel would draw it.
pub fn logo_dots() -> impl Iterator<Item = Rect> {
    const PITCH: usize = 5;
    let font = barelcd_fonts::rom("a00");
    (0..7 * 40).filter_map(move |dot| {
        let (place, row, column) = (dot / 40, dot % 40 / 5, dot % 5);
        let is_lit = font[usize::from(b"barelcd"[place])][row] & 0x10 >> column != 0;
        let (x, y) = (MARGIN + (6 * place + column) * PITCH, 30 + row * PITCH);
        is_lit.then_some(Rect::new(x, y, PITCH - 1, PITCH - 1))
    })
}
