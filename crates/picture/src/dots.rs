//! The screen as one grid of dots, with the cursor drawn in.

use barelcd_sim::{Pixels, VisibleScreen};

/// A cell is 5x8 dots, and a gap one dot wide parts it from the next.
pub(crate) const CELL_WIDTH: usize = 6;
pub(crate) const CELL_HEIGHT: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dot {
    Gap,
    Unlit,
    Lit,
}

pub(crate) struct Dots {
    columns: usize,
    rows: usize,
    cells: Vec<Pixels>,
}

impl Dots {
    pub fn of(screen: &VisibleScreen, blink_lit: bool) -> Self {
        let (columns, rows) = (screen.columns, screen.rows);
        let cells = positions(screen)
            .map(
                |(row, column)| match blink_lit && blinks_at(screen, row, column) {
                    true => [0x1F; 8],
                    false => screen.pixels(row, column),
                },
            )
            .collect();
        Self {
            columns,
            rows,
            cells,
        }
    }

    pub fn width(&self) -> usize {
        (self.columns * CELL_WIDTH).saturating_sub(1)
    }

    pub fn height(&self) -> usize {
        (self.rows * CELL_HEIGHT).saturating_sub(1)
    }

    /// Everything outside the grid is a gap.
    pub fn at(&self, x: usize, y: usize) -> Dot {
        let (across, down) = (x % CELL_WIDTH, y % CELL_HEIGHT);
        if x >= self.width() || y >= self.height() || across == 5 || down == 8 {
            return Dot::Gap;
        }
        let cell = self.cells[y / CELL_HEIGHT * self.columns + x / CELL_WIDTH];
        if cell[down] & (0x10 >> across) == 0 {
            Dot::Unlit
        } else {
            Dot::Lit
        }
    }
}

/// Every cell's row and column, in reading order.
pub(crate) fn positions(screen: &VisibleScreen) -> impl Iterator<Item = (usize, usize)> {
    (0..screen.rows).flat_map(|row| (0..screen.columns).map(move |column| (row, column)))
}

fn blinks_at(screen: &VisibleScreen, row: usize, column: usize) -> bool {
    screen
        .cursor_at(row, column)
        .is_some_and(|cursor| cursor.blink)
}
