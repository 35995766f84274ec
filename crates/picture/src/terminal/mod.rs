//! A screen as lines of text: coloured and framed for a terminal, or plain for a log.

mod characters;
mod density;
mod line;

use barelcd_sim::VisibleScreen;

#[allow(deprecated)]
pub use crate::compat::{plain, plain_sight};
pub use characters::plain_text;
pub use density::Density;
pub use line::Colours;

use crate::Look;
use crate::colour::{Palette, Rgb};
use crate::dots::Dots;
use line::StyledLine;

const BEZEL: Rgb = Rgb::hex(0x30_30_30);
/// Columns of bezel, and of bare screen, on each side.
const SIDE: usize = 2;

/// How a screen is drawn in a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Panel {
    /// The display technology.
    pub look: Look,
    /// How many dots go into one character.
    pub density: Density,
    /// What the terminal can show.
    pub colours: Colours,
}

impl Panel {
    /// The columns and lines that [`Panel::render`] fills.
    pub fn rendered_size(self, screen: &VisibleScreen) -> (usize, usize) {
        let (width, height) = self.density.screen_size(screen);
        let legend = if self.density == Density::Text {
            characters::LEGEND_LINES
        } else {
            0
        };
        (width + 4 * SIDE, height + 2 + legend)
    }

    /// The lines of the picture, top first. Each leaves the terminal's colours reset.
    pub fn render(self, screen: &VisibleScreen, blink_lit: bool) -> Vec<String> {
        let palette = self.palette(screen);
        let dots = Dots::of(screen, blink_lit);
        let (width, height) = self.density.screen_size(screen);
        let coloured = self.colours != Colours::None;
        let edge = |half_block: char, corners: [char; 2]| {
            let mut line = StyledLine::new(self.colours);
            if coloured {
                line.repeat(' ', SIDE, BEZEL, BEZEL);
                line.repeat(half_block, width + 2 * SIDE, BEZEL, palette.background);
                line.repeat(' ', SIDE, BEZEL, BEZEL);
                line.finish()
            } else {
                format!(
                    " {}{}{} ",
                    corners[0],
                    "─".repeat(width + 2 * SIDE),
                    corners[1]
                )
            }
        };
        let wall = if coloured { ' ' } else { '│' };

        let mut lines = vec![edge('▀', ['╭', '╮'])];
        for y in 0..height {
            let mut line = StyledLine::new(self.colours);
            line.put(' ', BEZEL, BEZEL);
            line.put(wall, BEZEL, BEZEL);
            line.repeat(' ', SIDE, palette.lit, palette.background);
            for x in 0..width {
                match self.density {
                    Density::Text => characters::put(&mut line, screen, (y, x), palette, blink_lit),
                    density => density.put(&mut line, &dots, (x, y), palette),
                }
            }
            line.repeat(' ', SIDE, palette.lit, palette.background);
            line.put(wall, BEZEL, BEZEL);
            line.put(' ', BEZEL, BEZEL);
            lines.push(line.finish());
        }
        lines.push(edge('▄', ['╰', '╯']));
        if self.density == Density::Text {
            lines.extend(characters::legend(screen, width + 4 * SIDE));
        }
        lines
    }

    fn palette(self, screen: &VisibleScreen) -> Palette {
        let Palette {
            background,
            unlit,
            lit,
        } = Palette::of(screen, self.look);
        match self.density {
            Density::Half => Palette {
                background,
                unlit,
                lit,
            },
            // Braille's dots are too small to read dark on light, so the LCD becomes a negative one.
            Density::Braille if matches!(self.look, Look::Lcd | Look::RgbLcd) => Palette {
                background: lit,
                unlit: lit.towards(background, 12),
                lit: background,
            },
            // Unlit dots spill into the gaps here, which must be too faint to notice.
            _ if self.colours == Colours::True => Palette {
                background,
                unlit: background.towards(unlit, 50),
                lit,
            },
            _ => Palette {
                background,
                unlit: background,
                lit,
            },
        }
    }
}
