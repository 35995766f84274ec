//! The picture of the panel, dot by dot. It remembers what it has drawn, and draws only the dots that differ.

use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Family, Geometry, Glyph, Instant, Position, Screen};

use crate::canvas::{Canvas, Colour, Rect};
use crate::shape::{ROW_COST, Shape};

const FULL_ROW: u8 = 0x1F;
/// Each half of an HD44780's blink, with its oscillator at 250 kHz.
const BLINK: Duration = Duration::from_micros(409_600);
/// The blank area around the dots, and the frame around that.
const BORDER: usize = 14;
const BEZEL: usize = 10;
const MAX_HEIGHT: usize = 210;
const MAX_PITCH: usize = 10;

/// The rows of a cell, from its glyph or the ROM, without the cursor. Blank beyond the panel.
pub fn dots(screen: &Screen, position: Position) -> [u8; 8] {
    let Some(code) = screen.code(position) else {
        return [0; 8];
    };
    let in_rom = || barelcd_fonts::rom(screen.module().charset.name())[usize::from(code)];
    screen.glyph(code).map_or_else(in_rom, Glyph::rows)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Palette {
    background: Colour,
    unlit: Colour,
    lit: Colour,
}

impl Palette {
    pub fn of(screen: &Screen, has_rgb_backlight: bool) -> Self {
        let light = screen.look.light();
        let [background, unlit, lit] = match screen.module().family {
            family if family == Family::VFD => {
                let strength = [100, 85, 68, 48][screen.look.brightness as usize];
                [0x08_14_18, 0x10_28_2C, dimmed(0x70_FF_E6, strength)]
            }
            family if [Family::WS0010, Family::US2066].contains(&family) => {
                [0x00_00_00, 0x18_14_10, 0xFF_D8_38]
            }
            _ => {
                // Daylight keeps the panel readable with its backlight off.
                let rgb = [0, light.red, light.green, light.blue];
                let background = match has_rgb_backlight {
                    true => 0x58_58_58 + dimmed(u32::from_be_bytes(rgb), 60),
                    false => {
                        let level = rgb.into_iter().fold(0, u8::max);
                        0x58_68_28 + dimmed(0x58_70_00, u32::from(level) * 100 / 255)
                    }
                };
                [background, dimmed(background, 91), dimmed(background, 14)]
            }
        }
        .map(Colour::from_rgb888);
        Self {
            background,
            unlit,
            lit,
        }
    }
}

fn dimmed(rgb: u32, percent: u32) -> u32 {
    let channels = rgb.to_be_bytes();
    u32::from_be_bytes(channels.map(|channel| (u32::from(channel) * percent / 100) as u8))
}

/// Where the dots are. A cell is 5x8 of them, and a gap of one separates it from the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Grid {
    area: Rect,
    pitch: usize,
}

impl Grid {
    /// The largest that fits at the top of a column.
    pub fn fitted(geometry: Geometry, column: Rect) -> Self {
        let across = 6 * usize::from(geometry.columns()) - 1;
        let down = 9 * usize::from(geometry.rows()) - 1;
        let room = column.width - 2 * (BORDER + BEZEL);
        let pitch = (room / across).min(MAX_HEIGHT / down).min(MAX_PITCH);
        let (width, height) = (across * pitch, down * pitch);
        let (x, y) = ((column.width - width) / 2, BORDER + BEZEL);
        let area = Rect::new(column.x + x, column.y + y, width, height);
        Self { area, pitch }
    }

    /// The frame, which is as wide as the column.
    pub fn outline(self, column: Rect) -> Rect {
        let height = self.area.height + 2 * (BORDER + BEZEL);
        Rect { height, ..column }
    }
}

#[derive(Default)]
pub(crate) struct PanelView {
    style: Option<(Grid, Palette)>,
    /// In reading order; `None` where nothing is drawn yet.
    cells: Vec<Option<[u8; 8]>>,
    /// The cell where drawing resumes, so that a busy first row cannot starve the last.
    next: usize,
}

impl PanelView {
    /// If the style has changed, forgets the dots and returns the background to draw before them.
    pub fn restyle(&mut self, grid: Grid, palette: Palette) -> Option<Shape> {
        if self.style.replace((grid, palette)) == Some((grid, palette)) {
            return None;
        }
        self.cells.clear();
        Some(Shape::block(
            grid.area.inflate(BORDER),
            4,
            palette.background,
        ))
    }

    /// Draws what differs from `screen` while `budget` lasts, and returns when there may be more.
    pub fn draw(
        &mut self,
        screen: &Screen,
        canvas: &mut Canvas<'_>,
        mut budget: usize,
        now: Instant,
    ) -> Option<Instant> {
        let (Grid { area, pitch }, palette) = self.style?;
        let geometry = screen.module().geometry;
        let columns = usize::from(geometry.columns());
        let count = columns * usize::from(geometry.rows());
        self.cells.resize(count, None);
        let look = screen.look;
        let cursor = screen.cursor_position().filter(|_| look.display_on);
        let blinks = now.as_nanos() / BLINK.as_nanos() as u64;
        // Too small a dot has no room for a gap.
        let size = if pitch > 2 { pitch - 1 } else { pitch };

        let first = self.next.min(count);
        for index in (first..count).chain(0..first) {
            let (row, column) = (index / columns, index % columns);
            let position = Position::new(row as u8, column as u8);
            let mut dots = match look.display_on {
                true => dots(screen, position),
                false => [0; 8],
            };
            if cursor == Some(position) {
                if look.cursor.blink && blinks.is_multiple_of(2) {
                    dots = [FULL_ROW; 8];
                } else if look.cursor.underline {
                    dots[7] = FULL_ROW;
                }
            }
            let drawn = self.cells[index];
            if drawn.map(u64::from_ne_bytes) == Some(u64::from_ne_bytes(dots)) {
                continue;
            }
            if budget == 0 {
                self.next = index;
                return Some(now);
            }
            for (down, &bits) in dots.iter().enumerate() {
                let changed = drawn.map_or(FULL_ROW, |drawn| drawn[down] ^ bits);
                for across in (0..5).filter(|across| changed & 0x10 >> across != 0) {
                    let x = area.x + (6 * column + across) * pitch;
                    let y = area.y + (9 * row + down) * pitch;
                    let is_lit = bits & 0x10 >> across != 0;
                    let colour = if is_lit { palette.lit } else { palette.unlit };
                    canvas.fill(Rect::new(x, y, size, size), 0, 0..size, colour);
                    budget = budget.saturating_sub(size * (4 * size + ROW_COST));
                }
            }
            self.cells[index] = Some(dots);
        }
        (cursor.is_some() && look.cursor.blink)
            .then(|| Instant::from_nanos((blinks + 1) * BLINK.as_nanos() as u64))
    }
}

#[cfg(test)]
mod tests {
    use barelcd::{Charset, Module};

    use super::*;

    #[test]
    fn every_rom_has_its_own_dots() {
        let mut seen = Vec::new();
        for &charset in Charset::ALL {
            let mut module = Module::new(Geometry::default(), Family::HD44780);
            module.charset = charset;
            let mut screen = Screen::for_module(module);
            screen.write_codes(&[0xE0]);
            let shown = dots(&screen, Position::default());
            assert!(!seen.contains(&shown), "{charset:?}");
            seen.push(shown);
        }
    }
}
