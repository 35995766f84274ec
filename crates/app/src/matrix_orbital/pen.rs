//! The text position of a Matrix Orbital display, with its wrapping and scrolling.

use barelcd::{Direction, Layout, Position, Screen, Symbol, Text};

/// Clients send A00's full block whatever the ROM.
const FULL_BLOCK: u8 = 0xFF;

pub(super) struct Pen {
    /// After a row's last cell, the column is one beyond it until the next character comes.
    at: Position,
    pub wraps: bool,
    pub scrolls: bool,
}

impl Pen {
    pub const START: Self = Self {
        at: Position::new(0, 0),
        wraps: true,
        scrolls: false,
    };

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
                _ if self.scrolls => scroll_up(screen),
                _ => 0,
            };
            self.at = Position::new(row, 0);
        }
        let symbol = if code == FULL_BLOCK {
            Symbol::Char('█')
        } else {
            Symbol::Code(code)
        };
        screen
            .print(self.at, Layout::default(), Text::of(&[symbol]))
            .ok();
        self.at.column += 1;
    }
}

/// Returns the row that is left blank.
fn scroll_up(screen: &mut Screen) -> u8 {
    let geometry = screen.panel().geometry;
    for cell in geometry.positions() {
        let below = screen.code(Position::new(cell.row + 1, cell.column));
        screen.set_code(cell, below.unwrap_or(b' ')).ok();
    }
    geometry.rows() - 1
}
