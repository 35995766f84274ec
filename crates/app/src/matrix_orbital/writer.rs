//! [`TextWriter`] holds a Matrix Orbital display's text position, wrapping, scrolling and glyphs.
//!
//! Clients send A00's full block whatever the ROM, and on A02 that needs a slot. They also define all
//! eight slots sooner or later. So a client's glyph holds its slot only while a cell shows it, and is
//! loaded again from a copy here when it is next written.

use barelcd::{Direction, Glyph, Layout, Position, Screen, Symbol, Text};

pub(super) const FULL_BLOCK: u8 = 0xFF;
pub(super) const SLOTS: u8 = 8;
pub(super) const BLANK: Glyph = Glyph::new([0; 8]);
pub(super) const SOLID: Glyph = Glyph::new([0x1F; 8]);
/// Shows in place of a piece that finds no slot.
const FALLBACK: u8 = b'#';

pub(super) struct TextWriter {
    /// After a row's last cell, the column is one beyond it until the next character comes.
    at: Position,
    pub wraps: bool,
    pub scrolls: bool,
    glyphs: [Glyph; SLOTS as usize],
    /// The slots whose glyph is the client's, and no piece of a bar or a digit.
    is_client_glyph: [bool; SLOTS as usize],
}

impl TextWriter {
    pub fn new() -> Self {
        Self {
            at: Position::default(),
            wraps: true,
            scrolls: false,
            glyphs: Default::default(),
            is_client_glyph: Default::default(),
        }
    }

    pub fn define(&mut self, screen: &mut Screen, slot: u8, glyph: Glyph) {
        if slot < SLOTS {
            self.is_client_glyph[usize::from(slot)] = true;
            self.replace(screen, slot, glyph);
        }
    }

    /// LCDd repeats its glyphs eight times a second, which must not drive the block from a slot.
    fn replace(&mut self, screen: &mut Screen, slot: u8, glyph: Glyph) {
        if core::mem::replace(&mut self.glyphs[usize::from(slot)], glyph) != glyph {
            self.load(screen, slot);
        }
    }

    /// Shows a piece of a bar or a digit, if `at` is visible. The text position stays.
    pub fn put_piece(&mut self, screen: &mut Screen, at: Position, piece: Glyph) {
        // Blanking first frees the slot of what is drawn over.
        if screen.set_code(at, b' ').is_err() || piece == BLANK {
            return;
        }
        let code = match piece {
            SOLID => FULL_BLOCK,
            _ => self.slot_for(screen, piece).unwrap_or(FALLBACK),
        };
        let text_position = self.at;
        self.put(screen, at, code);
        self.move_to(screen, text_position);
        self.at = text_position;
    }

    /// Erases the cell if it can be a piece, and so spares text.
    pub fn erase_piece(screen: &mut Screen, at: Position) {
        if matches!(screen.code(at), Some(..SLOTS | FULL_BLOCK | FALLBACK)) {
            screen.set_code(at, b' ').ok();
        }
    }

    /// A real module gives all eight slots to one kind of bar or digit. Taking only those that no
    /// cell shows, and the client's last, lets the kinds share a screen.
    fn slot_for(&mut self, screen: &mut Screen, piece: Glyph) -> Option<u8> {
        let is_client_glyph = |slot: &u8| self.is_client_glyph[usize::from(*slot)];
        let holds_it = |slot: &u8| self.glyphs[usize::from(*slot)] == piece;
        if let Some(slot) = (0..SLOTS).filter(holds_it).min_by_key(is_client_glyph) {
            return Some(slot);
        }
        let mut is_shown = [false; SLOTS as usize];
        for cell in screen.module().geometry.positions() {
            if let Some(code) = screen.code(cell).filter(|&code| code < 2 * SLOTS) {
                is_shown[usize::from(code % SLOTS)] = true;
            }
        }
        let free = (0..SLOTS)
            .rev()
            .filter(|&slot| !is_shown[usize::from(slot)]);
        let slot = free.min_by_key(is_client_glyph)?;
        self.is_client_glyph[usize::from(slot)] = false;
        self.replace(screen, slot, piece);
        Some(slot)
    }

    /// Goes to the cell nearest to `wanted`.
    pub fn move_to(&mut self, screen: &mut Screen, wanted: Position) {
        let geometry = screen.module().geometry;
        self.at = Position::new(
            wanted.row.min(geometry.rows() - 1),
            wanted.column.min(geometry.columns() - 1),
        );
        screen.move_to(self.at).ok();
    }

    /// Moves one cell in reading order, round from the last to the first.
    pub fn step(&mut self, screen: &mut Screen, direction: Direction) {
        let geometry = screen.module().geometry;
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
        if self.at.column == screen.module().geometry.columns() {
            if !self.wraps {
                return;
            }
            self.line_feed(screen);
        }
        self.put(screen, self.at, code);
        self.at.column += 1;
    }

    pub fn carriage_return(&mut self, screen: &mut Screen) {
        self.move_to(screen, Position::new(self.at.row, 0));
    }

    /// Goes to the start of the next row, so that LF alone ends a line too.
    pub fn line_feed(&mut self, screen: &mut Screen) {
        let row = match self.at.row + 1 {
            next if next < screen.module().geometry.rows() => next,
            _ if self.scrolls => self.scroll_up(screen),
            _ => 0,
        };
        self.move_to(screen, Position::new(row, 0));
    }

    /// Erases the cell before the text position, if there is one, and goes there.
    pub fn backspace(&mut self, screen: &mut Screen) {
        if self.at != Position::default() {
            self.step(screen, Direction::Left);
            screen.set_code(self.at, b' ').ok();
        }
    }

    fn put(&self, screen: &mut Screen, at: Position, code: u8) {
        let slot = screen.glyph(code).map(|_| code % SLOTS);
        if let Some(slot) = slot {
            screen
                .define_glyph(slot, self.glyphs[usize::from(slot)])
                .ok();
        }
        let symbol = if code == FULL_BLOCK {
            Symbol::Char('█')
        } else {
            Symbol::Code(code)
        };
        screen
            .print(at, Layout::default(), Text::of(&[symbol]))
            .ok();
        // Only now that a cell shows it, or a block that lacks a slot would take it.
        if let Some(slot) = slot {
            screen.release_glyph(slot).ok();
        }
    }

    fn load(&self, screen: &mut Screen, slot: u8) {
        screen
            .define_glyph(slot, self.glyphs[usize::from(slot)])
            .ok();
        screen.release_glyph(slot).ok();
    }

    /// Returns the row that is left blank.
    fn scroll_up(&self, screen: &mut Screen) -> u8 {
        let geometry = screen.module().geometry;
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
