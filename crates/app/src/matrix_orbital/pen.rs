//! The text position of a Matrix Orbital display, with its wrapping and scrolling, and its glyphs.
//!
//! Clients send A00's full block whatever the ROM, and on A02 that needs a slot. They also define all
//! eight slots sooner or later. So a client's glyph holds its slot only while a cell shows it, and is
//! loaded again from a copy here when it is next written.

use barelcd::{Direction, Glyph, Layout, Position, Screen, Symbol, Text};

const FULL_BLOCK: u8 = 0xFF;
const SLOTS: u8 = 8;

pub(super) struct Pen {
    /// After a row's last cell, the column is one beyond it until the next character comes.
    at: Position,
    pub wraps: bool,
    pub scrolls: bool,
    glyphs: [Glyph; SLOTS as usize],
}

impl Pen {
    pub fn new() -> Self {
        Self {
            at: Position::default(),
            wraps: true,
            scrolls: false,
            glyphs: Default::default(),
        }
    }

    /// LCDd repeats its glyphs eight times a second, which must not drive the block from a slot.
    pub fn define(&mut self, screen: &mut Screen, slot: u8, glyph: Glyph) {
        if let Some(known) = self.glyphs.get_mut(usize::from(slot))
            && core::mem::replace(known, glyph) != glyph
        {
            self.load(screen, slot);
        }
    }

    /// Goes to the cell nearest to `wanted`.
    pub fn move_to(&mut self, screen: &mut Screen, wanted: Position) {
        let geometry = screen.panel().geometry;
        self.at = Position::new(
            wanted.row.min(geometry.rows() - 1),
            wanted.column.min(geometry.columns() - 1),
        );
        screen.move_to(self.at).ok();
    }

    /// Moves one cell in reading order, round from the last to the first.
    pub fn step(&mut self, screen: &mut Screen, direction: Direction) {
        let geometry = screen.panel().geometry;
        let (columns, cells) = (
            usize::from(geometry.columns()),
            geometry.positions().count(),
        );
        let place = usize::from(self.at.row) * columns + usize::from(self.at.column);
        let place = (place
            + if direction == Direction::Right {
                1
            } else {
                cells - 1
            })
            % cells;
        self.move_to(
            screen,
            Position::new((place / columns) as u8, (place % columns) as u8),
        );
    }

    pub fn write(&mut self, screen: &mut Screen, code: u8) {
        let geometry = screen.panel().geometry;
        if self.at.column == geometry.columns() {
            if !self.wraps {
                return;
            }
            let row = match self.at.row + 1 {
                next if next < geometry.rows() => next,
                _ if self.scrolls => self.scroll_up(screen),
                _ => 0,
            };
            self.at = Position::new(row, 0);
        }
        self.put(screen, self.at, code);
        self.at.column += 1;
    }

    fn put(&self, screen: &mut Screen, at: Position, code: u8) {
        if screen.glyph(code).is_some() {
            self.load(screen, code % SLOTS);
        }
        let symbol = if code == FULL_BLOCK {
            Symbol::Char('█')
        } else {
            Symbol::Code(code)
        };
        screen
            .print(at, Layout::default(), Text::of(&[symbol]))
            .ok();
    }

    fn load(&self, screen: &mut Screen, slot: u8) {
        screen
            .define_glyph(slot, self.glyphs[usize::from(slot)])
            .ok();
        screen.release_glyph(slot).ok();
    }

    /// Returns the row that is left blank.
    fn scroll_up(&self, screen: &mut Screen) -> u8 {
        let geometry = screen.panel().geometry;
        for cell in geometry.positions() {
            let below = screen.code(Position::new(cell.row + 1, cell.column));
            let code = below.unwrap_or(b' ');
            let own = self.glyphs[usize::from(code % SLOTS)];
            if screen.glyph(code).is_some_and(|shown| shown != own) {
                self.put(screen, cell, FULL_BLOCK);
            } else {
                screen.set_code(cell, code).ok();
            }
        }
        geometry.rows() - 1
    }
}
