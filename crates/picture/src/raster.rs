//! The whole module as pixels: circuit board, bezel and screen.
//!
//! Shading goes in a few steps, so that a picture has under 256 colours and a GIF of it is exact.

use barelcd_sim::VisibleScreen;

use crate::colour::{Palette, Rgb};
use crate::dots::{Dot, Dots};
use crate::{Look, Style};

// Sizes are in dots.
const SCREEN_MARGIN: usize = 3;
const BEZEL: usize = 4;
const BOARD_MARGIN: usize = 5;
const BORDER: usize = SCREEN_MARGIN + BEZEL + BOARD_MARGIN;
const HEADER_PINS: usize = 16;

const GOLD: Rgb = Rgb::hex(0xD9_B8_5C);
const HOLE: Rgb = Rgb::hex(0x12_16_14);

pub(crate) struct Raster {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<Rgb>,
    scale: usize,
}

impl Raster {
    pub fn of(screen: &VisibleScreen, style: Style, blink_lit: bool) -> Self {
        let dots = Dots::of(screen, blink_lit);
        let scale = usize::from(style.scale.clamp(2, 32));
        let width = (dots.width() + 2 * BORDER) * scale;
        let height = (dots.height() + 2 * BORDER) * scale;
        let board = Rgb::hex(match style.look {
            Look::Lcd | Look::RgbLcd => 0x14_6B_3E,
            Look::Vfd => 0x16_4A_34,
            Look::Oled => 0x17_3C_70,
        });
        let pixels = vec![board.towards(Rgb::BLACK, 30); width * height];
        let mut raster = Self {
            width,
            height,
            pixels,
            scale,
        };
        let palette = Palette::of(screen, style.look);
        raster.draw_board(board);
        raster.draw_bezel(board, palette.background);
        raster.draw_dots(&dots, palette, style.look);
        raster
    }

    fn draw_board(&mut self, board: Rgb) {
        self.fill_inset(0.3, 0.8, 0.0, board);
        let (right, bottom) = self.size_in_dots();
        for x in [3.0, right - 3.0] {
            for y in [3.0, bottom - 3.0] {
                self.fill_pad(x, y, 2.0, 1.25);
            }
        }
        let pitch = ((right - 20.0) / HEADER_PINS as f32).min(3.6);
        for pin in 0..HEADER_PINS {
            let x = 10.0 + pitch * (pin as f32 + 0.5);
            self.fill_pad(x, 2.5, pitch * 0.34, pitch * 0.16);
        }
    }

    fn draw_bezel(&mut self, board: Rgb, background: Rgb) {
        let (outer, inner) = (BOARD_MARGIN as f32, (BOARD_MARGIN + BEZEL) as f32);
        self.fill_inset(outer, 1.6, 0.7, board.towards(Rgb::BLACK, 45));
        self.fill_inset(outer, 1.6, 0.0, Rgb::hex(0x44_47_4C));
        self.fill_inset(outer + 0.2, 1.4, 0.2, Rgb::hex(0x1C_1D_20));
        self.fill_inset(inner - 0.6, 1.8, 0.2, Rgb::hex(0x36_38_3C));
        self.fill_inset(inner - 0.6, 1.8, 0.0, Rgb::hex(0x0A_0A_0C));
        // The bezel shades the rim of the screen.
        for (step, shade) in [34, 22, 13, 7, 3, 0].into_iter().enumerate() {
            let inset = inner + 0.4 * step as f32;
            self.fill_inset(inset, 1.4, 0.0, background.towards(Rgb::BLACK, shade));
        }
    }

    fn draw_dots(&mut self, dots: &Dots, palette: Palette, look: Look) {
        let scale = self.scale;
        let gap = if scale < 3 { 0 } else { scale.div_ceil(8) };
        let lit = |x: usize, y: usize| dots.at(x, y) == Dot::Lit;
        let grid = || (0..dots.height()).flat_map(|y| (0..dots.width()).map(move |x| (x, y)));
        let corner = |dot: usize| (BORDER + dot) * scale;
        // A dot that gives light has a halo; one that blocks light casts a shadow.
        let (before, halo) = match look {
            Look::Vfd | Look::Oled => (gap, palette.background.towards(palette.lit, 32)),
            Look::Lcd | Look::RgbLcd => (0, palette.background.towards(palette.lit, 38)),
        };
        for (x, y) in grid().filter(|&(x, y)| lit(x, y)) {
            self.fill_square(corner(x) - before, corner(y) - before, scale + before, halo);
        }
        for (x, y) in grid() {
            let colour = match dots.at(x, y) {
                Dot::Gap => continue,
                Dot::Unlit => palette.unlit,
                Dot::Lit => palette.lit,
            };
            self.fill_square(corner(x), corner(y), scale - gap, colour);
        }
    }

    fn size_in_dots(&self) -> (f32, f32) {
        (
            (self.width / self.scale) as f32,
            (self.height / self.scale) as f32,
        )
    }

    fn fill_square(&mut self, left: usize, top: usize, side: usize, colour: Rgb) {
        for y in top..top + side {
            self.pixels[y * self.width + left..][..side].fill(colour);
        }
    }

    fn fill_pad(&mut self, x: f32, y: f32, radius: f32, hole: f32) {
        self.fill_rounded((x, y), (radius, radius), radius, GOLD);
        self.fill_rounded((x, y), (hole, hole), hole, HOLE);
    }

    /// Fills all but a border `inset` wide, moved down by `drop`.
    fn fill_inset(&mut self, inset: f32, radius: f32, drop: f32, colour: Rgb) {
        let (width, height) = self.size_in_dots();
        let centre = (width / 2.0, height / 2.0 + drop);
        self.fill_rounded(
            centre,
            (width / 2.0 - inset, height / 2.0 - inset),
            radius,
            colour,
        );
    }

    /// Fills a rounded rectangle that reaches `half` from its centre, with smoothed edges.
    fn fill_rounded(&mut self, centre: (f32, f32), half: (f32, f32), radius: f32, colour: Rgb) {
        let scale = self.scale as f32;
        let span = |centre: f32, half: f32, limit: usize| {
            ((centre - half) * scale) as usize
                ..(((centre + half) * scale).ceil() as usize).min(limit)
        };
        let past_corner = |pixel: usize, centre: f32, half: f32| {
            (((pixel as f32 + 0.5) / scale - centre).abs() - half + radius).max(0.0)
        };
        for y in span(centre.1, half.1, self.height) {
            let down = past_corner(y, centre.1, half.1);
            for x in span(centre.0, half.0, self.width) {
                let across = past_corner(x, centre.0, half.0);
                let depth = (radius - (across * across + down * down).sqrt()) * scale + 0.5;
                let pixel = &mut self.pixels[y * self.width + x];
                if depth >= 1.0 {
                    *pixel = colour;
                } else if depth > 0.0 {
                    *pixel = pixel.towards(colour, 25 * (depth * 4.0 + 0.5) as u32);
                }
            }
        }
    }
}
